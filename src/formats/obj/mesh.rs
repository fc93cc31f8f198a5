//! From tobj's polygons to a triangle mesh.

use glam::DVec3;

use super::tidy::{Face, Object};
use crate::formats::geometry::{flipped_uv, is_usable, triangulate, usable_normal, vertex_color, white_of};
use crate::scene::{Mesh, Part};

pub(super) struct Built {
    pub mesh: Mesh,
    /// For each part, an index into `Outline::materials`.
    pub materials: Vec<usize>,
    /// How many faces had a corner with no usable position.
    pub dropped_faces: usize,
}

/// Joins the batches of one object, with positions measured from `origin` and a part for each material.
pub(super) fn build(object: &Object, batches: Vec<tobj::Mesh>, origin: DVec3) -> Built {
    let mut mesh = Mesh { name: object.name.clone(), ..Mesh::default() };
    let mut triangles: Vec<([u32; 3], Face)> = Vec::new();
    let mut faces = object.faces.iter();
    let mut dropped_faces = 0;
    let white = white_of(batches.iter().flat_map(|batch| &batch.vertex_color).copied().fold(0.0, f64::max).min(255.0));
    for batch in batches {
        let first = mesh.positions.len();
        let usable = append_vertices(&mut mesh, &batch, origin, white);
        for (corners, &face) in polygons(&batch).zip(faces.by_ref()) {
            if corners.iter().all(|&corner| usable[corner as usize]) {
                let emit = |triangle: [u32; 3]| triangles.push((triangle.map(|corner| corner + first as u32), face));
                triangulate(corners, &mesh.positions[first..], emit);
            } else {
                dropped_faces += 1;
            }
        }
    }

    triangles.sort_by_key(|(_, face)| face.material);
    let mut materials = Vec::new();
    for run in triangles.chunk_by(|a, b| a.1.material == b.1.material) {
        materials.push(run[0].1.material as usize);
        mesh.parts.push(Part { triangles: mesh.triangles.len()..mesh.triangles.len() + run.len() });
        mesh.triangles.extend(run.iter().map(|&(triangle, _)| triangle));
    }
    if dropped_faces > 0 {
        mesh.remove_unused_vertices();
    }
    mesh.fill_normals(|triangle| triangles[triangle].1.smoothing);
    Built { mesh: mesh.measured(), materials, dropped_faces }
}

/// Returns whether each new vertex has a usable position.
fn append_vertices(mesh: &mut Mesh, batch: &tobj::Mesh, origin: DVec3, white: f64) -> Vec<bool> {
    let positions = batch.positions.as_chunks().0.iter().map(|&position| DVec3::from(position));
    mesh.positions.extend(positions.clone().map(|position| (position - origin).as_vec3()));
    mesh.normals.extend(batch.normals.as_chunks().0.iter().map(|&normal| usable_normal(normal.into())));
    mesh.uvs[0].extend(batch.texcoords.as_chunks().0.iter().map(|&uv| flipped_uv(uv)));
    mesh.colors.extend(batch.vertex_color.as_chunks().0.iter().map(|color| vertex_color(color.map(|c| c / white))));
    positions.map(is_usable).collect()
}

/// The corners of each face. tobj lists no arities for a batch that has only triangles.
fn polygons(batch: &tobj::Mesh) -> impl Iterator<Item = &[u32]> {
    let mut arities = batch.face_arities.iter();
    let mut indices = batch.indices.as_slice();
    std::iter::from_fn(move || indices.split_off(..arities.next().map_or(3, |&arity| arity as usize)))
}
