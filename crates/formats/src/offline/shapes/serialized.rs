//! Mitsuba's `.serialized` files: meshes that are each compressed alone, and then a table of where they start.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use flate2::bufread::ZlibDecoder;
use glam::DVec3;

use super::geometry::RawMesh;
use crate::archive::UnpackBudget;
use crate::error::InFile;
use crate::offline::files::inflate;
use crate::scene::Mesh;
use crate::{Error, Report, read_file};

const CUT_SHORT: &str = "the mesh is cut short";

/// Each file's bytes, and what may yet be unpacked of them.
#[derive(Default)]
pub(super) struct SerializedFiles(HashMap<PathBuf, (Vec<u8>, UnpackBudget)>);

impl SerializedFiles {
    pub fn mesh(&mut self, path: &Path, index: usize, report: &mut Report) -> Result<(Mesh, DVec3), Error> {
        let (bytes, budget) = match self.0.entry(path.into()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let bytes = read_file(path, report)?;
                let budget = UnpackBudget::for_size(bytes.len() as u64);
                new.insert((bytes, budget))
            }
        };
        read(bytes, index, budget).in_file(path)
    }
}

fn read(file: &[u8], index: usize, budget: &mut UnpackBudget) -> Result<(Mesh, DVec3)> {
    let &[0x1c, 0x04, version @ (3 | 4), 0, ..] = file else {
        bail!("this is not a serialized mesh of version 3 or 4")
    };
    let start = if index == 0 { 0 } else { offset(file, index, if version == 3 { 4 } else { 8 })? };
    let packed =
        file.get(start..).and_then(|mesh| mesh.strip_prefix(&file[..4])).context("the table of meshes is wrong")?;
    parse(&inflate(ZlibDecoder::new(packed), budget)?, version == 4)?.checked()
}

/// Where a mesh starts, by a table whose entries are so many bytes wide.
fn offset(file: &[u8], index: usize, width: usize) -> Result<usize> {
    let (rest, count) = file.split_last_chunk::<4>().context(CUT_SHORT)?;
    let count = little_endian(count);
    ensure!(index < count, "there is no mesh {index}: the file has {count}");
    let entry = (count - index).checked_mul(width).and_then(|back| rest.len().checked_sub(back)).context(CUT_SHORT)?;
    Ok(little_endian(&rest[entry..entry + width]))
}

fn little_endian(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte))
}

fn parse(mut rest: &[u8], has_name: bool) -> Result<RawMesh> {
    const NORMALS: usize = 0x1;
    const UVS: usize = 0x2;
    const COLORS: usize = 0x8;
    const FLAT: usize = 0x10;
    const DOUBLES: usize = 0x2000;
    let name = if has_name { rest.iter().skip(4).position(|&byte| byte == 0).context(CUT_SHORT)? + 1 } else { 0 };
    let mut take = |count: usize, width: usize| rest.split_off(..count.saturating_mul(width)).context(CUT_SHORT);
    let flags = little_endian(take(1, 4)?);
    take(name, 1)?;
    let (vertices, triangles) = (little_endian(take(1, 8)?), little_endian(take(1, 8)?));
    let mut floats = |is_there: bool, components: usize| {
        let count = if is_there { vertices } else { 0 };
        Ok::<_, anyhow::Error>(match flags & DOUBLES {
            0 => Vec::from_iter(
                take(count, 4 * components)?.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it).into()),
            ),
            _ => take(count, 8 * components)?.as_chunks().0.iter().map(|&it| f64::from_le_bytes(it)).collect(),
        })
    };
    let vectors = |numbers: Vec<f64>| Vec::from_iter(numbers.as_chunks().0.iter().map(|&it| DVec3::from_array(it)));
    let (positions, normals) = (vectors(floats(true, 3)?), vectors(floats(flags & NORMALS != 0, 3)?));
    let uvs = floats(flags & UVS != 0, 2)?.as_chunks().0.iter().map(|uv: &[f64; 2]| uv.map(|it| it as f32)).collect();
    let colors = vectors(floats(flags & COLORS != 0, 3)?).iter().map(|it| it.as_vec3().extend(1.0).into()).collect();
    let corners = Vec::from_iter(take(triangles, 12)?.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it)));
    let normals = if flags & FLAT == 0 { normals } else { Vec::new() };
    Ok(RawMesh { positions, normals, uvs, colors, triangles: corners.as_chunks().0.into() })
}
