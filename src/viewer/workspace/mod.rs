//! All that the user is working on. None of it needs a window or a device, so it outlives both.
//!
//! `state.rs` has the [`Workspace`] itself, and most other files give it the methods for one job.

mod action;
mod add;
mod background;
mod darkness;
mod dialog;
mod document;
mod dropped;
mod export;
mod import;
mod messages;
mod open;
mod path_dialog;
mod playback;
mod reload;
mod save;
mod screenshot;
mod selection;
mod settings;
mod state;
mod upkeep;

pub(crate) use action::{Action, COMMANDS};
pub(crate) use add::Addition;
pub(crate) use dialog::Dialog;
pub(crate) use document::{Leave, Start, file_name};
pub(crate) use import::slot_name;
pub(crate) use messages::Level;
pub(crate) use path_dialog::{PathDialog, Purpose, as_folder};
pub(crate) use state::{Comparison, Panel, Tool, Workspace};
