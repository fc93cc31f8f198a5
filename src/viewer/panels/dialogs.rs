//! Windows that want an answer before anything else happens.

use glam::Vec2;
use imgui::{Key, StyleColor, StyleVar, Ui, WindowFlags};

use super::path_dialog::PathDialog;
use super::status::level_color;
use super::widgets::{hint, toggle};
use crate::gpu::docking::place_next_window;
use crate::viewer::action::COMMANDS;
use crate::viewer::document::{Leave, file_name};
use crate::viewer::storage::Autosave;
use crate::viewer::theme::{self, px};
use crate::viewer::workspace::Workspace;

pub(crate) enum Dialog {
    Path(PathDialog),
    Unsaved(Leave),
    Recover(Autosave),
    Keys,
    Messages,
}

const MOUSE_AND_TRAVEL: [(&str, &str); 11] = [
    ("Orbit, or look around", "Drag"),
    ("Pan", "Right drag"),
    ("Zoom, or change speed", "Wheel"),
    ("Centre on a point", "Right click"),
    ("Select; again for a part", "Click"),
    ("Add to the selection", "Ctrl+click"),
    ("Snap the gizmo", "Ctrl+drag"),
    ("Travel", "W A S D"),
    ("Rise, sink", "Space, C"),
    ("Travel faster", "Shift"),
    ("Capture the cursor", "Alt"),
];

impl Dialog {
    /// The user's own words that it shows.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        let dialog = if let Self::Path(dialog) = self { Some(dialog) } else { None };
        dialog.into_iter().flat_map(PathDialog::texts)
    }

    fn title(&self) -> &'static str {
        match self {
            Self::Path(dialog) => dialog.title(),
            Self::Unsaved(_) => "Unsaved changes",
            Self::Recover(_) => "Unsaved work was found",
            Self::Keys => "Keys",
            Self::Messages => "Messages",
        }
    }
}

pub(super) fn show(ui: &Ui, workspace: &mut Workspace) {
    let name = format!("{}###dialog", workspace.dialog.as_ref().map_or("", Dialog::title));
    if workspace.dialog.is_some() {
        ui.open_popup(&name);
    }
    let padding = ui.push_style_var(StyleVar::WindowPadding((Vec2::new(16.0, 12.0) * px(ui, 1.0)).round().into()));
    place_next_window(ui, Vec2::from(ui.io().display_size) / 2.0, Vec2::splat(0.5));
    let flags = WindowFlags::ALWAYS_AUTO_RESIZE | WindowFlags::NO_MOVE | WindowFlags::NO_SAVED_SETTINGS;
    let title_bar = ui.push_style_color(StyleColor::TitleBgActive, theme::FIELD);
    let popup = ui.modal_popup_config(&name).flags(flags).begin_popup();
    drop((padding, title_bar));
    let Some(_popup) = popup else { return };

    // An answer may itself open the next dialog.
    let kept = workspace.dialog.take().and_then(|dialog| match dialog {
        Dialog::Path(dialog) => dialog.show(ui, workspace).map(Dialog::Path),
        Dialog::Unsaved(leave) => unsaved(ui, workspace, leave),
        Dialog::Recover(autosave) => recover(ui, workspace, autosave),
        Dialog::Keys => keys(ui),
        Dialog::Messages => messages(ui, workspace),
    });
    match kept {
        Some(dialog) => workspace.dialog = Some(dialog),
        None => ui.close_current_popup(),
    }
}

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

fn question(ui: &Ui, text: &str, labels: &[&str]) -> Option<usize> {
    let width = px(ui, 400.0).round();
    let wrap = ui.push_text_wrap_pos_with_pos(width);
    ui.text(text);
    wrap.end();
    ui.dummy([width, px(ui, 6.0)]);
    buttons(ui, width, labels)
}

fn unsaved(ui: &Ui, workspace: &mut Workspace, leave: Leave) -> Option<Dialog> {
    match question(
        ui,
        &format!("Save the changes to {} first?", workspace.document.name),
        &["Save", "Don't save", "Cancel"],
    ) {
        None => return Some(Dialog::Unsaved(leave)),
        Some(0) => workspace.save(Some(leave)),
        Some(1) => workspace.leave_now(leave),
        Some(_) => {}
    }
    None
}

fn recover(ui: &Ui, workspace: &mut Workspace, autosave: Autosave) -> Option<Dialog> {
    let name = autosave.original().map_or("an untitled scene".into(), |path| file_name(&path));
    let age = match autosave.modified().and_then(|time| time.elapsed().ok()).map_or(0, |age| age.as_secs() / 60) {
        0..2 => "a moment".into(),
        minutes @ 2..120 => format!("{minutes} minutes"),
        minutes @ 120..2880 => format!("{} hours", minutes / 60),
        minutes => format!("{} days", minutes / 1440),
    };
    let text = format!("Halation ended before the changes to {name} were saved. They were last autosaved {age} ago.");
    match question(ui, &text, &["Restore", "Discard", "Not now"]) {
        None => return Some(Dialog::Recover(autosave)),
        Some(0) => workspace.restore(autosave),
        Some(1) => autosave.discard(),
        Some(_) => {}
    }
    None
}

fn keys(ui: &Ui) -> Option<Dialog> {
    let commands = COMMANDS
        .iter()
        .filter(|command| !command.2.is_empty())
        .map(|command| (command.1.trim_end_matches('…'), command.2));
    let rows = Vec::from_iter(MOUSE_AND_TRAVEL.into_iter().chain(commands));
    let (column, gap) = (px(ui, 262.0).round(), px(ui, 36.0).round());
    let start = Vec2::from(ui.cursor_pos());
    let length = rows.len().div_ceil(3);
    for (index, (name, key)) in rows.into_iter().enumerate() {
        let place =
            start + Vec2::new((index / length) as f32 * (column + gap), (index % length) as f32 * ui.frame_height());
        ui.set_cursor_pos(place.to_array());
        ui.text(name);
        ui.set_cursor_pos([place.x + column - ui.calc_text_size(key)[0], place.y]);
        ui.text_colored(theme::ACCENT, key);
    }
    ui.set_cursor_pos([start.x, start.y + length as f32 * ui.frame_height() + px(ui, 6.0)]);
    let closed = buttons(ui, 3.0 * column + 2.0 * gap, &["Close"]).is_some()
        || ui.is_key_pressed_no_repeat(Key::F1) && !ui.is_window_appearing();
    (!closed).then_some(Dialog::Keys)
}

fn messages(ui: &Ui, workspace: &Workspace) -> Option<Dialog> {
    let size = (Vec2::new(640.0, 320.0) * px(ui, 1.0)).min(Vec2::from(ui.io().display_size) * 0.8);
    ui.child_window("##log").size(size.to_array()).build(|| {
        if workspace.messages.log.is_empty() {
            hint(ui, "There has been nothing to say.");
        }
        let _wrap = ui.push_text_wrap_pos();
        workspace
            .messages
            .log
            .iter()
            .rev()
            .for_each(|message| ui.text_colored(level_color(message.level), &message.text));
    });
    buttons(ui, size.x, &["Close"]).is_none().then_some(Dialog::Messages)
}
