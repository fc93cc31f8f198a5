//! Analytic shapes as triangles. Their axis is +Z.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::geometry::RawMesh;

/// Faces around a full turn. The outline is then within 0.12% of the radius, and a sphere's area within 0.2%.
const SIDES: u32 = 64;

/// A point of a surface, its normal, and its UVs.
pub type Vertex = (DVec3, DVec3, DVec2);

impl RawMesh {
    /// Adds a grid of so many `cells` over the unit square, facing along dp/du × dp/dv. Triangles with no area are
    /// left out.
    pub fn add_patch(&mut self, cells: [u32; 2], vertex: impl Fn(DVec2) -> Vertex) {
        let ([across, down], first) = (cells, self.positions.len() as u32);
        for (row, column) in (0..=down).flat_map(|row| (0..=across).map(move |column| (row, column))) {
            let (position, normal, uv) =
                vertex(DVec2::new(f64::from(column) / f64::from(across), f64::from(row) / f64::from(down)));
            self.positions.push(position);
            self.normals.push(normal);
            self.uvs.push(uv.as_vec2().into());
        }
        for corner in (0..down).flat_map(|row| (0..across).map(move |column| first + row * (across + 1) + column)) {
            let below = corner + across + 1;
            for triangle in [[corner, corner + 1, below + 1], [corner, below + 1, below]] {
                let [a, b, c] = triangle.map(|vertex| self.positions[vertex as usize]);
                self.triangles.extend((a != b && b != c && c != a).then_some(triangle));
            }
        }
    }

    fn patch(cells: [u32; 2], vertex: impl Fn(DVec2) -> Vertex) -> Self {
        let mut mesh = Self::default();
        mesh.add_patch(cells, vertex);
        mesh
    }
}

/// The faces that so many `radians` of a turn need.
fn sides(radians: f64) -> u32 {
    ((radians.abs() / TAU * f64::from(SIDES)).ceil() as u32).clamp(1, SIDES)
}

/// A direction in the XY plane. A full turn ends exactly where it began.
fn around(radians: f64) -> DVec3 {
    DVec2::from_angle(radians % TAU).extend(0.0)
}

/// From -1 to 1 in X and Y, with u and v along those.
pub fn rectangle() -> RawMesh {
    RawMesh::patch([1, 1], |at| ((at * 2.0 - 1.0).extend(0.0), DVec3::Z, at))
}

/// From -1 to 1 along each axis, with each face's UVs as Mitsuba's cube has them.
pub fn cube() -> RawMesh {
    let (x, y, z, mut mesh) = (DVec3::X, DVec3::Y, DVec3::Z, RawMesh::default());
    for [normal, u, v] in [[x, y, -z], [-x, y, z], [y, -x, -z], [-y, z, x], [z, y, x], [-z, -y, x]] {
        mesh.add_patch([1, 1], |at| (normal + u * (2.0 * at.x - 1.0) + v * (2.0 * at.y - 1.0), normal, at));
    }
    mesh
}

/// The unit sphere between two `polar` angles from +Z. u runs around it for `sweep` radians, and v down.
pub fn sphere(polar: [f64; 2], sweep: f64) -> RawMesh {
    RawMesh::patch([sides(sweep), sides(polar[1] - polar[0])], |at| {
        let (sine, cosine) = (polar[0] + (polar[1] - polar[0]) * at.y).sin_cos();
        // The sine of π is not quite zero, and the pole must be one point.
        let normal = around(sweep * at.x) * if cosine.abs() == 1.0 { 0.0 } else { sine } + DVec3::Z * cosine;
        (normal, normal, at)
    })
}

/// The unit disk with a hole of the `inner` radius. `uv` is given the fractions of the way around it and outward.
pub fn disk(inner: f64, sweep: f64, is_textured: bool, uv: impl Fn(DVec2) -> DVec2) -> RawMesh {
    /// Polar UVs bend across a long triangle, so a textured disk has this many rings.
    const RINGS: u32 = 16;
    RawMesh::patch([sides(sweep), if is_textured { RINGS } else { 1 }], |at| {
        (around(sweep * at.x) * (inner + (1.0 - inner) * at.y), DVec3::Z, uv(at))
    })
}

/// An open tube of unit radius, from 0 to 1 in Z. `uv` is given the fractions of the way around it and along it.
pub fn cylinder(sweep: f64, uv: impl Fn(DVec2) -> DVec2) -> RawMesh {
    RawMesh::patch([sides(sweep), 1], |at| (around(sweep * at.x).with_z(at.y), around(sweep * at.x), uv(at)))
}
