//! Lines as solids, so that every mode draws them and they cast shadows.

use glam::Vec3;

use super::{Mesh, Part};

impl Mesh {
    /// How many triangles [`Self::into_wires`] makes of a segment.
    pub const WIRE_TRIANGLES: usize = 6;

    /// One part with a thin three-sided tube along each pair of this mesh's vertices, in place of its triangles.
    ///
    /// The tubes are about a pixel wide when the mesh fills a window.
    pub fn into_wires(mut self, segments: &[[u32; 2]]) -> Self {
        let radius = self.bounds().radius() as f32 / 1000.0;
        let sources: Vec<_> = segments.iter().flat_map(|&[from, to]| [from, from, from, to, to, to]).collect();
        self.select_vertices(&sources);
        (self.normals, self.tangents, self.triangles) = (Vec::new(), Vec::new(), Vec::new());
        for (tube, first) in self.positions.as_chunks_mut::<6>().0.iter_mut().zip((0..).step_by(6)) {
            let along = (tube[3] - tube[0]).normalize_or(Vec3::Z);
            let across = along.any_orthonormal_vector();
            let outward = [0.0, 120.0, 240.0].map(|degrees: f32| across.rotate_axis(along, degrees.to_radians()));
            for (position, normal) in tube.iter_mut().zip(outward.into_iter().cycle()) {
                *position += normal * radius;
                self.normals.push(normal);
            }
            for side in 0..3 {
                let (this, next) = (first + side, first + (side + 1) % 3);
                self.triangles.extend([[this, next, next + 3], [this, next + 3, this + 3]]);
            }
        }
        Self { parts: vec![Part { triangles: 0..self.triangles.len() }], bounds: None, ..self }
    }
}
