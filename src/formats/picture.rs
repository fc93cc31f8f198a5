//! Rendered images: writing them for display or as linear EXR, and reading them back.

use std::io::Cursor;
use std::path::Path;

use anyhow::Context;
use exr::prelude::{self as openexr, AttributeValue, WritableImage};
use glam::Vec4;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::PngEncoder;
use image::codecs::pnm::{PnmEncoder, PnmSubtype, SampleEncoding};
use image::{ExtendedColorType, ImageEncoder};

use super::error::{InFile, contained};
use super::file::extension_of;
use super::layers::{Layers, OBJECTS_ATTRIBUTE};
use super::texture::{EXR_SIGNATURE, decode_image, is_linear};
use super::{Error, Report, limits, read_file, write_atomic};
use crate::scene::{Pixels, srgb_to_linear};

const SAMPLES_ATTRIBUTE: &str = "halation.samples";
const SIGNATURE_ATTRIBUTE: &str = "halation.signature";
const EXPOSURE_ATTRIBUTE: &str = "halation.exposure";

/// Linear RGBA with premultiplied alpha, top row first.
#[derive(Clone, PartialEq)]
pub(crate) struct Picture {
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<[f32; 4]>,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Picture({}x{})", self.width, self.height)
    }
}

/// A run of the path tracer's samples.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SampleRange {
    pub first: u32,
    pub count: u32,
    /// Equal only for renders of the same scene, camera, size, settings and seed.
    pub signature: String,
    /// The stops that it was meant to be seen at. They are not applied to the radiance.
    pub exposure: f32,
}

impl SampleRange {
    /// Whether the same revision of the tracer made this range and a render of that `signature`.
    pub fn shares_tracer_with(&self, signature: &str) -> bool {
        let [own, other] = [&self.signature, signature].map(|it| it.split_once('-').map(|(revision, _)| revision));
        own == other
    }
}

/// A kind of image that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Png,
    Jpeg,
    Ppm,
    Exr,
}

impl OutputFormat {
    /// The format that the extension of `path` asks for.
    pub fn of(path: &Path) -> Result<Self, Error> {
        match extension_of(path).as_str() {
            "png" => Ok(Self::Png),
            "jpg" | "jpeg" => Ok(Self::Jpeg),
            "ppm" => Ok(Self::Ppm),
            "exr" => Ok(Self::Exr),
            _ => Err(Error::new(path, "an image's name must end in .png, .jpg, .ppm or .exr")),
        }
    }

    /// Whether it takes a [`Picture`] by [`write_layered_exr`], and not [`Pixels`] by [`write_display`].
    pub fn is_linear(self) -> bool {
        self == Self::Exr
    }
}

/// Writes 32-bit floats, the ranges of samples that they are the mean of, which have one signature, and further layers.
pub(crate) fn write_layered_exr(
    path: &Path,
    picture: &Picture,
    alpha: bool,
    ranges: &[SampleRange],
    layers: &Layers,
) -> Result<(), Error> {
    let mut attributes = openexr::LayerAttributes::default();
    if let Some(first) = ranges.first() {
        let runs: Vec<_> = ranges.iter().map(|range| format!("{}+{}", range.first, range.count)).collect();
        let texts = [runs.join(" "), first.signature.clone(), first.exposure.to_string()];
        for (name, text) in [SAMPLES_ATTRIBUTE, SIGNATURE_ATTRIBUTE, EXPOSURE_ATTRIBUTE].into_iter().zip(texts) {
            let text = openexr::Text::from_slice_unchecked(text.as_bytes());
            attributes.other.insert(name.into(), AttributeValue::Text(text));
        }
    }
    if let Some(objects) = &layers.objects {
        let text = openexr::Text::from_slice_unchecked(objects.as_bytes());
        attributes.other.insert(OBJECTS_ATTRIBUTE.into(), AttributeValue::Text(text));
    }
    let layered =
        |(name, values): &(&str, Vec<f32>)| openexr::AnyChannel::new(*name, openexr::FlatSamples::F32(values.clone()));
    let channel = |(index, name): (usize, &str)| {
        let samples = picture.pixels.iter().map(|pixel| pixel[index]).collect();
        openexr::AnyChannel::new(name, openexr::FlatSamples::F32(samples))
    };
    let channels = ["R", "G", "B", "A"].into_iter().enumerate().take(if alpha { 4 } else { 3 }).map(channel);
    let channels = channels.chain(layers.channels.iter().map(layered)).collect();
    let size = (picture.width as usize, picture.height as usize);
    let layer =
        openexr::Layer::new(size, attributes, openexr::Encoding::SMALL_LOSSLESS, openexr::AnyChannels::sort(channels));
    let mut bytes = Vec::new();
    openexr::Image::from_layer(layer).write().to_buffered(Cursor::new(&mut bytes)).in_file(path)?;
    write_atomic(path, &bytes)
}

/// Writes sRGB bytes as PNG, JPEG or PPM. Only PNG keeps `alpha`; in the others it fades to black.
pub(crate) fn write_display(path: &Path, pixels: &Pixels, alpha: bool) -> Result<(), Error> {
    write_atomic(path, &encode_display(OutputFormat::of(path)?, pixels, alpha).in_file(path)?)
}

/// The bytes of such a file.
pub(crate) fn encode_display(format: OutputFormat, pixels: &Pixels, alpha: bool) -> Result<Vec<u8>, String> {
    const JPEG_QUALITY: u8 = 95;
    let (samples, layout) = match (format, alpha) {
        (OutputFormat::Png, true) => (pixels.rgba.clone(), ExtendedColorType::Rgba8),
        (_, true) => (pixels.over_black(), ExtendedColorType::Rgb8),
        (_, false) => (pixels.texels().iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect(), ExtendedColorType::Rgb8),
    };
    let (width, height, mut bytes) = (pixels.width, pixels.height, Vec::new());
    match format {
        OutputFormat::Png => PngEncoder::new(&mut bytes).write_image(&samples, width, height, layout),
        OutputFormat::Jpeg => {
            JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY).write_image(&samples, width, height, layout)
        }
        OutputFormat::Ppm => PnmEncoder::new(&mut bytes)
            .with_subtype(PnmSubtype::Pixmap(SampleEncoding::Binary))
            .write_image(&samples, width, height, layout),
        OutputFormat::Exr => return Err("this image is for display: name it .png, .jpg or .ppm".into()),
    }
    .map_err(|error| error.to_string())?;
    Ok(bytes)
}

/// An image as it was found in a file.
pub(crate) struct StoredPicture {
    pub picture: Picture,
    pub has_alpha: bool,
    /// Whether the file held radiance, and not values for display.
    pub is_linear: bool,
    /// The samples that a path-traced EXR records.
    pub samples: Vec<SampleRange>,
}

impl StoredPicture {
    /// What a viewer shows: radiance is exposed and tone mapped, and anything else is as it was stored.
    pub fn for_display(&self, stops: f32) -> Pixels {
        if self.is_linear { self.picture.tone_mapped(stops) } else { self.picture.encoded(|color| color) }
    }
}

/// Reads an image of any supported format as linear light.
pub(crate) fn read_picture(path: &Path, report: &mut Report) -> Result<StoredPicture, Error> {
    let bytes = read_file(path, report)?;
    let image = decode_image(&bytes).in_file(path)?;
    let (width, height, has_alpha, is_linear) = (image.width(), image.height(), image.has_alpha(), is_linear(&image));
    limits::check_memory(width as usize * height as usize * size_of::<Vec4>()).in_file(path)?;
    let mut pixels: Vec<[f32; 4]> = image.into_rgba32f().as_chunks().0.to_vec();
    if !is_linear {
        for [color @ .., alpha] in &mut pixels {
            *color = color.map(|value| srgb_to_linear(value) * *alpha);
        }
    }
    let samples = if bytes.starts_with(&EXR_SIGNATURE) { sample_ranges(&bytes).in_file(path)? } else { Vec::new() };
    Ok(StoredPicture { picture: Picture { width, height, pixels }, has_alpha, is_linear, samples })
}

fn sample_ranges(exr: &[u8]) -> anyhow::Result<Vec<SampleRange>> {
    let metadata = contained(|| Ok(openexr::MetaData::read_from_buffered(exr, false)?))?;
    let text = |name: &str| match metadata.headers.first()?.own_attributes.other.get(name.as_bytes())? {
        AttributeValue::Text(text) => Some(String::from_utf8_lossy(text.as_slice()).into_owned()),
        _ => None,
    };
    let Some((runs, signature)) = text(SAMPLES_ATTRIBUTE).zip(text(SIGNATURE_ATTRIBUTE)) else { return Ok(Vec::new()) };
    let exposure =
        text(EXPOSURE_ATTRIBUTE).and_then(|text| text.parse().ok()).filter(|stops: &f32| stops.abs() <= 32.0);
    let range = |run: &str| {
        let (first, count) = run.split_once('+')?;
        Some(SampleRange {
            first: first.parse().ok()?,
            count: count.parse().ok()?,
            signature: signature.clone(),
            exposure: exposure.unwrap_or(0.0),
        })
    };
    runs.split(' ').map(range).collect::<Option<_>>().context("its record of samples cannot be read")
}
