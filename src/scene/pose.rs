//! A scene at one moment, flattened: all that a renderer or an exporter needs from the hierarchy.

use std::sync::Arc;

use glam::DAffine3;

use super::{Bounds, Lens, Light, Mesh, Probe, Scene};

/// A visible mesh in world space.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub node: usize,
    /// The scene's own `Arc`, or a new one where a skin or morph targets bend it.
    pub mesh: Arc<Mesh>,
    /// Finite and invertible.
    pub world: DAffine3,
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
    /// Of the instances.
    pub bounds: Bounds,
}

impl Scene {
    /// The scene at `time` seconds.
    pub(crate) fn pose(&self, _time: f64) -> Pose {
        let mut pose = Pose {
            world: Vec::new(),
            instances: Vec::new(),
            lights: Vec::new(),
            probes: Vec::new(),
            cameras: Vec::new(),
            bounds: Bounds::EMPTY,
        };
        let mut shown = Vec::with_capacity(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            let world = node.parent.map_or(DAffine3::IDENTITY, |parent| pose.world[parent]) * node.transform.matrix();
            pose.world.push(world);
            shown.push(!node.hidden && node.parent.is_none_or(|parent| shown[parent]));
            if !shown[index] || !world.is_finite() {
                continue;
            }
            if let Some(mesh) = node.mesh.map(|mesh| &self.meshes[mesh])
                && !mesh.triangles.is_empty()
                && world.matrix3.determinant() != 0.0
            {
                pose.bounds = pose.bounds.union(mesh.bounds().transformed(&world));
                pose.instances.push(Instance { node: index, mesh: mesh.clone(), world });
            }
            pose.lights.extend(node.light.map(|item| Placed { node: index, world, item }));
            pose.probes.extend(node.probe.map(|item| Placed { node: index, world, item }));
            pose.cameras.extend(node.camera.map(|item| Placed { node: index, world, item }));
        }
        pose
    }
}
