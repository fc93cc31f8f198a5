//! One material as rows of floats, which `lib/material.glsl` reads, and as what a draw binds.

use ash::vk;
use glam::{Mat2, Vec3, Vec4};

use super::textures::{TextureUse, Textures};
use crate::gpu::{SamplerDesc, variant};
use crate::graph::Inputs;
use crate::scene::color::luminance;
use crate::scene::{self, Alpha, Map, Sampler, Scene};
use crate::shared::*;

const MAP_NAMES: [&str; Slot::ALL.len()] = [
    "map0", "map1", "map2", "map3", "map4", "map5", "map6", "map7", "map8", "map9", "map10", "map11", "map12", "map13",
    "map14", "map15", "map16", "map17", "map18",
];

/// The five core maps have a sampler each, and the extensions' maps share the last.
const SAMPLER_NAMES: [&str; 6] = ["sampler0", "sampler1", "sampler2", "sampler3", "sampler4", "sampler5"];

pub(crate) struct Material {
    pub features: Features,
    /// A bit for each `Slot` that has a map.
    pub maps: u32,
    /// Glass that bounds a volume.
    pub solid: bool,
    /// Whether some of it is smoother than `POLISHED_ROUGHNESS`; and whether some is a mirror, or clear solid glass.
    pub polished: bool,
    pub perfectly_specular: bool,
    /// The mean luminance that it emits, in nits.
    pub emitted: f32,
    /// Its record and maps, for a draw.
    pub inputs: Inputs,
    /// The UV set that its tangents should follow, if it needs any.
    pub(super) tangent_uvs: Option<usize>,
    /// Changes with anything that affects its shadow.
    pub(super) shadow_key: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Options {
    pub clay: bool,
    pub anisotropy: u32,
    /// Anisotropic filtering that the shader does itself.
    pub color_taps: u32,
    pub derived_tangents: bool,
    pub vertex_colors: bool,
    pub rasterised: bool,
    pub traced: bool,
    /// Whether a lookup may read two mips.
    pub blends_mips: bool,
}

pub(super) type Maps<'a> = Vec<(Slot, &'a Map, TextureUse<'a>)>;

/// The maps that are on and whose image was found.
pub(super) fn usable_maps<'a>(material: &'a scene::Material, scene: &'a Scene) -> Maps<'a> {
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

pub(super) fn describe(source: &scene::Material, maps: &Maps, index: usize, options: Options) -> Material {
    let map = |slot| maps.iter().find(|(own, ..)| *own == slot);
    let lit = !source.unlit;
    let emitted = luminance(source.emissive * source.emissive_strength).max(0.0) * f32::from(lit);
    let metal = (source.edge_color, source.edge_tint, source.multiple_scattering);
    let lobes = lobes(source);
    let glass = lobes.any(Features::TRANSMISSION);
    let has_specular = source.specular > 0.0 || source.metallic > 0.0 || lobes.any(Features::ALWAYS_SPECULAR);
    let is_layered = lobes.any(Features::LAYERED);
    let specular_maps = map(Slot::Specular).or(map(Slot::SpecularColor)).is_some();
    let is_moved = |map: &Map| *map != Map { sampler: map.sampler, ..Map::new(map.texture) };
    let (blend, factors) = (source.alpha == Alpha::Blend, map(Slot::MetallicRoughness).map(|it| &it.2));
    let features = [
        (Features::MASK, matches!(source.alpha, Alpha::Mask(_))),
        (Features::BLEND, blend),
        (Features::SPECULAR, has_specular),
        (Features::TINTED_SPECULAR, (source.specular, source.specular_color, source.ior) != (1.0, Vec3::ONE, 1.5)),
        (Features::EDGE_COLOR, source.metallic > 0.0 && metal != (Vec3::ONE, 0.0, 1.0)),
        (Features::EMISSION, emitted > 0.0),
        (Features::EXTRA_UVS, maps.iter().any(|(_, map, _)| map.uv_set > 1)),
        (Features::UNLIT, source.unlit),
        (Features::FLAT, options.clay),
        (Features::VERTEX_COLOR, options.vertex_colors && !options.clay),
        (Features::UV_TRANSFORM, maps.iter().any(|(_, map, _)| is_moved(map))),
        (Features::CASTS_CAUSTICS, lit && casts_caustics(source, factors)),
        (
            Features::REFLECTS_POINTS,
            lit && source.specular > 0.0 && is_anywhere(source, factors, |it, _| it < SMOOTH_ROUGHNESS),
        ),
        (Features::ONE_SIDED, !source.double_sided),
        (Features::EMITS_BEHIND, source.emits_both_sides && emitted > 0.0),
        (Features::DRAWN_FORWARD, blend || glass || is_layered || source.unlit || specular_maps || index > 0xFFFF),
    ];
    let oriented = Slot::TANGENT_SPACE.into_iter().find_map(map);
    Material {
        features: features.into_iter().filter(|(_, has)| *has).fold(lobes, |all, (feature, _)| all | feature),
        maps: maps.iter().map(|(slot, ..)| 1 << *slot as u32).sum(),
        solid: glass && source.thickness > 0.0,
        polished: lit && has_specular && is_polished(source, factors),
        perfectly_specular: lit && is_perfectly_specular(source, factors),
        emitted: emitted * map(Slot::Emissive).map_or(1.0, |(.., texture)| texture.mean_luminance().max(1e-3)),
        inputs: Inputs::default(),
        tangent_uvs: oriented
            .map(|(_, map, _)| (map.uv_set as usize).min(scene::UV_SETS - 1))
            .or(lobes.any(Features::NEED_TANGENTS).then_some(0)),
        shadow_key: 0,
    }
}

/// The optional lobes that the material's parameters switch on.
fn lobes(source: &scene::Material) -> Features {
    let weighted = source.parameters().filter(|(_, numbers)| numbers.iter().any(|&number| number > 0.0));
    let lobes = weighted.fold(Features::NONE, |all, (parameter, _)| all | parameter.enables).when(!source.unlit);
    let has_volume = lobes.any(Features::TRANSMISSION) && source.thickness > 0.0;
    lobes.without(Features::NEED_VOLUME.when(!has_volume))
}

/// Whether it is glass that bends light, or a mirror. `factors` is its map of roughness and metal.
fn casts_caustics(source: &scene::Material, factors: Option<&TextureUse>) -> bool {
    is_anywhere(source, factors, |roughness, metallic| {
        let is_pane = source.thickness == 0.0 && roughness < SMOOTH_ROUGHNESS;
        roughness < CAUSTIC_ROUGHNESS && (metallic > 0.5 || source.transmission > 0.0 && !is_pane)
    })
}

fn is_polished(source: &scene::Material, factors: Option<&TextureUse>) -> bool {
    source.clearcoat > 0.0 || is_anywhere(source, factors, |roughness, _| roughness < POLISHED_ROUGHNESS)
}

fn is_perfectly_specular(source: &scene::Material, factors: Option<&TextureUse>) -> bool {
    /// Smaller parts of a map, such as the glints of worn metal, show no image, and are only polished.
    const MIN_FRACTION: f32 = 0.15;
    let is_solid_glass = source.transmission > NEARLY_ALL && source.thickness > 0.0;
    let test = |roughness, metallic| {
        metallic > NEARLY_ALL && roughness < MIRROR_ROUGHNESS || is_solid_glass && roughness < CLEAR_ROUGHNESS
    };
    fraction_where(source, factors, test) > MIN_FRACTION
}

/// Whether a `test` of roughness and metal holds for some of it.
fn is_anywhere(source: &scene::Material, factors: Option<&TextureUse>, test: impl Fn(f32, f32) -> bool) -> bool {
    /// A map with less than this fraction of such texels has only specks of them.
    const MIN_FRACTION: f32 = 0.02;
    fraction_where(source, factors, test) > MIN_FRACTION
}

fn fraction_where(source: &scene::Material, factors: Option<&TextureUse>, test: impl Fn(f32, f32) -> bool) -> f32 {
    let at_texel = |&[_, green, blue, _]: &[u8; 4]| {
        f32::from(test(source.roughness * f32::from(green) / 255.0, source.metallic * f32::from(blue) / 255.0))
    };
    factors.map_or(f32::from(test(source.roughness, source.metallic)), |map| map.estimate(at_texel))
}

/// `image_of` gives the index by which rays find a map's image.
pub(super) fn record(
    m: &scene::Material,
    maps: &Maps,
    index: usize,
    material: &Material,
    image_of: impl Fn(&Map, &TextureUse) -> usize,
) -> [Vec4; MATERIAL_ROWS] {
    let cutoff = if let Alpha::Mask(cutoff) = m.alpha { cutoff } else { 0.0 };
    let f0 = (((m.ior - 1.0) / (m.ior + 1.0)).powi(2) * m.specular_color).clamp(Vec3::ZERO, Vec3::ONE);
    let absorption =
        -m.attenuation_color.clamp(Vec3::splat(1e-6), Vec3::ONE).map(f32::ln) / m.attenuation_distance.max(1e-12);
    // Exporters write a white Ka to mean "as the diffuse colour".
    let ambient = m.classic.and_then(|classic| classic.ambient).filter(|&ambient| ambient != Vec3::ONE);
    let mut rows = [Vec4::ZERO; MATERIAL_ROWS];
    for (parameter, numbers) in m.parameters() {
        let is_zeroed = m.unlit && parameter.enables.any(Features::ZEROED_IF_UNLIT);
        let Some((row, first)) = parameter.row.filter(|_| !is_zeroed) else { continue };
        for (component, &number) in (first..).zip(numbers) {
            rows[row as usize][component] = parameter.domain.clamp(number);
        }
    }
    let emits = f32::from(material.features.any(Features::EMISSION));
    rows[Row::Emission as usize] = (m.emissive.max(Vec3::ZERO) * m.emissive_strength * emits).extend(cutoff);
    rows[Row::Specular as usize] = f0.extend(rows[Row::Specular as usize].w);
    rows[Row::Glass as usize].x = m.ior.max(MIN_IOR);
    rows[Row::Absorption as usize] = absorption.extend(material.emitted);
    rows[Row::Phong as usize] =
        m.classic.map_or(Vec4::ZERO, |classic| classic.specular.extend(classic.shininess.max(1.0)));
    let diffuse = m.base_color.truncate().max(Vec3::splat(1e-3));
    rows[Row::Ambient as usize] = ambient.map_or(Vec3::ONE, |ambient| ambient / diffuse).extend(0.0);
    rows[Row::Identity as usize] =
        Vec4::new(index as f32, u32::from(material.features) as f32, material.maps as f32, 0.0);
    for &(slot, map, ref texture) in maps {
        let [u, v] = map.sampler.wrap.map(u32::from);
        let sampling = (map.uv_set % 2 * SECOND_UVS_BIT)
            | (u32::from(map.uv_set > 1) * EXTRA_UVS_BIT)
            | (u32::from(!map.sampler.minify.has_mips()) * NO_MIPS_BIT)
            | u << WRAP_U_SHIFT
            | v << WRAP_V_SHIFT
            | (u32::from(map.sampler.nearest) * NEAREST_BIT);
        // With v running down, glTF's anticlockwise turn is a negative angle.
        let matrix = Mat2::from_scale_angle(map.scale, -map.rotation);
        rows[Row::Maps as usize + 2 * slot as usize] = matrix.to_cols_array().into();
        rows[Row::Maps as usize + 2 * slot as usize + 1] =
            Vec4::new(map.offset.x, map.offset.y, sampling as f32, image_of(map, texture) as f32);
    }
    rows
}

pub(super) fn bind_maps(inputs: Inputs, maps: &Maps, textures: &Textures, options: Options) -> Inputs {
    let inputs = MAP_NAMES.into_iter().zip(Slot::ALL).fold(inputs, |inputs, (name, slot)| {
        inputs.read(name, maps.iter().find(|(own, ..)| *own == slot).and_then(|(.., texture)| textures.get(texture)))
    });
    let shared = SAMPLER_NAMES.len() - 1;
    let wanted_of = |at: usize| {
        maps.iter().filter(move |(slot, ..)| (*slot as usize).min(shared) == at).map(|(_, map, _)| map.sampler)
    };
    // Where the maps that share a sampler want different ones, the shader wraps and magnifies for each.
    let mixed = wanted_of(shared).any(|sampler| Some(sampler) != wanted_of(shared).next());
    SAMPLER_NAMES.into_iter().enumerate().fold(
        inputs.specialize(variant::MIXED_SAMPLING, mixed),
        |inputs, (at, name)| {
            let wanted = if mixed && at == shared { Some(Sampler::default()) } else { wanted_of(at).next() };
            inputs.read(name, wanted.map(|sampler| device_sampler(sampler, options)))
        },
    )
}

pub(super) fn device_sampler(sampler: Sampler, options: Options) -> SamplerDesc {
    let filter = |blends: bool| if blends { vk::Filter::LINEAR } else { vk::Filter::NEAREST };
    let minify = sampler.minify;
    SamplerDesc {
        magnify: filter(!sampler.nearest),
        minify: filter(minify.blends_texels()),
        mips: if minify.blends_mips() && options.blends_mips {
            vk::SamplerMipmapMode::LINEAR
        } else {
            vk::SamplerMipmapMode::NEAREST
        },
        has_mips: minify.has_mips(),
        address: sampler.wrap.map(|wrap| match wrap {
            Wrap::Repeat => vk::SamplerAddressMode::REPEAT,
            Wrap::Clamp => vk::SamplerAddressMode::CLAMP_TO_EDGE,
            Wrap::Mirror => vk::SamplerAddressMode::MIRRORED_REPEAT,
        }),
        anisotropy: if sampler.nearest || !minify.has_mips() { 1 } else { options.anisotropy },
    }
}
