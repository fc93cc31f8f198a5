//! Cuts meshes by the scene's section. Since the triangles themselves go, every mode and every light agrees.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::keys::{bits, key_of};
use crate::scene::{Bounds, CrossSection, Instance, List, Material, Mesh, Poser, Scene, Section};

/// A mesh's address, the bits of the plane in the mesh's own space, and a hash of its cap.
type Key = (usize, [u64; 4], u64);

/// Each node's source mesh and its cut copy. Holding the source keeps its address, which is in the key, from being
/// reused.
#[derive(Default)]
pub(super) struct Cuts(HashMap<(usize, Key), [Arc<Mesh>; 2]>);

/// An instance, and the triangles of the world that close its cut.
pub(super) type Capped<'a> = (&'a mut Instance, &'a [[DVec3; 3]]);

/// Makes the materials of cut nodes double-sided, since the inside of a shell is all back faces, which would be culled.
/// `extents` are the nodes' bounds.
pub(super) fn two_sided_where_cut(scene: &Scene, extents: &[Bounds], mut materials: List<Material>) -> List<Material> {
    for section in scene.section.iter() {
        for (node, _) in scene.nodes.iter().zip(extents).filter(|(_, bounds)| section.crosses(**bounds)) {
            node.materials.iter().for_each(|&material| materials[material].double_sided = true);
        }
    }
    materials
}

/// What the scene's section meets, if it has one. Only the meshes that it reaches are deformed on the host for this.
pub(super) fn cross_section(scene: &Scene, poser: &Poser, extents: &[Bounds]) -> CrossSection {
    let Some(section) = scene.section else { return CrossSection::default() };
    let mut pose = poser.pose(Poser::undeformed);
    pose.instances.retain_mut(|instance| match poser.deformation(instance.node) {
        Some(_) if !section.reaches(extents[instance.node]) => false,
        Some(_) => poser.deformed(instance.node).map(|deformed| *instance = deformed).is_some(),
        None => true,
    });
    CrossSection::of(scene, &pose)
}

/// The nodes whose caps differ. A cap may depend on other nodes than its own, as a wall's does on its lining.
pub(super) fn recapped([old, new]: [&CrossSection; 2]) -> impl Iterator<Item = usize> {
    old.caps.keys().chain(new.caps.keys()).copied().filter(|node| old.caps.get(node) != new.caps.get(node))
}

impl Cuts {
    /// Cuts the `instances` of these `nodes`, which are sorted. A cap becomes one more part, which has no material of
    /// the node's and so gets the default.
    pub fn apply(&mut self, section: Option<Section>, nodes: &[usize], instances: Vec<Capped>) {
        let before: HashMap<_, _> = self.0.extract_if(|(node, _), _| nodes.binary_search(node).is_ok()).collect();
        let Some(section) = section else { return };
        let cut = |(instance, cap): Capped| {
            let (source, world) = (instance.mesh.clone(), instance.world);
            let height = section.height_in(&world, source.bounds());
            if source.bounds().corners().into_iter().all(|corner| height(corner) <= 0.0) {
                return None;
            }
            let normal = world.matrix3.transpose() * section.normal;
            let plane = normal.extend(section.height(world.translation)).to_array().map(f64::to_bits);
            let (inverse, is_mirrored) = (world.inverse(), world.matrix3.determinant() < 0.0);
            let wound = cap.iter().map(|&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] });
            let cap = Vec::from_iter(wound.map(|corners| corners.map(|it| inverse.transform_point3(it).as_vec3())));
            let key = (instance.node, (Arc::as_ptr(&source) as usize, plane, key_of(bits(&cap))));
            let made = || {
                let open = source.below(&Vec::from_iter(source.positions.iter().map(|point| height(point.as_dvec3()))));
                Arc::new(if cap.is_empty() { open } else { open.capped(&cap, normal.normalize().as_vec3()) })
            };
            instance.mesh = before.get(&key).map_or_else(made, |known| known[1].clone());
            Some((key, [source, instance.mesh.clone()]))
        };
        self.0.par_extend(instances.into_par_iter().filter_map(cut));
    }
}
