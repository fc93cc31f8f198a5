//! Meshes, made ready for the device.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use ash::vk::BufferUsageFlags;
use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};
use rayon::prelude::*;

use super::Materials;
use super::keys::{bits, next_id};
use crate::bvh::Bvh;
use crate::gpu::{Result, Uploader};
use crate::graph::Geometry;
use crate::scene;
use crate::scene::Bounds;
use crate::settings::Tangents;

/// The most triangles that are culled together.
const CLUSTER_TRIANGLES: usize = 256;

pub(crate) struct Mesh {
    pub id: u64,
    /// The scene's mesh, or a copy of it with tangents.
    pub data: Arc<scene::Mesh>,
    /// Only a mode that rasterises needs this.
    pub raster: OnceLock<RasterMesh>,
    /// Only the compute back end needs this.
    pub bvh: OnceLock<Bvh>,
    /// Keeps the address that the cache knows it by from being used again.
    _source: Arc<scene::Mesh>,
}

impl Mesh {
    /// Whether it is another pose of the same vertices.
    pub(super) fn is_bent_from(&self, other: &Self) -> bool {
        let (own, theirs) = (&self.data, &other.data);
        self.id != other.id
            && own.positions.len() == theirs.positions.len()
            && own.triangles == theirs.triangles
            && own.parts == theirs.parts
    }
}

pub(crate) struct RasterMesh {
    pub geometry: Geometry,
    /// For each part, its clusters in the order of their indices.
    pub parts: Vec<Vec<Cluster>>,
}

/// Neighbouring triangles.
pub(crate) struct Cluster {
    pub indices: Range<u32>,
    pub bounds: Bounds<Vec3>,
    /// All of them are `scene::Mesh::backed`, or none is.
    pub backed: bool,
}

/// The UV set to make MikkTSpace tangents from, if a mesh with these materials needs them.
pub(super) fn tangent_source(
    mesh: &scene::Mesh,
    parts: &[usize],
    materials: &Materials,
    choice: Tangents,
) -> Option<usize> {
    let lacks = |part: &scene::Part| {
        let first =
            mesh.triangles.get(part.triangles.start).and_then(|triangle| mesh.tangents.get(triangle[0] as usize));
        choice == Tangents::Mikktspace || first.is_none_or(|tangent| tangent[3] == 0.0)
    };
    let sets = mesh
        .parts
        .iter()
        .zip(parts)
        .filter_map(|(part, &material)| materials.list[material].tangent_uvs.filter(|_| lacks(part)));
    sets.into_iter().find(|&set| choice != Tangents::Derivatives && !mesh.uvs[set].is_empty())
}

#[derive(Default)]
pub(super) struct Cache(HashMap<(usize, Option<usize>), Arc<Mesh>>);

impl Cache {
    /// The prepared form of each mesh, with tangents from the given UV set. Others are let go, but for hidden ones
    /// that are still `in_scene`.
    pub fn sync(
        &mut self,
        wanted: Vec<(&Arc<scene::Mesh>, Option<usize>)>,
        in_scene: &[Arc<scene::Mesh>],
    ) -> Vec<Arc<Mesh>> {
        let key = |&(mesh, tangents): &(&Arc<scene::Mesh>, _)| (Arc::as_ptr(mesh) as usize, tangents);
        let distinct: HashMap<_, _> = wanted.iter().map(|wish| (key(wish), wish.0)).collect();
        let mut hidden: HashSet<_> = in_scene.iter().map(|mesh| Arc::as_ptr(mesh) as usize).collect();
        distinct.keys().for_each(|(address, _)| _ = hidden.remove(address));
        self.0.retain(|key, _| distinct.contains_key(key) || hidden.contains(&key.0));
        let new: Vec<_> = distinct.into_iter().filter(|(key, _)| !self.0.contains_key(key)).collect();
        self.0.par_extend(new.into_par_iter().map(|(key, source)| {
            let data = key.1.map_or_else(|| source.clone(), |set| Arc::new(source.mikktspace(set)));
            (
                key,
                Arc::new(Mesh {
                    id: next_id(),
                    data,
                    raster: OnceLock::new(),
                    bvh: OnceLock::new(),
                    _source: source.clone(),
                }),
            )
        }));
        wanted.iter().map(|wish| self.0[&key(wish)].clone()).collect()
    }

    /// Oldest first.
    pub fn all(&self) -> Vec<Arc<Mesh>> {
        let mut meshes: Vec<_> = self.0.values().cloned().collect();
        meshes.sort_unstable_by_key(|mesh| mesh.id);
        meshes
    }
}

/// Gives each mesh its vertex and index buffer, if it has none.
pub(super) fn upload(uploader: &mut Uploader, meshes: &[Arc<Mesh>]) -> Result<()> {
    for mesh in meshes.iter().filter(|mesh| mesh.raster.get().is_none()) {
        let data = &mesh.data;
        let mut triangles = data.triangles.clone();
        let parts = data.parts.iter().map(|part| part_clusters(data, part, &mut triangles)).collect();
        let attributes: Vec<_> =
            (0..data.positions.len()).into_par_iter().with_min_len(4096).map(|at| attributes(data, at)).collect();
        let later = later_uvs(data);
        let pieces = [bits(&attributes), bits(&later), bits(&data.positions), bits(&triangles)];
        let usage = BufferUsageFlags::VERTEX_BUFFER | BufferUsageFlags::INDEX_BUFFER;
        let buffer = uploader.buffer(&format!("mesh {}", data.name), usage, &pieces)?;
        let start = |piece: usize| pieces[..piece].iter().map(|bytes| bytes.len() as u64).sum();
        // Without later UVs, their stream reads bytes that nothing uses.
        let streams = [start(2), 0, if later.is_empty() { 0 } else { start(1) }];
        mesh.raster.get_or_init(|| RasterMesh { geometry: Geometry { buffer, streams, indices: start(3) }, parts });
    }
    Ok(())
}

/// Reorders the part's share of `triangles`, with the backed ones last.
fn part_clusters(mesh: &scene::Mesh, part: &scene::Part, triangles: &mut [[u32; 3]]) -> Vec<Cluster> {
    let (mut first, mut all) = (part.triangles.start, Vec::new());
    for backed in [false, true] {
        let (alike, mut end) = (part.triangles.clone().filter(|&at| mesh.is_backed(at) == backed), first);
        alike.for_each(|at| (triangles[end], end) = (mesh.triangles[at], end + 1));
        let found = clusters(&mesh.positions, &mut triangles[first..end], first, false);
        all.extend(found.into_iter().map(|cluster| Cluster { backed, ..cluster }));
        first = end;
    }
    all
}

/// Reorders triangles into compact clusters, by halving them along their longest side. A part that is small enough
/// keeps the file's order, which layered decals rely on.
fn clusters(positions: &[Vec3], triangles: &mut [[u32; 3]], first: usize, shuffled: bool) -> Vec<Cluster> {
    let bounds = Bounds::of(triangles.as_flattened().iter().map(|&vertex| positions[vertex as usize]));
    if triangles.len() <= CLUSTER_TRIANGLES {
        if shuffled {
            order_for_cache(triangles.as_flattened_mut());
        }
        let indices = 3 * first as u32..3 * (first + triangles.len()) as u32;
        return (!triangles.is_empty()).then_some(Cluster { indices, bounds, backed: false }).into_iter().collect();
    }
    let (axis, middle) = (bounds.size().max_position(), triangles.len() / 2);
    let along = |triangle: &[u32; 3]| triangle.iter().map(|&vertex| positions[vertex as usize][axis]).sum::<f32>();
    triangles.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
    let (low, high) = triangles.split_at_mut(middle);
    let (mut low, high) =
        rayon::join(|| clusters(positions, low, first, true), || clusters(positions, high, first + middle, true));
    low.extend(high);
    low
}

fn order_for_cache(indices: &mut [u32]) {
    let mut vertices = indices.to_vec();
    vertices.sort_unstable();
    vertices.dedup();
    let local: Vec<u32> =
        indices.iter().map(|index| vertices.partition_point(|vertex| vertex < index) as u32).collect();
    let ordered = meshopt::optimize_vertex_cache(&local, vertices.len());
    indices.iter_mut().zip(ordered).for_each(|(index, local)| *index = vertices[local as usize]);
}

/// One vertex's 32 bytes, which `lib/vertex.glsl` unpacks.
pub(super) fn attributes(mesh: &scene::Mesh, at: usize) -> [u32; 8] {
    let normal = mesh.normals[at];
    let tangent = mesh.tangents.get(at).map_or(Vec4::ZERO, |&tangent| tangent.into());
    let direction = tangent.truncate().try_normalize().unwrap_or_else(|| normal.any_orthonormal_vector());
    let [[u0, v0], [u1, v1]] = [0, 1].map(|set| mesh.uvs[set].get(at).unwrap_or(&[0.0; 2]).map(f32::to_bits));
    let [r, g, b, a] =
        mesh.colors.get(at).unwrap_or(&[1.0; 4]).map(|channel| (channel.clamp(0.0, 1.0) * 65535.0).round() as u32);
    [
        octahedral(normal),
        octahedral(direction) & !1 | u32::from(tangent.w < 0.0),
        u0,
        v0,
        u1,
        v1,
        r | g << 16,
        b | a << 16,
    ]
}

/// The third and fourth sets of each vertex, if the mesh has either.
pub(super) fn later_uvs(mesh: &scene::Mesh) -> Vec<[[f32; 2]; 2]> {
    let of_vertex = |at: usize| [2, 3].map(|set| mesh.uvs[set].get(at).copied().unwrap_or_default());
    (0..mesh.uvs[2].len().max(mesh.uvs[3].len())).map(of_vertex).collect()
}

fn octahedral(direction: Vec3) -> u32 {
    let flat = direction.xy() / direction.abs().element_sum();
    let folded = if direction.z >= 0.0 {
        flat
    } else {
        (Vec2::ONE - direction.yx().abs() / direction.abs().element_sum()).copysign(flat)
    };
    bytemuck::cast(folded.to_array().map(|value| (value * 32767.0).round() as i16))
}
