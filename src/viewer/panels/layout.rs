//! Lays the panels out around the view, and gives keys to whichever should have them.

use std::collections::HashSet;

use glam::Vec2;
use imgui::{Direction, Key, MouseButton, StyleColor, Ui};

use super::bars::{status, timeline, toolbar};
use super::graph::GraphPanel;
use super::parts::Parts;
use super::scene::object::ObjectPanel;
use super::scene::outliner::Outliner;
use super::scene::{environment, lights};
use super::settings::SettingsPanel;
use super::view::View;
use super::{dialogs, menu};
use crate::gpu::docking::{Dock, dockspace, is_in_dockspace};
use crate::viewer::input::pressed_action;
use crate::viewer::ui::fixed_window;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::Panel;

/// What the panels remember between frames.
#[derive(Default)]
pub(crate) struct Panels {
    view: View,
    outliner: Outliner,
    object: ObjectPanel,
    settings: SettingsPanel,
    graph: GraphPanel,
    floating: HashSet<&'static str>,
    /// Whether a field or a menu had the keyboard at the end of the last frame. The Escape that ends it is its own.
    keyboard_taken: bool,
}

impl Panels {
    /// Builds a frame. Returns whether the user is moving the picture.
    pub fn show(&mut self, ui: &Ui, mut parts: Parts) -> bool {
        if let Some(action) = pressed_action(ui).filter(|_| !self.keyboard_taken && parts.workspace.dialog.is_none()) {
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
            status::bar(ui, parts.workspace, parts.renderer);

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

    fn docked(&mut self, ui: &Ui, Parts { workspace, renderer, pictures, .. }: &mut Parts) {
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
        panel("Graph", false, &mut || self.graph.show(ui, workspace, renderer));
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
