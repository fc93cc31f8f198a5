//! A save keeps what the file's author wrote.

use std::fs;
use std::path::Path;

use glam::DVec3;

use super::super::rewrite::rewrite;
use super::super::support::{assert_same, fixture, open};
use super::super::{Library, refresh, save};
use super::write;
use crate::scene::{Alpha, Material, Node, Scene};

/// The text of `hand-written.toml`, and its text after `edit` and a save. The file must give the edited scene.
fn saved_after(edit: impl FnOnce(&mut Scene)) -> (String, String) {
    let folder = fixture();
    let (original, copy) = (folder.path().join("hand-written.toml"), folder.path().join("copy.toml"));
    let (mut scene, report) = open(&original);
    assert_eq!(report.warnings, [""; 0]);
    edit(&mut scene);
    save(&scene, &copy).unwrap();
    assert_same(&scene, &open(&copy).0, "saved");
    let before = fs::read_to_string(original).unwrap().replace("\r\n", "\n");
    (before.replacen("version = 2", "version = 3", 1), fs::read_to_string(copy).unwrap())
}

fn node(scene: &Scene, name: &str) -> usize {
    scene.nodes.iter().position(|node| node.name == name).unwrap()
}

fn node_mut<'a>(scene: &'a mut Scene, name: &str) -> &'a mut Node {
    let index = node(scene, name);
    &mut scene.nodes[index]
}

fn gold(scene: &mut Scene) -> &mut Material {
    let index = scene.shared_material("gold").unwrap();
    &mut scene.materials[index]
}

#[track_caller]
fn replaced(text: String, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(text, |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    })
}

#[test]
fn an_unchanged_scene_is_saved_byte_for_byte() {
    let (before, after) = saved_after(|_| {});
    assert_eq!(after, before);
    let (before, after) = saved_after(|scene| *scene = refresh(scene, &Library::default()).unwrap());
    assert_eq!(after, before);
}

#[test]
fn the_scenes_in_assets_are_saved_as_they_are_but_for_their_version() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../assets");
    for name in ["showcase", "lights", "many-lights", "reading-room"] {
        let scene = open(&folder.join(format!("{name}.toml"))).0;
        let source = scene.source.as_ref().unwrap();
        let expected = source.text.replace("\r\n", "\n").replacen("version = 1", "version = 3", 1);
        assert_eq!(rewrite(&scene, source, &folder).unwrap(), expected, "{name}");
    }
}

#[test]
fn a_changed_value_changes_nothing_else() {
    let (before, after) = saved_after(|scene| {
        node_mut(scene, "Ball").transform.translation.x = 0.25;
        (gold(scene).transmission, gold(scene).ior) = (0.5, 2.0);
        scene.settings.insert("ssao.radius".into(), "0.75".into());
    });
    let changes = [
        ("0,   # centred", "0.25,   # centred"),
        ("transmission = 0 #", "transmission = 0.5 #"),
        ("# roughness = 0.9\n", "# roughness = 0.9\nior = 2\n"),
        ("ssao.radius = 0.50 #", "\"ssao.radius\" = 0.75 #"),
    ];
    assert_eq!(after, replaced(before, &changes));
}

#[test]
fn the_comment_of_a_key_that_goes_stays_in_its_table() {
    let (before, after) = saved_after(|scene| gold(scene).base_color = Material::default().base_color);
    let changes = [("color = '#FFD68A' # from a photograph\n", ""), ("= 0.9\n", "= 0.9\n# from a photograph\n")];
    assert_eq!(after, replaced(before, &changes));
}

#[test]
fn keys_that_another_change_outdates_are_rewritten() {
    let (_, after) = saved_after(|scene| {
        node_mut(scene, "Spot light").transform.translation = DVec3::X;
        gold(scene).alpha = Alpha::Mask(0.5);
    });
    assert!(after.lines().any(|line| line.starts_with("rotation = [") && line.ends_with("] # at the desk")), "{after}");
    assert!(!after.contains("look_at") && !after.contains("cutoff"), "{after}");
}

#[test]
fn comments_follow_what_is_renamed() {
    let (before, after) = saved_after(|scene| {
        node_mut(scene, "Ball").name = "Globe".into();
        gold(scene).name = "brass".into();
    });
    assert!(after.contains("# Polished daily.\n[materials.brass]\nmetallic = 1\n"), "{after}");
    assert!(after.contains("[[object]] # on the desk\nname   = \"Globe\"\n") && !after.contains("gold"), "{after}");
    assert_eq!(after.matches('#').count(), before.matches('#').count());
}

#[test]
fn a_deleted_object_takes_its_own_comments_and_no_others() {
    let (before, after) = saved_after(|scene| scene.remove(&[node(scene, "Ball"), node(scene, "Spot light")]));
    let between = |start: &str, end: &str| &before[before.find(start).unwrap()..before.find(end).unwrap()];
    let changes = [
        (between("[[object]] # on the desk", "[[object]]\nmodel = \"robot"), ""),
        (between("# ---- Lights", "[environment]"), ""),
        ("# A ring", "# ---- Lights ----\n\n# A ring"),
    ];
    assert_eq!(after, replaced(before.clone(), &changes));
}

#[test]
fn comments_move_with_an_object_and_are_not_copied_with_it() {
    let (_, after) = saved_after(|scene| {
        scene.copy_from(&scene.clone(), &[node(scene, "Ball")], None);
        scene.reparent(node(scene, "Ball"), Some(node(scene, "Candle 3")));
    });
    let moved = &after[after.rfind("[[object]]").unwrap()..];
    assert!(moved.starts_with("[[object]] # on the desk\nname   = \"Ball\"\nparent = \"Candle 3\"\n"), "{after}");
    for comment in ["# on the desk", "# centred", "# scale = 2"] {
        assert!(moved.contains(comment) && after.matches(comment).count() == 1, "{comment} in {after}");
    }
    // The copies of a `repeat` are written out once another object follows them.
    assert!(!after.contains("repeat") && after.contains("# evenly") && after.ends_with("\n# The end.\n"), "{after}");
}

#[test]
fn a_save_in_another_folder_changes_only_the_paths() {
    let folder = fixture();
    let (original, copy) = (folder.path().join("hand-written.toml"), folder.path().join("below/copy.toml"));
    fs::create_dir(folder.path().join("below")).unwrap();
    save(&open(&original).0, &copy).unwrap();
    let changes = [("\"wood.", "\"../wood."), ("\"tiles.", "\"../tiles."), ("model = \"", "model = \"../")];
    let before = fs::read_to_string(original).unwrap().replace("\r\n", "\n");
    let before = before.replacen("version = 2", "version = 3", 1);
    assert_eq!(fs::read_to_string(copy).unwrap(), replaced(before, &changes));
}

#[test]
fn objects_in_other_forms_of_toml_are_saved_with_their_comments() {
    let folder = fixture();
    for objects in [
        "object = [\n  # mine\n  { shape = 'cube' },\n]",
        "[object] # mine\nshape = 'cube'",
        "# mine\nobject.shape = 'cube'",
    ] {
        let path = write(&folder, &format!("version = 1\n{objects}\n"));
        let mut scene = open(&path).0;
        scene.nodes[0].hidden = true;
        scene.add_node(Node { name: "New".into(), ..Node::default() });
        save(&scene, &path).unwrap();
        assert_same(&scene, &open(&path).0, objects);
        assert_eq!(fs::read_to_string(&path).unwrap().matches("# mine").count(), 1, "{objects}");
    }
}
