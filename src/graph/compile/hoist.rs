//! Lets passes that do not depend on each other share one batch of barriers, so that the device can overlap them.

use super::{Barrier, Declarations, Placement, Use};

/// Moves each batch into the one before it, if no pass from there on touches the memory that it guards.
pub(super) fn hoist(
    graph: &Declarations,
    running: &[bool],
    placements: &[Option<Placement>],
    batches: &mut [Vec<Barrier>],
) {
    let touches = |used: &Use, barrier: &Barrier| match placements[used.resource].zip(placements[barrier.resource]) {
        Some((a, b)) => a.overlaps(b),
        None => used.resource == barrier.resource && used.part.overlaps(barrier.part),
    };
    let (mut open, mut since) = (None::<usize>, Vec::<&Use>::new());
    for (at, pass) in graph.passes.iter().enumerate().filter(|(at, _)| running[*at]) {
        let is_free = batches[at].iter().all(|barrier| since.iter().all(|used| !touches(used, barrier)));
        match open.filter(|_| is_free) {
            Some(earlier) => {
                let batch = std::mem::take(&mut batches[at]);
                batches[earlier].extend(batch);
            }
            None => (open, since) = (Some(at), Vec::new()),
        }
        since.extend(&pass.uses);
        // A change of layout must not move into a loop, where it would be made again.
        open = open.filter(|_| !pass.ends_loop);
    }
}
