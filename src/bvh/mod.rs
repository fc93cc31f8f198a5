//! Bounding volume hierarchies, built on the CPU for `shaders/rays/traversal.glsl`.
//!
//! A tree is a list of 64-byte records with its root first. Every record has the same size, whether it is a node of
//! eight quantised boxes, a pair of triangles or an instance, so one step of traversal is always four fetches.

mod binary;
mod pairs;
mod record;
#[cfg(test)]
mod tests;
mod tree;
mod wide;

use glam::{Affine3A, Vec3, Vec3A};

pub(crate) use record::{Bvh, MAX_RECORDS, Record};

use crate::scene::{Bounds, Mesh};
use crate::shared::{INSTANCE_RECORD, TRIANGLES_RECORD};

/// A placed copy of a bottom-level tree.
pub(crate) struct Instance {
    pub bounds: Bounds<Vec3>,
    pub world_to_local: Affine3A,
    /// Where its tree's records start.
    pub root: u32,
}

/// The bottom level: a mesh's triangles.
pub(crate) fn of_mesh(mesh: &Mesh) -> Bvh {
    let pairs = pairs::pair_up(mesh);
    let corners = |pair: u32| pairs[pair as usize].vertices.map(|vertex| Vec3A::from(mesh.positions[vertex as usize]));
    let boxes = (0..pairs.len() as u32).map(|pair| Bounds::of(corners(pair)));
    let tree = binary::build(boxes, Some(&|pair, axis, plane| pairs::split(corners(pair), axis, plane)));
    wide::pack(tree, |index| {
        let (pair, mut record) = (&pairs[index as usize], Record::default());
        record[..4].copy_from_slice(&[pair.triangles[0], pair.triangles[1], pair.part, TRIANGLES_RECORD]);
        record[4..].copy_from_slice(bytemuck::cast_slice(&corners(index).map(Vec3::from)));
        record
    })
}

/// The top level.
pub(crate) fn of_instances(instances: &[Instance]) -> Bvh {
    let boxes = instances.iter().map(|&Instance { bounds: Bounds { min, max }, .. }| {
        // Covers the rounding of a ray on its way into the instance's space.
        let slack = 1e-6 * min.abs().max(max.abs()).max_element();
        Bounds::<Vec3A> { min: (min - slack).into(), max: (max + slack).into() }
    });
    wide::pack(binary::build(boxes, None), |index| {
        let (instance, mut record) = (&instances[index as usize], Record::default());
        let transform = instance.world_to_local;
        let rows = [0, 1, 2].map(|row| transform.matrix3.row(row).extend(transform.translation[row]));
        record[..4].copy_from_slice(&[instance.root, index, 0, INSTANCE_RECORD]);
        record[4..].copy_from_slice(bytemuck::cast_slice(&rows));
        record
    })
}
