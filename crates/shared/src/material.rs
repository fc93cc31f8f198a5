//! The material model: each parameter, declared once, with the lobes, map slots and rows of the device's record.
//!
//! `scene::Material`, scene files, the library, glTF and its animation pointers, the overlay's controls, the merge
//! signature and the device's record are all derived from `PARAMETERS`. To add a lobe, give it a feature, slots, a row
//! and its parameters here, read the row in `shaders/lib/maps.glsl`, and add it to the BSDF.

use super::parameter::Domain::{self, Albedo, Any, Distance, Fraction, NonNegative, RefractiveIndex};
use super::parameter::Group::{self, Basics, Below, Layers, MapOptions, Transparency};
use super::parameter::Kind::{self, Angle, Color, Interval, Scalar};
use super::parameter::{Slider, parameters};
use crate::macros::{declaration, enums, flags};

pub struct Parameter {
    /// Its key in scene files and the library. Neither a key nor a default may ever change.
    pub key: &'static str,
    pub default: &'static [f32],
    pub kind: Kind,
    pub domain: Domain,

    pub label: &'static str,
    pub help: &'static str,
    pub group: Group,
    pub slider: Slider,

    /// The path from a glTF material to the object that holds the parameter and its map.
    pub gltf_object: &'static str,
    /// Its property in that object. An `Interval` has one for each end, and a parameter that glTF lacks has none.
    pub gltf: &'static [&'static str],
    /// The value of all its numbers where glTF gives none, unless that is `default`.
    pub gltf_default: Option<f32>,
    /// Its key in MTL's PBR extension, for a lobe's parameter. A colour's map is `map_KEY`.
    pub mtl: Option<&'static str>,
    /// Its input of `UsdPreviewSurface` and that input's default, for a lobe's parameter.
    pub usd: Option<(&'static str, f32)>,

    /// The slot of its map, that slot's key in scene files, and its property in the glTF object.
    pub map: Option<(Slot, &'static str, &'static str)>,
    /// The lobe that it switches on when any of its numbers is above zero.
    pub enables: Features,
    /// The row and the first component that it is copied to. `None` if the record only has values derived from it.
    pub row: Option<(Row, usize)>,
}

// `in` gives the glTF object. The doc comment is the control's help. The merge signature hashes them in this order.
parameters! {
    in "pbrMetallicRoughness/" {
        /// The diffuse colour of a dielectric, or the reflectance of a metal.
        base_color: Vec4 = [0.7, 0.7, 0.7, 1.0] {
            key: "color", kind: Color, domain: Albedo, label: "Base colour", group: Basics,
            gltf: &["baseColorFactor"], gltf_default: Some(1.0),
            map: Some((Slot::BaseColor, "color", "baseColorTexture")), row: Some((Row::BaseColor, 0)),
        }
        /// 0 is a dielectric, and 1 a metal.
        metallic: f32 = [0.0] {
            label: "Metalness", group: Basics, gltf: &["metallicFactor"], gltf_default: Some(1.0),
            map: Some((Slot::MetallicRoughness, "metallic_roughness", "metallicRoughnessTexture")),
            row: Some((Row::Factors, 0)),
        }
        /// 0 reflects like a mirror, and 1 is matt.
        roughness: f32 = [0.6] {
            label: "Roughness", group: Basics, gltf: &["roughnessFactor"], gltf_default: Some(1.0),
            row: Some((Row::Factors, 1)),
        }
    }
    in "" {
        /// The colour of the light that the surface emits.
        emissive: Vec3 = [0.0; 3] {
            key: "emission", kind: Color, domain: NonNegative, label: "Emission", group: Basics,
            gltf: &["emissiveFactor"], map: Some((Slot::Emissive, "emission", "emissiveTexture")),
        }
    }
    in "extensions/KHR_materials_emissive_strength/" {
        /// Multiplies the emission's colour, to give nits.
        emissive_strength: f32 = [1.0] {
            key: "emission_strength", domain: NonNegative, label: "Strength", group: Below("emission"),
            slider: (0.0..=1e9, " nits"), gltf: &["emissiveStrength"],
        }
    }
    in "" {
        /// Scales how far the map tilts the normal.
        normal_scale: f32 = [1.0] {
            domain: Any, label: "Strength", group: MapOptions, slider: (-4.0..=4.0, ""), gltf: &["normalTexture/scale"],
            map: Some((Slot::Normal, "normal", "normalTexture")), row: Some((Row::Factors, 2)),
        }
        /// How much the map darkens ambient light.
        occlusion_strength: f32 = [1.0] {
            label: "Strength", group: MapOptions, gltf: &["occlusionTexture/strength"],
            map: Some((Slot::Occlusion, "occlusion", "occlusionTexture")), row: Some((Row::Factors, 3)),
        }
    }
    in "extensions/KHR_materials_ior/" {
        /// The index of refraction, which also sets how much a dielectric reflects.
        ior: f32 = [1.5] {
            domain: RefractiveIndex, label: "Refractive index", group: Transparency, slider: (1.0..=3.0, ""),
            gltf: &["ior"],
        }
    }
    in "extensions/KHR_materials_specular/" {
        /// The weight of a dielectric's specular reflection.
        specular: f32 = [1.0] {
            label: "Specular", gltf: &["specularFactor"],
            map: Some((Slot::Specular, "specular", "specularTexture")), row: Some((Row::Specular, 3)),
        }
        /// Tints what a dielectric reflects at normal incidence.
        specular_color: Vec3 = [1.0; 3] {
            kind: Color, domain: NonNegative, label: "Specular colour", gltf: &["specularColorFactor"],
            map: Some((Slot::SpecularColor, "specular_color", "specularColorTexture")),
        }
    }
    in "extensions/KHR_materials_transmission/" {
        /// The share of the light entering the surface that passes through it, as in glass.
        transmission: f32 = [0.0] {
            label: "Transmission", group: Transparency, gltf: &["transmissionFactor"],
            map: Some((Slot::Transmission, "transmission", "transmissionTexture")),
            enables: Features::TRANSMISSION, row: Some((Row::Glass, 1)),
        }
    }
    in "extensions/KHR_materials_volume/" {
        /// In the mesh's units. Zero is a thin wall; more makes the mesh the boundary of a volume.
        thickness: f32 = [0.0] {
            domain: NonNegative, label: "Thickness", group: Transparency, slider: (0.0..=1e9, ""),
            gltf: &["thicknessFactor"], map: Some((Slot::Thickness, "thickness", "thicknessTexture")),
            row: Some((Row::Glass, 2)),
        }
        /// The colour that white light has after the attenuation distance.
        attenuation_color: Vec3 = [1.0; 3] {
            kind: Color, label: "Tint", group: Below("attenuation_distance"), gltf: &["attenuationColor"],
        }
        /// The attenuation distance: how far light goes in the volume to take on the tint.
        attenuation_distance: f32 = [f32::INFINITY] {
            domain: Distance, label: "Tints over", group: Transparency, slider: (1e-6..=1e9, " m"),
            gltf: &["attenuationDistance"],
        }
    }
    in "extensions/KHR_materials_clearcoat/" {
        /// The weight of a clear layer over the surface, such as varnish.
        clearcoat: f32 = [0.0] {
            label: "Clear coat", gltf: &["clearcoatFactor"], mtl: Some("Pc"), usd: Some(("clearcoat", 0.0)),
            map: Some((Slot::Clearcoat, "clearcoat", "clearcoatTexture")),
            enables: Features::COAT, row: Some((Row::Coat, 0)),
        }
        /// The roughness of the clear coat.
        clearcoat_roughness: f32 = [0.0] {
            label: "Coat roughness", gltf: &["clearcoatRoughnessFactor"],
            mtl: Some("Pcr"), usd: Some(("clearcoatRoughness", 0.01)),
            map: Some((Slot::ClearcoatRoughness, "clearcoat_roughness", "clearcoatRoughnessTexture")),
            row: Some((Row::Coat, 1)),
        }
        /// Scales how far the map tilts the clear coat's normal.
        clearcoat_normal_scale: f32 = [1.0] {
            domain: Any, label: "Strength", group: MapOptions, slider: (-4.0..=4.0, ""),
            gltf: &["clearcoatNormalTexture/scale"],
            map: Some((Slot::ClearcoatNormal, "clearcoat_normal", "clearcoatNormalTexture")), row: Some((Row::Coat, 2)),
        }
    }
    in "extensions/KHR_materials_sheen/" {
        /// The colour that fibres reflect at grazing angles, as on velvet. Black is none.
        sheen_color: Vec3 = [0.0; 3] {
            kind: Color, label: "Sheen", gltf: &["sheenColorFactor"], mtl: Some("Ps"),
            map: Some((Slot::SheenColor, "sheen_color", "sheenColorTexture")),
            enables: Features::SHEEN, row: Some((Row::Sheen, 0)),
        }
        /// How far the sheen spreads from grazing angles.
        sheen_roughness: f32 = [0.0] {
            label: "Sheen roughness", gltf: &["sheenRoughnessFactor"],
            map: Some((Slot::SheenRoughness, "sheen_roughness", "sheenRoughnessTexture")), row: Some((Row::Coat, 3)),
        }
    }
    in "extensions/KHR_materials_anisotropy/" {
        /// How much rougher the surface is in one direction, as brushed metal is.
        anisotropy: f32 = [0.0] {
            label: "Anisotropy", gltf: &["anisotropyStrength"], mtl: Some("aniso"),
            map: Some((Slot::Anisotropy, "anisotropy", "anisotropyTexture")),
            enables: Features::ANISOTROPY, row: Some((Row::Sheen, 3)),
        }
        /// The angle from the tangent to the rougher direction.
        anisotropy_rotation: f32 = [0.0] {
            kind: Angle, domain: Any, label: "Its direction", gltf: &["anisotropyRotation"], mtl: Some("anisor"),
            row: Some((Row::Glass, 3)),
        }
    }
    in "extensions/KHR_materials_iridescence/" {
        /// How much of the surface has a thin film, as a soap bubble does.
        iridescence: f32 = [0.0] {
            label: "Iridescence", gltf: &["iridescenceFactor"],
            map: Some((Slot::Iridescence, "iridescence", "iridescenceTexture")),
            enables: Features::IRIDESCENCE, row: Some((Row::Film, 0)),
        }
        /// The thin film's index of refraction.
        iridescence_ior: f32 = [1.3] {
            domain: RefractiveIndex, label: "Film's index", group: Below("iridescence"), slider: (1.0..=3.0, ""),
            gltf: &["iridescenceIor"], row: Some((Row::Film, 1)),
        }
        /// The thin film's thickness in nanometres. A map makes it less, down to the minimum where the map is black.
        iridescence_thickness: Vec2 = [100.0, 400.0] {
            kind: Interval, domain: NonNegative, label: "Film's thickness", group: Below("iridescence"),
            slider: (0.0..=2000.0, " nm"), gltf: &["iridescenceThicknessMinimum", "iridescenceThicknessMaximum"],
            map: Some((Slot::IridescenceThickness, "iridescence_thickness", "iridescenceThicknessTexture")),
            row: Some((Row::Film, 2)),
        }
    }
    in "extensions/KHR_materials_dispersion/" {
        /// How far solid glass spreads colours: 20 over the Abbe number.
        dispersion: f32 = [0.0] {
            domain: NonNegative, label: "Dispersion", group: Transparency, slider: (0.0..=20.0, ""),
            gltf: &["dispersion"], enables: Features::DISPERSION, row: Some((Row::Dispersion, 0)),
        }
    }
    in "extensions/KHR_materials_diffuse_transmission/" {
        /// The share of the diffuse light that leaves from the far side, as with a leaf or paper.
        diffuse_transmission: f32 = [0.0] {
            label: "Translucency", group: Transparency, gltf: &["diffuseTransmissionFactor"],
            map: Some((Slot::DiffuseTransmission, "diffuse_transmission", "diffuseTransmissionTexture")),
            enables: Features::DIFFUSE_TRANSMISSION, row: Some((Row::DiffuseTransmission, 3)),
        }
        /// The colour of the diffuse light that leaves from the far side.
        diffuse_transmission_color: Vec3 = [1.0; 3] {
            kind: Color, label: "Its colour", group: Below("diffuse_transmission"),
            gltf: &["diffuseTransmissionColorFactor"], row: Some((Row::DiffuseTransmission, 0)),
            map: Some((
                Slot::DiffuseTransmissionColor, "diffuse_transmission_color", "diffuseTransmissionColorTexture",
            )),
        }
    }
    in "" {
        /// What a metal reflects at grazing angles.
        edge_color: Vec3 = [1.0; 3] {
            kind: Color, domain: NonNegative, label: "Metal's edge", row: Some((Row::Edge, 0)),
        }
        /// How far the base colour and its map multiply a metal's edge colour.
        edge_tint: f32 = [0.0] {
            label: "Edge tint", row: Some((Row::Edge, 3)),
        }
        /// How much a rough metal gives back of the light that bounces between its microfacets. Many renderers lose it.
        multiple_scattering: f32 = [1.0] {
            label: "Multiple scattering", row: Some((Row::Dispersion, 1)),
        }
    }
}

/// The overlay's heading of `Group::Layers`.
pub const LAYERS_HEADING: &str = "Coat, sheen and more";

enums! {
    layout_glsl:

    /// What a map drives. Each reads the channels that glTF gives it, and multiplies its factor. A shader sees
    /// `Slot::BaseColor` as `SLOT_BASE_COLOR`.
    Slot {
        BaseColor, MetallicRoughness, Normal, Occlusion, Emissive, Specular, SpecularColor, Transmission, Thickness,
        Clearcoat, ClearcoatRoughness, ClearcoatNormal, SheenColor, SheenRoughness, Anisotropy, Iridescence,
        IridescenceThickness, DiffuseTransmission, DiffuseTransmissionColor,
    }

    /// The rows of a material's record on the device, each of four floats. The comments give the values that are
    /// derived, in `device_scene/material.rs`; the rest are the parameters that name the row.
    Row {
        BaseColor,
        /// Emission in nits; the alpha cutoff.
        Emission,
        Factors,
        /// RGB is the dielectric's F0.
        Specular,
        /// X is the index of refraction.
        Glass,
        /// Absorption per metre; the mean emitted luminance.
        Absorption,
        Coat,
        Sheen,
        /// Ks; Ns, or 0 to derive both.
        Phong,
        /// Ka over Kd.
        Ambient,
        /// The material's index, its `Features`, and a bit for each `Slot` that has a map.
        Identity,
        Film,
        DiffuseTransmission,
        /// Dispersion; a metal's multiple scattering.
        Dispersion,
        Edge,
        /// From here, two for each `Slot`: a 2x2 matrix; then an offset, the sampling bits, and the image.
        Maps,
    }
}

flags! {
    features_glsl:

    /// Parts of the material model.
    Features {
        MASK = 0,
        BLEND = 1,
        SPECULAR = 2,
        /// The dielectric's reflectance is not the usual 4%.
        TINTED_SPECULAR = 3,
        EMISSION = 4,
        TRANSMISSION = 5,
        COAT = 6,
        SHEEN = 7,
        ANISOTROPY = 8,
        UNLIT = 9,
        FLAT = 10,
        VERTEX_COLOR = 11,
        UV_TRANSFORM = 12,
        ONE_SIDED = 13,
        EMITS_BEHIND = 14,
        /// The G-buffer cannot describe it.
        DRAWN_FORWARD = 15,
        /// Glass or a mirror, which focuses light.
        CASTS_CAUSTICS = 16,
        IRIDESCENCE = 17,
        DISPERSION = 18,
        DIFFUSE_TRANSMISSION = 19,
        /// A map reads a third or a fourth set of UVs.
        EXTRA_UVS = 20,
        /// Of triangles, and not of a material: another lies against its back, and is seen there in its place.
        COINCIDENT_BACK_FACE = 21,
        /// So smooth that no camera path finds what it reflects of a light with no size, as a pane or a polished floor
        /// is.
        REFLECTS_POINTS = 22,
        /// A metal that is not white at grazing angles, or that lacks multiple scattering. The record holds these bits
        /// in a float, which has no 25th.
        EDGE_COLOR = 23,
    }
}

impl Features {
    pub const CASTERS: Self = Self::CASTS_CAUSTICS.with(Self::REFLECTS_POINTS);
    /// What decides the Fresnel term of an opaque surface.
    pub const REFLECTANCE: Self = Self::SPECULAR.with(Self::TINTED_SPECULAR).with(Self::EDGE_COLOR);
    pub const TRANSLUCENT: Self = Self::BLEND.with(Self::TRANSMISSION);
    /// The lobes of an opaque surface that the G-buffer has no room for.
    pub const LAYERED: Self =
        Self::COAT.with(Self::SHEEN).with(Self::ANISOTROPY).with(Self::IRIDESCENCE).with(Self::DIFFUSE_TRANSMISSION);
    /// The lobes that reflect specularly even where `specular` is zero.
    pub const ALWAYS_SPECULAR: Self = Self::TRANSMISSION.with(Self::COAT);
    /// The lobes that exist only in glass with a volume.
    pub const NEED_VOLUME: Self = Self::DISPERSION;
    /// The lobes that need tangents even with no map.
    pub const NEED_TANGENTS: Self = Self::ANISOTROPY;
    /// The lobes whose weight is zero in the record of an unlit material.
    pub const ZEROED_IF_UNLIT: Self =
        Self::TRANSMISSION.with(Self::COAT).with(Self::IRIDESCENCE).with(Self::DIFFUSE_TRANSMISSION);
    /// All lobes but the diffuse and the specular one.
    pub const BEYOND_GLOSSY: Self = Self::LAYERED.with(Self::TRANSMISSION).with(Self::NEED_VOLUME);

    /// Where nothing is specular, no tint has to be looked up.
    pub fn simplified(self) -> Self {
        if self.any(Self::SPECULAR) { self } else { self.without(Self::TINTED_SPECULAR) }
    }
}

impl Parameter {
    /// The columns that the table may leave out.
    const fn new(key: &'static str, help: &'static str, default: &'static [f32], gltf_object: &'static str) -> Self {
        Self {
            key,
            default,
            kind: Scalar,
            domain: Fraction,
            label: "",
            help: help.trim_ascii(),
            group: Layers,
            slider: (0.0..=1.0, ""),
            gltf_object,
            gltf: &[],
            gltf_default: None,
            mtl: None,
            usd: None,
            map: None,
            enables: Features::NONE,
            row: None,
        }
    }

    pub fn slot(&self) -> Option<Slot> {
        self.map.map(|(slot, ..)| slot)
    }

    /// The glTF extension that defines the parameter, unless the core specification does.
    pub fn gltf_extension(&self) -> Option<&'static str> {
        self.gltf_object.strip_prefix("extensions/")?.strip_suffix('/')
    }
}

impl Slot {
    /// The slots of maps in tangent space. Tangents follow the UV set of the first that a material has.
    pub const TANGENT_SPACE: [Self; 3] = [Self::Normal, Self::ClearcoatNormal, Self::Anisotropy];

    /// The parameter that the slot's map multiplies.
    pub fn parameter(self) -> Option<&'static Parameter> {
        PARAMETERS.iter().find(|parameter| parameter.slot() == Some(self))
    }

    /// The slot's key in scene files and the library.
    pub fn key(self) -> &'static str {
        self.parameter().and_then(|parameter| parameter.map).map_or("", |(_, key, _)| key)
    }

    /// Whether the map's RGB is sRGB-encoded colour, and not linear data.
    pub fn is_color(self) -> bool {
        self.parameter().is_some_and(|parameter| parameter.kind == Color)
    }
}

pub(super) fn material_glsl() -> String {
    let color_slots: u32 = Slot::ALL.into_iter().filter(|slot| slot.is_color()).map(|slot| 1 << slot as u32).sum();
    // The first slices of the BSDF's table hold these lobes' albedos. `FIRST_GLASS_SLICE` follows them.
    let constants = [("GGX_SLICE", 0), ("SHEEN_SLICE", 1), ("COLOR_SLOTS", color_slots)];
    [layout_glsl(), features_glsl(), constants.map(|(name, value)| declaration("int", name, value)).concat()].concat()
}
