//! The hierarchy, with its cameras and lights.

use std::f64::consts::PI;

use glam::{Vec2, Vec3};
use ufbx::{Exporter, LightDecay, LightType};

use super::values::{matrix, transform, vector};
use crate::geometry::finite;
use crate::scene::{Falloff, Lens, Light, LightKind, Node, Projection};

/// Each keeps its index. ufbx lists parents first, and the root, which has the units and the axes, before all.
pub(super) fn convert_all(file: &ufbx::Scene, root_name: &str) -> Vec<Node> {
    let convert = |node: &ufbx::Node| {
        let parent = node.parent.as_deref();
        let name = match parent {
            None => root_name,
            Some(parent) if node.element.name.is_empty() => &parent.element.name,
            Some(_) => &node.element.name,
        };
        Node {
            name: name.into(),
            parent: parent
                .map(|parent| parent.element.typed_id)
                .filter(|&id| id < node.element.typed_id)
                .map(|id| id as usize),
            transform: transform(&node.local_transform),
            hidden: !node.visible,
            camera: node.camera.as_deref().map(|camera| lens(camera, node, file)),
            light: node.light.as_deref().filter(|light| light.cast_light).map(|it| light(it, node, file)),
            ..Node::default()
        }
    };
    file.nodes.iter().map(|node| convert(node)).collect()
}

fn lens(camera: &ufbx::Camera, node: &ufbx::Node, file: &ufbx::Scene) -> Lens {
    let unit = file.settings.unit_meters;
    let projection = match camera.projection_mode {
        ufbx::ProjectionMode::Perspective => {
            Projection::Perspective { fov: finite(camera.field_of_view_deg.y as f32).clamp(0.1, 179.0) }
        }
        ufbx::ProjectionMode::Orthographic => {
            // Blender measures it in the node's space, and others in the file's units.
            let unit = if is_blender(file) { matrix(&node.node_to_world).y_axis.length() } else { unit };
            Projection::Orthographic { height: finite((camera.orthographic_size.y * unit) as f32).max(1e-6) }
        }
    };
    Lens { near: finite((camera.near_plane * unit) as f32).max(0.0), ..projection.into() }
}

fn is_blender(file: &ufbx::Scene) -> bool {
    matches!(file.metadata.exporter, Exporter::BlenderBinary | Exporter::BlenderAscii)
}

/// FBX has no unit of light. Blender writes watts; elsewhere 1 shows a white surface as white, at one unit's distance.
fn light(light: &ufbx::Light, node: &ufbx::Node, file: &ufbx::Scene) -> Light {
    let half = |degrees: f64| finite(degrees as f32 / 2.0).clamp(0.0, 90.0);
    let axes = matrix(&node.node_to_world).matrix3;
    let size = Vec2::from([axes.x_axis, axes.y_axis].map(|axis| finite(axis.length() as f32).max(1e-3)));
    let outer = half(light.outer_angle).max(0.1);
    // An area light is a square of two units.
    let (kind, share) = match light.type_ {
        LightType::Directional => (LightKind::Directional { angle: 0.0 }, 1.0),
        LightType::Spot => (LightKind::Spot { radius: 0.0, inner: half(light.inner_angle).min(outer), outer }, 1.0),
        LightType::Area => (LightKind::Area { size: size * 2.0 }, 0.25 / f64::from(size.element_product())),
        LightType::Point | LightType::Volume => (LightKind::Point { radius: 0.0 }, 1.0),
    };
    let unit = file.settings.unit_meters;
    let fading = |constant, linear| Falloff::Polynomial { constant, linear, quadratic: 0.0 };
    let (falloff, scale) = match (light.type_, light.decay) {
        (LightType::Directional, _) => (Falloff::InverseSquare, if is_blender(file) { 1.0 } else { PI }),
        (LightType::Area, _) if is_blender(file) => (Falloff::InverseSquare, 1.0 / PI),
        _ if is_blender(file) => (Falloff::InverseSquare, 1.0 / (4.0 * PI)),
        (LightType::Area, _) => (Falloff::InverseSquare, PI),
        (_, LightDecay::None) => (fading(1.0, 0.0), PI),
        (_, LightDecay::Linear) => (fading(0.0, 1.0), PI * unit),
        _ => (Falloff::InverseSquare, PI * unit * unit),
    };
    Light {
        color: vector(light.color).as_vec3().map(finite).max(Vec3::ZERO),
        falloff,
        ..Light::new(kind, finite((light.intensity * scale * share) as f32).max(0.0))
    }
}
