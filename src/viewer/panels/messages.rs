//! Shows the newest messages over the view.

use std::time::Instant;

use glam::Vec2;
use imgui::{Condition, Ui};

use crate::viewer::ui::FLOATING;
use crate::viewer::ui::Icon;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::icon_button;
use crate::viewer::workspace::{Level, Workspace};

pub(super) fn level_color(level: Level) -> theme::Color {
    match level {
        Level::Note => theme::TEXT,
        Level::Warning => theme::WARNING,
        Level::Error => theme::ERROR,
    }
}

/// The newest messages, at the foot of the view.
pub(super) fn toasts(ui: &Ui, workspace: &mut Workspace, corner: Vec2, size: Vec2) {
    // More would hide the picture.
    const MAX_COUNT: usize = 4;
    if !workspace.window.shows_panels {
        workspace.messages.expire_errors();
    }
    let mut showing: Vec<_> = workspace.messages.log.iter_mut().filter(|message| message.is_showing()).collect();
    if showing.is_empty() {
        return;
    }
    let (margin, older) = (px(ui, 10.0), showing.len().saturating_sub(MAX_COUNT));
    let foot = corner + Vec2::new(size.x / 2.0, size.y - margin);
    ui.window("##toasts")
        .flags(FLOATING)
        .bg_alpha(0.94)
        .position(foot.to_array(), Condition::Always)
        .position_pivot([0.5, 1.0])
        .build(|| {
            let _wrap = ui.push_text_wrap_pos_with_pos((size.x - 4.0 * margin).clamp(margin * 10.0, margin * 64.0));
            if older > 0 {
                ui.text_disabled(format!("{older} more under Help, Messages"));
            }
            for (index, message) in showing.iter_mut().enumerate().skip(older) {
                if icon_button(ui, &index.to_string(), Icon::Cross, theme::MUTED) {
                    message.until = Some(Instant::now());
                }
                ui.same_line();
                ui.text_colored(level_color(message.level), &message.text);
            }
        });
}
