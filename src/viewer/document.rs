//! The scene as a file: opening, saving, reloading, and never losing unsaved work.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec3;

use super::Prepare;
use super::edit::{Editor, Revision};
use super::panels::{Dialog, Purpose};
use super::rig::Rig;
use super::storage::Autosave;
use super::workspace::Workspace;
use crate::formats::scene_file::{self, Library};
use crate::formats::{ModelOptions, Report, read_file};
use crate::render::setup::{self, FOV};
use crate::scene::{Camera, Scene};

const AUTOSAVE_DELAY: Duration = Duration::from_secs(2);

#[derive(Default)]
pub(super) struct Document {
    pub name: String,
    /// Absolute. `None` until the scene has been saved.
    pub path: Option<PathBuf>,
    /// Whether there is a scene yet.
    pub is_open: bool,
    pub is_showcase: bool,
    /// `None` for a restored autosave, which is unsaved from the start.
    saved: Option<Revision>,
    /// The file as this viewer last read or wrote it, to tell other programs' changes from its own.
    on_disk: Vec<u8>,
    /// The revision that files were last watched and an autosave was last planned for.
    tended: Option<Revision>,
    pub autosave_at: Option<Instant>,
    /// The command line's options, which a reload applies again until a save has put them in the file.
    prepare: Option<Arc<Prepare>>,
}

/// Something that ends the work on the present scene.
#[derive(Clone, Debug)]
pub(super) enum Leave {
    Quit,
    New,
    /// With no files, the showcase.
    Open(Vec<PathBuf>),
}

/// A scene that has been read and prepared.
struct Opened {
    scene: Scene,
    document: Document,
}

impl Opened {
    fn read(
        files: &[PathBuf],
        options: &ModelOptions,
        prepare: Option<Arc<Prepare>>,
        report: &mut Report,
    ) -> anyhow::Result<Self> {
        let path = files.first().filter(|path| files.len() == 1 && scene_file::is_scene_file(path));
        let on_disk = path.map(|path| contents(path)).unwrap_or_default();
        let mut scene = scene_file::open(files, options, report)?;
        match &prepare {
            Some(prepare) => prepare(&mut scene)?,
            None => setup::complete(&mut scene, files),
        }
        let (name, path) = (
            files.first().map_or("Showcase".into(), |path| file_name(path)),
            path.map(|path| scene_file::absolute(path)),
        );
        Ok(Self {
            scene,
            document: Document { name, path, is_showcase: files.is_empty(), on_disk, prepare, ..Document::untitled() },
        })
    }
}

impl Document {
    fn untitled() -> Self {
        Self { name: "Untitled".into(), is_open: true, saved: Some(Revision::default()), ..Self::default() }
    }
}

impl Workspace {
    /// Opens the first scene. Files that were asked for by name end the viewer if they fail.
    pub fn start(&mut self, files: Vec<PathBuf>, options: ModelOptions, prepare: Arc<Prepare>) {
        let last = self.storage.last_scene().filter(|_| files.is_empty());
        self.document.name = "Loading".into();
        let label = opening(if last.is_some() { last.as_slice() } else { &files });
        let work = move |report: &mut Report| {
            let last = last.map(|last| Opened::read(&[last], &options, Some(prepare.clone()), report));
            let last = last.and_then(|last| last.map_err(|error| report.warnings.push(format!("{error:#}"))).ok());
            Ok(last.map_or_else(|| Opened::read(&files, &options, Some(prepare), report), Ok))
        };
        self.jobs.spawn(label, work, |workspace, opened| match opened {
            Ok(opened) => {
                let time = workspace.time;
                workspace.install(opened, time);
                workspace.dialog = workspace.storage.orphan().map(Dialog::Recover);
            }
            Err(error) => workspace.exit = Some(Err(error)),
        });
    }

    /// Trying out settings on a model or the showcase is not work that closing should ask about.
    pub fn has_unsaved_work(&self) -> bool {
        let now = self.editor.revision();
        let differs =
            |saved: Revision| if self.document.path.is_some() { saved != now } else { saved.content != now.content };
        self.document.is_open && self.document.saved.is_none_or(differs)
    }

    /// Asks first if there is unsaved work.
    pub fn leave(&mut self, leave: Leave) {
        if self.has_unsaved_work() { self.dialog = Some(Dialog::Unsaved(leave)) } else { self.leave_now(leave) }
    }

    pub fn leave_now(&mut self, leave: Leave) {
        let revision = self.editor.revision();
        match leave {
            Leave::Quit => self.exit = Some(Ok(())),
            Leave::New => {
                let mut scene = Scene::default();
                setup::light_if_dark(&mut scene);
                scene.view = Some(Camera::look_at(DVec3::new(3.0, 2.5, 5.0), DVec3::ZERO, FOV));
                self.install(Opened { scene, document: Document::untitled() }, 0.0);
            }
            Leave::Open(files) => {
                let (label, again) = (opening(&files), Leave::Open(files.clone()));
                let work = move |report: &mut Report| Opened::read(&files, &ModelOptions::default(), None, report);
                self.jobs.spawn(label, work, move |workspace, opened| match workspace.editor.revision() == revision {
                    true => workspace.install(opened, 0.0),
                    // The user went on editing while the files were read.
                    false => workspace.leave(again),
                });
            }
        }
    }

    fn install(&mut self, Opened { scene, document }: Opened, time: f64) {
        let camera = scene.view.unwrap_or_else(|| Camera::framing(setup::extent(&scene, time), FOV, self.aspect));
        self.rig = Rig::new(camera, self.rig.steering);
        (self.editor, self.document, self.time) = (Editor::new(scene), document, time);
        self.play(false);
        self.storage.discard_autosave();
    }

    /// Saves, asking where if the scene has no file, and then does `then`.
    pub fn save(&mut self, then: Option<Leave>) {
        match self.document.path.clone() {
            Some(path) => self.save_as(&path, then),
            None => self.ask_path(Purpose::Save(then)),
        }
    }

    pub fn save_as(&mut self, path: &Path, then: Option<Leave>) {
        let path = scene_file::absolute(path);
        if let Err(error) = scene_file::save(&self.scene_with_view(), &path) {
            return self.messages.error(error.to_string());
        }
        self.editor.end_step();
        self.storage.remember(&path);
        self.storage.discard_autosave();
        let (name, on_disk, saved) = (file_name(&path), contents(&path), Some(self.editor.revision()));
        self.messages.settle(&name);
        self.messages.note(format!("Saved {}", path.display()));
        self.document = Document { name, path: Some(path), on_disk, saved, ..Document::untitled() };
        then.into_iter().for_each(|then| self.leave_now(then));
    }

    fn scene_with_view(&self) -> Scene {
        let mut scene = Scene { view: Some(self.rig.camera), ..Scene::clone(self.editor.scene()) };
        // A scene whose lights were deleted must open as dark as it was left.
        scene.environment.default_sun = scene.nodes.iter().any(|node| node.light.is_some());
        scene
    }

    /// Writes unsaved work where the next start will find it, and returns that place.
    pub fn autosave(&mut self) -> Option<PathBuf> {
        self.document.autosave_at = None;
        if !self.has_unsaved_work() {
            self.storage.discard_autosave();
            return None;
        }
        let written = self.storage.autosave(&self.scene_with_view(), self.document.path.as_deref());
        written.map_err(|error| self.messages.error(format!("The autosave failed: {error:#}"))).ok()
    }

    pub fn restore(&mut self, autosave: Autosave) {
        let file = autosave.scene.clone();
        let work = move |report: &mut Report| Ok(scene_file::open(&[file], &ModelOptions::default(), report)?);
        self.jobs.spawn("Restoring unsaved work".into(), work, |workspace, scene| {
            let path = autosave.original();
            let (name, on_disk) =
                path.as_deref().map_or(("Untitled".into(), Vec::new()), |path| (file_name(path), contents(path)));
            workspace.install(
                Opened { scene, document: Document { name, path, on_disk, saved: None, ..Document::untitled() } },
                0.0,
            );
            workspace.storage.adopt(autosave);
        });
    }

    /// Watches the scene's files, reloads those that have changed, and autosaves. Returns whether it did either.
    pub fn tend_document(&mut self) -> bool {
        if self.document.tended.replace(self.editor.revision()) != self.document.tended {
            self.watch_files();
            self.document.autosave_at.get_or_insert(Instant::now() + AUTOSAVE_DELAY);
        }
        let autosaved = self.document.autosave_at.is_some_and(|at| at <= Instant::now())
            && self.autosave().is_none()
            && self.has_unsaved_work();
        let mut changed = self.watcher.changed();
        let news = autosaved || !changed.is_empty();
        if let Some(position) = changed.iter().position(|path| Some(path) == self.document.path.as_ref()) {
            self.reload_scene(changed.swap_remove(position));
        }
        if !changed.is_empty() {
            self.reload_files(changed);
        }
        news
    }

    fn watch_files(&mut self) {
        self.watcher.watch(Library::of(self.editor.scene()).files().chain(&self.document.path).cloned().collect());
    }

    fn reload_scene(&mut self, path: PathBuf) {
        let (name, prepare) = (file_name(&path), self.document.prepare.clone());
        if !path.exists() || contents(&path) == self.document.on_disk {
            return self.messages.settle(&name);
        }
        let work = move |report: &mut Report| Opened::read(&[path], &ModelOptions::default(), prepare, report);
        self.jobs.spawn(format!("Reloading {name}"), work, move |workspace, mut opened| {
            if opened.document.path != workspace.document.path {
                return;
            }
            workspace.messages.settle(&name);
            if workspace.has_unsaved_work() {
                return workspace.messages.warnings([format!(
                    "{name} has changed on disk. It was not reloaded, as there are unsaved changes here."
                )]);
            }
            opened.scene.view = Some(workspace.rig.camera);
            let (time, playing) = (workspace.time, workspace.is_playing());
            workspace.install(opened, time);
            workspace.play(playing);
            workspace.messages.note(format!("Reloaded {name}"));
        });
    }

    fn reload_files(&mut self, changed: Vec<PathBuf>) {
        let (names, library) =
            (Vec::from_iter(changed.iter().map(|path| file_name(path))), Library::of(self.editor.scene()));
        let work = move |report: &mut Report| {
            library.reload(&changed, report).map_err(|error| anyhow::anyhow!("{error} (the earlier version is kept)"))
        };
        self.jobs.spawn(format!("Reloading {}", names[0]), work, move |workspace, fresh| {
            if let Err(error) = workspace.editor.rebuild(|scene| scene_file::refresh(scene, &fresh)) {
                return workspace.messages.error(error.to_string());
            }
            workspace.watch_files();
            names.iter().for_each(|name| workspace.messages.settle(name));
            workspace.messages.note(format!("Reloaded {}", names.join(", ")));
        });
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}

fn opening(files: &[PathBuf]) -> String {
    format!("Opening {}", files.first().map_or("the showcase".into(), |path| file_name(path)))
}

fn contents(path: &Path) -> Vec<u8> {
    read_file(path, &mut Report::default()).unwrap_or_default()
}
