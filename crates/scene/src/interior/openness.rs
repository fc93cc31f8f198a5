//! Scores the views from a place by how far they reach, and by how much there is to see in them.

use glam::DVec3;

use super::caster::{Caster, Hit};
use super::places::{WAYS, direction};
use crate::scene::Person;

/// The slopes of the rows of rays. Most look down, where the furniture is.
const SLOPES: [f64; 5] = [-0.5, -0.33, -0.17, 0.0, 0.25];
/// A view takes in this many ways to each side of its own: 45°, as the lens does in a wide window.
const HALF_WIDTH: usize = 4;
/// A view with an edge between every two rays scores as a blank one that is e to this power times as deep.
const DETAIL_WEIGHT: f64 = 1.5;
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
    let score_of = |way: usize, row: usize| {
        let (own, beside) = (hits[way][row], hits[(way + 1) % WAYS][row]);
        let depth = own.filter(|(hit, _)| !hit.is_culled).map_or(1.0, |(hit, _)| hit.distance / person.eye_height);
        depth.ln() + DETAIL_WEIGHT * f64::from(is_edge([own, beside]))
    };
    let columns: [f64; WAYS] = std::array::from_fn(|way| (0..SLOPES.len()).map(|row| score_of(way, row)).sum());
    // The middle of the picture counts twice as much as its sides.
    let view = |way: usize| {
        let weighted = |at: usize| {
            (2 * HALF_WIDTH - at.abs_diff(HALF_WIDTH)) as f64 * columns[(way + WAYS + at - HALF_WIDTH) % WAYS]
        };
        (way, (0..=2 * HALF_WIDTH).map(weighted).sum::<f64>())
    };
    (1..WAYS).map(view).fold(view(0), |best, other| if other.1 > best.1 { other } else { best })
}
