//! The compute back end: both levels of our own BVH in one table, for `rays/bvh_traversal.glsl`.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Affine3A;
use rayon::prelude::*;

use super::arena::{Arena, WORDS};
use crate::bvh::{self, Bvh};
use crate::device_scene::{Mesh, Object, bits, key_of};
use crate::gpu::shaders::BvhUniforms;
use crate::gpu::{Error, Result, Uploader, variant};
use crate::graph::{Data, Inputs};
use crate::scene::Bounds;

/// Shifting a stack costs by its size, and a driver that did not unroll the loop would count it against its limit.
const LONGEST_SHIFTED_STACK: u32 = 32;
/// A stack's size is rounded up to a multiple of this, so that few edits need a new pipeline.
const STACK_STEP: u32 = 2;
/// Up to this many triangles are built into one level in a few hundredths of a second.
const MOST_FLATTENED: usize = 1 << 16;

pub(super) struct Compute {
    records: Arena,
    /// The one level of a flattened scene, and its key.
    flat: Option<(u64, Bvh)>,
}

impl Compute {
    pub fn new() -> Self {
        Self { records: Arena::new("bvh", WORDS), flat: None }
    }

    /// `key` changes when the `objects` do. If it `may_flatten`, a small scene gets one level for all its objects. That
    /// is up to twice as quick to trace, but is built again whenever one moves.
    pub fn sync(
        &mut self,
        uploader: &mut Uploader,
        objects: &[Object],
        meshes: &[Arc<Mesh>],
        key: u64,
        may_flatten: bool,
    ) -> Result<Inputs> {
        let triangles: usize = objects.iter().map(|object| object.mesh.data.triangles.len()).sum();
        let flattens = may_flatten && objects.len() > 1 && triangles <= MOST_FLATTENED;
        self.flat = flattens.then(|| flattened(objects, self.flat.take()));
        let bottoms: Vec<_> = match &self.flat {
            Some((key, flat)) => vec![(*key, flat)],
            None => {
                let unbuilt = meshes.par_iter().filter(|mesh| mesh.bvh.get().is_none());
                unbuilt.for_each(|mesh| _ = mesh.bvh.set(bvh::of_mesh(&mesh.data)));
                meshes.iter().filter_map(|mesh| Some((mesh.id, mesh.bvh.get()?))).collect()
            }
        };
        let (mut roots, mut end) = (HashMap::new(), 0);
        for (id, bvh) in &bottoms {
            roots.insert(*id, end as u32);
            end += bvh.records.len();
        }
        let top = if flattens { unmoved_instance(objects) } else { top_level(objects, &roots) };
        let deepest = bottoms.iter().map(|(_, bvh)| bvh.depth).max().unwrap_or(0);
        let is_single = flattens || objects.len() == 1;
        let stack = if is_single { deepest.max(1) } else { top.depth + deepest + 1 }.next_multiple_of(STACK_STEP);

        let trees = [bottoms, vec![(key_of((key, end, flattens)), &top)]].concat();
        if trees.iter().any(|(_, bvh)| bvh.records.len() > bvh::MAX_RECORDS) {
            return Err(Error::Unsupported(
                "a mesh has too many triangles to trace; split it into meshes of under 10 million".into(),
            ));
        }
        let segments = trees.iter().map(|(key, bvh)| (*key, bits(&bvh.records).len())).collect();
        let shifted = uploader.device().adapter.is_software() && stack <= LONGEST_SHIFTED_STACK;
        Ok(Inputs::default()
            .read("bvh", Data::block(&BvhUniforms { root: end as i32 }))
            .read("records", self.records.sync(uploader, segments, |at| bits(&trees[at].1.records).into())?)
            .specialize(variant::ONE_INSTANCE, is_single)
            .specialize(variant::STACK_SIZE, stack)
            .specialize(variant::SHIFTED_STACK, shifted))
    }
}

fn flattened(objects: &[Object], known: Option<(u64, Bvh)>) -> (u64, Bvh) {
    let key = key_of(Vec::from_iter(objects.iter().map(|object| object.key)));
    known.filter(|(own, _)| *own == key).unwrap_or_else(|| {
        let placed = Vec::from_iter(objects.iter().map(|object| (&*object.mesh.data, object.world)));
        (key, bvh::of_placed_meshes(&placed))
    })
}

/// The top level over a flattened scene.
fn unmoved_instance(objects: &[Object]) -> Bvh {
    let bounds = objects.iter().fold(Bounds::EMPTY, |all, object| all.union(object.bounds));
    bvh::of_instances(&[bvh::Instance { bounds, world_to_local: Affine3A::IDENTITY, root: 0 }])
}

fn top_level(objects: &[Object], roots: &HashMap<u64, u32>) -> Bvh {
    let instance = |object: &Object| bvh::Instance {
        bounds: object.bounds,
        world_to_local: object.world.as_daffine3().inverse().as_affine3a(),
        root: roots[&object.mesh.id],
    };
    bvh::of_instances(&objects.iter().map(instance).collect::<Vec<_>>())
}
