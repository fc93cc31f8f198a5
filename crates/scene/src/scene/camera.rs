//! Where an image is taken from.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use super::{Bounds, Transform};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Projection {
    /// The field of view along the lens's axis, in degrees.
    Perspective { fov: f32 },
    /// The extent of the view along the lens's axis, in metres.
    Orthographic { height: f32 },
}

impl Projection {
    pub const KINDS: [(&str, Self); 2] =
        [("perspective", Self::Perspective { fov: 45.0 }), ("orthographic", Self::Orthographic { height: 2.0 })];
}

/// The direction in the picture that a projection's extent is measured along. The other follows the picture's shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FovAxis {
    #[default]
    Vertical,
    Horizontal,
    Diagonal,
    Smaller,
    Larger,
}

impl FovAxis {
    pub const NAMED: [(&str, Self); 5] = [
        ("vertical", Self::Vertical),
        ("horizontal", Self::Horizontal),
        ("diagonal", Self::Diagonal),
        ("smaller", Self::Smaller),
        ("larger", Self::Larger),
    ];

    /// A picture's length along this axis, over its height.
    fn length(self, aspect: f32) -> f32 {
        match self {
            Self::Vertical => 1.0,
            Self::Horizontal => aspect,
            Self::Diagonal => aspect.hypot(1.0),
            Self::Smaller => aspect.min(1.0),
            Self::Larger => aspect.max(1.0),
        }
    }
}

/// The part of a camera that a node carries. It looks down the node's -Z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    pub projection: Projection,
    /// All that projects takes it to be vertical: see `Camera::at_aspect`.
    pub axis: FovAxis,
    /// What is nearer than so many metres is not seen.
    pub near: f32,
}

impl From<Projection> for Lens {
    fn from(projection: Projection) -> Self {
        Self { projection, axis: FovAxis::Vertical, near: 0.0 }
    }
}

impl Default for Lens {
    fn default() -> Self {
        Projection::Perspective { fov: 45.0 }.into()
    }
}

/// A view along an axis, by where it is taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Front,
    Back,
    Right,
    Left,
    Top,
    Bottom,
}

impl Side {
    pub const NAMED: [(&str, Self); 6] = [
        ("front", Self::Front),
        ("back", Self::Back),
        ("right", Self::Right),
        ("left", Self::Left),
        ("top", Self::Top),
        ("bottom", Self::Bottom),
    ];

    pub fn toward_eye(self) -> DVec3 {
        [DVec3::Z, DVec3::NEG_Z, DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y][self as usize]
    }
}

/// A view in world space. It has no far plane, and the renderer focuses on `target`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye: DVec3,
    pub target: DVec3,
    pub up: DVec3,
    pub lens: Lens,
}

impl Camera {
    /// The way to the eye of a view that nothing else decides.
    pub const FRONT: DVec3 = DVec3::new(0.0, 0.3, 1.0);

    pub fn look_at(eye: DVec3, target: DVec3, fov: f32) -> Self {
        Self { eye, target, up: DVec3::Y, lens: Projection::Perspective { fov }.into() }
    }

    /// A view of all of `bounds`, from the front and a little above.
    pub fn framing(bounds: Bounds, fov: f32, aspect: f32) -> Self {
        Self::look_at(Self::FRONT, DVec3::ZERO, fov).fitted(bounds, aspect)
    }

    /// An orthographic view of all of `bounds`.
    pub fn from_side(side: Side, bounds: Bounds, aspect: f32) -> Self {
        let lens = Projection::Orthographic { height: 1.0 }.into();
        Self { eye: side.toward_eye(), target: DVec3::ZERO, up: DVec3::Y, lens }.fitted(bounds, aspect)
    }

    /// The same view of a picture that is `aspect` times as wide as it is high, with its extent measured vertically.
    pub fn at_aspect(self, aspect: f32) -> Self {
        match self.lens.axis {
            FovAxis::Vertical => self,
            axis => {
                Self { lens: Lens { axis: FovAxis::Vertical, ..self.lens }, ..self }.widened(1.0 / axis.length(aspect))
            }
        }
    }

    /// How many metres the picture is high at its target.
    pub fn view_height(&self) -> f64 {
        match self.lens.projection {
            Projection::Perspective { fov } => {
                2.0 * self.eye.distance(self.target) * (f64::from(fov).to_radians() / 2.0).tan()
            }
            Projection::Orthographic { height } => height.into(),
        }
    }

    /// This view, with its height multiplied by `times`.
    pub fn widened(self, times: f32) -> Self {
        let projection = match self.lens.projection {
            Projection::Perspective { fov } => {
                Projection::Perspective { fov: 2.0 * ((fov.to_radians() / 2.0).tan() * times).atan().to_degrees() }
            }
            Projection::Orthographic { height } => Projection::Orthographic { height: height * times },
        };
        Self { lens: Lens { projection, ..self.lens }, ..self }
    }

    /// This view, moved without turning until `bounds` fills it.
    pub fn fitted(self, bounds: Bounds, aspect: f32) -> Self {
        const MARGIN: f64 = 1.1;
        let bounds = bounds.or_unit();
        let (basis, target) = (self.basis(), bounds.center());
        let corners = bounds.corners().map(|corner| basis.transpose() * (corner - target));
        let half_height = |c: DVec3| c.y.abs().max(c.x.abs() / f64::from(aspect)) * MARGIN;
        let most = |measure: &dyn Fn(DVec3) -> f64| corners.into_iter().map(measure).fold(0.0, f64::max);
        let (distance, projection) = match self.at_aspect(aspect).lens.projection {
            projection @ Projection::Perspective { fov } => {
                let tangent = (f64::from(fov).to_radians() / 2.0).tan();
                (most(&|c| c.z + half_height(c) / tangent).max(bounds.radius() * MARGIN), projection)
            }
            Projection::Orthographic { .. } => {
                // A line that is seen from its end has no size.
                let height = Some(2.0 * most(&half_height)).filter(|&height| height > 0.0).unwrap_or(bounds.radius());
                (bounds.radius() * 2.0, Projection::Orthographic { height: height as f32 })
            }
        };
        Self { eye: target + basis.z_axis * distance, target, up: self.up, lens: projection.into() }
    }

    /// The view through a node's lens, with its target abreast of the middle of `bounds`.
    pub fn through(lens: Lens, world: &DAffine3, bounds: Bounds) -> Self {
        let bounds = bounds.or_unit();
        let forward = (-world.matrix3.z_axis).normalize_or(DVec3::NEG_Z);
        let distance = (bounds.center() - world.translation).dot(forward).max(bounds.radius() / 4.0);
        let up = world.matrix3.y_axis.normalize_or(DVec3::Y);
        Self { eye: world.translation, target: world.translation + forward * distance, up, lens }
    }

    /// The columns are right, up and backward. Defined even when looking straight up or down.
    pub fn basis(&self) -> DMat3 {
        let back = (self.eye - self.target).normalize_or(DVec3::Z);
        let right = self.up.cross(back).try_normalize().unwrap_or_else(|| match back.x.abs() < 0.9 {
            true => DVec3::X.reject_from(back).normalize(),
            false => back.any_orthonormal_vector(),
        });
        DMat3::from_cols(right, back.cross(right), back)
    }

    /// The transform of a node with this camera's position and direction.
    pub fn transform(&self) -> Transform {
        Transform { rotation: DQuat::from_mat3(&self.basis()), ..Transform::at(self.eye) }
    }

    /// This view, carried around the vertical through its target.
    pub fn orbited(self, degrees: f64) -> Self {
        let turn = DMat3::from_rotation_y(degrees.to_radians());
        Self { eye: self.target + turn * (self.eye - self.target), up: turn * self.up, ..self }
    }
}
