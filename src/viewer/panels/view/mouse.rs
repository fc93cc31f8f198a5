//! What the mouse does in the picture, and the handles that it can drag there.

use glam::Vec2;
use imgui::{DrawListMut, MouseButton, MouseCursor, Ui};

use super::gizmo::Gizmo;
use super::measure::Measure;
use super::section::SectionHandle;
use super::{annotations, axes, markers};
use crate::scene::Screen;
use crate::viewer::camera::{CameraMode, pick, to_select};
use crate::viewer::panels::context::PanelContext;
use crate::viewer::ui::theme::px;
use crate::viewer::workspace::{Action, Comparison, Panel, Workspace};

/// Pixels of dragging to a radian. Looking around is slower, as the whole picture moves.
const ORBIT_PIXELS: f32 = 170.0;
const LOOK_PIXELS: f32 = 330.0;
/// How many pixels the mouse may move in a click before it is a drag.
const DRAG_THRESHOLD: f32 = 3.0;
/// From how many pixels away the divider can be grabbed.
const DIVIDER_REACH: f32 = 10.0;

/// What a held mouse button is doing.
#[derive(Clone, Copy, PartialEq)]
enum Grab {
    /// The mouse has not moved yet.
    Click,
    Camera,
    Divider,
    /// The second click of a double click.
    Double,
    /// The gizmo or the section's handle is using the button, or was until Escape.
    Taken,
}

pub(super) struct Mouse {
    gizmo: Gizmo,
    section: SectionHandle,
    measure: Measure,
    grab: Option<(MouseButton, Grab)>,
    /// The selection before the last click, which a double click restores.
    selected_before: Vec<usize>,
    /// Where the comparison is split, as a fraction of the width.
    pub divider: f32,
}

impl Default for Mouse {
    fn default() -> Self {
        let (gizmo, section, measure, grab, selected_before) = Default::default();
        Self { gizmo, section, measure, grab, selected_before, divider: 0.5 }
    }
}

impl Mouse {
    pub fn is_held(&self) -> bool {
        self.grab.is_some()
    }

    /// Whether the mouse is moving anything that the picture shows.
    pub fn is_dragging(&self) -> bool {
        self.gizmo.is_dragging() || self.section.is_dragging() || self.grab.is_some_and(|grab| grab.1 == Grab::Camera)
    }

    pub fn follow(
        &mut self,
        ui: &Ui,
        list: &DrawListMut,
        PanelContext { workspace, renderer, .. }: &mut PanelContext,
        corner: Vec2,
        size: Vec2,
        hovered: bool,
    ) {
        // What is drawn over the picture follows the picture's camera, which may be a frame behind.
        let latest = renderer.picture.latest.as_ref();
        let camera = latest.map_or(workspace.navigation.rig.camera, |rendered| rendered.request.camera);
        let (screen, mouse) = (Screen::new(camera, corner, size), Vec2::from(ui.io().mouse_pos));
        let free = hovered && self.grab.is_none();
        let editing = workspace.window.shows_panels && !workspace.display.is_comparing();
        let marker = editing.then(|| markers::show(ui, list, &screen, workspace)).flatten();
        let measuring = editing && workspace.tools.is_measuring;
        let side = editing.then(|| axes::show(ui, list, &screen, corner + Vec2::X * size.x)).flatten();
        // A double click takes priority over a gizmo that its first click may have put under the cursor.
        let is_double = ui.is_mouse_double_clicked(MouseButton::Left) && !measuring && side.is_none();
        let on_section = editing && !measuring && self.section.show(ui, list, &screen, workspace, free && !is_double);
        let on_gizmo = on_section
            | (editing
                && !measuring
                && self.gizmo.show(ui, list, &screen, workspace, free && !on_section && !is_double));
        let pending = measuring.then(|| self.measure.show(ui, list, &screen, workspace, free)).flatten();
        if latest.is_some() && workspace.display.inspected.is_none() {
            annotations::show(ui, list, (screen, [corner, corner + size]), workspace, pending);
        }

        let on_divider = workspace.display.comparison == Comparison::Split
            && (mouse.x - corner.x - self.divider * size.x).abs() < px(ui, DIVIDER_REACH);
        if free && on_divider || self.grab.is_some_and(|grab| grab.1 == Grab::Divider) {
            ui.set_mouse_cursor(Some(MouseCursor::ResizeEW));
        }

        let buttons = [MouseButton::Left, MouseButton::Right, MouseButton::Middle];
        if let Some(button) = buttons.into_iter().find(|&button| free && ui.is_mouse_clicked(button)) {
            let grab = match button {
                MouseButton::Left if is_double => Grab::Double,
                MouseButton::Left if on_gizmo => Grab::Taken,
                MouseButton::Left if on_divider => Grab::Divider,
                _ => Grab::Click,
            };
            if grab != Grab::Double {
                self.selected_before = workspace.editor.selection().into();
            }
            self.grab = Some((button, grab));
            return;
        }
        let Some((button, grab)) = &mut self.grab else { return };
        let mut travel = Vec2::from(ui.io().mouse_delta);
        if matches!(*grab, Grab::Click | Grab::Double)
            && Vec2::from(ui.mouse_drag_delta_with_threshold(*button, 0.0)).length() > px(ui, DRAG_THRESHOLD)
        {
            (*grab, travel) = (Grab::Camera, ui.mouse_drag_delta_with_threshold(*button, 0.0).into());
        }
        let rig = &mut workspace.navigation.rig;
        let pans = ui.io().key_shift || *button == MouseButton::Right;
        match *grab {
            Grab::Camera if *button == MouseButton::Middle || pans && rig.mode == CameraMode::Orbit => {
                rig.pan((travel / size.y).as_dvec2(), size.x / size.y)
            }
            Grab::Camera => rig.turn(
                (travel / px(ui, if rig.mode == CameraMode::Orbit { ORBIT_PIXELS } else { LOOK_PIXELS })).as_dvec2(),
            ),
            Grab::Divider => self.divider = ((mouse.x - corner.x) / size.x).clamp(0.0, 1.0),
            Grab::Click | Grab::Double if ui.is_mouse_down(*button) => {}
            Grab::Double => {
                let hit = pick(workspace.editor.scene(), &workspace.pose(), screen.ray(mouse));
                hit.into_iter().for_each(|hit| workspace.navigation.go_to(&workspace.posed(), hit.point));
                workspace.editor.select(std::mem::take(&mut self.selected_before));
            }
            Grab::Click if *button != MouseButton::Left => {
                let hit = pick(workspace.editor.scene(), &workspace.pose(), screen.ray(mouse));
                hit.into_iter().for_each(|hit| workspace.navigation.rig.center_on(hit.point));
            }
            Grab::Click if side.is_some() => {
                side.into_iter().for_each(|side| workspace.perform(Action::LookFrom(side)))
            }
            Grab::Click if measuring => {
                let snapped = self.measure.snapped(ui, &screen, workspace);
                snapped.into_iter().for_each(|snapped| workspace.measure_to(snapped.point));
            }
            Grab::Click if editing => select(ui, workspace, &screen, marker),
            Grab::Click | Grab::Taken => {}
        }
        self.grab.take_if(|grab| !ui.is_mouse_down(grab.0));
    }
}

fn select(ui: &Ui, workspace: &mut Workspace, screen: &Screen, marker: Option<usize>) {
    let scene = workspace.editor.scene().clone();
    let hit = pick(&scene, &workspace.pose(), screen.ray(ui.io().mouse_pos.into()));
    let adding = ui.io().key_ctrl || ui.io().key_shift;
    let so_far = if adding { &[] } else { workspace.editor.selection() };
    let node = marker.or(hit.as_ref().map(|hit| to_select(&scene, hit.node, so_far)));
    match node {
        Some(node) if adding => workspace.editor.toggle(node),
        None if adding => {}
        node => workspace.editor.select(node),
    }
    let material = |(node, surface): (usize, usize)| scene.nodes[node].materials[surface];
    let clicked = hit.map(|hit| material((hit.node, hit.surface)));
    let surfaces = workspace.editor.selected_surfaces();
    workspace.tools.surface = surfaces.into_iter().position(|surface| Some(material(surface)) == clicked).unwrap_or(0);
    workspace.window.reveal = node.map(|_| Panel::Object);
}
