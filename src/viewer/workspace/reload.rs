//! Loads again what has changed on disk.

use std::path::PathBuf;

use super::document::{Opened, contents, file_name};
use super::state::Workspace;
use crate::formats::scene_file::{self, Library};
use crate::formats::{ModelOptions, Report};
use crate::viewer::system::JobKind;

impl Workspace {
    pub(super) fn watch_files(&mut self) {
        self.watcher.watch(Library::of(self.editor.scene()).files().chain(&self.document.path).cloned().collect());
    }

    pub(super) fn reload_scene(&mut self, path: PathBuf) {
        let (name, prepare) = (file_name(&path), self.document.prepare.clone());
        if !path.exists() || contents(&path) == self.document.on_disk {
            return self.messages.settle(&name);
        }
        let work = move |report: &mut Report| Opened::read(&[path], &ModelOptions::default(), prepare, false, report);
        self.spawn(format!("Reloading {name}"), JobKind::Other, work, move |workspace, mut opened| {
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
            workspace.replace_scene(opened, time);
            workspace.play(playing);
            workspace.messages.note(format!("Reloaded {name}"));
        });
    }

    pub(super) fn reload_files(&mut self, changed: Vec<PathBuf>) {
        let (names, library) =
            (Vec::from_iter(changed.iter().map(|path| file_name(path))), Library::of(self.editor.scene()));
        let work = move |report: &mut Report| {
            library.reload(&changed, report).map_err(|error| anyhow::anyhow!("{error} (the earlier version is kept)"))
        };
        self.spawn(format!("Reloading {}", names[0]), JobKind::Other, work, move |workspace, fresh| {
            if let Err(error) = workspace.editor.rebuild(|scene| scene_file::refresh(scene, &fresh)) {
                return workspace.messages.error(error.to_string());
            }
            workspace.watch_files();
            names.iter().for_each(|name| workspace.messages.settle(name));
            workspace.messages.note(format!("Reloaded {}", names.join(", ")));
        });
    }
}
