//! Choosing the reader for a model.

use std::path::Path;

use super::error::InFile;
use super::file::format_of;
use super::offline::read_inflated;
use super::package::Package;
use super::{
    Error, MODEL_EXTENSIONS, ModelOptions, Report, fbx, gltf, limits, mitsuba, obj, pbrt, ply, read_file, stl,
    three_mf, unsupported, usd,
};
use crate::scene::Scene;

/// Reads a model with the files that it refers to. The same file always gives the same order of everything.
///
/// `path` may be a zip or a folder, or lead into a zip as if that were a folder.
pub fn load_model(path: &Path, options: &ModelOptions, report: &mut Report) -> Result<Scene, Error> {
    report.progress.set("Reading", 0.0);
    if let Some(package) = Package::around(path, report)? {
        return package.load(path, report, |model, report| load_model(model, options, report));
    }
    let extension = format_of(path);
    let bytes = if extension == "pbrt" { read_inflated(path, report) } else { read_file(path, report) }?;
    if bytes.is_empty() {
        return Err(Error::new(path, "the file is empty"));
    }
    if bytes.starts_with(b"version https://git-lfs") {
        return Err(Error::new(path, "this is a Git LFS pointer, not the model: run `git lfs pull`"));
    }
    if let Some(advice) = unsupported::by_content(&bytes) {
        return Err(Error::new(path, advice));
    }
    let unknown = || format!("this is not a known kind of model ({})", MODEL_EXTENSIONS.join(", "));
    let scene = match signature(&bytes).unwrap_or(&extension) {
        "obj" => obj::load(path, bytes, report),
        "gltf" | "glb" => gltf::load(path, &bytes, options, report),
        "ply" => ply::load(path, bytes, report),
        "stl" => stl::load(path, bytes, report),
        "fbx" => fbx::load(path, &bytes, report),
        "usd" | "usda" | "usdc" | "usdz" => usd::load(path, report),
        "3mf" => three_mf::load(path, &bytes, report),
        "xml" => mitsuba::load(path, bytes, report),
        "pbrt" => pbrt::load(path, bytes, report),
        other => Err(Error::new(path, unsupported::by_extension(other).unwrap_or_else(unknown))),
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
        _ if bytes.starts_with(b"Kaydara FBX Binary") => Some("fbx"),
        _ => None,
    }
}
