//! What a file is given when it does not bring its own: a view, a light and an exposure.

use glam::{DVec3, UVec2, Vec3};

use crate::scene::{Camera, Light, LightKind, Scene, Surroundings, Transform};
use crate::stage::{DEFAULT_SUN, key_radiance};

pub(crate) const FOV: f32 = 45.0;
pub(crate) const SUN_LUX: f32 = 3.0;
/// Lights that make a white surface brighter than this many nits would leave nothing to see.
const BLINDING: f32 = 12.0;

/// The view that the scene was saved with, or else all of it.
pub(crate) fn camera(scene: &Scene, time: f64, size: UVec2) -> Camera {
    scene.view.unwrap_or_else(|| Camera::framing(scene.pose(time).bounds, FOV, size.x as f32 / size.y as f32))
}

/// `angle` is the disc's diameter in degrees.
pub(crate) fn add_sun(scene: &mut Scene, toward: DVec3, lux: f32, angle: f32, color: Vec3) {
    let light = Light { color, ..Light::new(LightKind::Directional { angle }, lux) };
    scene.add_light("Sun", light, Transform::default().facing(-toward));
}

/// Adds the default sun to a scene that has no lights and has not chosen its own environment.
pub(crate) fn light_if_dark(scene: &mut Scene) {
    if scene.nodes.iter().all(|node| node.light.is_none()) && scene.environment.surroundings == Surroundings::Sky {
        add_sun(scene, DEFAULT_SUN.as_dvec3(), SUN_LUX, 1.0, Vec3::new(1.0, 0.96, 0.9));
    }
}

/// The exposure for a model whose lights have real-world strengths, if it needs one.
pub(crate) fn exposure_for_lights(scene: &Scene) -> Option<f32> {
    Some(key_radiance(&scene.pose(0.0))).filter(|&nits| nits > BLINDING).map(|nits| -nits.log2().round().min(32.0))
}
