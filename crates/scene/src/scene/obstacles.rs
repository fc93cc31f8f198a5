//! The triangles in one small region, for questions that have no need of a tree.

use glam::DVec3;
use rayon::prelude::*;

use super::{Bounds, Instance, Ray, Section};

pub struct Obstacles {
    triangles: Vec<[DVec3; 3]>,
    section: Option<Section>,
}

impl Obstacles {
    /// The triangles whose boxes meet `region`. What a `section` leaves out is no obstacle.
    pub fn gather(instances: &[Instance], region: Bounds, section: Option<Section>) -> Self {
        let near = instances.par_iter().filter(|instance| instance.bounds().overlaps(region));
        let triangles = near.flat_map(Instance::triangles).filter(|&corners| Bounds::of(corners).overlaps(region));
        Self { triangles: triangles.collect(), section }
    }

    /// The triangles that meet a smaller region.
    pub fn within(&self, region: Bounds) -> Self {
        let triangles = self.triangles.iter().copied().filter(|&corners| Bounds::of(corners).overlaps(region));
        Self { triangles: triangles.collect(), section: self.section }
    }

    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    fn is_there(&self, point: DVec3) -> bool {
        self.section.is_none_or(|section| section.height(point) <= 0.0)
    }

    /// How far off is each that a ray meets, from either side, in no order.
    pub fn hits(&self, ray: Ray) -> impl Iterator<Item = f64> {
        let distances = self.triangles.iter().filter_map(move |&corners| ray.intersect_triangle(corners, true));
        distances.filter(move |&distance| self.is_there(ray.at(distance)))
    }

    pub fn first_hit(&self, origin: DVec3, direction: DVec3) -> Option<f64> {
        self.hits(Ray { origin, direction }).min_by(f64::total_cmp)
    }

    /// The point of any of them that is nearest to `center`, if one is within `radius`.
    pub fn nearest(&self, center: DVec3, radius: f64) -> Option<DVec3> {
        let points = self.triangles.iter().map(|&corners| nearest_on(corners, center));
        let near = points.filter(|&point| point.distance(center) < radius && self.is_there(point));
        near.min_by(|a, b| a.distance(center).total_cmp(&b.distance(center)))
    }
}

/// A triangle's nearest point: straight across from `point` if that is inside it, and otherwise on one of its edges.
pub fn nearest_on([a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let (edges, normal) = ([(a, b), (b, c), (c, a)], (b - a).cross(c - a));
    if edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return point - (point - a).project_onto(normal);
    }
    let on_edge = |(from, to): (DVec3, DVec3)| {
        let share = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
        from.lerp(to, share.clamp(0.0, 1.0))
    };
    let nearer = |best: DVec3, other: DVec3| if other.distance(point) < best.distance(point) { other } else { best };
    edges.map(on_edge).into_iter().fold(a, nearer)
}
