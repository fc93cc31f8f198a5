//! Triangulates a solid's cross-section.

use glam::DVec2;
use lyon_tessellation::geometry_builder::{BuffersBuilder, Positions, VertexBuffers};
use lyon_tessellation::math::{Point, point};
use lyon_tessellation::path::Path;
use lyon_tessellation::{FillOptions, FillTessellator};

use super::regions::Region;

/// The tessellator works in single precision, with tolerances meant for pixels. A region is scaled to this size for it.
const SPAN: f64 = 1024.0;
const TOLERANCE: f32 = 1e-3;

impl Region<'_> {
    /// Counter-clockwise. A contour may cross itself. There are none if the tessellator gives up.
    pub fn triangles(&self) -> Vec<[DVec2; 3]> {
        let (origin, scale) = (self.outer.points[0], SPAN / self.outer.diagonal());
        if !scale.is_normal() {
            return Vec::new();
        }
        let (mut path, is_counter_clockwise) = (Path::builder(), self.outer.signed_area() > 0.0);
        for (index, contour) in [self.outer].iter().chain(&self.holes).enumerate() {
            let scaled = contour.points[1..].iter().map(|&it| ((it - origin) * scale).as_vec2());
            let mut points = Vec::from_iter(scaled.map(|it| point(it.x, it.y)));
            if index > 0 && (contour.signed_area() > 0.0) == is_counter_clockwise {
                points.reverse();
            }
            path.add_polygon(lyon_tessellation::path::Polygon { points: &points, closed: true });
        }
        let (mut mesh, options) = (VertexBuffers::<Point, u32>::new(), FillOptions::non_zero());
        let output = &mut BuffersBuilder::new(&mut mesh, Positions);
        if FillTessellator::new().tessellate_path(&path.build(), &options.with_tolerance(TOLERANCE), output).is_err() {
            return Vec::new();
        }
        let corner = |index: u32| {
            let Point { x, y, .. } = mesh.vertices[index as usize];
            origin + DVec2::new(x.into(), y.into()) / scale
        };
        let triangles = mesh.indices.as_chunks::<3>().0.iter().map(|triangle| triangle.map(corner));
        triangles.map(|[a, b, c]| if (b - a).perp_dot(c - a) < 0.0 { [a, c, b] } else { [a, b, c] }).collect()
    }
}
