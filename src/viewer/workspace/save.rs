//! Saving and autosaving.

use std::path::{Path, PathBuf};

use super::document::{Document, Leave, contents, file_name};
use super::path_dialog::Purpose;
use super::state::Workspace;
use crate::formats::scene_file;
use crate::scene::Scene;

impl Workspace {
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
        self.storage.add_recent(&path);
        self.storage.discard_autosave();
        let (name, on_disk, saved) = (file_name(&path), contents(&path), Some(self.editor.revision()));
        self.messages.settle(&name);
        self.messages.note(format!("Saved {}", path.display()));
        let source = Some((vec![path.clone()], self.scene_with_view()));
        self.document = Document { name, path: Some(path), on_disk, saved, source, ..Document::untitled() };
        then.into_iter().for_each(|then| self.leave_now(then));
    }

    fn scene_with_view(&self) -> Scene {
        scene_file::with_own_lights(Scene { view: Some(self.rig.camera), ..Scene::clone(self.editor.scene()) })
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
}
