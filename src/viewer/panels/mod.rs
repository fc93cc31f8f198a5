//! The overlay. Each panel copies what it shows, lets widgets change the copy, and applies an edit if it differs.

mod dialogs;
mod environment;
mod graph;
mod lights;
mod maps;
mod material;
mod menu;
mod object;
mod outliner;
mod path_dialog;
mod settings;
mod status;
mod timeline;
mod toolbar;
mod view;
mod widgets;

use std::collections::HashSet;

use glam::Vec2;
use imgui::{Condition, Direction, Key, MouseButton, StyleColor, StyleVar, Ui, WindowFlags};

use super::action::Action;
use super::controls::Controls;
use super::easel::Easel;
use super::pictures::Pictures;
use super::theme::{self, px};
use super::workspace::Workspace;
use crate::gpu::docking::{Dock, dockspace, is_in_dockspace};
pub(super) use dialogs::Dialog;
pub(super) use path_dialog::Purpose;

/// Something to bring to the front.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Panel {
    Object,
    /// The Object panel, with the cursor in the name.
    Name,
    Environment,
}

pub(super) struct Parts<'a> {
    pub workspace: &'a mut Workspace,
    pub easel: &'a mut Easel,
    pub pictures: &'a mut Pictures,
    pub controls: &'a mut Controls,
}

/// What the panels remember between frames.
#[derive(Default)]
pub(super) struct Panels {
    view: view::View,
    outliner: outliner::Outliner,
    object: object::ObjectPanel,
    settings: settings::SettingsPanel,
    graph: graph::GraphPanel,
    floating: HashSet<&'static str>,
    /// Whether a field or a menu had the keyboard at the end of the last frame. The Escape that ends it is its own.
    keyboard_taken: bool,
}

impl Panels {
    /// Builds a frame. Returns whether the user is moving the picture.
    pub fn show(&mut self, ui: &Ui, mut parts: Parts) -> bool {
        if let Some(action) = Action::pressed(ui).filter(|_| !self.keyboard_taken && parts.workspace.dialog.is_none()) {
            parts.workspace.perform(action);
        }
        // Going straight from one field to another leaves no frame between them.
        if ui.is_mouse_clicked(MouseButton::Left) || ui.is_key_pressed(Key::Tab) {
            parts.workspace.editor.end_step();
        }
        let (mut corner, mut size) = (Vec2::ZERO, Vec2::from(ui.io().display_size));
        if parts.workspace.panels {
            let reset = menu::bar(ui, parts.workspace);
            let bar = ui.frame_height();
            (corner, size) = dock(ui, Vec2::Y * bar, size - Vec2::Y * 2.0 * bar, reset);
            self.docked(ui, &mut parts);
            status::bar(ui, parts.workspace, parts.easel);

            let strip = Vec2::new(size.x, bar + px(ui, 10.0).round());
            toolbar::show(ui, parts.workspace, corner, strip);
            (corner.y, size.y) = (corner.y + strip.y, size.y - strip.y);
            if parts.workspace.editor.scene().is_animated() {
                size.y -= strip.y;
                timeline::show(ui, parts.workspace, corner + Vec2::Y * size.y, strip);
            }
        }
        let steering = self.view.show(ui, &mut parts, corner, size.max(Vec2::ONE));
        dialogs::show(ui, parts.workspace);

        if !ui.is_any_item_active() {
            parts.workspace.editor.end_step();
        }
        self.keyboard_taken = ui.is_any_item_active() || ui.io().want_text_input;
        steering
    }

    fn docked(&mut self, ui: &Ui, Parts { workspace, easel, pictures, .. }: &mut Parts) {
        let reveal = workspace.reveal.take();
        self.object.renaming |= reveal == Some(Panel::Name);
        let mut panel = |name: &'static str, front: bool, contents: &mut dyn FnMut()| {
            // The window is cleared to the panels' colour, which saves a software device from filling it again.
            let window = ui.window(name).draw_background(self.floating.contains(name)).collapsible(false);
            if let Some(_window) = window.focus_on_appearing(false).focused(front).begin() {
                _ = if is_in_dockspace(ui) { self.floating.remove(name) } else { self.floating.insert(name) };
                contents();
            }
        };
        panel("Scene", false, &mut || self.outliner.show(ui, workspace));
        panel("Lights", false, &mut || lights::list(ui, workspace));
        panel("Environment", reveal == Some(Panel::Environment), &mut || environment::show(ui, workspace));
        panel("Render", false, &mut || self.settings.show(ui, workspace));
        panel("Object", matches!(reveal, Some(Panel::Object | Panel::Name)), &mut || {
            self.object.show(ui, workspace, pictures)
        });
        panel("Graph", false, &mut || self.graph.show(ui, workspace, easel));
    }
}

/// Makes room for the docked panels, and returns the corner and size of what is left.
fn dock(ui: &Ui, corner: Vec2, size: Vec2, reset: bool) -> (Vec2, Vec2) {
    let (left, right) = (px(ui, 236.0).min(size.x / 4.0), px(ui, 320.0).min(size.x / 3.0));
    let docks = [
        Dock { from: None, side: Direction::Left, share: left / size.x, windows: &["Scene"] },
        Dock {
            from: None,
            side: Direction::Right,
            share: right / (size.x - left),
            windows: &["Render", "Object", "Graph"],
        },
        Dock { from: Some(0), side: Direction::Down, share: 0.34, windows: &["Lights", "Environment"] },
    ];
    let _clear = ui.push_style_color(StyleColor::WindowBg, theme::CLEAR);
    let area = fixed_window(ui, "##dock", corner, size, Vec2::ZERO, None, || dockspace(ui, &docks, reset));
    area.map_or((corner, size), |(corner, size)| (corner.round(), size.round()))
}

/// A window with no frame, that stays where it is put and behind any that float.
fn fixed_window<T>(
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
