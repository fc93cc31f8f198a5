//! The buffers of a wave: its samples and its queues. `path_trace/work_items.glsl` has their records.

use crate::gpu::Format;
use crate::graph::{Buffer, Graph};
use crate::passes::EMPTY_QUEUE;
use crate::shared::{
    CACHE_LOOKUP_ROWS, Found, MAX_BRANCHES, MAX_RAY_ROWS, MAX_SHADOW_ROWS, PLAIN_RAY_ROWS, PLAIN_SHADOW_ROWS, Queue,
    SAMPLE_LAYERS,
};

const WORDS: Format = Format::R32G32B32A32_UINT;
/// The bytes of a row of any record, and of a queue's counts.
pub(crate) const ROW: u64 = size_of_val(&EMPTY_QUEUE) as u64;

/// The most bytes for each ray that a queue can hold, in all and in the largest buffer. A wave has no more paths than
/// that, or half as many if its lobes are separated.
pub(crate) const RAY_BYTES: [u32; 2] = {
    let pixels = SAMPLE_LAYERS * MAX_BRANCHES / 2;
    let shadow_rays = MAX_SHADOW_ROWS * (Queue::ALL.len() as u32 - 2);
    let others = 2 * MAX_RAY_ROWS + 3 + Found::ALL.len() as u32;
    [ROW as u32 * (pixels + shadow_rays + others), ROW as u32 * if pixels > shadow_rays { pixels } else { shadow_rays }]
};

/// What decides the buffers' sizes.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// In the wave.
    pub paths: u32,
    /// Of each queue.
    pub capacity: u32,
    pub branches: u32,
    pub shadow_queues: u32,
    pub separates_lobes: bool,
    pub trains: bool,
    pub ends_in_cache: bool,
}

/// The queue of paths, and the counts of it and of the other queues that the same step filled.
#[derive(Clone, Copy)]
pub(crate) struct Rays {
    pub items: Buffer,
    pub counts: Buffer,
}

impl Rays {
    /// The two that steps take turns with.
    pub fn pair(graph: &mut Graph, name: &str, rows: u32) -> [Self; 2] {
        ["even", "odd"].map(|parity| Self {
            items: graph.buffer(&format!("{name}.rays.{parity}"), ROW * u64::from(rows), WORDS),
            counts: graph.buffer(&format!("{name}.counts.{parity}"), ROW * Queue::ALL.len() as u64, WORDS),
        })
    }

    pub fn clear(self, graph: &mut Graph) {
        graph.reset(self.counts, [EMPTY_QUEUE; Queue::ALL.len()].as_flattened());
    }
}

pub(super) struct Buffers {
    pub pixels: Buffer,
    /// What `path_trace/path_refill.comp` keeps.
    pub refill: Buffer,
    pub rays: [Rays; 2],
    /// Each ray's hit, and the same sorted by what was found, with the counts of those queues.
    pub hits: Buffer,
    pub sorted_hits: Buffer,
    pub hit_counts: Buffer,
    /// The lists of rays to trace again, and their counts.
    pub retries: Buffer,
    pub retry_counts: Buffer,
    pub shadow_rays: Buffer,
    pub cache_lookups: Buffer,
    /// Stands in for an output that a kernel is specialised never to write. Validation cannot tell that, so it must be a
    /// buffer that gets barriers.
    pub unused: Buffer,
}

impl Buffers {
    pub fn new(graph: &mut Graph, layout: Layout) -> Self {
        let Layout { paths, capacity, branches, shadow_queues, separates_lobes, trains, ends_in_cache } = layout;
        let (ray_rows, layers) = if separates_lobes { (MAX_RAY_ROWS, SAMPLE_LAYERS) } else { (PLAIN_RAY_ROWS, 1) };
        let shadow_rows = PLAIN_SHADOW_ROWS + u32::from(separates_lobes) + u32::from(trains);
        let pixel_rows = u64::from(paths * branches * layers);
        let pixels = graph.buffer("trace.pixels", ROW * pixel_rows, Format::R32G32B32A32_SFLOAT);
        let rays = Rays::pair(graph, "trace", ray_rows * capacity);
        let retries = graph.buffer("trace.retries", 4 * Queue::Cache as u64 * u64::from(capacity), Format::R32_UINT);
        let mut buffer = |name, rows: u32| graph.buffer(name, ROW * u64::from(rows.max(1)), WORDS);
        Self {
            pixels,
            retries,
            retry_counts: buffer("trace.retries.counts", Queue::ALL.len() as u32),
            rays,
            refill: buffer("trace.refill", 2),
            hits: buffer("trace.hits", capacity),
            sorted_hits: buffer("trace.hits.sorted", Found::ALL.len() as u32 * capacity),
            hit_counts: buffer("trace.hits.counts", Found::ALL.len() as u32),
            shadow_rays: buffer("trace.shadow_rays", shadow_queues * shadow_rows * capacity),
            cache_lookups: buffer("trace.cache_lookups", u32::from(ends_in_cache) * CACHE_LOOKUP_ROWS * capacity),
            unused: buffer("trace.unused", 1),
        }
    }
}
