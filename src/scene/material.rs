//! glTF's metallic-roughness material with its extensions. Colours are linear.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};

use super::{Sampler, UV_SETS, Wrap};
use crate::shared::Slot;

impl Slot {
    /// Its key in a scene file.
    pub fn key(self) -> &'static str {
        match self {
            Self::BaseColor => "color",
            Self::MetallicRoughness => "metallic_roughness",
            Self::Normal => "normal",
            Self::Occlusion => "occlusion",
            Self::Emissive => "emission",
            Self::Specular => "specular",
            Self::SpecularColor => "specular_color",
            Self::Transmission => "transmission",
            Self::Thickness => "thickness",
            Self::Clearcoat => "clearcoat",
            Self::ClearcoatRoughness => "clearcoat_roughness",
            Self::ClearcoatNormal => "clearcoat_normal",
            Self::SheenColor => "sheen_color",
            Self::SheenRoughness => "sheen_roughness",
            Self::Anisotropy => "anisotropy",
            Self::Iridescence => "iridescence",
            Self::IridescenceThickness => "iridescence_thickness",
            Self::DiffuseTransmission => "diffuse_transmission",
            Self::DiffuseTransmissionColor => "diffuse_transmission_color",
        }
    }

    /// Whether the map's RGB is sRGB-encoded colour, and not linear data.
    pub fn is_color(self) -> bool {
        matches!(
            self,
            Self::BaseColor | Self::Emissive | Self::SpecularColor | Self::SheenColor | Self::DiffuseTransmissionColor
        )
    }
}

/// A texture as one material uses it. Coordinates are `offset + rotate(scale * uv)`, as in `KHR_texture_transform`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Map {
    /// An index into `Scene::textures`.
    pub texture: usize,
    pub enabled: bool,
    pub sampler: Sampler,
    /// Below `UV_SETS`; and for colour and emission, 0 or 1.
    pub uv_set: u32,
    pub offset: Vec2,
    /// Radians.
    pub rotation: f32,
    pub scale: Vec2,
}

impl Wrap {
    pub const NAMED: [(&str, Self); 3] = [("repeat", Self::Repeat), ("clamp", Self::Clamp), ("mirror", Self::Mirror)];
}

impl Map {
    /// From a transform of coordinates whose origin is the image's bottom left corner, and not the top left.
    pub fn from_bottom_left(texture: usize, offset: Vec2, rotation: f32, scale: Vec2) -> Self {
        let top_left = Vec2::from_angle(rotation).rotate(Vec2::Y * scale.y);
        let offset = Vec2::new(offset.x + top_left.x, 1.0 - top_left.y - offset.y);
        Self { offset, rotation, scale, ..Self::new(texture) }
    }

    /// This map of an image that is a `grid` of UDIM tiles, whose first is at its bottom left.
    pub fn over_tiles(self, grid: UVec2) -> Self {
        let grid = grid.as_vec2();
        Self { offset: (self.offset + Vec2::Y * (grid.y - 1.0)) / grid, scale: self.scale / grid, ..self }
    }

    pub fn new(texture: usize) -> Self {
        let sampler = Sampler::default();
        Self { texture, enabled: true, sampler, uv_set: 0, offset: Vec2::ZERO, rotation: 0.0, scale: Vec2::ONE }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Alpha {
    #[default]
    Opaque,
    /// Cut out where alpha is below this.
    Mask(f32),
    Blend,
}

impl Alpha {
    pub const KINDS: [(&str, Self); 3] = [("opaque", Self::Opaque), ("mask", Self::Mask(0.5)), ("blend", Self::Blend)];
}

/// An MTL file's own values, for the classic shading models. Their diffuse colour is the base colour.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Classic {
    /// `Ka`, where the file gives one that is not black.
    pub ambient: Option<Vec3>,
    pub specular: Vec3,
    pub shininess: f32,
}

impl Default for Classic {
    fn default() -> Self {
        Self { ambient: None, specular: Vec3::splat(0.5), shininess: 32.0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Material {
    pub name: String,
    /// The material's key in the model that it came from.
    pub key: Option<Arc<str>>,
    pub base_color: Vec4,
    pub metallic: f32,
    pub roughness: f32,
    /// Nits are `emissive * emissive_strength`.
    pub emissive: Vec3,
    pub emissive_strength: f32,
    pub normal_scale: f32,
    pub occlusion_strength: f32,
    pub alpha: Alpha,
    /// Whether back faces are drawn and shaded.
    pub double_sided: bool,
    /// Whether back faces emit too: so in a double-sided glTF material, never in OBJ.
    pub emits_both_sides: bool,
    pub unlit: bool,
    pub ior: f32,
    pub specular: f32,
    pub specular_color: Vec3,
    pub transmission: f32,
    /// In the mesh's units. Zero is a thin wall; more makes the mesh the boundary of a volume.
    pub thickness: f32,
    pub attenuation_color: Vec3,
    /// In metres; may be infinite.
    pub attenuation_distance: f32,
    pub clearcoat: f32,
    pub clearcoat_roughness: f32,
    pub clearcoat_normal_scale: f32,
    pub sheen_color: Vec3,
    pub sheen_roughness: f32,
    pub anisotropy: f32,
    /// Radians from the tangent.
    pub anisotropy_rotation: f32,
    /// How much of the surface has a thin film.
    pub iridescence: f32,
    pub iridescence_ior: f32,
    /// In nanometres: where its map is black, and where that is white or absent.
    pub iridescence_thickness: Vec2,
    /// 20 over the Abbe number.
    pub dispersion: f32,
    /// The share of the diffuse light that leaves from the far side.
    pub diffuse_transmission: f32,
    pub diffuse_transmission_color: Vec3,
    pub classic: Option<Classic>,
    /// Indexed by `Slot`.
    pub maps: [Option<Map>; Slot::ALL.len()],
}

impl Default for Material {
    /// A matt, light grey plastic.
    fn default() -> Self {
        Self {
            name: String::new(),
            key: None,
            base_color: Vec4::new(0.7, 0.7, 0.7, 1.0),
            metallic: 0.0,
            roughness: 0.6,
            emissive: Vec3::ZERO,
            emissive_strength: 1.0,
            normal_scale: 1.0,
            occlusion_strength: 1.0,
            alpha: Alpha::Opaque,
            double_sided: false,
            emits_both_sides: false,
            unlit: false,
            ior: 1.5,
            specular: 1.0,
            specular_color: Vec3::ONE,
            transmission: 0.0,
            thickness: 0.0,
            attenuation_color: Vec3::ONE,
            attenuation_distance: f32::INFINITY,
            clearcoat: 0.0,
            clearcoat_roughness: 0.0,
            clearcoat_normal_scale: 1.0,
            sheen_color: Vec3::ZERO,
            sheen_roughness: 0.0,
            anisotropy: 0.0,
            anisotropy_rotation: 0.0,
            iridescence: 0.0,
            iridescence_ior: 1.3,
            iridescence_thickness: Vec2::new(100.0, 400.0),
            dispersion: 0.0,
            diffuse_transmission: 0.0,
            diffuse_transmission_color: Vec3::ONE,
            classic: None,
            maps: [None; Slot::ALL.len()],
        }
    }
}

impl Material {
    /// A two-sided Lambert surface.
    pub fn lambert(albedo: Vec3) -> Self {
        Self { base_color: albedo.extend(1.0), specular: 0.0, roughness: 1.0, double_sided: true, ..Self::default() }
    }

    /// Numbers the sets of UVs that its maps read from 0, unless they are the first two. Returns what each was.
    pub fn renumber_uv_sets(&mut self) -> Vec<u32> {
        if self.maps.iter().flatten().all(|map| map.uv_set < 2) {
            return vec![0, 1];
        }
        let mut sets = Vec::new();
        let first = [Slot::BaseColor, Slot::Emissive, Slot::Normal];
        for slot in first.into_iter().chain(Slot::ALL.into_iter().filter(|slot| !first.contains(slot))) {
            let Some(map) = &mut self.maps[slot as usize] else { continue };
            if !sets.contains(&map.uv_set) && sets.len() < UV_SETS {
                sets.push(map.uv_set);
            }
            let place = sets.iter().position(|&set| set == map.uv_set);
            (map.uv_set, map.enabled) = (place.unwrap_or(0) as u32, map.enabled && place.is_some());
        }
        sets
    }

    /// Whether any object may use it. Other materials belong to one model or one object, and go when it does.
    pub fn is_shared(&self) -> bool {
        self.key.is_none() && !self.name.is_empty()
    }

    /// Puts a texture in `slot`, switched on. A map that was there passes on its tiling.
    pub fn set_map(&mut self, slot: Slot, texture: usize) {
        let map = &mut self.maps[slot as usize];
        *map = Some(Map { texture, enabled: true, ..map.unwrap_or(Map::new(texture)) });
    }

    /// The map in `slot`, if there is one and it is on.
    pub fn map(&self, slot: Slot) -> Option<&Map> {
        self.maps[slot as usize].as_ref().filter(|map| map.enabled)
    }
}
