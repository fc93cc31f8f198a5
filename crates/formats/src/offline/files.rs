//! Finds and reads the files that a scene refers to, within limits on how far they multiply.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use flate2::read::MultiGzDecoder;

use super::place::{At, Place};
use crate::archive::UnpackBudget;
use crate::error::{InFile, quoted};
use crate::locate::Locator;
use crate::text::{CodePage, Text};
use crate::{Error, Report, limits, read_file};

pub struct Files {
    scene: PathBuf,
    code_page: CodePage,
    /// Files that stand for more folders to search.
    search_paths: Vec<PathBuf>,
    /// By the file that refers.
    locators: HashMap<PathBuf, Locator>,
    /// The files that are being included, outermost first, by their canonical paths.
    open: Vec<PathBuf>,
    included: HashSet<PathBuf>,
    includes: usize,
    repeated_bytes: usize,
}

impl Files {
    pub fn new(scene: &Path, code_page: CodePage) -> Self {
        Self {
            scene: scene.into(),
            code_page,
            search_paths: Vec::new(),
            locators: HashMap::new(),
            open: vec![canonical(scene)],
            included: HashSet::new(),
            includes: 0,
            repeated_bytes: 0,
        }
    }

    /// Also looks in this `folder`, which is relative to the file that names it.
    pub fn search_in(&mut self, folder: &str, place: &Place) -> Result<(), Error> {
        self.search_paths.push(place.file.with_file_name(folder.replace('\\', "/")).join("*"));
        self.locators.clear();
        limits::SEARCH_PATHS.check(self.search_paths.len()).at(place)
    }

    /// Both renderers take a path from the scene's own folder. That of an included file is tried next.
    pub fn locator(&mut self, place: &Place) -> &Locator {
        self.locators.entry(place.file.to_path_buf()).or_insert_with_key(|file| {
            let others = self.search_paths.iter().chain([file]);
            others.fold(Locator::new(&self.scene, self.code_page), |locator, other| locator.or_beside(other))
        })
    }

    /// The file that `reference` means, or else a warning that this `kind` of file is missing.
    pub fn find(&mut self, kind: &str, reference: &str, place: &Place, report: &mut Report) -> Option<PathBuf> {
        let found = self.locator(place).find(reference, report);
        let warn = |missing: &PathBuf| {
            report.note_missing(missing);
            report.warn(place.error(format!("the {kind} {} was not found", missing.display())));
        };
        found.inspect_err(warn).ok()
    }

    /// Reads a file to be included. `end_include` follows its last statement.
    pub fn begin_include(&mut self, name: &str, place: &Place, report: &mut Report) -> Result<(Place, String), Error> {
        let path = self.locator(place).find(name, report).map_err(|missing| {
            report.note_missing(&missing);
            place.error(format!("the included file {} was not found", missing.display()))
        })?;
        let identity = canonical(&path);
        if self.open.contains(&identity) {
            return Err(place.error(format!("{} includes itself", quoted(name))));
        }
        self.includes += 1;
        limits::INCLUDES.check(self.includes).at(place)?;
        limits::SCENE_NESTING.check(self.open.len()).at(place)?;
        let bytes = read_inflated(&path, report)?;
        self.repeated_bytes += if self.included.insert(identity.clone()) { 0 } else { bytes.len() };
        limits::REPEATED_BYTES.check(self.repeated_bytes).at(place)?;
        self.open.push(identity);
        Ok((Place { file: path.into(), line: 1 }, Text::decode(bytes).string))
    }

    pub fn end_include(&mut self) {
        self.open.pop();
    }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// A file's bytes, unpacked if it is a gzip file.
pub fn read_inflated(path: &Path, report: &mut Report) -> Result<Vec<u8>, Error> {
    let bytes = read_file(path, report)?;
    match bytes[..] {
        [0x1f, 0x8b, ..] => {
            inflate(MultiGzDecoder::new(&bytes[..]), &mut UnpackBudget::for_size(bytes.len() as u64)).in_file(path)
        }
        _ => Ok(bytes),
    }
}

/// All that a `decoder` unpacks, within a `budget`.
pub(super) fn inflate(mut decoder: impl Read, budget: &mut UnpackBudget) -> Result<Vec<u8>> {
    /// Small beside the limits, and large enough that checking them costs nothing.
    const STEP: u64 = 1 << 22;
    let mut bytes = Vec::new();
    loop {
        bytes.try_reserve(STEP as usize).context("there is not enough memory to unpack it")?;
        let count = decoder.by_ref().take(STEP).read_to_end(&mut bytes);
        match count.map_err(|_| anyhow!("the compressed data is damaged or cut short"))? {
            0 => break,
            count => budget.spend(count as u64)?,
        }
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}
