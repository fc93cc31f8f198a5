//! The whole viewer in a real window, driven from inside so that the device can be counted and made to fail.
//! A process has one event loop and one imgui, so each test runs itself again on a display of its own.

#[path = "../../tests/viewer/servers.rs"]
mod servers;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use glam::{DVec2, UVec2};
use winit::dpi::PhysicalSize;
use winit::event_loop::EventLoop;
use winit::platform::pump_events::EventLoopExtPumpEvents;
use winit::platform::x11::EventLoopBuilderExtX11;

use super::edit::{Edit, random};
use super::rendering::{RenderedFrame, ViewRenderer};
use super::system::Storage;
use super::window::Launch;
use super::window::app::App;
use super::workspace::{Action, Comparison, Leave, Level, Panel, Start};
use crate::formats::scene_file::tests::{Dice, ROLE, fixture, open, rerun};
use crate::gpu::{self, Device, DeviceOptions};
use crate::scene::Surroundings;
use servers::{Process, until, xvfb};

const SIZE: UVec2 = UVec2::new(240, 160);

const SCENE: &str = "version = 1
settings = { spp = 1, 'path.bounces' = 2, 'shadows.size' = 64, 'shadows.local_size' = 64, 'aa.frames' = 2 }
object = [{ model = 'table.obj' }, { light = 'directional', rotation = [-60, 0, 0] }]";

enum Server {
    X11,
    Wayland,
}

/// Runs `test` in a child process that has a display and a copy of the fixtures.
fn on_display(server: Server, test: impl FnOnce(Viewer)) {
    if let Some(folder) = std::env::var_os(ROLE) {
        return test(Viewer::open(folder.into()));
    }
    let folder = fixture();
    std::fs::write(folder.path().join("scene.toml"), SCENE).unwrap();
    let mut child = rerun("", folder.path());
    child
        .current_dir(folder.path())
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env("XDG_RUNTIME_DIR", folder.path());
    let _server = match server {
        Server::X11 => {
            let (server, display) = xvfb(folder.path());
            child.env("DISPLAY", display);
            server
        }
        Server::Wayland => {
            let mut weston = Command::new("weston");
            // It composes nothing: the software renderer of Weston 10 crashes on a busy machine.
            weston.args(["--backend=headless-backend.so", "--no-config", "--socket=display", "--idle-time=0"]);
            let server = Process(
                weston
                    .env("XDG_RUNTIME_DIR", folder.path())
                    .stderr(Stdio::null())
                    .spawn()
                    .expect("weston should be installed"),
            );
            until("weston listens", || folder.path().join("display").exists());
            child.env("WAYLAND_DISPLAY", "display");
            server
        }
    };
    let output = child.output().unwrap();
    let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && said.contains("1 passed"), "{said}");
    print!("{said}");
}

struct Viewer {
    app: App,
    events: EventLoop<()>,
    folder: PathBuf,
}

impl Viewer {
    fn open(folder: PathBuf) -> Self {
        let events = EventLoop::builder().with_any_thread(true).build().unwrap();
        let launch = Launch {
            start: Start {
                files: vec![folder.join("scene.toml")],
                options: Default::default(),
                prepare: Arc::new(|_| Ok(())),
                time: 0.0,
                chooses_light: false,
            },
            size: SIZE,
            device: DeviceOptions { validate: true, ..DeviceOptions::default() },
            inspected: None,
            capture: false,
        };
        let mut viewer = Self { app: App::new(launch, &events, Storage::new(folder.join("state"))), events, folder };
        viewer.draw();
        viewer
    }

    fn renderer(&self) -> Option<&ViewRenderer> {
        Some(&self.app.main_window.as_ref()?.graphics.as_ref()?.renderer)
    }

    fn latest(&self) -> Option<&RenderedFrame> {
        self.renderer()?.picture.latest.as_deref()
    }

    fn device(&self) -> Arc<Device> {
        self.renderer().unwrap().device.clone()
    }

    fn pump_until(&mut self, what: &str, done: impl Fn(&Self) -> bool) {
        until(what, || {
            self.app.main_window.iter().for_each(|main_window| main_window.window.request_redraw());
            self.events.pump_app_events(Some(Duration::ZERO), &mut self.app);
            done(self)
        });
    }

    /// Runs until the jobs are done and the workspace, as it then is, has been rendered or has failed to be.
    fn draw(&mut self) {
        self.pump_until("the workspace is asked for", |viewer| {
            let (workspace, asked) =
                (&viewer.app.workspace, viewer.renderer().and_then(|renderer| renderer.picture.asked.as_ref()));
            assert!(workspace.exit.is_none(), "{:?}", workspace.exit);
            let current = asked.is_some_and(|asked| {
                Arc::ptr_eq(&asked.scene, workspace.editor.scene()) && asked.camera == workspace.rig.camera
            });
            current && !workspace.jobs.is_busy() && !workspace.screenshot
        });
        until("the picture is there", || {
            self.events.pump_app_events(Some(Duration::ZERO), &mut self.app);
            self.renderer().is_some_and(|renderer| {
                renderer.picture.is_current() && renderer.reference.iter().all(|it| it.is_current())
            })
        });
    }

    fn resize(&mut self, size: UVec2) {
        let _ = self.app.main_window.as_ref().unwrap().window.request_inner_size(PhysicalSize::new(size.x, size.y));
    }

    fn errors(&self) -> String {
        let errors = self.app.workspace.messages.log.iter().filter(|message| message.level == Level::Error);
        errors.map(|message| message.text.as_str()).collect()
    }

    fn act_at_random(&mut self, dice: &mut Dice) {
        const SWITCHES: [(&str, &[&str]); 6] = [
            ("mode", &["raster", "raster", "raster", "hybrid", "path"]),
            ("pipeline", &["deferred", "tiled", "light-prepass", "forward", "forward-plus"]),
            ("ssao", &["on", "off"]),
            ("ssr", &["on", "off"]),
            ("bloom", &["on", "off"]),
            ("aa", &["fxaa", "taa", "off"]),
        ];
        let (workspace, folder) = (&mut self.app.workspace, &self.folder);
        workspace.editor.end_step();
        match dice.below(20) {
            0..=1 => self.resize(UVec2::new(1 + dice.below(320) as u32, 1 + dice.below(200) as u32)),
            2..=4 => {
                let (key, values) = dice.pick(&SWITCHES);
                workspace.set(key, Some(dice.pick(values)));
            }
            5 => {
                workspace.take_dropped(&[folder.join(dice.pick(&["table.obj", "robot.gltf", "tiles.png", "dusk.hdr"]))])
            }
            6..=8 => workspace.perform(dice.pick(&[Action::Undo, Action::Undo, Action::Redo])),
            9 => workspace.perform(dice.pick(&[
                Action::Panels,
                Action::FrameSelection,
                Action::Screenshot,
                Action::Hide,
            ])),
            10 => {
                workspace.comparison = dice.pick(&[
                    Comparison::Split,
                    Comparison::HeatMap,
                    Comparison::Off,
                    Comparison::Off,
                    Comparison::Off,
                    Comparison::Off,
                ])
            }
            11 => workspace.rig.turn(DVec2::new(dice.unit().into(), 0.0)),
            12 => workspace.time = f64::from(dice.unit()) * 4.0,
            13..=14 => {
                workspace.editor.select([dice.below(workspace.editor.scene().nodes.len() + 1)]);
                workspace.reveal = Some(dice.pick(&[Panel::Object, Panel::Environment]));
            }
            _ => match random::edit(dice, workspace.editor.scene(), folder) {
                // That would undo the small sizes of `SCENE`.
                Edit::Settings(_) => workspace.perform(Action::FrameScene),
                edit => workspace.editor.apply(edit),
            },
        }
        self.draw();
    }

    /// Goes back to the scene and the window that the viewer opened with.
    fn reset(&mut self) {
        (self.app.workspace.comparison, self.app.workspace.panels) = (Comparison::Off, true);
        self.app.workspace.leave_now(Leave::Open(vec![self.folder.join("scene.toml")]));
        self.resize(SIZE);
        self.draw();
        self.pump_until("the picture is at its full size", |viewer| {
            viewer.renderer().is_some_and(|renderer| renderer.deadline().is_none() && !renderer.picture.is_busy())
        });
    }

    fn close(self) {
        let device = self.device();
        assert_eq!(self.errors(), "");
        self.app.finish(Ok(())).unwrap();
        assert_eq!((device.live_objects(), Arc::strong_count(&device)), (0, 1));
        let instance = device.instance.clone();
        drop(device);
        instance.check_validation().unwrap();
    }
}

fn resident_mebibytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim().trim_end_matches(" kB").parse::<u64>().unwrap() >> 10
}

/// The first round compiles the pipelines that the actions need. The same actions must then take nothing more.
#[test]
#[ignore = "a soak of two minutes, which .ci/run runs"]
fn a_thousand_random_actions_leave_no_message_no_leak_and_no_growth() {
    on_display(Server::X11, |mut viewer| {
        let [first, second] = [(); 2].map(|()| {
            let mut dice = Dice::new(1);
            (0..500).for_each(|_| viewer.act_at_random(&mut dice));
            viewer.reset();
            (viewer.device().live_objects() as u64, resident_mebibytes())
        });
        println!("Vulkan objects and resident MiB after 500 actions: {first:?}, and after 1,000: {second:?}");
        assert!(second.0 <= first.0 + first.0 / 20 && second.1 <= first.1 + first.1 / 10);
        viewer.close();
    });
}

#[test]
fn the_viewer_works_on_wayland() {
    on_display(Server::Wayland, |mut viewer| {
        viewer.app.workspace.perform(Action::Panels);
        viewer.app.workspace.take_dropped(&[viewer.folder.join("dusk.hdr")]);
        viewer.resize(UVec2::new(333, 111));
        viewer.draw();
        viewer.app.workspace.perform(Action::Screenshot);
        viewer.draw();
        assert!(matches!(
            viewer.app.workspace.editor.scene().environment.surroundings,
            Surroundings::File { image: Some(_), .. }
        ));
        let picture = image::open("halation-001.png").unwrap().into_rgb8();
        assert_eq!(picture.dimensions(), (333, 111));
        assert!(picture.pixels().any(|pixel| pixel != picture.get_pixel(0, 0)));
        viewer.close();
    });
}

fn is_rescued(autosave: &Path) -> bool {
    open(autosave).0.nodes[0].name == "Rescued"
}

#[test]
fn running_out_of_memory_is_told_of_and_survived() {
    on_display(Server::X11, |mut viewer| {
        viewer.app.workspace.editor.apply_alone(Edit::Rename(0, "Rescued".into()));
        viewer.device().inject_fault(gpu::Error::OutOfMemory);
        viewer.app.workspace.perform(Action::Panels);
        viewer.pump_until("the failure is told of", |viewer| viewer.errors().contains("out of memory"));
        let files = std::fs::read_dir(viewer.folder.join("state/autosave")).unwrap().flatten().map(|file| file.path());
        assert!(files.filter(|path| path.extension().unwrap() == "toml").any(|path| is_rescued(&path)));

        viewer.app.workspace.rig.turn(DVec2::X);
        viewer.draw();
        assert!(viewer.renderer().unwrap().picture.failure.is_none());
        viewer.app.workspace.messages.log.clear();
        viewer.close();
    });
}

#[test]
fn a_lost_device_is_started_again_and_if_that_keeps_failing_the_work_is_kept() {
    on_display(Server::X11, |mut viewer| {
        viewer.app.workspace.editor.apply_alone(Edit::Rename(0, "Rescued".into()));
        let lose = |viewer: &mut Viewer| {
            let device = Arc::downgrade(&viewer.device());
            viewer.device().inject_fault(gpu::Error::DeviceLost);
            viewer.pump_until("the device is gone", |_| device.strong_count() == 0);
        };
        lose(&mut viewer);
        viewer.draw();
        assert!(viewer.errors().contains("the device was lost") && viewer.renderer().unwrap().picture.latest.is_some());

        while viewer.app.workspace.exit.is_none() {
            lose(&mut viewer);
        }
        let error = viewer.app.finish(Ok(())).unwrap_err().to_string();
        let autosave = Storage::new(viewer.folder.join("state")).orphan().unwrap();
        assert!(error.contains("the device was lost") && error.contains(autosave.scene.to_str().unwrap()), "{error}");
        assert!(is_rescued(&autosave.scene));
    });
}

#[test]
fn labels_and_pictures_do_not_outlive_their_cause() {
    on_display(Server::X11, |mut viewer| {
        let showing = |viewer: &Viewer| {
            viewer
                .app
                .workspace
                .messages
                .log
                .iter()
                .any(|message| message.level == Level::Error && message.is_showing())
        };
        let fail = |viewer: &mut Viewer| {
            viewer.app.workspace.take_dropped(&[viewer.folder.join("missing.obj")]);
            viewer.pump_until("the failure is shown", showing);
        };
        fail(&mut viewer);
        viewer.app.workspace.take_dropped(&[viewer.folder.join("tiles.png")]);
        viewer.draw();
        assert!(!showing(&viewer), "another file has loaded");
        fail(&mut viewer);
        viewer.app.workspace.perform(Action::Panels);
        assert!(!showing(&viewer), "the overlay is hidden");

        viewer.app.workspace.inspect(Some("gbuffer.normals".into()));
        viewer.pump_until("the normals can be read", |viewer| viewer.latest().is_some_and(|it| it.readout.is_some()));
        viewer.app.workspace.set("mode", Some("path"));
        viewer.pump_until("the normals are given up", |viewer| viewer.app.workspace.inspected.is_none());

        // The title and the picture change in the same frame.
        fail(&mut viewer);
        viewer.app.workspace.leave_now(Leave::New);
        viewer.pump_until("the new scene has a picture", |viewer| {
            let is_new = viewer.latest().map(|it| it.request.scene.meshes.is_empty());
            let asked = viewer.renderer().and_then(|renderer| renderer.picture.asked.as_ref());
            assert!(is_new != Some(false) || asked.is_some_and(|asked| !asked.scene.meshes.is_empty()));
            is_new == Some(true)
        });
        assert!(!showing(&viewer), "another scene has opened");
        viewer.app.workspace.messages.log.clear();
        viewer.close();
    });
}
