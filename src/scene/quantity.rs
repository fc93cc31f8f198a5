//! The numbers of lights, lenses and materials that a clip can drive.

use glam::Vec3;

use super::{Alpha, Lens, Light, LightKind, Material, Projection, Slot};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LightQuantity {
    Color,
    Intensity,
    Range,
    InnerCone,
    OuterCone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LensQuantity {
    /// The field of view, or an orthographic view's height.
    Extent,
    Near,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MaterialQuantity {
    BaseColor,
    Metallic,
    Roughness,
    Emissive,
    EmissiveStrength,
    Cutoff,
    NormalScale,
    OcclusionStrength,
    Ior,
    Specular,
    SpecularColor,
    Transmission,
    Thickness,
    AttenuationColor,
    AttenuationDistance,
    Clearcoat,
    ClearcoatRoughness,
    ClearcoatNormalScale,
    SheenColor,
    SheenRoughness,
    Anisotropy,
    AnisotropyRotation,
    Iridescence,
    IridescenceIor,
    LeastFilmThickness,
    MostFilmThickness,
    Dispersion,
    DiffuseTransmission,
    DiffuseTransmissionColor,
    MapOffset(Slot),
    MapRotation(Slot),
    MapScale(Slot),
}

impl LightQuantity {
    pub(super) fn set(self, light: &mut Light, values: &[f32]) {
        match (self, &mut light.kind, values) {
            (Self::Color, _, &[red, green, blue]) => light.color = Vec3::new(red, green, blue).max(Vec3::ZERO),
            (Self::Intensity, _, &[value]) => light.intensity = value.max(0.0),
            (Self::Range, _, &[value]) => light.range = (value > 0.0).then_some(value),
            (Self::InnerCone, LightKind::Spot { inner, .. }, &[value]) => *inner = value.clamp(0.0, 90.0),
            (Self::OuterCone, LightKind::Spot { outer, .. }, &[value]) => *outer = value.clamp(0.01, 90.0),
            _ => {}
        }
    }
}

impl LensQuantity {
    pub(super) fn set(self, lens: &mut Lens, values: &[f32]) {
        match (self, &mut lens.projection, values) {
            (Self::Extent, Projection::Perspective { fov }, &[value]) => *fov = value.clamp(0.01, 179.0),
            (Self::Extent, Projection::Orthographic { height }, &[value]) => *height = value.abs(),
            (Self::Near, _, &[value]) => lens.near = value.max(0.0),
            _ => {}
        }
    }
}

impl MaterialQuantity {
    pub(super) fn set(self, material: &mut Material, values: &[f32]) {
        self.of(material).iter_mut().zip(values).for_each(|(number, &value)| *number = value);
    }

    /// Its numbers: none if the material lacks it.
    pub fn of(self, m: &mut Material) -> &mut [f32] {
        use std::slice::from_mut as one;
        match self {
            Self::BaseColor => m.base_color.as_mut(),
            Self::Metallic => one(&mut m.metallic),
            Self::Roughness => one(&mut m.roughness),
            Self::Emissive => m.emissive.as_mut(),
            Self::EmissiveStrength => one(&mut m.emissive_strength),
            Self::Cutoff => match &mut m.alpha {
                Alpha::Mask(cutoff) => one(cutoff),
                Alpha::Opaque | Alpha::Blend => &mut [],
            },
            Self::NormalScale => one(&mut m.normal_scale),
            Self::OcclusionStrength => one(&mut m.occlusion_strength),
            Self::Ior => one(&mut m.ior),
            Self::Specular => one(&mut m.specular),
            Self::SpecularColor => m.specular_color.as_mut(),
            Self::Transmission => one(&mut m.transmission),
            Self::Thickness => one(&mut m.thickness),
            Self::AttenuationColor => m.attenuation_color.as_mut(),
            Self::AttenuationDistance => one(&mut m.attenuation_distance),
            Self::Clearcoat => one(&mut m.clearcoat),
            Self::ClearcoatRoughness => one(&mut m.clearcoat_roughness),
            Self::ClearcoatNormalScale => one(&mut m.clearcoat_normal_scale),
            Self::SheenColor => m.sheen_color.as_mut(),
            Self::SheenRoughness => one(&mut m.sheen_roughness),
            Self::Anisotropy => one(&mut m.anisotropy),
            Self::AnisotropyRotation => one(&mut m.anisotropy_rotation),
            Self::Iridescence => one(&mut m.iridescence),
            Self::IridescenceIor => one(&mut m.iridescence_ior),
            Self::LeastFilmThickness => one(&mut m.iridescence_thickness.x),
            Self::MostFilmThickness => one(&mut m.iridescence_thickness.y),
            Self::Dispersion => one(&mut m.dispersion),
            Self::DiffuseTransmission => one(&mut m.diffuse_transmission),
            Self::DiffuseTransmissionColor => m.diffuse_transmission_color.as_mut(),
            Self::MapOffset(slot) => m.maps[slot as usize].as_mut().map_or(&mut [], |map| map.offset.as_mut()),
            Self::MapRotation(slot) => m.maps[slot as usize].as_mut().map_or(&mut [], |map| one(&mut map.rotation)),
            Self::MapScale(slot) => m.maps[slot as usize].as_mut().map_or(&mut [], |map| map.scale.as_mut()),
        }
    }
}
