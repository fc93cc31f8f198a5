//! Skins and clips, as files give them.

use std::sync::Arc;

use glam::Mat4;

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
