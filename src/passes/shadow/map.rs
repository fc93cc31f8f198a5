//! What a light asks to have drawn.

use glam::{Mat4, Vec3};

use crate::passes::cull::Region;

/// One map to draw.
pub(super) struct Map {
    pub world_to_clip: Mat4,
    /// The way the light shines.
    pub axis: Vec3,
    pub lamp: Option<Lens>,
    /// Where the casters that it needs are.
    pub region: Region,
}

/// The projection of a lamp's face.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    pub position: Vec3,
    pub near: f32,
    pub reach: f32,
    pub tangent: f32,
}
