//! Runs a wavefront's steps, each of which takes every queued path one bounce further.

use crate::graph::{Buffer, Graph};

/// This many steps come before the loop. The second is like all later ones, and leaves images in the layouts that the
/// loop needs.
const FIRST_STEPS: u32 = 2;
/// The steps in one iteration of the loop. Fewer would have the host wait more often, and more would run empty queues.
/// The number is even, so that each iteration leaves its rays in the buffer that the next reads.
const STEPS_PER_ITERATION: u32 = 4;

/// How many steps there are.
#[derive(Clone, Copy)]
pub(crate) enum Steps {
    Exactly(u32),
    /// Until they leave zero in the word at this offset of a buffer.
    Until(Buffer, u64),
}

/// One recorded step.
pub(crate) struct Step {
    /// What its passes' names start with.
    pub name: String,
    /// Inside the loop, this is the first iteration's.
    pub number: u32,
}

impl Step {
    /// Of two things that steps take turns with, the one that this reads and the one that it writes.
    pub fn ends<T: Copy>(&self, both: [T; 2]) -> (T, T) {
        let parity = self.number as usize % 2;
        (both[parity], both[1 - parity])
    }
}

impl Steps {
    /// At most so many steps. A loop stops sooner if it can, which repays its cost once there are more than it records.
    pub fn at_most(most: Option<u32>, until: Self) -> Self {
        most.filter(|&most| most <= FIRST_STEPS + STEPS_PER_ITERATION).map_or(until, Self::Exactly)
    }

    pub fn declare(self, graph: &mut Graph, name: &str, step: impl Fn(&mut Graph, &Step)) {
        let first = if let Self::Exactly(count) = self { count } else { FIRST_STEPS };
        (0..first).for_each(|number| step(graph, &Step { name: format!("{name}.{number}"), number }));
        let Self::Until(buffer, offset) = self else { return };
        graph.repeat(&format!("{name}.loop"), (buffer, offset), |graph| {
            for at in 0..STEPS_PER_ITERATION {
                step(graph, &Step { name: format!("{name}.loop.{at}"), number: FIRST_STEPS + at });
            }
        });
    }
}
