//! Materials as rows of floats, which `lib/material.glsl` reads.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags};
use glam::{Mat2, Vec3, Vec4};

use super::textures::{TextureUse, Textures};
use super::{bits, key_of, luminance, next_id};
use crate::gpu::{Format, Result, SamplerDesc, Uploader};
use crate::graph::{Inputs, Table};
use crate::scene::{self, Alpha, Map, Pixels, Scene, Slot, Wrap};
use crate::settings::{Mode, Settings, Tangents};

/// Makes a record a multiple of 256 bytes, so that each can be bound as a uniform block.
const ROWS: usize = 48;
const FIRST_MAP_ROW: usize = 12;
const MAP_NAMES: [&str; 15] = [
    "map0", "map1", "map2", "map3", "map4", "map5", "map6", "map7", "map8", "map9", "map10", "map11", "map12", "map13",
    "map14",
];
const SAMPLER_NAMES: [&str; 6] = ["sampler0", "sampler1", "sampler2", "sampler3", "sampler4", "sampler5"];

/// Parts of the material model. Shaders are specialised to those in use; `lib/surface.glsl` has the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Features(u32);

impl Features {
    pub const NONE: Self = Self(0);
    pub const MASK: Self = Self(1);
    pub const BLEND: Self = Self(1 << 1);
    pub const SPECULAR: Self = Self(1 << 2);
    /// The dielectric's reflectance is not the usual 4%.
    pub const TINTED_SPECULAR: Self = Self(1 << 3);
    pub const EMISSION: Self = Self(1 << 4);
    pub const TRANSMISSION: Self = Self(1 << 5);
    pub const COAT: Self = Self(1 << 6);
    pub const SHEEN: Self = Self(1 << 7);
    pub const ANISOTROPY: Self = Self(1 << 8);
    pub const UNLIT: Self = Self(1 << 9);
    pub const FLAT: Self = Self(1 << 10);
    pub const VERTEX_COLOR: Self = Self(1 << 11);
    pub const UV_TRANSFORM: Self = Self(1 << 12);
    pub const ONE_SIDED: Self = Self(1 << 13);
    pub const EMITS_BEHIND: Self = Self(1 << 14);
    /// The G-buffer cannot describe it.
    pub const DRAWN_FORWARD: Self = Self(1 << 15);
    pub const TRANSLUCENT: Self = Self(Self::BLEND.0 | Self::TRANSMISSION.0);

    pub fn any(self, of: Self) -> bool {
        self.0 & of.0 != 0
    }

    pub fn only(self, these: Self) -> Self {
        Self(self.0 & these.0)
    }

    pub fn without(self, these: Self) -> Self {
        Self(self.0 & !these.0)
    }

    /// Where nothing is specular, no tint has to be looked up.
    pub(super) fn simplified(self) -> Self {
        if self.any(Self::SPECULAR) { self } else { self.without(Self::TINTED_SPECULAR) }
    }
}

impl std::ops::BitOr for Features {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl From<Features> for u32 {
    fn from(features: Features) -> Self {
        features.0
    }
}

pub(crate) struct Material {
    pub features: Features,
    /// A bit for each `Slot` that has a map.
    pub maps: u32,
    /// Glass that bounds a volume.
    pub solid: bool,
    /// The mean luminance that it emits, in nits.
    pub emitted: f32,
    /// Its record and maps, for a draw.
    pub inputs: Inputs,
    /// The UV set that its tangents should follow, if it needs any.
    pub(super) tangent_uvs: Option<usize>,
    /// Changes with anything that affects its shadow.
    pub(super) shadow_key: u64,
}

/// The scene's materials in their order, and then one for parts that have none.
#[derive(Default)]
pub(crate) struct Materials {
    pub list: Vec<Material>,
    pub table: Option<Table>,
    pub(super) key: u64,
    pub(super) notice: Option<String>,
    source: Vec<scene::Material>,
    /// The scene's images, each with a number that changes when it does.
    pixels: Vec<(Option<Arc<Pixels>>, u64)>,
    in_use: HashSet<usize>,
    options: Option<Options>,
    textures: Textures,
}

#[derive(Clone, Copy, PartialEq)]
struct Options {
    clay: bool,
    anisotropy: u32,
    /// Anisotropic filtering that the shader does itself.
    color_taps: u32,
    derived_tangents: bool,
    vertex_colors: bool,
    rasterised: bool,
}

impl Materials {
    /// The material of a part of a node's mesh.
    pub(super) fn index(&self, scene: &Scene, node: usize, part: usize) -> usize {
        scene.nodes[node].materials.get(part).map_or(self.list.len() - 1, |&index| index.min(self.list.len() - 1))
    }

    /// For each texture index of the records, its image and that image's number, if a map uses it.
    pub(super) fn textures_in_use(&self) -> impl Iterator<Item = Option<(&Pixels, u64)>> {
        self.pixels
            .iter()
            .enumerate()
            .map(|(index, (pixels, id))| Some((pixels.as_deref().filter(|_| self.in_use.contains(&index))?, *id)))
    }

    /// About how bright the materials make the scene by themselves, in nits.
    pub(super) fn key_radiance(&self) -> f32 {
        let own =
            |material: &Material| if material.features.any(Features::UNLIT) { 1.0 } else { material.emitted / 100.0 };
        self.list.iter().map(own).fold(0.0, f32::max)
    }

    pub(super) fn sync(&mut self, uploader: &mut Uploader, scene: &Scene, settings: &Settings) -> Result<()> {
        let software = uploader.device().adapter.is_software();
        let options = Options {
            clay: settings.clay,
            anisotropy: if software { 1 } else { settings.anisotropy },
            color_taps: if software { settings.anisotropy } else { 1 },
            derived_tangents: settings.tangents == Tangents::Derivatives,
            vertex_colors: scene.meshes.iter().any(|mesh| !mesh.colors.is_empty()),
            rasterised: settings.mode != Mode::Path,
        };
        let address = |pixels: &Option<Arc<Pixels>>| pixels.as_ref().map(Arc::as_ptr);
        let same_pixels = scene
            .textures
            .iter()
            .map(|texture| address(&texture.pixels))
            .eq(self.pixels.iter().map(|(pixels, _)| address(pixels)));
        if self.options == Some(options) && same_pixels && self.source == scene.materials {
            return Ok(());
        }
        self.options = None;
        self.source.clone_from(&scene.materials);
        let ids: HashMap<_, _> = self.pixels.iter().map(|(pixels, id)| (address(pixels), *id)).collect();
        let id = |pixels| ids.get(&address(pixels)).copied().unwrap_or_else(next_id);
        self.pixels = scene.textures.iter().map(|texture| (texture.pixels.clone(), id(&texture.pixels))).collect();

        let (clay, fallback) = (scene::Material::lambert(Vec3::splat(0.6)), scene::Material::default());
        let sources: Vec<_> = scene.materials.iter().take(if options.clay { 0 } else { usize::MAX }).collect();
        let sources = [sources, vec![if options.clay { &clay } else { &fallback }]].concat();
        let maps: Vec<_> = sources.iter().map(|source| usable_maps(source, scene)).collect();
        self.in_use = maps.iter().flatten().map(|(_, map, _)| map.texture).collect();
        if options.rasterised {
            self.notice = self.textures.sync(uploader, maps.iter().flatten().map(|(.., texture)| texture))?;
        }

        let mut records = Vec::with_capacity(sources.len());
        self.list.clear();
        for (index, (source, maps)) in sources.iter().zip(&maps).enumerate() {
            let material = describe(source, maps, index, options);
            let record = record(source, maps, index, &material);
            let shadow_key = match material.features.any(Features::MASK | Features::TRANSLUCENT) {
                true => key_of((bits(&record), maps.iter().map(|(.., texture)| texture.key()).collect::<Vec<_>>())),
                false => 0,
            };
            self.list.push(Material { shadow_key, ..material });
            records.push(record);
        }
        let usage = BufferUsageFlags::UNIFORM_BUFFER | BufferUsageFlags::UNIFORM_TEXEL_BUFFER;
        let buffer = uploader.buffer("materials", usage, &[bits(&records)])?;
        let table = Table { range: 0..buffer.size, buffer, texel: Format::R32G32B32A32_SFLOAT };
        for ((material, maps), start) in self.list.iter_mut().zip(&maps).zip((0..).step_by(16 * ROWS)) {
            let own =
                Inputs::default().read("material", Table { range: start..start + 16 * ROWS as u64, ..table.clone() });
            material.inputs = bind_maps(own, maps, &self.textures, options)
                .specialize("MAPS", material.maps)
                .specialize("COLOR_TAPS", options.color_taps)
                .specialize("DERIVED_TANGENTS", options.derived_tangents);
        }
        (self.table, self.key, self.options) = (Some(table), next_id(), Some(options));
        Ok(())
    }
}

type Maps<'a> = Vec<(Slot, &'a Map, TextureUse<'a>)>;

/// The maps that are on and whose image was found.
fn usable_maps<'a>(material: &'a scene::Material, scene: &'a Scene) -> Maps<'a> {
    let usable = |slot: Slot| {
        let map = material.map(slot)?;
        let texture = scene.textures.get(map.texture)?;
        let cutoff = match material.alpha {
            Alpha::Mask(cutoff) if slot == Slot::BaseColor => {
                Some((cutoff / material.base_color.w * 255.0).ceil() as u8)
            }
            _ => None,
        };
        Some((slot, map, TextureUse { name: &texture.name, pixels: texture.pixels.as_ref()?, slot, cutoff }))
    };
    Slot::ALL.into_iter().filter_map(usable).collect()
}

fn describe(source: &scene::Material, maps: &Maps, index: usize, options: Options) -> Material {
    let map = |slot| maps.iter().find(|(own, ..)| *own == slot);
    let lit = !source.unlit;
    let emitted = luminance(source.emissive * source.emissive_strength).max(0.0) * f32::from(lit);
    let (glass, coat) = (lit && source.transmission > 0.0, lit && source.clearcoat > 0.0);
    let (sheen, anisotropy) = (lit && source.sheen_color.max_element() > 0.0, lit && source.anisotropy > 0.0);
    let specular_maps = map(Slot::Specular).or(map(Slot::SpecularColor)).is_some();
    let is_moved = |map: &Map| *map != Map { sampler: map.sampler, ..Map::new(map.texture) };
    let blend = source.alpha == Alpha::Blend;
    let features = [
        (Features::MASK, matches!(source.alpha, Alpha::Mask(_))),
        (Features::BLEND, blend),
        (Features::SPECULAR, source.specular > 0.0 || source.metallic > 0.0 || glass || coat),
        (Features::TINTED_SPECULAR, (source.specular, source.specular_color, source.ior) != (1.0, Vec3::ONE, 1.5)),
        (Features::EMISSION, emitted > 0.0),
        (Features::TRANSMISSION, glass),
        (Features::COAT, coat),
        (Features::SHEEN, sheen),
        (Features::ANISOTROPY, anisotropy),
        (Features::UNLIT, source.unlit),
        (Features::FLAT, options.clay),
        (Features::VERTEX_COLOR, options.vertex_colors && !options.clay),
        (Features::UV_TRANSFORM, maps.iter().any(|(_, map, _)| is_moved(map))),
        (Features::ONE_SIDED, !source.double_sided),
        (Features::EMITS_BEHIND, source.emits_both_sides && emitted > 0.0),
        (
            Features::DRAWN_FORWARD,
            blend || glass || coat || sheen || anisotropy || source.unlit || specular_maps || index > 0xFFFF,
        ),
    ];
    let oriented = map(Slot::Normal).or(map(Slot::ClearcoatNormal)).or(map(Slot::Anisotropy));
    Material {
        features: features.into_iter().filter(|(_, has)| *has).fold(Features::NONE, |all, (feature, _)| all | feature),
        maps: maps.iter().map(|(slot, ..)| 1 << *slot as u32).sum(),
        solid: glass && source.thickness > 0.0,
        emitted: emitted * map(Slot::Emissive).map_or(1.0, |(.., texture)| texture.mean_luminance().max(1e-3)),
        inputs: Inputs::default(),
        tangent_uvs: oriented.map(|(_, map, _)| map.uv_set.min(1) as usize).or(anisotropy.then_some(0)),
        shadow_key: 0,
    }
}

fn record(m: &scene::Material, maps: &Maps, index: usize, material: &Material) -> [Vec4; ROWS] {
    let unit = |value: f32| value.clamp(0.0, 1.0);
    let when = |feature, value: f32| if material.features.any(feature) { unit(value) } else { 0.0 };
    let cutoff = if let Alpha::Mask(cutoff) = m.alpha { cutoff } else { 0.0 };
    let f0 = (((m.ior - 1.0) / (m.ior + 1.0)).powi(2) * m.specular_color).clamp(Vec3::ZERO, Vec3::ONE);
    let absorption =
        -m.attenuation_color.clamp(Vec3::splat(1e-6), Vec3::ONE).map(f32::ln) / m.attenuation_distance.max(1e-12);
    // Exporters write a white Ka to mean "as the diffuse colour".
    let ambient = m.classic.and_then(|classic| classic.ambient).filter(|&ambient| ambient != Vec3::ONE);
    let mut rows = [Vec4::ZERO; ROWS];
    rows[..11].copy_from_slice(&[
        m.base_color,
        (m.emissive.max(Vec3::ZERO) * m.emissive_strength * when(Features::EMISSION, 1.0)).extend(cutoff),
        Vec4::new(unit(m.metallic), unit(m.roughness), m.normal_scale, unit(m.occlusion_strength)),
        f0.extend(unit(m.specular)),
        // An index of exactly 1 has no half vector for refraction.
        Vec4::new(
            m.ior.max(1.005),
            when(Features::TRANSMISSION, m.transmission),
            m.thickness.max(0.0),
            m.anisotropy_rotation,
        ),
        absorption.extend(material.emitted),
        Vec4::new(
            when(Features::COAT, m.clearcoat),
            unit(m.clearcoat_roughness),
            m.clearcoat_normal_scale,
            unit(m.sheen_roughness),
        ),
        m.sheen_color.map(unit).extend(unit(m.anisotropy)),
        m.classic.map_or(Vec4::ZERO, |classic| classic.specular.extend(classic.shininess.max(1.0))),
        ambient.map_or(Vec3::ONE, |ambient| ambient / m.base_color.truncate().max(Vec3::splat(1e-3))).extend(0.0),
        Vec4::new(index as f32, material.features.0 as f32, material.maps as f32, 0.0),
    ]);
    for &(slot, map, _) in maps {
        let [u, v] = map.sampler.wrap.map(|wrap| wrap as u32);
        let sampling = map.uv_set.min(1) | u << 1 | v << 3 | u32::from(map.sampler.nearest) << 5;
        // With v running down, glTF's anticlockwise turn is a negative angle.
        let matrix = Mat2::from_scale_angle(map.scale, -map.rotation);
        rows[FIRST_MAP_ROW + 2 * slot as usize] = matrix.to_cols_array().into();
        rows[FIRST_MAP_ROW + 2 * slot as usize + 1] =
            Vec4::new(map.offset.x, map.offset.y, sampling as f32, map.texture as f32);
    }
    rows
}

fn bind_maps(inputs: Inputs, maps: &Maps, textures: &Textures, options: Options) -> Inputs {
    let sampler = |map: &Map| SamplerDesc {
        magnify: if map.sampler.nearest { vk::Filter::NEAREST } else { vk::Filter::LINEAR },
        address: map.sampler.wrap.map(|wrap| match wrap {
            Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
            Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
            Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
        }),
        anisotropy: if map.sampler.nearest { 1 } else { options.anisotropy },
        ..SamplerDesc::TRILINEAR
    };
    let inputs = MAP_NAMES.into_iter().zip(Slot::ALL).fold(inputs, |inputs, (name, slot)| {
        inputs.read(name, maps.iter().find(|(own, ..)| *own == slot).and_then(|(.., texture)| textures.get(texture)))
    });
    SAMPLER_NAMES.into_iter().enumerate().fold(inputs, |inputs, (at, name)| {
        let first = maps.iter().find(|(slot, ..)| (*slot as usize).min(SAMPLER_NAMES.len() - 1) == at);
        inputs.read(name, first.map(|(_, map, _)| sampler(map)))
    })
}
