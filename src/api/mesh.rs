//! Meshes that a program makes.

use std::sync::{Arc, OnceLock};

use super::error::{Error, refused};
use crate::formats::Arrays;
use crate::scene;

/// Indexed triangles, in metres. The objects that are given one mesh share it on the device.
#[derive(Clone, Debug)]
pub struct Mesh {
    arrays: Arrays,
    finished: OnceLock<Arc<scene::Mesh>>,
}

impl Mesh {
    /// Triangles are counter-clockwise from the front. Edges of over 40° are hard, unless normals are given.
    pub fn new(positions: &[[f32; 3]], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        Self::checked(Arrays { positions: positions.into(), triangles: triangles.into(), ..Arrays::default() })
    }

    /// One for each position, of any length.
    pub fn with_normals(self, normals: &[[f32; 3]]) -> Result<Self, Error> {
        Self::checked(Arrays { normals: normals.into(), ..self.arrays })
    }

    /// One for each position. Their origin is a texture's top left corner.
    pub fn with_uvs(self, uvs: &[[f32; 2]]) -> Result<Self, Error> {
        Self::checked(Arrays { uvs: uvs.into(), ..self.arrays })
    }

    /// One for each position: linear RGBA, which multiplies the material's colour.
    pub fn with_colors(self, colors: &[[f32; 4]]) -> Result<Self, Error> {
        Self::checked(Arrays { colors: colors.into(), ..self.arrays })
    }

    fn checked(arrays: Arrays) -> Result<Self, Error> {
        arrays.check().map_err(refused)?;
        Ok(Self { arrays, finished: OnceLock::new() })
    }

    pub(super) fn finished(&self) -> &Arc<scene::Mesh> {
        self.finished.get_or_init(|| self.arrays.clone().into_mesh().into())
    }
}
