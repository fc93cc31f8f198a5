//! Settles `gi=auto`, by an estimate of how much indirect light would change a picture.
//!
//! Without it a surface gets all of the environment, and nothing from other surfaces. So the gain is the fraction of
//! each visible point's surroundings that the scene itself covers, and the light that glowing surfaces send it. Both
//! are found in a coarse grid, since a BVH would cost more than the plain frame that this is meant to save.

mod grid;

use glam::Vec2;

use self::grid::{Grid, SIDE};
use super::Frame;
use crate::device_scene::key_radiance;
use crate::passes::gi;
use crate::scene::color::luminance;
use crate::scene::{Projection, Scene, Surroundings};
use crate::settings::Settings;

/// A pixel's gain is the fraction of its light that indirect light would decide. The mean is little if it is under
/// these, over the whole picture and over the surfaces in it. Framed whole, a helmet or a statue has about a third of
/// each, and an open box several times both.
const LITTLE_OF_PICTURE: f32 = 0.05;
const LITTLE_OF_SUBJECT: f32 = 0.3;

/// Rays across the picture each way.
const VIEW_RAYS: u32 = 32;
/// Where a cell looks larger than this fraction of the picture's height, the grid cannot tell what the view is like.
const COARSEST_CELL: f32 = 0.125;

impl Frame<'_> {
    pub(super) fn gains_by_indirect_light(&self) -> bool {
        match self.inspected.and_then(|name| name.split('.').next()) {
            Some("gi") => true,
            // Views of the G-buffer do not depend on lighting.
            Some("gbuffer" | "normals" | "albedo" | "material" | "depth") => false,
            _ => !gains_little(self),
        }
    }

    /// The frame's settings with `gi=auto` decided for a still. Where `auto` is left, it means `traced`.
    pub fn chosen_settings(&self) -> Settings {
        match gi::is_undecided(self.settings) {
            true => gi::decided(self.settings, self.gains_by_indirect_light()),
            false => self.settings.clone(),
        }
    }
}

fn gains_little(frame: &Frame) -> bool {
    let pose = frame.scene.pose(frame.time);
    if pose.instances.iter().all(|instance| instance.mesh.triangles.is_empty()) {
        return true;
    }
    let Some(grid) = Grid::of(frame, &pose) else { return false };
    if frame.vertical_camera().view_height() * f64::from(COARSEST_CELL) < grid.cell {
        return false;
    }
    let other_light = key_radiance(pose.lights.iter(), pose.bounds.or_unit()) + surrounding_radiance(frame.scene);
    let (camera, basis) = (frame.vertical_camera(), frame.camera.basis());
    let eye = (camera.eye - grid.corner) / grid.cell;
    // Half the picture's height, in cells: at the eye, and what is added with each cell of distance.
    let (at_eye, spread) = match camera.lens.projection {
        Projection::Perspective { fov } => (0.0, (f64::from(fov).to_radians() / 2.0).tan()),
        Projection::Orthographic { height } => (f64::from(height) / 2.0 / grid.cell, 0.0),
    };
    let gain_of = |number: u32| {
        let on_film = (Vec2::new((number % VIEW_RAYS) as f32, (number / VIEW_RAYS) as f32) + 0.5) / VIEW_RAYS as f32;
        let on_film = (2.0 * on_film - 1.0) * Vec2::new(frame.size.x as f32 / frame.size.y as f32, 1.0);
        let across = basis * on_film.extend(0.0).as_dvec3();
        let (origin, direction) = (eye + across * at_eye, (across * spread - basis.z_axis).normalize());
        // It starts no farther off than it must, where single precision is enough.
        let skipped = (origin.length() - 2.0 * f64::from(SIDE)).max(0.0);
        let point = grid.trace((origin + direction * skipped).as_vec3(), direction.as_vec3())?;
        let height = 2.0 * (at_eye + spread * eye.distance(point.position.as_dvec3())) as f32;
        let glow = grid.emitted_light_at(point);
        let gain = grid.occlusion(point, number) + glow / (glow + other_light).max(f32::MIN_POSITIVE);
        point.is_lit.then_some(if height * COARSEST_CELL < 1.0 { 1.0 } else { gain.min(1.0) })
    };
    let gains = Vec::from_iter((0..VIEW_RAYS.pow(2)).filter_map(gain_of));
    let total: f32 = gains.iter().sum();
    // If nothing was found, what is in view is too small for the grid.
    !gains.is_empty()
        && total <= LITTLE_OF_PICTURE * VIEW_RAYS.pow(2) as f32
        && total <= LITTLE_OF_SUBJECT * gains.len() as f32
}

/// Roughly, in nits.
fn surrounding_radiance(scene: &Scene) -> f32 {
    /// The sky and the other drawn environments are made to light a scene about this well.
    const DRAWN: f32 = 0.5;
    const SAMPLES: usize = 4096;
    scene.environment.intensity
        * match &scene.environment.surroundings {
            Surroundings::Sky | Surroundings::BuiltIn(_) => DRAWN,
            Surroundings::Constant(radiance) => luminance(*radiance),
            Surroundings::File { image, .. } => image.as_ref().map_or(0.0, |image| {
                let sample = image.pixels.iter().step_by((image.pixels.len() / SAMPLES) | 1);
                sample.clone().map(|&pixel| luminance(pixel.into())).sum::<f32>() / sample.len().max(1) as f32
            }),
        }
}
