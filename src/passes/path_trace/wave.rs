//! Which samples a frame traces, and how they are cut into waves.

use std::sync::Arc;

use glam::{UVec2, UVec3, Vec4};

use super::technique::{APERTURE, BOUNCES, CLAMP, FOCUS, HYBRID_BOUNCES};
use crate::gpu::shaders::PathConstants;
use crate::gpu::variant;
use crate::graph::{Data, Inputs, Size};
use crate::passes::{Context, WaveSize, path_guiding, rays};
use crate::settings::{MODE, Mode, Needs, Resolved, Settings};
use crate::shared::{MAX_BRANCHES, PATHS_PER_TILE};

/// The hybrid mode's clamp, as a multiple of white or the scene's key light, whichever is more. One sample a pixel
/// cannot afford rare bright paths.
const HYBRID_CLAMP: f32 = 8.0;

/// A wave has up to this many times the paths that are in flight at once. Only its last few steps then have short
/// queues.
const REFILLS: u32 = 8;

/// A run of the sample sequence.
#[derive(Clone, Default)]
pub(crate) struct Batch {
    pub first: u32,
    /// A power of two. A small image takes several samples at once, to fill a wave.
    pub count: u32,
    /// How many samples the picture has so far.
    pub before: u32,
    /// The corners of the tiles to trace, if not all are.
    pub tiles: Option<Arc<[UVec2]>>,
}

/// Some tiles, with every sample of the batch for each.
#[derive(Clone, Copy)]
pub(crate) struct Wave {
    pub first_tile: i32,
    pub tiles: u32,
}

/// The most branches that a path may split into. Under a clamp it is 1, or each branch could add as much as a whole
/// path may.
pub(crate) fn branches(settings: &Settings) -> u32 {
    if path_guiding::is_on(settings) && settings[path_guiding::SPLITTING] && settings[CLAMP] == 0.0 {
        MAX_BRANCHES
    } else {
        1
    }
}

/// The most scatterings on a path, unless only roulette ends one.
pub(crate) fn max_bounces(settings: &Settings) -> Option<u32> {
    if settings[MODE] == Mode::Hybrid { Some(settings[HYBRID_BOUNCES]) } else { settings[BOUNCES] }
}

/// Whether diffuse and specular light are separated for the denoiser.
pub(super) fn separates_lobes(settings: &Resolved) -> bool {
    settings.needs(Needs::SPLIT_LIGHT) || settings[MODE] == Mode::Hybrid
}

/// The size of a wave in which about `wanted` paths are in flight, if a queue has `room` for so many rays.
pub(crate) fn wave_size(settings: &Resolved, wanted: u32, room: u32) -> WaveSize {
    let in_flight = wanted.min(room / branches(settings));
    let in_all = match settings[MODE] {
        Mode::Path => (in_flight * REFILLS).min(room >> u32::from(separates_lobes(settings))),
        // Its paths all start from the G-buffer at once.
        _ => in_flight,
    };
    WaveSize { in_flight, in_all }
}

impl Batch {
    pub fn tile_count(&self, size: UVec2) -> u32 {
        self.tiles.as_ref().map_or(size.groups().element_product(), |tiles| tiles.len() as u32)
    }

    /// The batch's waves of at most so many `paths`, of which the first is the largest.
    pub(crate) fn waves(&self, size: UVec2, paths: u32) -> Vec<Wave> {
        let all = self.tile_count(size);
        let most = (paths / (PATHS_PER_TILE * self.count)).max(1);
        let wave = |first: u32| Wave { first_tile: first as i32, tiles: most.min(all - first) };
        (0..all).step_by(most as usize).map(wave).collect()
    }

    pub(crate) fn groups(&self, wave: Wave) -> UVec3 {
        UVec3::new(wave.tiles * self.count, 1, 1)
    }

    pub(crate) fn inputs(&self) -> Inputs {
        let rows =
            |tiles: &[UVec2]| Vec::<Vec4>::from_iter(tiles.iter().map(|it| it.as_vec2().extend(0.0).extend(0.0)));
        Inputs::default()
            .read("tiles", self.tiles.as_deref().map(|tiles| Data::rows(&rows(tiles))))
            .specialize(variant::LISTED_TILES, self.tiles.is_some())
    }

    /// The push constants of the first wave.
    pub(crate) fn constants(&self, context: &Context) -> PathConstants {
        let (space, settings, hybrid) = (context.scene.space, context.settings, context.settings[MODE] == Mode::Hybrid);
        PathConstants {
            first_tile: 0,
            sample_bits: self.count.max(1).ilog2() as i32,
            groups: 0,
            capacity: 0,
            queue: 0,
            max_bounces: max_bounces(settings).map_or(i32::MAX, |most| most as i32),
            first_sample: self.first,
            seed: settings[rays::SEED],
            radiance_clamp: match settings[CLAMP] {
                0.0 if hybrid => HYBRID_CLAMP / context.exposure().min(1.0),
                0.0 => f32::MAX,
                exposed => exposed / context.exposure(),
            },
            lens_radius: if hybrid { 0.0 } else { space.length(settings[APERTURE] / 2.0) },
            focal_distance: if settings[FOCUS] > 0.0 { space.length(settings[FOCUS]) } else { context.view.focus },
            guide_stage: 0,
            sample_weight: 0,
            samples_before: self.before as f32,
        }
    }
}
