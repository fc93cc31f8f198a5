//! A scene's camera, and the change of axes that lets an upright, unmirrored camera take the same picture.

use glam::{DAffine3, DMat3, DVec3};

use crate::scene::{Lens, Projection, Transform, UpAxis};

pub struct Sensor {
    pub name: String,
    /// Its columns are the picture's right and up, and the way back from the view. They may be left-handed.
    pub to_world: DAffine3,
    pub lens: Lens,
    /// The lens's radius and the distance in focus, if it has depth of field.
    pub thin_lens: Option<[f64; 2]>,
}

impl Sensor {
    /// Fails unless it gives a picture.
    pub(super) fn check(&self) -> Result<(), &'static str> {
        let DMat3 { y_axis, z_axis, .. } = self.to_world.matrix3;
        let is_sound = crate::geometry::is_usable(self.to_world.translation)
            && y_axis.normalize_or_zero().cross(z_axis.normalize_or_zero()).try_normalize().is_some();
        match self.lens.projection {
            Projection::Perspective { fov } if !(0.01..=179.0).contains(&fov) => {
                Err("a field of view is from 0.01 to 179 degrees")
            }
            Projection::Orthographic { height } if !height.is_normal() => Err("the camera's view has no size"),
            _ if !is_sound => Err("the camera's transform is flat or too large"),
            _ => Ok(()),
        }
    }

    pub(super) fn is_mirrored(&self, axes: DMat3) -> bool {
        (axes * self.to_world.matrix3).determinant() < 0.0
    }

    /// From the file's axes to Halation's. Neither format says which way is up, so the world is turned only if this
    /// camera stands upright along +Z and not along +Y. A mirrored picture is a plain picture of the mirrored world.
    pub(super) fn axes(&self) -> DMat3 {
        /// The sine of a roll that is still taken as none: about a degree.
        const LEVEL: f64 = 0.02;
        let [right, up] = [0, 1].map(|axis| self.to_world.matrix3.col(axis).normalize_or_zero());
        let is_upright = |along: DVec3| right.dot(along).abs() < LEVEL && up.dot(along) > -LEVEL;
        let is_z_up = !is_upright(DVec3::Y) && is_upright(DVec3::Z);
        let turn = if is_z_up { UpAxis::Z } else { UpAxis::Y }.matrix().matrix3;
        if self.is_mirrored(turn) { DMat3::from_diagonal(DVec3::new(-1.0, 1.0, 1.0)) * turn } else { turn }
    }

    /// Where its node is, in a world with these `axes`.
    pub(super) fn transform(&self, axes: DMat3) -> Transform {
        let [up, back] = [1, 2].map(|axis| (axes * self.to_world.matrix3.col(axis)).normalize());
        let right = up.cross(back).normalize();
        let rotation = glam::DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back));
        Transform { rotation, ..Transform::at(axes * self.to_world.translation) }
    }
}
