//! Tells someone with no model of their own how to open one.

use glam::Vec2;
use imgui::{DrawListMut, Ui};

use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::fitted;
use crate::viewer::workspace::Workspace;

/// One line, for the showcase, which the full hint would hide.
pub(super) const SHORT_HINT: &str = "To open your own model, drop it here or press Ctrl+O";

const LINES: [&str; 4] = [
    "Drop a model here, or press Ctrl+O to open one",
    "glTF, FBX, USD, OBJ, 3MF, STL, PLY, Mitsuba and pbrt, or a zip of one",
    "The Add menu has shapes and lights",
    "F1 lists the keys",
];

/// A hint in the middle of a scene that has nothing to show.
pub(super) fn show(ui: &Ui, list: &DrawListMut, workspace: &Workspace, corner: Vec2, size: Vec2) {
    if !workspace.editor.scene().meshes.is_empty() || workspace.dialogs.is_open() || workspace.jobs.loading().is_some()
    {
        return;
    }
    let (padding, line) = (px(ui, 16.0).round(), ui.frame_height());
    let lines = LINES.map(|text| fitted(ui, text, size.x - 3.0 * padding));
    let widths = lines.each_ref().map(|text| ui.calc_text_size(text)[0]);
    let inner =
        Vec2::new(widths.into_iter().fold(0.0, f32::max), line * (LINES.len() - 1) as f32 + ui.text_line_height());
    let start = (corner + (size - inner) / 2.0).round();
    theme::text_background(ui, list, start - padding, start + inner + padding);
    for (at, (text, width)) in lines.iter().zip(widths).enumerate() {
        let place = start + Vec2::new((inner.x - width) / 2.0, at as f32 * line).round();
        list.add_text(place.to_array(), if at == 0 { theme::TEXT } else { theme::MUTED }, text);
    }
}
