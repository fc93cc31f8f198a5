//! What `render --resume` keeps.

use std::fs;

use crate::folder::{Folder, SCENE};
use crate::merging::{OLD_COMMAND, with_old_parts};

const KEPT: &str = "is already there";

#[test]
fn a_picture_that_was_cut_short_is_rendered_again() {
    let folder = Folder::new();
    for flags in [
        "--mode path --spp 1000000 -o a.png",
        "--mode path --spp 1000000 --set denoise=on -o a.exr",
        "--mode hybrid --spp 1000000 --set hybrid.cache=off -o a.jpg",
        "--set gi=off --set aa=taa --set aa.frames=256 -o a.ppm",
    ] {
        let run = || folder.render(&format!("--time-limit 0.001 --resume {flags}"));
        assert!(!run().contains("rendered again"), "{flags}");
        assert!(run().contains("rendered again: it was stopped"), "{flags}");
    }
}

#[test]
fn only_a_picture_of_the_same_scene_and_settings_is_kept() {
    let folder = Folder::new();
    let run = |flags: &str| folder.render(&format!("--set gi=off --resume {flags}"));
    for name in ["a.png", "a.jpg", "a.ppm", "a.exr"] {
        run(&format!("-o {name}"));
        // A limit that was not reached changes nothing.
        assert!(run(&format!("--time-limit 1000 -o {name}")).contains(KEPT), "{name}");
        assert!(run(&format!("--set tonemap=agx -o {name}")).contains("settings or layers differ"), "{name}");
    }
    fs::write(folder.0.path().join("scene.toml"), SCENE.replace("#c04020", "#2040c0")).unwrap();
    assert!(run("--set tonemap=agx -o a.png").contains("rendered again: its scene"));
}

#[test]
fn it_says_why_it_replaces_a_file_that_it_cannot_vouch_for() {
    let folder = with_old_parts();
    let run = |name: &str| folder.run(&format!("{OLD_COMMAND} --resume -o {name}"), 0);
    assert!(run("r1-first.exr").contains("r1-first.exr is rendered again: it is from a version"));
    assert!(run("r1-first.exr").contains(KEPT));
    image::RgbImage::new(16, 9).save(folder.0.path().join("other.png")).unwrap();
    assert!(run("other.png").contains("does not record"));
}
