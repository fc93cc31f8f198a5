//! Materials, with every factor brought into its range.

use anyhow::{Context, Result};
use glam::{Vec2, Vec3, Vec4};

use super::asset::Asset;
use super::factor::{amount, color, fraction};
use super::images::Images;
use super::lookup::name_or;
use super::schema::{self, TextureInfo};
use super::specular_glossiness::Converter;
use crate::formats::Report;
use crate::formats::error::quoted;
use crate::formats::geometry::finite;
use crate::formats::locate::Locator;
use crate::scene::{Alpha, Material, Scene, Slot, UV_SETS};

/// The file's materials, then glTF's default one, and then unlit copies for points.
pub(super) struct Materials<'a> {
    list: Vec<Material>,
    /// For each, the file's sets of UVs that its maps read as their first, second and so on.
    uv_sets: Vec<Vec<u32>>,
    /// What each of the copies is of.
    copied: Vec<usize>,
    images: Images<'a>,
}

impl<'a> Materials<'a> {
    pub fn read(asset: &'a Asset<'a>, locator: &'a Locator, report: &mut Report) -> Result<Self> {
        let (mut list, mut images) = (Vec::new(), Images::new(asset, locator));
        for (index, source) in asset.document.materials.iter().enumerate() {
            let mut material = Material { name: name_or(&source.name, "material", index), ..factors(source) };
            for slot in Slot::ALL {
                if let Some(info) = texture(source, slot) {
                    material.maps[slot as usize] =
                        images.map(info, slot, report).with_context(|| format!("material {index}"))?;
                }
            }
            list.push(material);
        }
        list.push(Material { name: "default".into(), ..factors(&schema::Material::default()) });
        let uv_sets = list.iter_mut().map(Material::renumber_uv_sets).collect();
        for material in list.iter().filter(|material| material.maps.iter().flatten().any(|map| !map.enabled)) {
            let name = quoted(&material.name);
            asset
                .warn(report, format!("the material {name} reads over {UV_SETS} sets of UVs; some maps were left off"));
        }
        Ok(Self { list, uv_sets, copied: Vec::new(), images })
    }

    pub fn uv_sets(&self, material: usize) -> &[u32] {
        &self.uv_sets[material]
    }

    /// The index that an unlit copy of a material will have.
    pub fn unlit_copy(&mut self, material: usize) -> usize {
        if !self.copied.contains(&material) {
            self.copied.push(material);
        }
        self.list.len() + self.copied.iter().position(|&source| source == material).unwrap_or_default()
    }

    /// Adds them and their textures to `scene`. Returns which of the file's each one is.
    pub fn into_scene(mut self, asset: &Asset, scene: &mut Scene, report: &mut Report) -> Vec<usize> {
        scene.textures = self.images.decode(report);
        let mut converter = Converter::new(&mut scene.textures);
        for (material, source) in self.list.iter_mut().zip(&asset.document.materials) {
            if let Some(workflow) = &source.extensions.specular_glossiness {
                converter.convert(workflow, material);
            }
        }
        let default = self.list.len() - 1;
        if self.copied.is_empty() && scene.nodes.iter().all(|node| !node.materials.contains(&default)) {
            self.list.pop();
        }
        let copy =
            |source: &Material| Material { name: format!("{} points", source.name), unlit: true, ..source.clone() };
        scene.materials = self.list.iter().cloned().chain(self.copied.iter().map(|&it| copy(&self.list[it]))).collect();
        (0..self.list.len()).chain(self.copied).collect()
    }
}

fn factors(source: &schema::Material) -> Material {
    /// The extension's index of 0 stands for an infinite one.
    const GREATEST_IOR: f32 = 1000.0;
    let (pbr, extensions) = (&source.pbr_metallic_roughness, &source.extensions);
    let schema::MaterialExtensions { anisotropy, clearcoat, sheen, specular, volume, .. } = extensions;
    let (film, translucency, plain) = (&extensions.iridescence, &extensions.diffuse_transmission, Material::default());
    let normal_scale = |map: &Option<TextureInfo>| map.as_ref().and_then(|map| map.scale).map_or(1.0, finite);
    Material {
        base_color: Vec4::from(color(pbr.base_color_factor)),
        metallic: pbr.metallic_factor.map_or(1.0, fraction),
        roughness: pbr.roughness_factor.map_or(1.0, fraction),
        emissive: source.emissive_factor.map(amount).into(),
        emissive_strength: extensions.emission.emissive_strength.map_or(1.0, amount),
        normal_scale: normal_scale(&source.normal_texture),
        occlusion_strength: source.occlusion_texture.as_ref().and_then(|map| map.strength).map_or(1.0, fraction),
        alpha: match source.alpha_mode.as_str() {
            "MASK" => Alpha::Mask(source.alpha_cutoff.map_or(0.5, amount)),
            "BLEND" => Alpha::Blend,
            _ => Alpha::Opaque,
        },
        double_sided: source.double_sided,
        emits_both_sides: source.double_sided,
        unlit: extensions.unlit.is_some(),
        ior: extensions
            .refraction
            .ior
            .map_or(1.5, |ior| if ior == 0.0 { GREATEST_IOR } else { ior.clamp(1.0, GREATEST_IOR) }),
        specular: specular.specular_factor.map_or(1.0, fraction),
        specular_color: specular.specular_color_factor.map_or(Vec3::ONE, |factor| factor.map(amount).into()),
        transmission: fraction(extensions.transmission.transmission_factor),
        thickness: amount(volume.thickness_factor),
        attenuation_color: color(volume.attenuation_color).into(),
        attenuation_distance: volume.attenuation_distance.filter(|&distance| distance > 0.0).unwrap_or(f32::INFINITY),
        clearcoat: fraction(clearcoat.clearcoat_factor),
        clearcoat_roughness: fraction(clearcoat.clearcoat_roughness_factor),
        clearcoat_normal_scale: normal_scale(&clearcoat.clearcoat_normal_texture),
        sheen_color: sheen.sheen_color_factor.map(fraction).into(),
        sheen_roughness: fraction(sheen.sheen_roughness_factor),
        anisotropy: fraction(anisotropy.anisotropy_strength),
        anisotropy_rotation: finite(anisotropy.anisotropy_rotation),
        iridescence: fraction(film.iridescence_factor),
        iridescence_ior: film.iridescence_ior.map_or(plain.iridescence_ior, |ior| ior.clamp(1.0, GREATEST_IOR)),
        iridescence_thickness: Vec2::new(
            film.iridescence_thickness_minimum.map_or(plain.iridescence_thickness.x, amount),
            film.iridescence_thickness_maximum.map_or(plain.iridescence_thickness.y, amount),
        ),
        dispersion: amount(extensions.dispersion.dispersion),
        diffuse_transmission: fraction(translucency.diffuse_transmission_factor),
        diffuse_transmission_color: color(translucency.diffuse_transmission_color_factor).into(),
        ..plain
    }
}

/// The texture for a slot. Specular-glossiness maps stand in the first two slots until they are converted.
fn texture(source: &schema::Material, slot: Slot) -> Option<&TextureInfo> {
    let (pbr, extensions) = (&source.pbr_metallic_roughness, &source.extensions);
    match (slot, &extensions.specular_glossiness) {
        (Slot::BaseColor, Some(workflow)) => &workflow.diffuse_texture,
        (Slot::MetallicRoughness, Some(workflow)) => &workflow.specular_glossiness_texture,
        (Slot::BaseColor, None) => &pbr.base_color_texture,
        (Slot::MetallicRoughness, None) => &pbr.metallic_roughness_texture,
        (Slot::Normal, _) => &source.normal_texture,
        (Slot::Occlusion, _) => &source.occlusion_texture,
        (Slot::Emissive, _) => &source.emissive_texture,
        (Slot::Specular, _) => &extensions.specular.specular_texture,
        (Slot::SpecularColor, _) => &extensions.specular.specular_color_texture,
        (Slot::Transmission, _) => &extensions.transmission.transmission_texture,
        (Slot::Thickness, _) => &extensions.volume.thickness_texture,
        (Slot::Clearcoat, _) => &extensions.clearcoat.clearcoat_texture,
        (Slot::ClearcoatRoughness, _) => &extensions.clearcoat.clearcoat_roughness_texture,
        (Slot::ClearcoatNormal, _) => &extensions.clearcoat.clearcoat_normal_texture,
        (Slot::SheenColor, _) => &extensions.sheen.sheen_color_texture,
        (Slot::SheenRoughness, _) => &extensions.sheen.sheen_roughness_texture,
        (Slot::Anisotropy, _) => &extensions.anisotropy.anisotropy_texture,
        (Slot::Iridescence, _) => &extensions.iridescence.iridescence_texture,
        (Slot::IridescenceThickness, _) => &extensions.iridescence.iridescence_thickness_texture,
        (Slot::DiffuseTransmission, _) => &extensions.diffuse_transmission.diffuse_transmission_texture,
        (Slot::DiffuseTransmissionColor, _) => &extensions.diffuse_transmission.diffuse_transmission_color_texture,
    }
    .as_ref()
}
