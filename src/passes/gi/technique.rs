//! Declares the raster mode's indirect light, and the choice of its method.

use glam::UVec2;

use crate::passes::taa::HistoryAge;
use crate::passes::technique::{Conditions, ReportRow, Technique};
use crate::passes::{probes, ssr, taa};
use crate::settings::{Effect, Key, MODE, Mode, Modes, Needs, SHADING, Settings, Shading, choice, settings};

choice! {
    Gi { Auto = "auto", Off = "off", Traced = "traced", Voxels = "voxels", Sdf = "sdf", Radiosity = "radiosity" }
}

/// One for each pixel at 1920x1080.
pub(crate) const MAX_RAYS: u32 = 1 << 21;

settings! {
    settings in Modes::RASTER;

    /// Indirect light in the raster mode, by rays, voxel cones, a distance field or radiosity. `auto` is by rays,
    /// wherever that changes the picture.
    METHOD "gi": Gi = Gi::Auto => label("Indirect light"), has_passes();
    /// About how many rays or cones a frame gathers light with at pixels. The light cache gets a quarter as many more,
    /// and in `hybrid` as many.
    /// Left at its default, it rises in the viewer as far as the device has time for.
    RAYS "gi.rays": u32 = 65536, 1024..=MAX_RAYS => modes(Modes::REAL_TIME), effect(Effect::Detail), cheaper("32768");
    /// Dims the light cache to about what paths of so many bounces would find. With no limit it has every bounce.
    BOUNCES "gi.bounces": Option<u32> = None, 1..=256 => modes(Modes::REAL_TIME);
    /// Rounds of rays that indirect light takes to converge. The viewer has one a frame, and a large still has several.
    FRAMES "gi.frames": u32 = 24, 1..=1024;
}

/// A frame has several rounds of rays, since only the last frame is seen. Users do not set it.
const BATCHES_ROUNDS: &Key<bool> = &Key { name: "gi.batches_rounds", default: false };
/// More rounds than this would make one frame slow to interrupt.
const MAX_ROUNDS_A_FRAME: u32 = 24;
/// The jittered frames of such a still, unless `aa.frames` is given: the fewest whose samples are a square lattice
/// that no two share a row or a column of.
const BATCHED_FRAMES: u32 = 5;

pub(crate) fn technique() -> Technique {
    Technique::new("gi", Modes::RASTER)
        .settings(settings())
        .needs(needs)
        .settles_in(|settings| if is_gathered(settings) { frames_to_settle(settings) } else { 1 })
        .adjusts(settle_method)
        .row(ReportRow::new(70, "Traced light", "gi=traced ssgi=off"))
}

/// The method, for a scene that gains by one. Under `auto` the classic models keep their ambient term, and whoever asks
/// for `ssgi` sees that.
pub(crate) fn method(settings: &Settings) -> Gi {
    match settings[METHOD] {
        Gi::Auto if settings[SHADING] != Shading::Pbr || settings[ssr::SSGI] => Gi::Off,
        Gi::Auto => Gi::Traced,
        given => given,
    }
}

/// Whether the raster mode gathers indirect light by random rays or cones.
pub(crate) fn is_gathered(settings: &Settings) -> bool {
    settings[MODE] == Mode::Raster && matches!(method(settings), Gi::Traced | Gi::Voxels | Gi::Sdf)
}

/// Whether `gi=auto` has a choice to make.
pub(crate) fn is_undecided(settings: &Settings) -> bool {
    settings[METHOD] == Gi::Auto && is_gathered(settings)
}

/// The settings of a still that has `gi=auto`, and has been found to gain by indirect light or not to.
pub(crate) fn decided(settings: &Settings, gains: bool) -> Settings {
    let supersamples = gains && settings[taa::METHOD] == taa::AntiAliasing::Fxaa;
    let method = if gains { settings[METHOD] } else { Gi::Off };
    settings.clone().with_value(METHOD, method).with_value(taa::SUPERSAMPLES, supersamples)
}

/// The settings of a still of this `size`. With more pixels than rays, to draw the frame again for each round of rays
/// would take most of its time.
pub(crate) fn for_still(settings: &Settings, size: UVec2) -> Settings {
    if !is_gathered(settings) || size.element_product() <= settings[RAYS] {
        return settings.clone();
    }
    let frames = if settings[taa::FRAMES] == taa::FRAMES.default { BATCHED_FRAMES } else { settings[taa::FRAMES] };
    settings.clone().with_value(BATCHES_ROUNDS, true).with_value(taa::FRAMES, frames)
}

/// How many rounds past the first a frame has, in a picture of so many `frames`. They come as early as they can, so
/// that every frame that TAA averages has converged light.
pub(crate) fn extra_rounds(settings: &Settings, past: HistoryAge, frames: u32) -> u32 {
    let spare = settings[FRAMES].saturating_sub(frames + past.earlier_extra_rounds);
    if settings[BATCHES_ROUNDS] { spare.min(MAX_ROUNDS_A_FRAME - 1) } else { 0 }
}

/// Whether a picture has a known number of frames, and none but the last is seen.
pub(crate) fn is_batched(settings: &Settings) -> bool {
    settings[BATCHES_ROUNDS]
}

fn frames_to_settle(settings: &Settings) -> u32 {
    settings[FRAMES].div_ceil(if settings[BATCHES_ROUNDS] { MAX_ROUNDS_A_FRAME } else { 1 })
}

fn needs(settings: &Settings) -> Needs {
    let method = method(settings);
    (Needs::GBUFFER_MATERIAL | Needs::SKY_OCCLUSION).when(method != Gi::Off)
        | (Needs::NOISE | Needs::MOTION | Needs::TRIANGLES).when(is_gathered(settings))
        | Needs::RAYS.when(method == Gi::Traced)
        | Needs::OFFSCREEN_SHADOWS.when(matches!(method, Gi::Voxels | Gi::Sdf))
}

/// Every method already has the diffuse light that screen-space rays and probes would add.
fn settle_method(settings: &mut Settings, _: &Conditions) -> Option<String> {
    settings[METHOD] = method(settings);
    if settings[MODE] != Mode::Raster || settings[METHOD] == Gi::Off {
        return None;
    }
    settings[probes::ON] = false;
    std::mem::take(&mut settings[ssr::SSGI]).then(|| "`gi` has every bounce already, so `ssgi` is not used".into())
}
