//! Reading files without hanging, and the parts of their names.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

use anyhow::{bail, ensure};

use super::error::InFile;
use super::{Error, Report, limits};

/// The extensions of the models that can be read, in lower case. Of one model in several formats, the earliest is best.
pub const MODEL_EXTENSIONS: [&str; 14] =
    ["xml", "pbrt", "glb", "gltf", "usdz", "usdc", "usda", "usd", "fbx", "obj", "3mf", "ply", "stl", "zip"];

/// The usual extensions of the images that can be read, in lower case.
pub const IMAGE_EXTENSIONS: [&str; 16] = [
    "png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "gif", "ppm", "pgm", "hdr", "exr", "pfm", "ktx2", "dds",
];

/// The bytes of a regular file within the size limit, noted in `report` as read.
pub fn read_file(path: &Path, report: &mut Report) -> Result<Vec<u8>, Error> {
    report.note_read(path);
    read_bytes(path).in_file(path)
}

pub(super) fn read_bytes(path: &Path) -> anyhow::Result<Vec<u8>> {
    // Opening a pipe blocks, so its kind is asked first.
    let metadata = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!("there is no such file"),
        metadata => metadata?,
    };
    ensure!(!metadata.is_dir(), "this is a folder, not a file");
    ensure!(metadata.is_file(), "this is a device or a pipe, not a file");
    let length = usize::try_from(metadata.len())?;
    limits::FILE_BYTES.check(length)?;
    limits::check_memory(length)?;
    let mut bytes = Vec::with_capacity(length);
    File::open(path)?.take(metadata.len()).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The folder that holds `path`, in a form that can be opened.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The extension in lower case, or nothing.
pub fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The extension, or that of the pbrt scene in a gzip file.
pub fn format_of(path: &Path) -> String {
    let inner = Some(extension_of(&path.with_extension(""))).filter(|inner| inner == "pbrt");
    inner.filter(|_| extension_of(path) == "gz").unwrap_or_else(|| extension_of(path))
}

/// Whether it is named like a scene of Mitsuba or pbrt, which brings its own camera and lights.
pub fn is_staged(path: &Path) -> bool {
    ["xml", "pbrt"].contains(&format_of(path).as_str())
}

/// The file's name without its extension.
pub(super) fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
