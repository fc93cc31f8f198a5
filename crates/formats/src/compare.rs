//! How far an image is from a reference.

use anyhow::{Result, ensure};
use nv_flip::FlipImageRgb8;

use crate::scene::{Pixels, decode_srgb};
use crate::{Pair, Picture, StoredPicture};

pub struct Comparison {
    /// From 0 for equal images to 1.
    pub mean_flip: f32,
    /// Each pixel's error on the magma colour scale.
    pub heat_map: Pixels,
}

/// The difference that a person sees when flipping between two images: LDR FLIP (Andersson et al. 2020), for its
/// default viewing distance. Transparent pixels are seen over black.
pub fn compare(test: &Pixels, reference: &Pixels) -> Result<Comparison> {
    let (width, height) = (test.width, test.height);
    check_sizes([width, height], [reference.width, reference.height])?;
    let image = |pixels: &Pixels| FlipImageRgb8::with_data(width, height, &pixels.over_black());
    let errors = nv_flip::flip(image(reference), image(test), nv_flip::DEFAULT_PIXELS_PER_DEGREE);
    let total: f64 = errors.to_vec().into_iter().map(f64::from).sum();
    let colors = errors.apply_color_lut(&nv_flip::magma_lut()).to_vec();
    let rgba = colors.as_chunks().0.iter().flat_map(|&[red, green, blue]| [red, green, blue, 255]).collect();
    Ok(Comparison { mean_flip: (total / test.texels().len() as f64) as f32, heat_map: Pixels { width, height, rgba } })
}

/// How much of the change between two frames is not the `reference`'s own: the mean of |Δ test − Δ reference| over
/// pixels and colour channels, as a fraction of white. An error that holds still counts for nothing.
pub fn flicker(test: [&Pixels; 2], reference: [&Pixels; 2]) -> Result<f32> {
    let size = |pixels: &Pixels| [pixels.width, pixels.height];
    [test[1], reference[0], reference[1]].into_iter().try_for_each(|other| check_sizes(size(test[0]), size(other)))?;
    let changes = |[before, after]: [&Pixels; 2]| {
        before.over_black().into_iter().zip(after.over_black()).map(|(a, b)| i32::from(b) - i32::from(a))
    };
    let total: u64 = changes(test).zip(changes(reference)).map(|(a, b)| u64::from(a.abs_diff(b))).sum();
    Ok(total as f32 / (3 * test[0].texels().len()) as f32 / 255.0)
}

/// The heat map's sRGB colours, for errors at even steps from 0 to 1.
pub fn heat_map_colors() -> Vec<[u8; 3]> {
    nv_flip::magma_lut().to_vec().as_chunks().0.to_vec()
}

/// The relative MSE of two files that have been `shown` as a pair. It is of their own values where those are alike, and
/// else of what is shown.
pub fn relative_mse_of_files(test: &StoredPicture, reference: &StoredPicture, shown: &Pair) -> Result<f64> {
    // This also refuses what is not finite, which a tone curve would hide.
    let of_own_values = relative_mse(&test.picture, &reference.picture)?;
    if test.is_linear == reference.is_linear && shown.conversion.is_none() {
        return Ok(of_own_values);
    }
    let light = |shown: &Pixels| {
        let rgb = shown.over_black();
        let pixels = rgb.as_chunks().0.iter().map(|&[red, green, blue]| decode_srgb([red, green, blue, 255]).into());
        Picture { width: shown.width, height: shown.height, pixels: pixels.collect() }
    };
    relative_mse(&light(&shown.test), &light(&shown.reference))
}

/// The mean over pixels and colour channels of `(test - reference)² / (reference² + 0.01)`.
fn relative_mse(test: &Picture, reference: &Picture) -> Result<f64> {
    check_sizes([test.width, test.height], [reference.width, reference.height])?;
    let channels = test.pixels.iter().zip(&reference.pixels).flat_map(|(a, b)| a[..3].iter().zip(b));
    let total: f64 = channels.map(|(&a, &b)| f64::from(a - b).powi(2) / (f64::from(b).powi(2) + 0.01)).sum();
    ensure!(total.is_finite(), "some pixels are not finite numbers");
    Ok(total / (3 * test.pixels.len()) as f64)
}

fn check_sizes(a: [u32; 2], b: [u32; 2]) -> Result<()> {
    ensure!(a == b, "their sizes differ: {}x{} and {}x{}", a[0], a[1], b[0], b[1]);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grey(level: u8) -> Pixels {
        Pixels::from_fn([16, 16], |_| [level, level, level, 255])
    }

    #[test]
    fn flip_is_zero_for_equal_images_and_grows_with_the_difference() {
        let [same, near, far] = [100, 110, 250].map(|level| compare(&grey(level), &grey(100)).unwrap().mean_flip);
        assert!(same == 0.0 && 0.0 < near && near < far && far <= 1.0, "{same} {near} {far}");
    }

    #[test]
    fn flicker_is_the_change_that_the_reference_lacks() {
        let between = |a, b| flicker([&grey(a), &grey(b)], [&grey(100), &grey(110)]).unwrap() * 255.0;
        assert_eq!([between(30, 40), between(100, 100), between(100, 115)].map(f32::round), [0.0, 10.0, 5.0]);
    }

    #[test]
    fn relative_mse_divides_by_the_reference() {
        let flat = |value| Picture { width: 2, height: 1, pixels: vec![[value, value, value, 1.0]; 2] };
        assert!((relative_mse(&flat(3.0), &flat(1.0)).unwrap() - 4.0 / 1.01).abs() < 1e-9);
        assert!(relative_mse(&flat(f32::NAN), &flat(1.0)).is_err());
    }

    #[test]
    fn different_sizes_are_refused() {
        assert!(compare(&grey(0), &grey(0).halved(false)).is_err());
    }
}
