//! Hangs a new lamp in free space, at a strength that suits the exposure.

use std::f64::consts::PI;

use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;

use crate::scene::{Bounds, Camera, Instance, Light, LightKind, Pose, Ray, Scene, Screen, Transform, nearest_on};
use crate::viewer::camera::pick;

/// A white wall that is the nearest thing to the lamp gains this share of the radiance that is shown as white. It is
/// about three times middle grey, so the lamp is plain to see, and far from clipping.
const PEAK: f64 = 0.5;
const WHITE_ALBEDO: f64 = 0.8;
/// Places are tried behind these points of the picture. They are in its upper half, where lamps hang.
const ACROSS: [f32; 5] = [0.5, 0.35, 0.65, 0.2, 0.8];
const DOWN: [f32; 4] = [0.5, 0.38, 0.26, 0.14];
/// On each ray, they are these shares of the view's depth short of what it shows.
const SETBACKS: [f64; 5] = [0.1, 0.2, 0.3, 0.42, 0.55];
/// More free space than this share of the view's depth is no better: the lamp would only come up to the eye.
const AMPLE: f64 = 0.3;
/// A place at the top of the picture is worth this much more free space than one in the middle.
const HEIGHT_BONUS: f64 = 0.5;
/// As shares of the free space: the radius of a bulb, which softens its shadows, and the side of a panel.
const BULB: f64 = 0.04;
const PANEL: f64 = 0.5;

/// Where a lamp goes, and what it shines on.
struct Site {
    position: DVec3,
    /// The distance to the nearest surface.
    clearance: f64,
    aim: DVec3,
}

/// A light of this kind in the camera's view, for a picture that is exposed by so many `stops`.
pub(super) fn in_view(light: Light, scene: &Scene, pose: &Pose, camera: Camera, stops: f32) -> (Light, Transform) {
    let site = site_in_view(scene, pose, camera);
    let direction = match light.kind {
        LightKind::Directional { .. } => DVec3::new(-1.0, -2.0, -1.0),
        LightKind::Point { .. } => DVec3::NEG_Y,
        LightKind::Spot { .. } | LightKind::Area { .. } => site.aim - site.position,
    };
    (fitted(light, &site, stops), Transform::at(site.position).facing(direction))
}

/// A scene with just a lamp, in the free space high in the middle of a room.
pub(super) fn for_room(pose: &Pose, stops: f32) -> Scene {
    // As shares of the room's size, from its middle: above most furniture, and clear of the ceiling.
    const HEIGHT: f64 = 0.15;
    const ASIDE: [f64; 3] = [0.0, -0.2, 0.2];
    const WARM_WHITE: Vec3 = Vec3::new(1.0, 0.92, 0.82);
    let bounds = pose.subject().or_unit();
    let shares = ASIDE.into_iter().flat_map(|x| ASIDE.map(|z| DVec3::new(x, HEIGHT, z)));
    let places = Vec::from_iter(shares.map(|share| bounds.center() + share * bounds.size()));
    let free = clearances(pose, &places, bounds.radius());
    let best = (0..places.len()).fold(0, |best, at| if free[at] > free[best] { at } else { best });
    let site = Site { position: places[best], clearance: free[best], aim: bounds.center() };
    let (mut scene, light) = (Scene::default(), Light { color: WARM_WHITE, ..Light::default() });
    scene.place_light("Lamp", fitted(light, &site, stops), Transform::at(site.position));
    scene
}

fn site_in_view(scene: &Scene, pose: &Pose, camera: Camera) -> Site {
    let screen = Screen::new(camera, Vec2::ZERO, Vec2::ONE);
    let depth_of = |point: DVec3| (camera.eye - point).dot(screen.basis.z_axis);
    let pixels = Vec::from_iter(DOWN.into_iter().flat_map(|y| ACROSS.map(|x| Vec2::new(x, y))));
    let hits = Vec::from_iter(pixels.iter().map(|&pixel| pick(scene, pose, screen.ray(pixel)).map(|hit| hit.point)));
    // The surface nearest the middle of the picture.
    let aim = hits.iter().flatten().next().copied().unwrap_or(camera.target);
    // The view's depth: to the median surface, but through a long lens no more than twice the picture's height.
    let mut depths = Vec::from_iter(hits.iter().flatten().map(|&hit| depth_of(hit)));
    depths.sort_by(f64::total_cmp);
    let median = depths.get(depths.len() / 2).copied().unwrap_or(depth_of(camera.target));
    let span = median.min(2.0 * screen.pixel_size(camera.eye - screen.basis.z_axis * median));

    let (mut places, mut bonuses) = (Vec::new(), Vec::new());
    for (&pixel, hit) in pixels.iter().zip(&hits) {
        let (ray, shown) = (screen.ray(pixel), hit.map_or(median, depth_of).min(median));
        for depth in SETBACKS.map(|share| shown - share * span).into_iter().filter(|&depth| depth > AMPLE * shown) {
            places.push(rounded(ray.at(depth / -ray.direction.dot(screen.basis.z_axis)), span));
            bonuses.push(1.0 + HEIGHT_BONUS * f64::from(1.0 - 2.0 * pixel.y));
        }
    }
    let free = clearances(pose, &places, AMPLE * span);
    let score = |at: usize| free[at] * bonuses[at];
    let mut order = Vec::from_iter(0..places.len());
    order.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
    // The camera sees through a section and the backs of walls. The lamp must not end up behind those.
    let best = order.iter().find(|&&at| shines_on(pose, places[at], aim)).or(order.first());
    best.map_or(Site { position: aim + DVec3::Y, clearance: 1.0, aim }, |&at| Site {
        position: places[at],
        clearance: clearances(pose, &[places[at]], places[at].distance(aim))[0],
        aim,
    })
}

/// To three digits of `span`, so that the numbers stay short.
fn rounded(position: DVec3, span: f64) -> DVec3 {
    let digits = 10_f64.powf(2.0 - span.log10().floor());
    Some((position * digits).round() / digits).filter(|it| it.is_finite()).unwrap_or(position)
}

/// The distance from each place to the nearest triangle, up to `most`.
fn clearances(pose: &Pose, places: &[DVec3], most: f64) -> Vec<f64> {
    let all = Bounds::of(places.iter().copied());
    let (region, unknown) = (Bounds { min: all.min - most, max: all.max + most }, || vec![most; places.len()]);
    let near = pose.instances.par_iter().filter(|it| it.bounds().overlaps(region)).flat_map(Instance::triangles);
    let narrowed = near.fold(unknown, |mut least, corners| {
        let bounds = Bounds::of(corners);
        if bounds.overlaps(region) {
            for (least, &place) in least.iter_mut().zip(places).filter(|it| bounds.nearest_distance(*it.1) < *it.0) {
                *least = least.min(nearest_on(corners, place).distance(place));
            }
        }
        least
    });
    narrowed.reduce(unknown, |a, b| a.into_iter().zip(b).map(|(a, b)| a.min(b)).collect())
}

fn shines_on(pose: &Pose, place: DVec3, point: DVec3) -> bool {
    /// The surface that `point` is on does not count.
    const SHORT_OF_IT: f64 = 0.99;
    let (ray, swept) = (Ray { origin: place, direction: point - place }, Bounds::of([place, point]));
    let near = pose.instances.par_iter().filter(|instance| instance.bounds().overlaps(swept));
    !near.flat_map(Instance::triangles).any(|it| ray.intersect_triangle(it, true).is_some_and(|at| at < SHORT_OF_IT))
}

/// `light`, with the size and the intensity that suit the site.
fn fitted(mut light: Light, site: &Site, stops: f32) -> Light {
    /// A lamp that is aimed lights what is beside it only at a slant, so it counts that as this many times as far.
    const AIMED: f64 = 1.5;
    let lux = PEAK * f64::from(-stops).exp2() * PI / WHITE_ALBEDO;
    let ahead = site.position.distance(site.aim).min(AIMED * site.clearance);
    let intensity = match &mut light.kind {
        LightKind::Directional { .. } => lux,
        LightKind::Point { radius } => {
            *radius = short(BULB * site.clearance);
            lux * site.clearance.powi(2)
        }
        LightKind::Spot { radius, .. } => {
            *radius = short(BULB * site.clearance);
            lux * ahead.powi(2)
        }
        LightKind::Area { size } => {
            let side = short(PANEL * site.clearance).max(f32::MIN_POSITIVE);
            *size = Vec2::splat(side);
            lux * (ahead / f64::from(side)).powi(2)
        }
    };
    Light { intensity: short(intensity), ..light }
}

/// To two digits.
fn short(value: f64) -> f32 {
    format!("{value:.1e}").parse().ok().filter(|it: &f32| it.is_finite()).unwrap_or(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Material, Shape, Side};
    use crate::viewer::workspace::Addition;
    use crate::viewer::workspace::posed::PosedScene;

    /// Adds each kind of lamp, and checks it against every vertex, and the middle of every face, of the scene.
    fn check_every_kind(scene: &Scene, camera: Camera, stops: f32, is_well_placed: impl Fn(DVec3) -> bool) {
        let posed = PosedScene { scene: scene.clone().into(), time: 0.0, cache: Default::default() };
        for (name, kind) in Light::KINDS {
            let node = Addition::Light(kind).scene(&posed, camera, stops).nodes[0].clone();
            let (light, Transform { translation, rotation, .. }) = (node.light.unwrap(), node.transform);
            assert!(is_well_placed(translation), "{name} at {translation}");
            let pose = posed.deformed();
            let triangles: Vec<_> = pose.instances.par_iter().flat_map(Instance::triangles).collect();
            let ahead = Ray { origin: translation, direction: rotation * DVec3::NEG_Z };
            let on_axis = triangles.iter().filter_map(|&it| Some(ahead.at(ahead.intersect_triangle(it, true)?)));
            let lux = |point: DVec3| {
                let cosine = (point - translation).normalize().dot(ahead.direction);
                let share = match light.kind {
                    LightKind::Directional { .. } => return f64::from(light.intensity),
                    LightKind::Point { .. } => 1.0,
                    LightKind::Spot { outer, .. } => f64::from(cosine > f64::from(outer).to_radians().cos()),
                    LightKind::Area { size } => f64::from(size.x * size.y) * cosine.max(0.0),
                };
                f64::from(light.intensity) * share / point.distance_squared(translation)
            };
            let points = triangles.iter().map(|&it| nearest_on(it, translation)).chain(on_axis);
            let shown = points.map(lux).fold(0.0, f64::max) * 0.8 / PI * f64::from(stops).exp2();
            assert!((0.08..1.0).contains(&shown), "{name} shows white paint as {shown}");
        }
    }

    #[test]
    fn a_lamp_hangs_clear_of_a_room_s_walls_and_burns_nothing_at_any_exposure() {
        let (mut scene, size) = (Scene::default(), Vec3::new(5.0, 3.0, 7.0));
        let material = Material { double_sided: true, ..Material::default() };
        scene.add_shape("", Shape::Cube { size, bevel: 0.0 }, Transform::default(), material);
        let is_clear = |at: DVec3| (size.as_dvec3() / 2.0 - at.abs()).min_element() > 0.7;
        for stops in [-9.0, 0.0, 6.0] {
            check_every_kind(&scene, Camera::look_at(DVec3::new(1.0, 0.1, 3.0), DVec3::ZERO, 60.0), stops, is_clear);
        }

        // From outside, through a wall that is seen only from within.
        let mut lining = Shape::Cube { size, bevel: 0.0 }.mesh();
        lining.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        (scene.meshes[0], scene.materials[0].double_sided) = (lining.into(), false);
        check_every_kind(&scene, Camera::framing(scene.pose(0.0).bounds, 45.0, 1.0), 0.0, is_clear);
    }

    #[test]
    fn a_lamp_stands_off_from_a_lone_object_of_any_size() {
        for size in [1e-3, 1.0, 1e4] {
            let (mut scene, scale) = (Scene::default(), DVec3::splat(size));
            scene.add_shape("", Shape::SPHERE, Transform { scale, ..Transform::default() }, Material::default());
            let bounds = scene.pose(0.0).bounds;
            for camera in [Camera::framing(bounds, 45.0, 1.0), Camera::from_side(Side::Front, bounds, 1.0)] {
                check_every_kind(&scene, camera, 0.0, |at| (0.8..2.0).contains(&(at.length() / size)) && at.y > 0.0);
            }
        }
    }
}
