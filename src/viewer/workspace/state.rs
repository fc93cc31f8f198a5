//! The workspace's parts, and shorthands for what takes several of them.

use std::rc::Rc;

use glam::DVec3;

use super::dialog::{Dialog, Dialogs};
use super::display::Display;
use super::entrance::Entrance;
use super::file_render::FileRender;
use super::lamp;
use super::messages::Messages;
use super::navigation::Navigation;
use super::path_dialog::Purpose;
use super::playback::Playback;
use super::posed::PosedScene;
use super::reload::Reloader;
use super::session::Session;
use super::settings::ViewSettings;
use super::tools::Tools;
use super::unlit::{self, Remedy};
use super::window_state::{Panel, WindowState};
use crate::passes::examine;
use crate::passes::exposure::{self, Metering};
use crate::scene::{Camera, Pose, Scene};
use crate::settings::{EXPOSURE, Setting, Settings};
use crate::viewer::edit::{Edit, Editor};
use crate::viewer::system::{Jobs, Storage, Waker};

pub(crate) struct Workspace {
    pub editor: Editor,
    pub session: Session,
    pub(super) reloader: Reloader,
    pub playback: Playback,
    pub navigation: Navigation,
    pub entrance: Entrance,
    pub tools: Tools,
    pub view_settings: ViewSettings,
    pub display: Display,
    pub render: FileRender,
    pub window: WindowState,
    pub dialogs: Dialogs,
    pub messages: Messages,
    pub jobs: Jobs<Self>,
}

impl Workspace {
    pub fn new(storage: Storage, waker: &Waker) -> Self {
        Self {
            editor: Editor::default(),
            session: Session::new(storage),
            reloader: Reloader::new(waker.clone()),
            playback: Playback::default(),
            navigation: Navigation::default(),
            entrance: Entrance::default(),
            tools: Tools::default(),
            view_settings: ViewSettings::default(),
            display: Display::new(),
            render: FileRender::default(),
            window: WindowState::default(),
            dialogs: Dialogs::default(),
            messages: Messages::default(),
            jobs: Jobs::new(waker.clone()),
        }
    }

    /// The edited scene at the animation's current time.
    pub fn posed(&self) -> PosedScene {
        self.playback.posed(self.editor.scene())
    }

    pub fn pose(&self) -> Rc<Pose> {
        self.posed().deformed()
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.session.document.has_unsaved_work(&self.editor)
    }

    /// Whether the view shows the outline of the Render dialog's frame.
    pub fn is_framing(&self) -> bool {
        self.window.shows_panels && self.render.form.is_open
    }

    /// The camera that the view is drawn with. While framing it is wider than the user's, which is the frame's camera.
    pub fn shown_camera(&self) -> Camera {
        let (camera, aspect) = (self.navigation.rig.camera.at_aspect(self.framing_aspect()), self.navigation.aspect);
        if self.is_framing() { camera.widened(self.render.form.fraction_of_view(aspect).recip()) } else { camera }
    }

    /// The aspect ratio that the camera fits objects to: the Render dialog's frame's, or else the view's.
    pub(super) fn framing_aspect(&self) -> f32 {
        if self.is_framing() { self.render.form.aspect() } else { self.navigation.aspect }
    }

    /// The text from files and from the user that the overlay may show, for choosing the font atlas's glyphs.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let scene = self.editor.scene();
        let names = (scene.nodes.iter().map(|node| &node.name))
            .chain(scene.materials.iter().map(|material| &material.name))
            .chain(scene.textures.iter().map(|texture| &texture.name))
            .chain(scene.animations.iter().map(|clip| &clip.name))
            .chain(self.messages.log.iter().map(|message| &message.text))
            .chain([&self.session.document.name, &self.render.form.name]);
        names
            .map(String::as_str)
            .chain(self.reloader.files().filter_map(|file| file.to_str()))
            .chain(self.jobs.running().map(|job| job.0))
            .chain(self.dialogs.current.iter().flat_map(Dialog::texts))
    }

    pub fn settings(&self) -> Settings {
        self.view_settings.resolve(self.editor.scene())
    }

    /// Changes a setting, or with `None` resets it.
    pub fn set(&mut self, key: &str, value: Option<&str>) {
        self.view_settings.set(&mut self.editor, &mut self.messages, key, value);
    }

    /// Turns a technique off, or back to its earlier value.
    pub fn switch(&mut self, setting: &Setting, on: bool) {
        self.view_settings.switch(&mut self.editor, &mut self.messages, setting, on);
    }

    /// Adds the nodes of `scene`, and shows their properties.
    pub fn insert(&mut self, scene: Scene) {
        self.editor.apply_alone(Edit::Insert(scene.into()));
        self.window.reveal = Some(Panel::Object);
    }

    pub fn ask_path(&mut self, purpose: Purpose) {
        self.dialogs.ask_path(purpose, &self.session.document);
    }

    /// How many stops the picture is exposed by, with what the meter has found if that is on.
    pub(super) fn exposure_stops(&self) -> f32 {
        let settings = self.settings();
        settings[EXPOSURE] + if settings[exposure::AUTO] { self.display.metered_stops } else { 0.0 }
    }

    pub fn add_room_lamp(&mut self) {
        self.insert(lamp::for_room(&self.pose(), self.exposure_stops()));
    }

    /// Sets one end of a measurement. The second adds it to the scene, and shows the measurements if they are hidden.
    pub fn measure_to(&mut self, point: DVec3) {
        let Some(measurement) = self.tools.measure_to(point) else { return };
        let all = [&self.editor.scene().measurements[..], &[measurement]].concat();
        self.editor.end_step();
        self.editor.apply(Edit::Measurements(all));
        if !self.settings()[examine::MEASUREMENTS] {
            self.set(examine::MEASUREMENTS.name, None);
        }
        self.editor.end_step();
    }

    /// Whether the camera is outside a building, and cannot see in. The first call for a scene begins to look for one.
    pub fn offers_to_step_inside(&mut self, is_moving: bool) -> bool {
        let posed = self.posed();
        let searched = (self.session.scenes_opened, posed.scene.meshes.len());
        if let Some(job) = self.entrance.search(searched, &posed) {
            self.jobs.spawn(job, move |workspace, found, _| {
                workspace.entrance.finish_search(searched, found.ok().flatten());
            });
        }
        self.entrance.is_offered(&posed, (self.navigation.rig.camera, self.editor.revision().all), is_moving)
    }

    /// Notes the `metering` of a picture drawn with `settings`, and offers a remedy if no light reaches the camera.
    pub fn check_unlit(&mut self, metering: Metering, settings: &Settings) {
        self.display.metered_stops = if metering.is_unlit() { 0.0 } else { metering.target };
        if self.dialogs.is_open() {
            return;
        }
        match self.display.unlit.remedy(metering, settings, &self.posed()) {
            Some(Remedy::OfferLamp) => self.dialogs.open(Dialog::Unlit),
            Some(Remedy::AmbientLight) => {
                self.set("gi", Some("off"));
                self.messages.warnings([unlit::AMBIENT_WARNING.into()]);
            }
            None => {}
        }
    }
}
