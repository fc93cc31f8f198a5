//! The mesh that each use of some geometry needs. Uses share one wherever their nodes can hold what differs.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use glam::{Affine2, DAffine3, DMat3, Vec3};

use super::geometry::Geometry;
use crate::geometry::finite;
use crate::limits;
use crate::scene::{Mesh, Transform};

/// What a use changes of a mesh, apart from its place.
#[derive(Clone, Copy)]
pub struct Variant {
    pub flipped: bool,
    pub keeps_colors: bool,
    /// `None` if its material reads no UVs.
    pub uv_transform: Option<Affine2>,
}

pub struct Variants {
    pub meshes: Vec<Arc<Mesh>>,
    uses: HashMap<*const Geometry, usize>,
    shared: HashMap<(*const Geometry, [bool; 3], [u32; 6]), usize>,
    corner_uvs: [[f32; 2]; 3],
    triangles: usize,
}

impl Variants {
    pub fn new<'a>(all_uses: impl Iterator<Item = &'a Rc<Geometry>>, corner_uvs: [[f32; 2]; 3]) -> Self {
        let mut uses = HashMap::new();
        all_uses.for_each(|geometry| *uses.entry(Rc::as_ptr(geometry)).or_default() += 1);
        Self { meshes: Vec::new(), uses, shared: HashMap::new(), corner_uvs, triangles: 0 }
    }

    /// The index of the mesh, and the transform of its node.
    pub fn mesh(&mut self, geometry: &Rc<Geometry>, placed: &DAffine3, variant: Variant) -> Result<(usize, Transform)> {
        /// A mesh of no more triangles than a cube is cheaper to copy than to instance.
        const TRIVIAL: usize = 12;
        let (address, mesh) = (Rc::as_ptr(geometry), &geometry.mesh);
        let is_instanced = self.uses[&address] > 1 && mesh.triangles.len() > TRIVIAL;
        let Some(transform) = unsheared(placed).filter(|_| is_instanced || placed.matrix3 == DMat3::IDENTITY) else {
            let copy = transformed(Arc::unwrap_or_clone(self.varied(mesh, variant)), placed.matrix3);
            return Ok((self.add(copy.into())?, Transform::at(placed.translation)));
        };
        let needs_uvs = variant.uv_transform.is_some() && mesh.uvs[0].is_empty();
        let switches = [variant.flipped, variant.keeps_colors, needs_uvs];
        let key = (address, switches, variant.uv_transform.unwrap_or_default().to_cols_array().map(f32::to_bits));
        let index = self.shared.get(&key).copied().map_or_else(|| self.add(self.varied(mesh, variant)), Ok)?;
        Ok((*self.shared.entry(key).or_insert(index), transform))
    }

    fn add(&mut self, mesh: Arc<Mesh>) -> Result<usize> {
        self.triangles += mesh.triangles.len();
        limits::TRIANGLES.check(self.triangles)?;
        self.meshes.push(mesh);
        Ok(self.meshes.len() - 1)
    }

    fn varied(&self, mesh: &Arc<Mesh>, variant: Variant) -> Arc<Mesh> {
        let mut mesh = mesh.clone();
        if !variant.keeps_colors && !mesh.colors.is_empty() {
            Arc::make_mut(&mut mesh).colors = Vec::new();
        }
        if variant.uv_transform.is_some() && mesh.uvs[0].is_empty() {
            let mesh = Arc::make_mut(&mut mesh);
            mesh.unshare_vertices();
            mesh.uvs[0] = self.corner_uvs.repeat(mesh.triangles.len());
        }
        if let Some(transform) = variant.uv_transform.filter(|&transform| transform != Affine2::IDENTITY) {
            for uv in &mut Arc::make_mut(&mut mesh).uvs[0] {
                *uv = transform.transform_point2((*uv).into()).map(finite).into();
            }
        }
        if variant.flipped {
            let mesh = Arc::make_mut(&mut mesh);
            mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
            mesh.normals.iter_mut().for_each(|normal| *normal = -*normal);
        }
        mesh
    }
}

/// The transform that `matrix` is, if it has no more shear than files get by rounding to five digits.
fn unsheared(matrix: &DAffine3) -> Option<Transform> {
    const ROUNDING: f64 = 1e-4;
    let transform = Transform::from_matrix(matrix).filter(|_| matrix.matrix3.determinant().is_normal())?;
    let [given, nearest] = [matrix.matrix3, transform.matrix().matrix3];
    let is_close = |axis| given.col(axis).distance(nearest.col(axis)) <= ROUNDING * given.col(axis).length();
    (0..3).all(is_close).then_some(transform)
}

fn transformed(mut mesh: Mesh, matrix: DMat3) -> Mesh {
    let (DMat3 { x_axis, y_axis, z_axis }, mirrors) = (matrix, matrix.determinant() < 0.0);
    // The cofactors turn normals as the inverse transpose does, and a flat matrix has them too.
    let cofactors = DMat3::from_cols(y_axis.cross(z_axis), z_axis.cross(x_axis), x_axis.cross(y_axis));
    let for_normals = if mirrors { -cofactors } else { cofactors };
    mesh.positions.iter_mut().for_each(|position| *position = (matrix * position.as_dvec3()).as_vec3());
    for normal in &mut mesh.normals {
        *normal = (for_normals * normal.as_dvec3()).try_normalize().map_or(Vec3::Y, |normal| normal.as_vec3());
    }
    if mirrors {
        mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    mesh.measured()
}
