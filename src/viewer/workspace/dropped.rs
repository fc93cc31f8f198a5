//! Files that are dropped on the window.

use std::path::{Path, PathBuf};

use super::document::Leave;
use super::state::Workspace;
use crate::formats::{IMAGE_EXTENSIONS, extension_of, is_skybox, scene_file};

impl Workspace {
    /// Takes the files that were dropped together. Models open as one scene, unless the user has one to add them to.
    pub fn take_dropped(&mut self, paths: &[PathBuf]) {
        let is_model = |path: &PathBuf| !is_panorama(path) && !IMAGE_EXTENSIONS.contains(&extension_of(path).as_str());
        if !paths.is_empty() && self.awaits_model() && paths.iter().any(is_model) {
            // The images beside them are their textures.
            return self.leave(Leave::Open(paths.iter().filter(|path| is_model(path)).cloned().collect()));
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

fn is_panorama(path: &Path) -> bool {
    path.is_dir() && is_skybox(path) || ["hdr", "exr"].contains(&extension_of(path).as_str())
}
