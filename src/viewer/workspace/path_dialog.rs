//! The state of the dialog that asks for a file.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use super::document::{Document, Leave, file_name};
use crate::formats::scene_file::absolute;
use crate::formats::{IMAGE_EXTENSIONS, MODEL_EXTENSIONS};
use crate::scene::Slot;

#[derive(Clone, Debug)]
pub(crate) enum Purpose {
    Open,
    /// With what to do once the scene is saved.
    Save(Option<Leave>),
    Model,
    Series,
    /// Perhaps for a slot of a material.
    Texture(Option<(usize, Slot)>),
    Panorama,
    Export {
        selection: bool,
        raw: bool,
    },
}

impl Purpose {
    pub fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Open => [&["toml"], &MODEL_EXTENSIONS[..]].concat(),
            Self::Save(_) => vec!["toml"],
            Self::Model | Self::Series => MODEL_EXTENSIONS.into(),
            Self::Texture(_) | Self::Panorama => IMAGE_EXTENSIONS.into(),
            Self::Export { .. } => vec!["obj"],
        }
    }

    pub fn writes(&self) -> bool {
        matches!(self, Self::Save(_) | Self::Export { .. })
    }
}

pub(crate) struct PathDialog {
    pub purpose: Purpose,
    /// What a relative path starts from.
    pub base: PathBuf,
    pub typed: String,
    pub name: String,
    /// The folder that is listed, and its entries: whether each is a file, and its name.
    pub listing: (PathBuf, Vec<(bool, String)>),
    /// The existing file that the user has been warned of.
    pub replacing: Option<PathBuf>,
    /// Whether the path should take the keyboard.
    pub focus: bool,
}

impl PathDialog {
    /// `last_folder` is where a file was last chosen from.
    pub(super) fn new(purpose: Purpose, document: &Document, last_folder: Option<PathBuf>) -> Self {
        let beside_scene = document.path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let base = if purpose.writes() { beside_scene } else { last_folder.or(beside_scene) };
        let base = base.unwrap_or_else(|| absolute(Path::new(".")));
        // An export must not take the name of a model that the scene is made of.
        let (stem, extension) = (Path::new(&document.name).with_extension(""), purpose.extensions()[0]);
        let stem = format!("{}{}.{extension}", stem.display(), if extension == "obj" { "-export" } else { "" });
        let typed = if purpose.writes() { base.join(stem).to_string_lossy().into() } else { as_folder(&base) };
        Self { purpose, base, typed, name: String::new(), listing: Default::default(), replacing: None, focus: true }
    }

    pub fn title(&self) -> &'static str {
        match self.purpose {
            Purpose::Open => "Open a scene or a model",
            Purpose::Save(_) => "Save the scene",
            Purpose::Model => "Add a model",
            Purpose::Series => "Add a numbered series: choose any one of its files",
            Purpose::Texture(None) => "Add a texture",
            Purpose::Texture(Some(_)) => "Add a texture to the selected object",
            Purpose::Panorama => "Use a panorama, or one face of a skybox",
            Purpose::Export { .. } => "Export as OBJ",
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.listing.1.iter().map(|entry| entry.1.as_str()).chain([self.typed.as_str()])
    }

    /// What was typed, without the quotes that a file manager adds, and with `~` for the home folder.
    pub fn path(&self) -> PathBuf {
        let typed = Path::new(self.typed.trim().trim_matches(['"', '\'']));
        let home = typed
            .strip_prefix("~")
            .ok()
            .zip(directories::BaseDirs::new())
            .map(|(rest, user)| user.home_dir().join(rest));
        absolute(&home.unwrap_or_else(|| self.base.join(typed)))
    }

    /// The path, with the extension added that a file to be written must have.
    pub fn target(&self) -> PathBuf {
        let (path, extension) = (self.path(), self.purpose.extensions()[0]);
        let complete = !self.purpose.writes()
            || path.is_dir()
            || path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
        if complete { path } else { path.with_file_name(format!("{}.{extension}", file_name(&path))) }
    }
}

pub(crate) fn as_folder(path: &Path) -> String {
    format!("{}{MAIN_SEPARATOR}", path.to_string_lossy().trim_end_matches(MAIN_SEPARATOR))
}
