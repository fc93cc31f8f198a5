//! A scene's objects, of which a frame rebuilds only those that have changed.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::block::{BLOCK, Summary};
use super::cuts::Cuts;
use super::keys::{bits, key_of};
use super::mesh::{Cache, tangent_source};
use super::proxies::Proxies;
use super::rebasing::Rebased;
use super::shading::Shading;
use super::{Materials, Mesh, Object, Space, skinning};
use crate::gpu::Adapter;
use crate::scene::{self, Bounds, Camera, CrossSection, Deformation, Instance, List, Poser, Scene, rows};
use crate::settings::{Needs, Resolved, TANGENTS};
use crate::shared::Features;

/// The objects in the order of their nodes. A node has one for its triangles, and one for its points and lines.
#[derive(Default)]
pub(crate) struct Objects {
    list: Vec<Object>,
    blocks: Vec<Summary>,
    pub all: Summary,
    /// The indices of the objects that the device deforms, and of those that moved at the last `replace`.
    deformed: BTreeSet<usize>,
    moved: Vec<usize>,
    /// The nodes that have points or lines, which are sized for each view.
    with_proxies: BTreeSet<usize>,
    proxies: Proxies,
    cuts: Cuts,
    rebased: Rebased,
    pub(super) meshes: Cache,
    scene_meshes: List<Arc<scene::Mesh>>,
    /// How many nodes' objects have ever been made.
    #[cfg(test)]
    pub made: usize,
}

/// What objects are made from.
pub(super) struct Sources<'a> {
    pub scene: &'a Scene,
    pub poser: &'a Poser,
    /// The world bounds of each node.
    pub extents: &'a [Bounds],
    pub cross_section: &'a CrossSection,
    pub space: Space,
    /// Whether the scene is far larger than its vicinity.
    pub is_wide: bool,
    pub materials: &'a Materials,
    pub settings: &'a Resolved,
    /// Points and lines are sized for this camera, and this size of image.
    pub view: (Camera, UVec2),
    pub adapter: &'a Adapter,
}

/// An object whose meshes are still the scene's.
struct Draft {
    instance: Instance,
    /// The mesh in its rest pose and its deformation, if the device deforms it.
    rest_pose: Option<(Arc<scene::Mesh>, Arc<Deformation>)>,
    is_proxy: bool,
}

impl std::ops::Deref for Objects {
    type Target = [Object];

    fn deref(&self) -> &[Object] {
        &self.list
    }
}

/// Whether the host must deform meshes too, because rays or a solver on the host read their triangles.
pub(super) fn deforms_on_host(settings: &Resolved) -> bool {
    settings.needs(Needs::TRIANGLES | Needs::HOST_TRIANGLES)
}

impl Objects {
    /// The objects whose bounds pass a test. It is tried on blocks first, so any box around a passing box must pass
    /// too.
    pub fn within(&self, passes: impl Fn(Bounds<Vec3>) -> bool + Copy) -> impl Iterator<Item = &Object> {
        let blocks = self.blocks().filter(move |(_, summary)| passes(summary.bounds));
        blocks.flat_map(|(block, _)| block).filter(move |object| passes(object.bounds))
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = (&[Object], &Summary)> {
        self.list.chunks(BLOCK).zip(&self.blocks)
    }

    /// Boxes that together hold every object: one an object, or one a block if there are many.
    pub fn boxes(&self) -> impl Iterator<Item = Bounds<Vec3>> {
        let are_few = self.list.len() <= BLOCK * BLOCK;
        let own = self.list.iter().take_while(move |_| are_few).map(|object| object.bounds);
        own.chain(self.blocks.iter().map(|block| block.bounds).take_while(move |_| !are_few))
    }

    /// The bounds of the objects of nodes with points or lines, whose proxies reach a little past their vertices.
    pub(super) fn proxy_bounds(&self) -> Option<Bounds<Vec3>> {
        self.with_proxies
            .iter()
            .flat_map(|&node| self.indices_of(node))
            .map(|at| self.list[at].bounds)
            .reduce(Bounds::union)
    }

    fn indices_of(&self, node: usize) -> std::ops::Range<usize> {
        let first = self.list.partition_point(|object| object.node < node);
        first..first + self.list[first..].iter().take_while(|object| object.node == node).count()
    }

    pub fn deformed(&self) -> impl Iterator<Item = &Object> {
        self.deformed.iter().map(|&at| &self.list[at])
    }

    /// Rebuilds the objects of these `nodes`. They get motion only if the frame `follows` the last in the same render
    /// space.
    pub(super) fn replace(&mut self, mut nodes: Vec<usize>, from: &Sources, follows: bool) {
        for at in std::mem::take(&mut self.moved) {
            let object = &mut self.list[at];
            (object.previous, object.previous_deform, object.previous_drawn) = (object.world, None, None);
        }
        nodes.extend(&self.with_proxies);
        nodes.sort();
        nodes.dedup();
        let same_meshes = std::mem::replace(&mut self.scene_meshes, from.scene.meshes.clone());
        let same_meshes = same_meshes.is_shared_with(&from.scene.meshes);
        if nodes.is_empty() && same_meshes {
            return;
        }
        #[cfg(test)]
        (self.made += nodes.len());
        let drafts = self.drafts(&nodes, from);
        let mut fresh = self.objects(drafts, from);
        if follows {
            fresh.iter_mut().for_each(|object| self.set_previous(object, from.poser));
        }
        let (before, indices) = (self.all.meshes_key, self.merge(&nodes, fresh));
        self.update_summaries(&indices);
        if before != self.all.meshes_key || !same_meshes {
            self.meshes.keep(self.list.iter().flat_map(|it| [&it.mesh, &it.drawn]), &from.scene.meshes);
        }
    }

    fn drafts(&mut self, nodes: &[usize], from: &Sources) -> Vec<Draft> {
        let (mut drafts, mut with_proxies) = (Vec::new(), Vec::new());
        for &node in nodes {
            self.with_proxies.remove(&node);
            let Some(rest) = from.poser.undeformed(node) else { continue };
            let is_cut = from.scene.section.is_some_and(|section| section.reaches(from.extents[node]));
            let on_device = |_: &&Arc<Deformation>| !is_cut && skinning::fits(&rest.mesh, from.adapter);
            let rest_pose =
                from.poser.deformation(node).filter(on_device).map(|deform| (rest.mesh.clone(), deform.clone()));
            let stays = rest_pose.is_some() && rest.mesh.points_and_lines.is_empty() && !deforms_on_host(from.settings);
            let instance = if stays { rest } else { from.poser.deformed(node).unwrap_or(rest) };
            if !instance.mesh.points_and_lines.is_empty() {
                self.with_proxies.insert(node);
                with_proxies.push(instance.clone());
            }
            drafts.push(Draft { instance, rest_pose, is_proxy: false });
        }
        let proxies = self.proxies.of(with_proxies, from.view, from.settings);
        drafts.extend(proxies.into_iter().map(|instance| Draft { instance, rest_pose: None, is_proxy: true }));
        let whole = drafts.iter_mut().filter(|draft| draft.rest_pose.is_none()).map(|draft| {
            let cap = from.cross_section.caps.get(&draft.instance.node).filter(|_| !draft.is_proxy);
            (&mut draft.instance, cap.map_or(&[][..], Vec::as_slice))
        });
        self.cuts.apply(from.scene.section, nodes, whole.collect());
        drafts.retain(|draft| !draft.instance.mesh.triangles.is_empty());
        let rigid = drafts.iter_mut().filter(|it| !it.is_proxy && from.poser.deformation(it.instance.node).is_none());
        self.rebased.apply(
            from.space,
            nodes,
            rigid.filter(|_| from.is_wide).map(|draft| &mut draft.instance).collect(),
        );
        drafts.sort_by_key(|draft| draft.instance.node);
        drafts
    }

    fn objects(&mut self, drafts: Vec<Draft>, from: &Sources) -> Vec<Object> {
        let materials_of = |Draft { instance, .. }: &Draft| {
            Vec::from_iter(
                (0..instance.mesh.parts.len()).map(|part| from.materials.index(from.scene, instance.node, part)),
            )
        };
        let materials = Vec::from_iter(drafts.iter().map(materials_of));
        let requests = drafts.iter().zip(&materials).flat_map(|(Draft { instance, rest_pose, .. }, parts)| {
            let tangents = tangent_source(&instance.mesh, parts, from.materials, from.settings[TANGENTS]);
            [&instance.mesh, rest_pose.as_ref().map_or(&instance.mesh, |it| &it.0)].map(|mesh| (mesh, tangents))
        });
        let meshes = self.meshes.prepared(&Vec::from_iter(requests));
        let parts = drafts.into_iter().zip(materials).zip(meshes.as_chunks().0);
        let objects = parts.map(|((draft, materials), meshes)| object(draft, materials, meshes, from));
        objects.map(|it| Object { may_simplify: it.may_simplify && !self.rebased.is_diced(it.node), ..it }).collect()
    }

    /// Gives a new object the transform and pose of the one that it replaces, for motion vectors.
    fn set_previous(&self, object: &mut Object, poser: &Poser) {
        let Some(old) = self.list[self.indices_of(object.node)].first() else { return };
        object.previous = old.world;
        if object.deform.is_some() {
            let has_deformed = old.drawn.id == object.drawn.id && old.deform != object.deform;
            object.previous_deform = has_deformed.then(|| old.deform.clone().unwrap_or_default());
        } else if poser.deformation(object.node).is_some() && object.drawn.is_pose_of(&old.drawn) {
            object.previous_drawn = Some(old.drawn.clone());
        }
    }

    /// Replaces the objects of the `nodes` by `fresh` ones, and returns the indices that have changed, in order.
    fn merge(&mut self, nodes: &[usize], fresh: Vec<Object>) -> Vec<usize> {
        let indices = Vec::from_iter(nodes.iter().flat_map(|&node| self.indices_of(node)));
        if indices.iter().map(|&at| self.list[at].node).eq(fresh.iter().map(|object| object.node)) {
            indices.iter().zip(fresh).for_each(|(&at, object)| self.list[at] = object);
            return indices;
        }
        // Every object from the first on has shifted, and the one before it may now end the list.
        let first = nodes.first().map_or(0, |&node| self.indices_of(node).start);
        let mut rest = self.list.split_off(first);
        rest.retain(|old| nodes.binary_search(&old.node).is_err());
        rest.extend(fresh);
        rest.sort_by_key(|object| object.node);
        self.list.extend(rest);
        Vec::from_iter(first.saturating_sub(1)..self.list.len())
    }

    /// Recomputes the summaries of the blocks that hold these indices, and then the scene's.
    fn update_summaries(&mut self, indices: &[usize]) {
        self.blocks.resize(self.list.len().div_ceil(BLOCK), Summary::default());
        for block in indices.chunk_by(|a, b| a / BLOCK == b / BLOCK).map(|indices| indices[0] / BLOCK) {
            self.blocks[block] = Summary::of(&self.list[block * BLOCK..self.list.len().min((block + 1) * BLOCK)]);
        }
        self.all = Summary::joined(self.blocks.iter().copied());
        self.deformed.retain(|at| *at < self.list.len() && indices.binary_search(at).is_err());
        self.deformed.extend(indices.iter().filter(|&&at| self.list[at].deform.is_some()));
        self.moved.extend(indices.iter().filter(|&&at| self.list[at].has_moved()));
    }
}

fn object(draft: Draft, materials: Vec<usize>, [mesh, drawn]: &[Arc<Mesh>; 2], from: &Sources) -> Object {
    let Draft { instance, rest_pose, is_proxy } = draft;
    let (world, deform) = (from.space.transform(&instance.world), rest_pose.map(|it| it.1));
    let own = materials.iter().map(|&material| &from.materials.list[material]);
    let looks = own.clone().fold(0, |key, material| key_of((key, material.shadow_key)));
    let shading = own.clone().map(Shading::of).fold(Shading::NONE, Shading::with);
    let features =
        own.fold(Features::COINCIDENT_BACK_FACE.when(!mesh.data.backed.is_empty()), |all, it| all | it.features);
    let skinning = deform.as_ref().map(|deform| (bits(&deform.weights), bits(&deform.joints)));
    Object {
        node: instance.node,
        key: key_of((mesh.id, bits(&rows(&world)), skinning, looks)),
        mirrored: instance.world.matrix3.determinant() < 0.0,
        bounds: from.space.bounds(if deform.is_some() { from.extents[instance.node] } else { instance.bounds() }),
        may_simplify: !is_proxy && from.poser.deformation(instance.node).is_none(),
        mesh: mesh.clone(),
        drawn: drawn.clone(),
        previous: world,
        previous_deform: None,
        previous_drawn: None,
        world,
        deform,
        materials,
        features,
        shading,
    }
}
