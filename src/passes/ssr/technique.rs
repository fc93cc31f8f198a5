//! Declares screen-space reflections, and the bounce of diffuse light that the same rays find.

use crate::passes::debug_view::{DebugView, light_and};
use crate::passes::technique::{ReportRow, Stage, Technique};
use crate::settings::{Modes, Needs, SHADING, Settings, Shading, settings};
use crate::shared::Ramp::{Depth, Grey};
use crate::shared::Sampling;

settings! {
    settings in Modes::RASTER;

    /// Sharp reflections: by screen-space rays, or where `gi` is traced, by its rays.
    ON "ssr": bool = true => label("SSR"), has_passes();
    /// How reflection rays are spread.
    SAMPLING "ssr.sampling": Sampling = Sampling::Ggx;
    /// Reflection rays a pixel.
    SAMPLES "ssr.samples": u32 = 1, 1..=64;
    /// The most steps of a ray through the depth pyramid.
    STEPS "ssr.steps": u32 = 64, 4..=512;
    /// How thick surfaces are taken to be, as a fraction of their distance.
    THICKNESS "ssr.thickness": f32 = 0.03, 0.001..=1.0;
    /// Rougher surfaces reflect only probes and the environment.
    MAX_ROUGHNESS "ssr.max_roughness": f32 = 0.6, 0.05..=1.0;
    /// Traces reflections at half resolution.
    HALF "ssr.half": bool = false;
    /// One bounce of diffuse light, in screen space.
    SSGI "ssgi": bool = false => label("SSGI"), has_passes();
    /// How bounce rays are spread.
    SSGI_SAMPLING "ssgi.sampling": Sampling = Sampling::Cosine;
    /// Bounce rays a pixel, at half resolution.
    SSGI_SAMPLES "ssgi.samples": u32 = 8, 1..=64;
    /// Scales the bounce light.
    SSGI_INTENSITY "ssgi.intensity": f32 = 1.0, 0.0..=4.0;
}

pub(crate) fn technique() -> Technique {
    Technique::new("ssr", Modes::RASTER)
        .settings(settings())
        .stage(Stage::Lighting, &["ssr"])
        .needs(|settings| Needs::GBUFFER.when(is_on(settings)))
        .view(DebugView::new("ssr.pyramid", [("nearest depth", Depth)]))
        .view(DebugView::new("ssr.", light_and("fraction that hit", Grey)))
        .view(DebugView::new("ssgi.", light_and("fraction that hit", Grey)))
        .row(ReportRow::new(20, "Screen space", "probes=off ssgi=on"))
}

/// The classic shading models reflect no surroundings.
pub(super) fn reflects(settings: &Settings) -> bool {
    settings[ON] && settings[SHADING] == Shading::Pbr
}

pub(crate) fn is_on(settings: &Settings) -> bool {
    reflects(settings) || settings[SSGI]
}
