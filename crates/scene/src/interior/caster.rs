//! Casts rays at a whole pose, in world space.

use glam::DVec3;
use rayon::prelude::*;

use crate::bvh::CpuBvh;
use crate::scene::{Instance, Pose, Scene};

/// The tree takes about 120 bytes a triangle. Past this many, the smallest instances are left out of it.
const MAX_TRIANGLES: usize = 4_000_000;

/// The instances that rays are cast at. The largest is always among them.
pub(super) fn largest_instances(pose: &Pose) -> Vec<&Instance> {
    let (mut instances, mut count) = (Vec::from_iter(&pose.instances), 0);
    instances.sort_by(|a, b| b.bounds().radius().total_cmp(&a.bounds().radius()));
    instances.retain(|instance| {
        let fits = count == 0 || count + instance.mesh.triangles.len() <= MAX_TRIANGLES;
        count += if fits { instance.mesh.triangles.len() } else { 0 };
        fits
    });
    instances
}

pub(super) struct Caster {
    bvh: CpuBvh,
    /// For each triangle, whether its back is drawn.
    two_sided: Vec<bool>,
    /// The tree is in single precision, so it is measured from here and in these units.
    origin: DVec3,
    unit: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Hit {
    pub distance: f64,
    /// Of the triangle's front.
    pub normal: DVec3,
    pub is_back: bool,
    /// Whether it is the back of a one-sided surface, which is met only from within a solid or behind a wall.
    pub is_culled: bool,
}

impl Caster {
    pub fn new(scene: &Scene, pose: &Pose, origin: DVec3, unit: f64) -> Self {
        let local = |corner: DVec3| ((corner - origin) / unit).as_vec3a();
        let instances = largest_instances(pose);
        let triangles = instances.par_iter().flat_map(|it| it.triangles()).map(|corners| corners.map(local));
        let mut two_sided = Vec::new();
        for Instance { node, mesh, .. } in &instances {
            for (index, part) in mesh.parts.iter().enumerate() {
                let material = scene.nodes[*node].materials.get(index).and_then(|&it| pose.materials.get(it));
                let is_double_sided = material.is_some_and(|it| it.double_sided);
                two_sided.extend(part.triangles.clone().map(|at| is_double_sided || mesh.is_backed(at)));
            }
        }
        Self { bvh: CpuBvh::new(triangles.collect()), two_sided, origin, unit }
    }

    /// Whether each point can be seen from the other.
    pub fn is_clear(&self, from: DVec3, to: DVec3) -> bool {
        self.cast(from, (to - from).normalize_or(DVec3::Y)).is_none_or(|hit| hit.distance > from.distance(to))
    }

    /// The nearest surface along a unit `direction`, met from either side.
    pub fn cast(&self, from: DVec3, direction: DVec3) -> Option<Hit> {
        let ray = (((from - self.origin) / self.unit).as_vec3a(), direction.as_vec3a());
        let hit = self.bvh.cast(ray, f32::MAX, false, |_| true)?;
        let [a, b, c] = self.bvh.triangles[hit.triangle as usize].map(|corner| corner.as_dvec3());
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let is_back = normal.dot(direction) > 0.0;
        let is_culled = is_back && self.two_sided.get(hit.triangle as usize) != Some(&true);
        Some(Hit { distance: f64::from(hit.distance) * self.unit, normal, is_back, is_culled })
    }
}
