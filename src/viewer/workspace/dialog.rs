//! The question that is waiting for an answer.

use super::document::{Leave, Start};
use super::path_dialog::PathDialog;
use crate::viewer::system::Autosave;

pub(crate) enum Dialog {
    Path(PathDialog),
    Unsaved(Leave),
    Recover(Autosave),
    /// The files on the command line failed to open.
    NotOpened(Start),
    /// A traced mode shows a room that no light reaches.
    Unlit,
    /// The user wants to quit while a render runs.
    Rendering,
    Keys,
    Messages,
}

impl Dialog {
    /// The user's own words that it shows.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let dialog = if let Self::Path(dialog) = self { Some(dialog) } else { None };
        dialog.into_iter().flat_map(PathDialog::texts)
    }

    pub fn title(&self) -> &'static str {
        match self {
            Self::Path(dialog) => dialog.title(),
            Self::Unsaved(_) => "Unsaved changes",
            Self::Recover(_) => "Unsaved work was found",
            Self::NotOpened(_) => "The scene could not be opened",
            Self::Unlit => "No light reaches this room",
            Self::Rendering => "A render is running",
            Self::Keys => "Keys",
            Self::Messages => "Messages",
        }
    }
}
