//! The hierarchy, and the data that moves it.

use std::mem::discriminant;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, EulerRot, Mat4, Vec3};

use super::{Lens, Light, Placement, Probe, Shape};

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
        Self {
            rotation: DQuat::from_rotation_y(yaw) * DQuat::from_rotation_x(forward.y.clamp(-1.0, 1.0).asin()),
            ..self
        }
    }

    pub fn matrix(&self) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }

    /// The nearest transform to `matrix`, which loses any shear. `None` if it is flat or not finite.
    pub fn from_matrix(matrix: &DAffine3) -> Option<Self> {
        let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
        let rotation = rotation.normalize();
        (matrix.is_finite() && rotation.is_finite()).then_some(Self { translation, rotation, scale })
    }

    /// The rotation as degrees about X, Y and Z, applied in the order Z, X, Y: roll, pitch, then heading.
    pub fn angles(&self) -> DVec3 {
        let (y, x, z) = self.rotation.to_euler(EulerRot::YXZ);
        let first = DVec3::new(x, y, z).map(f64::to_degrees);
        // Every rotation has two such triples. People expect the one with less turning.
        let second = DVec3::new(-first.x, first.y, first.z).map(|angle| angle - 180.0_f64.copysign(angle));
        let best = if second.abs().element_sum() < first.abs().element_sum() - 1e-6 { second } else { first };
        best.map(|angle| (angle * 1e6).round() / 1e6 + 0.0)
    }

    /// This transform with the rotation that `angles` describes.
    pub fn with_angles(self, degrees: DVec3) -> Self {
        let radians = degrees.map(f64::to_radians);
        Self { rotation: DQuat::from_euler(EulerRot::YXZ, radians.y, radians.x, radians.z), ..self }
    }
}

/// The axis of a model that should point up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum UpAxis {
    X,
    #[default]
    Y,
    Z,
}

impl UpAxis {
    pub const ALL: [(&str, Self); 3] = [("x", Self::X), ("y", Self::Y), ("z", Self::Z)];

    /// Turns this axis to +Y.
    pub fn matrix(self) -> DAffine3 {
        match self {
            Self::X => DAffine3::from_cols(DVec3::Y, DVec3::NEG_X, DVec3::Z, DVec3::ZERO),
            Self::Y => DAffine3::IDENTITY,
            Self::Z => DAffine3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y, DVec3::ZERO),
        }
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
    /// Applied before the transform.
    pub up: UpAxis,
    /// What the mesh was made from, if it is a primitive.
    pub shape: Option<Shape>,
    /// Set on the topmost node of each use of a model file.
    pub placement: Option<Placement>,
    /// The node's key in the model that it came from.
    pub part: Option<Arc<str>>,
}

impl Node {
    /// What the node is, as a name for one that has none: "Sphere", "Spot light".
    pub fn kind_name(&self) -> String {
        let shape =
            Shape::KINDS.iter().find(|kind| self.shape.is_some_and(|s| discriminant(&s) == discriminant(&kind.1)));
        let light = Light::KINDS
            .iter()
            .find(|kind| self.light.is_some_and(|l| discriminant(&l.kind) == discriminant(&kind.1.kind)));
        let name = match (shape, light) {
            (Some(kind), _) => kind.0.into(),
            (_, Some(kind)) => format!("{} light", kind.0),
            _ if self.camera.is_some() => "camera".into(),
            _ if self.probe.is_some() => "probe".into(),
            _ if self.placement.is_some() => "model".into(),
            _ if self.mesh.is_some() => "mesh".into(),
            _ => "group".into(),
        };
        name[..1].to_uppercase() + &name[1..]
    }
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
