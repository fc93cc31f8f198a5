//! Opening a scene in place of the present one, without losing unsaved work.

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;

use super::dialog::Dialog;
use super::document::{Document, Leave, Opened, Prepare, contents, file_name};
use super::state::Workspace;
use crate::formats::{ModelOptions, Report, scene_file};
use crate::render::setup::{self, FOV};
use crate::scene::{Camera, Scene};
use crate::viewer::camera::Rig;
use crate::viewer::edit::Editor;
use crate::viewer::system::{Access, Autosave};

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
        self.spawn(label, Access::Reads, work, |workspace, opened| match opened {
            Ok(opened) => {
                let time = workspace.time;
                workspace.install(opened, time);
                workspace.dialog = workspace.storage.orphan().map(Dialog::Recover);
            }
            Err(error) => workspace.exit = Some(Err(error)),
        });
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
                self.spawn(label, Access::Reads, work, move |workspace, opened| {
                    match workspace.editor.revision() == revision {
                        true => workspace.install(opened, 0.0),
                        // The user went on editing while the files were read.
                        false => workspace.leave(again),
                    }
                });
            }
        }
    }

    pub(super) fn install(&mut self, Opened { scene, document }: Opened, time: f64) {
        let camera = scene.view.unwrap_or_else(|| Camera::framing(setup::extent(&scene, time), FOV, self.aspect));
        self.rig = Rig::new(camera, self.rig.steering);
        (self.editor, self.document, self.time) = (Editor::new(scene), document, time);
        self.play(false);
        self.storage.discard_autosave();
    }

    pub fn restore(&mut self, autosave: Autosave) {
        let file = autosave.scene.clone();
        let work = move |report: &mut Report| Ok(scene_file::open(&[file], &ModelOptions::default(), report)?);
        self.spawn("Restoring unsaved work".into(), Access::Reads, work, |workspace, scene| {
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

fn opening(files: &[PathBuf]) -> String {
    format!("Opening {}", files.first().map_or("the showcase".into(), |path| file_name(path)))
}
