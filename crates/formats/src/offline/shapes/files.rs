//! Meshes in files of their own, each read once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use glam::DVec3;

use super::geometry::{Geometry, Normals};
use crate::file::stem_of;
use crate::offline::files::read_inflated;
use crate::scene::Mesh;
use crate::{Error, Report, limits, obj, ply};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum MeshFormat {
    Obj,
    Ply,
    /// The mesh of this index in one of Mitsuba's own files.
    Serialized(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct MeshFile {
    pub path: PathBuf,
    pub format: MeshFormat,
    pub normals: Normals,
    /// Whether the file's v runs down the image, where that of OBJ and PLY usually runs up.
    pub v_runs_down: bool,
}

#[derive(Default)]
pub struct MeshFiles {
    read: HashMap<MeshFile, Option<Rc<Geometry>>>,
    triangles: usize,
}

impl MeshFiles {
    /// A file that is broken gives a warning, and `None`. `other` reads the formats that only one renderer has.
    pub fn geometry(
        &mut self,
        file: MeshFile,
        report: &mut Report,
        other: impl FnOnce(&Path, &mut Report) -> Result<(Mesh, DVec3), Error>,
    ) -> anyhow::Result<Option<Rc<Geometry>>> {
        if let Some(known) = self.read.get(&file) {
            return Ok(known.clone());
        }
        let path = &file.path;
        let read = match file.format {
            MeshFormat::Obj => read_inflated(path, report).and_then(|bytes| obj::load_mesh(path, bytes, report)),
            MeshFormat::Ply => read_inflated(path, report).and_then(|bytes| ply::load_mesh(path, bytes, report)),
            MeshFormat::Serialized(_) => other(path, report),
        };
        let geometry = read.map_err(|fault| report.warn(fault)).ok().map(|(mut mesh, origin)| {
            mesh.uvs[0].iter_mut().filter(|_| file.v_runs_down).for_each(|[_, v]| *v = 1.0 - *v);
            Geometry::new(&stem_of(path), (mesh, origin), file.normals)
        });
        let geometry = geometry.map(|geometry| self.count(geometry)).transpose()?;
        Ok(self.read.entry(file).or_insert(geometry).clone())
    }

    /// Counts new geometry toward the limit of triangles.
    pub fn count(&mut self, geometry: Geometry) -> anyhow::Result<Rc<Geometry>> {
        self.triangles += geometry.mesh.triangles.len();
        limits::TRIANGLES.check(self.triangles)?;
        Ok(geometry.into())
    }
}
