//! The recipes of the two modes that trace rays.

use super::frame::FeatureLayers;
use super::request::Request;
use crate::graph::{Export, Graph, Image};
use crate::passes::bloom::downsample;
use crate::passes::denoise::{denoise, denoise_over_time};
use crate::passes::draw::cull::DrawList;
use crate::passes::gbuffer::{Layers, gbuffer};
use crate::passes::gi::Cache;
use crate::passes::mirrors::{Mirrors, Specular};
use crate::passes::motion::motion;
use crate::passes::path_guiding::Guide;
use crate::passes::path_trace::features::features;
use crate::passes::path_trace::plain::trace_plainly;
use crate::passes::path_trace::resample::resample_emitters;
use crate::passes::path_trace::tracer::{Aids, Hybrid};
use crate::passes::path_trace::wave::Batch;
use crate::passes::path_trace::{HYBRID_CACHE, export, hybrid_wants_all_light, is_plain, path_trace, samples_desc};
use crate::passes::photons::{photon_map, without_photons};
use crate::passes::taa::AntiAliasing;
use crate::passes::taa::taa;
use crate::passes::upscale::MotionVectors;
use crate::passes::{Context, denoise, path_guiding, photons, rays, taa};
use crate::shared::{ALBEDO_LAYER, DEPTH_LAYER, NORMAL_LAYER};

/// The mean of every sample since the last change. It is exported too, if the host is to measure its noise.
pub(super) fn path(graph: &mut Graph, context: &Context, request: &Request) -> (Image, Option<Export>) {
    let (mean, batch) = (graph.accumulator("trace.mean", samples_desc(context)), &request.batch);
    let guide = path_guiding::is_on(context.settings).then(|| Guide::before(graph, context, batch.first));
    let photons = graph.switched(photons::CAUSTICS.name, |graph| photon_map(graph, context, guide.as_ref(), batch));
    if is_plain(context.settings) && batch.count > 0 {
        trace_plainly(graph, context, batch, mean);
    } else if batch.count > 0 {
        let aids = Aids { hybrid: None, guide: guide.as_ref(), caustics: &photons };
        path_trace(graph, context, aids, batch, mean);
    }
    let measured = request.measures_noise.then(|| export(graph, mean));
    if context.settings[denoise::ON] {
        return (graph.switched(denoise::ON.name, |graph| denoise(graph, context, mean, batch)), measured);
    }
    let color = graph.image("color", mean.size, context.limits.precise);
    downsample(graph, "trace.resolve", mean, color);
    (color, measured)
}

/// Takes more samples of what each pixel shows. Once there are none to take, it exports the layers.
pub(super) fn only_features(graph: &mut Graph, context: &Context, request: &Request) -> Option<FeatureLayers<Export>> {
    let layers = features(graph, context, &request.batch, false);
    let mut layer = |at| export(graph, layers.layer(at));
    (request.batch.count == 0).then(|| FeatureLayers {
        albedo: layer(ALBEDO_LAYER),
        normal: layer(NORMAL_LAYER),
        depth: layer(DEPTH_LAYER),
    })
}

/// One path for each pixel of a G-buffer, filtered over space and time.
pub(super) fn hybrid(graph: &mut Graph, context: &Context, request: &Request) -> (Image, MotionVectors) {
    let list = DrawList::new(context);
    // Translucent surfaces are drawn solid, only to mark the pixels where the first hit must be traced.
    let items = [list.opaque, list.translucent].concat();
    let gbuffer = gbuffer(graph, context, &items, Layers::All);
    let samples = graph.accumulator("trace.samples", samples_desc(context));
    let mirrors = Mirrors::trace(graph, context, &gbuffer, Specular::Both);
    let surfaces = gbuffer.inputs.clone().with(&Mirrors::inputs(mirrors));
    let cached = context.settings[HYBRID_CACHE] && hybrid_wants_all_light(context.settings);
    let cache = cached.then(|| Cache::updated(graph, context, &surfaces, request.past));
    let motion = motion(graph, context, &items, gbuffer.depth, &request.previous);
    let reservoirs = resample_emitters(graph, context, &gbuffer, motion, request.past);
    mirrors.iter().for_each(|it| it.replace_motion(graph, context, gbuffer.depth, motion, &request.previous));
    let start = Hybrid { gbuffer: &gbuffer, cache: cache.as_ref(), reservoirs, mirrors };
    let batch = Batch {
        first: context.settings[rays::FIRST_SAMPLE].wrapping_add(request.past.frames),
        count: 1,
        before: request.past.averaged_frames(),
        ..Batch::default()
    };
    let aids = Aids { hybrid: Some(start), guide: None, caustics: &without_photons() };
    path_trace(graph, context, aids, &batch, samples);
    let color = denoise_over_time(graph, context, samples, motion, request.past);
    let is_averaged = context.settings[taa::METHOD] == AntiAliasing::Taa && request.upscaling.is_none();
    let color = if is_averaged { taa(graph, context, color, gbuffer.depth, motion, request.past) } else { color };
    (color, MotionVectors { depth: gbuffer.depth, motion, mirrored: None })
}
