//! What panels are made of. None of it knows the workspace.

mod fixed_window;
mod fonts;
mod icons;
pub(super) mod theme;
pub(super) mod widgets;

pub(crate) use fixed_window::FLOATING;
pub(crate) use fixed_window::fixed_window;
pub(crate) use fonts::Fonts;
pub(crate) use icons::Icon;
