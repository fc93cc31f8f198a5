//! An image's bytes to its pixels, at their own depth. The format is told by the content.

use std::io::Cursor;

use anyhow::{Context, Result, anyhow, bail};
use image::error::{ImageError, UnsupportedErrorKind};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::{dds, ktx, openexr, pfm, radiance, tiff};
use crate::error::catch_panics;
use crate::limits;

/// Whether an image holds linear floats, and not sRGB integers.
pub fn is_linear(image: &DynamicImage) -> bool {
    matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_))
}

/// The image's size is checked before any memory is allocated for it.
pub fn decode_image(bytes: &[u8]) -> Result<DynamicImage> {
    catch_panics(|| match bytes {
        [] => bail!("the file is empty"),
        [b'#', b'?', ..] => radiance::decode(bytes, decode_checked),
        [b'P', b'F' | b'f', b'\n' | b'\r' | b' ', ..] => pfm::decode(bytes),
        [b'D', b'D', b'S', b' ', ..] => dds::decode(bytes),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::decode(bytes),
        [b'8', b'B', b'P', b'S', ..] => bail!("this is a Photoshop file, which is not read: export it as PNG"),
        _ if bytes.starts_with(ktx::SIGNATURE) => ktx::decode(bytes),
        _ if bytes.starts_with(&openexr::SIGNATURE) && !openexr::is_plain(bytes)? => openexr::decode(bytes),
        _ => decode_common(bytes),
    })
}

fn decode_common(bytes: &[u8]) -> Result<DynamicImage> {
    let format = match image::guess_format(bytes) {
        Ok(format) if format.reading_enabled() => format,
        // TGA has no signature, and its first bytes can look like an icon's.
        _ if matches!(bytes, [_, 0 | 1, 1..=3 | 9..=11, ..]) => ImageFormat::Tga,
        Ok(format) => bail!("{} images are not read: convert it to PNG", format!("{format:?}").to_uppercase()),
        Err(_) => bail!("this is not an image in a known format"),
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut budget = image::Limits::no_limits();
    budget.max_alloc = Some(limits::IMAGE_PIXELS.most * size_of::<[f32; 4]>() as u64);
    reader.limits(budget);
    decode_checked(reader.into_decoder().map_err(in_plain_words)?)
}

fn decode_checked(decoder: impl ImageDecoder) -> Result<DynamicImage> {
    let (width, height) = decoder.dimensions();
    limits::check_image(width, height).with_context(|| format!("the image is {width}x{height}"))?;
    limits::check_memory(decoder.total_bytes() as usize + width as usize * height as usize * 4)?;
    DynamicImage::from_decoder(decoder).map_err(in_plain_words)
}

fn in_plain_words(error: ImageError) -> anyhow::Error {
    match &error {
        ImageError::Unsupported(cause) => match cause.kind() {
            UnsupportedErrorKind::Color(color) => {
                anyhow!("its kind of pixel, of {} bits, is not read: convert it to PNG", color.bits_per_pixel())
            }
            _ => anyhow!("{error}: convert it to PNG"),
        },
        ImageError::IoError(_) => anyhow!("the image is cut short or damaged"),
        _ => error.into(),
    }
}
