//! Portable float maps: a text header, and then rows of floats from the bottom up.

use anyhow::{Context, Result};
use image::{DynamicImage, Rgb, Rgb32FImage};

use crate::limits;

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    const BROKEN: &str = "the PFM header is not a width, a height and a scale";
    let (channels, mut rest) = (if bytes.starts_with(b"PF") { 3 } else { 1 }, &bytes[2..]);
    let mut word = || {
        let mut pieces = rest.trim_ascii_start().splitn(2, u8::is_ascii_whitespace);
        let word = str::from_utf8(pieces.next()?).ok();
        rest = pieces.next()?;
        word
    };
    let [width, height] = [(); 2].map(|()| word()?.parse::<u32>().ok());
    let ((width, height), scale) =
        width.zip(height).zip(word().and_then(|it| it.parse::<f32>().ok())).context(BROKEN)?;
    limits::check_image(width, height).with_context(|| format!("the image is {width}x{height}"))?;
    let length = width as usize * height as usize * channels * size_of::<f32>();
    let spare = rest.len().checked_sub(length).context("the image is cut short")?;
    // A header that ends in CR LF leaves a byte over.
    let floats = rest[usize::from(spare > 0 && rest[0] == b'\n')..].as_chunks().0;
    limits::check_memory(3 * length)?;
    let decode = if scale < 0.0 { f32::from_le_bytes } else { f32::from_be_bytes };
    Ok(DynamicImage::from(Rgb32FImage::from_fn(width, height, |x, y| {
        let first = ((height - 1 - y) as usize * width as usize + x as usize) * channels;
        Rgb([0, 1, 2].map(|channel| decode(floats[first + channel % channels]) * scale.abs()))
    })))
}
