//! A scene at one moment, flattened: all that a renderer or an exporter needs from the hierarchy.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::{Bounds, Lens, Light, LightKind, Material, Mesh, Probe, Scene};

/// Fewer vertices or triangles than this are not worth another thread.
const A_THREADS_WORTH: usize = 4096;

/// A visible mesh in world space.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub node: usize,
    /// The scene's own `Arc`, or a new one where a skin or morph targets bend it. Posing again at the same
    /// moment gives the same `Arc`.
    pub mesh: Arc<Mesh>,
    /// Finite and invertible.
    pub world: DAffine3,
}

impl Instance {
    pub fn bounds(&self) -> Bounds {
        self.mesh.bounds().transformed(&self.world)
    }

    pub fn vertices(&self) -> impl ParallelIterator<Item = DVec3> {
        self.mesh
            .positions
            .par_iter()
            .with_min_len(A_THREADS_WORTH)
            .map(|at| self.world.transform_point3(at.as_dvec3()))
    }

    /// The corners of each, counter-clockwise from the front even in a mirror image.
    pub fn triangles(&self) -> impl ParallelIterator<Item = [DVec3; 3]> {
        let mirrored = self.world.matrix3.determinant() < 0.0;
        self.mesh.triangles.par_iter().with_min_len(A_THREADS_WORTH).map(move |&[a, b, c]| {
            let corners = if mirrored { [a, c, b] } else { [a, b, c] };
            corners.map(|vertex| self.world.transform_point3(self.mesh.positions[vertex as usize].as_dvec3()))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placed<T> {
    pub node: usize,
    pub world: DAffine3,
    pub item: T,
}

#[derive(Clone, Debug)]
pub(crate) struct Pose {
    /// Of every node, shown or not.
    pub world: Vec<DAffine3>,
    pub instances: Vec<Instance>,
    pub lights: Vec<Placed<Light>>,
    pub probes: Vec<Placed<Probe>>,
    pub cameras: Vec<Placed<Lens>>,
    /// In the place of the scene's, if any is animated.
    pub materials: Option<Vec<Material>>,
    /// Of the instances.
    pub bounds: Bounds,
}

impl Pose {
    /// The brightest directional light, which the sky follows.
    pub fn sun(&self) -> Option<&Placed<Light>> {
        let suns = self.lights.iter().filter(|light| matches!(light.item.kind, LightKind::Directional { .. }));
        suns.max_by(|a, b| a.item.intensity.total_cmp(&b.item.intensity))
    }
}

impl Scene {
    /// The scene at a few moments that stand for all of its animation.
    pub(crate) fn sampled_poses(&self) -> impl Iterator<Item = Pose> {
        const MOMENTS: u32 = 16;
        let duration = self.duration();
        let moments = (0..if duration > 0.0 { MOMENTS } else { 1 }).map(|step| f64::from(step) / f64::from(MOMENTS));
        moments.map(move |share| self.pose(duration * share))
    }

    /// The scene at `time` seconds.
    pub(crate) fn pose(&self, time: f64) -> Pose {
        let moment = self.moment(time);
        let mut world: Vec<DAffine3> = Vec::with_capacity(self.nodes.len());
        for (node, local) in self.nodes.iter().zip(&moment.transforms) {
            world.push(
                node.parent.map_or(DAffine3::IDENTITY, |parent| world[parent]) * local.matrix() * node.up.matrix(),
            );
        }

        let (mut instances, mut lights, mut probes, mut cameras) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut shown = Vec::with_capacity(self.nodes.len());
        let mut bender = self.bent.bender();
        for (index, node) in self.nodes.iter().enumerate() {
            let in_step = node.step.is_none_or(|step| Some(step) == moment.step);
            let hidden = node.hidden || moment.hidden.contains(&index);
            shown.push(!hidden && in_step && node.parent.is_none_or(|parent| shown[parent]));
            let place = world[index];
            if !shown[index] || !place.is_finite() {
                continue;
            }
            if let Some(mesh) = node.mesh.map(|mesh| &self.meshes[mesh])
                && !mesh.is_empty()
                && place.matrix3.determinant().is_normal()
            {
                let weights = moment.weights.get(&index).unwrap_or(&node.morph_weights);
                let joints = node.skin.map_or(Vec::new(), |skin| self.skins[skin].matrices(&world, &place));
                instances.push(Instance { node: index, mesh: bender.bend(index, mesh, weights, joints), world: place });
            }
            let light = moment.lights.get(&index).copied().or(node.light);
            let lens = moment.lenses.get(&index).copied().or(node.camera);
            lights.extend(light.map(|item| Placed { node: index, world: place, item }));
            probes.extend(node.probe.map(|item| Placed { node: index, world: place, item }));
            cameras.extend(lens.map(|item| Placed { node: index, world: place, item }));
        }
        let bounds = instances.iter().map(Instance::bounds).fold(Bounds::EMPTY, Bounds::union);
        Pose { world, instances, lights, probes, cameras, materials: moment.materials, bounds }
    }
}
