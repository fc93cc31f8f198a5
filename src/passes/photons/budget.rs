//! Which samples share a photon map, and how many photons it has. `given` is the value of `path.photons`.

use std::ops::Range;

use glam::UVec2;

use crate::passes::path_guiding::last_training_sample;
use crate::settings::Settings;
use crate::shared::PATHS_PER_TILE;

/// Unless `path.photons` says, a sample has at most about one for each pixel, within these bounds.
const MIN_PHOTONS: u32 = 1 << 14;
const MAX_PHOTONS: u32 = 1 << 18;
/// A sample has this many photons a pixel where they light the whole view, as from a lamp in a solid bulb.
const MAIN_LIGHT_PHOTONS_PER_PIXEL: u32 = 4;
/// However little the guide has seen photons bring, this fraction of them is still sent, for what it has missed.
const LEAST_FRACTION: f32 = 1.0 / 16.0;
/// A frame has one map. So that a small image's frames are long enough, samples of about this many pixels share one.
const SHARING_PIXELS: u32 = 1 << 18;
const MOST_SHARING: u32 = 16;

/// The samples that have the same map as `sample`. That depends only on its number, so that split renders merge.
pub(super) fn samples_sharing(settings: &Settings, given: u32, size: UVec2, sample: u32) -> Range<u32> {
    let length = 1 << (SHARING_PIXELS / size.x.saturating_mul(size.y)).clamp(1, MOST_SHARING).ilog2();
    let first = sample - sample % length;
    // The guide decides a map's size, and changes from one training sample to the next.
    let is_alone = first <= last_training_sample(settings, size) || given > 0;
    if is_alone { sample..sample.saturating_add(1) } else { first..first.saturating_add(length) }
}

/// The most photons for each sample, as a power of two.
pub(super) fn most_photons(given: u32, pixels: u32, is_main_light: bool) -> u32 {
    let per_pixel = if is_main_light { MAIN_LIGHT_PHOTONS_PER_PIXEL } else { 1 };
    let count = match given {
        0 => pixels.saturating_mul(per_pixel).clamp(MIN_PHOTONS, MAX_PHOTONS),
        _ => given.max(PATHS_PER_TILE),
    };
    count.next_power_of_two()
}

/// The fewest in a map that the guide may choose, given the `most`.
pub(super) fn least_photons(most: u32) -> f32 {
    (most as f32 * LEAST_FRACTION).max(MIN_PHOTONS as f32)
}
