//! Meshes in files of their own, each read once.

use std::collections::HashMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::geometry::{Geometry, Normals};
use super::serialized::SerializedFiles;
use crate::file::stem_of;
use crate::offline::files::read_inflated;
use crate::{Report, limits, obj, ply};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum MeshFormat {
    Obj,
    Ply,
    /// The mesh of this index in one of Mitsuba's own files.
    Serialized(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MeshOptions {
    pub format: MeshFormat,
    pub normals: Normals,
    /// Whether the file's v runs down the image, where that of OBJ and PLY usually runs up.
    pub v_runs_down: bool,
}

#[derive(Default)]
pub struct MeshFiles {
    read: HashMap<(PathBuf, MeshOptions), Option<Rc<Geometry>>>,
    serialized: SerializedFiles,
    triangles: usize,
}

impl MeshFiles {
    /// A file that is broken gives a warning, and `None`.
    pub fn geometry(
        &mut self,
        path: PathBuf,
        options: MeshOptions,
        report: &mut Report,
    ) -> anyhow::Result<Option<Rc<Geometry>>> {
        let file = (path, options);
        if let Some(known) = self.read.get(&file) {
            return Ok(known.clone());
        }
        let path = &file.0;
        let read = match options.format {
            MeshFormat::Obj => read_inflated(path, report).and_then(|bytes| obj::load_mesh(path, bytes, report)),
            MeshFormat::Ply => read_inflated(path, report).and_then(|bytes| ply::load_mesh(path, bytes, report)),
            MeshFormat::Serialized(index) => self.serialized.mesh(path, index, report),
        };
        let geometry = read.map_err(|fault| report.warn(fault)).ok().map(|(mut mesh, origin)| {
            mesh.uvs[0].iter_mut().filter(|_| options.v_runs_down).for_each(|[_, v]| *v = 1.0 - *v);
            Geometry::new(&stem_of(path), (mesh, origin), options.normals)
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
