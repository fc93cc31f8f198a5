//! A long run of random actions, over every switch and choice, every kind of file and every tool.

use std::path::Path;
use std::process::Command;

use glam::{DVec2, DVec3, UVec2};

use super::{SIZE, Server, Viewer, on_display};
use crate::catalog::catalog;
use crate::scene::{Light, Section, Shape, Side};
use crate::viewer::camera::CameraMode;
use crate::viewer::edit::{Edit, random};
use crate::viewer::workspace::{Action, Addition, AfterClose, Comparison, Panel, RenderKind, Tool, Workspace};
use halation_test_support::Dice;
use halation_test_support::zipped;

/// One triangle or three points in each of the other formats that are text.
const SMALL_FILES: [(&str, &str); 3] = [
    (
        "a.stl",
        "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid",
    ),
    (
        "a.ply",
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nend_header\n0 0 0\n1 0 0\n0 1 0\n",
    ),
    (
        "a.usda",
        "#usda 1.0\ndef Mesh \"a\" {\nint[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\npoint3f[] points = [(0, 0, 0), (99, 0, 0), (0, 99, 0)]\n}\n",
    ),
];
const DROPPED: [&str; 17] = [
    "table.obj",
    "robot.gltf",
    "tiles.png",
    "dusk.hdr",
    "a.stl",
    "a.ply",
    "a.usda",
    "flag.fbx",
    "a.usdz",
    "a.3mf",
    "a.zip",
    "b.glb",
    "b.stl",
    "b.ply",
    "b.tga",
    "b.tiff",
    "b.jpg",
];

fn write_files(folder: &Path) {
    const FLAG: &[u8] = include_bytes!("../../../tests/fixtures/formats/flag.fbx");
    const PRINT: &[u8] = include_bytes!("../../../tests/fixtures/formats/print.model");
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.join(name), bytes).unwrap();
    SMALL_FILES.iter().for_each(|(name, text)| write(name, text.as_bytes()));
    let [stl, _, usda] = SMALL_FILES.map(|(name, text)| (name, text.as_bytes()));
    write("flag.fbx", FLAG);
    write("a.usdz", &zipped(&[usda]));
    write("a.zip", &zipped(&[stl]));
    write("a.3mf", &zipped(&[("3D/3dmodel.model", PRINT)]));
    for (name, format) in [("b.glb", "-fglb2"), ("b.stl", "-fstlb"), ("b.ply", "-fplyb")] {
        let assimp = Command::new("assimp").args(["export", "table.obj", name, format]).current_dir(folder).output();
        assert!(assimp.expect("assimp should be installed").status.success());
    }
    let tiles = image::open(folder.join("tiles.png")).unwrap().into_rgb8();
    ["b.tga", "b.tiff", "b.jpg"].into_iter().for_each(|name| tiles.save(folder.join(name)).unwrap());
}

fn change_a_setting(workspace: &mut Workspace, dice: &mut Dice) {
    // The system's driver has no ray queries.
    let choices = Vec::from_iter(
        catalog().settings.iter().filter(|it| !it.kind.choices().is_empty() && it.key != "trace.backend"),
    );
    // Without a reset the slow settings would pile up, and take most of the run.
    if dice.chance() {
        choices.iter().for_each(|setting| workspace.set(&setting.key, None));
    }
    let setting = dice.pick(&choices);
    let value = dice.pick(&setting.kind.choices());
    workspace.set(&setting.key, Some(value));
}

fn use_a_tool(workspace: &mut Workspace, dice: &mut Dice, folder: &Path) {
    let actions = [
        Action::Panels,
        Action::FrameSelection,
        Action::Screenshot,
        Action::Hide,
        Action::Duplicate,
        Action::CopyCommand,
        Action::Render,
        Action::Section,
        Action::Measure,
        Action::Markers,
        Action::StepInside,
        Action::SaveView,
        Action::LookFrom(dice.pick(&[Side::Front, Side::Left, Side::Top])),
        Action::Use(dice.pick(&[Tool::Move, Tool::Rotate, Tool::Scale])),
        Action::SetCameraMode(dice.pick(&[CameraMode::Orbit, CameraMode::Fly, CameraMode::Walk])),
        Action::Add(Addition::Shape(dice.pick(&Shape::KINDS).1)),
        Action::Add(Addition::Light(dice.pick(&Light::KINDS).1)),
        Action::Add(dice.pick(&[Addition::Camera, Addition::Probe, Addition::Group])),
    ];
    match dice.below(16) {
        0 => workspace.navigation.travel(&workspace.posed(), DVec3::new(0.1, 0.0, 0.2)),
        1 => workspace.measure_to(DVec3::splat(dice.unit().into())),
        2 => {
            workspace.display.inspect(dice.pick(&[Some("gbuffer.depth"), Some("color"), None, None]).map(String::from))
        }
        3 if dice.chance() => workspace.save_as(&folder.join("saved.toml"), None),
        3 => workspace.export(folder.join("exported.obj"), false, false),
        4 => {
            let form = &mut workspace.render.form;
            (form.size, form.length, form.fps) = (UVec2::new(32, 18), 1.0, 2);
            (form.kind, form.extensions) = (dice.pick(&[RenderKind::Picture, RenderKind::Turntable]), ["exr", "gif"]);
            workspace.start_render();
            if workspace.render.latest().is_some() && dice.chance() {
                workspace.render.cancel();
            }
        }
        _ => workspace.perform(dice.pick(&actions)),
    }
}

impl Viewer {
    fn act_at_random(&mut self, dice: &mut Dice) {
        const COMPARISONS: [Comparison; 3] = [Comparison::Split, Comparison::HeatMap, Comparison::Off];
        let (workspace, folder) = (&mut self.app.workspace, &self.folder);
        workspace.editor.end_step();
        let action = dice.below(26);
        let resizes = action <= 1;
        if resizes || dice.below(12) == 0 {
            self.app.main_window.as_mut().unwrap().graphics.as_mut().unwrap().renderer.force_low_resolution();
        }
        match action {
            _ if resizes => self.resize(UVec2::new(1 + dice.below(320) as u32, 1 + dice.below(200) as u32)),
            2..=6 => change_a_setting(workspace, dice),
            7..=8 => workspace.take_dropped(&[folder.join(dice.pick(&DROPPED))]),
            9..=11 => workspace.perform(dice.pick(&[Action::Undo, Action::Undo, Action::Redo])),
            12..=15 => use_a_tool(workspace, dice, folder),
            16 => workspace.display.comparison = if dice.chance() { dice.pick(&COMPARISONS) } else { Comparison::Off },
            17 => workspace.navigation.rig.turn(DVec2::new(dice.unit().into(), 0.0)),
            18 => workspace.playback.time = f64::from(dice.unit()) * 4.0,
            19..=20 => {
                workspace.editor.select([dice.below(workspace.editor.scene().nodes.len() + 1)]);
                workspace.window.reveal = Some(dice.pick(&[Panel::Object, Panel::Environment]));
            }
            21 => {
                let section = Section::through(DVec3::Y * f64::from(dice.unit()), DVec3::ONE.normalize());
                workspace.editor.apply(Edit::Section(dice.chance().then_some(section)));
            }
            _ => match random::edit(dice, workspace.editor.scene(), folder) {
                // That would undo the small sizes of `SCENE`.
                Edit::Settings(_) => workspace.perform(Action::FrameScene),
                edit => workspace.editor.apply(edit),
            },
        }
        // Otherwise dynamic resolution, and so the pipelines that are needed, would depend on timing.
        self.draw_at_full_size();
    }

    fn draw_at_full_size(&mut self) {
        self.draw();
        self.pump_until("the picture is at its full size", |viewer| {
            viewer.renderer().is_some_and(|renderer| renderer.deadline().is_none())
        });
        self.draw();
    }

    /// Goes back to the scene and the window that the viewer opened with.
    fn reset(&mut self) {
        (self.app.workspace.display.comparison, self.app.workspace.window.shows_panels) = (Comparison::Off, true);
        self.app.workspace.display.inspect(None);
        self.app.workspace.close_scene_now(AfterClose::Open(vec![self.folder.join("scene.toml")]));
        self.resize(SIZE);
        self.draw_at_full_size();
        self.pump_until("the picture and any render have ended", |viewer| {
            viewer.renderer().is_some_and(|renderer| !renderer.picture.is_busy())
                && viewer.app.workspace.render.running().is_none()
        });
    }
}

fn resident_mebibytes() -> u64 {
    crate::gpu::release_freed_memory();
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim().trim_end_matches(" kB").parse::<u64>().unwrap() >> 10
}

/// The first round compiles the pipelines that the actions need. The same actions must then take nothing more.
#[test]
#[ignore = "a soak of some minutes, which `.ci/run full` runs"]
fn a_thousand_random_actions_leave_no_message_no_leak_and_no_growth() {
    on_display(Server::X11, |mut viewer| {
        write_files(&viewer.folder);
        let [first, second] = [(); 2].map(|()| {
            let mut dice = Dice::new(1);
            for number in 0..500 {
                eprint!("{number} ");
                viewer.act_at_random(&mut dice);
            }
            viewer.reset();
            (viewer.device().live_objects() as u64, resident_mebibytes())
        });
        println!("Vulkan objects and resident MiB after 500 actions: {first:?}, and after 1,000: {second:?}");
        assert!(second.0 <= first.0 + first.0 / 20 && second.1 <= first.1 + first.1 / 10);
        viewer.close();
    });
}
