//! The windows that bars and the view are drawn in.

use glam::Vec2;
use imgui::{Condition, StyleColor, StyleVar, Ui, WindowFlags};

use super::theme;

/// A window with no frame, that stays where it is put and behind any that float.
pub(crate) fn fixed_window<T>(
    ui: &Ui,
    name: &str,
    corner: Vec2,
    size: Vec2,
    padding: Vec2,
    color: Option<theme::Color>,
    contents: impl FnOnce() -> T,
) -> Option<T> {
    let flags = WindowFlags::NO_DECORATION
        | WindowFlags::NO_MOVE
        | WindowFlags::NO_DOCKING
        | WindowFlags::NO_SAVED_SETTINGS
        | WindowFlags::NO_SCROLL_WITH_MOUSE
        | WindowFlags::NO_FOCUS_ON_APPEARING
        | WindowFlags::NO_BRING_TO_FRONT_ON_FOCUS;
    let style =
        [StyleVar::WindowPadding(padding.into()), StyleVar::WindowRounding(0.0)].map(|var| ui.push_style_var(var));
    let background = color.map(|color| ui.push_style_color(StyleColor::WindowBg, color));
    let window = ui.window(name).flags(flags).draw_background(color.is_some());
    let window = window
        .position(corner.to_array(), Condition::Always)
        .size(size.max(Vec2::ONE).to_array(), Condition::Always)
        .begin();
    drop((style, background));
    window.map(|_window| contents())
}

/// A small window over the view, as large as what it holds, that cannot be moved and takes no focus.
pub(crate) const FLOATING: WindowFlags = WindowFlags::NO_DECORATION
    .union(WindowFlags::ALWAYS_AUTO_RESIZE)
    .union(WindowFlags::NO_MOVE)
    .union(WindowFlags::NO_DOCKING)
    .union(WindowFlags::NO_SAVED_SETTINGS)
    .union(WindowFlags::NO_FOCUS_ON_APPEARING);
