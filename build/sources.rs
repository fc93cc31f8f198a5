//! The files of `shaders/`, and the specialisation constants that they declare. Shared by the build script and the
//! `reload` feature.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub struct Sources {
    /// The text of each file, by its path below `shaders/`.
    pub files: BTreeMap<String, String>,
    /// The GLSL type of each `VARIANT`, by its name. Its id is its place in this order.
    pub variants: BTreeMap<String, String>,
}

/// Every file in the folders of `root`. Editors' hidden files are left out.
pub fn paths(root: &Path) -> Vec<PathBuf> {
    let entries = |folder: &Path| std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_shader = |path: &PathBuf| {
        let hidden = path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
        !hidden
            && path
                .extension()
                .is_some_and(|extension| ["glsl", "vert", "frag", "comp"].iter().any(|&known| extension == known))
    };
    entries(root)
        .flat_map(|path| if path.is_dir() { entries(&path).collect() } else { vec![path] })
        .filter(is_shader)
        .collect()
}

impl Sources {
    /// `shared` is the text of `shared.glsl`.
    pub fn read(root: &Path, shared: String) -> Result<Self, String> {
        let mut files = BTreeMap::from([("shared.glsl".to_owned(), shared)]);
        for path in paths(root) {
            let text = std::fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            files.insert(path.strip_prefix(root).unwrap_or(&path).to_string_lossy().replace('\\', "/"), text);
        }
        let mut variants = BTreeMap::new();
        for (file, text) in &files {
            for (kind, name) in text.lines().filter_map(declared_variant) {
                if variants.insert(name.to_owned(), kind.to_owned()).is_some_and(|other| other != kind) {
                    return Err(format!("shaders/{file}: another shader gives the variant {name} another type"));
                }
            }
        }
        Ok(Self { files, variants })
    }
}

/// The type and name in a line such as `VARIANT(bool, TILED) = false;`.
fn declared_variant(line: &str) -> Option<(&str, &str)> {
    let (kind, name) = line.trim_start().strip_prefix("VARIANT(")?.split_once(')')?.0.split_once(',')?;
    Some((kind.trim(), name.trim()))
}
