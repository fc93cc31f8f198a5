//! The list of measurements in the Examine tab.

use imgui::Ui;

use crate::passes::examine;
use crate::scene::{Measurement, length_text};
use crate::viewer::edit::Edit;
use crate::viewer::ui::Icon;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::{hint, icon_button, row, section, tooltip};
use crate::viewer::workspace::Workspace;

/// In pixels.
const COPY_WIDTH: f32 = 52.0;

pub(super) fn show(ui: &Ui, workspace: &mut Workspace) {
    let all = workspace.editor.scene().measurements.clone();
    if all.is_empty() && !workspace.tools.is_measuring || !section(ui, "Measurements", true) {
        return;
    }
    if all.is_empty() {
        return hint(ui, "Click two points in the view. They snap to vertices and to a section, unless Ctrl is held.");
    }
    let mut is_shown = workspace.settings()[examine::MEASUREMENTS];
    if ui.checkbox(row(ui, "Shown"), &mut is_shown) {
        workspace.set(examine::MEASUREMENTS.name, (!is_shown).then_some("off"));
    }
    tooltip(ui, "Draws them in the view, and in saved pictures.");
    ui.same_line();
    if ui.button("Remove all") {
        workspace.editor.apply_alone(Edit::Measurements(Vec::new()));
    }
    for (index, &measurement) in all.iter().enumerate() {
        let _id = ui.push_id_usize(index);
        if ui.group(|| entry(ui, workspace, measurement)) {
            workspace.editor.apply_alone(Edit::Measurements([&all[..index], &all[index + 1..]].concat()));
        } else if ui.is_item_hovered() {
            workspace.tools.pointed_at = Some(index);
        }
    }
}

/// Returns whether it is to be removed.
fn entry(ui: &Ui, workspace: &mut Workspace, measurement: Measurement) -> bool {
    let is_removed = icon_button(ui, "remove", Icon::Cross, theme::MUTED);
    tooltip(ui, "Removes this measurement.");
    ui.same_line();
    ui.text_colored(theme::HIGHLIGHT, measurement.label());
    // Within a group, positions are from its left edge.
    let right = ui.window_content_region_max()[0] - ui.window_content_region_min()[0];
    ui.same_line_with_pos(right - px(ui, COPY_WIDTH));
    if ui.button_with_size("Copy", [px(ui, COPY_WIDTH), 0.0])
        && let Err(error) = workspace.window.clipboard.copy(&(measurement.length() as f32).to_string())
    {
        workspace.messages.error(format!("The clipboard cannot be used: {error}"));
    }
    tooltip(ui, "Copies the distance, in metres.");
    // What is under a millionth of the length is rounding.
    let spans = (measurement.to - measurement.from).abs().to_array();
    let [x, y, z] = spans.map(|span| length_text(if span < 1e-6 * measurement.length() { 0.0 } else { span }));
    hint(ui, &format!("X {x}   Y {y}   Z {z}"));
    is_removed
}
