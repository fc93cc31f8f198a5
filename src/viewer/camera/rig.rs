//! The camera that the user steers.

use glam::{DMat3, DVec2, DVec3};

use crate::scene::{Camera, Projection};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steering {
    /// Turns around the target.
    Orbit,
    /// Turns on the spot, and moves where it looks.
    Fly,
    /// Like `Fly`, but keeps its height.
    Walk,
}

pub(crate) struct Rig {
    pub camera: Camera,
    pub steering: Steering,
    /// Metres a second.
    pub speed: f64,
}

impl Rig {
    /// A rig that travels to its target in a few seconds.
    pub fn new(camera: Camera, steering: Steering) -> Self {
        Self { camera, steering, speed: camera.eye.distance(camera.target) / 4.0 }
    }

    fn distance(&self) -> f64 {
        self.camera.eye.distance(self.camera.target)
    }

    /// Turns the view right and down by these radians. It stops short of straight up and down, and loses any roll.
    pub fn turn(&mut self, angles: DVec2) {
        const STEEPEST: f64 = 89.5_f64.to_radians();
        if angles == DVec2::ZERO {
            return;
        }
        let basis = self.camera.basis();
        let heading = (-basis.x_axis.z).atan2(basis.x_axis.x);
        // Looking almost straight up or down, only the right axis still tells the heading.
        let heading = if basis.z_axis.y.abs() < 0.999 { basis.z_axis.x.atan2(basis.z_axis.z) } else { heading };
        let pitch = (basis.z_axis.y.clamp(-1.0, 1.0).asin() + angles.y).clamp(-STEEPEST, STEEPEST);
        let back =
            DMat3::from_rotation_y(heading - angles.x) * DVec3::new(0.0, pitch.sin(), pitch.cos()) * self.distance();
        match self.steering {
            Steering::Orbit => self.camera.eye = self.camera.target + back,
            Steering::Fly | Steering::Walk => self.camera.target = self.camera.eye - back,
        }
        self.camera.up = DVec3::Y;
    }

    /// Slides the picture right and down by these shares of the view's height.
    pub fn pan(&mut self, shares: DVec2) {
        let height = match self.camera.lens.projection {
            Projection::Perspective { fov } => 2.0 * self.distance() * (f64::from(fov).to_radians() / 2.0).tan(),
            Projection::Orthographic { height } => height.into(),
        };
        self.shift(self.camera.basis() * DVec3::new(-shares.x, shares.y, 0.0) * height);
    }

    /// Turns the wheel: an orbit closes in on its target, and the others change their speed.
    pub fn scroll(&mut self, notches: f64) {
        // Each notch takes off about an eighth. The limits below keep the camera's arithmetic finite.
        let factor = 0.88_f64.powf(notches.clamp(-20.0, 20.0));
        let (back, distance) = (self.camera.basis().z_axis, self.distance());
        match (self.steering, &mut self.camera.lens.projection) {
            (Steering::Orbit, Projection::Orthographic { height }) => {
                *height = (*height * factor as f32).clamp(1e-6, 1e12)
            }
            (Steering::Orbit, Projection::Perspective { .. }) => {
                // Any nearer, and rounding would lose the direction from the eye to the target.
                let nearest = (self.camera.target.length() * 1e-9).max(1e-6);
                self.camera.eye = self.camera.target + back * (distance * factor).min(1e12).max(nearest);
            }
            _ => self.speed = (self.speed / factor).clamp(1e-6, 1e9),
        }
    }

    /// Moves right, up and forward for these seconds each.
    pub fn travel(&mut self, seconds: DVec3) {
        let basis = self.camera.basis();
        let level = |axis: DVec3| axis.with_y(0.0).normalize_or_zero();
        let (right, forward) = match self.steering {
            Steering::Walk => (level(basis.x_axis), level(-basis.z_axis)),
            Steering::Orbit | Steering::Fly => (basis.x_axis, -basis.z_axis),
        };
        self.shift((right * seconds.x + DVec3::Y * seconds.y + forward * seconds.z) * self.speed);
    }

    /// Slides the view until `point` is its target.
    pub fn center_on(&mut self, point: DVec3) {
        let back = self.camera.basis().z_axis;
        let depth = (self.camera.eye - point).dot(back);
        if depth > 0.0 {
            (self.camera.eye, self.camera.target) = (point + back * depth, point);
        }
    }

    fn shift(&mut self, offset: DVec3) {
        self.camera.eye += offset;
        self.camera.target += offset;
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    fn rig(steering: Steering) -> Rig {
        Rig { camera: Camera::look_at(DVec3::new(0.0, 3.0, 4.0), DVec3::ZERO, 45.0), steering, speed: 2.0 }
    }

    #[test]
    fn an_orbit_keeps_its_target_and_never_tips_over() {
        let mut rig = rig(Steering::Orbit);
        rig.turn(DVec2::new(FRAC_PI_2, 0.0));
        assert!(rig.camera.eye.abs_diff_eq(DVec3::new(-4.0, 3.0, 0.0), 1e-9));
        (0..3).for_each(|_| rig.turn(DVec2::new(0.0, 9.0)));
        assert!(rig.camera.eye.x < 0.0 && (rig.distance() - 5.0).abs() < 1e-9 && rig.camera.target == DVec3::ZERO);
    }

    #[test]
    fn flying_follows_the_view_and_walking_keeps_its_height() {
        for (steering, expected) in [(Steering::Fly, [0.0, 1.8, 2.4]), (Steering::Walk, [0.0, 3.0, 2.0])] {
            let mut rig = rig(steering);
            rig.travel(DVec3::Z);
            rig.turn(DVec2::ONE);
            assert!(rig.camera.eye.abs_diff_eq(expected.into(), 1e-9), "{steering:?}");
        }
    }

    #[test]
    fn zooming_never_reaches_the_target() {
        let mut rig = rig(Steering::Orbit);
        (0..1000).for_each(|_| rig.scroll(20.0));
        assert!(rig.distance() > 0.0 && rig.camera.basis().z_axis.abs_diff_eq(DVec3::new(0.0, 0.6, 0.8), 1e-6));
    }
}
