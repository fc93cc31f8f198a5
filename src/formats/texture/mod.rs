//! Image files, recognised by their content.

mod ktx;

use std::borrow::Cow;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, bail};
use image::codecs::hdr::HdrDecoder;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use rayon::prelude::*;

use super::error::{InFile, contained};
use super::file::{read_bytes, stem_of};
use super::{Error, Report, limits, read_file};
use crate::scene::{Pixels, Texture, linear_to_srgb};

/// The usual extensions of the images that can be read, in lower case.
pub(crate) const IMAGE_EXTENSIONS: [&str; 14] =
    ["png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp", "gif", "ppm", "pgm", "hdr", "exr", "ktx2"];

pub(crate) fn load_texture(path: &Path, report: &mut Report) -> Result<Texture, Error> {
    let pixels = decode_pixels(&read_file(path, report)?, true).in_file(path)?;
    Ok(Texture { path: Some(path.to_owned()), ..Texture::new(stem_of(path), pixels) })
}

/// Where a model keeps one of its images.
pub(super) enum Source<'a> {
    File(PathBuf),
    Embedded(Cow<'a, [u8]>),
    /// Nowhere that can be read, which has been reported. It may have been expected at a path.
    Missing(Option<PathBuf>),
}

pub(super) struct Request<'a> {
    pub name: String,
    pub source: Source<'a>,
    /// Whether the image holds colour, which is stored as sRGB, and not data.
    pub is_color: bool,
}

/// Decodes the images of the model at `model` in parallel. A broken one warns and gives a texture with no pixels.
pub(super) fn load_textures(model: &Path, requests: Vec<Request>, report: &mut Report) -> Vec<Texture> {
    let done = AtomicUsize::new(0);
    let decode = |request: &Request| {
        let share = done.fetch_add(1, Ordering::Relaxed) as f32 / requests.len() as f32;
        report.progress.set("Decoding textures", 0.6 + 0.4 * share);
        match &request.source {
            Source::File(path) => {
                Some(read_bytes(path).and_then(|bytes| decode_pixels(&bytes, request.is_color)).in_file(path))
            }
            Source::Embedded(bytes) => {
                let pixels = decode_pixels(bytes, request.is_color);
                Some(pixels.with_context(|| format!("image \"{}\"", request.name)).in_file(model))
            }
            Source::Missing(_) => None,
        }
    };
    let decoded: Vec<_> = requests.par_iter().with_max_len(1).map(decode).collect();
    let finish = |(request, pixels): (Request, Option<Result<Pixels, Error>>)| {
        let path = match request.source {
            Source::File(path) => Some(path).inspect(|path| report.note_read(path)),
            Source::Embedded(_) => None,
            Source::Missing(path) => path,
        };
        let pixels = pixels.and_then(|pixels| pixels.map_err(|fault| report.warn(fault)).ok());
        Texture { name: request.name, path, pixels: pixels.map(Arc::new) }
    };
    requests.into_iter().zip(decoded).map(finish).collect()
}

fn decode_pixels(bytes: &[u8], is_color: bool) -> Result<Pixels> {
    let mut image = decode_image(bytes)?;
    if is_color && is_linear(&image) {
        let mut linear = image.into_rgba32f();
        linear.pixels_mut().flat_map(|pixel| &mut pixel.0[..3]).for_each(|value| *value = linear_to_srgb(*value));
        image = linear.into();
    }
    let (width, height) = (image.width(), image.height());
    Ok(Pixels { width, height, rgba: image.into_rgba8().into_raw() })
}

/// Whether an image holds linear floats, and not sRGB integers.
pub(super) fn is_linear(image: &DynamicImage) -> bool {
    matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_))
}

/// An image at its own depth. Its size is checked before any room is made for it.
pub(super) fn decode_image(bytes: &[u8]) -> Result<DynamicImage> {
    contained(|| {
        if bytes.starts_with(ktx::SIGNATURE) {
            return ktx::decode(bytes);
        }
        if bytes.starts_with(b"#?") {
            return decode_checked(HdrDecoder::with_strictness(Cursor::new(bytes), false)?);
        }
        let format = match image::guess_format(bytes) {
            Ok(format) if format.reading_enabled() => format,
            // TGA has no signature, and its first bytes can look like an icon's.
            _ if matches!(bytes, [_, 0 | 1, 1..=3 | 9..=11, ..]) => ImageFormat::Tga,
            Ok(format) => bail!("{format:?} images are not supported"),
            Err(_) => bail!("this is not an image in a known format"),
        };
        let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
        let mut allowance = image::Limits::no_limits();
        allowance.max_alloc = Some(limits::IMAGE_PIXELS.most * size_of::<[f32; 4]>() as u64);
        reader.limits(allowance);
        decode_checked(reader.into_decoder()?)
    })
}

fn decode_checked(decoder: impl ImageDecoder) -> Result<DynamicImage> {
    let (width, height) = decoder.dimensions();
    limits::check_image(width, height).with_context(|| format!("the image is {width}x{height}"))?;
    limits::check_memory(decoder.total_bytes() as usize + width as usize * height as usize * 4)?;
    Ok(DynamicImage::from_decoder(decoder)?)
}
