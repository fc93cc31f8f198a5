//! Bounding volume hierarchies, built on the CPU for `shaders/lib/traversal.glsl`.
//!
//! A tree is a list of 64-byte records with its root first. Every record has the same size, whether it is a node of
//! eight quantised boxes, a pair of triangles or an instance, so one step of traversal is always four fetches.

mod binary;
mod pairs;
#[cfg(test)]
mod tests;
mod wide;

use glam::{Affine3A, Vec3, Vec3A};

use crate::scene::Mesh;

/// A header of four words, then twelve more. The header's last word tells what it is.
pub(crate) type Record = [u32; 16];

/// A node's last header word has a mask of its children in the low byte, and these have none.
const TRIANGLES: u32 = 1 << 8;
const INSTANCE: u32 = 2 << 8;
/// A node has 24 bits to say where its children are.
pub(crate) const MAX_RECORDS: usize = 1 << 24;

pub(crate) struct Bvh {
    pub records: Vec<Record>,
    /// The most nodes on the way to a leaf, which bounds the traversal's stack.
    pub depth: u32,
}

/// A placed copy of a bottom-level tree.
pub(crate) struct Instance {
    pub min: Vec3,
    pub max: Vec3,
    pub world_to_local: Affine3A,
    /// Where its tree's records start.
    pub root: u32,
}

/// The bottom level: a mesh's triangles.
pub(crate) fn of_mesh(mesh: &Mesh) -> Bvh {
    let pairs = pairs::pair_up(mesh);
    let corners = |pair: u32| pairs[pair as usize].vertices.map(|vertex| Vec3A::from(mesh.positions[vertex as usize]));
    let boxes = (0..pairs.len() as u32).map(|pair| Box3::of(corners(pair)));
    let tree = binary::build(boxes, Some(&|pair, axis, plane| pairs::split(corners(pair), axis, plane)));
    wide::pack(tree, |index| {
        let (pair, mut record) = (&pairs[index as usize], Record::default());
        record[..4].copy_from_slice(&[pair.triangles[0], pair.triangles[1], pair.part, TRIANGLES]);
        record[4..].copy_from_slice(bytemuck::cast_slice(&corners(index).map(Vec3::from)));
        record
    })
}

/// The top level.
pub(crate) fn of_instances(instances: &[Instance]) -> Bvh {
    let boxes = instances.iter().map(|instance| {
        // Covers the rounding of a ray on its way into the instance's space.
        let slack = 1e-6 * instance.min.abs().max(instance.max.abs()).max_element();
        Box3 { min: (instance.min - slack).into(), max: (instance.max + slack).into() }
    });
    wide::pack(binary::build(boxes, None), |index| {
        let (instance, mut record) = (&instances[index as usize], Record::default());
        let transform = instance.world_to_local;
        let rows = [0, 1, 2].map(|row| transform.matrix3.row(row).extend(transform.translation[row]));
        record[..4].copy_from_slice(&[instance.root, index, 0, INSTANCE]);
        record[4..].copy_from_slice(bytemuck::cast_slice(&rows));
        record
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Box3 {
    min: Vec3A,
    max: Vec3A,
}

impl Box3 {
    const EMPTY: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

    fn of(points: impl IntoIterator<Item = Vec3A>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    fn with(self, point: Vec3A) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn intersection(self, other: Self) -> Self {
        let both = Self { min: self.min.max(other.min), max: self.max.min(other.max) };
        if both.is_empty() { Self::EMPTY } else { both }
    }

    fn is_empty(self) -> bool {
        self.min.cmpgt(self.max).any()
    }

    fn center(self) -> Vec3A {
        self.min * 0.5 + self.max * 0.5
    }

    /// Half the surface area, to which the chance that a ray hits it is proportional.
    fn area(self) -> f32 {
        let size = (self.max - self.min).max(Vec3A::ZERO);
        size.x * size.y + size.y * size.z + size.z * size.x
    }
}
