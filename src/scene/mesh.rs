//! Triangle meshes.

mod normals;
mod tangents;
#[cfg(test)]
mod tests;
mod vertices;
mod wires;

use std::ops::Range;

use glam::Vec3;

pub(crate) use self::normals::Smoothing;
use super::Bounds;

/// The triangles of a mesh that share a material.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    /// A range of `Mesh::triangles`.
    pub triangles: Range<usize>,
}

/// Offsets that a weight adds to each vertex. Each list is empty or has an entry for every vertex.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct MorphTarget {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
}

/// Indexed triangles, counter-clockwise from the front. Every value is finite and every index in range.
///
/// Positions are near the mesh's own origin: a far-off model keeps its offset in its node, which has doubles.
/// The attributes after `normals` are either empty or have an entry for every vertex.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Mesh {
    pub name: String,
    pub positions: Vec<Vec3>,
    /// Unit length.
    pub normals: Vec<Vec3>,
    /// glTF's: `w` is the sign of the bitangent. All zero where a vertex has none.
    pub tangents: Vec<[f32; 4]>,
    /// The origin is the image's top left corner.
    pub uvs: [Vec<[f32; 2]>; 2],
    /// Linear RGBA, multiplied into the base colour.
    pub colors: Vec<[f32; 4]>,
    /// Indices into `Skin::joints`, and their weights.
    pub joints: Vec<[u16; 4]>,
    pub weights: Vec<[f32; 4]>,
    pub morph_targets: Vec<MorphTarget>,
    pub triangles: Vec<[u32; 3]>,
    /// In order, covering all the triangles.
    pub parts: Vec<Part>,
    /// Of `positions`; see `measured`.
    pub bounds: Option<Bounds>,
}

impl Mesh {
    /// This mesh with its bounds filled in: the last step of building one.
    pub fn measured(mut self) -> Self {
        self.bounds = None;
        self.bounds = Some(self.bounds());
        self
    }

    pub fn bounds(&self) -> Bounds {
        self.bounds.unwrap_or_else(|| Bounds::of(self.positions.iter().map(|p| p.as_dvec3())))
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Mesh({:?}, {} triangles)", self.name, self.triangles.len())
    }
}
