//! The plain tracer, in which one invocation follows a whole path.

use glam::UVec3;

use super::buffers::ROW;
use super::technique::GLASS_SHADOWS;
use super::wave::Batch;
use crate::gpu::shaders::{self, PathConstants};
use crate::gpu::{Format, variant};
use crate::graph::{Graph, Image};
use crate::passes::Context;
use crate::passes::mirrors::Mirrors;
use crate::passes::rays::{light_queues, queue_bits, scene_for_rays};
use crate::shared::PATHS_PER_TILE;

/// Adds a batch of samples to `mean`.
pub(crate) fn trace_plainly(graph: &mut Graph, context: &Context, batch: &Batch, mean: Image) {
    let inputs = (scene_for_rays(context).with(&batch.inputs()))
        .specialize(variant::MEDIA, true)
        .specialize(variant::GLASS_SHADOWS, context.settings[GLASS_SHADOWS])
        .specialize(variant::QUEUES, queue_bits(&light_queues(context)));
    for wave in batch.waves(context.view.size, context.limits.wave.in_flight) {
        let constants = PathConstants { first_tile: wave.first_tile, ..batch.constants(context) };
        let groups = batch.groups(wave);
        let pixels =
            graph.buffer("trace.pixels", ROW * u64::from(groups.x * PATHS_PER_TILE), Format::R32G32B32A32_SFLOAT);
        let pass = graph.compute("trace.0", &shaders::PATH_PLAIN).with(&inputs);
        pass.write("pixels", pixels).constants(constants).dispatch(groups);
        let pass = graph
            .compute("trace.accumulate", &shaders::PATH_ACCUMULATE)
            .with(&Mirrors::inputs(None))
            .with(&inputs)
            .read("pixels", pixels);
        pass.write("mean", mean).constants(constants).dispatch(UVec3::new(wave.tiles, 1, 1));
    }
}
