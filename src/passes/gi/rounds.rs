//! Accumulates a signal over the rounds of a frame, and over frames.

use glam::UVec2;

use crate::gpu::Format;
use crate::graph::{Graph, Image};
use crate::passes::taa::HistoryAge;

/// The most rounds that are averaged while the camera moves. Each resamples, and so blurs, those before.
const MOVING_ROUNDS: f32 = 24.0;
/// The rounds that are averaged while the scene changes: few enough that a shadow leaves no trail.
const CHANGING_ROUNDS: f32 = 2.5;

/// One round of rays.
pub(crate) struct Round<const N: usize> {
    /// Within the frame, and among all rounds.
    pub number: u32,
    pub index: u32,
    /// The mean so far, and where to write the new one. With no mean so far, `history` must be bound but not read.
    pub history: [Option<Image>; N],
    pub targets: [Image; N],
    /// The longest that history may be, or 0 if there is none.
    pub max_history: f32,
    /// The rounds since the camera or the scene last changed.
    pub still: f32,
    /// 1 if the history is of the last frame, and 0 if it is of this one.
    pub reprojects: f32,
}

/// Has `declare` add each of so many `rounds` to the mean of those before. The images that it is kept in have these
/// names and formats.
pub(crate) fn accumulate_rounds<const N: usize>(
    graph: &mut Graph,
    (images, size): ([(String, Format); N], UVec2),
    past: HistoryAge,
    rounds: u32,
    mut declare: impl FnMut(&mut Graph, Round<N>),
) -> [Image; N] {
    let histories = images.each_ref().map(|(name, format)| graph.history(name, size, *format));
    let continues = past.frames > 0 && histories.iter().all(|history| history.previous.is_some());
    let mut history = histories.each_ref().map(|history| history.previous.filter(|_| continues));
    let kept = histories.each_ref().map(|history| history.current);
    for number in 0..rounds {
        let targets = match number + 1 == rounds {
            true => kept,
            false => images.each_ref().map(|(name, format)| graph.image(&format!("{name}.round"), size, *format)),
        };
        let still = (past.still + past.earlier_extra_rounds + number) as f32;
        // While the cache follows a change, history counts for half the frames since. Older light then fades with the
        // square of time.
        let settled =
            if past.has_changed() { (past.settled_frames() as f32 / 2.0).max(CHANGING_ROUNDS) } else { f32::MAX };
        let max_history = if continues || number > 0 { settled.min(MOVING_ROUNDS + still) } else { 0.0 };
        let (index, reprojects) = (past.first_round().wrapping_add(number), f32::from(number == 0));
        declare(graph, Round { number, index, history, targets, max_history, still, reprojects });
        history = targets.map(Some);
    }
    kept
}
