//! Files that are dropped on the window.

use std::path::Path;

use super::document::Leave;
use super::state::Workspace;
use crate::formats::{IMAGE_EXTENSIONS, is_skybox, scene_file};

impl Workspace {
    /// Does with a dropped file what its kind suggests.
    pub fn take_dropped(&mut self, path: &Path) {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if !self.document.is_open {
            self.messages.note("Drop it again once the scene has opened.");
        } else if path.is_dir() && is_skybox(path) || ["hdr", "exr"].contains(&extension.as_str()) {
            self.load_panorama(path);
        } else if IMAGE_EXTENSIONS.contains(&extension.as_str()) {
            self.load_texture(path, "", self.selected_color_map());
        } else if scene_file::is_scene_file(path) {
            self.leave(Leave::Open(vec![path.into()]));
        } else {
            self.load_model(path, "", true);
        }
    }
}
