//! One placed mesh.

use std::sync::Arc;

use glam::{Affine3A, Vec3, Vec4};

use super::Mesh;
use crate::scene::Bounds;

/// A visible instance of a mesh.
pub(crate) struct Object {
    pub node: usize,
    pub mesh: Arc<Mesh>,
    pub world: Affine3A,
    /// Where it was at the last `sync`.
    pub previous: Affine3A,
    /// If its mesh has bent since, its first vertex in `DeviceScene::previous_vertices`.
    pub previous_vertex: Option<u32>,
    pub mirrored: bool,
    pub bounds: Bounds<Vec3>,
    /// For each part of the mesh, an index into `Materials::list`.
    pub materials: Vec<usize>,
    /// Changes with anything that affects its shadow.
    pub key: u64,
}

/// The rows of a transform, as shaders take them.
pub(crate) fn rows(transform: &Affine3A) -> [Vec4; 3] {
    [0, 1, 2].map(|row| Vec3::from(transform.matrix3.row(row)).extend(transform.translation[row]))
}
