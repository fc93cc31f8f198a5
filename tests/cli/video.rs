//! Videos.

use std::fs;
use std::process::Command;

use crate::folder::{Folder, SCENE};
use crate::probe::probe;

#[test]
fn every_format_has_the_size_length_and_colours_of_its_pictures() {
    let folder = Folder::new();
    let run = |flags: &str| folder.run(&format!("render scene.toml --size 96x54 --turntable 6 --fps 12 {flags}"), 0);
    run("-o still.png");
    for name in ["spin.mp4", "spin.webm", "spin.gif"] {
        run(&format!("-o {name}"));
        assert_eq!(probe(&folder.0.path().join(name)), [96, 54, 6, 50], "{name}");
        let mut ffmpeg = Command::new("ffmpeg");
        assert!(
            ffmpeg
                .current_dir(folder.0.path())
                .args(["-v", "error", "-y", "-i", name, "-sws_flags", "accurate_rnd+full_chroma_int", "out-%d.png"])
                .status()
                .unwrap()
                .success()
        );
        let flip = |still: &str| folder.json(&format!("compare out-3.png {still}"))["flip"].as_f64().unwrap();
        assert!(flip("still-0002.png") < 0.06 && flip("still-0001.png") > 0.1, "{name}: {}", flip("still-0002.png"));
    }
}

#[test]
fn a_video_says_what_its_colours_are() {
    let folder = Folder::new();
    for name in ["spin.mp4", "spin.webm"] {
        folder.run(&format!("render scene.toml --size 32x18 --set gi=off --turntable 2 -o {name}"), 0);
        let asked = "-v error -show_entries stream=color_range,color_space,color_transfer,color_primaries -of csv=p=0";
        let labels = Command::new("ffprobe").args(asked.split(' ')).arg(folder.path(name)).output().unwrap().stdout;
        assert_eq!(String::from_utf8(labels).unwrap().trim(), "tv,bt709,iec61966-2-1,bt709", "{name}");
    }
}

#[test]
fn a_video_is_of_the_animation_or_of_a_tour_at_any_size() {
    let folder = Folder::new();
    assert!(folder.render("--fps 2 -o lap.mp4").contains("is odd"));
    assert_eq!(probe(&folder.0.path().join("lap.mp4")), [48, 27, 8, 400]);
    assert!(folder.run("render scene.toml --tour 3 -o tour.gif", 1).contains("two cameras"));

    let cameras =
        "{ camera = {}, position = [0, 2, 5], look_at = 0 }, { camera = {}, position = [5, 1, 0], look_at = 0 },";
    fs::write(
        folder.0.path().join("scene.toml"),
        SCENE.replace("sway = [1, 0, 0],", "").replace("object = [", &format!("object = [{cameras}")),
    )
    .unwrap();
    assert!(folder.run("render scene.toml -o lap.gif", 1).contains("nothing in the scene moves"));
    folder.render("--tour 3 -o tour.png");
    folder.render("--camera 1 -o last.png");
    assert!(
        folder.difference("tour-0002.png", "last.png") < 1e-4 && folder.difference("tour-0001.png", "last.png") > 0.01
    );
}

#[test]
#[cfg(unix)]
fn a_name_is_only_a_name() {
    let folder = Folder::new();
    fs::create_dir(folder.0.path().join("-concat:a")).unwrap();
    for name in ["-y.mp4", "$(touch b); 'c' %d.webm", "-concat:a/d.mp4"] {
        let mut command = folder.command("render scene.toml --size 32x18 --turntable 2 --fps 4");
        assert!(command.arg(format!("--output={name}")).status().unwrap().success());
        assert_eq!(probe(&folder.0.path().join(name)), [32, 18, 2, 50]);
    }
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 4);
}

#[test]
#[cfg(unix)]
fn a_missing_ffmpeg_is_named_first_and_a_failing_one_loses_nothing() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    let file = |name| folder.0.path().join(name);
    let run = |line: &str| {
        let output = folder
            .command(&format!("render --size 32x18 --turntable 2 {line}"))
            .env("PATH", folder.0.path())
            .output()
            .unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    let (status, said) = run("absent.toml -o spin.mp4");
    assert!(status == Some(1) && said.contains("spin.mp4: this kind of video needs the program ffmpeg"), "{said}");
    assert_eq!(run("scene.toml -o spin.gif").0, Some(0));

    fs::write(file("ffmpeg"), "#!/bin/sh\necho libx264\necho 'the disk is full' >&2\nexit 1\n").unwrap();
    fs::set_permissions(file("ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
    fs::write(file("spin.mp4"), "old").unwrap();
    let (status, said) = run("scene.toml -o spin.mp4");
    assert!(status == Some(1) && said.contains("spin.mp4: ffmpeg failed: the disk is full"), "{said}");
    assert_eq!(
        (fs::read(file("spin.mp4")).unwrap(), fs::read_dir(folder.0.path()).unwrap().count()),
        (b"old".into(), 4)
    );
}
