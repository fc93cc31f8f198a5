//! A distance that the user has measured.

use glam::DVec3;

use super::length_text;

/// Its ends are points of the world, and do not follow the objects that they were taken on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Measurement {
    pub from: DVec3,
    pub to: DVec3,
}

impl Measurement {
    /// In metres.
    pub fn length(self) -> f64 {
        self.from.distance(self.to)
    }

    /// The length, with its unit.
    pub fn label(self) -> String {
        length_text(self.length())
    }
}
