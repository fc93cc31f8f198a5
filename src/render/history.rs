//! Works out how each frame stands to those before it, and so what it may average with.

use glam::{UVec2, Vec2};

use crate::device_scene::{DeviceScene, Space};
use crate::passes::View;
use crate::passes::taa::{Continuity, jitter};
use crate::settings::{AntiAliasing, Mode, Settings};

/// Earlier frames are of no use once any of this changes.
#[derive(PartialEq)]
struct Basis {
    settings: Settings,
    size: UVec2,
    space: Space,
    light_scale: f32,
}

/// What the last frame showed.
struct Last {
    basis: Basis,
    scene: u64,
    view: View,
    /// As the next frame will find it, if that shows the same.
    past: Continuity,
}

#[derive(Default)]
pub(super) struct History(Option<Last>);

/// A frame's place among the others.
pub(super) struct Step {
    /// With this frame's jitter and noise, where frames are averaged.
    pub view: View,
    pub previous: View,
    pub past: Continuity,
    /// Whether the path tracer adds a sample.
    pub traces: bool,
}

impl History {
    /// How many frames the image so far is the mean of.
    pub fn still_frames(&self) -> u32 {
        self.0.as_ref().map_or(0, |last| last.past.still)
    }

    /// Notes a new frame. Unless it `wants_sample`, the path tracer only shows what it has, if it has anything.
    pub fn advance(&mut self, settings: &Settings, scene: &DeviceScene, view: View, wants_sample: bool) -> Step {
        let (space, light_scale) = (scene.space, scene.light_scale);
        let basis = Basis { settings: settings.without_display(), size: view.size, space, light_scale };
        let last = self.0.take().filter(|last| last.basis == basis);
        let past = last.as_ref().map_or_else(Continuity::default, |last| last.continued_by(scene.key, view));
        let traces =
            settings.mode != Mode::Path || past.still == 0 || wants_sample && past.still < frames_wanted(settings);
        let [frames, still, same_scene] =
            [past.frames, past.still, past.same_scene].map(|count| count.saturating_add(traces.into()));
        self.0 = Some(Last { basis, scene: scene.key, view, past: Continuity { frames, still, same_scene } });
        Step { view: varied(view, settings, past.frames), previous: last.map_or(view, |last| last.view), past, traces }
    }
}

impl Last {
    fn continued_by(&self, scene: u64, view: View) -> Continuity {
        let same_scene = if self.scene == scene { self.past.same_scene } else { 0 };
        let still = if self.view == view { self.past.still.min(same_scene) } else { 0 };
        Continuity { frames: self.past.frames, still, same_scene }
    }
}

/// Frames that are averaged must differ in their noise, and for TAA in where they sample each pixel.
fn varied(view: View, settings: &Settings, frame: u32) -> View {
    match (settings.aa, settings.mode) {
        (AntiAliasing::Taa, _) => View { jitter: jitter(frame), frame, ..view },
        (_, Mode::Hybrid) => View { jitter: Vec2::ZERO, frame, ..view },
        _ => view,
    }
}

/// How many frames make a finished image.
pub(super) fn frames_wanted(settings: &Settings) -> u32 {
    match (settings.mode, settings.spp) {
        (Mode::Raster, _) if settings.aa == AntiAliasing::Taa => settings.taa_frames,
        (Mode::Raster, _) => 1,
        (Mode::Hybrid, 0) => 32,
        (Mode::Path, 0) => 256,
        (_, spp) => spp,
    }
}
