//! The properties of the selected node.

use std::path::Path;

use glam::{DVec3, Vec2, Vec3};
use imgui::Ui;

use super::{lights, material};
use crate::scene::{Camera, FovAxis, Lens, Measure, Node, Projection, Scene, Shape, Transform, UpAxis};
use crate::viewer::edit::Edit;
use crate::viewer::rendering::Pictures;
use crate::viewer::ui::widgets::{
    self, CONTROLS_AT, LENGTH, count_field, hint, icon_button, number, number_field, optional, row, row_at, section,
    switch, title, tooltip, wide_vector,
};
use crate::viewer::ui::{Icon, theme};
use crate::viewer::workspace::{Import, Workspace, file_name};

#[derive(Default)]
pub(crate) struct ObjectPanel {
    /// Whether the name field should take the keyboard focus.
    pub renaming: bool,
    /// Whether the material's maps should be scrolled into sight.
    pub revealing_maps: bool,
    /// The Euler angles as last typed. Several triples give one rotation, and the fields must not jump between them.
    angles: DVec3,
    free_scale: bool,
}

/// Offers the other models of the zip or folder that an object came in.
fn siblings(ui: &Ui, workspace: &mut Workspace, scene: &Scene, index: usize) {
    let Some(placement) = scene.nodes[index].placement.as_ref().filter(|it| it.model.siblings.len() > 1) else {
        return;
    };
    let (model, others) = (&placement.model, &placement.model.siblings);
    // The first is the likeliest, and is what the zip's own path opens.
    let present = others.iter().find(|&other| *other == model.file.path).unwrap_or(&others[0]);
    let shared = others[0].ancestors().find(|folder| others.iter().all(|it| it.starts_with(folder))).unwrap_or(present);
    let name = |path: &Path| path.strip_prefix(shared).unwrap_or(path).display().to_string();
    let items = others.iter().map(|path| (name(path), path));
    if let Some(other) = widgets::dropdown(ui, &row(ui, "Model"), &name(present), items).filter(|&it| it != present) {
        workspace.import(other, Import::Replacement { node: index });
    }
}

impl ObjectPanel {
    pub fn show(&mut self, ui: &Ui, workspace: &mut Workspace, pictures: &mut Pictures) {
        let scene = workspace.editor.scene().clone();
        let Some(&index) = workspace.editor.selection().last() else {
            return hint(ui, "Nothing is selected. Click something in the view or in the Scene list.");
        };
        let (old, mut node) = (&scene.nodes[index], scene.nodes[index].clone());
        self.heading(ui, workspace, index, &mut node.name);
        siblings(ui, workspace, &scene, index);
        if section(ui, "Transform", true) {
            // A pixel of dragging moves it by about a pixel of the view.
            self.transform(
                ui,
                &mut node.transform,
                workspace.navigation.rig.camera.eye.distance(workspace.navigation.rig.camera.target) / 500.0,
            );
            if node.placement.is_some() {
                widgets::choice(ui, "Up axis", &mut node.up, &UpAxis::ALL);
            }
        }
        if let Some(shape) = node.shape.as_mut().filter(|_| section(ui, "Shape", true)) {
            measures(ui, shape);
        }
        if let Some(light) = node.light.as_mut().filter(|_| section(ui, "Light", true)) {
            lights::light(ui, light);
        }
        if let Some(probe) = node.probe.as_mut().filter(|_| section(ui, "Reflection probe", true)) {
            lights::probe(ui, probe);
        }
        if let Some(lens) = node.camera.as_mut().filter(|_| section(ui, "Camera", true)) {
            projection_field(ui, lens, CONTROLS_AT);
            extent_field(ui, lens, CONTROLS_AT);
            if ui.button("Look through it") {
                workspace.navigation.rig.camera =
                    Camera::through(*lens, &workspace.pose().world[index], workspace.pose().subject());
            }
        }
        material::show(ui, workspace, pictures);
        if std::mem::take(&mut self.revealing_maps) {
            // The maps come last in the material's part of the panel.
            ui.set_scroll_here_y_with_ratio(1.0);
        }
        if section(ui, "Animation", true) {
            motion(ui, &mut node);
            clips(ui, workspace, &scene, index);
        }

        if node.name != old.name {
            workspace.editor.apply(Edit::Rename(index, node.name));
        } else if node.transform != old.transform {
            workspace.editor.apply(Edit::Transform(vec![(index, node.transform)]));
        } else if node != *old {
            workspace.editor.apply(Edit::Properties(index, node.into()));
        }
    }

    fn heading(&mut self, ui: &Ui, workspace: &Workspace, index: usize, name: &mut String) {
        let scene = workspace.editor.scene();
        let middle = Vec2::from(ui.cursor_screen_pos()) + ui.frame_height() / 2.0;
        Icon::of(&scene.nodes[index]).draw(ui, &ui.get_window_draw_list(), middle, theme::ACCENT);
        ui.dummy([ui.frame_height(); 2]);
        ui.same_line();
        if std::mem::take(&mut self.renaming) {
            ui.set_keyboard_focus_here();
        }
        ui.set_next_item_width(-f32::MIN_POSITIVE);
        // The id is the node's, so that a name being typed never lands on the next node selected.
        ui.input_text(format!("##name{index}"), name).hint("Name").auto_select_all(true).build();
        if let Some(model) = scene.nodes[scene.owner(index)].placement.as_ref().map(|placement| &placement.model) {
            let file = file_name(&model.file.path);
            hint(ui, &if model.is_missing() { format!("{file} could not be loaded") } else { format!("From {file}") });
            tooltip(ui, &model.file.path.to_string_lossy());
        }
        if let count @ 2.. = workspace.editor.selection().len() {
            hint(ui, &format!("{count} are selected. The gizmo moves them all; these fields change this one."));
        }
    }

    fn transform(&mut self, ui: &Ui, transform: &mut Transform, speed: f64) {
        wide_vector(ui, "Position", &mut transform.translation, speed.max(1e-9), "");

        if transform.with_angles(self.angles).rotation != transform.rotation {
            self.angles = transform.angles();
        }
        let before = self.angles;
        wide_vector(ui, "Rotation", &mut self.angles, 0.5, "°");
        if self.angles != before {
            *transform = transform.with_angles(self.angles);
        }

        let (before, start) = (transform.scale, ui.cursor_pos());
        wide_vector(ui, "Scale", &mut transform.scale, before.abs().max_element().max(1e-6) / 200.0, "");
        if let Some(axis) = (0..3).find(|&axis| transform.scale[axis] != before[axis]).filter(|_| !self.free_scale) {
            // Typing 0.5 passes through 0, which would lose the proportions.
            let scaled = if before[axis] == 0.0 {
                DVec3::splat(transform.scale[axis])
            } else {
                before / before[axis] * transform.scale[axis]
            };
            transform.scale = if transform.scale[axis] == 0.0 { before } else { scaled };
        }
        ui.set_cursor_pos([(ui.window_size()[0] * 0.3 - ui.frame_height() * 1.2).round(), start[1]]);
        let (icon, color) =
            if self.free_scale { (Icon::Unlocked, theme::MUTED) } else { (Icon::Locked, theme::ACCENT) };
        self.free_scale ^= icon_button(ui, "lock", icon, color);
        tooltip(ui, "Keep the proportions");
    }
}

fn measures(ui: &Ui, shape: &mut Shape) {
    widgets::choice(ui, "Kind", shape, &Shape::KINDS);
    for (key, measure) in shape.measures() {
        let name = title(key);
        match measure {
            Measure::Length(length) => number(ui, &name, length, LENGTH, " m"),
            Measure::Area(size) => widgets::vector(ui, &name, size.as_mut(), LENGTH, 0.02),
            Measure::Volume(size) => widgets::vector(ui, &name, size.as_mut(), LENGTH, 0.01),
            Measure::Count(count) => count_field(ui, &row(ui, &name), count, Shape::SIDES.0..=Shape::SIDES.1),
            Measure::Switch(on) => switch(ui, &name, on),
        }
    }
}

/// The control begins at this `fraction` of the panel's width.
pub(crate) fn projection_field(ui: &Ui, lens: &mut Lens, fraction: f32) {
    widgets::choice_field(ui, &row_at(ui, "Projection", fraction), &mut lens.projection, &Projection::KINDS);
}

/// The field of view, or an orthographic view's height.
pub(crate) fn extent_field(ui: &Ui, lens: &mut Lens, fraction: f32) {
    match &mut lens.projection {
        Projection::Perspective { fov } => {
            number_field(ui, &row_at(ui, "Field of view", fraction), fov, 1.0..=170.0, "°")
        }
        Projection::Orthographic { height } => {
            number_field(ui, &row_at(ui, "View height", fraction), height, 1e-6..=1e9, " m")
        }
    }
    if lens.axis != FovAxis::Vertical {
        widgets::choice_field(ui, &row_at(ui, "Measured", fraction), &mut lens.axis, &FovAxis::NAMED);
    }
}

fn motion(ui: &Ui, node: &mut Node) {
    match optional(ui, "Series step", &mut node.step, 1) {
        Some(step) => count_field(ui, "##step", step, 0..=u32::MAX),
        None => {
            ui.same_line();
            ui.text_disabled("Always drawn");
        }
    }
    widgets::vector(ui, "Spin, °/s", node.spin.as_mut(), -1e6..=1e6, 1.0);
    widgets::vector(ui, "Back and forth", node.sway.as_mut(), -1e9..=1e9, 0.01);
    if node.sway != Vec3::ZERO {
        let mut seconds = node.sway_seconds();
        number(ui, "Once every", &mut seconds, 0.01..=1e6, " s");
        if seconds != node.sway_seconds() {
            node.sway_period = seconds;
        }
    }
    for (index, weight) in node.morph_weights.iter_mut().enumerate() {
        number(ui, &format!("Morph target {}", index + 1), weight, 0.0..=1.0, "");
    }
}

/// The clips of the model that the node belongs to.
fn clips(ui: &Ui, workspace: &mut Workspace, scene: &Scene, node: usize) {
    let owner = scene.owner(node);
    let clips = scene
        .animations
        .iter()
        .enumerate()
        .filter(|(_, clip)| clip.channels.first().is_some_and(|channel| scene.owner(channel.node) == owner));
    for (index, clip) in clips.clone() {
        let mut enabled = clip.enabled;
        if ui.checkbox(format!("{}, {:.2} s##{index}", clip.name, clip.duration()), &mut enabled) {
            workspace.editor.apply(Edit::Clip(index, enabled));
        }
    }
    if clips.clone().any(|(_, clip)| clip.enabled && clip.channels.iter().any(|channel| channel.node == node)) {
        hint(ui, "A clip moves this part, and takes the place of what is set here.");
    }
}
