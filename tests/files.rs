//! The commands that need no device, run as a user runs them.

use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const SCENE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/showcase.toml");
const TABLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/scene-files/table.obj");

fn halation(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_halation")).current_dir(folder).args(arguments).output().unwrap()
}

fn json(folder: &Path, arguments: &[&str]) -> Value {
    let output = halation(folder, &[arguments, &["--json"]].concat());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn a_line_counts_as_the_triangles_that_draw_it() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("kite.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 -2 0\nf 1 2 3\nl 1 4\n").unwrap();
    let info = json(folder.path(), &["info", "kite.obj"]);
    assert_eq!((info["triangles"].as_u64(), info["lines"].as_u64()), (Some(7), Some(1)));
}

#[test]
fn an_export_opens_whole_here_and_in_assimp() {
    let folder = TempDir::new().unwrap();
    let folder = folder.path();
    assert!(halation(folder, &["export", SCENE, TABLE, "-o", "out.obj"]).status.success());
    let (before, after) = (json(folder, &["info", SCENE, TABLE]), json(folder, &["info", "out.obj"]));
    assert_eq!((&after["triangles"], &after["instances"]), (&before["triangles"], &before["instances"]));
    assert_eq!(after["warnings"], Value::Array(Vec::new()));

    let assimp = Command::new("assimp").current_dir(folder).args(["info", "out.obj", "--raw"]).output();
    let listing = String::from_utf8(assimp.expect("the tests need assimp: run tools/setup --tests").stdout).unwrap();
    let faces = listing.lines().find_map(|line| line.strip_prefix("Faces:")).expect(&listing);
    assert_eq!(faces.trim(), before["triangles"].to_string());
    assert!(listing.contains("out_textures/"), "{listing}");
}

#[test]
fn an_export_never_replaces_its_own_source() {
    let folder = TempDir::new().unwrap();
    let (model, text) = (folder.path().join("sail.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    std::fs::write(&model, text).unwrap();
    assert_eq!(halation(folder.path(), &["export", "sail.obj", "-o", "./sail.obj"]).status.code(), Some(1));
    assert_eq!(std::fs::read_to_string(model).unwrap(), text);
}

#[test]
fn a_model_can_be_stood_up_by_another_axis() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("mast.obj"), "v 0 0 0\nv 1 0 0\nv 0 0 5\nf 1 2 3\n").unwrap();
    assert_eq!(json(folder.path(), &["info", "mast.obj", "--up", "z"])["bounds"]["max"][1], 5.0);
}

#[test]
fn info_exits_with_1_for_a_broken_file_and_0_for_a_warning() {
    let folder = TempDir::new().unwrap();
    let triangle = "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n";
    std::fs::write(folder.path().join("good.obj"), triangle).unwrap();
    std::fs::write(folder.path().join("bad.obj"), format!("{triangle}f 1 2 4")).unwrap();
    let info = json(folder.path(), &["info", "good.obj"]);
    assert_eq!(info["bounds"]["max"][1], 2.0);
    assert!(info["missing_files"][0].as_str().unwrap().ends_with("gone.mtl"));
    let refused = halation(folder.path(), &["info", "bad.obj"]);
    assert_eq!(refused.status.code(), Some(1));
    assert!(refused.stdout.is_empty() && String::from_utf8_lossy(&refused.stderr).contains("bad.obj:6"));
}

#[test]
fn compare_measures_two_files_and_draws_where_they_differ() {
    let folder = TempDir::new().unwrap();
    for (name, right) in [("a.png", 255), ("b.png", 0)] {
        let image = image::GrayImage::from_fn(64, 16, |x, _| [if x < 32 { 0 } else { right }].into());
        image.save(folder.path().join(name)).unwrap();
    }
    let result = json(folder.path(), &["compare", "a.png", "b.png", "-o", "map.png"]);
    assert!((result["relative_mse"].as_f64().unwrap() - 50.0).abs() < 1e-3);
    assert!((0.4..0.6).contains(&result["flip"].as_f64().unwrap()));
    let map = image::open(folder.path().join("map.png")).unwrap().into_luma8();
    assert!(map[(0, 8)].0[0] < 10 && map[(63, 8)].0[0] > 200);
}
