//! What a file is given when it does not bring its own: a view, a light and an exposure.

use std::path::PathBuf;

use glam::{DVec3, UVec2, Vec3};

pub(crate) use super::framing::framing;
use crate::device_scene::{DEFAULT_SUN, key_radiance};
use crate::formats::scene_file::is_scene_file;
use crate::passes::exposure;
use crate::scene::{Camera, Light, LightKind, Pose, Scene, Surroundings, Transform};
use crate::settings::Settings;

pub(crate) const FOV: f32 = 45.0;
pub(crate) const NO_INSIDE: &str = "no place was found that has walls around it and room to stand";
pub(crate) const SUN_LUX: f32 = 3.0;
/// Lights that make a white surface brighter than this many nits would leave nothing to see.
const BLINDING: f32 = 12.0;

pub(crate) fn check_fov(degrees: f32) -> Result<f32, &'static str> {
    Some(degrees).filter(|fov| (0.01..=179.0).contains(fov)).ok_or("a field of view is from 0.01 to 179 degrees")
}

pub(crate) fn check_view(camera: Camera) -> Result<Camera, &'static str> {
    match camera.eye - camera.target {
        DVec3::ZERO => Err("the camera's eye and target are the same point"),
        apart if apart.is_finite() && camera.eye.abs().max(camera.target.abs()).max_element() < 1e30 => Ok(camera),
        _ => Err("the camera's eye and target must be finite"),
    }
}

/// The view that the scene was saved with, or else all of it.
pub(crate) fn camera(scene: &Scene, time: f64, size: UVec2) -> Camera {
    scene.view.unwrap_or_else(|| framing(scene, time, FOV, size.x as f32 / size.y as f32))
}

/// `angle` is the disc's diameter in degrees.
pub(crate) fn add_sun(scene: &mut Scene, toward: DVec3, lux: f32, angle: f32, color: Vec3) {
    let light = Light { color, ..Light::new(LightKind::Directional { angle }, lux) };
    scene.place_light("Sun", light, Transform::default().facing(-toward));
}

/// Adds the default sun to a scene that has no lights and has not chosen its own environment.
pub(crate) fn light_if_dark(scene: &mut Scene) {
    let wanted = scene.environment.default_sun && scene.environment.surroundings == Surroundings::Sky;
    if wanted && scene.nodes.iter().all(|node| node.light.is_none()) {
        add_default_sun(scene);
    }
}

fn add_default_sun(scene: &mut Scene) {
    add_sun(scene, DEFAULT_SUN.as_dvec3(), SUN_LUX, 1.0, Vec3::new(1.0, 0.96, 0.9));
}

/// Raises the scene's brightest sun, or else a new one, to so many degrees above the horizon.
pub(crate) fn raise_sun(scene: &mut Scene, degrees: f64) {
    if scene.pose(0.0).sun().is_none() {
        add_default_sun(scene);
    }
    if let Some((node, transform)) = sun_raised(scene, &scene.pose(0.0), degrees) {
        scene.nodes[node].transform = transform;
    }
}

/// The brightest sun's node, and the transform that puts it so many degrees above the horizon.
pub(crate) fn sun_raised(scene: &Scene, pose: &Pose, degrees: f64) -> Option<(usize, Transform)> {
    let sun = pose.sun()?;
    let (node, frame) = (&scene.nodes[sun.node], sun.world.matrix3);
    // Straight overhead, only its right axis still tells where it came from.
    let heading = frame.z_axis.with_y(0.0).try_normalize().filter(|_| frame.z_axis.normalize().y.abs() < 0.999_999);
    let heading = heading.unwrap_or(frame.x_axis.cross(DVec3::Y).normalize_or(DVec3::Z));
    let toward = heading * degrees.to_radians().cos() + DVec3::Y * degrees.to_radians().sin();
    let in_parent = node.parent.map_or(toward, |parent| pose.world[parent].matrix3.inverse() * toward);
    Some((sun.node, node.transform.facing(-in_parent)))
}

/// Whether the `files` of a scene are only models, which bring no environment or settings of their own.
pub(crate) fn are_models(files: &[PathBuf], scene: &Scene) -> bool {
    let mut placements = scene.nodes.iter().filter_map(|node| node.placement.as_ref());
    !files.is_empty() && !files.iter().any(|file| is_scene_file(file)) && !placements.any(|it| it.model.is_staged())
}

/// Lowers the exposure of models whose lights have real-world strengths, unless it is metered. Returns it if it did.
pub(crate) fn expose_for_lights(scene: &mut Scene, files: &[PathBuf]) -> Option<f32> {
    let pose = (are_models(files, scene) && !Settings::of(scene)[exposure::AUTO]).then(|| scene.pose(0.0))?;
    let nits = Some(key_radiance(pose.lights.iter(), pose.subject().or_unit())).filter(|&nits| nits > BLINDING)?;
    let stops = -nits.log2().round().min(32.0);
    scene.settings.insert("exposure".into(), stops.to_string());
    Some(stops)
}

/// All of the above that `files` are given when no option says otherwise.
pub(crate) fn complete(scene: &mut Scene, files: &[PathBuf]) {
    light_if_dark(scene);
    expose_for_lights(scene, files);
}
