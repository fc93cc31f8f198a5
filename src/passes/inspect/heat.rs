//! The colours of the tiles' heat map.

use glam::Vec3;

use crate::graph::Data;
use crate::shared::TILE_CAPACITY;

/// Where a count of lamps lies between one and a full list. Most tiles have few, so the scale is logarithmic.
pub(crate) fn heat(count: u32) -> f32 {
    (count.max(1) as f32).log2() / (TILE_CAPACITY as f32).log2()
}

/// In sRGB: from blue at 0 to red at 1, and white for a list that has overflowed.
pub(crate) fn heat_color(heat: f32) -> Vec3 {
    if heat > 1.0 {
        return Vec3::ONE;
    }
    // The "jet" scale, in which each primary is a trapezium, without the dark tenth at either end.
    let quarters = 4.0 * (0.1 + 0.8 * heat);
    (1.5 - (quarters - Vec3::new(3.0, 2.0, 1.0)).abs()).clamp(Vec3::ZERO, Vec3::ONE)
}

/// The colour of every count, for the shader.
pub(crate) fn heat_colors() -> Data {
    Data::rows(&Vec::from_iter((0..=TILE_CAPACITY + 1).map(|count| heat_color(heat(count)).extend(1.0))))
}
