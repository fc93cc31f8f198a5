//! All that the user is working on. None of it needs a window or a device, so it outlives both.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

use glam::DVec3;

use super::Waker;
use super::document::Document;
use super::edit::{Edit, Editor};
use super::gizmo::Tool;
use super::jobs::Jobs;
use super::messages::Messages;
use super::panels::{Dialog, Panel};
use super::rig::{Rig, Steering};
use super::storage::Storage;
use super::watch::Watcher;
use crate::gpu::Capture;
use crate::render::setup::FOV;
use crate::scene::{Bounds, Camera, Instance, Pose, Scene};
use crate::settings::Settings;

/// What a software device starts with, where the scene does not say otherwise. These are never saved.
const ECONOMY: [(&str, &str); 6] = [
    ("shadows.size", "1024"),
    ("shadows.samples", "8"),
    ("ssao.samples", "8"),
    ("ssr.half", "on"),
    ("ssr.steps", "32"),
    ("anisotropy", "1"),
];

/// How the path-traced reference is shown beside the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Comparison {
    #[default]
    Off,
    Split,
    HeatMap,
}

pub(super) struct Workspace {
    pub editor: Editor,
    pub document: Document,
    pub rig: Rig,
    /// Of the view: its width over its height.
    pub aspect: f32,
    /// Seconds into the animation.
    pub time: f64,
    /// When `time` last moved, while the animation plays.
    played: Option<Instant>,
    /// Which surface of the selected node has its material shown.
    pub surface: usize,
    pub tool: Tool,
    pub local_axes: bool,
    pub markers: bool,
    pub panels: bool,
    pub economy: bool,
    /// Whether RenderDoc is attached.
    pub can_capture: bool,
    pub comparison: Comparison,
    /// The graph image that is shown in place of the final one.
    pub view: Option<String>,
    /// The folder that a file was last chosen from.
    pub folder: Option<PathBuf>,
    pub dialog: Option<Dialog>,
    pub messages: Messages,

    // Wishes that the window or the easel carries out.
    pub reveal: Option<Panel>,
    pub screenshot: bool,
    pub capture: bool,
    pub toggle_fullscreen: bool,
    pub exit: Option<anyhow::Result<()>>,

    pub jobs: Jobs,
    pub storage: Storage,
    pub watcher: Watcher,
    posed: RefCell<Option<Posed>>,
}

/// The pose that was asked for last.
struct Posed {
    scene: Arc<Scene>,
    time: f64,
    pose: Rc<Pose>,
}

impl Workspace {
    pub fn new(storage: Storage, waker: &Waker) -> Self {
        Self {
            editor: Editor::default(),
            document: Document::default(),
            rig: Rig::new(Camera::framing(Bounds::EMPTY, FOV, 1.0), Steering::Orbit),
            aspect: 1.1,
            time: 0.0,
            played: None,
            surface: 0,
            tool: Tool::default(),
            local_axes: false,
            markers: true,
            panels: true,
            economy: false,
            can_capture: Capture::attached().is_some(),
            comparison: Comparison::Off,
            view: None,
            folder: None,
            dialog: None,
            messages: Messages::default(),
            reveal: None,
            screenshot: false,
            capture: false,
            toggle_fullscreen: false,
            exit: None,
            jobs: Jobs::new(waker.clone()),
            storage,
            watcher: Watcher::new(waker.clone()),
            posed: RefCell::default(),
        }
    }

    /// Takes in finished jobs and changed files, and autosaves. Returns whether there is something new to show.
    pub fn update(&mut self) -> bool {
        let mut news = false;
        while let Some(finish) = self.jobs.finished() {
            finish(self);
            news = true;
        }
        self.tend_document() || news
    }

    /// When `update` will have something to do.
    pub fn deadline(&self) -> Option<Instant> {
        self.watcher.deadline().into_iter().chain(self.document.autosave_at).min()
    }

    /// The scene at the present time.
    pub fn pose(&self) -> Rc<Pose> {
        let (scene, mut posed) = (self.editor.scene(), self.posed.borrow_mut());
        posed.take_if(|known| !Arc::ptr_eq(&known.scene, scene) || known.time != self.time);
        let fresh = || Posed { scene: scene.clone(), time: self.time, pose: scene.pose(self.time).into() };
        posed.get_or_insert_with(fresh).pose.clone()
    }

    /// Of the meshes that are selected, or are under what is selected.
    pub fn selection_bounds(&self) -> Bounds {
        let nodes: HashSet<usize> = self.editor.scene().subtree(self.editor.selection()).into_iter().collect();
        let pose = self.pose();
        pose.instances
            .iter()
            .filter(|instance| nodes.contains(&instance.node))
            .map(Instance::bounds)
            .fold(Bounds::EMPTY, Bounds::union)
    }

    /// Moves the camera until the selection, or else the whole scene, fills the view.
    pub fn frame(&mut self, selection: bool) {
        let (pose, node) = (self.pose(), self.editor.selection().last().filter(|_| selection));
        let bounds = match (node, self.selection_bounds()) {
            (None, _) => pose.bounds,
            (Some(&node), bounds) if bounds.is_empty() => {
                let (place, reach) = (pose.world[node].translation, DVec3::splat(pose.bounds.or_unit().radius() / 8.0));
                Bounds { min: place - reach, max: place + reach }
            }
            (Some(_), bounds) => bounds,
        };
        if bounds.or_unit().radius().is_finite() {
            self.rig.camera = self.rig.camera.fitted(bounds, self.aspect);
        }
    }

    /// The settings that the scene's own are laid over.
    fn base_settings(&self) -> BTreeMap<String, String> {
        ECONOMY.iter().filter(|_| self.economy).map(|&(key, value)| (key.into(), value.into())).collect()
    }

    pub fn settings(&self) -> Settings {
        let mut changes = self.base_settings();
        changes.extend(self.editor.scene().settings.clone());
        // Every value was checked on its way into the scene.
        Settings::from_changes(&changes).unwrap_or_default()
    }

    /// Changes a setting, or with `None` takes the change back.
    pub fn set(&mut self, key: &str, value: Option<&str>) {
        let base = Settings::from_changes(&self.base_settings()).unwrap_or_default();
        let (mut changed, mut settings) = (base.clone(), self.editor.scene().settings.clone());
        if let Some(Err(error)) = value.map(|value| changed.set(key, value)) {
            return self.messages.error(error.to_string());
        }
        settings.remove(key);
        settings.extend(changed.get(key).filter(|_| changed != base).map(|value| (key.into(), value)));
        if settings != self.editor.scene().settings {
            self.editor.apply(Edit::Settings(settings));
        }
    }

    pub fn is_playing(&self) -> bool {
        self.played.is_some()
    }

    pub fn play(&mut self, play: bool) {
        self.played = (play && self.editor.scene().is_animated()).then(Instant::now);
    }

    /// Time starts again after each lap, unless something spins or sways at a pace of its own and would jump.
    pub fn advance_clock(&mut self) {
        let Some(played) = self.played else { return };
        self.play(true);
        self.time += played.elapsed().as_secs_f64().min(1.0);
        let scene = self.editor.scene();
        if self.is_playing() && scene.nodes.iter().all(|node| node.period() == 0.0) {
            self.time = self.time.rem_euclid(scene.duration());
        }
    }

    /// The user's own words that the overlay may show, for choosing glyphs.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let scene = self.editor.scene();
        let names = (scene.nodes.iter().map(|node| &node.name))
            .chain(scene.materials.iter().map(|material| &material.name))
            .chain(scene.textures.iter().map(|texture| &texture.name))
            .chain(scene.animations.iter().map(|clip| &clip.name))
            .chain(self.messages.log.iter().map(|message| &message.text))
            .chain([&self.document.name]);
        let files = self.watcher.files().filter_map(|file| file.to_str());
        names
            .map(String::as_str)
            .chain(files)
            .chain(self.jobs.running().map(|job| job.0))
            .chain(self.dialog.iter().flat_map(Dialog::texts))
    }
}
