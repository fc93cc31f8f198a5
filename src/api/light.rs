//! Lights that a program makes.

use super::Value;
use super::error::{Error, refused};
use crate::formats::scene_file::change_light;
use crate::scene;

/// A light, which shines down its object's -Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light(pub(super) scene::Light);

impl Light {
    /// A `"point"`, `"spot"`, `"area"` or `"directional"` light, which lights white well from two metres.
    pub fn new(kind: &str) -> Result<Self, Error> {
        Self(scene::Light::default()).with("type", kind)
    }

    /// Changes one of the keys that a scene file's light has, such as `intensity`, `color` or `radius`.
    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Result<Self, Error> {
        change_light(&mut self.0, key, value.into().0).map_err(refused)?;
        Ok(self)
    }
}
