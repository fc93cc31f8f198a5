//! When to draw the overlay.

use std::time::{Duration, Instant};

use crate::viewer::rendering::{Arrival, Load};

/// imgui takes up to this many frames to show all that follows from an event.
const FRAMES_PER_EVENT: u32 = 3;

pub(crate) struct Schedule {
    refresh: Duration,
    last_frame: Instant,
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
        self.frames_owed = FRAMES_PER_EVENT;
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
        // The least time between frames that answer input, and between those that only show progress. Under load the
        // overlay gives way to the picture, and most of all while the user is watching that.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_due_once_events_have_been_drawn() {
        let mut schedule = Schedule::new(Duration::ZERO);
        schedule.after_event();
        let frames = std::iter::from_fn(|| schedule.due(Load::Light, false).map(|_| schedule.begin_frame()));
        assert_eq!(frames.take(99).count(), 3);
    }
}
