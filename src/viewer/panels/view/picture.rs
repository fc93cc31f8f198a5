//! The picture, and what the mouse does in it.

use std::sync::Arc;

use glam::Vec2;
use imgui::{ButtonFlags, DrawListMut, MouseButton, MouseCursor, Ui};

use super::captions::captions;
use super::gizmo::Gizmo;
use super::measure::Measure;
use super::progress::progress;
use super::readout::values_tooltip;
use super::scale::heat_scale;
use super::section::SectionHandle;
use super::{axes, frame_outline, markers, welcome};
use crate::gpu::Image;
use crate::viewer::camera::{Screen, Steering, pick, to_select};
use crate::viewer::input::Motion;
use crate::viewer::panels::messages::toasts;
use crate::viewer::panels::parts::Parts;
use crate::viewer::rendering::Activity;
use crate::viewer::ui::fixed_window;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::{Action, Comparison, Panel, Workspace};

/// Of the captured mouse: a full turn in about 10 cm at 800 counts an inch.
const RADIANS_PER_COUNT: f64 = 0.002;
/// Pixels of dragging to a radian. Looking around is slower, as the whole picture moves.
const ORBIT_PIXELS: f32 = 170.0;
const LOOK_PIXELS: f32 = 330.0;
/// How many pixels a hand may slip in a click before it is a drag.
const CLICK_SLACK: f32 = 3.0;
/// From how many pixels away the divider can be taken.
const DIVIDER_REACH: f32 = 10.0;

/// What a held mouse button is doing.
#[derive(Clone, Copy, PartialEq)]
enum Grab {
    /// It has not moved yet.
    Click,
    Camera,
    Divider,
    /// The second of a double click.
    Double,
    /// The gizmo has it, or had it until Escape.
    Taken,
}

pub(crate) struct View {
    gizmo: Gizmo,
    section: SectionHandle,
    measure: Measure,
    grab: Option<(MouseButton, Grab)>,
    /// Before the last click. If that was the first of two, it was not meant to select.
    selected_before: Vec<usize>,
    /// Where the comparison is split, as a share of the width.
    divider: f32,
}

impl Default for View {
    fn default() -> Self {
        Self {
            gizmo: Gizmo::default(),
            section: SectionHandle::default(),
            measure: Measure::default(),
            grab: None,
            selected_before: Vec::new(),
            divider: 0.5,
        }
    }
}

impl View {
    /// Returns whether the user is moving the picture.
    pub fn show(&mut self, ui: &Ui, parts: &mut Parts, corner: Vec2, size: Vec2) -> bool {
        let motion = parts.controls.take_motion();
        parts.renderer.forget_other_scenes(parts.workspace);
        parts.workspace.aspect = size.x / size.y;
        let mut scale_height = 0.0;
        let hovered = fixed_window(ui, "##view", corner, size, Vec2::ZERO, None, || {
            let buttons =
                ButtonFlags::MOUSE_BUTTON_LEFT | ButtonFlags::MOUSE_BUTTON_RIGHT | ButtonFlags::MOUSE_BUTTON_MIDDLE;
            ui.invisible_button_flags("##picture", size.to_array(), buttons);
            let (hovered, list) = (ui.is_item_hovered(), ui.get_window_draw_list());
            list.with_clip_rect(corner.to_array(), (corner + size).to_array(), || {
                self.pictures(ui, &list, parts, corner, size);
                if parts.workspace.is_framing() {
                    frame_outline::show(ui, &list, &parts.workspace.render_form, corner, size);
                }
                self.mouse(ui, &list, parts, corner, size, hovered);
                captions(ui, &list, parts, corner, size);
                if parts.workspace.panels {
                    welcome::show(ui, &list, parts.workspace, corner, size);
                    scale_height = heat_scale(ui, &list, parts, corner, size);
                }
                progress(ui, &list, parts, corner, size);
            });
            let readout = parts.renderer.picture.latest.as_ref().and_then(|rendered| rendered.readout.as_ref());
            if let Some(readout) = readout.filter(|_| hovered && self.grab.is_none() && parts.workspace.panels) {
                // The middle of the pixel that the cursor is on.
                values_tooltip(ui, readout, (Vec2::from(ui.io().mouse_pos).floor() + 0.5 - corner) / size);
            }
            hovered
        });

        let Parts { workspace, renderer, controls, .. } = parts;
        let motion = Motion {
            scroll: if hovered == Some(true) || controls.is_captured() { motion.scroll } else { 0.0 },
            ..motion
        };
        if motion != Motion::default() {
            workspace.rig.turn(motion.look * RADIANS_PER_COUNT);
            workspace.rig.scroll(motion.scroll);
        }
        workspace.travel(motion.travel);
        let dragging = self.gizmo.is_dragging()
            || self.section.is_dragging()
            || self.grab.is_some_and(|grab| grab.1 == Grab::Camera);
        let steering = dragging || motion != Motion::default() || workspace.is_playing() && !ui.is_any_item_hovered();
        let moving = steering || workspace.is_playing() || ui.is_mouse_down(MouseButton::Left);
        if workspace.document.is_open {
            renderer.ask(workspace, size.as_uvec2(), if moving { Activity::Moving } else { Activity::Resting });
        }
        toasts(ui, workspace, corner, size - Vec2::Y * scale_height);
        steering
    }

    fn pictures(
        &self,
        ui: &Ui,
        list: &DrawListMut,
        Parts { workspace, renderer, pictures, .. }: &mut Parts,
        corner: Vec2,
        size: Vec2,
    ) {
        let mut draw = |image: &Arc<Image>, from: f32, to: f32| {
            let (near, far) = (Vec2::new(from, 0.0), Vec2::new(to, 1.0));
            let image = list.add_image(
                pictures.show(image),
                (corner + size * near).to_array(),
                (corner + size * far).to_array(),
            );
            image.uv_min(near.to_array()).uv_max(far.to_array()).build();
        };
        let Some(picture) = &renderer.picture.latest else { return };
        let reference = renderer.reference.as_ref().and_then(|reference| reference.latest.as_ref());
        match (workspace.comparison, reference, renderer.difference()) {
            (Comparison::HeatMap, _, Some(difference)) => draw(&difference.map, 0.0, 1.0),
            (Comparison::Split, reference, _) => {
                let split = (self.divider * size.x).round() / size.x;
                draw(&picture.output.image, 0.0, split);
                reference.iter().for_each(|reference| draw(&reference.output.image, split, 1.0));
                divider(ui, list, corner + Vec2::X * size.x * split, size.y);
            }
            _ => draw(&picture.output.image, 0.0, 1.0),
        }
    }

    fn mouse(
        &mut self,
        ui: &Ui,
        list: &DrawListMut,
        Parts { workspace, renderer, .. }: &mut Parts,
        corner: Vec2,
        size: Vec2,
        hovered: bool,
    ) {
        // What is drawn over the picture follows the picture's camera, which may be a frame behind.
        let camera = renderer.picture.latest.as_ref().map_or(workspace.rig.camera, |rendered| rendered.request.camera);
        let (screen, mouse) = (Screen::new(camera, corner, size), Vec2::from(ui.io().mouse_pos));
        let (free, editing) =
            (hovered && self.grab.is_none(), workspace.panels && workspace.comparison == Comparison::Off);
        let marker = editing.then(|| markers::show(ui, list, &screen, workspace)).flatten();
        let measuring = editing && workspace.measured.is_some();
        let side = editing.then(|| axes::show(ui, list, &screen, corner + Vec2::X * size.x)).flatten();
        // It beats the gizmo that its first click may have put under the cursor.
        let is_double = ui.is_mouse_double_clicked(MouseButton::Left) && !measuring && side.is_none();
        let on_section = editing && !measuring && self.section.show(ui, list, &screen, workspace, free && !is_double);
        let on_gizmo = on_section
            | (editing
                && !measuring
                && self.gizmo.show(ui, list, &screen, workspace, free && !on_section && !is_double));
        if measuring {
            self.measure.show(ui, list, &screen, workspace, free);
        }

        let on_divider = workspace.comparison == Comparison::Split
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
            && Vec2::from(ui.mouse_drag_delta_with_threshold(*button, 0.0)).length() > px(ui, CLICK_SLACK)
        {
            (*grab, travel) = (Grab::Camera, ui.mouse_drag_delta_with_threshold(*button, 0.0).into());
        }
        let rig = &mut workspace.rig;
        let pans = ui.io().key_shift || *button == MouseButton::Right;
        match *grab {
            Grab::Camera if *button == MouseButton::Middle || pans && rig.steering == Steering::Orbit => {
                rig.pan((travel / size.y).as_dvec2())
            }
            Grab::Camera => rig.turn(
                (travel / px(ui, if rig.steering == Steering::Orbit { ORBIT_PIXELS } else { LOOK_PIXELS })).as_dvec2(),
            ),
            Grab::Divider => self.divider = ((mouse.x - corner.x) / size.x).clamp(0.0, 1.0),
            Grab::Click | Grab::Double if ui.is_mouse_down(*button) => {}
            Grab::Double => {
                let hit = pick(workspace.editor.scene(), &workspace.pose(), screen.ray(mouse));
                hit.into_iter().for_each(|hit| workspace.go_to(hit.point));
                workspace.editor.select(std::mem::take(&mut self.selected_before));
            }
            Grab::Click if *button != MouseButton::Left => {
                let hit = pick(workspace.editor.scene(), &workspace.pose(), screen.ray(mouse));
                hit.into_iter().for_each(|hit| workspace.rig.center_on(hit.point));
            }
            Grab::Click if side.is_some() => {
                side.into_iter().for_each(|side| workspace.perform(Action::LookFrom(side)))
            }
            Grab::Click if measuring => {
                self.measure.spot(ui, &screen, workspace).into_iter().for_each(|spot| workspace.measure_to(spot.point))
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
    workspace.surface =
        workspace.selected_surfaces().into_iter().position(|surface| Some(material(surface)) == clicked).unwrap_or(0);
    workspace.reveal = node.map(|_| Panel::Object);
}

fn divider(ui: &Ui, list: &DrawListMut, top: Vec2, height: f32) {
    let middle = top + Vec2::Y * height / 2.0;
    list.add_line(top.to_array(), (top + Vec2::Y * height).to_array(), theme::TEXT).thickness(px(ui, 1.5)).build();
    list.add_circle(middle.to_array(), px(ui, 12.0), theme::TEXT).filled(true).build();
    for side in [-1.0, 1.0] {
        let arrow = [[8.0, 0.0], [3.0, -4.0], [3.0, 4.0]].map(|[x, y]| middle + Vec2::new(x * side, y) * px(ui, 1.0));
        theme::polygon(list, &arrow, theme::BACKDROP);
    }
}
