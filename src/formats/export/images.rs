//! The texture files of an export. MTL wants one quantity to an image, so glTF's channels are taken apart.

use std::path::Path;

use image::ImageEncoder;
use image::codecs::png::PngEncoder;
use rayon::prelude::*;

use super::names::plain_word;
use crate::formats::error::InFile;
use crate::formats::{Error, write_atomic};
use crate::scene::{Pixels, Texture};

/// What a file takes from its texture.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Color,
    /// One of RGBA, as grey.
    Channel(usize),
    /// White where alpha reaches this fraction, and black elsewhere.
    CutOut(f32),
}

pub(super) struct Images<'a> {
    textures: &'a [Texture],
    folder: String,
    /// A file's number is its place here.
    files: Vec<(usize, Content)>,
}

impl<'a> Images<'a> {
    pub fn new(textures: &'a [Texture], folder: String) -> Self {
        Self { textures, folder, files: Vec::new() }
    }

    pub fn pixels(&self, texture: usize) -> Option<&'a Pixels> {
        self.textures[texture].pixels.as_deref().map(|bitmap| &**bitmap)
    }

    /// The relative path that this image will be written to.
    pub fn reference(&mut self, texture: usize, content: Content) -> String {
        let number = self.files.iter().position(|&file| file == (texture, content)).unwrap_or_else(|| {
            self.files.push((texture, content));
            self.files.len() - 1
        });
        self.relative_path(number)
    }

    fn relative_path(&self, number: usize) -> String {
        format!("{}/{number}_{}.png", self.folder, plain_word(&self.textures[self.files[number].0].name))
    }

    pub fn write_beside(&self, model: &Path) -> Result<(), Error> {
        if !self.files.is_empty() {
            let folder = model.with_file_name(&self.folder);
            std::fs::create_dir_all(&folder).in_file(&folder)?;
        }
        self.files.par_iter().enumerate().try_for_each(|(number, &(texture, content))| {
            let Some(pixels) = self.pixels(texture) else { return Ok(()) };
            let path = model.with_file_name(self.relative_path(number));
            write_atomic(&path, &encode(pixels, content).in_file(&path)?)
        })
    }
}

fn encode(pixels: &Pixels, content: Content) -> image::ImageResult<Vec<u8>> {
    let texels = pixels.texels().iter();
    let (samples, layout): (Vec<u8>, _) = match content {
        Content::Color => (texels.flat_map(|&[r, g, b, _]| [r, g, b]).collect(), image::ColorType::Rgb8),
        Content::Channel(channel) => (texels.map(|texel| texel[channel]).collect(), image::ColorType::L8),
        Content::CutOut(cutoff) => {
            let mask = texels.map(|texel| if f32::from(texel[3]) / 255.0 >= cutoff { 255 } else { 0 });
            (mask.collect(), image::ColorType::L8)
        }
    };
    let mut png = Vec::new();
    PngEncoder::new(&mut png).write_image(&samples, pixels.width, pixels.height, layout.into())?;
    Ok(png)
}
