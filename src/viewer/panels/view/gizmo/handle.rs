//! The parts of the gizmo, and its place.

use glam::{DMat3, DVec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Handle {
    Axis(usize),
    /// The plane that this axis is normal to.
    Plane(usize),
    Center,
}

/// Where the gizmo stands.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub pivot: DVec3,
    pub axes: DMat3,
    /// The length of a handle, in metres.
    pub reach: f64,
}
