//! What a hit looks up, whichever way it was found: `rays/hit.glsl` reads these tables.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec3;
use rayon::prelude::*;

use super::arena::{Arena, WORDS, owned};
use crate::device_scene::{Mesh, Object, bits, mesh, rows};
use crate::gpu::{Result, Uploader};
use crate::graph::Inputs;
use crate::shared::BACKED_BIT;

type Row = [u32; 4];

pub(super) struct Geometry {
    triangles: Arena,
    vertices: Arena,
    instances: Arena,
}

/// Where a mesh's data starts in the tables.
#[derive(Clone, Copy, Default)]
struct Starts {
    triangle: usize,
    vertex: usize,
}

impl Geometry {
    pub fn new() -> Self {
        let [triangles, vertices, instances] =
            ["triangles", "vertices", "instances"].map(|name| Arena::new(name, WORDS));
        Self { triangles, vertices, instances }
    }

    /// `key` changes when the `objects` do.
    pub fn sync(
        &mut self,
        uploader: &mut Uploader,
        objects: &[Object],
        meshes: &[Arc<Mesh>],
        key: u64,
    ) -> Result<Inputs> {
        let (mut starts, mut end) = (HashMap::new(), Starts::default());
        for mesh in meshes {
            starts.insert(mesh.id, end);
            end.triangle += mesh.data.triangles.len();
            end.vertex += vertex_slots(mesh);
        }
        let sized =
            |rows: fn(&Mesh) -> usize| meshes.iter().map(|mesh| (mesh.id, size_of::<Row>() * rows(mesh))).collect();
        let triangles = self
            .triangles
            .sync(uploader, sized(|mesh| mesh.data.triangles.len()), |at| owned(triangle_rows(&meshes[at])))?;
        let vertices =
            self.vertices.sync(uploader, sized(|mesh| 3 * vertex_slots(mesh)), |at| owned(vertex_rows(&meshes[at])))?;
        let rows = instance_rows(objects, &starts);
        let instances = self.instances.sync(uploader, vec![(key, bits(&rows).len())], |_| bits(&rows).into())?;
        Ok(Inputs::default().read("triangles", triangles).read("vertices", vertices).read("instances", instances))
    }
}

/// Each triangle's vertices and part.
fn triangle_rows(mesh: &Mesh) -> Vec<Row> {
    let parts = mesh.data.parts.iter().zip(0..);
    let row = |at: usize, part: u32| {
        let [a, b, c] = mesh.data.triangles[at];
        [a, b, c, if mesh.data.is_backed(at) { part | BACKED_BIT } else { part }]
    };
    parts.flat_map(|(part, index)| part.triangles.clone().map(move |at| row(at, index))).collect()
}

/// A vertex has a slot of three rows. The later UVs follow the last, three to a slot.
fn vertex_slots(mesh: &Mesh) -> usize {
    mesh.data.positions.len() + mesh.data.uvs[2].len().max(mesh.data.uvs[3].len()).div_ceil(3)
}

/// Each vertex's position with the way to its later UVs, then its attributes.
fn vertex_rows(mesh: &Mesh) -> Vec<[Row; 3]> {
    let (count, mut later) = (mesh.data.positions.len(), mesh::later_uvs(&mesh.data));
    let row = |(at, position): (usize, &Vec3)| {
        let [first, second]: [Row; 2] = bytemuck::cast(mesh::attributes(&mesh.data, at));
        let [x, y, z] = position.to_array().map(f32::to_bits);
        [[x, y, z, if later.is_empty() { 0 } else { (3 * (count - at) + at) as u32 }], first, second]
    };
    let mut slots: Vec<_> = mesh.data.positions.par_iter().enumerate().with_min_len(4096).map(row).collect();
    later.resize(later.len().next_multiple_of(3), Default::default());
    slots.extend_from_slice(bytemuck::cast_slice(&later));
    slots
}

/// Each object's transform and where its triangles, vertices and parts start. Then, for every part, its material and
/// its first triangle.
fn instance_rows(objects: &[Object], starts: &HashMap<u64, Starts>) -> Vec<Row> {
    let (mut table, mut first_part) = (Vec::new(), 4 * objects.len());
    for object in objects {
        let start = starts[&object.mesh.id];
        table.extend(rows(&object.world).map(bytemuck::cast::<_, Row>));
        table.push([start.triangle, start.vertex, first_part, object.mirrored.into()].map(|value| value as u32));
        first_part += object.materials.len();
    }
    let parts = objects.iter().flat_map(|object| object.materials.iter().zip(&object.mesh.data.parts));
    table.extend(parts.map(|(&material, part)| [material as u32, part.triangles.start as u32, 0, 0]));
    table
}
