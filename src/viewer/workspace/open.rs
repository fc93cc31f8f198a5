//! Opening a scene in place of the present one, without losing unsaved work.

use std::path::PathBuf;

use glam::DVec3;

use super::dialog::Dialog;
use super::document::{Document, Leave, Opened, Start, contents, file_name};
use super::messages::Level;
use super::state::Workspace;
use crate::formats::{ModelOptions, Report, scene_file};
use crate::render::setup::{self, FOV};
use crate::scene::{Camera, Scene};
use crate::viewer::camera::Rig;
use crate::viewer::edit::Editor;
use crate::viewer::system::{Autosave, JobKind};

impl Workspace {
    /// Opens the first scene. If that fails, an empty one takes its place, so that no save can overwrite the file.
    pub fn start(&mut self, start: Start) {
        let last = self.storage.last_scene().filter(|_| start.files.is_empty());
        if !self.document.is_open {
            self.document.name = "Loading".into();
        }
        let (label, again) = (opening(if last.is_some() { last.as_slice() } else { &start.files }), start.clone());
        let work = move |report: &mut Report| {
            let Start { files, options, prepare, chooses_light, .. } = start;
            let last = last.map(|last| Opened::read(&[last], &options, Some(prepare.clone()), chooses_light, report));
            let last = last.and_then(|last| last.map_err(|error| report.warnings.push(format!("{error:#}"))).ok());
            Ok(last.map_or_else(|| Opened::read(&files, &options, Some(prepare), chooses_light, report), Ok))
        };
        self.spawn(label, JobKind::Load, work, |workspace, opened| match opened {
            // The user began a scene of their own while a second try was being read.
            _ if workspace.has_unsaved_work() => workspace.leave(Leave::Open(again.files)),
            Ok(opened) => {
                workspace.install(opened, again.time);
                workspace.offer_autosave();
            }
            Err(error) => {
                let error = format!("{error:#}");
                workspace.messages.failed_load(error.clone());
                workspace.leave_now(Leave::New);
                workspace.dialog = Some(Dialog::NotOpened(again));
                workspace.start_failure = Some(error);
            }
        });
    }

    /// Asks about unsaved work that an earlier run left, if there is any.
    pub fn offer_autosave(&mut self) {
        self.dialog = self.storage.orphan().map(Dialog::Recover);
    }

    /// Asks first if there is unsaved work.
    pub fn leave(&mut self, leave: Leave) {
        if self.has_unsaved_work() { self.dialog = Some(Dialog::Unsaved(leave)) } else { self.leave_now(leave) }
    }

    pub fn leave_now(&mut self, leave: Leave) {
        let revision = self.editor.revision();
        match leave {
            Leave::Quit if self.is_rendering() => self.dialog = Some(Dialog::Rendering),
            Leave::Quit => self.exit = Some(Ok(())),
            Leave::New => {
                let mut scene = Scene::default();
                setup::light_if_dark(&mut scene);
                scene.view = Some(Camera::look_at(DVec3::new(3.0, 2.5, 5.0), DVec3::ZERO, FOV));
                self.install(Opened { scene, document: Document::untitled() }, 0.0);
            }
            Leave::Open(files) => {
                let (label, again) = (opening(&files), Leave::Open(files.clone()));
                let work =
                    move |report: &mut Report| Opened::read(&files, &ModelOptions::default(), None, false, report);
                self.spawn(label, JobKind::Load, work, move |workspace, opened| {
                    match workspace.editor.revision() == revision {
                        true => workspace.install(opened, 0.0),
                        // The user went on editing while the files were read.
                        false => workspace.leave(again),
                    }
                });
            }
        }
    }

    /// Begins work on another scene. What was said of the one before leaves the view with it.
    fn install(&mut self, opened: Opened, time: f64) {
        self.scenes_opened += 1;
        self.start_failure = None;
        self.before_off.clear();
        (self.measured, self.walker) = (None, None);
        self.render_form.name.clear();
        if let Some([file]) = opened.document.source.as_ref().map(|source| &source.0[..]) {
            self.storage.add_recent(file);
        }
        self.told = Default::default();
        self.messages.dismiss(|message| message.level != Level::Note);
        self.replace_scene(opened, time);
    }

    pub(super) fn replace_scene(&mut self, Opened { scene, document }: Opened, time: f64) {
        let camera = scene.view.unwrap_or_else(|| setup::framing(&scene, time, FOV, self.aspect));
        self.rig.jump_to(camera);
        self.rig = Rig::new(camera, self.rig.steering);
        (self.editor, self.document, self.time) = (Editor::new(scene), document, time);
        self.play(false);
        self.storage.discard_autosave();
    }

    pub fn restore(&mut self, autosave: Autosave) {
        let file = autosave.scene.clone();
        let work = move |report: &mut Report| Ok(scene_file::open(&[file], &ModelOptions::default(), report)?);
        self.spawn("Restoring unsaved work".into(), JobKind::Load, work, |workspace, scene| {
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
}

impl Start {
    /// Fails as opening the files would, for when there is no window to show why.
    pub fn check(&self) -> anyhow::Result<()> {
        Opened::read(&self.files, &self.options, Some(self.prepare.clone()), self.chooses_light, &mut Report::default())
            .map(drop)
    }
}

fn opening(files: &[PathBuf]) -> String {
    format!("Opening {}", files.first().map_or("the showcase".into(), |path| file_name(path)))
}
