//! The places in a building where a person can stand.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::caster::{Caster, Hit};
use crate::scene::{Bounds, Person};

/// Places are tried on a grid of this many a side, and from each one looks this many ways.
const GRID: u32 = 31;
pub(super) const WAYS: usize = 32;
/// A place is indoors if so many of the ways end at a wall. A room that is open on one side has 24.
const MIN_WALLS: usize = 22;
/// The room that a person needs overhead, in eye heights.
const HEADROOM: f64 = 1.1;
/// The heights of shins, hips and chest, in eye heights. Nothing may be within the body's radius there.
const BODY: [f64; 3] = [0.2, 0.45, 0.75];
/// A floor's normal has at least this cosine to the vertical: within 18°.
const LEVEL: f64 = 0.95;
/// The most surfaces that are counted above one another: a tall house, with its furniture.
const MAX_LAYERS: usize = 64;
/// A height is a floor's if it has this share of the places that the commonest has. A ledge or a pit has fewer.
const FLOOR_SHARE: f64 = 0.25;
/// A place looks for so many of the nearest that are lower, to tell whether it is on furniture.
const NEIGHBOURS: usize = 4;

pub(super) struct Place {
    pub eye: DVec3,
    pub floor: Hit,
    /// What each way ends at, at the height of the eye.
    pub walls: [Option<Hit>; WAYS],
}

impl Place {
    /// Whether it is within a solid, whose walls cannot be seen from there.
    pub fn is_buried(&self) -> bool {
        self.walls.iter().flatten().filter(|wall| wall.is_culled).count() > WAYS / 2
    }
}

pub(super) fn direction(way: usize) -> DVec3 {
    let (sine, cosine) = (way as f64 / WAYS as f64 * TAU).sin_cos();
    DVec3::new(sine, 0.0, cosine)
}

/// The indoor places on the lowest storey within `bounds`. They are within a solid only if no others are.
pub(super) fn on_lowest_storey(caster: &Caster, bounds: Bounds, person: Person) -> Vec<Place> {
    let columns = (0..GRID * GRID).into_par_iter().flat_map_iter(|at| {
        let shares = (DVec2::new((at % GRID).into(), (at / GRID).into()) + 0.5) / f64::from(GRID);
        let under = bounds.min + bounds.size() * DVec3::new(shares.x, 0.0, shares.y) - DVec3::Y * person.eye_height;
        floors_over(caster, under, person).into_iter().filter_map(|feet| place_at(caster, feet, person))
    });
    let mut places: Vec<_> = columns.collect();
    if !places.iter().all(Place::is_buried) {
        places.retain(|place| !place.is_buried());
    }
    // A rug is part of the floor, and the lowest table is not.
    let tolerance = person.step() / 3.0;
    let heights = Vec::from_iter(places.iter().map(|place| place.eye.y));
    let count_at = |height: f64| heights.iter().filter(|other| (*other - height).abs() <= tolerance).count() as f64;
    let most = heights.iter().copied().map(count_at).fold(0.0, f64::max);
    places.retain(|place| count_at(place.eye.y) >= FLOOR_SHARE * most);
    // One storey may have floors at several heights, as a hall has that is raised above its yard.
    let lowest = places.iter().map(|place| place.eye.y).fold(f64::INFINITY, f64::min);
    places.retain(|place| place.eye.y < lowest + person.eye_height);
    let eyes = Vec::from_iter(places.iter().map(|place| place.eye));
    places.retain(|&Place { eye, .. }| {
        let mut lower = Vec::from_iter(eyes.iter().filter(|other| other.y < eye.y - tolerance));
        lower.sort_by(|a, b| a.distance(eye).total_cmp(&b.distance(eye)));
        // What is raised above a floor of the same room is a table or a bed.
        !lower.into_iter().take(NEIGHBOURS).any(|&other| caster.is_clear(eye, other))
    });
    places
}

/// The points of the surfaces straight above `under` that have headroom.
fn floors_over(caster: &Caster, under: DVec3, person: Person) -> Vec<DVec3> {
    // A millimetre, for an adult: more than the rounding of a hit.
    let skip = person.step() / 300.0;
    let above = |from: &DVec3| {
        let start = *from + DVec3::Y * skip;
        caster.cast(start, DVec3::Y).map(|hit| start + DVec3::Y * hit.distance)
    };
    let mut layers = Vec::from_iter(std::iter::successors(above(&under), above).take(MAX_LAYERS));
    layers.extend((layers.len() < MAX_LAYERS).then_some(DVec3::INFINITY));
    layers.windows(2).filter(|pair| pair[1].y - pair[0].y > HEADROOM * person.eye_height).map(|pair| pair[0]).collect()
}

fn place_at(caster: &Caster, feet: DVec3, person: Person) -> Option<Place> {
    let eye = feet + DVec3::Y * person.eye_height;
    let floor = caster.cast(eye, DVec3::NEG_Y).filter(|floor| floor.normal.y.abs() > LEVEL)?;
    let walls: [_; WAYS] = std::array::from_fn(|way| caster.cast(eye, direction(way)));
    let is_clear = |hit: &Hit| hit.distance > person.radius();
    let has_room = |height: f64| {
        let from = feet + DVec3::Y * height * person.eye_height;
        (0..WAYS).step_by(2).filter_map(|way| caster.cast(from, direction(way))).all(|hit| is_clear(&hit))
    };
    let is_indoors = walls.iter().flatten().count() >= MIN_WALLS;
    (is_indoors && walls.iter().flatten().all(is_clear) && BODY.into_iter().all(has_room)).then_some(Place {
        eye,
        floor,
        walls,
    })
}
