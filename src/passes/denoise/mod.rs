//! The SVGF denoiser (Schied et al. 2017): temporal accumulation, variance estimation and an à-trous filter.

mod oidn;
mod technique;

pub(crate) use technique::*;

use self::oidn::OpenImageDenoise;
use crate::gpu::shaders::{self, AtrousConstants, TemporalConstants};
use crate::gpu::{Format, variant};
use crate::graph::{Graph, Image, Inputs};
use crate::passes::path_trace::features::features;
use crate::passes::path_trace::wave::Batch;
use crate::passes::path_trace::{export, resolve};
use crate::passes::taa::HistoryAge;
use crate::passes::{Context, HDR};
use crate::settings::{MODE, Mode};
use crate::shared::{ALBEDO_LAYER, NORMAL_LAYER};

const FLOAT32: Format = Format::R32G32B32A32_SFLOAT;
const CHANNELS: [&str; 3] = ["denoise.diffuse", "denoise.specular", "denoise.geometry"];
const STEPS: u32 = 5;

/// The `mean` of a picture's samples up to those of `batch`, with its noise removed. Open Image Denoise works on the
/// host, and our own filter stands in until its first result.
pub(crate) fn denoise(graph: &mut Graph, context: &Context, mean: Image, batch: &Batch) -> Image {
    let oidn = context.host.get::<OpenImageDenoise>().filter(|oidn| oidn.is_in_use());
    if let Some(oidn) = oidn {
        let features = features(graph, context, batch, true);
        if oidn.wants_images {
            let images = [mean, features.layer(ALBEDO_LAYER), features.layer(NORMAL_LAYER)];
            context.read_back::<OpenImageDenoise>(images.map(|image| export(graph, image)).into());
        }
    }
    let Some((_, denoised)) = oidn.and_then(|oidn| oidn.denoised.clone()) else {
        return filter_mean(graph, context, mean, (batch.before + batch.count).max(1));
    };
    let color = graph.image("color", mean.size, context.limits.precise);
    resolve(graph, "denoise.oidn", denoised, false, color);
    color
}

/// Filters the mean of `count` samples.
fn filter_mean(graph: &mut Graph, context: &Context, samples: Image, count: u32) -> Image {
    let channels = CHANNELS.map(|name| graph.image(name, samples.size, FLOAT32));
    let constants = TemporalConstants { count: count as f32, max_frames: 0.0, rest_weight: 0.0 };
    demodulate(graph, context, samples, None, constants, channels);
    filter(graph, context, samples, channels)
}

/// Filters one sample a pixel, together with those that earlier frames took of the same surfaces. At rest, `samples` is
/// the mean of `HistoryAge::averaged_frames` more.
pub(crate) fn denoise_over_time(
    graph: &mut Graph,
    context: &Context,
    samples: Image,
    motion: Image,
    past: HistoryAge,
) -> Image {
    /// The frames that are averaged while the scene changes: few enough that a shadow leaves no trail.
    const CHANGING_FRAMES: f32 = 3.0;
    let histories = CHANNELS.map(|name| graph.history(name, samples.size, FLOAT32));
    let previous =
        histories.iter().map(|history| history.previous).collect::<Option<Vec<_>>>().filter(|_| past.frames > 0);
    // After a change to the scene, history counts for a quarter of the frames since. Older light then fades with the
    // fourth power of time. Light from a scene that is unchanged is good for as long as it is seen.
    let settled = if past.same_scene < past.frames { past.same_scene as f32 / 4.0 + CHANGING_FRAMES } else { f32::MAX };
    let constants = TemporalConstants {
        count: (past.averaged_frames() + 1) as f32,
        max_frames: settled.min(context.settings[HISTORY] as f32 - 1.0),
        rest_weight: if past.still > 0 { past.mean_weight() } else { 0.0 },
    };
    let channels = histories.map(|history| history.current);
    demodulate(graph, context, samples, previous.map(|previous| (motion, previous)), constants, channels);
    filter(graph, context, samples, channels)
}

fn demodulate(
    graph: &mut Graph,
    context: &Context,
    samples: Image,
    past: Option<(Image, Vec<Image>)>,
    constants: TemporalConstants,
    channels: [Image; 3],
) {
    let previous = |channel: usize| past.as_ref().map(|(_, previous)| previous[channel]);
    graph
        .fullscreen("denoise.temporal", &shaders::DENOISE_TEMPORAL)
        .with(&context.inputs)
        .read("samples", samples)
        .read("motion", past.as_ref().map(|(motion, _)| *motion))
        .read("historyDiffuse", previous(0))
        .read("historySpecular", previous(1))
        .read("historyGeometry", previous(2))
        .specialize(variant::HISTORY, past.is_some())
        .constants(constants)
        .draw_into_all(&channels);
}

fn filter(graph: &mut Graph, context: &Context, samples: Image, [diffuse, specular, geometry]: [Image; 3]) -> Image {
    let inputs = |[diffuse, specular]: [Image; 2]| {
        Inputs::default().read("diffuse", diffuse).read("specular", specular).read("geometry", geometry)
    };
    let pair = |graph: &mut Graph, name: &str| {
        ["diffuse", "specular"].map(|kind| graph.image(&format!("{name}.{kind}"), samples.size, HDR))
    };

    let estimated = pair(graph, "denoise.variance");
    let pass = graph.fullscreen("denoise.variance", &shaders::DENOISE_VARIANCE).with(&context.inputs);
    pass.with(&inputs([diffuse, specular])).draw_into_all(&estimated);
    let filtered = (0..STEPS).fold(estimated, |light, step| {
        let name = format!("denoise.atrous.{step}");
        let next = pair(graph, &name);
        let pass = graph.fullscreen(&name, &shaders::DENOISE_ATROUS).with(&context.inputs).with(&inputs(light));
        let pass = pass.read("samples", samples).specialize(variant::REAL_TIME, context.settings[MODE] == Mode::Hybrid);
        pass.constants(AtrousConstants { step_size: 1 << step }).draw_into_all(&next);
        next
    });
    let color = graph.image("color", samples.size, HDR);
    graph
        .fullscreen("denoise.compose", &shaders::DENOISE_COMPOSE)
        .with(&inputs(filtered))
        .read("samples", samples)
        .draw_into(color);
    color
}
