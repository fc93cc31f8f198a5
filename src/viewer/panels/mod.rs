//! The overlay. Each panel copies what it shows, lets widgets change the copy, and applies an edit if it differs.

mod bars;
mod context;
mod dialogs;
mod examine;
mod graph;
mod layout;
mod measurements;
mod menu;
mod messages;
mod render_dialog;
mod scene;
mod settings;
mod view;

pub(crate) use context::PanelContext;
pub(crate) use layout::{Panels, view_aspect};
