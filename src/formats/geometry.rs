//! What the readers of polygon formats share.

use glam::{DVec2, DVec3, Vec3};

use super::error::contained;
use crate::scene::Bounds;

/// The point to measure positions from, so that single precision keeps their detail: zero unless they are far off.
pub(super) fn local_origin(bounds: Bounds) -> DVec3 {
    const FAR: f64 = 64.0;
    match !bounds.is_empty() && bounds.center().length() > FAR * bounds.radius() {
        true => bounds.center(),
        false => DVec3::ZERO,
    }
}

/// Whether a position is finite, and small enough for lengths to be squared in single precision.
pub(super) fn is_usable(position: DVec3) -> bool {
    position.abs().cmplt(DVec3::splat(1e18)).all()
}

/// A file's normal at unit length, or zero, which asks for a computed one, if it has no direction.
pub(super) fn usable_normal(normal: DVec3) -> Vec3 {
    normal.normalize_or_zero().as_vec3()
}

/// `value`, or zero in place of an infinity or NaN.
pub(super) fn finite(value: f32) -> f32 {
    if value.is_finite() { value } else { 0.0 }
}

/// Covers a polygon, concave or not, with triangles of the same winding.
pub(super) fn triangulate(corners: &[u32], positions: &[Vec3], mut emit: impl FnMut([u32; 3])) {
    let ears = (corners.len() > 3).then(|| flatten(corners, positions)).filter(|outline| !is_convex(outline));
    match ears.and_then(|outline| clip_ears(&outline)) {
        Some(ears) => ears.into_iter().for_each(|ear| emit(ear.map(|corner| corners[corner]))),
        None => (2..corners.len()).for_each(|last| emit([corners[0], corners[last - 1], corners[last]])),
    }
}

/// The polygon in its own plane, counter-clockwise. The plane's normal is the sum of a fan's areas (Newell's method).
fn flatten(corners: &[u32], positions: &[Vec3]) -> Vec<DVec2> {
    let origin = positions[corners[0] as usize].as_dvec3();
    let points = corners.iter().map(|&corner| positions[corner as usize].as_dvec3() - origin);
    let normal =
        points.clone().zip(points.clone().skip(1)).map(|(a, b)| a.cross(b)).sum::<DVec3>().normalize_or(DVec3::Z);
    let right = normal.any_orthonormal_vector();
    let up = normal.cross(right);
    points.map(|point| DVec2::new(point.dot(right), point.dot(up))).collect()
}

fn is_convex(outline: &[DVec2]) -> bool {
    let point = |index: usize| outline[index % outline.len()];
    (0..outline.len()).all(|i| (point(i + 1) - point(i)).perp_dot(point(i + 2) - point(i + 1)) > 0.0)
}

fn clip_ears(outline: &[DVec2]) -> Option<Vec<[usize; 3]>> {
    let coordinates: Vec<f64> = outline.iter().flat_map(DVec2::to_array).collect();
    let indices = contained(|| Ok(earcutr::earcut(&coordinates, &[], 2)?)).ok().filter(|found| !found.is_empty())?;
    let counter_clockwise = |&[a, b, c]: &[usize; 3]| {
        if (outline[b] - outline[a]).perp_dot(outline[c] - outline[a]) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    Some(indices.as_chunks().0.iter().map(counter_clockwise).collect())
}
