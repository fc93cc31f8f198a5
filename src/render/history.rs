//! Decides which earlier frames a new frame may accumulate with.

use glam::Vec2;

use super::sampling::Sampling;
use crate::catalog::catalog;
use crate::device_scene::{DeviceScene, Space, key_of};
use crate::passes::path_trace::wave::Batch;
use crate::passes::rays;
use crate::passes::taa::{HistoryAge, jitter, lattice_jitter};
use crate::passes::{View, gi, path_trace};
use crate::settings::{Effect, MODE, Mode, Needs, Resolved, Settings};

/// Earlier frames are of no use once any of this changes.
#[derive(PartialEq)]
struct Basis {
    /// The settings, except those whose effect is `Effect::Detail`.
    settings: Settings,
    space: Space,
    pre_exposure: f32,
}

/// What the last frame showed.
struct Last {
    basis: Basis,
    scene: u64,
    /// The settings, with those of `Effect::Detail`.
    detail: Settings,
    view: View,
    /// The age of history that the next frame gets if nothing changes.
    past: HistoryAge,
    sampling: Sampling,
}

#[derive(Default)]
pub(super) struct History(Option<Last>);

/// A frame's place among the others.
pub(super) struct Step {
    /// With this frame's jitter and noise, where frames are averaged.
    pub view: View,
    pub previous: View,
    pub past: HistoryAge,
    /// The samples that the path tracer adds.
    pub batch: Batch,
}

impl History {
    /// How many frames or samples the image so far is the mean of.
    pub fn still_frames(&self) -> u32 {
        let count =
            |last: &Last| if last.basis.settings[MODE] == Mode::Path { last.sampling.done } else { last.past.still };
        self.0.as_ref().map_or(0, count)
    }

    /// Of the picture that was last begun.
    pub fn sampling(&mut self) -> Option<&mut Sampling> {
        self.0.as_mut().map(|last| &mut last.sampling)
    }

    /// The fraction of its frames or samples that the image has.
    pub fn progress(&self, settings: &Settings) -> f32 {
        let is_quiet = self.0.as_ref().is_some_and(|last| last.sampling.is_quiet());
        if is_quiet { 1.0 } else { (self.still_frames() as f32 / frames_wanted(settings) as f32).min(1.0) }
    }

    /// Notes a new frame. The path tracer takes at `most` so many samples, given the number of the first, and only as
    /// many as fit a `wave`. A new `host_version` counts as a change of the scene.
    pub fn advance(
        &mut self,
        settings: &Resolved,
        (scene, host_version): (&DeviceScene, u64),
        view: View,
        most: impl Fn(u32) -> u32,
        wave: u32,
    ) -> Step {
        let (space, pre_exposure, key) = (scene.space, scene.pre_exposure, key_of((scene.key, host_version)));
        let detail = catalog().without(settings, &[Effect::Display, Effect::PostProcess]);
        let basis = Basis { settings: catalog().without(&detail, &[Effect::Detail]), space, pre_exposure };
        let mut last = self.0.take().filter(|last| last.basis == basis);
        let past = last.as_ref().map_or_else(HistoryAge::default, |last| last.continued_by(key, view, &detail));
        let past = HistoryAge { extra_rounds: gi::extra_rounds(settings, past, frames_wanted(settings)), ..past };
        let continued = last.as_mut().filter(|_| past.still > 0).map(|last| std::mem::take(&mut last.sampling));
        let mut sampling = continued.unwrap_or_default();
        let most = most(settings[rays::FIRST_SAMPLE] + sampling.done)
            .min(frames_wanted(settings).saturating_sub(sampling.done));
        let batch = match settings[MODE] {
            Mode::Path => sampling.next(settings, view.size, (most, wave)),
            _ => Batch::default(),
        };
        let next = |count: u32| count.saturating_add(1);
        let after = HistoryAge {
            frames: next(past.frames),
            still: next(past.still),
            same_scene: next(past.same_scene),
            world_frames: next(past.world_frames),
            world_same_scene: next(past.world_same_scene),
            earlier_extra_rounds: past.earlier_extra_rounds + past.extra_rounds,
            extra_rounds: 0,
        };
        self.0 = Some(Last { basis, scene: key, detail, view, past: after, sampling });
        Step { view: varied(view, settings, past.frames), previous: last.map_or(view, |last| last.view), past, batch }
    }
}

impl Last {
    fn continued_by(&self, scene: u64, view: View, detail: &Settings) -> HistoryAge {
        let unless_changed = |count| if self.scene == scene { count } else { 0 };
        let (world_frames, world_same_scene) = (self.past.world_frames, unless_changed(self.past.world_same_scene));
        if (self.view.size, &self.detail) != (view.size, detail) {
            return HistoryAge { world_frames, world_same_scene, ..HistoryAge::default() };
        }
        let same_scene = unless_changed(self.past.same_scene);
        let still = if self.view == view { self.past.still.min(same_scene) } else { 0 };
        HistoryAge { frames: self.past.frames, still, same_scene, world_frames, world_same_scene, ..self.past }
    }
}

/// Frames that are averaged must differ in their noise, and for TAA in where they sample each pixel.
fn varied(view: View, settings: &Resolved, frame: u32) -> View {
    match settings[MODE] {
        _ if settings.needs(Needs::JITTER) && gi::is_batched(settings) => {
            View { jitter: lattice_jitter(frame, frames_wanted(settings)), frame, ..view }
        }
        _ if settings.needs(Needs::JITTER) => View { jitter: jitter(frame), frame, ..view },
        Mode::Path => view,
        _ if settings.needs(Needs::NOISE) => View { jitter: Vec2::ZERO, frame, ..view },
        _ => view,
    }
}

/// How many frames make a finished image.
pub(crate) fn frames_wanted(settings: &Settings) -> u32 {
    if settings[MODE] == Mode::Raster {
        catalog().frames_to_settle(settings)
    } else {
        path_trace::samples_wanted(settings)
    }
}
