//! Asks for a file: by typing its path, from a list of its folder, or through the system's own dialog.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;
use std::task::{Context, Poll, Wake};

use imgui::{ListClipper, MouseButton, StyleColor, StyleVar, Ui};

use super::Dialog;
use super::dialogs::buttons;
use super::widgets::{fitted, list_row, row_at, tooltip};
use crate::formats::scene_file::absolute;
use crate::formats::{IMAGE_EXTENSIONS, MODEL_EXTENSIONS};
use crate::scene::Slot;
use crate::viewer::document::{Leave, file_name};
use crate::viewer::icons::Icon;
use crate::viewer::theme::{self, px};
use crate::viewer::workspace::Workspace;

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
    fn extensions(&self) -> Vec<&'static str> {
        match self {
            Self::Open => [&["toml"], &MODEL_EXTENSIONS[..]].concat(),
            Self::Save(_) => vec!["toml"],
            Self::Model | Self::Series => MODEL_EXTENSIONS.into(),
            Self::Texture(_) | Self::Panorama => IMAGE_EXTENSIONS.into(),
            Self::Export { .. } => vec!["obj"],
        }
    }

    fn writes(&self) -> bool {
        matches!(self, Self::Save(_) | Self::Export { .. })
    }
}

pub(crate) struct PathDialog {
    purpose: Purpose,
    /// What a relative path starts from.
    base: PathBuf,
    typed: String,
    name: String,
    /// The folder that is listed, and its entries: whether each is a file, and its name.
    listing: (PathBuf, Vec<(bool, String)>),
    /// The existing file that the user has been warned of.
    replacing: Option<PathBuf>,
    /// Whether the path should take the keyboard.
    focus: bool,
}

impl Workspace {
    pub fn ask_path(&mut self, purpose: Purpose) {
        let beside_scene = self.document.path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let base = if purpose.writes() { beside_scene } else { self.folder.clone().or(beside_scene) };
        let base = base.unwrap_or_else(|| absolute(Path::new(".")));
        // An export must not take the name of a model that the scene is made of.
        let (stem, extension) = (Path::new(&self.document.name).with_extension(""), purpose.extensions()[0]);
        let stem = format!("{}{}.{extension}", stem.display(), if extension == "obj" { "-export" } else { "" });
        let typed = if purpose.writes() { base.join(stem).to_string_lossy().into() } else { as_folder(&base) };
        let dialog = PathDialog {
            purpose,
            base,
            typed,
            name: String::new(),
            listing: Default::default(),
            replacing: None,
            focus: true,
        };
        self.dialog = Some(Dialog::Path(dialog));
    }
}

fn as_folder(path: &Path) -> String {
    format!("{}{MAIN_SEPARATOR}", path.to_string_lossy().trim_end_matches(MAIN_SEPARATOR))
}

impl PathDialog {
    pub fn title(&self) -> &'static str {
        match self.purpose {
            Purpose::Open => "Open a scene or a model",
            Purpose::Save(_) => "Save the scene",
            Purpose::Model => "Add a model",
            Purpose::Series => "Add a numbered series: choose any one of its files",
            Purpose::Texture(_) => "Add a texture",
            Purpose::Panorama => "Use a panorama, or one face of a skybox",
            Purpose::Export { .. } => "Export as OBJ",
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.listing.1.iter().map(|entry| entry.1.as_str()).chain([self.typed.as_str()])
    }

    /// What was typed, without the quotes that a file manager adds, and with `~` for the home folder.
    fn path(&self) -> PathBuf {
        let typed = Path::new(self.typed.trim().trim_matches(['"', '\'']));
        let home = typed
            .strip_prefix("~")
            .ok()
            .zip(directories::BaseDirs::new())
            .map(|(rest, user)| user.home_dir().join(rest));
        absolute(&home.unwrap_or_else(|| self.base.join(typed)))
    }

    /// Returns the dialog unless it has ended.
    pub fn show(mut self, ui: &Ui, workspace: &mut Workspace) -> Option<Self> {
        let width = px(ui, 560.0).min(ui.io().display_size[0] * 0.9).round();
        if std::mem::take(&mut self.focus) {
            ui.set_keyboard_focus_here();
        }
        ui.set_next_item_width(width);
        ui.input_text("##path", &mut self.typed).auto_select_all(true).build();
        let opened = self.list(ui, width);
        match &mut self.purpose {
            Purpose::Model | Purpose::Series | Purpose::Texture(_) => {
                row_at(ui, "Name", 0.12);
                ui.input_text("##name", &mut self.name).hint("The file's own").build();
            }
            Purpose::Export { selection, raw } => {
                ui.disabled(workspace.editor.selection().is_empty(), || {
                    _ = ui.checkbox("Only the selected object", selection)
                });
                ui.same_line();
                ui.checkbox("Raw, without transforms", raw);
            }
            Purpose::Open | Purpose::Save(_) | Purpose::Panorama => {}
        }
        let path = self.target();
        let replacing = self.replacing.as_ref() == Some(&path);
        if replacing {
            ui.text_colored(theme::WARNING, fitted(ui, &format!("{} exists already.", file_name(&path)), width));
        }

        ui.spacing();
        if ui.button("System dialog…") {
            self.browse(workspace);
        }
        tooltip(ui, "On Linux this needs a desktop portal or zenity.");
        ui.same_line();
        let verb = if replacing { "Replace" } else { self.title().split(' ').next().unwrap_or_default() };
        match buttons(ui, width, &[verb, "Cancel"]).or(opened.then_some(0)) {
            Some(0) if path.is_dir() => (self.typed, self.focus) = (as_folder(&path), true),
            Some(0) if self.purpose.writes() && path.exists() && !replacing => self.replacing = Some(path),
            Some(0) => {
                self.accept(workspace, &path);
                return None;
            }
            Some(_) => return None,
            None => {}
        }
        Some(self)
    }

    /// The path, with the extension added that a file to be written must have.
    fn target(&self) -> PathBuf {
        let (path, extension) = (self.path(), self.purpose.extensions()[0]);
        let complete = !self.purpose.writes()
            || path.is_dir()
            || path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
        if complete { path } else { path.with_file_name(format!("{}.{extension}", file_name(&path))) }
    }

    /// Lists the folder of the typed path. Returns whether a file was double-clicked.
    fn list(&mut self, ui: &Ui, width: f32) -> bool {
        let path = self.path();
        let folder = path.ancestors().find(|folder| folder.is_dir()).unwrap_or(&self.base);
        if self.listing.0 != folder {
            self.listing = (folder.into(), entries(folder, &self.purpose.extensions()));
        }
        let _background = ui.push_style_color(StyleColor::ChildBg, theme::BACKDROP);
        let height = (ui.frame_height() * 11.0).min(ui.io().display_size[1] / 2.0);
        let Some(_list) = ui.child_window(folder.to_string_lossy()).size([width, height]).begin() else { return false };
        let (_spacing, mut opened) = (ui.push_style_var(StyleVar::ItemSpacing([0.0; 2])), false);
        for index in ListClipper::new(self.listing.1.len() as i32).items_height(ui.frame_height()).begin(ui).iter() {
            let (_id, (is_file, name)) = (ui.push_id_int(index), &self.listing.1[index as usize]);
            let entry = absolute(&folder.join(name));
            if list_row(
                ui,
                if *is_file { Icon::File } else { Icon::Folder },
                name,
                entry == path && *is_file,
                false,
                [px(ui, 4.0), 0.0],
            ) {
                let kept = path.file_name().filter(|_| self.purpose.writes() && !path.is_dir()).unwrap_or_default();
                self.typed =
                    if *is_file { entry.to_string_lossy().into() } else { as_folder(&entry) + &kept.to_string_lossy() };
            }
            opened |=
                *is_file && entry == path && ui.is_item_hovered() && ui.is_mouse_double_clicked(MouseButton::Left);
        }
        opened
    }

    fn accept(self, workspace: &mut Workspace, path: &Path) {
        workspace.folder = path.parent().map(Path::to_owned);
        match self.purpose {
            Purpose::Open => workspace.leave(Leave::Open(vec![path.into()])),
            Purpose::Save(then) => workspace.save_as(path, then),
            Purpose::Model => workspace.load_model(path, &self.name, false),
            Purpose::Series => workspace.load_series(path, &self.name),
            Purpose::Texture(place) => workspace.load_texture(path, &self.name, place),
            Purpose::Panorama => workspace.load_panorama(path),
            Purpose::Export { selection, raw } => workspace.export(path.into(), selection, raw),
        }
    }

    /// Opens the system's dialog. Its answer is taken as if it had been typed here and confirmed.
    fn browse(&self, workspace: &mut Workspace) {
        let dialog = rfd::AsyncFileDialog::new().set_title(self.title()).set_directory(&self.listing.0);
        let dialog = dialog.add_filter("Supported files", &self.purpose.extensions());
        // macOS needs the dialog to be started on the window's thread. The waiting is done on another.
        let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> = match self.purpose.writes() {
            true => Box::pin(dialog.set_file_name(file_name(&self.target())).save_file()),
            false => Box::pin(dialog.pick_file()),
        };
        let work = |_: &mut _| Ok(block_on(answer).map(|file| file.path().to_owned()));
        workspace.jobs.spawn("Waiting for the system's dialog".into(), work, |workspace, path| {
            let Some(path) = path else { return };
            let Some(Dialog::Path(mut dialog)) = workspace.dialog.take_if(|dialog| matches!(dialog, Dialog::Path(_)))
            else {
                return;
            };
            dialog.typed = path.to_string_lossy().into();
            // The system has asked about replacing the file that it returned, but not one with an extension added.
            match !dialog.purpose.writes() || dialog.target() == path {
                true => dialog.accept(workspace, &path),
                false => workspace.dialog = Some(Dialog::Path(dialog)),
            }
        });
    }
}

/// The folders, and then the files with one of `extensions`, leaving out hidden ones.
fn entries(folder: &Path, extensions: &[&str]) -> Vec<(bool, String)> {
    let wanted = |path: &Path| {
        path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
    };
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let entries = paths.filter(|path| wanted(path) || path.is_dir()).map(|path| (!path.is_dir(), file_name(&path)));
    let mut entries = Vec::from_iter(entries.filter(|entry| !entry.1.starts_with('.')));
    entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
    folder.parent().map(|_| (false, "..".into())).into_iter().chain(entries).collect()
}

fn block_on<T>(future: impl Future<Output = T>) -> T {
    struct Unpark(std::thread::Thread);
    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }
    let (mut future, waker) = (std::pin::pin!(future), Arc::new(Unpark(std::thread::current())).into());
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(value) => return value,
            Poll::Pending => std::thread::park(),
        }
    }
}
