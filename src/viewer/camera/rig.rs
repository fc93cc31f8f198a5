//! The camera that the user controls: orbiting, flying and walking.

use glam::{DMat3, DVec2, DVec3};

use crate::scene::{Bounds, Camera, Projection, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CameraMode {
    /// Turns around the target.
    Orbit,
    /// Turns on the spot, and moves where it looks.
    Fly,
    /// Like `Fly`, but on the floor and at a person's pace.
    Walk,
}

pub(crate) struct Rig {
    pub camera: Camera,
    pub mode: CameraMode,
    /// In metres a second, when not walking.
    pub speed: f64,
    /// The walking speed, as a multiple of a person's.
    pub pace: f64,
    /// The field of view before an orthographic side view, which turning the camera restores.
    saved_fov: Option<f32>,
}

impl Rig {
    /// A rig that travels to its target in a few seconds.
    pub fn new(camera: Camera, mode: CameraMode) -> Self {
        Self { camera, mode, speed: camera.eye.distance(camera.target) / 4.0, pace: 1.0, saved_fov: None }
    }

    fn distance(&self) -> f64 {
        self.camera.eye.distance(self.camera.target)
    }

    /// Takes an orthographic view of all of `bounds`, until the view is next turned.
    pub fn look_from(&mut self, side: Side, bounds: Bounds, aspect: f32) {
        if let Projection::Perspective { fov } = self.camera.at_aspect(aspect).lens.projection {
            self.saved_fov = Some(fov);
        }
        (self.camera, self.mode) = (Camera::from_side(side, bounds, aspect), CameraMode::Orbit);
    }

    /// Sets the camera exactly. This leaves walk mode, which would drop the camera to the floor.
    pub fn jump_to(&mut self, camera: Camera) {
        self.camera = camera;
        if self.mode == CameraMode::Walk {
            self.mode = CameraMode::Orbit;
        }
    }

    /// Goes back to perspective, at the distance that keeps the target's apparent size.
    pub fn leave_side_view(&mut self) {
        if let (Some(fov), Projection::Orthographic { height }) = (self.saved_fov.take(), self.camera.lens.projection) {
            let distance = f64::from(height) / 2.0 / (f64::from(fov).to_radians() / 2.0).tan();
            self.camera.eye = self.camera.target + self.camera.basis().z_axis * distance;
            self.camera.lens.projection = Projection::Perspective { fov };
        }
    }

    /// Turns the view right and down by these radians. It stops short of straight up and down, and loses any roll.
    pub fn turn(&mut self, angles: DVec2) {
        const MAX_PITCH: f64 = 89.5_f64.to_radians();
        if angles == DVec2::ZERO {
            return;
        }
        self.leave_side_view();
        let basis = self.camera.basis();
        let heading = (-basis.x_axis.z).atan2(basis.x_axis.x);
        // Looking almost straight up or down, only the right axis still tells the heading.
        let heading = if basis.z_axis.y.abs() < 0.999 { basis.z_axis.x.atan2(basis.z_axis.z) } else { heading };
        let pitch = (basis.z_axis.y.clamp(-1.0, 1.0).asin() + angles.y).clamp(-MAX_PITCH, MAX_PITCH);
        let back =
            DMat3::from_rotation_y(heading - angles.x) * DVec3::new(0.0, pitch.sin(), pitch.cos()) * self.distance();
        match self.mode {
            CameraMode::Orbit => self.camera.eye = self.camera.target + back,
            CameraMode::Fly | CameraMode::Walk => self.camera.target = self.camera.eye - back,
        }
        self.camera.up = DVec3::Y;
    }

    /// Slides the picture right and down by these fractions of the view's height.
    pub fn pan(&mut self, fractions: DVec2, aspect: f32) {
        let height = self.camera.at_aspect(aspect).view_height();
        self.shift(self.camera.basis() * DVec3::new(-fractions.x, fractions.y, 0.0) * height);
    }

    /// Applies the mouse wheel: it zooms in orbit mode, and changes the speed in the other modes.
    pub fn scroll(&mut self, notches: f64) {
        // Each notch takes off about an eighth. The limits below keep the camera's arithmetic finite.
        let factor = 0.88_f64.powf(notches.clamp(-20.0, 20.0));
        let (back, distance) = (self.camera.basis().z_axis, self.distance());
        match (self.mode, &mut self.camera.lens.projection) {
            (CameraMode::Orbit, Projection::Orthographic { height }) => {
                *height = (*height * factor as f32).clamp(1e-6, 1e12)
            }
            (CameraMode::Orbit, Projection::Perspective { .. }) => {
                // Any nearer, and rounding would lose the direction from the eye to the target.
                let nearest = (self.camera.target.length() * 1e-9).max(1e-6);
                self.camera.eye = self.camera.target + back * (distance * factor).min(1e12).max(nearest);
            }
            (CameraMode::Walk, _) => self.pace = (self.pace / factor).clamp(0.1, 10.0),
            (CameraMode::Fly, _) => self.speed = (self.speed / factor).clamp(1e-6, 1e9),
        }
    }

    /// Moves right, up and forward for these seconds each.
    pub fn travel(&mut self, seconds: DVec3) {
        let basis = self.camera.basis();
        self.shift((basis.x_axis * seconds.x + DVec3::Y * seconds.y - basis.z_axis * seconds.z) * self.speed);
    }

    /// The horizontal displacement from walking right and forward for these seconds each, for a person of unit speed.
    pub fn stride(&self, seconds: DVec3) -> DVec3 {
        let right = self.camera.basis().x_axis.with_y(0.0).normalize_or(DVec3::X);
        (right * seconds.x + DVec3::Y.cross(right) * seconds.z) * self.pace
    }

    /// Centres `point` and moves closer to it, keeping the view's direction.
    pub fn close_in_on(&mut self, point: DVec3) {
        const REMAINING: f64 = 0.4;
        let away = self.camera.basis().z_axis * self.camera.eye.distance(point);
        match &mut self.camera.lens.projection {
            Projection::Orthographic { height } => {
                *height = (*height * REMAINING as f32).max(1e-6);
                self.center_on(point);
            }
            Projection::Perspective { .. } if point + away * REMAINING == point => {}
            Projection::Perspective { .. } => (self.camera.eye, self.camera.target) = (point + away * REMAINING, point),
        }
    }

    /// Slides the view until `point` is its target.
    pub fn center_on(&mut self, point: DVec3) {
        let back = self.camera.basis().z_axis;
        let depth = (self.camera.eye - point).dot(back);
        if depth > 0.0 {
            (self.camera.eye, self.camera.target) = (point + back * depth, point);
        }
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.camera.eye += offset;
        self.camera.target += offset;
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    fn rig(mode: CameraMode) -> Rig {
        Rig { speed: 2.0, ..Rig::new(Camera::look_at(DVec3::new(0.0, 3.0, 4.0), DVec3::ZERO, 45.0), mode) }
    }

    #[test]
    fn an_orbit_keeps_its_target_and_never_tips_over() {
        let mut rig = rig(CameraMode::Orbit);
        rig.turn(DVec2::new(FRAC_PI_2, 0.0));
        assert!(rig.camera.eye.abs_diff_eq(DVec3::new(-4.0, 3.0, 0.0), 1e-9));
        (0..3).for_each(|_| rig.turn(DVec2::new(0.0, 9.0)));
        assert!(rig.camera.eye.x < 0.0 && (rig.distance() - 5.0).abs() < 1e-9 && rig.camera.target == DVec3::ZERO);
    }

    #[test]
    fn flying_follows_the_view_and_a_stride_is_level() {
        let mut rig = rig(CameraMode::Fly);
        assert!(rig.stride(DVec3::ONE).abs_diff_eq(DVec3::new(1.0, 0.0, -1.0), 1e-9));
        rig.travel(DVec3::Z);
        rig.turn(DVec2::ONE);
        assert!(rig.camera.eye.abs_diff_eq(DVec3::new(0.0, 1.8, 2.4), 1e-9));
    }

    #[test]
    fn a_side_view_is_orthographic_until_it_is_turned() {
        let mut rig = rig(CameraMode::Fly);
        [Side::Right, Side::Top].into_iter().for_each(|side| rig.look_from(side, Bounds::EMPTY, 1.0));
        let above = rig.camera;
        assert!(
            matches!(above.lens.projection, Projection::Orthographic { .. }) && above.basis().y_axis == DVec3::NEG_Z
        );
        rig.turn(DVec2::NEG_Y * 0.1);
        assert_eq!(rig.camera.lens.projection, Projection::Perspective { fov: 45.0 });
        assert!((rig.camera.view_height() - above.view_height()).abs() < 1e-6);
    }

    #[test]
    fn zooming_never_reaches_the_target() {
        let mut rig = rig(CameraMode::Orbit);
        (0..1000).for_each(|_| rig.scroll(20.0));
        assert!(rig.distance() > 0.0 && rig.camera.basis().z_axis.abs_diff_eq(DVec3::new(0.0, 0.6, 0.8), 1e-6));
    }
}
