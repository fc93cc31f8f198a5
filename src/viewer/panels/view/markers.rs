//! Marks in the view for what has no surface: lights, cameras and probes.

use std::collections::HashSet;
use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, Vec2};
use imgui::{DrawListMut, Ui};

use crate::scene::{Bounds, Light, LightKind, Node, Placed, Projection, Screen, Transform, color};
use crate::viewer::ui::Icon;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::Workspace;

/// With more markers than this, those that are not selected shrink to dots.
const MAX_ICON_MARKERS: usize = 24;
/// The length on the screen of wires that have none of their own. It reaches past the gizmo.
const WIRE_PIXELS: f32 = 130.0;

/// Draws the markers, and returns the node whose marker is under the mouse.
pub(super) fn show(ui: &Ui, list: &DrawListMut, screen: &Screen, workspace: &Workspace) -> Option<usize> {
    let (scene, pose) = (workspace.editor.scene(), workspace.posed().undeformed());
    let selection: HashSet<usize> = workspace.editor.selection().iter().copied().collect();
    // A sun that was never given a place would only sit in the way, at the origin.
    let is_unplaced_sun = |it: &&Placed<Light>| {
        matches!(it.item.kind, LightKind::Directional { .. }) && it.world.translation == DVec3::ZERO
    };
    let lights = pose
        .lights
        .iter()
        .filter(|light| !is_unplaced_sun(light) || selection.contains(&light.node))
        .map(|light| light.node);
    let nodes: Vec<usize> =
        lights.chain(pose.cameras.iter().map(|it| it.node)).chain(pose.probes.iter().map(|it| it.node)).collect();
    let mut under = None;
    for &index in nodes.iter().filter(|node| workspace.window.shows_markers || selection.contains(node)) {
        let (node, world, selected) = (&scene.nodes[index], pose.world[index], selection.contains(&index));
        let tint = node.light.map_or(theme::TEXT, |light| {
            let [r, g, b] = color::to_srgb(light.color / light.color.max_element().max(1e-6));
            imgui::ImColor32::from_rgb(r, g, b).to_rgba_f32s()
        });
        if selected {
            let lines =
                wires(node, &world, screen.pixel_size(world.translation).abs() * f64::from(px(ui, WIRE_PIXELS)));
            for [a, b] in lines.into_iter().filter_map(|[a, b]| screen.segment(a, b)) {
                list.add_line(a.to_array(), b.to_array(), theme::faded(theme::ACCENT, 0.85))
                    .thickness(px(ui, 1.0))
                    .build();
            }
        }
        let Some(center) = screen.project(world.translation) else { continue };
        let small = nodes.len() > MAX_ICON_MARKERS && !selected;
        let radius = px(ui, if small { 2.0 } else { 12.0 });
        if small {
            list.add_circle(center.to_array(), radius, tint).filled(true).num_segments(6).build();
        } else {
            list.add_circle(center.to_array(), radius, theme::SHADE).filled(true).build();
            Icon::of(node).draw(ui, list, center, tint);
        }
        if center.distance(Vec2::from(ui.io().mouse_pos)) < radius + px(ui, 3.0) {
            under = Some(index);
        }
    }
    under
}

/// The lines that show a node's extent. `wire_length` is the length of those that have none of their own.
fn wires(node: &Node, world: &DAffine3, wire_length: f64) -> Vec<[DVec3; 2]> {
    let unscaled = Transform { scale: DVec3::ONE, ..Transform::from_matrix(world).unwrap_or_default() }.matrix();
    let mut lines = node.light.map_or(Vec::new(), |light| light_wires(&light, wire_length));
    if let Some(lens) = node.camera {
        let (half, spread) = match lens.projection {
            Projection::Perspective { fov } => ((f64::from(fov).to_radians() / 2.0).tan() * wire_length, 0.0),
            Projection::Orthographic { height } => (f64::from(height) / 2.0, 1.0),
        };
        // A camera has no shape of its own, so it is drawn with the default image's.
        let corners = rectangle(half * 16.0 / 9.0, half);
        lines.extend(closed(&corners.map(|corner| corner.with_z(-wire_length))));
        lines.extend(corners.map(|corner| [corner * spread, corner.with_z(-wire_length)]));
    }
    lines.iter_mut().flatten().for_each(|point| *point = unscaled.transform_point3(*point));
    if let Some(probe) = node.probe {
        let (center, half) = (world.translation + probe.offset.as_dvec3(), probe.size.as_dvec3() / 2.0);
        let corners = Bounds { min: center - half, max: center + half }.corners();
        let edges = (0..8).flat_map(|from| [1, 2, 4].map(|bit| (from, from | bit))).filter(|(from, to)| from != to);
        lines.extend(edges.map(|(from, to)| [corners[from], corners[to]]));
    }
    lines
}

fn light_wires(light: &Light, wire_length: f64) -> Vec<[DVec3; 2]> {
    let ahead = DVec3::NEG_Z * wire_length;
    match light.kind {
        LightKind::Directional { .. } => {
            let rim = circle(wire_length * 0.15, 0.0);
            rim.iter().step_by(8).map(|&point| [point, point + ahead]).chain(closed(&rim)).collect()
        }
        LightKind::Point { radius } => {
            let rings = light.range.into_iter().chain([radius]).map(|radius| circle(radius.into(), 0.0));
            let planes = rings.flat_map(|ring| {
                [ring, ring.map(|p| DVec3::new(p.x, 0.0, p.y)), ring.map(|p| DVec3::new(0.0, p.x, p.y))]
            });
            planes.flat_map(|ring| closed(&ring)).collect()
        }
        LightKind::Spot { inner, outer, .. } => {
            let length = light.range.map_or(wire_length * 1.5, f64::from);
            let [inner, outer] = [inner, outer]
                .map(|angle| f64::from(angle).to_radians())
                .map(|angle| circle(length * angle.sin(), -length * angle.cos()));
            outer
                .iter()
                .step_by(12)
                .map(|&point| [DVec3::ZERO, point])
                .chain(closed(&inner))
                .chain(closed(&outer))
                .collect()
        }
        LightKind::Area { size } => {
            [closed(&rectangle(f64::from(size.x) / 2.0, f64::from(size.y) / 2.0)), vec![[DVec3::ZERO, ahead]]].concat()
        }
    }
}

fn circle(radius: f64, z: f64) -> [DVec3; 48] {
    std::array::from_fn(|step| (glam::DVec2::from_angle(step as f64 / 48.0 * TAU) * radius).extend(z))
}

fn rectangle(x: f64, y: f64) -> [DVec3; 4] {
    [[-x, -y, 0.0], [x, -y, 0.0], [x, y, 0.0], [-x, y, 0.0]].map(DVec3::from)
}

fn closed(points: &[DVec3]) -> Vec<[DVec3; 2]> {
    points.iter().zip(points.iter().cycle().skip(1)).map(|(&a, &b)| [a, b]).collect()
}
