//! Lists of points to gather light at. `shaders/gi/point.glsl` has their layout.

use crate::gpu::Format;
use crate::graph::{Buffer, Graph};

pub(super) const WORDS: Format = Format::R32G32B32A32_UINT;

pub(super) struct Points {
    pub rows: Buffer,
    /// The work groups that they need in three dimensions, and how many there are.
    pub counts: Buffer,
    pub capacity: u32,
}

/// A buffer with two rows for each of `count` points or visits.
pub(super) fn two_rows_each(graph: &mut Graph, name: &str, count: u32) -> Buffer {
    graph.buffer(name, 2 * 16 * u64::from(count), WORDS)
}
