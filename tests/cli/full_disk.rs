//! A write that fails is told of, and changes nothing. A limit on the size of files stands in for a full disk.

use std::process::Command;

use crate::folder::Folder;

/// 512 bytes a file. With the signal ignored, a write past that fails as it does on a full disk.
const FULL: &str = "trap '' XFSZ; ulimit -f 1";
const SHOT: &str = "scene.toml --size 64x36 --set gi=off";

#[track_caller]
fn assert_fails_cleanly(folder: &Folder, command: &mut Command, words: &str) {
    let before = folder.contents();
    let output = command.output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && said.contains(words), "{command:?}: {}: {said}", output.status);
    assert!(folder.contents() == before, "{command:?}");
}

#[test]
fn every_kind_of_output_keeps_the_old_file() {
    let folder = Folder::new();
    for (command, names) in [
        ("render", &["a.png", "a.jpg", "a.ppm", "a.exr"][..]),
        ("render --turntable 3", &["a.mp4", "a.webm", "a.gif"]),
        ("compare --techniques --spp 1 --technique aa=off", &["a.html"]),
    ] {
        for name in names {
            folder.write(name, "old");
            let command = &mut folder.command_after(FULL, &format!("{command} {SHOT} -o {name}"));
            assert_fails_cleanly(&folder, command, &format!("error: {name}: "));
        }
    }
}

#[test]
fn an_export_that_fails_at_its_last_file_has_replaced_none() {
    let folder = Folder::new();
    let fail = |setup| {
        let command = &mut folder.command_after(setup, "export tile.obj scene.toml -o out.obj");
        assert_fails_cleanly(&folder, command, "out.obj: cannot be written");
    };
    folder.tile("wood.png", [200, 0, 0]);
    fail(FULL);
    folder.run("export tile.obj -o out.obj", 0);
    folder.tile("wood.png", [0, 0, 200]);
    fail(FULL);
    fail("ulimit -f 1");
}

#[test]
fn an_ffmpeg_that_exits_with_0_is_not_taken_at_its_word() {
    let folder = Folder::new();
    let cut_short = r#"cat >/dev/null; for last; do :; done; printf '\0\0\0\10ftyp' >"${last#file:}""#;
    for (script, words) in [
        (format!("{cut_short}; echo '[mp4 @ 0x1] [error] No space left' >&2"), "a.mp4: ffmpeg failed: No space left"),
        (cut_short.into(), "a.mp4: ffmpeg wrote only a part of the video"),
    ] {
        folder.write("a.mp4", "old");
        let mut command = folder.command(&format!("render {SHOT} --turntable 2 -o a.mp4"));
        assert_fails_cleanly(&folder, command.env("PATH", folder.fake_ffmpeg(&script)), words);
    }
}
