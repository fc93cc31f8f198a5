//! Lists of points to gather light at. `shaders/gi/point.glsl` has their layout.

use crate::gpu::Format;
use crate::graph::{Buffer, Graph, Inputs};
use crate::shared::{FOUND_ROWS, Gather};

pub(super) const WORDS: Format = Format::R32G32B32A32_UINT;

pub(crate) struct Points {
    pub rows: Buffer,
    /// The work groups that they need in three dimensions, and how many there are.
    pub counts: Buffer,
    pub capacity: u32,
}

/// A way to find the light at points.
pub(crate) trait Gatherer {
    /// Returns what is found. `lights` may put another table of lights in the place of the scene's.
    fn gather(&self, graph: &mut Graph, name: &str, points: &Points, purpose: Gather, lights: &Inputs) -> Buffer;
}

impl Points {
    pub fn room_for_found(&self, graph: &mut Graph, name: &str) -> Buffer {
        let bytes = 16 * u64::from(FOUND_ROWS * self.capacity);
        graph.buffer(&format!("{name}.found"), bytes, Format::R32G32B32A32_SFLOAT)
    }
}

/// A buffer with two rows for each of `count` points or visits.
pub(super) fn two_rows_each(graph: &mut Graph, name: &str, count: u32) -> Buffer {
    graph.buffer(name, 2 * 16 * u64::from(count), WORDS)
}
