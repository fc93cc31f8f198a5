//! New shapes, lights, cameras, probes and groups.

use glam::{DVec3, Vec2};

use super::lamp;
use super::placement::{free_position, ground_plane};
use super::posed::PosedScene;
use crate::scene::{Camera, Lens, Light, Material, Node, Probe, Scene, Screen, Shape, Transform};
use crate::viewer::camera::pick;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Addition {
    Shape(Shape),
    Light(Light),
    Camera,
    Probe,
    Group,
}

impl Addition {
    /// A scene with just the new node, near the middle of the camera's view and at a size that suits it. A light
    /// suits a picture that is exposed by so many `stops`.
    pub(super) fn scene(self, posed: &PosedScene, camera: Camera, stops: f32) -> Scene {
        let pose = posed.deformed();
        let screen = Screen::new(camera, Vec2::ZERO, Vec2::ONE);
        let hit = pick(&posed.scene, &pose, screen.ray(Vec2::splat(0.5))).map(|hit| hit.point);
        let view_height = screen.pixel_size(hit.unwrap_or(camera.target)).max(1e-6);
        // The power of ten nearest to a fifth of the view. Positions are rounded to hundredths of it, to stay short.
        let size = 10_f64.powf((view_height / 5.0).log10().round());
        let rounded = |position: DVec3| (position / size * 100.0).round() * size / 100.0;
        let anchor = rounded(hit.unwrap_or(camera.target));
        // A probe hangs three tenths of the view above the anchor.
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
                let (light, transform) = lamp::in_view(light, &posed.scene, &pose, camera, stops);
                scene.place_light("", light, transform);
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
