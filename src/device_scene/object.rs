//! One placed mesh.

use std::sync::Arc;

use glam::{Affine3A, Vec3};

use super::Mesh;
use super::shading::Shading;
use crate::scene::{Bounds, Deformation};
use crate::shared::Features;

/// A visible instance of a mesh.
pub(crate) struct Object {
    pub node: usize,
    /// The mesh that rays hit. The host has deformed it, if frames read triangles.
    pub mesh: Arc<Mesh>,
    /// The mesh that is rasterised, after the device has applied `deform`.
    pub drawn: Arc<Mesh>,
    pub deform: Option<Arc<Deformation>>,
    /// The deformation at the last `sync`, if that differed.
    pub previous_deform: Option<Arc<Deformation>>,
    /// The drawn mesh at the last `sync`, if the host deforms it and that differed.
    pub previous_drawn: Option<Arc<Mesh>>,
    pub world: Affine3A,
    /// The transform at the last `sync`.
    pub previous: Affine3A,
    pub mirrored: bool,
    pub bounds: Bounds<Vec3>,
    /// Whether it may use levels of detail. Not if it deforms, since they are built from the rest pose, nor if it is a
    /// proxy for points and lines or was diced.
    pub may_simplify: bool,
    /// For each part of the mesh, an index into `Materials::list`.
    pub materials: Vec<usize>,
    /// The union of those materials' features.
    pub features: Features,
    pub shading: Shading,
    /// A hash of everything that affects its shadow.
    pub key: u64,
}

impl Object {
    pub fn has_moved(&self) -> bool {
        self.world != self.previous || self.previous_deform.is_some() || self.previous_drawn.is_some()
    }
}
