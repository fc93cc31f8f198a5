//! glTF's metallic-roughness material with its extensions. Colours are linear.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};

use super::{Sampler, UV_SETS};
use crate::shared::{PARAMETERS, Parameter, Slot, with_parameter_fields};

/// A texture as one material uses it. Coordinates are `offset + rotate(scale * uv)`, as in `KHR_texture_transform`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Map {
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
pub enum Alpha {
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
pub struct Classic {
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

/// A parameter's field, seen as a list of numbers.
trait Components: bytemuck::Pod {
    fn components(&self) -> &[f32] {
        bytemuck::cast_slice(std::slice::from_ref(self))
    }

    fn components_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }
}

impl<T: bytemuck::Pod> Components for T {}

macro_rules! declare_material {
    ($(#[doc = $help:literal] $field:ident: $type:ident = $default:tt,)+) => {
        /// The numeric fields are declared in `crates/shared/src/material.rs`.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Material {
            pub name: String,
            /// The material's key in the model that it came from.
            pub key: Option<Arc<str>>,
            /// The material's index among the `[materials]` of `Scene::source`.
            pub source_index: Option<usize>,
            $(#[doc = $help] pub $field: $type,)+
            pub alpha: Alpha,
            /// Whether back faces are drawn and shaded.
            pub double_sided: bool,
            /// Whether back faces emit too: so in a double-sided glTF material, never in OBJ.
            pub emits_both_sides: bool,
            pub unlit: bool,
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
                    source_index: None,
                    $($field: bytemuck::cast::<[f32; size_of::<$type>() / size_of::<f32>()], $type>($default),)+
                    alpha: Alpha::Opaque,
                    double_sided: false,
                    emits_both_sides: false,
                    unlit: false,
                    classic: None,
                    maps: [None; Slot::ALL.len()],
                }
            }
        }

        impl Material {
            /// Each of `PARAMETERS`, with this material's numbers for it.
            pub fn parameters(&self) -> impl Iterator<Item = (&'static Parameter, &[f32])> {
                PARAMETERS.iter().zip([$(self.$field.components()),+])
            }

            pub fn parameters_mut(&mut self) -> impl Iterator<Item = (&'static Parameter, &mut [f32])> {
                PARAMETERS.iter().zip([$(self.$field.components_mut()),+])
            }

            /// All else that affects its look, but for its maps. The pattern has no `..`, so a new field fails the
            /// build until it is returned here, for the merge signature, or named as having no effect.
            pub fn non_numeric(&self) -> (Alpha, [bool; 3], Option<Classic>) {
                let Self {
                    alpha, double_sided, emits_both_sides, unlit, classic,
                    name: _, key: _, source_index: _, maps: _, $($field: _,)+
                } = *self;
                (alpha, [double_sided, emits_both_sides, unlit], classic)
            }
        }
    };
}

with_parameter_fields!(declare_material);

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

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::shared::{Group, Kind, MATERIAL_ROWS, Row};

    #[test]
    fn the_table_of_parameters_is_consistent() {
        let keys = HashSet::<_>::from_iter(PARAMETERS.iter().map(|parameter| parameter.key));
        assert_eq!(keys.len(), PARAMETERS.len());
        assert_eq!(Vec::from_iter(PARAMETERS.iter().filter_map(Parameter::slot)).len(), Slot::ALL.len());
        assert!(Slot::ALL.iter().all(|slot| !slot.key().is_empty()));
        assert!(Row::Maps as usize + 2 * Slot::ALL.len() <= MATERIAL_ROWS);
        let mut taken = HashSet::new();
        for (parameter, numbers) in Material::default().parameters() {
            let key = parameter.key;
            assert!(!parameter.label.is_empty() && numbers == parameter.default, "{key}");
            let properties = if parameter.kind == Kind::Interval { 2 } else { 1 };
            assert!([0, properties].contains(&parameter.gltf.len()), "{key}");
            assert!(!matches!(parameter.group, Group::Below(other) if !keys.contains(other)), "{key}");
            if let Some((row, first)) = parameter.row {
                assert!((first..first + numbers.len()).all(|at| at < 4 && taken.insert((row, at))), "{key}");
            }
        }
    }
}
