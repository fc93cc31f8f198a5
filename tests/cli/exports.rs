//! An export leaves other exports alone.

use std::fs;

use crate::folder::Folder;

/// The colour of the texture that an exported OBJ leads to.
fn color_of(folder: &Folder, model: &str) -> [u8; 3] {
    let named = |file: &str, key: &str| {
        let text = fs::read_to_string(folder.path(file)).unwrap();
        text.lines().find_map(|line| line.strip_prefix(key)).unwrap().to_owned()
    };
    folder.image(&named(&named(model, "mtllib "), "map_Kd ")).to_rgb8()[(0, 0)].0
}

#[test]
fn exports_with_like_names_keep_their_own_textures() {
    let (folder, long) = (Folder::new(), "x".repeat(60));
    let (first_long, second_long) = (format!("{long}1.obj"), format!("{long}2.obj"));
    let names =
        ["chair v2.obj", "chair_v2.obj", "chair.v2.obj", "a#1.obj", "a_1.obj", " a_1.obj", &first_long, &second_long];
    let export_all = |blue: u8| {
        for (name, red) in names.iter().zip(0..) {
            folder.tile("wood.png", [red, 0, blue]);
            assert!(folder.command("export tile.obj -o").arg(name).output().unwrap().status.success());
        }
        names.iter().zip(0..).for_each(|(name, red)| assert_eq!(color_of(&folder, name), [red, 0, blue], "{name}"));
        Vec::from_iter(folder.contents().into_keys())
    };
    assert_eq!(export_all(0), export_all(255), "exporting again should use the same files");
    assert!(folder.path("chair v2.mtl").exists() && folder.path("chair_v2_textures").exists());
}

#[test]
fn a_folder_that_another_model_uses_is_left_alone() {
    let folder = Folder::new();
    folder.paint("chair_textures/0_wood.png", [200, 0, 0]);
    folder.tile("wood.png", [0, 0, 200]);
    folder.run("export tile.obj -o chair.obj", 0);
    assert_eq!(folder.image("chair_textures/0_wood.png").to_rgb8()[(0, 0)].0, [200, 0, 0]);
    assert_eq!(color_of(&folder, "chair.obj"), [0, 0, 200]);
}
