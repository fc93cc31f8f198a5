//! Runs a wavefront's bounces: up to a limit, or until roulette has ended every path.

use super::EMPTY_QUEUE;
use crate::gpu::Format;
use crate::graph::{Buffer, Graph};
use crate::shared::Queue;

/// With no limit, these come first. The second is like all later ones, and leaves images in the layouts that they need.
const FIRST_BOUNCES: u32 = 2;
/// Then so many make a turn of the loop. Fewer would have the host wait more often, and more would run empty queues.
/// It is even, so that each turn leaves its rays in the buffer that the next reads.
const BOUNCES_A_TURN: u32 = 4;
/// Where the length of the queue of paths is in a bounce's counts: the last word of the first row.
const PATHS_LEFT_OFFSET: u64 = 12;

/// One recorded bounce.
pub(super) struct Bounce {
    /// What its passes' names start with.
    pub name: String,
    /// Of the paths that come to it, or in the loop's first turn.
    pub scatterings: u32,
    /// The counts of what the bounce before has queued, unless this is the first, and of what this one queues.
    pub incoming: Option<Buffer>,
    pub counts: Buffer,
}

impl Bounce {
    /// Of two buffers of rays, the one that it reads and the one that it writes.
    pub fn rays(&self, buffers: [Buffer; 2]) -> (Option<Buffer>, Buffer) {
        let parity = self.scatterings as usize % 2;
        (self.incoming.map(|_| buffers[1 - parity]), buffers[parity])
    }
}

/// Has `declare` declare `count` bounces, or with no count, as many as any path needs.
pub(super) fn bounces(graph: &mut Graph, name: &str, count: Option<u32>, declare: impl Fn(&mut Graph, &Bounce)) {
    // A row for each queue, and `BOUNCE_ROW`.
    let empty = [EMPTY_QUEUE; Queue::ALL.len() + 1];
    let step = |graph: &mut Graph, name: String, scatterings, incoming, reused: Option<Buffer>| {
        let new = || graph.buffer(&format!("{name}.counts"), size_of_val(&empty) as u64, Format::R32G32B32A32_UINT);
        let counts = reused.unwrap_or_else(new);
        graph.reset(counts, empty.as_flattened());
        declare(graph, &Bounce { name, scatterings, incoming, counts });
        Some(counts)
    };
    let first = (0..count.unwrap_or(FIRST_BOUNCES))
        .fold(None, |incoming, bounce| step(graph, format!("{name}.{bounce}"), bounce, incoming, None));
    let Some(left) = first.filter(|_| count.is_none()) else { return };
    graph.repeat(&format!("{name}.loop"), (left, PATHS_LEFT_OFFSET), |graph| {
        let mut incoming = first;
        for bounce in 0..BOUNCES_A_TURN {
            let reused = first.filter(|_| bounce + 1 == BOUNCES_A_TURN);
            incoming = step(graph, format!("{name}.loop.{bounce}"), FIRST_BOUNCES + bounce, incoming, reused);
        }
    });
}
