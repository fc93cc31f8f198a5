//! Cuts a mesh by a plane. Sutherland and Hodgman 1974, "Reentrant Polygon Clipping".

use std::collections::HashMap;

use glam::Vec3;

use super::{Mesh, Part};

/// A vertex of what is left: this share of the way from one old vertex to another.
type Blend = ([u32; 2], f32);

impl Mesh {
    /// The triangles where `heights`, one for each vertex, are not above zero. Every part stays, if only empty.
    pub fn below(&self, heights: &[f64]) -> Self {
        let mut blends = Vec::<Blend>::new();
        let (mut kept, mut crossings) = (vec![None; heights.len()], HashMap::new());
        let mut add = |blend| {
            blends.push(blend);
            blends.len() as u32 - 1
        };
        let (mut cut, mut corners) = (Self { name: self.name.clone(), ..Self::default() }, Vec::new());
        for part in &self.parts {
            let first = cut.triangles.len();
            for at in part.triangles.clone() {
                let [a, b, c] = self.triangles[at];
                corners.clear();
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    if heights[from as usize] <= 0.0 {
                        corners.push(*kept[from as usize].get_or_insert_with(|| add(([from; 2], 0.0))));
                    }
                    // From the low end, so that the faces on both sides of an edge find the very same point.
                    let ends = if heights[from as usize] < 0.0 { [from, to] } else { [to, from] };
                    let [low, high] = ends.map(|end| heights[end as usize]);
                    if low < 0.0 && high > 0.0 {
                        corners
                            .push(*crossings.entry(ends).or_insert_with(|| add((ends, (low / (low - high)) as f32))));
                    }
                }
                for last in 2..corners.len() {
                    cut.triangles.push([corners[0], corners[last - 1], corners[last]]);
                    cut.backed.extend(self.backed.get(at));
                }
            }
            cut.parts.push(Part { triangles: first..cut.triangles.len() });
        }
        let vectors =
            |vectors: &[Vec3]| blended::<3>(bytemuck::cast_slice(vectors), &blends).into_iter().map(Vec3::from);
        cut.positions = vectors(&self.positions).collect();
        cut.normals = vectors(&self.normals).map(|normal| normal.normalize_or(Vec3::Y)).collect();
        (cut.tangents, cut.colors) = (blended(&self.tangents, &blends), blended(&self.colors, &blends));
        cut.uvs = self.uvs.each_ref().map(|uvs| blended(uvs, &blends));
        cut.measured()
    }

    /// This mesh with one more part, of `triangles` that all face along `normal`.
    pub fn capped(mut self, triangles: &[[Vec3; 3]], normal: Vec3) -> Self {
        let positions = triangles.as_flattened().to_vec();
        self.append(Self {
            normals: vec![normal; positions.len()],
            triangles: (0..triangles.len() as u32).map(|at| [0, 1, 2].map(|corner| 3 * at + corner)).collect(),
            parts: vec![Part { triangles: 0..triangles.len() }],
            positions,
            ..Self::default()
        });
        self.measured()
    }
}

pub(super) fn blend<const N: usize>(attribute: &[[f32; N]], (ends, share): Blend) -> [f32; N] {
    let [from, to] = ends.map(|end| attribute[end as usize]);
    std::array::from_fn(|at| from[at] + (to[at] - from[at]) * share)
}

fn blended<const N: usize>(attribute: &[[f32; N]], blends: &[Blend]) -> Vec<[f32; N]> {
    if attribute.is_empty() { Vec::new() } else { blends.iter().map(|&it| blend(attribute, it)).collect() }
}

#[cfg(test)]
mod tests {
    use crate::scene::Shape;

    #[test]
    fn a_slice_of_a_sphere_has_the_area_that_archimedes_found() {
        let sphere = Shape::Sphere { radius: 1.0, sides: 256, rings: 128 }.mesh();
        let cap = sphere.below(&Vec::from_iter(sphere.positions.iter().map(|point| f64::from(point.x) + 0.37)));
        let corners = cap.triangles.iter().map(|triangle| triangle.map(|vertex| cap.positions[vertex as usize]));
        let area: f32 = corners.map(|[a, b, c]| (b - a).cross(c - a).dot(a.normalize()) / 2.0).sum();
        assert!((area / (std::f32::consts::TAU * 0.63) - 1.0).abs() < 0.001, "{area}");
        assert!((cap.bounds().max.x + 0.37).abs() < 1e-6 && cap.uvs[0].len() == cap.positions.len());
    }
}
