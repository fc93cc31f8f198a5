//! The scene as rays need it: both levels of the BVH, and everything that a hit looks up, in texel buffers.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use glam::{UVec2, Vec3};
use rayon::prelude::*;

use super::arena::Arena;
use super::keys::{bits, key_of};
use super::textures::{shrink_notice, shrunk, side_limit};
use super::{Environment, Materials, Mesh, Object, importance, mesh, rows};
use crate::bvh::{self, Bvh};
use crate::gpu::shaders::TraceUniforms;
use crate::gpu::{Error, Format, Result, Uploader, variant};
use crate::graph::{Data, Inputs};

const WORDS: Format = Format::R32G32B32A32_UINT;
/// Shifting a stack costs by its size, and a driver that did not unroll the loop would count it against its limit.
const LONGEST_SHIFTED_STACK: u32 = 32;

pub(crate) struct Traced {
    /// All that `rays/traversal.glsl`, `rays/hit.glsl` and `path_trace/light_sampling.glsl` read.
    pub inputs: Inputs,
    pub has_emitters: bool,
    /// Whether the environment is uneven enough to be worth sampling.
    pub has_highlights: bool,
    pub(super) notice: Option<String>,
    /// What `inputs` was made from.
    key: Option<u64>,
    records: Arena,
    triangles: Arena,
    vertices: Arena,
    instances: Arena,
    emitters: Arena,
    texels: Arena,
    importance: Arena,
}

/// Where a mesh's data starts in the shared buffers.
#[derive(Clone, Copy, Default)]
struct Starts {
    record: usize,
    triangle: usize,
    vertex: usize,
}

impl Default for Traced {
    fn default() -> Self {
        Self {
            inputs: Inputs::default(),
            has_emitters: false,
            has_highlights: false,
            notice: None,
            key: None,
            records: Arena::new("bvh", WORDS),
            triangles: Arena::new("triangles", WORDS),
            vertices: Arena::new("vertices", WORDS),
            instances: Arena::new("instances", WORDS),
            emitters: Arena::new("emitters", WORDS),
            texels: Arena::new("texels", Format::R32_UINT),
            importance: Arena::new("panorama.importance", Format::R32G32B32A32_SFLOAT),
        }
    }
}

fn owned<T: bytemuck::Pod>(values: Vec<T>) -> Cow<'static, [u8]> {
    Cow::Owned(bits(&values).into())
}

impl Traced {
    /// `meshes` has those of hidden objects too, oldest first, so that showing one again moves nothing.
    pub(super) fn sync(
        &mut self,
        uploader: &mut Uploader,
        objects: &[Object],
        meshes: &[Arc<Mesh>],
        materials: &Materials,
        environment: &Environment,
    ) -> Result<()> {
        let placed = key_of(objects.iter().map(|object| (object.key, &object.materials)).collect::<Vec<_>>());
        let key = key_of((placed, materials.key, environment.map.as_ref().map(|map| map.id)));
        if self.key.take() == Some(key) {
            self.key = Some(key);
            return Ok(());
        }
        let unbuilt: HashMap<_, _> = objects
            .iter()
            .filter(|object| object.mesh.bvh.get().is_none())
            .map(|object| (object.mesh.id, &object.mesh))
            .collect();
        unbuilt.into_par_iter().for_each(|(_, mesh)| _ = mesh.bvh.set(bvh::of_mesh(&mesh.data)));
        let meshes: Vec<_> = meshes.iter().filter_map(|mesh| Some((&**mesh, mesh.bvh.get()?))).collect();
        let (mut starts, mut end) = (HashMap::new(), Starts::default());
        for (mesh, bvh) in &meshes {
            starts.insert(mesh.id, end);
            end.record += bvh.records.len();
            end.triangle += mesh.data.triangles.len();
            end.vertex += mesh.data.positions.len();
        }
        let top = top_level(objects, &starts);
        if meshes.iter().map(|(_, bvh)| *bvh).chain([&top]).any(|bvh| bvh.records.len() > bvh::MAX_RECORDS) {
            return Err(Error::Unsupported(
                "a mesh has too many triangles to trace; split it into meshes of under 10 million".into(),
            ));
        }

        let sized = |size: &dyn Fn(&Mesh, &Bvh) -> usize| {
            meshes.iter().map(|(mesh, bvh)| (mesh.id, size(mesh, bvh))).collect::<Vec<_>>()
        };
        let trees =
            [sized(&|_, bvh| bits(&bvh.records).len()), vec![(key_of((placed, end.record)), bits(&top.records).len())]]
                .concat();
        let records = self
            .records
            .sync(uploader, trees, |at| bits(&meshes.get(at).map_or(&top, |(_, bvh)| bvh).records).into())?;
        let triangles = self.triangles.sync(uploader, sized(&|mesh, _| 16 * mesh.data.triangles.len()), |at| {
            owned(triangle_rows(meshes[at].0))
        })?;
        let vertices = self
            .vertices
            .sync(uploader, sized(&|mesh, _| 48 * mesh.data.positions.len()), |at| owned(vertex_rows(meshes[at].0)))?;
        let (instance_rows, (emitter_rows, power)) =
            (instance_rows(objects, &starts), emitter_rows(objects, materials));
        let instances =
            self.instances.sync(uploader, vec![(key, 16 * instance_rows.len())], |_| bits(&instance_rows).into())?;
        let emitters =
            self.emitters.sync(uploader, vec![(key, 16 * emitter_rows.len())], |_| bits(&emitter_rows).into())?;

        let uneven = environment.map.as_ref().filter(|map| !map.highlights.is_empty());
        let importance = uneven.map(|map| {
            self.importance.sync(uploader, vec![(map.id, importance::BYTES)], |_| {
                owned(importance::pyramid(&map.source, map.mean))
            })
        });
        let uniforms =
            TraceUniforms { root: end.record as i32, emitter_count: emitter_rows.len() as i32, emitted_power: power };
        let deepest = meshes.iter().map(|(_, bvh)| bvh.depth).max().unwrap_or(0);
        let stack = (top.depth + deepest + 1).next_multiple_of(4);
        let used = objects.iter().flat_map(|object| &object.materials);
        self.inputs = Inputs::default()
            .read("trace", Data::block(&uniforms))
            .read("records", records)
            .read("triangles", triangles)
            .read("vertices", vertices)
            .read("instances", instances)
            .read("emitters", emitters)
            .read("importance", importance.transpose()?)
            .read("texels", self.sync_texels(uploader, materials)?)
            .specialize(variant::MAPS, used.fold(0, |all, &material| all | materials.list[material].maps))
            .specialize(variant::ONE_INSTANCE, objects.len() == 1)
            .specialize(variant::STACK_SIZE, stack)
            .specialize(
                variant::SHIFTED_STACK,
                uploader.device().adapter.is_software() && stack <= LONGEST_SHIFTED_STACK,
            );
        (self.has_emitters, self.has_highlights, self.key) = (power > 0.0, uneven.is_some(), Some(key));
        Ok(())
    }

    /// A directory of each texture's start and size, then their texels. With no bindless images, this keeps every size
    /// and wrap mode exact.
    fn sync_texels(&mut self, uploader: &mut Uploader, materials: &Materials) -> Result<crate::graph::Table> {
        let images: Vec<_> = materials.textures_in_use().collect();
        let sizes: Vec<_> =
            images.iter().map(|image| image.map_or(UVec2::ONE, |(p, _)| UVec2::new(p.width, p.height))).collect();
        let adapter = &uploader.device().adapter;
        let room = u64::from(adapter.limits.max_texel_buffer_elements).min(adapter.memory / 16);
        let limit = side_limit(&sizes, room.saturating_sub(2 * sizes.len() as u64 + 4), 1 << 15);
        self.notice = shrink_notice(&sizes, limit);

        let (mut directory, mut segments, mut start) =
            (Vec::new(), vec![(0, 8 * images.len())], 2 * images.len() as u32);
        for (image, mut size) in images.iter().zip(sizes) {
            while size.max_element() > limit {
                size = (size / 2).max(UVec2::ONE);
            }
            directory.extend([start, size.x | size.y << 16]);
            segments.push((image.map_or(0, |(_, id)| key_of((id, limit))), 4 * size.element_product() as usize));
            start += size.element_product();
        }
        segments[0].0 = key_of(&directory);
        self.texels.sync(uploader, segments, |at| match at.checked_sub(1).map(|at| images[at]) {
            None => bits(&directory).into(),
            Some(None) => Cow::Borrowed(&[255; 4][..]),
            Some(Some((pixels, _))) => match shrunk(pixels, limit, false) {
                Cow::Borrowed(pixels) => Cow::Borrowed(&pixels.rgba[..]),
                Cow::Owned(pixels) => Cow::Owned(pixels.rgba),
            },
        })
    }
}

fn top_level(objects: &[Object], starts: &HashMap<u64, Starts>) -> Bvh {
    let instance = |object: &Object| bvh::Instance {
        bounds: object.bounds,
        world_to_local: object.world.as_daffine3().inverse().as_affine3a(),
        root: starts[&object.mesh.id].record as u32,
    };
    bvh::of_instances(&objects.iter().map(instance).collect::<Vec<_>>())
}

/// Each triangle's vertices and part.
fn triangle_rows(mesh: &Mesh) -> Vec<[u32; 4]> {
    let parts = mesh.data.parts.iter().zip(0..);
    parts
        .flat_map(|(part, index)| {
            mesh.data.triangles[part.triangles.clone()].iter().map(move |&[a, b, c]| [a, b, c, index])
        })
        .collect()
}

/// Each vertex's position, then its attributes.
fn vertex_rows(mesh: &Mesh) -> Vec<[[u32; 4]; 3]> {
    let row = |(at, position): (usize, &Vec3)| {
        let [first, second]: [[u32; 4]; 2] = bytemuck::cast(mesh::attributes(&mesh.data, at));
        [bytemuck::cast(position.extend(0.0)), first, second]
    };
    mesh.data.positions.par_iter().enumerate().with_min_len(4096).map(row).collect()
}

/// Each object's transform and where its triangles, vertices and materials start; then all their parts' materials.
fn instance_rows(objects: &[Object], starts: &HashMap<u64, Starts>) -> Vec<[u32; 4]> {
    let (mut table, mut first_material) = (Vec::new(), 4 * objects.len());
    for object in objects {
        let start = starts[&object.mesh.id];
        table.extend(rows(&object.world).map(bytemuck::cast::<_, [u32; 4]>));
        table.push([start.triangle, start.vertex, first_material, object.mirrored.into()].map(|value| value as u32));
        first_material += object.materials.len();
    }
    table.extend(objects.iter().flat_map(|object| &object.materials).map(|&material| [material as u32, 0, 0, 0]));
    table
}

/// For each emitting triangle, the share of all power up to and including it, its object and its index; and that power.
fn emitter_rows(objects: &[Object], materials: &Materials) -> (Vec<[u32; 4]>, f32) {
    let (mut emitters, mut total) = (Vec::new(), 0.0);
    for (object, index) in objects.iter().zip(0..) {
        let mesh = &object.mesh.data;
        let parts =
            mesh.parts.iter().zip(&object.materials).map(|(part, &material)| (part, materials.list[material].emitted));
        for (part, emitted) in parts.filter(|(_, emitted)| *emitted > 0.0) {
            for triangle in part.triangles.clone() {
                let [a, b, c] = mesh.triangles[triangle]
                    .map(|vertex| object.world.transform_vector3(mesh.positions[vertex as usize]));
                total += f64::from((b - a).cross(c - a).length() / 2.0) * f64::from(emitted);
                emitters.push((total, index, triangle as u32));
            }
        }
    }
    (
        emitters
            .into_iter()
            .map(|(so_far, object, triangle)| [((so_far / total) as f32).to_bits(), object, triangle, 0])
            .collect(),
        total as f32,
    )
}
