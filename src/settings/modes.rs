//! Which settings each mode takes notice of.

use super::Mode;

impl Mode {
    /// Whether the setting of this key can change its picture.
    pub fn heeds(self, key: &str) -> bool {
        match (key, key.split('.').next().unwrap_or(key)) {
            ("pipeline.culling" | "pipeline.occlusion" | "pipeline.prepass" | "anisotropy", _) | (_, "aa") => {
                self != Self::Path
            }
            ("spp", _) => self != Self::Raster,
            // The hybrid mode is the path tracer started from the G-buffer.
            ("path.first_sample" | "path.seed" | "path.scramble" | "path.light_sampling" | "path.clamp", _) => {
                self != Self::Raster
            }
            (_, "path" | "denoise") => self == Self::Path,
            (_, "hybrid") => self == Self::Hybrid,
            (_, "pipeline" | "shading" | "phong" | "shadows" | "gi" | "ssao" | "ssr" | "ssgi") => self == Self::Raster,
            (_, "bilateral" | "probes" | "lod") => self == Self::Raster,
            _ => true,
        }
    }

    /// What it is, in a sentence or two.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Raster => "Draws triangles as a game does, and estimates shadows and reflections. The quickest.",
            Self::Hybrid => {
                "Draws triangles, and traces a ray from each pixel for its light. True reflections in real time."
            }
            Self::Path => "Traces every path of light. It starts noisy, and refines into the ground truth.",
        }
    }
}
