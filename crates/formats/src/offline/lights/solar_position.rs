//! Where the sun stands. Blanco-Muriel et al. 2001, "Computing the Solar Vector".

use glam::{DMat3, DVec3};

/// A Gregorian date, and the hours since its midnight in universal time.
pub struct Moment {
    pub year: f64,
    pub month: f64,
    pub day: f64,
    pub hours: f64,
}

impl Moment {
    /// Since noon of 1 January 2000.
    fn days(&self) -> f64 {
        /// The count below for that day.
        const EPOCH: f64 = 730_426.5;
        // Years begin in March here, which puts the leap day last and gives the months a regular length.
        let (year, month) =
            if self.month < 3.0 { (self.year - 1.0, self.month + 9.0) } else { (self.year, self.month - 3.0) };
        let leap_days = (year / 4.0).floor() - (year / 100.0).floor() + (year / 400.0).floor();
        365.0 * year + leap_days + ((153.0 * month + 2.0) / 5.0).floor() + self.day + self.hours / 24.0 - EPOCH
    }
}

/// The direction of the sun from a place in degrees north and east, as its parts toward the east, the north and up.
pub fn toward_sun(moment: &Moment, latitude: f64, longitude: f64) -> DVec3 {
    // The paper's series for the ecliptic and for sidereal time.
    let days = moment.days();
    let (node, anomaly) = (2.1429 - 0.001_039_459_4 * days, 6.240_06 + 0.017_201_969_9 * days);
    let along_ecliptic =
        4.895_063 + 0.017_202_791_698 * days + 0.033_416_07 * anomaly.sin() + 0.000_348_94 * (2.0 * anomaly).sin()
            - 0.000_113_4
            - 0.000_020_3 * node.sin();
    let obliquity = 0.409_092_8 - 6.214e-9 * days + 0.000_039_6 * node.cos();
    let sidereal = (15.0 * (6.697_424_324_2 + 0.065_709_828_3 * days + moment.hours) + longitude).to_radians();

    let equatorial = DMat3::from_rotation_x(obliquity) * DMat3::from_rotation_z(along_ecliptic) * DVec3::X;
    let DVec3 { x: up, y: east, z: north } =
        DMat3::from_rotation_y(latitude.to_radians()) * DMat3::from_rotation_z(-sidereal) * equatorial;
    DVec3::new(east, north, up)
}
