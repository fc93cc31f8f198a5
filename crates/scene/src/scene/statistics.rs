//! How much there is of a scene, or of some of it.

use std::collections::BTreeSet;

use glam::DVec3;
use rayon::prelude::*;

use super::{Bounds, Instance, Mesh, Pose, Scene};

/// Counts of what is drawn: a mesh counts once for each instance, and a material or a texture once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    /// The bounds of the vertices themselves, and so tight around a mesh that is turned.
    pub bounds: Bounds,
    pub instances: usize,
    pub triangles: usize,
    pub points: usize,
    pub lines: usize,
    pub vertices: usize,
    pub materials: usize,
    pub textures: usize,
    /// At four bytes a texel, with a third more for mips.
    pub texture_bytes: usize,
}

impl Statistics {
    /// The statistics of `nodes` and their descendants, or else of the whole scene.
    pub fn of(scene: &Scene, pose: &Pose, nodes: Option<&[usize]>) -> Self {
        let nodes = nodes.map(|nodes| scene.subtree(nodes));
        let is_counted = |it: &&Instance| nodes.as_ref().is_none_or(|nodes| nodes.binary_search(&it.node).is_ok());
        let instances = Vec::from_iter(pose.instances.iter().filter(is_counted));
        let total = |count: fn(&Mesh) -> usize| instances.iter().map(|instance| count(&instance.mesh)).sum();
        let materials = BTreeSet::from_iter(instances.iter().flat_map(|it| &scene.nodes[it.node].materials));
        let maps = materials.iter().flat_map(|&&material| scene.materials[material].maps.iter().flatten());
        let textures = BTreeSet::from_iter(maps.map(|map| map.texture));
        let pixels = textures.iter().filter_map(|&texture| scene.textures[texture].pixels.as_ref());
        let vertices: usize = total(|mesh| mesh.positions.len());
        Self {
            bounds: bounds_of(&instances, vertices),
            instances: instances.len(),
            triangles: total(|mesh| mesh.triangles.len()),
            points: total(Mesh::point_count),
            lines: total(Mesh::line_count),
            vertices,
            materials: materials.len(),
            textures: textures.len(),
            texture_bytes: pixels.map(|pixels| 4 * pixels.width as usize * pixels.height as usize * 4 / 3).sum(),
        }
    }

    /// Along each axis, in metres.
    pub fn size(&self) -> DVec3 {
        self.bounds.size().max(DVec3::ZERO)
    }
}

fn bounds_of(instances: &[&Instance], vertices: usize) -> Bounds {
    /// More than this would take over a tenth of a second, and their meshes' boxes are taken instead.
    const MAX_VERTICES: usize = 20_000_000;
    let of_one = |instance: &&Instance| match vertices > MAX_VERTICES {
        true => instance.bounds(),
        false => instance.vertices().fold(|| Bounds::EMPTY, Bounds::with).reduce(|| Bounds::EMPTY, Bounds::union),
    };
    instances.par_iter().map(of_one).reduce(|| Bounds::EMPTY, Bounds::union)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Material, Pixels, Shape, Slot, Texture, Transform, length_text};

    #[test]
    fn a_selection_counts_only_what_it_uses() {
        let mut scene = Scene::default();
        scene.textures.push(Texture::new("", Pixels::from_fn([6, 4], |_| [0; 4])));
        let turned = Transform::default().with_angles(DVec3::Y * 45.0);
        let ball = scene.add_shape("", Shape::SPHERE, turned, Material::default());
        let cube = scene.add_shape("", Shape::CUBE, Transform::at(DVec3::X * 3.0), Material::default());
        [Slot::BaseColor, Slot::Emissive].into_iter().for_each(|slot| scene.materials[1].set_map(slot, 0));
        let of = |nodes| Statistics::of(&scene, &scene.pose(0.0), nodes);
        let (all, cube, ball) =
            (of(None), of(Some(std::slice::from_ref(&cube))), of(Some(std::slice::from_ref(&ball))));
        assert_eq!((cube.triangles, cube.materials, cube.textures, cube.texture_bytes), (12, 1, 1, 128));
        assert_eq!((all.vertices, all.materials, ball.textures), (cube.vertices + ball.vertices, 2, 0));
        assert!(all.size().abs_diff_eq(DVec3::new(4.0, 1.0, 1.0), 1e-6));
    }

    #[test]
    fn lengths_take_the_unit_that_suits_them() {
        let texts = [0.0, 0.0025, 0.1, 0.999_999_9, 2_f64.sqrt(), 12346.0].map(length_text);
        assert_eq!(texts, ["0 m", "2.5 mm", "10 cm", "1 m", "1.414 m", "12.35 km"]);
    }
}
