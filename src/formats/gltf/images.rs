//! Textures: which images the materials use, and how they are sampled.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use glam::Vec2;

use super::asset::Asset;
use super::buffers::{Resource, resolve};
use super::lookup::{entry, name_or};
use super::schema;
use crate::formats::Report;
use crate::formats::file::stem_of;
use crate::formats::geometry::finite;
use crate::formats::locate::Locator;
use crate::formats::texture::{Request, Source, load_textures};
use crate::scene::{Map, Sampler, Slot, Texture, Wrap};

/// Collects the images that maps refer to, so that each is decoded once and all are decoded together.
pub(super) struct Images<'a> {
    asset: &'a Asset<'a>,
    locator: &'a Locator,
    requests: Vec<Request<'a>>,
    /// Indices into `requests`.
    by_image: HashMap<usize, usize>,
    by_path: HashMap<PathBuf, usize>,
}

impl<'a> Images<'a> {
    pub fn new(asset: &'a Asset<'a>, locator: &'a Locator) -> Self {
        Self { asset, locator, requests: Vec::new(), by_image: HashMap::new(), by_path: HashMap::new() }
    }

    /// `None` if the texture has no image in a format that is read.
    pub fn map(&mut self, info: &schema::TextureInfo, slot: Slot, report: &mut Report) -> Result<Option<Map>> {
        let document = self.asset.document;
        let Some(index) = info.index.and_then(|index| usize::try_from(index).ok()) else { return Ok(None) };
        let texture = entry(&document.textures, "texture", index)?;
        let Some(image) = texture.extensions.webp.source.or(texture.extensions.basisu.source).or(texture.source) else {
            return Ok(None);
        };
        let transform = &info.extensions.transform;
        let uv_set = transform.tex_coord.unwrap_or(info.tex_coord);
        if uv_set > 1 {
            self.asset
                .warn(report, format!("texture {index} uses UV set {uv_set}, and only two are read; it was left off"));
        }
        let used = texture.sampler.map(|index| entry(&document.samplers, "sampler", index)).transpose()?;
        Ok(Some(Map {
            enabled: uv_set <= 1,
            sampler: used.map(sampler).unwrap_or_default(),
            uv_set: uv_set.min(1),
            offset: transform.offset.map(finite).into(),
            rotation: finite(transform.rotation),
            scale: transform.scale.map_or(Vec2::ONE, |scale| scale.map(finite).into()),
            ..Map::new(self.request(image, &texture.name, slot, report)?)
        }))
    }

    pub fn decode(self, report: &mut Report) -> Vec<Texture> {
        load_textures(self.asset.path, self.requests, report)
    }

    fn request(&mut self, index: usize, texture_name: &str, slot: Slot, report: &mut Report) -> Result<usize> {
        if let Some(&known) = self.by_image.get(&index) {
            return Ok(known);
        }
        let image = entry(&self.asset.document.images, "image", index)?;
        let source = self.source(image, report).unwrap_or_else(|cause| {
            self.asset.warn(report, cause.context(format!("image {index}")));
            Source::Missing(None)
        });
        let path: Option<&Path> = match &source {
            Source::File(path) | Source::Missing(Some(path)) => Some(path),
            _ => None,
        };
        let next = self.requests.len();
        let place = path.map_or(next, |path| *self.by_path.entry(path.to_owned()).or_insert(next));
        if place == next {
            let fallback = path.map_or_else(|| name_or(texture_name, "image", index), stem_of);
            let name = if image.name.is_empty() { fallback } else { image.name.clone() };
            self.requests.push(Request { name, source, is_color: slot.is_color() });
        }
        self.by_image.insert(index, place);
        Ok(place)
    }

    fn source(&self, image: &schema::Image, report: &mut Report) -> Result<Source<'a>> {
        if let Some(view) = image.buffer_view {
            return Ok(Source::Embedded(self.asset.buffers.view(view)?.into()));
        }
        Ok(match resolve(image.uri.as_ref().context("it has no URI and no buffer view")?, self.locator, report)? {
            Resource::Inline(bytes) => Source::Embedded(bytes.into()),
            Resource::File(path) => Source::File(path),
            Resource::Missing(path) => {
                self.locator.report_missing("texture", &path, report);
                Source::Missing(Some(path))
            }
        })
    }
}

fn sampler(source: &schema::Sampler) -> Sampler {
    const NEAREST: u32 = 9728;
    const CLAMP_TO_EDGE: u32 = 33071;
    const MIRRORED_REPEAT: u32 = 33648;
    let wrap = [source.wrap_s, source.wrap_t].map(|mode| match mode {
        CLAMP_TO_EDGE => Wrap::Clamp,
        MIRRORED_REPEAT => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    Sampler { wrap, nearest: source.mag_filter == NEAREST }
}
