//! The recipes of the two modes that trace rays.

use glam::Vec2;

use super::request::Request;
use crate::graph::{Graph, Image};
use crate::passes::Context;
use crate::passes::bloom::downsample;
use crate::passes::cull::DrawList;
use crate::passes::denoise::{denoise, denoise_over_time};
use crate::passes::gbuffer::{Layers, gbuffer};
use crate::passes::gi::Cache;
use crate::passes::motion::motion;
use crate::passes::path_trace::{Hybrid, path_trace, samples_desc};
use crate::passes::resample::resample_emitters;
use crate::passes::taa::taa;
use crate::settings::{AntiAliasing, Settings};
use crate::shared::Features;

/// The mean of every sample since the last change.
pub(super) fn path(graph: &mut Graph, context: &Context, request: &Request) -> Image {
    let (mean, done) = (graph.accumulator("trace.mean", samples_desc(context)), request.past.still);
    if request.traces {
        path_trace(graph, context, None, done, Vec2::splat(1.0 / (done + 1) as f32), mean);
    }
    if context.settings.denoise {
        return graph.switched("denoise", |graph| denoise(graph, context, mean, done + u32::from(request.traces)));
    }
    let color = graph.image("color", mean.size, context.limits.precise);
    downsample(graph, "trace.resolve", mean, color);
    color
}

/// One path for each pixel of a G-buffer, filtered over space and time.
pub(super) fn hybrid(graph: &mut Graph, context: &Context, request: &Request) -> Image {
    let list = DrawList::new(context);
    // Translucent surfaces are drawn solid, only to mark the pixels where the first hit must be traced.
    let items = [list.opaque, list.translucent].concat();
    let gbuffer = gbuffer(graph, context, &items, Layers::All);
    // A ray stops at a blended surface only by chance, so what is seen there is averaged while nothing moves.
    let averaged = context.scene.features.any(Features::BLEND) && context.settings.aa != AntiAliasing::Taa;
    let (samples, frames) = match averaged {
        true => (graph.accumulator("trace.samples", samples_desc(context)), request.past.still + 1),
        false => (graph.image_like("trace.samples", samples_desc(context)), 1),
    };
    // Whoever lowers the bounces wants to see the light of only so many.
    let cached = context.settings.hybrid_cache && context.settings.hybrid_bounces >= Settings::default().hybrid_bounces;
    let cache = cached.then(|| Cache::updated(graph, context, &gbuffer, request.past));
    let motion = motion(graph, context, &items, gbuffer.depth, &request.previous);
    let reservoirs = resample_emitters(graph, context, &gbuffer, motion, request.past);
    let start = Hybrid { gbuffer: &gbuffer, cache: cache.as_ref(), reservoirs };
    path_trace(graph, context, Some(start), request.past.frames, Vec2::new(1.0, 1.0 / frames as f32), samples);
    let color = denoise_over_time(graph, context, samples, motion, request.past);
    match context.settings.aa {
        AntiAliasing::Taa => taa(graph, context, color, gbuffer.depth, motion, request.past),
        _ => color,
    }
}
