//! What a scene uses. Shaders are specialised to it, so that they hold no code for the rest.

super::macros::flags! {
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
        /// Glass or a mirror, which photons are aimed at.
        CASTS_CAUSTICS = 16,
        IRIDESCENCE = 17,
        DISPERSION = 18,
        DIFFUSE_TRANSMISSION = 19,
        /// A map reads a third or a fourth set of UVs.
        LATER_UVS = 20,
        /// Of triangles, and not of a material: another lies against its back, and is seen there in its place.
        BACKED = 21,
        /// So smooth that only photons find what it reflects of a light with no size, as a pane or a polished floor is.
        REFLECTS_POINTS = 22,
    }

    /// Parts of the light model.
    LightFeatures {
        SUNS = 0,
        /// Point and spot lights.
        PUNCTUAL = 1,
        AREAS = 2,
        SPOTS = 3,
        /// A falloff other than the inverse square.
        POLYNOMIAL = 4,
        SIZED_SUNS = 5,
        SIZED_LAMPS = 6,
    }
}

impl Features {
    pub const CASTERS: Self = Self::CASTS_CAUSTICS.with(Self::REFLECTS_POINTS);
    pub const TRANSLUCENT: Self = Self::BLEND.with(Self::TRANSMISSION);

    /// Where nothing is specular, no tint has to be looked up.
    pub fn simplified(self) -> Self {
        if self.any(Self::SPECULAR) { self } else { self.without(Self::TINTED_SPECULAR) }
    }
}
