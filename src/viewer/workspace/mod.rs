//! The viewer's state. None of it needs a window or a device, so it outlives both.
//!
//! Each job has a file, and a type if it has state. No job knows the [`Workspace`]: its functions take what they need
//! as arguments, and slow ones return a `Job` to run in the background. `state.rs` holds the parts together,
//! `action.rs` routes the user's actions to them, and `files.rs` routes file operations and their results.

mod action;
mod add;
mod command_line;
mod dialog;
mod display;
mod document;
mod dropped;
mod entrance;
mod export;
mod file_render;
mod files;
mod import;
mod lamp;
mod messages;
mod model_defaults;
mod navigation;
mod open;
mod path_dialog;
mod placement;
mod playback;
mod posed;
mod reload;
mod render_form;
mod render_job;
mod screenshot;
mod section;
mod session;
mod settings;
mod state;
#[cfg(test)]
mod tests;
mod tools;
mod unlit;
mod window_state;

pub(crate) use action::{Action, COMMANDS};
pub(crate) use add::Addition;
pub(crate) use dialog::Dialog;
pub(crate) use display::Comparison;
pub(crate) use document::file_name;
pub(crate) use import::{Import, slot_name};
pub(crate) use messages::Level;
pub(crate) use open::{AfterClose, Start};
pub(crate) use path_dialog::{PathDialog, Purpose, as_folder};
pub(crate) use render_form::{Limit, RenderForm, RenderKind};
pub(crate) use render_job::{RenderControl, RenderHandle};
pub(crate) use section::section_range;
pub(crate) use state::Workspace;
pub(crate) use tools::Tool;
pub(crate) use window_state::Panel;
