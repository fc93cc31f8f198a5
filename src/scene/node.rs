//! The hierarchy, and the data that moves it.

use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, Mat4, Vec3};

use super::{Lens, Light, Probe};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Default for Transform {
    fn default() -> Self {
        Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE }
    }
}

impl Transform {
    pub fn at(translation: DVec3) -> Self {
        Self { translation, ..Self::default() }
    }

    /// This transform, turned so that its -Z points along `direction`.
    pub fn facing(self, direction: DVec3) -> Self {
        let forward = direction.normalize_or(DVec3::NEG_Z);
        let yaw = if forward.x == 0.0 && forward.z == 0.0 { 0.0 } else { (-forward.x).atan2(-forward.z) };
        Self { rotation: DQuat::from_rotation_y(yaw) * DQuat::from_rotation_x(forward.y.clamp(-1.0, 1.0).asin()), ..self }
    }

    pub fn matrix(&self) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub transform: Transform,
    /// Hides its descendants too.
    pub hidden: bool,
    /// An index into `Scene::meshes`.
    pub mesh: Option<usize>,
    /// For each part of the mesh, an index into `Scene::materials`.
    pub materials: Vec<usize>,
    pub skin: Option<usize>,
    pub morph_weights: Vec<f32>,
    pub light: Option<Light>,
    pub camera: Option<Lens>,
    pub probe: Option<Probe>,
    /// The step of the draw series that shows this node and its descendants. `None` is always.
    pub step: Option<u32>,
    /// Degrees a second about the node's own axes, as a rotation vector.
    pub spin: Vec3,
    /// The node swings this far to each side of its place, in its parent's space, once every `sway_period` seconds.
    pub sway: Vec3,
    pub sway_period: f32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Skin {
    /// Node indices.
    pub joints: Vec<usize>,
    pub inverse_binds: Arc<[Mat4]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    CubicSpline,
}

/// One property of one node over time, laid out as in glTF.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// Seconds, ascending, and at least one.
    pub times: Arc<[f32]>,
    /// The same number of floats for each time; a cubic spline has in-tangent, value and out-tangent.
    pub values: Arc<[f32]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Animation {
    pub name: String,
    /// Clips that are on play together, each looping.
    pub enabled: bool,
    pub channels: Vec<Channel>,
}
