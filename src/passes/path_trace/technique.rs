//! Declares the path tracer, and the hybrid mode that starts it from the G-buffer.

use crate::passes::debug_view::{DEPTH_NORMAL, DebugView, color_and, light_and};
use crate::passes::path_guiding;
use crate::passes::technique::{Conditions, ReportRow, Stage, Technique};
use crate::settings::{Effect, MODE, Mode, Modes, Needs, Settings, choice, settings};
use crate::shared::Features;
use crate::shared::Ramp::{Grey, Radiance, Unbounded};

/// More would not be real time.
pub(crate) const MAX_HYBRID_BOUNCES: u32 = 16;

choice! { Tracer { Wavefront = "wavefront", Plain = "plain" } }

settings! {
    settings in Modes::PATH;

    /// Samples a pixel in `path`, and frames in `hybrid`. 0 is 256 and 32, or up to 4,096 with `path.noise`.
    SPP "spp": u32 = 0, 0..=1 << 24 => label("Samples a pixel"), modes(Modes::TRACED), effect(Effect::Display);
    /// `plain` is the textbook's tracer, with no guiding, light tree, caustics, clamp or denoiser.
    TRACER "path.tracer": Tracer = Tracer::Wavefront;
    /// The most surface scatterings on a path. 1 is direct light only. With no limit, only roulette ends a path.
    BOUNCES "path.bounces": Option<u32> = None, 0..=256;
    /// Stops sampling wherever the estimated relative error is under this. 0 samples all pixels alike, with no bias.
    NOISE "path.noise": f32 = 0.0, 0.0..=1.0;
    /// The brightest that indirect light may be, after exposure. 0 is no limit, and unbiased.
    CLAMP "path.clamp": f32 = 0.0, 0.0..=10000.0 => modes(Modes::TRACED);
    /// Lets shadow rays through solid glass unbent: biased, but lamps and the sun light what is behind it.
    GLASS_SHADOWS "path.glass_shadows": bool = false;
    /// The lens's diameter in metres, for depth of field.
    APERTURE "path.aperture": f32 = 0.0, 0.0..=100.0;
    /// The distance in focus, in metres. 0 is the camera's target.
    FOCUS "path.focus": f32 = 0.0, 0.0..=100000.0;
    /// The most surface scatterings in `hybrid`.
    HYBRID_BOUNCES "hybrid.bounces": u32 = 4, 1..=MAX_HYBRID_BOUNCES => modes(Modes::HYBRID);
    /// Ends `hybrid`'s paths in the light cache, which has every further bounce. Not with fewer than four bounces.
    HYBRID_CACHE "hybrid.cache": bool = true => modes(Modes::HYBRID);
}

pub(crate) fn technique() -> Technique {
    Technique::new("path_trace", Modes::TRACED)
        .settings(settings())
        .heading("path", "Path tracer")
        .stage(Stage::RayTracing, &["trace", "features"])
        .needs(|settings| {
            Needs::RAYS
                | Needs::TRIANGLES
                | Needs::NOISE
                | Needs::SKY_OCCLUSION
                | Needs::EXPOSURE.when(settings[CLAMP] > 0.0)
        })
        .adjusts(keep_the_plain_tracer_plain)
        .adjusts(guide_only_scattered_rays)
        .adjusts(cache_only_if_it_compiles)
        // A path may cross and recross glass many times before it meets anything that the cache holds.
        .fits_scene(|settings, features| {
            if settings[HYBRID_CACHE] && features.any(Features::TRANSMISSION) {
                lengthen_paths(settings)
            }
        })
        .view(samples_view())
        .row(ReportRow::new(80, "Hybrid", "mode=hybrid"))
        .row(ReportRow::new(90, "Path tracing", "mode=path spp=16 denoise=off path.caustics=off"))
}

/// How many samples make a finished picture in `path`, or how many frames in `hybrid`.
pub(crate) fn samples_wanted(settings: &Settings) -> u32 {
    match settings[SPP] {
        0 if settings[MODE] != Mode::Path => 32,
        0 if settings[NOISE] > 0.0 => 4096,
        0 => 256,
        given => given,
    }
}

pub(crate) fn is_plain(settings: &Settings) -> bool {
    settings[MODE] == Mode::Path && settings[TRACER] == Tracer::Plain
}

/// A lowered `hybrid.bounces` turns the light cache off, since that would add the later bounces back.
pub(crate) fn hybrid_wants_all_light(settings: &Settings) -> bool {
    settings[HYBRID_BOUNCES] >= HYBRID_BOUNCES.default
}

/// Gives `hybrid` all the bounces that it can have, for paths that cannot end in the light cache as soon as most do.
fn lengthen_paths(settings: &mut Settings) {
    if hybrid_wants_all_light(settings) {
        settings[HYBRID_BOUNCES] = MAX_HYBRID_BOUNCES;
    }
}

fn keep_the_plain_tracer_plain(settings: &mut Settings, _: &Conditions) -> Option<String> {
    if !is_plain(settings) {
        return None;
    }
    settings[path_guiding::ON] = false;
    (std::mem::take(&mut settings[CLAMP]) > 0.0).then(|| "`path.tracer=plain` does not clamp".into())
}

fn guide_only_scattered_rays(settings: &mut Settings, _: &Conditions) -> Option<String> {
    settings[path_guiding::ON] &= settings[BOUNCES] != Some(0);
    None
}

fn cache_only_if_it_compiles(settings: &mut Settings, conditions: &Conditions) -> Option<String> {
    let cannot = conditions.quirks.cannot_compile_large_loops && settings[MODE] == Mode::Hybrid;
    (cannot && std::mem::take(&mut settings[HYBRID_CACHE])).then(|| {
        lengthen_paths(settings);
        "this driver cannot compile the light cache, so longer paths are used in place of `hybrid.cache`".into()
    })
}

/// The layers of `path_trace/samples.glsl`.
fn samples_view() -> DebugView {
    DebugView::new("trace.", [("first", Radiance), ("second", Radiance), ("third", Radiance), ("fourth", Unbounded)])
        .layer("diffuse light", light_and("mean square", Unbounded))
        .layer("specular light", light_and("mean square", Unbounded))
        .layer("emitted light", light_and("alpha", Grey))
        .layer("diffuse albedo", [("red", Grey), ("green", Grey), ("blue", Grey)])
        .layer("specular albedo", color_and("roughness"))
        .layer("geometry", DEPTH_NORMAL)
}
