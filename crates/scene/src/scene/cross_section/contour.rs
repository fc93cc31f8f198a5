//! The curves in which a plane meets meshes, in the plane's own coordinates.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use crate::scene::{Alpha, Bounds, Instance, Material, Section};

/// Coordinates in a section's plane. Seen from the side that is left out, they are right-handed.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    origin: DVec3,
    axes: [DVec3; 2],
}

impl Frame {
    pub fn of(section: Section) -> Self {
        let across = section.normal.any_orthonormal_vector();
        Self { origin: section.normal * section.offset, axes: [across, section.normal.cross(across)] }
    }

    pub fn to_plane(self, point: DVec3) -> DVec2 {
        self.axes.map(|axis| axis.dot(point - self.origin)).into()
    }

    pub fn to_world(self, point: DVec2) -> DVec3 {
        self.origin + self.axes[0] * point.x + self.axes[1] * point.y
    }
}

/// A polyline with the surface's back on its left, so one round a solid runs counter-clockwise.
#[derive(Clone)]
pub(super) struct Contour {
    /// At least two. A closed contour ends with its first.
    pub points: Vec<DVec2>,
    /// The node of its first segment.
    pub node: usize,
    /// Of all the instances that it runs through.
    pub extent: Bounds,
    /// Whether any of its surface shows from behind, so that its direction may mean nothing.
    pub is_two_sided: bool,
    /// Whether all of its surface is alpha-tested, as leaves are.
    pub is_cutout: bool,
}

impl Contour {
    pub fn is_closed(&self) -> bool {
        self.points.first() == self.points.last()
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec2; 2]> {
        self.points.windows(2).map(|pair| [pair[0], pair[1]])
    }

    pub fn length(&self) -> f64 {
        self.edges().map(|[from, to]| from.distance(to)).sum()
    }

    /// Positive if it runs counter-clockwise.
    pub fn signed_area(&self) -> f64 {
        self.edges().map(|[from, to]| (from - self.points[0]).perp_dot(to - self.points[0]) / 2.0).sum()
    }

    /// The least and the greatest corner of its box.
    pub fn corners(&self) -> [DVec2; 2] {
        self.points.iter().fold([self.points[0]; 2], |[min, max], &point| [min.min(point), max.max(point)])
    }

    pub fn diagonal(&self) -> f64 {
        let [min, max] = self.corners();
        min.distance(max)
    }

    /// By the even-odd rule.
    pub fn encloses(&self, point: DVec2) -> bool {
        let crosses = |&[a, b]: &[DVec2; 2]| {
            (a.y > point.y) != (b.y > point.y) && ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y)
        };
        self.edges().filter(crosses).count() % 2 == 1
    }

    /// Drops the points that lie on a straight line, where the plane met the diagonal of a flat face.
    pub fn simplified(mut self) -> Self {
        /// In radians: above the rounding of single-precision vertices, and too little to see.
        const STRAIGHT: f64 = 1e-4;
        let is_straight = |a: DVec2, b: DVec2, c: DVec2| (b - a).perp_dot(c - b).abs() < STRAIGHT * (b - a).dot(c - b);
        let (is_closed, mut kept) = (self.is_closed(), Vec::<DVec2>::new());
        self.points.dedup();
        for &point in &self.points {
            if matches!(kept[..], [.., a, b] if is_straight(a, b, point)) {
                kept.pop();
            }
            kept.push(point);
        }
        if is_closed && matches!(kept[..], [first, second, .., last, _] if is_straight(last, first, second)) {
            kept.pop();
            kept[0] = kept[kept.len() - 1];
        }
        Self { points: kept, ..self }
    }
}

/// One contour for each triangle that the plane crosses. `material` gives that of each part.
pub(super) fn segments<'a>(
    instance: &Instance,
    section: Section,
    material: impl Fn(usize) -> Option<&'a Material>,
) -> Vec<Contour> {
    /// Fewer vertices than this are not worth another thread.
    const MIN_PER_THREAD: usize = 4096;
    let (mesh, frame, extent) = (&instance.mesh, Frame::of(section), instance.bounds());
    let (height, is_mirrored) =
        (section.height_in(&instance.world, mesh.bounds()), instance.world.matrix3.determinant() < 0.0);
    let heights: Vec<f64> =
        mesh.positions.par_iter().with_min_len(MIN_PER_THREAD).map(|point| height(point.as_dvec3())).collect();
    // From the low end, so that the faces on both sides of an edge find the very same point.
    let crossing = |low: usize, high: usize| {
        let [from, to] = [low, high].map(|vertex| mesh.positions[vertex].as_dvec3());
        let point = from + (to - from) * (heights[low] / (heights[low] - heights[high]));
        frame.to_plane(instance.world.transform_point3(point))
    };
    let mut found = Vec::new();
    for (index, part) in mesh.parts.iter().enumerate() {
        let is_two_sided = material(index).is_some_and(|it| it.double_sided);
        let is_cutout = material(index).is_some_and(|it| matches!(it.alpha, Alpha::Mask(_)));
        for at in part.triangles.clone() {
            let [a, b, c] = mesh.triangles[at].map(|vertex| vertex as usize);
            let (edges, is_above) = ([(a, b), (b, c), (c, a)], |vertex: usize| heights[vertex] > 0.0);
            let Some(down) = edges.iter().find(|edge| is_above(edge.0) && !is_above(edge.1)) else { continue };
            let Some(up) = edges.iter().find(|edge| !is_above(edge.0) && is_above(edge.1)) else { continue };
            let (from, to) = (crossing(down.1, down.0), crossing(up.0, up.1));
            if from != to && (to - from).is_finite() {
                let points = if is_mirrored { vec![to, from] } else { vec![from, to] };
                let is_two_sided = is_two_sided || mesh.is_backed(at);
                found.push(Contour { points, node: instance.node, extent, is_two_sided, is_cutout });
            }
        }
    }
    found
}
