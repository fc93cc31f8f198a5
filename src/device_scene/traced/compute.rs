//! The compute back end: both levels of our own BVH in one table, for `rays/bvh_traversal.glsl`.

use std::sync::Arc;

use foldhash::HashMap;
use glam::Affine3A;
use rayon::prelude::*;

use super::arena::{Arena, WORDS};
use crate::bvh::{self, Bvh, TopLevel};
use crate::device_scene::block::BLOCK;
use crate::device_scene::{Mesh, Object, Objects, bits, key_of};
use crate::gpu::shaders::BvhUniforms;
use crate::gpu::{Error, Result, Uploader, variant};
use crate::graph::{Data, Inputs};

/// Shifting a stack costs by its size, and a driver that did not unroll the loop would count it against its limit.
const LONGEST_SHIFTED_STACK: u32 = 32;
/// A stack's size is rounded up to a multiple of this, so that few edits need a new pipeline.
const STACK_STEP: u32 = 2;
/// Up to this many triangles are built into one level in a few hundredths of a second.
const QUICKLY_FLATTENED: usize = 1 << 16;
/// More are flattened only if they stand still, and if instancing multiplies them by no more than this.
const MOST_REPEATS: usize = 3;
/// A tree of more would take over 100 MiB, beside those of the meshes.
const MOST_FLATTENED: usize = 1 << 21;
/// The top level is refitted, and not rebuilt, while at most one object in this many has changed.
const REFITTED_SHARE: usize = 4;

pub(super) struct Compute {
    records: Arena,
    /// The one level of a flattened scene, and its key.
    flat: Option<(u64, Bvh)>,
    top: Option<(TopLevel, Contents)>,
    /// How often a top level has been built.
    pub tops_built: u64,
}

/// The inputs that a top-level BVH was built from.
#[derive(Default)]
struct Contents {
    /// A hash of the offsets of the meshes' BVHs in the table.
    layout: u64,
    /// The key of each block of objects; and of each object, with its root.
    blocks: Vec<u64>,
    objects: Vec<(u64, u32)>,
}

impl Compute {
    pub fn new() -> Self {
        Self { records: Arena::new("bvh", WORDS), flat: None, top: None, tops_built: 0 }
    }

    /// If it `may_flatten`, a scene that is small or `is_still` gets one level for all its objects. That is up to twice
    /// as quick to trace, but is built again whenever one moves.
    pub fn sync(
        &mut self,
        uploader: &mut Uploader,
        objects: &Objects,
        meshes: &[Arc<Mesh>],
        (may_flatten, is_still): (bool, bool),
    ) -> Result<Inputs> {
        let flattens = may_flatten && objects.len() > 1 && {
            let own: usize = meshes.iter().map(|mesh| mesh.data.triangles.len()).sum();
            let most = if is_still { (MOST_REPEATS * own).min(MOST_FLATTENED) } else { 0 };
            objects.all.triangles <= most.max(QUICKLY_FLATTENED)
        };
        self.flat = flattens.then(|| flattened(objects, self.flat.take()));
        let bottoms: Vec<_> = match &self.flat {
            Some((key, flat)) => vec![(*key, flat)],
            None => {
                let unbuilt = meshes.par_iter().filter(|mesh| mesh.bvh.get().is_none());
                unbuilt.for_each(|mesh| _ = mesh.bvh.set(bvh::of_mesh(&mesh.data)));
                meshes.iter().filter_map(|mesh| Some((mesh.id, mesh.bvh.get()?))).collect()
            }
        };
        let (mut roots, mut end) = (HashMap::default(), 0);
        for (id, bvh) in &bottoms {
            roots.insert(*id, end as u32);
            end += bvh.records.len();
        }
        let layout = key_of(Vec::from_iter(bottoms.iter().map(|(id, _)| id)));
        let known = self.top.take().filter(|_| !flattens).and_then(|known| refitted(known, objects, (&roots, layout)));
        self.tops_built += u64::from(known.is_none());
        let build = || match flattens {
            true => (unmoved_instance(objects), Contents::default()),
            false => top_level(objects, (&roots, layout)),
        };
        let top = &self.top.insert(known.unwrap_or_else(build)).0;
        let deepest = bottoms.iter().map(|(_, bvh)| bvh.depth).max().unwrap_or(0);
        let is_single = flattens || objects.len() == 1;
        let stack = if is_single { deepest.max(1) } else { top.bvh.depth + deepest + 1 }.next_multiple_of(STACK_STEP);

        if bottoms.iter().map(|(_, bvh)| *bvh).chain([&top.bvh]).any(|bvh| bvh.records.len() > bvh::MAX_RECORDS) {
            return Err(Error::Unsupported(
                "a mesh has too many triangles to trace; split it into meshes of under 10 million".into(),
            ));
        }
        let pages = top.pages().map(|(writes, records)| (key_of((self.tops_built, writes)), bits(records)));
        let runs = Vec::from_iter(bottoms.iter().map(|(key, bvh)| (*key, bits(&bvh.records))).chain(pages));
        let segments = runs.iter().map(|(key, bytes)| (*key, bytes.len())).collect();
        let shifted = uploader.device().adapter.quirks.slow_divergent_indexing && stack <= LONGEST_SHIFTED_STACK;
        Ok(Inputs::default()
            .read("bvh", Data::block(&BvhUniforms { root: end as i32 }))
            .read("records", self.records.sync(uploader, segments, |at| runs[at].1.into())?)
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
fn unmoved_instance(objects: &Objects) -> TopLevel {
    TopLevel::of(&[bvh::Instance { bounds: objects.all.bounds, world_to_local: Affine3A::IDENTITY, root: 0 }])
}

fn instance(object: &Object, root: u32) -> bvh::Instance {
    bvh::Instance { bounds: object.bounds, world_to_local: object.world.as_daffine3().inverse().as_affine3a(), root }
}

/// Where each mesh's tree starts, and a key of that.
type Roots<'a> = (&'a HashMap<u64, u32>, u64);

fn top_level(objects: &Objects, (roots, layout): Roots) -> (TopLevel, Contents) {
    let placed = objects.iter().map(|object| (object, roots[&object.mesh.id]));
    let (instances, keys): (Vec<_>, _) =
        placed.map(|(object, root)| (instance(object, root), (object.key, root))).unzip();
    let blocks = objects.blocks().map(|(_, summary)| summary.key).collect();
    (TopLevel::of(&instances), Contents { layout, blocks, objects: keys })
}

/// Refits the top level to the objects that have changed, unless a rebuild would be quicker or much better.
fn refitted(
    (mut top, mut known): (TopLevel, Contents),
    objects: &Objects,
    (roots, layout): Roots,
) -> Option<(TopLevel, Contents)> {
    if known.objects.len() != objects.len() {
        return None;
    }
    let now = |at: usize| (objects[at].key, roots[&objects[at].mesh.id]);
    let (has_shifted, mut changed) = (std::mem::replace(&mut known.layout, layout) != layout, Vec::new());
    for (number, (block, summary)) in objects.blocks().enumerate() {
        if std::mem::replace(&mut known.blocks[number], summary.key) != summary.key || has_shifted {
            changed.extend((number * BLOCK..).take(block.len()).filter(|&at| known.objects[at] != now(at)));
        }
    }
    if changed.len() > objects.len().div_ceil(REFITTED_SHARE) {
        return None;
    }
    for at in changed {
        known.objects[at] = now(at);
        top.replace(at, &instance(&objects[at], known.objects[at].1));
    }
    (!top.needs_rebuild()).then_some((top, known))
}
