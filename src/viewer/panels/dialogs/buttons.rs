//! The answers at the foot of a dialog.

use imgui::{Key, Ui};

use crate::viewer::ui::theme::px;
use crate::viewer::ui::widgets::toggle;

/// A row of buttons at the right of a dialog `width` wide. Enter presses the first and Escape the last.
pub(super) fn buttons(ui: &Ui, width: f32, labels: &[&str]) -> Option<usize> {
    let (button, gap) = (px(ui, 96.0).round(), px(ui, 8.0).round());
    ui.set_cursor_pos([
        ui.cursor_start_pos()[0] + width + gap - labels.len() as f32 * (button + gap),
        ui.cursor_pos()[1],
    ]);
    let keys = [(Key::Enter, 0), (Key::KeypadEnter, 0), (Key::Escape, labels.len() - 1)];
    let mut pressed =
        keys.into_iter().find(|key| ui.is_key_pressed_no_repeat(key.0) && !ui.is_window_appearing()).map(|key| key.1);
    for (index, label) in labels.iter().enumerate() {
        pressed = toggle(ui, label, [button, 0.0], index == 0).then_some(index).or(pressed);
        ui.same_line_with_spacing(0.0, gap);
    }
    pressed
}
