//! Dialogs that are a sentence and a choice.

use imgui::Ui;

use super::buttons::buttons;
use crate::viewer::system::Autosave;
use crate::viewer::ui::theme::px;
use crate::viewer::workspace::{AfterClose, Dialog, Purpose, Start, Workspace, file_name};

fn question(ui: &Ui, text: &str, labels: &[&str]) -> Option<usize> {
    let width = px(ui, 400.0).round();
    let wrap = ui.push_text_wrap_pos_with_pos(width);
    ui.text(text);
    wrap.end();
    ui.dummy([width, px(ui, 6.0)]);
    buttons(ui, width, labels)
}

pub(super) fn unsaved(ui: &Ui, workspace: &mut Workspace, then: AfterClose) -> Option<Dialog> {
    match question(
        ui,
        &format!("Save the changes to {} first?", workspace.session.document.name),
        &["Save", "Don't save", "Cancel"],
    ) {
        None => return Some(Dialog::Unsaved(then)),
        Some(0) => workspace.save(Some(then)),
        Some(1) => workspace.close_scene_now(then),
        Some(_) => {}
    }
    None
}

pub(super) fn recover(ui: &Ui, workspace: &mut Workspace, autosave: Autosave) -> Option<Dialog> {
    let name = autosave.original().map_or("an untitled scene".into(), |path| file_name(&path));
    let age = match autosave.modified().and_then(|time| time.elapsed().ok()).map_or(0, |age| age.as_secs() / 60) {
        // Each unit takes over at two of it, so that the plural is always right.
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

pub(super) fn not_opened(ui: &Ui, workspace: &mut Workspace, start: Start) -> Option<Dialog> {
    let error = workspace.session.start_failure.as_deref().unwrap_or_default();
    match question(ui, error, &["Open…", "Try again", "Close"]) {
        None => return Some(Dialog::NotOpened(start)),
        Some(0) => workspace.ask_path(Purpose::Open),
        Some(1) => workspace.start(start),
        Some(_) => workspace.offer_autosave(),
    }
    None
}

pub(super) fn unlit(ui: &Ui, workspace: &mut Workspace) -> Option<Dialog> {
    let text = "The sky cannot get in and there is no lamp, so the true picture is black. Add a lamp, or hide a wall \
        or the ceiling: select it and press H.";
    match question(ui, text, &["Add a lamp", "Close"]) {
        None => return Some(Dialog::Unlit),
        Some(0) => workspace.add_room_lamp(),
        Some(_) => {}
    }
    None
}

pub(super) fn rendering(ui: &Ui, workspace: &mut Workspace) -> Option<Dialog> {
    match question(ui, "If you quit now, the render ends and nothing is written.", &["Quit", "Keep going"]) {
        None => return Some(Dialog::Rendering),
        Some(0) => workspace.window.exit = Some(Ok(())),
        Some(_) => {}
    }
    None
}
