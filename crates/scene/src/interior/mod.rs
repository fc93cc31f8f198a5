//! Finds a good place to stand inside a building, and tells a building from a lone object.

mod caster;
mod openness;
mod places;
#[cfg(test)]
mod tests;

use glam::DVec3;
use rayon::prelude::*;

use self::caster::{Caster, largest_instances};
use self::places::{Place, WAYS, direction};
use crate::scene::{Bounds, Camera, Instance, LightKind, Person, Pose, Scene};

/// The view is through a wide lens.
const FOV: f32 = 60.0;
/// A face is level, or upright, if it is within this sine of it: 8°.
const SQUARE: f64 = 0.14;
/// A building's level faces cover at least this share of its footprint.
const MIN_LEVEL_AREA: f64 = 0.3;
/// Somewhere in a building, the walls in every direction are this many eye heights apart. A van is narrower.
const MIN_WIDTH: f64 = 1.5;

pub struct Interior {
    /// From the floor of the lowest storey, level, toward the most open view.
    pub view: Camera,
    /// The bounds of the building, if it is one, and not only a hollow object.
    pub building: Option<Bounds>,
}

impl Interior {
    /// `None` if there is nowhere to stand that has walls around it.
    pub fn find(scene: &Scene, pose: &Pose, person: Person) -> Option<Self> {
        let bounds = standing_bounds(pose, person)?;
        let caster = Caster::new(scene, pose, bounds.center(), bounds.radius());
        let mut places = places::on_lowest_storey(&caster, bounds, person);
        // Of several rooms, the one that the scene's author looked at is the one to see.
        let is_in_authors_room = |place: &Place| scene.view.is_some_and(|view| caster.is_clear(view.eye, place.eye));
        if scene.view.is_some_and(|it| bounds.nearest_distance(it.eye) == 0.0) && places.iter().any(is_in_authors_room)
        {
            places.retain(is_in_authors_room);
        }
        let views: Vec<_> = places.par_iter().map(|it| (it, openness::best_way(&caster, it.eye, person))).collect();
        let (place, (way, _)) = views.into_iter().max_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
        let distance = place.walls[way].map_or(person.eye_height, |wall| wall.distance / 2.0);
        let view = Camera::look_at(place.eye, place.eye + direction(way) * distance, FOV);
        // A box that faces outward is a room only if something is in it.
        let is_used = !place.floor.is_back || holds_something(pose, bounds);
        let is_building = is_used && places.iter().any(|place| is_in_room(place, person));
        Some(Self { view, building: is_building.then_some(bounds) })
    }

    /// The same, if it is of a building. Most other things are told without building a tree.
    pub fn of_building(scene: &Scene, pose: &Pose, person: Person) -> Option<Self> {
        let footprint = standing_bounds(pose, person)?.footprint();
        let normals =
            largest_instances(pose).into_par_iter().flat_map(Instance::triangles).map(|[a, b, c]| (b - a).cross(c - a));
        let level = normals.filter(|normal| normal.with_y(0.0).length() < SQUARE * normal.y.abs());
        let has_floor = level.map(|normal| normal.y.abs() / 2.0).sum::<f64>() >= MIN_LEVEL_AREA * footprint;
        has_floor.then(|| Self::find(scene, pose, person))?.filter(|interior| interior.building.is_some())
    }
}

/// The scene's bounds, drawn in to what rises from the ground. `None` if nothing does.
fn standing_bounds(pose: &Pose, person: Person) -> Option<Bounds> {
    let standing = pose.instances.iter().map(Instance::bounds).filter(|bounds| bounds.size().y > person.step());
    let (bounds, all) = (standing.fold(Bounds::EMPTY, Bounds::union).intersection(pose.subject()), pose.subject());
    (!bounds.is_empty() && bounds.radius().is_normal())
        .then(|| Bounds { min: bounds.min.with_y(all.min.y), max: bounds.max.with_y(all.max.y) })
}

/// Whether upright walls can be seen around it, and they are as far apart as a room's.
fn is_in_room(place: &Place, person: Person) -> bool {
    let upright = place.walls.iter().flatten().filter(|wall| !wall.is_culled && wall.normal.y.abs() < SQUARE);
    let distance = |way: usize| place.walls[way].map_or(f64::INFINITY, |wall| wall.distance);
    let is_wide = |way: usize| distance(way) + distance(way + WAYS / 2) >= MIN_WIDTH * person.eye_height;
    upright.count() > WAYS / 2 && (0..WAYS / 2).all(is_wide)
}

fn holds_something(pose: &Pose, bounds: Bounds) -> bool {
    let is_within = |point: DVec3| bounds.nearest_distance(point) == 0.0;
    let mut lamps = pose.lights.iter().filter(|light| !matches!(light.item.kind, LightKind::Directional { .. }));
    let is_furniture = |it: Bounds| it.footprint() < bounds.footprint() / 2.0 && is_within(it.center());
    lamps.any(|lamp| is_within(lamp.world.translation)) || pose.instances.iter().map(Instance::bounds).any(is_furniture)
}
