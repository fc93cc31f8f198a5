//! Cuts meshes by the scene's section. Since the triangles themselves go, every mode and every light agrees.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use crate::scene::{Instance, Mesh, Pose, Scene};

/// A vertex within this share of its mesh's size is on the plane, so that a face that lies in it stays whole.
const ON_PLANE: f64 = 1e-6;

/// A mesh's address, and the bits of the plane in the mesh's own space.
type Key = (usize, [u64; 4]);

/// What was cut for the last frame. Each keeps its source, so that the address is not used again.
#[derive(Default)]
pub(super) struct Cuts(HashMap<Key, [Arc<Mesh>; 2]>);

impl Cuts {
    pub fn apply(&mut self, scene: &Scene, pose: &mut Pose) {
        let before = std::mem::take(&mut self.0);
        let Some(section) = scene.section else { return };
        // The inside of a closed shape is all backs of faces, and it would vanish once it is cut open.
        let materials = pose.materials.get_or_insert_with(|| scene.materials.clone());
        for instance in pose.instances.iter().filter(|instance| section.crosses(instance.bounds())) {
            scene.nodes[instance.node].materials.iter().for_each(|&material| materials[material].double_sided = true);
        }
        let cut = |instance: &mut Instance| {
            let (source, world) = (instance.mesh.clone(), instance.world);
            let (normal, at_origin) = (world.matrix3.transpose() * section.normal, section.height(world.translation));
            let slack = ON_PLANE * source.bounds().radius() * normal.length();
            let height =
                |point: glam::DVec3| Some(normal.dot(point) + at_origin).filter(|it| it.abs() > slack).unwrap_or(0.0);
            if source.bounds().corners().into_iter().all(|corner| height(corner) <= 0.0) {
                return None;
            }
            let key = (Arc::as_ptr(&source) as usize, normal.extend(at_origin).to_array().map(f64::to_bits));
            let heights = || Vec::from_iter(source.positions.iter().map(|point| height(point.as_dvec3())));
            instance.mesh = before.get(&key).map_or_else(|| source.below(&heights()).into(), |known| known[1].clone());
            Some((key, [source, instance.mesh.clone()]))
        };
        self.0 = pose.instances.par_iter_mut().filter_map(cut).collect();
        pose.instances.retain(|instance| !instance.mesh.triangles.is_empty());
    }
}
