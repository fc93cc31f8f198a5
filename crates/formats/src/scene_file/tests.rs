//! Tests of scene files.

mod rewriting;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use glam::{DVec3, Vec2, Vec3};
use tempfile::TempDir;

use super::support::{BUILT_INS, Dice, ROLE, assert_same, fixture, open, rerun};
use super::{Library, open_series, refresh, save};
use crate::scene::{Alpha, Falloff, LightKind, Measurement, Node, Scene, Slot, UpAxis, Wrap};
use crate::{ModelOptions, Report};

fn write(folder: &TempDir, text: &str) -> PathBuf {
    let path = folder.path().join("scene.toml");
    fs::write(&path, text).unwrap();
    path
}

fn error(text: &str) -> String {
    let folder = fixture();
    super::open(&[write(&folder, text)], &ModelOptions::default(), BUILT_INS, &mut Report::default())
        .unwrap_err()
        .to_string()
}

fn named<'a>(scene: &'a Scene, name: &str) -> &'a Node {
    scene.nodes.iter().find(|node| node.name == name).unwrap_or_else(|| panic!("no node is called {name}"))
}

#[test]
fn the_version_2_fixture_keeps_its_meaning() {
    let folder = fixture();
    let (scene, report) = open(&folder.path().join("version-2.toml"));
    assert_eq!(report.warnings, [""; 0]);
    assert_eq!((scene.view.unwrap().lens.near, named(&scene, "Eye").camera.unwrap().near), (0.5, 2.0));
    let bubble = &scene.materials[named(&scene, "Bubble").materials[0]];
    assert_eq!((bubble.iridescence, bubble.iridescence_ior, bubble.iridescence_thickness.y), (0.75, 1.8, 600.0));
    assert_eq!((bubble.dispersion, bubble.diffuse_transmission, bubble.diffuse_transmission_color.y), (0.5, 0.25, 0.5));
    let map = bubble.map(Slot::Iridescence).unwrap();
    assert_eq!((map.uv_set, map.sampler.minify.has_mips()), (3, false));
    assert_eq!(scene.section.unwrap().to_array(), [0.0, 1.0, 0.0, 0.5]);
    assert_eq!(
        (crate::EnvironmentName::text_of(&scene.environment.surroundings), scene.environment.haze),
        ("studio".into(), 0.5)
    );
    let sail = &scene.meshes[named(&scene, "Sail").mesh.unwrap()];
    assert_eq!((sail.positions[2].y, sail.uvs[0][1], sail.colors[0][0]), (2.0, [1.0; 2], 1.0));
    save(&scene, &folder.path().join("again.toml")).unwrap();
    assert_same(&scene, &open(&folder.path().join("again.toml")).0, "saved again");
}

#[test]
fn the_version_3_fixture_keeps_its_meaning() {
    let folder = fixture();
    let (scene, report) = open(&folder.path().join("version-3.toml"));
    assert_eq!(report.warnings, [""; 0]);
    assert_eq!(Vec::from_iter(scene.measurements.iter().map(|it| it.length())), [2.0, 5.0]);
    assert_eq!(scene.measurements[0].from, DVec3::new(-1.0, 0.5, 0.5));
    save(&Scene { source: None, ..scene.clone() }, &folder.path().join("afresh.toml")).unwrap();
    assert_eq!(open(&folder.path().join("afresh.toml")).0.measurements, scene.measurements);
    assert!(error("version = 3\n[[measurement]]\nfrom = 0").contains("toml:2: a measurement needs a `from`"));
    assert!(error("version = 3\n[[measurement]]\ntoo = 1").contains("did you mean `to`"));
}

#[test]
fn measurements_are_added_and_removed_and_the_others_keep_their_text() {
    let folder = fixture();
    let (path, added) = (folder.path().join("version-3.toml"), Measurement { from: DVec3::X, to: DVec3::Y });
    let (mut scene, before) = (open(&path).0, fs::read_to_string(&path).unwrap().replace("\r\n", "\n"));
    scene.measurements = vec![scene.measurements[1], added];
    save(&scene, &path).unwrap();
    let expected = before
        .replace("# The block's width.\n[[measurement]]\nfrom = [-1, 0.5, 0.5]\nto = [1, 0.5, 0.5]\n\n", "")
        .replace("metres\n", "metres\n\n[[measurement]]\nfrom = [1, 0, 0]\nto = [0, 1, 0]\n");
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);
    for name in ["version-3.toml", "version-2.toml", "hand-written.toml", "every-field.toml"] {
        for measurements in [vec![added; 2], Vec::new()] {
            let path = folder.path().join(name);
            let scene = Scene { measurements, ..open(&path).0 };
            save(&scene, &path).unwrap();
            assert_eq!(open(&path).0.measurements, scene.measurements, "{name}");
            assert_same(&scene, &open(&path).0, name);
        }
    }
}

#[test]
fn a_file_of_any_version_is_saved_whole_in_the_present_one() {
    let folder = fixture();
    for name in ["every-field.toml", "version-2.toml", "version-3.toml"] {
        let path = folder.path().join(name);
        let scene = open(&path).0;
        save(&scene, &path).unwrap();
        assert!(fs::read_to_string(&path).unwrap().lines().any(|line| line == "version = 3"), "{name}");
        assert_same(&scene, &open(&path).0, name);
    }
}

#[test]
fn the_version_1_fixture_keeps_its_meaning() {
    let folder = fixture();
    let (scene, report) = open(&folder.path().join("every-field.toml"));
    assert_eq!(report.warnings, [""; 0]);
    assert_eq!((scene.view.unwrap().eye, scene.step_rate), (DVec3::new(3.0, 4.0, 9.0), Some(2.0)));
    assert_eq!((scene.settings["ssao.radius"].as_str(), scene.environment.rotation), ("0.25", 30.0));

    let robot = named(&scene, "Robot");
    assert_eq!((robot.up, robot.transform.scale), (UpAxis::Z, DVec3::new(1.0, 2.0, -1.0)));
    let [x, y, z] = [10.0, 20.0, 30.0].map(f64::to_radians);
    let turn = glam::DQuat::from_rotation_y(y) * glam::DQuat::from_rotation_x(x) * glam::DQuat::from_rotation_z(z);
    assert!(robot.transform.rotation.abs_diff_eq(turn, 1e-12));
    assert_eq!(
        Vec::from_iter(scene.animations.iter().map(|clip| (&*clip.name, clip.enabled))),
        [("Wave", false), ("Flutter", true)]
    );
    assert!(scene.nodes.iter().all(|node| node.name != "Flag"));
    assert_eq!(scene.nodes[named(&scene, "Leg").parent.unwrap()].name, "Arm");
    assert_eq!(named(&scene, "Lamp").light.unwrap().intensity, 7.0);
    let paint = &scene.materials[named(&scene, "Skin").materials[0]];
    assert_eq!((paint.map(Slot::BaseColor).unwrap().scale, paint.map(Slot::Emissive)), (Vec2::splat(4.0), None));

    let everything = &scene.materials[named(&scene, "Banner").materials[0]];
    assert!(everything.base_color.abs_diff_eq([0.5776, 0.1274, 0.0319, 0.75].into(), 1e-4));
    assert_eq!((everything.alpha, everything.anisotropy_rotation), (Alpha::Mask(0.25), std::f32::consts::FRAC_PI_4));
    let (maps, later_maps) = everything.maps.split_at(Slot::Iridescence as usize);
    assert!(later_maps.iter().all(Option::is_none));
    assert!(maps.iter().all(|map| scene.textures[map.unwrap().texture].pixels.is_some()));
    assert_eq!(everything.maps[0].unwrap().sampler.wrap, [Wrap::Clamp, Wrap::Mirror]);
    let point = named(&scene, "Point light").light.unwrap();
    assert_eq!(point.falloff, Falloff::Polynomial { constant: 1.0, linear: 0.5, quadratic: 0.25 });
    assert_eq!(
        named(&scene, "Spot light").light.unwrap().kind,
        LightKind::Spot { radius: 0.02, inner: 10.0, outer: 40.0 }
    );
}

#[test]
fn saving_the_fixture_writes_it_again_byte_for_byte_but_for_its_version() {
    let folder = fixture();
    let (original, copy) = (folder.path().join("every-field.toml"), folder.path().join("copy.toml"));
    save(&open(&original).0, &copy).unwrap();
    let expected =
        fs::read_to_string(original).unwrap().replace("\r\n", "\n").replacen("version = 1", "version = 3", 1);
    assert_eq!(fs::read_to_string(&copy).unwrap(), expected);

    // With no text to edit, the writer lays out the same lines, but for the order of a material's keys.
    save(&Scene { source: None, ..open(&copy).0 }, &copy).unwrap();
    let switches = &expected[expected.find("alpha = ").unwrap()..expected.find("normal_scale").unwrap()];
    let expected = expected.replacen(switches, "", 1).replace("classic = ", &format!("{switches}classic = "));
    assert_eq!(fs::read_to_string(copy).unwrap(), expected);
}

#[test]
fn an_unchanged_model_is_only_a_path_and_its_folder_can_move() {
    let (folder, elsewhere) = (fixture(), tempfile::tempdir().unwrap());
    fs::create_dir(folder.path().join("scenes")).unwrap();
    save(&open(&folder.path().join("robot.gltf")).0, &folder.path().join("scenes/a.toml")).unwrap();
    fs::rename(folder.path(), elsewhere.path().join("moved")).unwrap();
    let path = elsewhere.path().join("moved/scenes/a.toml");
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        "version = 3\n\n[[object]]\nname = \"robot\"\nmodel = \"../robot.gltf\"\n"
    );
    assert_eq!(open(&path).0.pose(0.0).instances.len(), 3);
}

#[test]
fn missing_files_warn_and_all_that_was_said_of_them_survives_a_save_elsewhere() {
    let (folder, away) = (fixture(), tempfile::tempdir().unwrap());
    let original = folder.path().join("every-field.toml");
    let text = fs::read_to_string(&original).unwrap().replace("emission = false", "normal = \"tiles.png\"");
    fs::write(&original, text).unwrap();
    let whole = open(&original).0;
    let files = ["robot.gltf", "table.obj", "tiles.png", "dusk.hdr"];
    files.iter().for_each(|name| fs::rename(folder.path().join(name), away.path().join(name)).unwrap());

    let (scene, report) = open(&original);
    assert!(
        files.iter().all(|name| report.warnings.iter().any(|warning| warning.contains(name))),
        "{:?}",
        report.warnings
    );
    assert!(files.iter().all(|name| report.missing_files.iter().any(|path| path.ends_with(name))));
    save(&scene, &away.path().join("saved.toml")).unwrap();

    files.iter().for_each(|name| fs::rename(away.path().join(name), folder.path().join(name)).unwrap());
    assert_same(&whole, &open(&away.path().join("saved.toml")).0, "after the files came back");
}

#[test]
fn a_typo_names_its_line() {
    let cases = [
        (
            "[[object]]\nshape = \"cube\"\npostion = [1, 2, 3]",
            "scene.toml:4: there is no key `postion` here; did you mean `position`?",
        ),
        ("[[object]]\nshape = \"ball\"", "scene.toml:3: `shape`: `type`: expected one of \"cube\""),
        ("[[object]]\nposition = [1, 2]", "scene.toml:3: `position`: expected 3 numbers"),
        ("[[object]]\nposition = [1, nan, 2]", "scene.toml:3: `position`: expected a number from"),
        ("[materials.gold]\n\nroughness = 2", "scene.toml:4: `roughness`: expected a number from 0 to 1, but found 2"),
        (
            "[materials.gold]\n[[object]]\nshape = \"cube\"\nmaterial = \"glod\"",
            "scene.toml:5: there is no `[materials.glod]`; did you mean `gold`?",
        ),
        ("[[object]]\nparent = \"Table\"", "scene.toml:3: no object above is called `Table`"),
        ("[settings]\nrefused = \"agz\"", "scene.toml:3: `refused` can't be `agz`"),
        ("[[object]]\nname = \"open", "scene.toml:3: "),
        ("[[object]]\nrepeat = [{ count = 9999 }, { count = 9999 }]", "scene.toml:3: 99980001 nodes is over the limit"),
    ];
    for (text, expected) in cases {
        let error = error(&format!("version = 1\n{text}"));
        assert!(error.contains(expected), "{error}");
    }
    assert!(error("[package]\nname = \"other\"").contains("not a scene file"));
}

#[test]
fn a_newer_version_is_refused_and_never_overwritten() {
    let text = "# From the future\nversion = 4\n[[hologram]]\nsize = 3 m\n";
    assert!(error(&text.replace(" m", "")).contains("scene.toml:2: this is a scene file of version 4"));
    let folder = fixture();
    let path = write(&folder, text);
    assert!(save(&Scene::default(), &path).unwrap_err().to_string().contains("version 4"));
    assert_eq!(fs::read_to_string(path).unwrap(), text);
}

fn crowd(name: &str) -> Scene {
    let mut scene = Scene::default();
    (0..2000).for_each(|_| _ = scene.add_node(Node { name: name.repeat(500), ..Node::default() }));
    scene
}

#[test]
#[cfg(unix)]
fn a_save_that_is_killed_or_fails_leaves_a_whole_file() {
    if let Some(path) = std::env::var_os(ROLE) {
        let scenes = [crowd("a"), crowd("b")];
        let error = scenes.iter().cycle().find_map(|scene| save(scene, Path::new(&path)).err());
        return println!("{}", error.unwrap());
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.toml");
    let whole = ["a", "b"].map(|name| save(&crowd(name), &path).map(|()| fs::read(&path).unwrap()).unwrap());

    // Writes beyond the limit fail as they would on a full disk.
    let output = rerun("trap '' XFSZ; ulimit -f 64", &path).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("scene.toml: cannot be written"));
    assert!(fs::read(&path).unwrap() == whole[1] && fs::read_dir(folder.path()).unwrap().count() == 1);

    // The folder is watched so as to strike while a file is being written.
    let drafts = || fs::read_dir(folder.path()).unwrap().count();
    for _ in 0..8 {
        let (before, mut child) = (drafts(), rerun("", &path).stdout(Stdio::null()).spawn().unwrap());
        while drafts() == before && path.metadata().unwrap().len() == whole[0].len() as u64 {
            assert!(child.try_wait().unwrap().is_none());
        }
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(whole.contains(&fs::read(&path).unwrap()));
    }
}

#[test]
fn a_mutated_file_is_refused_or_gives_a_scene_that_saves_and_loads() {
    const WORDS: [&str; 16] = [
        "nan",
        "-inf",
        "1e308",
        "-1",
        "0",
        "1e15",
        "false",
        "true",
        "[]",
        "{}",
        "\"\"",
        "\"Robot\"",
        "\"Base\"",
        "[[0]]",
        "\"tiles.png\"",
        "1979-05-27",
    ];
    let folder = fixture();
    let original = fs::read_to_string(folder.path().join("every-field.toml")).unwrap();
    let mut accepted = 0;
    for seed in 0..1500 {
        let mut dice = Dice::new(seed);
        let mut lines: Vec<String> = original.lines().map(String::from).collect();
        for _ in 0..1 + dice.below(2) {
            let (line, other) = (dice.below(lines.len()), dice.below(lines.len()));
            let starts: Vec<usize> = lines[line].match_indices("= ").map(|(at, _)| at + 2).collect();
            match dice.below(6) {
                0 => _ = lines.remove(line),
                1 => lines.insert(line, lines[other].clone()),
                2 => lines[line] = lines[line].chars().take(dice.below(40)).collect(),
                _ if starts.is_empty() => {}
                _ => {
                    let start = dice.pick(&starts);
                    let end = lines[line][start..]
                        .find([',', '}'])
                        .filter(|_| starts.len() > 1)
                        .map_or(lines[line].len(), |n| start + n);
                    lines[line].replace_range(start..end, dice.pick(&WORDS));
                }
            }
        }
        let path = write(&folder, &lines.join("\n"));
        match super::open(std::slice::from_ref(&path), &ModelOptions::default(), BUILT_INS, &mut Report::default()) {
            Ok(scene) => {
                accepted += 1;
                assert!(scene.pose(0.7).instances.iter().all(|instance| instance.world.is_finite()), "seed {seed}");
                let written = match seed % 2 {
                    0 => super::write::document(&scene).print(Some(folder.path())),
                    _ => super::rewrite::rewrite(&scene, scene.source.as_ref().unwrap(), folder.path()).unwrap(),
                };
                fs::write(&path, written).unwrap();
                assert_eq!(open(&path).0.nodes.len(), scene.nodes.len(), "seed {seed}");
            }
            Err(error) => assert!(error.line().is_some(), "seed {seed}: {error}"),
        }
    }
    assert!((150..1350).contains(&accepted), "{accepted} were accepted");
}

#[test]
fn repeats_make_grids_and_rings_with_their_children() {
    let text = "version = 1
        [[object]]
        name = 'Post'
        position = [2, 0, 0]
        repeat = [{ count = 4, turn = 90, hue = 120 }, { count = 2, move = [0, 5, 0] }]
        [[object]]
        parent = 'Post'
        look_at = [1, 0, 0]
        light = { type = 'spot', color = [1, 0, 0] }";
    let lights = open(&write(&fixture(), text)).0.pose(0.0).lights;
    assert_eq!((lights.len(), lights[5].item.color), (8, Vec3::Y));
    assert!(lights[5].world.transform_point3(DVec3::NEG_Z).abs_diff_eq(DVec3::new(0.0, 5.0, -3.0), 1e-9));
}

#[test]
fn a_reload_keeps_changes_and_a_broken_file_is_refused() {
    let folder = fixture();
    let scene = open(&write(&folder, "version = 1\n[[object]]\nmodel = 'table.obj'\nparts.leg.hidden = true")).0;
    let (model, image) = (folder.path().join("table.obj"), folder.path().join("wood.png"));
    let reload = |path: &PathBuf| Library::of(&scene).reload(std::slice::from_ref(path), &mut Report::default());

    fs::write(&model, fs::read_to_string(&model).unwrap().replace("v 1 1 1", "v 7 1 1")).unwrap();
    let pose = refresh(&scene, &reload(&model).unwrap()).unwrap().pose(0.0);
    assert_eq!((pose.instances.len(), pose.bounds.max.x), (1, 7.0));
    for path in [image, model] {
        fs::write(&path, "").unwrap();
        assert!(reload(&path).is_err());
    }
}

#[test]
fn numbered_files_load_as_a_series_in_the_order_of_their_numbers() {
    let folder = fixture();
    for name in ["take2_10.obj", "take2_9.obj", "take3_1.obj"] {
        fs::copy(folder.path().join("table.obj"), folder.path().join(name)).unwrap();
    }
    let scene = open_series(&folder.path().join("take2_10.obj"), &mut Report::default()).unwrap();
    assert_eq!((scene.steps(), scene.nodes[0].name.as_str()), (vec![9, 10], "take2"));
}

#[test]
fn the_scenes_in_assets_open_without_a_warning() {
    for name in ["showcase", "lights", "many-lights", "reading-room"] {
        let (scene, report) = open(&Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../assets/{name}.toml")));
        assert!(report.warnings.is_empty() && scene.view.is_some() && !scene.pose(0.0).lights.is_empty(), "{name}");
    }
}
