//! Declares the denoisers.

use super::oidn::OpenImageDenoise;
use crate::passes::debug_view::{DebugView, light_and};
use crate::passes::path_trace::is_plain;
use crate::passes::technique::{ReportRow, Stage, Technique};
use crate::settings::{Effect, MODE, Mode, Modes, Needs, Settings, choice, settings};
use crate::shared::Ramp::{Distance, Signed, Unbounded};

choice! { Denoiser { Filter = "filter", Oidn = "oidn" } }

settings! {
    settings in Modes::PATH;

    /// Filters the path tracer's image, guided by albedo and normals.
    ON "denoise": bool = false => has_passes();
    /// Our own filter, or Intel's Open Image Denoise where it is installed.
    METHOD "denoise.method": Denoiser = Denoiser::Filter
        => effect_by(|settings, _| if settings[ON] { Effect::Radiance } else { Effect::Display });
    /// The most frames that `hybrid` averages while something moves.
    HISTORY "hybrid.history": u32 = 24, 1..=256 => modes(Modes::HYBRID);
}

pub(crate) fn technique() -> Technique {
    Technique::new("denoise", Modes::PATH)
        .settings(settings())
        .stage(Stage::RayTracing, &["denoise"])
        .adjusts(|settings, _| {
            (is_plain(settings) && std::mem::take(&mut settings[ON]))
                .then(|| "`path.tracer=plain` does not denoise".into())
        })
        .needs(|settings| Needs::SPLIT_LIGHT.when(settings[ON]))
        .host_state(|| OpenImageDenoise::new(uses_oidn))
        .view(DebugView::new(
            "denoise.geometry",
            [("normal u", Signed), ("normal v", Signed), ("distance", Distance), ("samples", Unbounded)],
        ))
        .view(DebugView::new("denoise.diffuse", light_and("mean square", Unbounded)))
        .view(DebugView::new("denoise.specular", light_and("mean square", Unbounded)))
        .view(DebugView::new("denoise.", light_and("variance", Unbounded)))
        .row(ReportRow::new(110, "Path tracing, denoised", "mode=path spp=16 denoise=on path.caustics=auto"))
}

fn uses_oidn(settings: &Settings) -> bool {
    settings[MODE] == Mode::Path && settings[ON] && settings[METHOD] == Denoiser::Oidn
}
