//! Where the pixels of an equirectangular map point, and how to make one smaller.

use std::borrow::Cow;
use std::f32::consts::PI;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::scene::Panorama;

/// The direction of a pixel's centre.
pub(super) fn direction_of(x: u32, y: u32, [width, height]: [u32; 2]) -> Vec3 {
    let around = Vec2::from_angle(((x as f32 + 0.5) / width as f32 - 0.5) * 2.0 * PI);
    let (sine, cosine) = ((y as f32 + 0.5) / height as f32 * PI).sin_cos();
    Vec3::new(sine * around.x, cosine, sine * around.y)
}

/// The solid angle of a pixel in row `y`.
pub(super) fn solid_angle(y: u32, [width, height]: [u32; 2]) -> f32 {
    let step = PI / height as f32;
    4.0 * PI / width as f32 * ((y as f32 + 0.5) * step).sin() * (step / 2.0).sin()
}

/// The panorama, box-filtered by a whole factor until it is at most `widest` on a side.
pub(super) fn narrowed(panorama: &Panorama, widest: u32) -> Cow<'_, Panorama> {
    let factor = panorama.width.max(panorama.height).div_ceil(widest);
    if factor <= 1 {
        return Cow::Borrowed(panorama);
    }
    let (width, height) = (panorama.width.div_ceil(factor), panorama.height.div_ceil(factor));
    // The source pixels that a target pixel covers along one axis, each with how much of it.
    let covered = |at: u32, from: u32, to: u32| {
        let [start, end] = [at, at + 1].map(|edge| f64::from(edge) * f64::from(from) / f64::from(to));
        let share = move |i: u32| ((end.min(f64::from(i + 1)) - start.max(f64::from(i))) / (end - start)) as f32;
        (start as u32..(end.ceil() as u32).min(from)).map(move |i| (i as usize, share(i)))
    };
    let pixel = |at: u32| {
        let row = |y: usize| &panorama.pixels[y * panorama.width as usize..];
        let across = |y| {
            covered(at % width, panorama.width, width).map(|(x, share)| Vec3::from(row(y)[x]) * share).sum::<Vec3>()
        };
        covered(at / width, panorama.height, height).map(|(y, share)| across(y) * share).sum::<Vec3>().into()
    };
    Cow::Owned(Panorama { width, height, pixels: (0..width * height).into_par_iter().map(pixel).collect() })
}
