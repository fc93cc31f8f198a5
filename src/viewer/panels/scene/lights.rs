//! The list of lights and probes, and the properties of one.

use imgui::{ListClipper, StyleVar, Ui};

use super::outliner;
use crate::scene::{Falloff, Light, LightKind, Probe};
use crate::viewer::edit::Edit;
use crate::viewer::panels::menu;
use crate::viewer::ui::widgets::{
    self, LENGTH, dropdown, hint, icon_button, list_row, number, number_field, optional, row, title, tooltip,
};
use crate::viewer::ui::{Icon, theme};
use crate::viewer::workspace::Workspace;

pub(crate) fn list(ui: &Ui, workspace: &mut Workspace) {
    widgets::menu_button(ui, "Add a light", [0.0; 2], || menu::light_items(ui, workspace));
    ui.same_line();
    ui.checkbox("Markers", &mut workspace.window.shows_markers);

    let scene = workspace.editor.scene().clone();
    let lights = Vec::from_iter(
        (0..scene.nodes.len()).filter(|&node| scene.nodes[node].light.is_some() || scene.nodes[node].probe.is_some()),
    );
    let Some(_list) = ui.child_window("##rows").begin() else { return };
    if lights.is_empty() {
        hint(ui, "Only the environment and glowing surfaces light this scene.");
    }
    let (_spacing, height, width) =
        (ui.push_style_var(StyleVar::ItemSpacing([0.0; 2])), ui.frame_height(), ui.content_region_avail()[0]);
    let mut removed = None;
    for index in ListClipper::new(lights.len() as i32).items_height(height).begin(ui).iter().map(|index| index as usize)
    {
        let (_id, node) = (ui.push_id_usize(index), &scene.nodes[lights[index]]);
        let selected = workspace.editor.selection().contains(&lights[index]);
        if list_row(ui, Icon::of(node), &node.name, selected, node.hidden, [0.0, height]) {
            outliner::click(ui, workspace, &lights, index);
        }
        ui.same_line_with_pos((width - height).max(0.001));
        if icon_button(ui, "remove", Icon::Cross, theme::faded(theme::MUTED, 0.7)) {
            removed = Some(lights[index]);
        }
        tooltip(ui, "Remove");
    }
    removed.into_iter().for_each(|node| workspace.editor.apply_alone(Edit::Delete(vec![node])));
}

pub(crate) fn light(ui: &Ui, light: &mut Light) {
    let is_current = |kind: &Light| std::mem::discriminant(&kind.kind) == std::mem::discriminant(&light.kind);
    let current = Light::KINDS.iter().find(|kind| is_current(&kind.1)).map_or("", |kind| kind.0);
    let chosen = dropdown(ui, &row(ui, "Type"), &title(current), Light::KINDS.map(|(name, kind)| (title(name), kind)));
    if let Some(kind) = chosen.filter(|kind| !is_current(kind)) {
        // Each kind has its own unit, so the intensity starts afresh.
        *light = Light { color: light.color, shadows: light.shadows, ..kind };
    }
    widgets::color(ui, "Colour", &mut light.color);
    let unit = match light.kind {
        LightKind::Directional { .. } => " lux",
        LightKind::Point { .. } | LightKind::Spot { .. } => " cd",
        LightKind::Area { .. } => " nits",
    };
    number(ui, "Intensity", &mut light.intensity, 0.0..=1e15, unit);
    match &mut light.kind {
        LightKind::Directional { angle } => number(ui, "Angular size", angle, 0.0..=45.0, "°"),
        LightKind::Point { radius } => number(ui, "Radius", radius, LENGTH, " m"),
        LightKind::Spot { radius, inner, outer } => {
            number(ui, "Radius", radius, LENGTH, " m");
            number(ui, "Inner cone", inner, 0.0..=90.0, "°");
            number(ui, "Outer cone", outer, 0.5..=90.0, "°");
            *inner = inner.min(*outer);
        }
        LightKind::Area { size } => widgets::vector(ui, "Size", size.as_mut(), 1e-6..=1e9, 0.01),
    }
    if !matches!(light.kind, LightKind::Directional { .. })
        && let Some(range) = optional(ui, "Range", &mut light.range, 10.0)
    {
        number_field(ui, "##range", range, 1e-6..=1e9, " m");
    }
    if matches!(light.kind, LightKind::Point { .. } | LightKind::Spot { .. }) {
        falloff(ui, &mut light.falloff);
    }
    widgets::switch(ui, "Shadows", &mut light.shadows);
}

fn falloff(ui: &Ui, falloff: &mut Falloff) {
    let polynomial = Falloff::Polynomial { constant: 1.0, linear: 0.1, quadratic: 0.05 };
    widgets::choice(ui, "Falloff", falloff, &[("inverse square", Falloff::InverseSquare), ("polynomial", polynomial)]);
    if let Falloff::Polynomial { constant, linear, quadratic } = falloff {
        [("Constant", constant), ("Linear", linear), ("Quadratic", quadratic)]
            .into_iter()
            .for_each(|(name, term)| number(ui, name, term, LENGTH, ""));
    }
}

pub(crate) fn probe(ui: &Ui, probe: &mut Probe) {
    let speed = f64::from(probe.size.max_element()).max(1e-6) / 200.0;
    widgets::vector(ui, "Box size", probe.size.as_mut(), 1e-6..=1e9, speed);
    widgets::vector(ui, "Box offset", probe.offset.as_mut(), -1e9..=1e9, speed);
    number(ui, "Blend", &mut probe.blend, LENGTH, " m");
    hint(ui, "Reflections are right when the box matches the room's walls.");
}
