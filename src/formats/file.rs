//! Reading without hanging, and writing without losing what was there.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use anyhow::{bail, ensure};

use super::error::InFile;
use super::{Error, Report, limits};

/// The extensions of the models that can be read, in lower case. Of one model in several formats, the earliest is best.
pub(crate) const MODEL_EXTENSIONS: [&str; 12] =
    ["glb", "gltf", "usdz", "usdc", "usda", "usd", "fbx", "obj", "3mf", "ply", "stl", "zip"];

/// The usual extensions of the images that can be read, in lower case.
pub(crate) const IMAGE_EXTENSIONS: [&str; 15] =
    ["png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "gif", "ppm", "pgm", "hdr", "exr", "ktx2", "dds"];

/// The bytes of a regular file within the size limit, noted in `report` as read.
pub(crate) fn read_file(path: &Path, report: &mut Report) -> Result<Vec<u8>, Error> {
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

/// Replaces the file at `path` in one step: a crash or a full disk leaves the old one whole.
///
/// A symbolic link is followed and kept, and an existing file keeps its permissions.
pub(crate) fn write_atomic(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    write_atomic_with(path, |out| out.write_all(bytes))
}

/// [`write_atomic`], for contents that are produced as they are written.
pub(super) fn write_atomic_with(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let attempt = || {
        let draft = Draft::beside(path)?;
        let mut out = io::BufWriter::with_capacity(1 << 16, &draft.file);
        write(&mut out)?;
        out.flush()?;
        draft.commit()
    };
    attempt().map_err(|cause| unwritable(path, &cause))
}

/// Fails now if [`write_atomic`] would fail later for want of a folder or of permission.
pub(crate) fn check_writable(path: &Path) -> Result<(), Error> {
    Draft::beside(path).map(drop).map_err(|cause| unwritable(path, &cause))
}

pub(super) fn unwritable(path: &Path, cause: &io::Error) -> Error {
    match cause.kind() {
        ErrorKind::NotFound => Error::new(path, "cannot be written: its folder does not exist"),
        _ => Error::new(path, format!("cannot be written: {cause}")),
    }
}

/// A temporary file next to the one that it will replace. It removes itself unless it is committed.
pub(super) struct Draft {
    pub file: File,
    pub path: PathBuf,
    target: PathBuf,
}

impl Draft {
    pub fn beside(path: &Path) -> io::Result<Self> {
        static SERIAL: AtomicU32 = AtomicU32::new(0);
        let target = follow_links(path)?;
        let old = fs::metadata(&target).ok();
        match &old {
            Some(old) if !old.is_file() => return Err(io::Error::other("it is a folder, a device or a pipe")),
            Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
            _ => {}
        }
        let draft = loop {
            let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
            let path = target.with_file_name(format!(".halation-{}-{serial}.tmp", std::process::id()));
            match OpenOptions::new().write(true).create_new(true).open(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                file => break Self { file: file?, path, target },
            }
        };
        if let Some(old) = old {
            // Some file systems have no permissions to keep.
            draft.file.set_permissions(old.permissions()).ok();
        }
        Ok(draft)
    }

    pub fn commit(&self) -> io::Result<()> {
        self.file.sync_all()?;
        fs::rename(&self.path, &self.target)?;
        // This makes the rename survive a power cut, on the systems that can open a folder.
        File::open(folder_of(&self.target)).and_then(|folder| folder.sync_all()).ok();
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
    }
}

/// Where a chain of symbolic links ends, whether or not a file is there.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = folder_of(&path).join(next),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// The folder that holds `path`, in a form that can be opened.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The extension in lower case, or nothing.
pub(crate) fn extension_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The file's name without its extension.
pub(super) fn stem_of(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
