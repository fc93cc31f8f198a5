//! Choosing the reader for a model.

use std::path::Path;

use super::error::InFile;
use super::file::extension_of;
use super::{Error, ModelOptions, Report, gltf, limits, obj, ply, read_file, stl};
use crate::scene::Scene;

/// The extensions of the files that [`load_model`] reads, in lower case.
pub(crate) const MODEL_EXTENSIONS: [&str; 5] = ["obj", "gltf", "glb", "stl", "ply"];

/// Reads a model with the files that it refers to. The same file always gives the same order of everything.
pub(crate) fn load_model(path: &Path, options: &ModelOptions, report: &mut Report) -> Result<Scene, Error> {
    report.progress.set("Reading", 0.0);
    let bytes = read_file(path, report)?;
    if bytes.is_empty() {
        return Err(Error::new(path, "the file is empty"));
    }
    if bytes.starts_with(b"version https://git-lfs") {
        return Err(Error::new(path, "this is a Git LFS pointer, not the model: run `git lfs pull`"));
    }
    let extension = extension_of(path);
    let scene = match signature(&bytes).unwrap_or(&extension) {
        "obj" => obj::load(path, bytes, report),
        "gltf" | "glb" => gltf::load(path, &bytes, options, report),
        "ply" => ply::load(path, bytes, report),
        "stl" => stl::load(path, bytes, report),
        _ => Err(Error::new(path, format!("this is not a known kind of model ({})", MODEL_EXTENSIONS.join(", ")))),
    }?;
    limits::check_scene(&scene).in_file(path)?;
    report.progress.set("Done", 1.0);
    Ok(scene)
}

/// The format of a file that states it in its first bytes, whatever it is called.
fn signature(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'g', b'l', b'T', b'F', _, 0, 0, 0, ..] => Some("glb"),
        [b'p', b'l', b'y', b'\n' | b'\r', ..] => Some("ply"),
        _ => None,
    }
}
