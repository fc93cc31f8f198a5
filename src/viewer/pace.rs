//! When to draw the overlay, and how large a picture to ask for while something moves.

use std::time::{Duration, Instant};

use glam::UVec2;

/// What has come from the renderer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Arrival {
    #[default]
    Nothing,
    /// More samples of the same picture.
    Refinement,
    Picture,
}

/// How much a frame of the overlay would take from the renderer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Load {
    Light,
    /// The device is software and is at work, so both share the processor.
    Heavy,
}

pub(super) struct Schedule {
    refresh: Duration,
    last_frame: Instant,
    /// imgui takes up to three frames to show all that follows from an event.
    frames_owed: u32,
    arrival: Arrival,
    /// Whether the user is watching the picture move, and not the overlay.
    steering: bool,
    deadline: Option<Instant>,
}

impl Schedule {
    pub fn new(refresh: Duration) -> Self {
        Self {
            refresh,
            last_frame: Instant::now(),
            frames_owed: 0,
            arrival: Arrival::Nothing,
            steering: false,
            deadline: None,
        }
    }

    pub fn after_event(&mut self) {
        self.frames_owed = 3;
    }

    pub fn after_picture(&mut self, arrival: Arrival) {
        self.arrival = self.arrival.max(arrival);
    }

    /// Returns the time since the frame before.
    pub fn begin_frame(&mut self) -> Duration {
        self.frames_owed = self.frames_owed.saturating_sub(1);
        self.arrival = Arrival::Nothing;
        std::mem::replace(&mut self.last_frame, Instant::now()).elapsed()
    }

    pub fn end_frame(&mut self, steering: bool, again: bool, deadline: Option<Instant>) {
        (self.steering, self.deadline) = (steering, deadline);
        self.frames_owed = self.frames_owed.max(again.into());
    }

    /// When the next frame should be drawn. `None` if nothing has changed.
    pub fn due(&self, load: Load, showing_progress: bool) -> Option<Instant> {
        let millis = Duration::from_millis;
        let (input, progress) = match load {
            Load::Light => (self.refresh, millis(100)),
            Load::Heavy if self.steering => (millis(150), millis(400)),
            Load::Heavy => (millis(40), millis(400)),
        };
        let reasons = [
            (self.arrival == Arrival::Picture, self.refresh),
            (self.frames_owed > 0, input),
            (self.arrival == Arrival::Refinement || showing_progress, progress),
        ];
        reasons
            .into_iter()
            .filter(|reason| reason.0)
            .map(|reason| self.last_frame + reason.1)
            .chain(self.deadline)
            .min()
    }
}

/// Chooses among a few sizes, as each change of size has the renderer place its images again.
pub(super) struct Resolution {
    level: usize,
    budget_ms: f32,
}

impl Resolution {
    const SCALES: [f32; 6] = [1.0, 0.75, 0.56, 0.42, 0.32, 0.25];

    /// Aims for 30 frames a second, or 15 on a software device, which would otherwise have few pixels left.
    pub fn new(software: bool) -> Self {
        Self { level: 0, budget_ms: if software { 42.0 } else { 26.0 } }
    }

    pub fn reduce(&self, full: UVec2) -> UVec2 {
        (full.as_vec2() * Self::SCALES[self.level]).round().as_uvec2().max(UVec2::ONE)
    }

    /// Learns that a picture with this `share` of the full width took this long. The size drops as far as needed, but
    /// rises a step at a time, and only with room to spare.
    pub fn learn(&mut self, share: f32, milliseconds: f32) {
        let fits =
            |level: usize, margin: f32| milliseconds * (Self::SCALES[level] / share).powi(2) <= self.budget_ms * margin;
        if self.level > 0 && fits(self.level - 1, 1.0) {
            self.level -= 1;
        }
        while self.level + 1 < Self::SCALES.len() && !fits(self.level, 1.25) {
            self.level += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_settles_where_the_device_keeps_up() {
        for (full_ms, expected) in [(8.0, 1000), (120.0, 560), (5000.0, 250)] {
            let mut resolution = Resolution::new(true);
            // The first frame also compiles shaders.
            resolution.learn(1.0, 3000.0);
            let widths = [(); 12].map(|()| {
                let width = resolution.reduce(UVec2::splat(1000)).x;
                resolution.learn(width as f32 / 1000.0, full_ms * (width as f32 / 1000.0).powi(2));
                width
            });
            assert_eq!(widths[6..], [expected; 6]);
        }
    }

    #[test]
    fn nothing_is_due_once_events_have_been_drawn() {
        let mut schedule = Schedule::new(Duration::ZERO);
        schedule.after_event();
        let frames = std::iter::from_fn(|| schedule.due(Load::Light, false).map(|_| schedule.begin_frame()));
        assert_eq!(frames.take(99).count(), 3);
    }
}
