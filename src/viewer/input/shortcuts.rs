//! From keys to actions.

use imgui::{Key, Ui};

use crate::viewer::workspace::{Action, COMMANDS};

/// The action whose key was pressed in this frame. Command stands for Ctrl on macOS.
pub(crate) fn pressed_action(ui: &Ui) -> Option<Action> {
    let io = ui.io();
    let held = [(io.key_ctrl || io.key_super, "Ctrl+"), (io.key_alt, "Alt+"), (io.key_shift, "Shift+")];
    let modifiers: String = held.into_iter().filter(|modifier| modifier.0).map(|modifier| modifier.1).collect();
    let mut pressed = Key::VARIANTS.into_iter().filter(|&key| ui.is_key_pressed_no_repeat(key));
    pressed.find_map(|key| {
        let chord = modifiers.clone() + format!("{key:?}").trim_start_matches("Alpha");
        COMMANDS.iter().find(|command| command.2 == chord).map(|command| command.0)
    })
}
