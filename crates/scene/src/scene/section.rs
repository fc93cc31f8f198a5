//! The plane that cuts a scene open.

use glam::{DAffine3, DVec3};

use super::Bounds;

/// A vertex within this fraction of its mesh's size is on the plane, so that a face that lies in it stays whole.
const ON_PLANE: f64 = 1e-6;

/// All that lies on the side that `normal` points to is left out, for the camera and for light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// Unit length.
    pub normal: DVec3,
    /// From the origin, in metres.
    pub offset: f64,
}

impl Section {
    /// The one that leaves out all where `x X + y Y + z Z > D`.
    pub fn new([x, y, z, d]: [f64; 4]) -> Result<Self, &'static str> {
        let length = DVec3::new(x, y, z).length();
        let (normal, offset) = (DVec3::new(x, y, z) / length, d / length);
        match normal.is_normalized() && offset.abs() <= 1e15 {
            true => Ok(Self { normal, offset }),
            false => Err("a section needs a direction that is not zero, and a distance of at most 1e15"),
        }
    }

    pub fn through(point: DVec3, normal: DVec3) -> Self {
        Self { normal, offset: normal.dot(point) }
    }

    /// How far a point is into the side that is left out.
    pub fn height(self, point: DVec3) -> f64 {
        self.normal.dot(point) - self.offset
    }

    /// `height`, of the points of a mesh with these `bounds` and this transform. It is exactly zero on the plane.
    pub fn height_in(self, world: &DAffine3, bounds: Bounds) -> impl Fn(DVec3) -> f64 + Sync + use<> {
        let normal = world.matrix3.transpose() * self.normal;
        let at_origin = self.height(world.translation);
        let slack = ON_PLANE * bounds.radius() * normal.length();
        move |point| Some(normal.dot(point) + at_origin).filter(|height| height.abs() > slack).unwrap_or(0.0)
    }

    pub fn crosses(self, bounds: Bounds) -> bool {
        self.height(bounds.center()).abs() < self.normal.abs().dot(bounds.size()) / 2.0
    }

    /// Whether any of a box is left out.
    pub fn reaches(self, bounds: Bounds) -> bool {
        self.height(bounds.center()) > 0.0 || self.crosses(bounds)
    }

    pub fn to_array(self) -> [f64; 4] {
        self.normal.extend(self.offset).into()
    }
}
