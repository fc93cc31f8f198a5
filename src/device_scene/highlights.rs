//! Splits a panorama into a dim, smooth remainder and a short list of bright spots, for `prefilter.comp`.

use std::f32::consts::PI;

use glam::{Vec3, Vec4};

use super::panorama::{direction_of, solid_angle};
use crate::scene::Panorama;
use crate::scene::color::luminance;

const MOST: usize = 256;
/// Bright pixels are gathered in the cells of this grid, each about 3° across.
const GRID: [u32; 2] = [128, 64];

#[derive(Clone, Copy, Default)]
struct Cell {
    irradiance: Vec3,
    /// Weighted by luminance.
    direction: Vec3,
    solid_angle: f32,
}

/// Takes the highlights out of `panorama`, whose mean luminance is `mean`. The two together keep all its light.
pub(super) fn extract(panorama: &mut Panorama, mean: f32) -> Vec<[Vec4; 2]> {
    let mut threshold = 6.0 * mean;
    let cells = loop {
        let cells = gather(panorama, threshold);
        if cells.len() <= MOST {
            break cells;
        }
        threshold *= 1.5;
    };
    panorama.pixels.iter_mut().for_each(|pixel| *pixel = (Vec3::from(*pixel) - excess(*pixel, threshold)).into());
    let row = |cell: Cell| {
        [cell.direction.normalize_or(Vec3::Y).extend(cell.solid_angle.min(PI)), cell.irradiance.extend(0.0)]
    };
    cells.into_iter().map(row).collect()
}

/// Whether any of these highlights is far brighter than a cloud or a glow on the horizon gets: twenty times the `mean`.
pub(super) fn hold_a_sun(highlights: &[[Vec4; 2]], mean: f32) -> bool {
    highlights.iter().any(|[toward, irradiance]| luminance(irradiance.truncate()) > 20.0 * mean * toward.w)
}

fn excess(pixel: [f32; 3], threshold: f32) -> Vec3 {
    let brightness = luminance(pixel.into());
    if brightness > threshold { Vec3::from(pixel) * (1.0 - threshold / brightness) } else { Vec3::ZERO }
}

fn gather(panorama: &Panorama, threshold: f32) -> Vec<Cell> {
    let size = [panorama.width, panorama.height];
    let mut cells = vec![Cell::default(); (GRID[0] * GRID[1]) as usize];
    for (&pixel, at) in panorama.pixels.iter().zip(0..).filter(|(pixel, _)| luminance((**pixel).into()) > threshold) {
        let (x, y) = (at % size[0], at / size[0]);
        let cell = &mut cells[(y * GRID[1] / size[1] * GRID[0] + x * GRID[0] / size[0]) as usize];
        let irradiance = excess(pixel, threshold) * solid_angle(y, size);
        cell.irradiance += irradiance;
        cell.direction += direction_of(x, y, size) * (luminance(irradiance) / threshold);
        cell.solid_angle += solid_angle(y, size);
    }
    cells.retain(|cell| cell.solid_angle > 0.0);
    cells
}
