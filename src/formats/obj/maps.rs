//! MTL's map statements, and their images rearranged into glTF's channels.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::library::Definition;
use super::map_statement::MapStatement;
use crate::formats::Report;
use crate::formats::file::stem_of;
use crate::formats::texture::{Request, Source, load_textures};
use crate::scene::{Pixels, Texture};

/// One grey-scale channel of a texture. With no channel named, it is the mean of red, green and blue.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Grey {
    pub texture: usize,
    pub channel: Option<usize>,
}

/// An image that glTF's layout needs and the files don't have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Derived {
    ColorWithOpacity { color: Option<usize>, opacity: Grey },
    MetallicRoughness { metallic: Option<Grey>, roughness: Option<Grey>, is_gloss: bool },
    NormalsFromHeight(Grey),
}

/// The textures of one model: its files, and then the images derived from them.
pub(super) struct Textures {
    pub list: Vec<Texture>,
    by_path: HashMap<PathBuf, usize>,
    derived: HashMap<Derived, usize>,
}

impl Textures {
    pub fn load<'a>(model: &Path, definitions: impl Iterator<Item = &'a Definition>, report: &mut Report) -> Self {
        let mut requests = Vec::new();
        let mut by_path = HashMap::new();
        for (kind, map) in definitions.flat_map(|definition| &definition.maps) {
            by_path.entry(map.path().to_owned()).or_insert_with(|| {
                let source = map.file.clone().map_or_else(|path| Source::Missing(Some(path)), Source::File);
                requests.push(Request { name: stem_of(map.path()), source, is_color: kind.is_color() });
                requests.len() - 1
            });
        }
        Self { list: load_textures(model, requests, report), by_path, derived: HashMap::new() }
    }

    pub fn index(&self, map: &MapStatement) -> usize {
        self.by_path[map.path()]
    }

    pub fn pixels(&self, texture: usize) -> Option<&Arc<Pixels>> {
        self.list[texture].pixels.as_ref()
    }

    /// The texture that `recipe` describes, made on first use.
    pub fn derive(&mut self, recipe: Derived) -> usize {
        if let Some(&index) = self.derived.get(&recipe) {
            return index;
        }
        let (sources, role) = match recipe {
            Derived::ColorWithOpacity { color, opacity } => ([color, Some(opacity.texture)], "with opacity"),
            Derived::MetallicRoughness { metallic, roughness, .. } => {
                ([roughness, metallic].map(|grey| Some(grey?.texture)), "as metallic-roughness")
            }
            Derived::NormalsFromHeight(height) => ([Some(height.texture), None], "as normals"),
        };
        let names: Vec<_> = sources.iter().flatten().map(|&source| self.list[source].name.as_str()).collect();
        let size =
            Pixels::size_to_hold(sources.iter().flatten().filter_map(|&source| self.pixels(source)).map(|p| &**p));
        let texture =
            Texture::new(format!("{} {role}", names[0]), Pixels::from_fn(size, |uv| self.texel(recipe, uv, size)));
        self.list.push(texture);
        *self.derived.entry(recipe).or_insert(self.list.len() - 1)
    }

    fn texel(&self, recipe: Derived, uv: Vec2, size: [u32; 2]) -> [u8; 4] {
        match recipe {
            Derived::ColorWithOpacity { color, opacity } => {
                let [red, green, blue, _] =
                    color.and_then(|color| self.pixels(color)).map_or([255; 4], |color| color.at(uv));
                [red, green, blue, self.grey(opacity, uv)]
            }
            Derived::MetallicRoughness { metallic, roughness, is_gloss } => {
                let roughness =
                    roughness.map(|grey| self.grey(grey, uv)).map(|value| if is_gloss { !value } else { value });
                [255, roughness.unwrap_or(255), metallic.map_or(255, |grey| self.grey(grey, uv)), 255]
            }
            Derived::NormalsFromHeight(height) => {
                /// From black to white, as a share of the image's width. MTL leaves it undefined.
                const RELIEF: f32 = 0.005;
                let slope = |step: Vec2| {
                    let rise = f32::from(self.grey(height, uv + step)) - f32::from(self.grey(height, uv - step));
                    rise / 255.0 * RELIEF * size[0] as f32 / 2.0
                };
                // Green points up the image, against v.
                let normal = Vec3::new(-slope(Vec2::X / size[0] as f32), slope(Vec2::Y / size[1] as f32), 1.0);
                (normal.normalize() * 127.5 + 128.0).extend(255.0).to_array().map(|value| value as u8)
            }
        }
    }

    fn grey(&self, grey: Grey, uv: Vec2) -> u8 {
        let texel = self.pixels(grey.texture).map_or([255; 4], |pixels| pixels.at(uv));
        grey.channel
            .map_or((texel[..3].iter().map(|&value| u32::from(value)).sum::<u32>() / 3) as u8, |channel| texel[channel])
    }
}
