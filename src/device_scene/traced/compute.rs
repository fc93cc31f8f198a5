//! The compute back end: both levels of our own BVH in one table, for `rays/bvh_traversal.glsl`.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::arena::{Arena, WORDS};
use crate::bvh::{self, Bvh};
use crate::device_scene::{Mesh, Object, bits, key_of};
use crate::gpu::shaders::BvhUniforms;
use crate::gpu::{Error, Result, Uploader, variant};
use crate::graph::{Data, Inputs};

/// Shifting a stack costs by its size, and a driver that did not unroll the loop would count it against its limit.
const LONGEST_SHIFTED_STACK: u32 = 32;
/// A stack's size is rounded up to a multiple of this, so that few edits need a new pipeline.
const STACK_STEP: u32 = 4;

pub(super) struct Compute(Arena);

impl Compute {
    pub fn new() -> Self {
        Self(Arena::new("bvh", WORDS))
    }

    /// `key` changes when the `objects` do.
    pub fn sync(
        &mut self,
        uploader: &mut Uploader,
        objects: &[Object],
        meshes: &[Arc<Mesh>],
        key: u64,
    ) -> Result<Inputs> {
        let unbuilt = meshes.par_iter().filter(|mesh| mesh.bvh.get().is_none());
        unbuilt.for_each(|mesh| _ = mesh.bvh.set(bvh::of_mesh(&mesh.data)));
        let bottoms: Vec<_> = meshes.iter().filter_map(|mesh| Some((mesh.id, mesh.bvh.get()?))).collect();
        let (mut roots, mut end) = (HashMap::new(), 0);
        for (id, bvh) in &bottoms {
            roots.insert(*id, end as u32);
            end += bvh.records.len();
        }
        let top = top_level(objects, &roots);
        let deepest = bottoms.iter().map(|(_, bvh)| bvh.depth).max().unwrap_or(0);
        let stack = (top.depth + deepest + 1).next_multiple_of(STACK_STEP);

        let trees = [bottoms, vec![(key_of((key, end)), &top)]].concat();
        if trees.iter().any(|(_, bvh)| bvh.records.len() > bvh::MAX_RECORDS) {
            return Err(Error::Unsupported(
                "a mesh has too many triangles to trace; split it into meshes of under 10 million".into(),
            ));
        }
        let segments = trees.iter().map(|(key, bvh)| (*key, bits(&bvh.records).len())).collect();
        let shifted = uploader.device().adapter.is_software() && stack <= LONGEST_SHIFTED_STACK;
        Ok(Inputs::default()
            .read("bvh", Data::block(&BvhUniforms { root: end as i32 }))
            .read("records", self.0.sync(uploader, segments, |at| bits(&trees[at].1.records).into())?)
            .specialize(variant::ONE_INSTANCE, objects.len() == 1)
            .specialize(variant::STACK_SIZE, stack)
            .specialize(variant::SHIFTED_STACK, shifted))
    }
}

fn top_level(objects: &[Object], roots: &HashMap<u64, u32>) -> Bvh {
    let instance = |object: &Object| bvh::Instance {
        bounds: object.bounds,
        world_to_local: object.world.as_daffine3().inverse().as_affine3a(),
        root: roots[&object.mesh.id],
    };
    bvh::of_instances(&objects.iter().map(instance).collect::<Vec<_>>())
}
