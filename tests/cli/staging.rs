//! The options that stage a model and examine it.

use std::fs;

use crate::folder::Folder;

#[test]
fn each_option_changes_the_picture_and_a_wrong_value_is_wrong_usage() {
    let folder = Folder::new();
    let options = [
        "--env studio",
        "--haze 1",
        "--sun-height 5",
        "--section -1,0,0,-0.6",
        "--side top",
        "--ortho 3",
        "--background 204080",
    ];
    folder.render("-o plain.png");
    for option in options {
        folder.render(&format!("{option} -o changed.png"));
        assert!(folder.difference("changed.png", "plain.png") > 1e-4, "{option}");
    }
    assert_eq!(folder.image("changed.png").into_rgb8()[(0, 0)].0, [0x20, 0x40, 0x80]);
    assert!(folder.render("--ground --set examine.grid=on -o grid.png").contains("lines are 1 m apart"));
    for wrong in [
        "--haze 2",
        "--section 0,0,0,1",
        "--section 1,2",
        "--side up",
        "--ortho 0",
        "--background pink",
        "--sun-height 91",
    ] {
        folder.run(&format!("render scene.toml {wrong} -o no.png"), 2);
    }
    assert!(folder.run("render scene.toml --inside -o no.png", 1).contains("walls around it"));
}

#[test]
fn a_file_of_the_users_beats_a_built_in_environment_of_its_name() {
    let folder = Folder::new();
    folder.render("--env 1,0,0 --eye 0,9,0 --target 1,10,0 -o red.exr");
    fs::rename(folder.0.path().join("red.exr"), folder.0.path().join("studio")).unwrap();
    folder.render("--env studio -o a.png");
    assert!(folder.image("a.png").into_rgb8()[(0, 0)][1] < 100);
}

#[test]
fn info_gives_sizes_and_distances() {
    let folder = Folder::new();
    let cube = folder.json("info scene.toml --object Cube --measure 0,2,2 --measure 2,2,-2");
    assert_eq!(
        (cube["size"].to_string(), cube["triangles"].as_u64(), cube["materials"].as_u64()),
        ("[1.0,1.0,1.0]".into(), Some(12), Some(1))
    );
    assert!((cube["measured"]["distance"].as_f64().unwrap() - 2_f64.sqrt()).abs() < 1e-6);
    assert!(folder.run("info scene.toml", 0).contains("9 m x 1 m x 9 m"));
    assert!(folder.run("info scene.toml --object Cub", 1).contains("did you mean `Cube`"));
}

#[test]
fn measurements_and_the_scale_bar_are_on_pictures_and_never_in_radiance() {
    let folder = Folder::new();
    let cube = "version = 3\nobject = [{ shape = 'cube' }]\n";
    folder.write("plain.toml", cube);
    folder.write("measured.toml", format!("{cube}measurement = [{{ from = -0.5, to = 0.5 }}]"));
    let render = |scene: &str, options: &str| {
        folder.run(&format!("render {scene}.toml --preset fast --size 160x120 --side front {options}"), 0);
    };
    let is_same = |a: &str, b: &str| folder.image(a) == folder.image(b);
    render("plain", "-o plain.png");
    render("plain", "--set examine.scale_bar=off -o bare.png");
    render("plain", "--set examine.scale_bar=on -o bar.png");
    render("measured", "-o measured.png");
    render("measured", "--set examine.measurements=off -o hidden.png");
    assert!(is_same("plain.png", "bare.png") && is_same("plain.png", "hidden.png"));
    assert!(!is_same("plain.png", "bar.png") && !is_same("bar.png", "measured.png"));
    render("plain", "-o plain.exr");
    render("measured", "-o measured.exr");
    assert!(is_same("plain.exr", "measured.exr"));

    // A picture that lacks a measurement is not the finished one.
    render("measured", "--resume -o plain.png");
    assert!(is_same("plain.png", "measured.png"));
}
