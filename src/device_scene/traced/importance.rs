//! The pyramid that `path_trace/environment_sampling.glsl` descends to pick a direction by its brightness.

use glam::{Vec2, Vec4};
use rayon::prelude::*;

use crate::device_scene::panorama::{downsampled, solid_angle};
use crate::scene::Panorama;
use crate::scene::color::luminance;
use crate::shared::IMPORTANCE_LEVELS;

pub(super) const BYTES: usize = 16 * ((1 << (2 * IMPORTANCE_LEVELS)) - 1) / 3;

/// How many levels are worth descending. With no sun, cells 6° across will do, and their table stays in a cache.
pub(super) fn levels(has_sun: bool) -> u32 {
    if has_sun { IMPORTANCE_LEVELS } else { 6 }
}

/// For each level, coarsest first, and each of its cells: the probability of each of the cell's four quarters.
pub(super) fn pyramid(panorama: &Panorama, mean: f32) -> Vec<Vec4> {
    let (side, panorama) = (1u32 << IMPORTANCE_LEVELS, downsampled(panorama, 2048));
    // Taps reach a cell's edges, since filtering spreads a bright texel over them.
    let taps = panorama.width.div_ceil(side).max(2) + 1;
    let weight = |cell: u32| {
        let corner = Vec2::new((cell % side) as f32, (cell / side) as f32);
        let at =
            |tap: u32| (corner + Vec2::new((tap % taps) as f32, (tap / taps) as f32) / (taps - 1) as f32) / side as f32;
        let brightness = (0..taps * taps).map(|tap| bilinear(&panorama, at(tap))).sum::<f32>() / (taps * taps) as f32;
        // Scattered rays already cover the even part of the light (Karlík et al. 2019, "MIS Compensation").
        f64::from((brightness / mean - 1.0).max(0.01) * solid_angle(cell / side, [side, side]))
    };
    let mut weights: Vec<f64> = (0..side * side).into_par_iter().map(weight).collect();
    let total: f64 = weights.iter().sum();
    let mut levels = Vec::new();
    for side in (0..IMPORTANCE_LEVELS).rev().map(|level| 1usize << level) {
        let quarters = |cell: usize| {
            [0, 1, 2 * side, 2 * side + 1].map(|step| weights[cell / side * 4 * side + cell % side * 2 + step])
        };
        let level: Vec<_> = (0..side * side).map(quarters).collect();
        weights = level.iter().map(|quarters| quarters.iter().sum()).collect();
        levels.push(level);
    }
    levels.into_iter().rev().flatten().map(|quarters| quarters.map(|weight| (weight / total) as f32).into()).collect()
}

fn bilinear(panorama: &Panorama, uv: Vec2) -> f32 {
    let (width, height) = (panorama.width as i32, panorama.height as i32);
    let at = uv * Vec2::new(width as f32, height as f32) - 0.5;
    let (corner, f) = (at.floor().as_ivec2(), at - at.floor());
    let texel = |x: i32, y: i32| {
        luminance(panorama.pixels[(y.clamp(0, height - 1) * width + x.rem_euclid(width)) as usize].into())
    };
    let row = |y| texel(corner.x, y) * (1.0 - f.x) + texel(corner.x + 1, y) * f.x;
    row(corner.y) * (1.0 - f.y) + row(corner.y + 1) * f.y
}
