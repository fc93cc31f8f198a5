//! New shapes, lights, cameras, probes and groups.

use glam::{DVec3, Vec2};

use super::resting::{free_place, under_scene};
use super::state::{Panel, Workspace};
use crate::scene::{Light, LightKind, Material, Node, Probe, Scene, Shape, Transform};
use crate::viewer::camera::{Screen, pick};
use crate::viewer::edit::Edit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Addition {
    Shape(Shape),
    Light(Light),
    Camera,
    Probe,
    Group,
}

impl Workspace {
    /// Puts something new near the middle of the view, at a size that suits the view.
    pub(super) fn add(&mut self, addition: Addition) {
        let camera = self.rig.camera;
        let screen = Screen::new(camera, Vec2::ZERO, Vec2::ONE);
        let hit = pick(self.editor.scene(), &self.pose(), screen.ray(Vec2::splat(0.5))).map(|hit| hit.point);
        let view_height = screen.pixel_size(hit.unwrap_or(camera.target)).max(1e-6);
        // The power of ten nearest to a fifth of the view. Places are rounded to hundredths of it, to read well.
        let size = 10_f64.powf((view_height / 5.0).log10().round());
        let rounded = |place: DVec3| (place / size * 100.0).round() * size / 100.0;
        let spot = rounded(hit.unwrap_or(camera.target));
        // Lights and probes hang three tenths of the view above the spot.
        let above = Transform::at(spot + DVec3::Y * (view_height * 30.0 / size).round() * size / 100.0);

        let mut scene = Scene::default();
        match addition {
            Addition::Shape(shape) => {
                let (pose, own) = (self.pose(), shape.mesh().bounds());
                let (place, size) = match shape {
                    _ if pose.bounds.is_empty() => (spot, size),
                    Shape::Plane { .. } => {
                        let (middle, width) = under_scene(&pose);
                        (middle, width / own.size().x)
                    }
                    _ => {
                        let base = free_place(&pose, &camera, spot, own.size() * size);
                        (rounded(base).with_y(base.y - own.min.y * size), size)
                    }
                };
                let transform = Transform { scale: DVec3::splat(size), ..Transform::at(place) };
                scene.add_shape("", shape, transform, Material::default());
            }
            Addition::Light(light) => {
                let aim = if matches!(light.kind, LightKind::Directional { .. }) {
                    DVec3::new(-1.0, -2.0, -1.0)
                } else {
                    DVec3::NEG_Y
                };
                scene.place_light("", scaled(light, size as f32), above.facing(aim));
            }
            Addition::Camera => {
                let transform = camera.transform();
                scene.add_node(Node { transform, camera: Some(camera.lens.projection.into()), ..Node::default() });
            }
            Addition::Probe => {
                let probe = Probe {
                    size: Probe::default().size * size as f32,
                    blend: Probe::default().blend * size as f32,
                    ..Probe::default()
                };
                scene.add_node(Node { transform: above, probe: Some(probe), ..Node::default() });
            }
            Addition::Group => _ = scene.add_node(Node::default()),
        }
        scene.nodes[0].name = scene.nodes[0].kind_name();
        self.editor.apply_alone(Edit::Insert(scene.into()));
        self.reveal = Some(Panel::Object);
    }
}

/// The light that does the same in a scene `factor` times the size.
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
