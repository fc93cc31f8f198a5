//! New shapes, lights, cameras, probes and groups.

use glam::{DVec3, Vec2, Vec3};

use super::placement::{free_position, ground_plane};
use super::posed::PosedScene;
use crate::scene::{Camera, Lens, Light, LightKind, Material, Node, Pose, Probe, Scene, Shape, Transform};
use crate::viewer::camera::{Screen, pick};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Addition {
    Shape(Shape),
    Light(Light),
    Camera,
    Probe,
    Group,
}

impl Addition {
    /// A scene with just the new node, near the middle of the camera's view and at a size that suits it.
    pub(super) fn scene(self, posed: &PosedScene, camera: Camera) -> Scene {
        let pose = posed.deformed();
        let screen = Screen::new(camera, Vec2::ZERO, Vec2::ONE);
        let hit = pick(&posed.scene, &pose, screen.ray(Vec2::splat(0.5))).map(|hit| hit.point);
        let view_height = screen.pixel_size(hit.unwrap_or(camera.target)).max(1e-6);
        // The power of ten nearest to a fifth of the view. Positions are rounded to hundredths of it, to stay short.
        let size = 10_f64.powf((view_height / 5.0).log10().round());
        let rounded = |position: DVec3| (position / size * 100.0).round() * size / 100.0;
        let anchor = rounded(hit.unwrap_or(camera.target));
        // Lights and probes hang three tenths of the view above the anchor.
        let above = Transform::at(anchor + DVec3::Y * (view_height * 30.0 / size).round() * size / 100.0);

        let mut scene = Scene::default();
        match self {
            Self::Shape(shape) => {
                let own = shape.mesh().bounds();
                let (position, size) = match shape {
                    _ if pose.bounds.is_empty() => (anchor, size),
                    Shape::Plane { .. } => {
                        let (middle, width) = ground_plane(&pose);
                        (middle, width / own.size().x)
                    }
                    _ => {
                        let base = free_position(&pose, &camera, anchor, own.size() * size);
                        (rounded(base).with_y(base.y - own.min.y * size), size)
                    }
                };
                let transform = Transform { scale: DVec3::splat(size), ..Transform::at(position) };
                scene.add_shape("", shape, transform, Material::default());
            }
            Self::Light(light) => {
                let aim = if matches!(light.kind, LightKind::Directional { .. }) {
                    DVec3::new(-1.0, -2.0, -1.0)
                } else {
                    DVec3::NEG_Y
                };
                scene.place_light("", scaled(light, size as f32), above.facing(aim));
            }
            Self::Camera => {
                let transform = camera.transform();
                scene.add_node(Node { transform, camera: Some(Lens { near: 0.0, ..camera.lens }), ..Node::default() });
            }
            Self::Probe => {
                let probe = Probe {
                    size: Probe::default().size * size as f32,
                    blend: Probe::default().blend * size as f32,
                    ..Probe::default()
                };
                scene.add_node(Node { transform: above, probe: Some(probe), ..Node::default() });
            }
            Self::Group => _ = scene.add_node(Node::default()),
        }
        scene.nodes[0].name = scene.nodes[0].kind_name();
        scene
    }
}

/// A scene with just a lamp for the middle of a room, bright enough to light its walls well.
pub(crate) fn room_lamp(pose: &Pose) -> Scene {
    // As a fraction of the room's height: above most furniture, and clear of the ceiling.
    const HEIGHT: f64 = 0.75;
    let bounds = pose.subject().or_unit();
    let position = bounds.center() + DVec3::Y * (HEIGHT - 0.5) * bounds.size().y;
    // One lux halfway to a corner. The radius, a fiftieth of that distance, softens the shadows.
    let distance = bounds.radius() as f32 / 2.0;
    let light = Light::new(LightKind::Point { radius: distance / 50.0 }, distance * distance);
    let mut scene = Scene::default();
    scene.place_light("Lamp", Light { color: Vec3::new(1.0, 0.92, 0.82), ..light }, Transform::at(position));
    scene
}

/// The light that gives the same illuminance in a scene `factor` times the size.
fn scaled(mut light: Light, factor: f32) -> Light {
    match &mut light.kind {
        LightKind::Point { radius } | LightKind::Spot { radius, .. } => {
            *radius *= factor;
            light.intensity *= factor * factor;
        }
        LightKind::Area { size } => *size *= factor,
        LightKind::Directional { .. } => {}
    }
    light
}
