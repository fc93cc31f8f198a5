//! Vertex snapping for the measuring tool.

use glam::{DVec3, Vec2};
use rayon::prelude::*;

use super::pick::pick;
use crate::scene::{CrossSection, Instance, Pose, Scene, Screen, Section};

/// Of the vertices near the cursor, only this many are tested for occlusion, since each test takes a ray.
const MAX_CANDIDATES: usize = 4;
/// A vertex is visible unless a surface is more than this many pixels' width in front of it.
const OCCLUSION_PIXELS: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SnapPoint {
    pub point: DVec3,
    pub is_vertex: bool,
}

/// The nearest visible vertex within `radius` pixels of the cursor, or else the surface under it.
pub(crate) fn snap_point(scene: &Scene, pose: &Pose, screen: &Screen, cursor: Vec2, radius: f32) -> Option<SnapPoint> {
    let hit_at = |pixel| pick(scene, pose, screen.ray(pixel)).map(|hit| hit.point);
    let surface = hit_at(cursor);
    let behind =
        |point: DVec3, front: DVec3| (front - point).dot(screen.toward_viewer(point)) / screen.pixel_size(point);
    let is_near = |&point: &DVec3| {
        screen.project(point).is_some_and(|pixel| pixel.distance(cursor) < radius)
            && scene.section.is_none_or(|section| section.height(point) <= 0.0)
    };
    let mut near: Vec<DVec3> = pose.instances.par_iter().flat_map(Instance::vertices).filter(is_near).collect();
    // Sorted by distance from the picked surface, or else from the eye, so that vertices on the far side come last.
    let apart = |point: &DVec3| point.distance(surface.unwrap_or(screen.camera.eye));
    near.sort_by(|a, b| apart(a).total_cmp(&apart(b)));
    near.dedup();
    let is_visible = |&point: &DVec3| {
        screen.project(point).and_then(hit_at).is_none_or(|front| behind(point, front) < OCCLUSION_PIXELS)
    };
    let vertex = near.into_iter().take(MAX_CANDIDATES).find(is_visible);
    vertex.or(surface).map(|point| SnapPoint { point, is_vertex: vertex.is_some() })
}

/// A corner of the cut's outline within `radius` pixels of the cursor, or else a point of that outline, or of the cap
/// under the cursor. From the side that is left out, nothing hides these.
pub(crate) fn snap_to_cut(
    (plane, cut): (Section, &CrossSection),
    screen: &Screen,
    cursor: Vec2,
    radius: f32,
) -> Option<SnapPoint> {
    let ray = screen.ray(cursor);
    let under =
        ray.on_plane(plane.normal * plane.offset, plane.normal).filter(|_| ray.direction.dot(plane.normal) < 0.0)?;
    let nearest = |points: &mut dyn Iterator<Item = DVec3>| {
        let apart = points.filter_map(|point| Some((screen.project(point)?.distance(cursor), point)));
        apart.filter(|&(pixels, _)| pixels < radius).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point)
    };
    let on_edge = |&[from, to]: &[DVec3; 2]| {
        from.lerp(to, ((under - from).dot(to - from) / from.distance_squared(to)).clamp(0.0, 1.0))
    };
    let corner = nearest(&mut cut.outline.as_flattened().iter().copied());
    let on_cap = || cut.triangles().any(|corners| ray.intersect_triangle(corners, true).is_some()).then_some(under);
    let point = corner.or_else(|| nearest(&mut cut.outline.iter().map(on_edge))).or_else(on_cap)?;
    Some(SnapPoint { point, is_vertex: corner.is_some() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Camera, Material, Shape, Transform};

    #[test]
    fn a_cut_is_taken_at_its_corners_its_outline_and_its_cap() {
        let (mut scene, plane) = (Scene::default(), Section::through(DVec3::Z * 0.25, DVec3::Z));
        scene.add_shape("", Shape::CUBE, Transform::default(), Material::default());
        scene.section = Some(plane);
        let cut = CrossSection::of(&scene, &scene.pose(0.0));
        let screen = Screen::new(Camera::look_at(DVec3::Z * 3.0, DVec3::ZERO, 45.0), Vec2::ZERO, Vec2::splat(900.0));
        let snapped = |[x, y]: [f64; 2]| {
            snap_to_cut((plane, &cut), &screen, screen.project(DVec3::new(x, y, 0.25)).unwrap(), 10.0)
                .map(|it| it.point)
        };
        for (cursor, [x, y]) in [([0.51, 0.49], [0.5, 0.5]), ([0.51, 0.24], [0.5, 0.24]), ([0.1, 0.2], [0.1, 0.2])] {
            assert!(snapped(cursor).unwrap().abs_diff_eq(DVec3::new(x, y, 0.25), 1e-6), "{cursor:?}");
        }
        assert_eq!(snapped([0.6, 0.0]), None);
    }

    #[test]
    fn a_corner_is_taken_from_just_outside_it_unless_it_is_hidden() {
        let mut scene = Scene::default();
        scene.add_shape("", Shape::CUBE, Transform::default(), Material::default());
        let screen = Screen::new(Camera::look_at(DVec3::Z * 3.0, DVec3::ZERO, 45.0), Vec2::ZERO, Vec2::splat(900.0));
        let beside = |corner| {
            snap_point(&scene, &scene.pose(0.0), &screen, screen.project(corner).unwrap() + 4.0, 10.0).unwrap()
        };
        assert_eq!(beside(DVec3::splat(0.5)), SnapPoint { point: DVec3::splat(0.5), is_vertex: true });
        let hidden = beside(DVec3::splat(-0.5));
        assert!(!hidden.is_vertex && (hidden.point.z - 0.5).abs() < 1e-9);
    }
}
