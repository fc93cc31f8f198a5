//! The files of `shaders/`, and the specialisation constants that they declare. Shared by the build script and the
//! `reload` feature.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

pub struct Sources {
    /// The text of each file, by its path below `shaders/`.
    pub files: BTreeMap<String, String>,
    /// The GLSL type of each `VARIANT`, by its name. Its id is its place in this order.
    pub variants: BTreeMap<String, String>,
}

/// One compilation of a shader.
#[derive(Clone, Default)]
pub struct Build {
    /// Its path below `shaders/`.
    pub file: String,
    /// The names in each `#pragma build_option(NAME)` that it includes. They are for what a specialisation constant
    /// cannot change: the kinds of its resources, and the capabilities that it asks of a device.
    pub options: Vec<String>,
    /// A bit for each of `options` that is defined.
    pub number: usize,
}

impl Build {
    pub fn defined(&self) -> impl Iterator<Item = &String> {
        self.options.iter().enumerate().filter(|(bit, _)| self.number >> bit & 1 != 0).map(|(_, name)| name)
    }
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

    /// Every shader, with every combination of its options.
    pub fn builds(&self) -> Vec<Build> {
        let builds_of = |file: &String| {
            let (file, options) = (file.clone(), Vec::from_iter(self.options_of(file)));
            (0..1 << options.len()).map(move |number| Build { file: file.clone(), options: options.clone(), number })
        };
        self.files.keys().filter(|file| !file.ends_with(".glsl")).flat_map(builds_of).collect()
    }

    pub fn options_of(&self, file: &str) -> BTreeSet<String> {
        let lines = self.with_includes(file).into_iter().flat_map(str::lines);
        lines.filter_map(|line| enclosed(line, "#pragma build_option(", ')')).map(String::from).collect()
    }

    /// The text of a file, and of all that it includes.
    pub fn with_includes(&self, file: &str) -> Vec<&str> {
        let (mut texts, mut seen, mut pending) = (Vec::new(), BTreeSet::new(), vec![file]);
        while let Some(file) = pending.pop() {
            if let Some(text) = self.files.get(file).filter(|_| seen.insert(file)) {
                pending.extend(text.lines().filter_map(|line| enclosed(line, "#include \"", '"')));
                texts.push(text.as_str());
            }
        }
        texts
    }
}

fn enclosed<'a>(line: &'a str, start: &str, end: char) -> Option<&'a str> {
    Some(line.trim_start().strip_prefix(start)?.split_once(end)?.0)
}

/// The type and name in a line such as `VARIANT(bool, TILED) = false;`.
fn declared_variant(line: &str) -> Option<(&str, &str)> {
    let (kind, name) = enclosed(line, "VARIANT(", ')')?.split_once(',')?;
    Some((kind.trim(), name.trim()))
}
