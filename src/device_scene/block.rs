//! Summaries of blocks of objects, so that culling or an edit can skip a whole block.

use glam::Vec3;

use super::Object;
use super::keys::key_of;
use super::shading::Shading;
use crate::scene::Bounds;
use crate::shared::Features;

/// How many objects in a row make a block.
pub(super) const BLOCK: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct Summary {
    pub bounds: Bounds<Vec3>,
    /// A hash of the objects and their choice of materials.
    pub key: u64,
    /// A hash of which meshes there are, and which of them deform.
    pub(super) meshes_key: u64,
    /// The union of the features of the objects' materials.
    pub features: Features,
    pub shading: Shading,
    pub(super) triangles: usize,
    pub(super) parts: usize,
}

impl Default for Summary {
    fn default() -> Self {
        Self {
            bounds: Bounds::EMPTY,
            key: 0,
            meshes_key: 0,
            features: Features::NONE,
            shading: Shading::NONE,
            triangles: 0,
            parts: 0,
        }
    }
}

impl Summary {
    pub(super) fn of(objects: &[Object]) -> Self {
        Self::joined(objects.iter().map(|object| Self {
            bounds: object.bounds,
            key: key_of((object.key, &object.materials)),
            meshes_key: key_of((object.mesh.id, object.drawn.id, object.deform.is_some())),
            features: object.features,
            shading: object.shading,
            triangles: object.mesh.data.triangles.len(),
            parts: object.materials.len(),
        }))
    }

    pub(super) fn joined(runs: impl Iterator<Item = Self>) -> Self {
        runs.fold(Self::default(), |all, next| Self {
            bounds: all.bounds.union(next.bounds),
            key: key_of((all.key, next.key)),
            meshes_key: key_of((all.meshes_key, next.meshes_key)),
            features: all.features | next.features,
            shading: all.shading.with(next.shading),
            triangles: all.triangles + next.triangles,
            parts: all.parts + next.parts,
        })
    }
}
