//! The list of keys.

use glam::Vec2;
use imgui::{Key, Ui};

use super::buttons::buttons;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::{COMMANDS, Dialog};

const MOUSE_AND_TRAVEL: [(&str, &str); 12] = [
    ("Orbit, or look around", "Drag"),
    ("Pan", "Right drag"),
    ("Zoom, or change speed", "Wheel"),
    ("Centre on a point", "Right click"),
    ("Go to a point", "Double click"),
    ("Select; again for a part", "Click"),
    ("Add to the selection", "Ctrl+click"),
    ("Snap the gizmo", "Ctrl+drag"),
    ("Travel", "W A S D"),
    ("Rise, sink", "Space, C"),
    ("Travel faster", "Shift"),
    ("Capture the cursor", "Alt"),
];

pub(super) fn keys(ui: &Ui) -> Option<Dialog> {
    let commands = COMMANDS
        .iter()
        .filter(|command| !command.2.is_empty())
        .map(|command| (command.1.trim_end_matches('…'), command.2));
    let rows = Vec::from_iter(MOUSE_AND_TRAVEL.into_iter().chain(commands));
    // Three columns, which narrow together in a small window.
    let width = px(ui, 858.0).min(ui.io().display_size[0] - px(ui, 48.0));
    let gap = (width / 24.0).round();
    let column = ((width - 2.0 * gap) / 3.0).floor();
    let start = Vec2::from(ui.cursor_pos());
    let length = rows.len().div_ceil(3);
    // Rows close up too, to leave room for the title and the button.
    let row = ui.frame_height().min((ui.io().display_size[1] - px(ui, 96.0)) / length as f32).floor();
    for (index, (name, key)) in rows.into_iter().enumerate() {
        let place = start + Vec2::new((index / length) as f32 * (column + gap), (index % length) as f32 * row);
        ui.set_cursor_pos(place.to_array());
        ui.text(name);
        ui.set_cursor_pos([place.x + column - ui.calc_text_size(key)[0], place.y]);
        ui.text_colored(theme::ACCENT, key);
    }
    ui.set_cursor_pos([start.x, start.y + length as f32 * row + px(ui, 6.0)]);
    let closed = buttons(ui, 3.0 * column + 2.0 * gap, &["Close"]).is_some()
        || ui.is_key_pressed_no_repeat(Key::F1) && !ui.is_window_appearing();
    (!closed).then_some(Dialog::Keys)
}
