//! The offer to step inside a closed building.

use glam::Vec2;
use imgui::{Condition, Ui};

use crate::viewer::ui::FLOATING;
use crate::viewer::ui::Icon;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::{icon_button, toggle, tooltip};
use crate::viewer::workspace::{Action, Workspace};

/// From the top of the view, in pixels: below the first caption.
const DROP: f32 = 40.0;

pub(super) fn show(ui: &Ui, workspace: &mut Workspace, corner: Vec2, size: Vec2, is_moving: bool) {
    let is_busy = workspace.tools.is_measuring || workspace.is_framing() || workspace.display.is_comparing();
    if !workspace.window.shows_panels || is_busy || !workspace.offers_to_step_inside(is_moving) {
        return;
    }
    let top = corner + Vec2::new(size.x / 2.0, px(ui, DROP));
    let window = ui.window("##entrance").flags(FLOATING).position(top.to_array(), Condition::Always);
    window.position_pivot([0.5, 0.0]).build(|| {
        let (name, key) = Action::StepInside.describe();
        if toggle(ui, &format!("{name} ({key})"), [0.0; 2], true) {
            workspace.perform(Action::StepInside);
        }
        tooltip(ui, "This building has a room to stand in. Home comes back out.");
        ui.same_line();
        if icon_button(ui, "decline", Icon::Cross, theme::MUTED) {
            workspace.entrance.is_declined = true;
        }
        tooltip(ui, "Hides this offer. It stays in the View menu.");
    });
}
