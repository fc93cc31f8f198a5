//! Halation's material, with patterns in the place of maps.

use super::pattern::Pattern;
use super::relief::Relief;
use crate::scene::{Material, Slot};

#[derive(Clone)]
pub struct Surface {
    /// The parameters that cannot vary. Those below replace its own.
    pub material: Material,
    pub color: Pattern,
    pub opacity: Pattern,
    pub metallic: Pattern,
    pub roughness: Pattern,
    pub specular: Pattern,
    pub transmission: Pattern,
    pub diffuse_transmission: Pattern,
    pub diffuse_transmission_color: Pattern,
    pub clearcoat: Pattern,
    /// The weights of rarer lobes, by their slots. A lobe that is not here has none.
    pub more_lobes: Vec<(Slot, Pattern)>,
    pub relief: Option<Relief>,
    /// Whether it is glass with a volume, and not a thin wall.
    pub is_solid: bool,
    /// Whether the denser side is the outer, as for a bubble. Its shapes are then turned inside out.
    pub is_inverted: bool,
}

pub struct Emission {
    /// In nits.
    pub radiance: Pattern,
    pub both_sides: bool,
}

impl Surface {
    pub fn diffuse(color: impl Into<Pattern>) -> Self {
        Self {
            material: Material::lambert(glam::Vec3::ONE),
            color: color.into(),
            opacity: 1.0.into(),
            metallic: 0.0.into(),
            roughness: 1.0.into(),
            specular: 0.0.into(),
            transmission: 0.0.into(),
            diffuse_transmission: 0.0.into(),
            diffuse_transmission_color: 1.0.into(),
            clearcoat: 0.0.into(),
            more_lobes: Vec::new(),
            relief: None,
            is_solid: false,
            is_inverted: false,
        }
    }

    /// No surface at all, as on the boundary of a medium.
    pub fn null() -> Self {
        Self { opacity: 0.0.into(), ..Self::diffuse(0.0) }
    }

    pub fn is_null(&self) -> bool {
        self.opacity.is_zero()
    }

    pub fn is_lambert(&self) -> bool {
        [&self.metallic, &self.specular, &self.transmission, &self.clearcoat].iter().all(|weight| weight.is_zero())
    }

    pub fn has_relief(&self) -> bool {
        self.relief.is_some()
    }

    pub fn is_textured(&self) -> bool {
        let core = [&self.color, &self.opacity, &self.metallic, &self.roughness];
        self.has_relief() || core.into_iter().chain(self.layers().map(|it| it.1)).any(|it| it.constant().is_none())
    }

    pub fn named(mut self, name: &str) -> Self {
        self.material.name = name.into();
        self
    }

    /// The patterns that have a slot to themselves.
    pub(super) fn layers(&self) -> impl Iterator<Item = (Slot, &Pattern)> {
        let common = [
            (Slot::Specular, &self.specular),
            (Slot::Transmission, &self.transmission),
            (Slot::DiffuseTransmission, &self.diffuse_transmission),
            (Slot::DiffuseTransmissionColor, &self.diffuse_transmission_color),
            (Slot::Clearcoat, &self.clearcoat),
        ];
        common.into_iter().chain(self.more_lobes.iter().map(|(slot, weight)| (*slot, weight)))
    }
}
