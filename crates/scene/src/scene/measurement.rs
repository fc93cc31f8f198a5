//! A distance that the user has measured, and how lengths are written.

use glam::DVec3;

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

/// To four digits, in the unit that suits it: "1.414 m", "25 cm".
pub fn length_text(metres: f64) -> String {
    let (unit, name) = match metres.abs() {
        0.0 => (1.0, "m"),
        ..0.0099995 => (0.001, "mm"),
        ..0.99995 => (0.01, "cm"),
        ..999.95 => (1.0, "m"),
        _ => (1000.0, "km"),
    };
    let rounded: f64 = format!("{:.3e}", metres / unit).parse().unwrap_or_default();
    format!("{rounded} {name}")
}
