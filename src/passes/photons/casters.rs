//! Bounding spheres of the caustic casters (glass and mirrors), for photons to be aimed at.

use glam::{UVec2, Vec3, Vec4};

use super::budget::samples_sharing;
use crate::device_scene::{DeviceScene, Light, Materials, Object, key_of};
use crate::gpu::Result;
use crate::passes::host::HostState;
use crate::scene::Bounds;
use crate::settings::{Key, Settings};
use crate::shared::Features;

/// Each photon weighs every sphere, so more than this many are joined.
const MOST_SPHERES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Emitting {
    AllLights,
    /// The path tracer finds an even sky through glass with less noise than photons have.
    AllButAnEvenSky,
}

pub(super) struct Casters {
    emitting: fn(&Settings) -> Option<Emitting>,
    /// The setting that gives a number of photons.
    count: &'static Key<u32>,
    /// Of the surfaces that the spheres bound, while photons are emitted.
    key: Option<u64>,
    pub spheres: Vec<Vec4>,
}

impl Casters {
    pub fn new(emitting: fn(&Settings) -> Option<Emitting>, count: &'static Key<u32>) -> Self {
        Self { emitting, count, key: None, spheres: Vec::new() }
    }
}

impl HostState for Casters {
    fn sync(&mut self, scene: &mut DeviceScene, settings: &Settings) -> Result<()> {
        let has_source = |emitting| {
            let is_uneven = scene.traced.has_emitters || scene.traced.has_sun;
            is_uneven || emitting == Emitting::AllLights || scene.lights.iter().any(|light| light.casts)
        };
        let features =
            if scene.lights.iter().any(Light::is_point_source) { Features::CASTERS } else { Features::CASTS_CAUSTICS };
        let surfaces = scene.traced.surfaces_key().filter(|_| (self.emitting)(settings).is_some_and(has_source));
        let key = surfaces.map(|key| key_of((key, features)));
        if std::mem::replace(&mut self.key, key) != key {
            self.spheres = key.map(|_| caster_spheres(&scene.objects, &scene.materials, features)).unwrap_or_default();
        }
        Ok(())
    }

    /// A frame has one photon map.
    fn max_samples(&self, settings: &Settings, size: UVec2, first: u32) -> u32 {
        if self.spheres.is_empty() {
            u32::MAX
        } else {
            samples_sharing(settings, settings[self.count], size, first).end - first
        }
    }
}

/// Bounding spheres of the parts whose materials have any of these `features`. Each is a centre and a radius.
fn caster_spheres(objects: &[Object], materials: &Materials, features: Features) -> Vec<Vec4> {
    let mut spheres = Vec::new();
    for object in objects {
        let mesh = &object.mesh.data;
        for (part, &material) in mesh.parts.iter().zip(&object.materials) {
            if part.triangles.is_empty() || !materials.list[material].features.any(features) {
                continue;
            }
            let corners = mesh.triangles[part.triangles.clone()].as_flattened().iter();
            let points = corners.map(|&vertex| object.world.transform_point3(mesh.positions[vertex as usize]));
            spheres.push(around(points.map(|point| point.extend(0.0))));
        }
    }
    spheres.retain(|sphere| sphere.w > 0.0);
    joined(&mut spheres, MOST_SPHERES)
}

fn around(spheres: impl Iterator<Item = Vec4> + Clone) -> Vec4 {
    let reaches = spheres.clone().flat_map(|it| [it.truncate() - it.w, it.truncate() + it.w]);
    let center = Bounds::<Vec3>::of(reaches).center();
    center.extend(spheres.map(|it| it.truncate().distance(center) + it.w).fold(0.0, f32::max))
}

/// Merges spheres into at `most` this many that bound them, by median splits along their longest axis.
fn joined(spheres: &mut [Vec4], most: usize) -> Vec<Vec4> {
    if spheres.len() <= most {
        return spheres.to_vec();
    }
    if most == 1 {
        return vec![around(spheres.iter().copied())];
    }
    let axis = Bounds::<Vec3>::of(spheres.iter().map(|it| it.truncate())).size().max_position();
    spheres.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
    let (low, high) = spheres.split_at_mut(spheres.len() / 2);
    [joined(low, most / 2), joined(high, most / 2)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn joined_spheres_are_few_and_hold_every_one() {
        let all = Vec::from_iter((0..500).map(|k| Vec4::new((k % 23) as f32, (k % 7) as f32, (k % 41) as f32, 0.3)));
        let few = joined(&mut all.clone(), MOST_SPHERES);
        let holds =
            |outer: &Vec4, inner: &Vec4| outer.truncate().distance(inner.truncate()) + inner.w <= outer.w + 1e-4;
        assert!(few.len() <= MOST_SPHERES && all.iter().all(|inner| few.iter().any(|outer| holds(outer, inner))));
    }
}
