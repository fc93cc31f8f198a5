//! Finding the files that a model refers to, after it has travelled between machines.

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use super::error::quoted;
use super::file::{extension_of, folder_of};
use super::text::{CodePage, unquoted};
use super::{Error, IMAGE_EXTENSIONS, Report};

/// How far a search goes below the model's folder, and how many entries it looks at.
const SEARCH_DEPTH: usize = 3;
const SEARCH_ENTRIES: usize = 20_000;
/// Folders beside the model's own are searched only if their names start like this.
const ASSET_FOLDERS: [&str; 6] = ["tex", "map", "image", "img", "material", "sourceimages"];

/// Resolves the references of one file.
pub(super) struct Locator {
    referrer: PathBuf,
    code_page: CodePage,
    /// The files around the referrer by lower-case stem, nearest first. Listed at the first reference that fails.
    nearby: OnceCell<HashMap<String, Vec<PathBuf>>>,
}

impl Locator {
    pub fn new(referrer: &Path, code_page: CodePage) -> Self {
        Self { referrer: referrer.to_owned(), code_page, nearby: OnceCell::new() }
    }

    /// The file that `reference` means, with a warning if that took a guess. The error is where it should have been.
    pub fn find(&self, reference: &str, report: &mut Report) -> Result<PathBuf, PathBuf> {
        if let Some(path) = self.exact(reference) {
            return Ok(path);
        }
        let Some(path) = self.code_page.readings(reference).iter().find_map(|reading| self.guess(reading)) else {
            return Err(self.literal(reference));
        };
        let guess = format!("{} was not found; using {} instead", quoted(reference), path.display());
        report.warn(Error::new(&self.referrer, guess));
        Ok(path)
    }

    /// Reports that the `kind` of file that `find` expected at `path` is not there.
    pub fn report_missing(&self, kind: &str, path: &Path, report: &mut Report) {
        report.note_missing(path);
        report.warn(Error::new(&self.referrer, format!("the {kind} {} was not found", path.display())));
    }

    /// The file that is where `reference` says, in any reading of its bytes.
    pub fn exact(&self, reference: &str) -> Option<PathBuf> {
        let readings = self.code_page.readings(reference).into_iter().map(|reading| self.literal(&reading));
        readings.chain(self.undecoded(reference)).find(|path| path.exists() && !path.is_dir())
    }

    fn folder(&self) -> &Path {
        self.referrer.parent().unwrap_or(Path::new(""))
    }

    fn literal(&self, reference: &str) -> PathBuf {
        let path = unquoted(reference).replace('\\', "/");
        // Two slashes are Blender's "beside this file". On Windows they would open a network share.
        self.folder().join(if path.starts_with("//") {
            path.trim_start_matches('/')
        } else {
            path.trim_start_matches("./")
        })
    }

    /// An archive unpacked on Unix leaves legacy names as the bytes that they were.
    #[cfg(unix)]
    fn undecoded(&self, reference: &str) -> Option<PathBuf> {
        use std::os::unix::ffi::OsStringExt;
        let bytes = self.code_page.original_bytes(&unquoted(reference).replace('\\', "/"))?;
        Some(self.folder().join(std::ffi::OsString::from_vec(bytes)))
    }

    #[cfg(not(unix))]
    fn undecoded(&self, _: &str) -> Option<PathBuf> {
        None
    }

    /// The nearby file whose path ends most like `reference`. An image may stand in for one of another format.
    fn guess(&self, reference: &str) -> Option<PathBuf> {
        let wanted = self.literal(reference);
        let extension = extension_of(&wanted);
        let is_image = |extension: &str| IMAGE_EXTENSIONS.contains(&extension);
        let wants_image = !["mtl", "bin"].contains(&extension.as_str());
        let nearby = self.nearby.get_or_init(|| list_nearby(folder_of(&self.referrer)));
        let candidates = nearby.get(&stem_key(&wanted))?.iter().filter_map(|path| {
            let same_kind = extension_of(path) == extension;
            (same_kind || wants_image && is_image(&extension_of(path))).then_some((path, same_kind))
        });
        let best = candidates.rev().max_by_key(|&(path, same_kind)| (same_kind, shared_folders(path, &wanted)));
        best.map(|(path, _)| path.clone())
    }
}

/// A file's stem without what exporters and archives change: case, and how a space is written.
fn stem_key(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().replace("%20", "_").replace(' ', "_")
}

/// How many folders the paths have in common, counted from the file upward and ignoring case.
fn shared_folders(a: &Path, b: &Path) -> usize {
    let folders = |path: &Path| -> Vec<String> {
        path.iter().rev().skip(1).map(|name| name.to_string_lossy().to_lowercase()).collect()
    };
    folders(a).into_iter().zip(folders(b)).take_while(|(a, b)| a == b).count()
}

fn list_nearby(folder: &Path) -> HashMap<String, Vec<PathBuf>> {
    let holds_assets = |path: &PathBuf| ASSET_FOLDERS.iter().any(|start| stem_key(path).starts_with(start));
    let mut queue = VecDeque::from([(folder.to_owned(), 0)]);
    queue.extend(entries(&folder.join("..")).into_iter().filter(holds_assets).map(|sibling| (sibling, 1)));
    let mut files = HashMap::<_, Vec<_>>::new();
    let mut seen = 0;
    while let Some((folder, depth)) = queue.pop_front().filter(|_| seen < SEARCH_ENTRIES) {
        for path in entries(&folder) {
            seen += 1;
            if path.is_file() {
                files.entry(stem_key(&path)).or_default().push(path);
            } else if depth < SEARCH_DEPTH && !stem_key(&path).starts_with('.') {
                queue.push_back((path, depth + 1));
            }
        }
    }
    files
}

/// What a folder holds, in a fixed order.
pub(super) fn entries(folder: &Path) -> Vec<PathBuf> {
    let listing = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = listing.take(SEARCH_ENTRIES).map(|entry| entry.path()).collect();
    paths.sort();
    paths
}
