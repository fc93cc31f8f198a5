//! STL, binary and text. Its stored normals are often wrong, so they are computed from the winding.

use std::collections::HashMap;
use std::io::Cursor;
use std::path::Path;

use anyhow::{Context, ensure};
use glam::{DVec3, Vec3};

use super::error::{InFile, quoted};
use super::geometry::{is_usable, local_origin, plain_material, report_dropped, single_mesh_scene};
use super::text::parse_number;
use super::{Error, Report, Text, limits};
use crate::scene::{Mesh, Part, Scene, Smoothing};

const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;
/// STL comes from CAD, where an edge of 30° or more is meant to be seen.
const SMOOTHING: Smoothing = Smoothing::Creased(0.87);

pub(super) fn load(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<Scene, Error> {
    let mut facets = match is_text(&bytes) {
        true => read_text(path, &Text::decode(bytes).string)?,
        false => read_binary(bytes).in_file(path)?,
    };
    let declared = facets.len();
    facets.retain(|facet| facet.iter().all(|&corner| is_usable(corner)));
    report_dropped(path, declared - facets.len(), facets.len(), report)?;

    report.progress.set("Building meshes", 0.5);
    let origin = local_origin(facets.iter().flatten().copied());
    let mut mesh = Mesh { parts: vec![Part { triangles: 0..facets.len() }], ..Mesh::default() };
    let mut indices = HashMap::new();
    let mut vertex = |corner: DVec3| {
        let position = (corner - origin).as_vec3();
        *indices.entry(position.to_array().map(f32::to_bits)).or_insert_with(|| {
            mesh.positions.push(position);
            mesh.positions.len() as u32 - 1
        })
    };
    mesh.triangles = facets.into_iter().map(|facet| facet.map(&mut vertex)).collect();
    mesh.fill_normals(|_| SMOOTHING);
    Ok(single_mesh_scene(path, mesh, origin, vec![plain_material(false)]))
}

fn declared_facets(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER_BYTES - 4..)?.first_chunk()?) as usize)
}

/// A binary header may start with "solid" too, so the length and the first facet decide.
fn is_text(bytes: &[u8]) -> bool {
    let fits_exactly = declared_facets(bytes).is_some_and(|count| bytes.len() == HEADER_BYTES + count * FACET_BYTES);
    let start = Text::decode(bytes[..bytes.len().min(4096)].to_vec()).string.to_lowercase();
    !fits_exactly && !start.contains('\0') && (start.contains("facet") || start.contains("endsolid"))
}

fn read_binary(mut bytes: Vec<u8>) -> anyhow::Result<Vec<[DVec3; 3]>> {
    let count = declared_facets(&bytes).context("the file is too short to be STL")?;
    let present = (bytes.len() - HEADER_BYTES) / FACET_BYTES;
    ensure!(
        count <= present,
        "the file is cut short, or is not STL: it declares {count} triangles and holds {present}"
    );
    limits::TRIANGLES.check(count)?;
    // stl_io would take a header that starts with "solid" for text.
    bytes[0] = 0;
    let corners = |facet: stl_io::Triangle| facet.vertices.map(|corner| Vec3::from(corner.0).as_dvec3());
    stl_io::create_stl_reader(&mut Cursor::new(bytes))?.map(|facet| Ok(corners(facet?))).collect()
}

fn read_text(path: &Path, text: &str) -> Result<Vec<[DVec3; 3]>, Error> {
    let (mut facets, mut corners) = (Vec::new(), Vec::new());
    let mut read_line = |line: &str| {
        let mut words = line.split_whitespace();
        let keyword = words.next().unwrap_or_default();
        if keyword.eq_ignore_ascii_case("vertex") {
            let mut coordinate = || {
                let word = words.next().context("a vertex needs three coordinates")?;
                parse_number(word).with_context(|| format!("{} is not a number", quoted(word)))
            };
            corners.push(DVec3::new(coordinate()?, coordinate()?, coordinate()?));
        } else if keyword.eq_ignore_ascii_case("endloop") {
            facets.push(corners[..].try_into().ok().with_context(|| format!("a facet has {} corners", corners.len()))?);
            corners.clear();
        }
        limits::TRIANGLES.check(facets.len())
    };
    for (number, line) in (1..).zip(text.lines()) {
        read_line(line).map_err(|cause| Error::at_line(path, number, cause))?;
    }
    match corners.is_empty() {
        true => Ok(facets),
        false => Err(Error::at_line(path, text.lines().count(), "the file ends in the middle of a facet")),
    }
}
