//! Decides what to do with files that are dropped on the window.

use std::path::{Path, PathBuf};

use super::document::Document;
use super::import::Import;
use super::tools::Tools;
use crate::formats::{IMAGE_EXTENSIONS, MODEL_EXTENSIONS, extension_of, format_of, is_skybox, is_staged, scene_file};
use crate::viewer::edit::Editor;

pub(super) enum DropAction<'a> {
    Open(Vec<PathBuf>),
    Import(&'a Path, Import),
    Note(&'static str),
}

/// For files that were dropped together. Models open as one scene, unless the user has a scene to add them to.
pub(super) fn actions<'a>(
    paths: &'a [PathBuf],
    document: &Document,
    editor: &Editor,
    tools: &Tools,
) -> Vec<DropAction<'a>> {
    let models = Vec::from_iter(paths.iter().filter(|path| is_model(path)).cloned());
    if document.is_placeholder(editor) && !models.is_empty() {
        let note = DropAction::Note("Drop the environment again once the scene has opened.");
        let note = paths.iter().any(|path| is_panorama(path)).then_some(note);
        // The other files are the models' textures, buffers and materials.
        return note.into_iter().chain([DropAction::Open(models)]).collect();
    }
    let action = |path: &'a PathBuf| {
        if !document.is_open {
            DropAction::Note("Drop it again once the scene has opened.")
        } else if is_panorama(path) {
            DropAction::Import(path, Import::Panorama)
        } else if IMAGE_EXTENSIONS.contains(&extension_of(path).as_str()) {
            DropAction::Import(path, Import::Texture { name: String::new(), map: tools.default_map(editor) })
        } else if scene_file::is_scene_file(path) || is_staged(path) {
            DropAction::Open(vec![path.clone()])
        } else {
            DropAction::Import(path, Import::Model { name: String::new() })
        }
    };
    paths.iter().map(action).collect()
}

fn is_model(path: &Path) -> bool {
    let is_known = MODEL_EXTENSIONS.contains(&format_of(path).as_str()) || scene_file::is_scene_file(path);
    is_known || path.is_dir() && !is_skybox(path)
}

fn is_panorama(path: &Path) -> bool {
    path.is_dir() && is_skybox(path) || ["hdr", "exr", "pfm"].contains(&extension_of(path).as_str())
}
