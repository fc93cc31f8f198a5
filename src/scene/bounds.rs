//! Axis-aligned boxes.

use glam::{DAffine3, DMat3, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |b, p| b.union(Self { min: p, max: p }))
    }

    pub fn is_empty(self) -> bool {
        !self.min.cmple(self.max).all()
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// These bounds, or a 2 m cube at the origin if they hold nothing or only a point.
    pub fn or_unit(self) -> Self {
        match self.is_empty() {
            true => Self { min: DVec3::NEG_ONE, max: DVec3::ONE },
            false if self.radius() == 0.0 => Self { min: self.min - 1.0, max: self.max + 1.0 },
            false => self,
        }
    }

    pub fn center(self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    pub fn size(self) -> DVec3 {
        self.max - self.min
    }

    /// Half the diagonal.
    pub fn radius(self) -> f64 {
        self.size().length() / 2.0
    }

    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|i| DVec3::select(glam::BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    pub fn transformed(self, transform: &DAffine3) -> Self {
        if self.is_empty() {
            return self;
        }
        let m = transform.matrix3;
        let half = DMat3::from_cols(m.x_axis.abs(), m.y_axis.abs(), m.z_axis.abs()) * self.size() / 2.0;
        let center = transform.transform_point3(self.center());
        Self { min: center - half, max: center + half }
    }
}
