//! Scores the views from a place by how far they reach, and by how much there is to see in them.

use glam::DVec3;

use super::caster::{Caster, Hit};
use super::places::{WAYS, direction};
use crate::scene::Person;

/// The slopes of the rows of rays. Most look down, where the furniture is.
const SLOPES: [f64; 5] = [-0.5, -0.33, -0.17, 0.0, 0.25];
const LEVEL_ROW: usize = 3;
/// A view takes in this many ways to each side of its own: 45°, as the lens does in a wide window.
const HALF_WIDTH: usize = 4;
/// A view with an edge between every two rays scores as a blank one that is e to this power times as deep.
const DETAIL_WEIGHT: f64 = 1.5;
/// What the depth straight ahead counts for, beside that of the whole picture, which is mostly floor and side walls.
const REACH_WEIGHT: f64 = 0.5;
/// Two neighbouring hits are on one flat surface if the line between them leaves it by less than this sine.
const FLAT: f64 = 0.02;

/// The way that has the best view from `eye`, and its score.
pub(super) fn best_way(caster: &Caster, eye: DVec3, person: Person) -> (usize, f64) {
    let ray = |way: usize, slope: f64| (direction(way) + DVec3::Y * slope).normalize();
    let hits: [_; WAYS] = std::array::from_fn(|way| {
        SLOPES.map(|slope| caster.cast(eye, ray(way, slope)).map(|hit| (hit, ray(way, slope) * hit.distance)))
    });
    let is_edge = |[a, b]: [Option<(Hit, DVec3)>; 2]| {
        a.zip(b).is_some_and(|((hit, from), (_, to))| hit.normal.dot(to - from).abs() > FLAT * from.distance(to))
    };
    // By the logarithm of depth, which one long gap between pillars does not sway. A way out counts as a near wall.
    let log_depth = |way: usize, row: usize| {
        let seen = hits[way % WAYS][row].filter(|(hit, _)| !hit.is_culled);
        seen.map_or(0.0, |(hit, _)| (hit.distance / person.eye_height).ln())
    };
    let columns: [f64; WAYS] = std::array::from_fn(|way| {
        let detail = |row: usize| f64::from(is_edge([hits[way][row], hits[(way + 1) % WAYS][row]]));
        (0..SLOPES.len()).map(|row| log_depth(way, row) + DETAIL_WEIGHT * detail(row)).sum::<f64>()
            / SLOPES.len() as f64
    });
    let view = |way: usize| {
        // The middle of the picture counts twice as much as its sides.
        let weights = (0..=2 * HALF_WIDTH).map(|at| (at, (2 * HALF_WIDTH - at.abs_diff(HALF_WIDTH)) as f64));
        let sum: f64 =
            weights.clone().map(|(at, weight)| weight * columns[(way + WAYS + at - HALF_WIDTH) % WAYS]).sum();
        // With its neighbours, so that one looks down a hall and not through a crack.
        let reach = [WAYS - 1, 0, 0, 1].map(|turn| log_depth(way + turn, LEVEL_ROW)).iter().sum::<f64>() / 4.0;
        (way, sum / weights.map(|(_, weight)| weight).sum::<f64>() + REACH_WEIGHT * reach)
    };
    (1..WAYS).map(view).fold(view(0), |best, other| if other.1 > best.1 { other } else { best })
}
