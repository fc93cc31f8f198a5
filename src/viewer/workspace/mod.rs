//! All that the user is working on. None of it needs a window or a device, so it outlives both.
//!
//! `state.rs` has the [`Workspace`] itself, and most other files give it the methods for one job.

mod action;
mod add;
mod background;
mod command_line;
mod darkness;
mod dialog;
mod document;
mod dropped;
mod examine;
mod export;
mod first_look;
mod import;
mod messages;
mod open;
mod path_dialog;
mod playback;
mod reload;
mod render_form;
mod render_job;
mod render_start;
mod resting;
mod save;
mod screenshot;
mod selection;
mod settings;
mod state;
mod travel;
mod upkeep;

pub(crate) use action::{Action, COMMANDS};
pub(crate) use add::Addition;
pub(crate) use dialog::Dialog;
pub(crate) use document::{Leave, Start, file_name};
pub(crate) use import::slot_name;
pub(crate) use messages::Level;
pub(crate) use path_dialog::{PathDialog, Purpose, as_folder};
pub(crate) use render_form::{Limit, RenderForm, Subject};
pub(crate) use render_job::{Watch, Wish};
pub(crate) use state::{Comparison, Panel, Tool, Workspace};
