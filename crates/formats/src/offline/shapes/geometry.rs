//! A mesh with its normals and its outside decided, as both renderers decide them.

use std::sync::Arc;

use anyhow::{Result, ensure};
use glam::{DAffine3, DMat3, DVec3, Vec2, Vec3};

use crate::geometry::{finite, is_usable, local_origin, usable_normal};
use crate::limits;
use crate::offline::materials::Fit;
use crate::scene::{Mesh, Part, Smoothing};

/// Triangles as a file gives them. The other lists are empty, or as long as `positions`.
#[derive(Default)]
pub struct RawMesh {
    pub positions: Vec<DVec3>,
    pub normals: Vec<DVec3>,
    /// The origin is the image's top left corner.
    pub uvs: Vec<[f32; 2]>,
    pub colors: Vec<[f32; 4]>,
    pub triangles: Vec<[u32; 3]>,
}

impl RawMesh {
    /// The mesh, measured from the origin that is returned with it.
    pub fn checked(self) -> Result<(Mesh, DVec3)> {
        let count = self.positions.len();
        limits::VERTICES.check(count)?;
        limits::TRIANGLES.check(self.triangles.len())?;
        let highest = self.triangles.as_flattened().iter().max().copied().unwrap_or_default() as usize;
        ensure!(highest < count, "the index {highest} is out of range, with {count} vertices");
        for (name, length) in [("normals", self.normals.len()), ("UVs", self.uvs.len())] {
            ensure!([0, count].contains(&length), "there are {length} {name} for {count} vertices");
        }
        ensure!(self.positions.iter().all(|&position| is_usable(position)), "a position is too large, or not a number");
        let origin = local_origin(self.positions.iter().copied());
        let mut mesh = Mesh {
            positions: self.positions.iter().map(|&position| (position - origin).as_vec3()).collect(),
            normals: self.normals.into_iter().map(usable_normal).collect(),
            colors: self.colors.into_iter().map(|color| color.map(finite)).collect(),
            triangles: self.triangles,
            ..Mesh::default()
        };
        mesh.uvs[0] = self.uvs.into_iter().map(|uv| uv.map(finite)).collect();
        Ok((mesh, origin))
    }
}

/// Where a mesh's normals come from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Normals {
    GivenOrFlat,
    /// Or else the mean over the faces that share each vertex.
    GivenOrSmooth,
    Flat,
    /// Smooth across edges of under so many degrees.
    Creased(u8),
}

pub struct Geometry {
    /// Of one part.
    pub mesh: Arc<Mesh>,
    pub(super) origin: DVec3,
    /// Whether the normals are the file's, and do not just follow the winding.
    pub has_own_normals: bool,
}

impl Geometry {
    pub fn new(name: &str, (mut mesh, origin): (Mesh, DVec3), normals: Normals) -> Self {
        let is_given = matches!(normals, Normals::GivenOrFlat | Normals::GivenOrSmooth);
        let has_own_normals = is_given && mesh.normals.iter().any(|&normal| normal != Vec3::ZERO);
        match normals {
            _ if has_own_normals => wind_by_normals(&mut mesh),
            Normals::GivenOrSmooth => mesh.normals = vertex_normals(&mesh),
            _ => mesh.normals.clear(),
        }
        mesh.parts = vec![Part { triangles: 0..mesh.triangles.len() }];
        mesh.fill_normals(|_| match normals {
            Normals::Creased(degrees) => Smoothing::Creased(f32::from(degrees).to_radians().cos()),
            _ => Smoothing::Flat,
        });
        Self { mesh: Mesh { name: name.into(), ..mesh }.measured().into(), origin, has_own_normals }
    }

    /// The transform of its mesh, unless that would put a vertex out of range.
    pub fn placed(&self, to_world: &DAffine3) -> Option<DAffine3> {
        let placed = *to_world * DAffine3::from_translation(self.origin);
        let corners = self.mesh.bounds().or_unit().corners();
        let is_sound = corners.iter().all(|&corner| is_usable(placed.matrix3 * corner));
        (is_sound && is_usable(placed.translation)).then_some(placed)
    }

    pub fn area(&self, to_world: &DMat3) -> f64 {
        let edges = self.mesh.triangles.iter().map(|&triangle| self.edges(triangle, to_world));
        edges.map(|[a, b]| a.cross(b).length() / 2.0).sum()
    }

    fn edges(&self, triangle: [u32; 3], to_world: &DMat3) -> [DVec3; 2] {
        let [a, b, c] = triangle.map(|vertex| self.mesh.positions[vertex as usize].as_dvec3());
        [*to_world * (b - a), *to_world * (c - a)]
    }

    /// How it lies under a transform. The UVs are looked at only if it `has_relief`.
    pub fn fit(&self, to_world: &DMat3, flipped: bool, has_relief: bool) -> Fit {
        /// So many triangles stand for all.
        const SAMPLES: usize = 256;
        let (mesh, radius) = (&self.mesh, self.mesh.bounds().or_unit().radius() as f32);
        let triangles = mesh.triangles.iter().step_by(1 + mesh.triangles.len() / SAMPLES);
        let (mut lengths, mut uv_area, mut turning) = (Vec2::ZERO, 0.0, 0.0);
        for &triangle in triangles.filter(|_| has_relief && !mesh.uvs[0].is_empty()) {
            let [a, b, c] = triangle.map(|vertex| Vec2::from(mesh.uvs[0][vertex as usize]));
            let ([first, second], to_b, to_c) = (self.edges(triangle, to_world).map(|it| it.as_vec3()), b - a, c - a);
            // These are dp/du and dp/dv times the area in UVs, which weighs them.
            lengths +=
                Vec2::new((first * to_c.y - second * to_b.y).length(), (second * to_b.x - first * to_c.x).length());
            uv_area += to_b.perp_dot(to_c).abs();
            turning += to_b.perp_dot(to_c);
        }
        let lengths = Some(lengths / uv_area).filter(|it| it.x.is_normal() && it.y.is_normal()).unwrap_or(Vec2::ONE);
        Fit { lengths, is_mirrored: (turning > 0.0) ^ flipped ^ (to_world.determinant() < 0.0), radius }
    }
}

/// Both renderers take the side that the normals point to as the outside, and Halation takes the winding's.
fn wind_by_normals(mesh: &mut Mesh) {
    for triangle in &mut mesh.triangles {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize].as_dvec3());
        let normal: Vec3 = triangle.iter().map(|&vertex| mesh.normals[vertex as usize]).sum();
        if (b - a).cross(c - a).dot(normal.as_dvec3()) < 0.0 {
            triangle.swap(1, 2);
        }
    }
}

/// Weighted by the faces' angles, after Thürmer and Wüthrich 1998. Vertices that only share a position stay apart.
fn vertex_normals(mesh: &Mesh) -> Vec<Vec3> {
    let mut sums = vec![DVec3::ZERO; mesh.positions.len()];
    for triangle in &mesh.triangles {
        let corners = triangle.map(|vertex| mesh.positions[vertex as usize].as_dvec3());
        let Some(normal) = (corners[1] - corners[0]).cross(corners[2] - corners[0]).try_normalize() else { continue };
        for (at, &vertex) in triangle.iter().enumerate() {
            let angle = (corners[(at + 1) % 3] - corners[at]).angle_between(corners[(at + 2) % 3] - corners[at]);
            sums[vertex as usize] += normal * angle;
        }
    }
    sums.into_iter().map(usable_normal).collect()
}
