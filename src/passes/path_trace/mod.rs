//! The wavefront path tracer (Laine et al. 2013), which the hybrid mode also starts from its G-buffer.
//! `shaders/path_trace/README.md` describes its passes.
//!
//! Each kernel is a dispatch over a compact queue. So lanes stay busy, no invocation runs long, and a frame splits into
//! short submissions.

pub(crate) mod buffers;
pub(crate) mod features;
pub(crate) mod plain;
pub(crate) mod resample;
pub(crate) mod steps;
mod technique;
pub(crate) mod tracer;
pub(crate) mod wave;

pub(crate) use technique::*;

use self::tracer::{Aids, Wavefront};
use self::wave::{Batch, separates_lobes};
use crate::gpu::{Format, ImageDesc, shaders, variant};
use crate::graph::{Binding, Export, Graph, Image};
use crate::passes::Context;
use crate::shared::{PATHS_PER_TILE, SAMPLE_LAYERS};

const ROWS: Format = Format::R32G32B32A32_SFLOAT;

/// The shape of an image that samples are averaged in; `path_trace/samples.glsl` has its layers.
pub(crate) fn samples_desc(context: &Context) -> ImageDesc {
    ImageDesc {
        layers: if separates_lobes(context.settings) { SAMPLE_LAYERS } else { 1 },
        ..ImageDesc::new(context.view.size, ROWS)
    }
}

/// Whether the named pass runs once a wave, for a time that grows with the wave's size.
pub(crate) fn is_wave_pass(name: &str) -> bool {
    name.strip_prefix("trace.").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Traces a batch of samples into `mean`.
pub(crate) fn path_trace(graph: &mut Graph, context: &Context, aids: Aids, batch: &Batch, mean: Image) {
    let waves = batch.waves(context.view.size, context.limits.wave.in_all);
    let Some(&largest) = waves.first() else { return };
    let constants = batch.constants(context);
    aids.guide.iter().for_each(|guide| guide.begin(graph));
    let mut tracer = Wavefront::new(graph, context, aids, constants, batch, PATHS_PER_TILE * batch.groups(largest).x);
    for wave in waves {
        tracer.trace(graph, wave, batch.groups(wave), mean);
    }
    aids.guide.iter().for_each(|guide| guide.end(graph, context));
}

/// Copies the light of a `mean`, adding it up if it is `split`.
pub(crate) fn resolve(graph: &mut Graph, name: &str, mean: impl Into<Binding>, split: bool, target: Image) {
    graph
        .fullscreen(name, &shaders::PATH_RESOLVE)
        .read("samples", mean)
        .specialize(variant::SEPARATE_LOBES, split)
        .draw_into(target);
}

/// Hands the host one layer, or the light of a mean that has several.
pub(crate) fn export(graph: &mut Graph, layers: Image) -> Export {
    let export = graph.export("trace.readback", layers.size, ROWS);
    resolve(graph, "trace.export", layers, layers.layer_count() > 1, export.image);
    export
}
