//! Lists of points to gather light at. `shaders/gi/point.glsl` has their layout.

use crate::gpu::shaders::GatherConstants;
use crate::gpu::{Format, Shader};
use crate::graph::{Buffer, Graph, Inputs};
use crate::shared::{Gather, RESULT_ROWS};

pub(crate) const WORDS: Format = Format::R32G32B32A32_UINT;

pub(crate) struct Points {
    pub rows: Buffer,
    /// Their indirect dispatch in three words, and their count.
    pub counts: Buffer,
    pub capacity: u32,
}

/// A way to find the light at points.
pub(crate) trait Gatherer {
    /// Returns a result for each point. `lights` may replace the scene's table of lights.
    fn gather(&self, graph: &mut Graph, name: &str, points: &Points, purpose: Gather, lights: &Inputs) -> Buffer;

    /// Improves the light that it holds, before each of a frame's rounds but the first.
    fn refine(&self, _: &mut Graph, _round: u32) {}
}

impl Points {
    /// Runs a `kernel` of `gi/gathering.glsl` over the points, and returns its results.
    pub fn gather_with(
        &self,
        graph: &mut Graph,
        name: &str,
        kernel: &'static Shader,
        inputs: &Inputs,
        purpose: Gather,
    ) -> Buffer {
        let bytes = 16 * u64::from(RESULT_ROWS * self.capacity);
        let results = graph.buffer(&format!("{name}.results"), bytes, Format::R32G32B32A32_SFLOAT);
        graph
            .compute(&format!("{name}.gather"), kernel)
            .with(inputs)
            .read("points", self.rows)
            .read("pointCounts", self.counts)
            .write("results", results)
            .constants(GatherConstants { purpose: purpose as u32 })
            .dispatch_indirect(self.counts, 0);
        results
    }
}

/// A buffer with two rows for each of `count` points or visits.
pub(super) fn two_rows_each(graph: &mut Graph, name: &str, count: u32) -> Buffer {
    graph.buffer(name, 2 * 16 * u64::from(count), WORDS)
}
