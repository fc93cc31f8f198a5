//! Temporal anti-aliasing.

mod technique;

pub(crate) use technique::*;

use glam::Vec2;

use crate::gpu::shaders::{self, TaaConstants};
use crate::gpu::variant;
use crate::graph::{Graph, Image};
use crate::passes::Context;
use crate::settings::{MODE, Mode, Needs};

/// The weight of a new frame while something moves.
const MOVING_WEIGHT: f32 = 0.125;

/// How much of the history of earlier frames is valid for this one.
#[derive(Clone, Copy, Default)]
pub(crate) struct HistoryAge {
    /// Frames so far that history may come from.
    pub frames: u32,
    /// How many of the latest frames show exactly what this one does.
    pub still: u32,
    /// How many of the latest frames have this one's scene, from any camera.
    pub same_scene: u32,
    /// Like `frames` and `same_scene`, for what is kept in world space, and so outlasts a change of size.
    pub world_frames: u32,
    pub world_same_scene: u32,
    /// How many rounds of indirect light those frames have had beyond one each, and how many more this one has. Only a
    /// still that nobody watches settle has any.
    pub earlier_extra_rounds: u32,
    pub extra_rounds: u32,
}

/// For this many frames after the scene has changed, the light cache runs extra rounds to propagate the change through
/// every bounce.
const SPREADING_FRAMES: u32 = 6;

impl HistoryAge {
    /// Whether the scene has just come to rest after a change.
    pub fn is_spreading(self) -> bool {
        self.has_changed() && (1..=SPREADING_FRAMES).contains(&self.world_same_scene)
    }

    pub fn has_changed(self) -> bool {
        self.world_same_scene < self.world_frames
    }

    /// The number of this frame's first round of indirect light.
    pub fn first_round(self) -> u32 {
        self.world_frames.wrapping_add(self.earlier_extra_rounds)
    }

    /// How many earlier frames a pixel's plain mean has: those since the last change, but for any with the light of an
    /// earlier scene.
    pub fn averaged_frames(self) -> u32 {
        self.still.min(self.settled_frames())
    }

    /// The weight of that mean against the history that motion has left. It takes over as it gets less noisy.
    pub fn mean_weight(self) -> f32 {
        /// About as many frames as that history is worth.
        const FADE_FRAMES: f32 = 10.0;
        let has_no_other = self.averaged_frames() == self.frames;
        if has_no_other { 1.0 } else { ((self.averaged_frames() + 2) as f32 / FADE_FRAMES).min(1.0) }
    }

    /// The frames whose indirect light is that of this scene, and not partly of an earlier one.
    pub fn settled_frames(self) -> u32 {
        self.world_same_scene.saturating_sub(if self.has_changed() { SPREADING_FRAMES } else { 0 })
    }
}

/// Where in its pixel a frame is sampled: the Halton sequence in bases 2 and 3.
pub(crate) fn jitter(frame: u32) -> Vec2 {
    let radical_inverse = |base: u32| {
        let digits = std::iter::successors(Some(frame % 1024 + 1), |rest| Some(rest / base).filter(|&rest| rest > 0));
        digits.zip(1..).map(|(rest, place)| (rest % base) as f32 / (base as f32).powi(place)).sum::<f32>()
    };
    Vec2::new(radical_inverse(2), radical_inverse(3)) - 0.5
}

/// The same for one of a known `count` of frames: a Fibonacci lattice, which is centred and spread more evenly.
pub(crate) fn lattice_jitter(frame: u32, count: u32) -> Vec2 {
    const GOLDEN_RATIO: f32 = 1.618_034;
    let from_middle = frame as f32 - (count - 1) as f32 / 2.0;
    Vec2::new(from_middle / count as f32, (from_middle * GOLDEN_RATIO + 0.5).rem_euclid(1.0) - 0.5)
}

pub(crate) fn taa(
    graph: &mut Graph,
    context: &Context,
    color: Image,
    depth: Image,
    motion: Image,
    past: HistoryAge,
) -> Image {
    let history = graph.history("taa", color.size, context.limits.precise);
    let previous = history.previous.filter(|_| past.frames > 0);
    let moving = previous.is_some() && past.still == 0;
    // Once still, the image is the mean of the frames since, so nothing of the motion stays in it.
    let weight = match previous {
        Some(_) if moving => MOVING_WEIGHT.max(1.0 / (past.frames + 1) as f32),
        // At rest, the hybrid mode's frame is that mean already.
        Some(_) if context.settings[MODE] == Mode::Hybrid => past.mean_weight(),
        // Indirect light is still converging, so later frames count for more: by their number, or after a change to the
        // scene by its square.
        Some(_) if context.settings.needs(Needs::NOISE) && past.earlier_extra_rounds == 0 => {
            let power = if past.has_changed() { 3 } else { 2 };
            power as f32 / (past.still.min(past.settled_frames().max(3)) + power) as f32
        }
        Some(_) => 1.0 / (past.still + 1) as f32,
        None => 1.0,
    };
    graph.switched(METHOD.name, |graph| {
        graph
            .fullscreen("taa", &shaders::TAA)
            .read("current", color)
            .read("history", previous)
            .read("motion", moving.then_some(motion))
            .read("depth", moving.then_some(depth))
            .specialize(variant::MOVING, moving)
            .constants(TaaConstants { weight })
            .draw_into(history.current);
    });
    history.current
}
