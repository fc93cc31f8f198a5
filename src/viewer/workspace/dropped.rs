//! Files that are dropped on the window.

use std::path::{Path, PathBuf};

use super::document::Leave;
use super::state::Workspace;
use crate::formats::{IMAGE_EXTENSIONS, MODEL_EXTENSIONS, extension_of, is_skybox, scene_file};

impl Workspace {
    /// Takes the files that were dropped together. Models open as one scene, unless the user has one to add them to.
    pub fn take_dropped(&mut self, paths: &[PathBuf]) {
        let models = Vec::from_iter(paths.iter().filter(|path| is_model(path)).cloned());
        if self.awaits_model() && !models.is_empty() {
            if paths.iter().any(|path| is_panorama(path)) {
                self.messages.note("Drop the environment again once the scene has opened.");
            }
            // The other files beside them are their textures, buffers and materials.
            return self.leave(Leave::Open(models));
        }
        paths.iter().for_each(|path| self.take_one(path));
    }

    /// Does with a dropped file what its kind suggests.
    fn take_one(&mut self, path: &Path) {
        if !self.document.is_open {
            self.messages.note("Drop it again once the scene has opened.");
        } else if is_panorama(path) {
            self.load_panorama(path);
        } else if IMAGE_EXTENSIONS.contains(&extension_of(path).as_str()) {
            self.load_texture(path, "", self.selected_color_map());
        } else if scene_file::is_scene_file(path) {
            self.leave(Leave::Open(vec![path.into()]));
        } else {
            self.load_model(path, "");
        }
    }

    /// Whether the scene is only there until the user has one of their own: the showcase, or an empty one.
    pub fn awaits_model(&self) -> bool {
        let is_empty = self.document.path.is_none() && self.editor.scene().meshes.is_empty();
        self.document.is_open && (self.document.is_showcase || is_empty) && !self.has_unsaved_work()
    }
}

fn is_model(path: &Path) -> bool {
    let is_known = MODEL_EXTENSIONS.contains(&extension_of(path).as_str()) || scene_file::is_scene_file(path);
    is_known || path.is_dir() && !is_skybox(path)
}

fn is_panorama(path: &Path) -> bool {
    path.is_dir() && is_skybox(path) || ["hdr", "exr"].contains(&extension_of(path).as_str())
}
