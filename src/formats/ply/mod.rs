//! PLY, binary and text: polygons with normals, colours and the textures that scanners write.

mod records;

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, ensure};
use glam::{DVec3, Vec3};
use ply_rs_bw::ply::{Header, PropertyType, ScalarType};

use self::records::{File, Record};
use super::file::stem_of;
use super::geometry::{
    flipped_uv, is_usable, local_origin, plain_material, report_dropped, single_mesh_scene, triangulate, usable_normal,
    vertex_color,
};
use super::locate::Locator;
use super::texture::{Request, Source, load_textures};
use super::{Error, Report, limits};
use crate::scene::{Map, Material, Mesh, Part, Scene, Slot, Smoothing, Texture};

pub(super) fn load(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<Scene, Error> {
    let file = File::open(path, bytes)?;
    let mut polygons = Polygons::new(&file.header);
    file.for_each(|element, record| match element {
        "vertex" => polygons.add_vertex(&record),
        "face" => polygons.add_face(&record),
        _ => Ok(()),
    })?;

    report.progress.set("Building meshes", 0.5);
    let textures = load_texture_files(path, &file, report);
    let origin = local_origin(polygons.positions.iter().copied());
    let (mut mesh, part_textures, dropped) = polygons.into_mesh(origin, textures.len());
    report_dropped(path, dropped, mesh.triangles.len(), report)?;
    mesh.fill_normals(|_| Smoothing::default());

    let material = |texture: Option<usize>| {
        let mut material = plain_material(texture.is_some() || !mesh.colors.is_empty());
        material.maps[Slot::BaseColor as usize] = texture.map(Map::new);
        Material { name: texture.map_or(material.name, |texture| textures[texture].name.clone()), ..material }
    };
    let materials = part_textures.into_iter().map(material).collect();
    Ok(Scene { textures, ..single_mesh_scene(path, mesh, origin, materials) })
}

/// The images that `comment TextureFile` lines name, as MeshLab writes them.
fn load_texture_files(path: &Path, file: &File, report: &mut Report) -> Vec<Texture> {
    let locator = Locator::new(path, file.code_page);
    let comments = file.header.comments.iter().filter_map(|comment| comment.split_once(' '));
    let request = |(_, name): (&str, &str)| {
        let source = locator.find(name.trim(), report).map(Source::File).unwrap_or_else(|missing| {
            locator.report_missing("texture", &missing, report);
            Source::Missing(Some(missing))
        });
        Request { name: stem_of(Path::new(name)), source, is_color: true }
    };
    let requests = comments.filter(|(key, _)| key.eq_ignore_ascii_case("TextureFile")).map(request).collect();
    load_textures(path, requests, report)
}

/// The file's elements, before faces are checked against positions and cut into triangles.
#[derive(Default)]
struct Polygons {
    declared_vertices: usize,
    /// The stored value of white, for vertices and for faces, where they have colours.
    whites: [Option<f64>; 2],
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    uvs: Vec<[f32; 2]>,
    colors: Vec<[f32; 4]>,
    faces: Vec<Face>,
    corners: Vec<Corner>,
}

struct Face {
    corners: u32,
    texture: u32,
}

/// A vertex, with the bits of what its face says in place of the vertex's own UV and colour.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Corner {
    vertex: u32,
    uv: Option<[u32; 2]>,
    color: Option<[u8; 3]>,
}

impl Polygons {
    fn new(header: &Header) -> Self {
        let white = |element: &str| {
            let properties = &header.elements.get(element)?.properties;
            Some(match properties.get("red").or(properties.get("diffuse_red"))?.data_type {
                PropertyType::Scalar(ScalarType::Float | ScalarType::Double) => 1.0,
                PropertyType::Scalar(ScalarType::UShort) => 65535.0,
                _ => 255.0,
            })
        };
        let declared_vertices =
            header.elements.get("vertex").filter(|v| v.properties.contains_key("x")).map_or(0, |v| v.count);
        Self { declared_vertices, whites: ["vertex", "face"].map(white), ..Self::default() }
    }

    fn add_vertex(&mut self, record: &Record) -> Result<()> {
        self.positions.push(record.position.into());
        self.normals.push(usable_normal(record.normal.into()));
        self.uvs.push(flipped_uv(record.uv));
        self.colors.extend(self.whites[0].map(|white| vertex_color(record.color.map(|value| value / white))));
        limits::VERTICES.check(self.declared_vertices)
    }

    fn add_face(&mut self, record: &Record) -> Result<()> {
        limits::POLYGON_CORNERS.check(record.corners.len())?;
        let uvs = record.corner_uvs.as_chunks().0;
        let face_white = self.whites[1].filter(|_| self.whites[0].is_none());
        let color = face_white.map(|white| record.color.map(|value| (value / white * 255.0).round() as u8));
        for (index, &vertex) in record.corners.iter().enumerate() {
            let count = self.declared_vertices;
            ensure!((0.0..count as f64).contains(&vertex), "the index {vertex} is out of range, with {count} vertices");
            let uv = uvs.get(index).map(|&uv| flipped_uv(uv).map(f32::to_bits));
            self.corners.push(Corner { vertex: vertex as u32, uv, color });
        }
        self.faces.push(Face { corners: record.corners.len() as u32, texture: record.texture as u32 });
        limits::TRIANGLES.check(self.corners.len().saturating_sub(2 * self.faces.len()))
    }

    /// The mesh, the texture of each of its parts, and how many faces had a corner with no usable position.
    fn into_mesh(self, origin: DVec3, textures: usize) -> (Mesh, Vec<Option<usize>>, usize) {
        let mut mesh = Mesh::default();
        let mut vertices = HashMap::new();
        let mut parts = vec![Vec::new(); textures + 1];
        let (mut unread, mut indices, mut dropped) = (&self.corners[..], Vec::new(), 0);
        for face in &self.faces {
            let corners = unread.split_off(..face.corners as usize).unwrap_or_default();
            if !corners.iter().all(|corner| is_usable(self.positions[corner.vertex as usize])) {
                dropped += 1;
                continue;
            }
            indices.clear();
            for corner in corners {
                indices.push(*vertices.entry(*corner).or_insert_with(|| self.push_vertex(corner, origin, &mut mesh)));
            }
            let part = &mut parts[textures.min(face.texture as usize)];
            triangulate(&indices, &mesh.positions, |triangle| part.push(triangle));
        }
        if mesh.uvs[0].iter().all(|&uv| uv == flipped_uv([0.0; 2])) {
            mesh.uvs[0] = Vec::new();
        }
        let mut part_textures = Vec::new();
        for (texture, triangles) in parts.into_iter().enumerate().filter(|(_, triangles)| !triangles.is_empty()) {
            mesh.parts.push(Part { triangles: mesh.triangles.len()..mesh.triangles.len() + triangles.len() });
            mesh.triangles.extend(triangles);
            part_textures.push((texture < textures).then_some(texture));
        }
        (mesh, part_textures, dropped)
    }

    fn push_vertex(&self, corner: &Corner, origin: DVec3, mesh: &mut Mesh) -> u32 {
        let vertex = corner.vertex as usize;
        mesh.positions.push((self.positions[vertex] - origin).as_vec3());
        mesh.normals.push(self.normals[vertex]);
        mesh.uvs[0].push(corner.uv.map_or(self.uvs[vertex], |bits| bits.map(f32::from_bits)));
        let face_color = corner.color.map(|bytes| vertex_color(bytes.map(|byte| f64::from(byte) / 255.0)));
        mesh.colors.extend(self.colors.get(vertex).copied().or(face_color));
        mesh.positions.len() as u32 - 1
    }
}
