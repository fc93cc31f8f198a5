//! The things in a scene, and their places.

use glam::DVec3;

use super::error::{Error, refused};
use crate::scene::{self, Scene};

/// A mesh, a light, a camera, or a model or a part of one, in the scene that gave it out and in that scene's clones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Object(pub(super) usize);

impl Object {
    pub(super) fn index_in(self, scene: &Scene) -> Result<usize, Error> {
        Some(self.0).filter(|&node| node < scene.nodes.len()).ok_or_else(|| refused("the object is of another scene"))
    }
}

/// Where an object is within its parent, with +Y up. It is scaled, then turned, then moved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transform(scene::Transform);

impl Transform {
    /// In metres.
    pub fn at(position: [f64; 3]) -> Self {
        Self(scene::Transform::at(position.into()))
    }

    /// With these degrees about X, Y and Z, applied in the order Z, X, Y: roll, pitch, then heading.
    #[must_use]
    pub fn rotated(self, degrees: [f64; 3]) -> Self {
        Self(self.0.with_angles(degrees.into()))
    }

    /// Turned so that its -Z, down which lights and cameras look, points at a place.
    #[must_use]
    pub fn facing(self, point: [f64; 3]) -> Self {
        Self(self.0.facing(DVec3::from(point) - self.0.translation))
    }

    /// With this scale along each of its own axes.
    #[must_use]
    pub fn scaled(self, scale: [f64; 3]) -> Self {
        Self(scene::Transform { scale: scale.into(), ..self.0 })
    }

    pub(super) fn checked(self) -> Result<scene::Transform, Error> {
        let is_sound = |vector: DVec3| vector.abs().cmple(DVec3::splat(1e15)).all();
        match is_sound(self.0.translation) && is_sound(self.0.scale) && self.0.rotation.is_finite() {
            true => Ok(self.0),
            false => Err(refused("a transform needs finite numbers of at most 1e15")),
        }
    }
}
