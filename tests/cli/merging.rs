//! Which parts of a split render `merge` joins.

use crate::folder::Folder;

/// What the parts in `tests/fixtures/parts` were rendered with.
pub const OLD_COMMAND: &str = "render scene.toml --size 16x9 --mode path --set exposure=-1 --spp 2";

pub fn with_old_parts() -> Folder {
    let folder = Folder::new();
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/parts")).unwrap().flatten() {
        std::fs::write(folder.0.path().join(file.file_name()), std::fs::read(file.path()).unwrap()).unwrap();
    }
    folder
}

#[test]
fn parts_of_the_first_tracer_merge_with_each_other_and_not_with_new_ones() {
    let folder = with_old_parts();
    folder.run("merge r1-first.exr -o again.exr", 0);
    assert!(folder.run("merge again.exr r1-rest.exr -o both.exr", 0).contains("4 samples"));
    assert!(folder.difference("both.exr", "r1-whole.exr") < 1e-10);

    folder.run(&format!("{OLD_COMMAND} --first-sample 2 -o new.exr"), 0);
    let said = folder.run("merge r1-first.exr new.exr -o mixed.exr", 1);
    assert!(said.contains("new.exr") && said.contains("versions of Halation"), "{said}");
}

#[test]
fn parts_merge_however_they_were_exposed() {
    let folder = Folder::new();
    folder.render("--mode path --spp 1 --set exposure=2 --set ssao=off -o a.exr");
    folder.render("--mode path --spp 1 --first-sample 1 --set exposure.auto=on --set tonemap=agx -o b.exr");
    assert!(folder.run("merge a.exr b.exr -o both.exr", 0).contains("2 samples"));
}
