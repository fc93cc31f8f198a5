//! Finds the clusters of triangles that a view needs, and orders them.

use std::ops::Range;

use glam::{Mat4, Vec3, Vec4};

use super::Context;
use crate::device_scene::{DeviceScene, Object};
use crate::scene::Bounds;
use crate::shared::Features;

/// What is on the positive side of all of some planes, less a hole that is given in the same way.
#[derive(Clone, Default)]
pub(crate) struct Region {
    pub within: Vec<Vec4>,
    /// With no planes there is no hole.
    pub hole: Vec<Vec4>,
}

impl Region {
    /// The sides of a projection's frustum. Reversed depth has no far plane, and the near one is all but the eye.
    pub fn frustum(world_to_clip: Mat4) -> Self {
        let [x, y, w] = [0, 1, 3].map(|row| world_to_clip.row(row));
        Self { within: vec![w + x, w - x, w + y, w - y], hole: Vec::new() }
    }

    pub fn meets(&self, bounds: Bounds<Vec3>) -> bool {
        let leaves_hole = self.hole.is_empty() || self.hole.iter().any(|&plane| bounds.is_within(&[-plane]));
        leaves_hole && bounds.is_within(&self.within)
    }

    fn in_space_of(&self, object: &Object) -> Self {
        let to_local = Mat4::from(object.world).transpose();
        let local = |planes: &[Vec4]| planes.iter().map(|&plane| to_local * plane).collect();
        Self { within: local(&self.within), hole: local(&self.hole) }
    }
}

/// Some triangles of one part of an object.
#[derive(Clone)]
pub(crate) struct Item<'a> {
    pub object: &'a Object,
    pub material: usize,
    pub features: Features,
    pub indices: Range<u32>,
    /// From the eye to the middle of its first cluster.
    pub distance: f32,
}

impl Item<'_> {
    /// Items that are alike in this and in their style are instances of one draw.
    pub fn batch(&self) -> (bool, u64, u32, u32) {
        (self.object.mirrored, self.object.mesh.id, self.indices.start, self.indices.end)
    }

    fn runs_into(&self, next: &Self) -> bool {
        self.indices.end == next.indices.start && self.features == next.features && self.band() == next.band()
    }

    /// Distances fall in bands, within which like draws may come together.
    fn band(&self) -> i32 {
        (self.distance.log2() * 2.0).floor() as i32
    }
}

/// The clusters of `objects` that meet `region`. Neighbours are joined, unless they are to be sorted apart by their
/// distance from an `eye`.
pub(crate) fn visible<'a>(
    scene: &'a DeviceScene,
    objects: impl Iterator<Item = &'a Object>,
    region: &Region,
    eye: Option<Vec3>,
) -> Vec<Item<'a>> {
    let mut items: Vec<Item> = Vec::new();
    for object in objects.filter(|object| region.meets(object.bounds)) {
        let Some(mesh) = object.mesh.raster.get() else { continue };
        let local = region.in_space_of(object);
        for (clusters, &material) in mesh.parts.iter().zip(&object.materials) {
            let (features, first) = (scene.materials.list[material].features, items.len());
            let sorted = eye.is_some() && features.any(Features::TRANSLUCENT);
            for cluster in clusters.iter().filter(|cluster| local.meets(cluster.bounds)) {
                let distance =
                    eye.map_or(1.0, |eye| object.world.transform_point3(cluster.bounds.center()).distance(eye));
                let features = if cluster.backed { features | Features::BACKED } else { features };
                let item = Item { object, material, features, indices: cluster.indices.clone(), distance };
                match items[first..].last_mut() {
                    Some(last) if !sorted && last.runs_into(&item) => last.indices.end = item.indices.end,
                    _ => items.push(item),
                }
            }
        }
    }
    items
}

/// What the camera sees.
pub(crate) struct DrawList<'a> {
    /// Roughly nearest first, and masked ones last, so that depth tests save shading.
    pub opaque: Vec<Item<'a>>,
    /// Farthest first.
    pub translucent: Vec<Item<'a>>,
}

impl<'a> DrawList<'a> {
    pub fn new(context: &Context<'a>) -> Self {
        let region =
            if context.settings.culling { Region::frustum(context.view.world_to_clip()) } else { Region::default() };
        let items = visible(context.scene, context.scene.objects.iter(), &region, Some(context.view.eye));
        let (mut translucent, mut opaque): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|item| item.features.any(Features::TRANSLUCENT));
        opaque.sort_by_cached_key(|item| (item.features.any(Features::MASK), item.band(), item.material, item.batch()));
        translucent.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        Self { opaque, translucent }
    }
}
