//! Image files, recognised by their content.

mod dds;
mod decode;
mod ktx;
mod openexr;
mod pfm;
mod radiance;
mod spill;
mod tiff;
mod udim;

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result};
use glam::UVec2;
use rayon::prelude::*;

pub(super) use self::decode::{decode_image, is_linear};
pub(super) use self::openexr::SIGNATURE as EXR_SIGNATURE;
use self::spill::SpillFile;
use super::error::InFile;
use super::file::{read_bytes, stem_of};
use super::locate::Locator;
use super::{Error, Report, read_file};
use crate::scene::{Bitmap, Pixels, Texture, linear_to_srgb};

pub fn load_texture(path: &Path, report: &mut Report) -> Result<Texture, Error> {
    let pixels = bitmap(&read_file(path, report)?, true, &Arc::default()).in_file(path)?;
    Ok(Texture { path: Some(path.to_owned()), ..Texture::new(stem_of(path), pixels) })
}

/// Where a model keeps one of its images.
#[derive(Clone)]
pub(super) enum Source<'a> {
    File(PathBuf),
    /// UDIM tiles, each with its column and row, which are joined into one image.
    Tiles(Vec<(UVec2, PathBuf)>),
    Embedded(Cow<'a, [u8]>),
    /// Nowhere that can be read, which has been reported. It may have been expected at a path.
    Missing(Option<PathBuf>),
}

impl Source<'_> {
    /// What a model means by `reference`. It is reported if that is missing.
    pub fn locate(locator: &Locator, reference: &str, report: &mut Report) -> Self {
        let tiles = udim::tiles(reference, |name| locator.find_quietly(name, report));
        if !tiles.is_empty() {
            return Self::Tiles(tiles);
        }
        locator.find(reference, report).map(Self::File).unwrap_or_else(|missing| {
            locator.report_missing("texture", &missing, report);
            Self::Missing(Some(missing))
        })
    }

    /// The image's file, or its first UDIM tile, or where the file should have been.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File(path) | Self::Missing(Some(path)) => Some(path),
            Self::Tiles(tiles) => tiles.first().map(|(_, path)| path.as_path()),
            Self::Embedded(_) | Self::Missing(None) => None,
        }
    }

    /// How many tiles its image has across and down.
    pub fn grid(&self) -> UVec2 {
        if let Self::Tiles(tiles) = self { udim::grid(tiles) } else { UVec2::ONE }
    }
}

/// The images that a model's maps refer to, so that each file is decoded once and all are decoded together.
#[derive(Default)]
pub(super) struct Requests<'a> {
    pub list: Vec<Request<'a>>,
    by_path: HashMap<PathBuf, usize>,
}

impl<'a> Requests<'a> {
    /// Returns the index that its texture will have.
    pub fn add(&mut self, request: Request<'a>) -> usize {
        let next = self.list.len();
        let index = request.source.path().map_or(next, |path| *self.by_path.entry(path.to_owned()).or_insert(next));
        if index == next {
            self.list.push(request);
        }
        index
    }
}

pub(super) struct Request<'a> {
    pub name: String,
    pub source: Source<'a>,
    /// Whether the image holds colour, which is stored as sRGB, and not data.
    pub is_color: bool,
}

/// Decodes the images of the model at `model` in parallel. A broken one warns and gives a texture with no pixels.
pub(super) fn load_textures(model: &Path, requests: Vec<Request>, report: &mut Report) -> Vec<Texture> {
    let (done, spill) = (AtomicUsize::new(0), Arc::default());
    let decode = |request: &Request| {
        let share = done.fetch_add(1, Ordering::Relaxed) as f32 / requests.len() as f32;
        report.progress.set("Decoding textures", 0.6 + 0.4 * share);
        let of_file = |path: &Path| read_bytes(path).and_then(|it| decode_pixels(&it, request.is_color)).in_file(path);
        match &request.source {
            Source::File(path) => {
                Some(read_bytes(path).and_then(|it| bitmap(&it, request.is_color, &spill)).in_file(path))
            }
            Source::Tiles(tiles) => Some(udim::joined(tiles, request.is_color, of_file).map(Bitmap::from)),
            Source::Embedded(bytes) => {
                let pixels = bitmap(bytes, request.is_color, &spill);
                Some(pixels.with_context(|| format!("image \"{}\"", request.name)).in_file(model))
            }
            Source::Missing(_) => None,
        }
    };
    let decoded: Vec<_> = requests.par_iter().with_max_len(1).map(decode).collect();
    let finish = |(request, pixels): (Request, Option<Result<Bitmap, Error>>)| {
        let path = match request.source {
            Source::File(path) => Some(path).inspect(|path| report.note_read(path)),
            Source::Tiles(tiles) => {
                tiles.iter().for_each(|(_, path)| report.note_read(path));
                None
            }
            Source::Embedded(_) => None,
            Source::Missing(path) => path,
        };
        let pixels = pixels.and_then(|pixels| pixels.map_err(|fault| report.warn(fault)).ok());
        Texture { name: request.name, path, pixels: pixels.map(Arc::new) }
    };
    requests.into_iter().zip(decoded).map(finish).collect()
}

/// The bitmap keeps the file's bytes in place of the pixels, if they are much smaller.
fn bitmap(bytes: &[u8], is_color: bool, spill: &Arc<SpillFile>) -> Result<Bitmap> {
    let pixels = decode_pixels(bytes, is_color)?;
    if 2 * bytes.len() > pixels.rgba.len() {
        return Ok(pixels.into());
    }
    let spilled = spill.put(bytes);
    Ok(Bitmap::compressed(pixels, move || decode_pixels(&spilled.read()?, is_color).ok()))
}

fn decode_pixels(bytes: &[u8], is_color: bool) -> Result<Pixels> {
    let mut image = decode_image(bytes)?;
    if is_color && is_linear(&image) {
        let mut linear = image.into_rgba32f();
        linear.pixels_mut().flat_map(|pixel| &mut pixel.0[..3]).for_each(|value| *value = linear_to_srgb(*value));
        image = linear.into();
    }
    let (width, height) = (image.width(), image.height());
    let rgba = match image.as_rgb8() {
        // The commonest kind, and several times quicker so than by the general conversion.
        Some(rgb) => Vec::from_iter(rgb.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, 255])).into_flattened(),
        None => image.into_rgba8().into_raw(),
    };
    Ok(Pixels { width, height, rgba })
}
