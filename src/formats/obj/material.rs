//! From MTL's Phong model, with its PBR keys, to glTF's material.

use glam::{DVec3, Vec3};

use super::library::Definition;
use super::map_statement::{MapKind, MapStatement};
use super::maps::{Derived, Grey, Textures};
use crate::formats::file::stem_of;
use crate::formats::geometry::plain_material;
use crate::scene::{Alpha, Classic, Material, Pixels, Slot, Texture};

pub(super) struct Converter {
    textures: Textures,
}

impl Converter {
    pub fn new(textures: Textures) -> Self {
        Self { textures }
    }

    pub fn into_textures(self) -> Vec<Texture> {
        self.textures.list
    }

    pub fn convert(&mut self, mtl: &Definition) -> Material {
        let mut material = phong(mtl);
        apply_illumination_model(mtl, &mut material);
        apply_pbr_keys(mtl, &mut material);
        if material.base_color.w < 1.0 {
            material.alpha = Alpha::Blend;
        }
        self.apply_plain_maps(mtl, &mut material);
        self.apply_opacity_map(mtl, &mut material);
        self.apply_metallic_roughness_maps(mtl, &mut material);
        self.apply_normal_map(mtl, &mut material);
        material
    }

    /// The map of this kind, with its texture, if its image could be read.
    fn readable<'a>(&self, mtl: &'a Definition, kind: MapKind) -> Option<(&'a MapStatement, Grey)> {
        let map = mtl.map(kind)?;
        let texture = self.textures.index(map);
        self.textures.pixels(texture).map(|_| (map, Grey { texture, channel: map.channel }))
    }

    fn apply_plain_maps(&self, mtl: &Definition, material: &mut Material) {
        for (kind, slot) in [
            (MapKind::Diffuse, Slot::BaseColor),
            (MapKind::Specular, Slot::SpecularColor),
            (MapKind::Emissive, Slot::Emissive),
            (MapKind::Sheen, Slot::SheenColor),
            (MapKind::Occlusion, Slot::Occlusion),
        ] {
            material.maps[slot as usize] = mtl.map(kind).map(|map| map.showing(self.textures.index(map)));
        }
        if mtl.map_replaces_color && self.readable(mtl, MapKind::Diffuse).is_some() {
            material.base_color = Vec3::ONE.extend(material.base_color.w);
        }
        // Exporters that let a map replace its colour leave the colour black.
        for (kind, color) in [(MapKind::Emissive, &mut material.emissive), (MapKind::Sheen, &mut material.sheen_color)]
        {
            if self.readable(mtl, kind).is_some() && *color == Vec3::ZERO {
                *color = Vec3::ONE;
            }
        }
    }

    fn apply_opacity_map(&mut self, mtl: &Definition, material: &mut Material) {
        let color = self.readable(mtl, MapKind::Diffuse);
        let texture = match self.readable(mtl, MapKind::Opacity) {
            Some((map, mut opacity)) => {
                let is_color_map = color.is_some_and(|(_, color)| color.texture == opacity.texture);
                if opacity.channel.is_none() && (is_color_map || self.alpha_of(opacity.texture) != Alpha::Opaque) {
                    opacity.channel = Some(3);
                }
                let texture = match is_color_map && opacity.channel == Some(3) {
                    true => opacity.texture,
                    false => {
                        self.textures.derive(Derived::ColorWithOpacity { color: color.map(|c| c.1.texture), opacity })
                    }
                };
                material.maps[Slot::BaseColor as usize] = Some(color.map_or(map, |(map, _)| map).showing(texture));
                Some(texture)
            }
            // Unasked, only a clear cut-out is taken as opacity: an alpha channel may hold anything.
            None => color.map(|(_, color)| color.texture).filter(|&color| self.alpha_of(color) != Alpha::Blend),
        };
        if let (Some(texture), Alpha::Opaque) = (texture, material.alpha) {
            material.alpha = self.alpha_of(texture);
        }
    }

    fn alpha_of(&self, texture: usize) -> Alpha {
        self.textures.pixels(texture).map_or(Alpha::Opaque, |pixels| alpha_mode(pixels))
    }

    fn apply_metallic_roughness_maps(&mut self, mtl: &Definition, material: &mut Material) {
        let metallic = self.readable(mtl, MapKind::Metallic);
        let (roughness, is_gloss) =
            match (self.readable(mtl, MapKind::Roughness), self.readable(mtl, MapKind::Shininess)) {
                // Blender writes its roughness map as map_Ns, and only the file's name tells.
                (None, Some(map)) => (Some(map), !stem_of(map.0.path()).to_lowercase().contains("rough")),
                (roughness, _) => (roughness, false),
            };
        let Some((placement, _)) = roughness.or(metallic) else { return };
        for (map, key, factor) in [(roughness, "Pr", &mut material.roughness), (metallic, "Pm", &mut material.metallic)]
        {
            if map.is_some() {
                *factor = mtl.fraction(key).filter(|&factor| factor > 0.0).unwrap_or(1.0);
            }
        }
        let [metallic, roughness] = [metallic, roughness].map(|map| map.map(|(_, grey)| grey));
        let texture = self.textures.derive(Derived::MetallicRoughness { metallic, roughness, is_gloss });
        material.maps[Slot::MetallicRoughness as usize] = Some(placement.showing(texture));
    }

    fn apply_normal_map(&mut self, mtl: &Definition, material: &mut Material) {
        let (map, texture) = match (mtl.map(MapKind::Normal), self.readable(mtl, MapKind::Bump)) {
            (Some(map), _) => (map, self.textures.index(map)),
            (None, Some((map, bump))) if self.textures.pixels(bump.texture).is_some_and(|p| holds_normals(p)) => {
                (map, bump.texture)
            }
            (None, Some((map, bump))) => (map, self.textures.derive(Derived::NormalsFromHeight(bump))),
            (None, None) => return,
        };
        material.maps[Slot::Normal as usize] = Some(map.showing(texture));
        material.normal_scale = map.strength;
    }
}

impl Definition {
    fn map(&self, kind: MapKind) -> Option<&MapStatement> {
        self.maps.iter().find(|map| map.0 == kind).map(|(_, map)| map)
    }

    fn numbers(&self, key: &str) -> Option<Vec<f32>> {
        self.values.unknown_param.get(key)?.split(' ').map(|word| word.parse().ok()).collect()
    }

    fn fraction(&self, key: &str) -> Option<f32> {
        Some(self.numbers(key)?.first()?.clamp(0.0, 1.0))
    }

    fn color(&self, key: &str) -> Option<Vec3> {
        Some(Vec3::from_array(self.numbers(key)?.try_into().ok()?).clamp(Vec3::ZERO, Vec3::ONE))
    }

    /// `d` beats `Tr`. Exporters disagree on which way `Tr` runs, so alone it never makes a surface vanish.
    fn opacity(&self) -> f32 {
        let from_transparency = self.fraction("Tr").filter(|&transparency| transparency < 1.0).map(|t| 1.0 - t);
        self.values.dissolve.map(|d| (d as f32).clamp(0.0, 1.0)).or(from_transparency).unwrap_or(1.0)
    }
}

/// A colour from 0 to 1, also where it was written in bytes.
fn reflectance(color: [f64; 3]) -> Vec3 {
    let color = DVec3::from(color).as_vec3();
    let in_bytes = color.max_element() > 2.0 && color.fract() == Vec3::ZERO;
    (if in_bytes { color / 255.0 } else { color }).clamp(Vec3::ZERO, Vec3::ONE)
}

/// `color` at full brightness, or white if it is black.
fn hue(color: Vec3) -> Vec3 {
    if color.max_element() > 1e-6 { color / color.max_element() } else { Vec3::ONE }
}

fn phong(mtl: &Definition) -> Material {
    let (values, plain) = (&mtl.values, plain_material(false));
    let diffuse = match (values.diffuse.map(reflectance), mtl.map(MapKind::Diffuse)) {
        // Maya writes black beside a map.
        (None | Some(Vec3::ZERO), Some(_)) => Vec3::ONE,
        (diffuse, _) => diffuse.unwrap_or(plain.base_color.truncate()),
    };
    let has_highlights = !matches!(values.illumination_model, Some(0 | 1));
    let specular = if has_highlights { values.specular.map(reflectance) } else { Some(Vec3::ZERO) };
    let emission = values.emissive.map_or(Vec3::ZERO, |color| DVec3::from(color).as_vec3().max(Vec3::ZERO));
    let emissive_strength = emission.max_element().max(1.0);
    let shininess = values.shininess.map(|exponent| (exponent as f32).max(0.0));
    Material {
        base_color: diffuse.extend(mtl.opacity()),
        // α² = 2 / (exponent + 2) (Walter et al. 2007, section 5.2), and α is roughness squared.
        roughness: shininess.map_or(plain.roughness, |exponent| (2.0 / (exponent + 2.0)).powf(0.25)),
        // Exporters write 0.5 for an ordinary dielectric.
        specular: specular.map_or(1.0, |color| (2.0 * color.max_element()).min(1.0)),
        specular_color: specular.map_or(Vec3::ONE, hue),
        emissive: emission / emissive_strength,
        emissive_strength,
        classic: Some(Classic {
            ambient: values.ambient.map(reflectance).filter(|&color| color != Vec3::ZERO),
            specular: specular.unwrap_or(Vec3::ZERO),
            shininess: shininess.unwrap_or(32.0),
        }),
        ..plain
    }
}

fn apply_illumination_model(mtl: &Definition, material: &mut Material) {
    let (diffuse, opacity) = (material.base_color.truncate(), material.base_color.w);
    let specular = mtl.values.specular.map_or(Vec3::ZERO, reflectance);
    let filter = mtl.color("Tf").unwrap_or(Vec3::ONE);
    let ior = mtl.values.optical_density.map(|ior| ior as f32);
    match mtl.values.illumination_model {
        Some(3 | 5 | 8) if specular.max_element() > diffuse.max_element() => {
            material.base_color = (diffuse + specular).min(Vec3::ONE).extend(opacity);
            (material.metallic, material.roughness) = (1.0, 0.0);
        }
        Some(3 | 5 | 8) if specular != Vec3::ZERO => {
            material.metallic = specular.max_element() / (specular.max_element() + diffuse.max_element());
        }
        Some(6 | 7) => make_glass(material, filter, ior),
        // Maya gives every material model 4, and writes opacity as the filter.
        Some(4) if ior > Some(1.0) && (opacity < 1.0 || filter != Vec3::ONE) => make_glass(material, filter, ior),
        Some(4) if opacity == 1.0 && filter != Vec3::ZERO => material.base_color.w = filter.element_sum() / 3.0,
        _ => {}
    }
}

/// Exporters disagree on whether the filter is what passes or what is stopped, so only its hue is kept.
fn make_glass(material: &mut Material, filter: Vec3, ior: Option<f32>) {
    material.base_color = hue(filter).extend(1.0);
    material.ior = ior.filter(|&ior| ior > 1.0).map_or(material.ior, |ior| ior.min(4.0));
    // Glass that does not bend light is a thin pane.
    material.thickness = if ior == Some(1.0) { 0.0 } else { 1.0 };
    (material.transmission, material.roughness) = (1.0, 0.0);
    (material.specular, material.specular_color) = (1.0, Vec3::ONE);
}

fn apply_pbr_keys(mtl: &Definition, material: &mut Material) {
    for (key, value) in [
        ("Pr", &mut material.roughness),
        ("Pm", &mut material.metallic),
        ("Pc", &mut material.clearcoat),
        ("Pcr", &mut material.clearcoat_roughness),
        ("aniso", &mut material.anisotropy),
    ] {
        *value = mtl.fraction(key).unwrap_or(*value);
    }
    material.anisotropy_rotation = mtl.fraction("anisor").unwrap_or(0.0) * std::f32::consts::TAU;
    if let Some(sheen) = mtl.color("Ps") {
        (material.sheen_color, material.sheen_roughness) = (sheen, 0.5);
    }
    if mtl.values.shininess.is_none() && mtl.fraction("Pr").is_some() {
        material.classic = None;
    }
}

/// A few thousand texels from all over an image. The stride is odd so as not to keep to one column.
fn samples(pixels: &Pixels) -> impl Iterator<Item = [u8; 4]> + Clone {
    pixels.texels().iter().copied().step_by((pixels.texels().len() >> 14) | 1)
}

/// How an image's alpha is best drawn. Alpha that is zero everywhere is padding.
fn alpha_mode(pixels: &Pixels) -> Alpha {
    let count =
        |alphas: std::ops::RangeInclusive<u8>| samples(pixels).filter(|texel| alphas.contains(&texel[3])).count();
    let (clear, partial, solid) = (count(0..=15), count(16..=239), count(240..=255));
    if partial == 0 && (clear == 0 || solid == 0) {
        Alpha::Opaque
    } else if partial < clear.min(solid) {
        Alpha::Mask(0.5)
    } else {
        Alpha::Blend
    }
}

/// Whether a bump map holds tangent-space normals, as many exporters have it, and not heights.
fn holds_normals(pixels: &Pixels) -> bool {
    let vectors = samples(pixels).map(|[x, y, z, _]| Vec3::new(x.into(), y.into(), z.into()) / 127.5 - 1.0);
    let mean = vectors.clone().sum::<Vec3>() / vectors.count() as f32;
    mean.z - mean.x.max(mean.y) > 0.3
}
