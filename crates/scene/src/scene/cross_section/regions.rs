//! Tells which closed contours go round solids, which round holes in those, and which round rooms.

use glam::{DVec2, DVec3};

use super::contour::{Contour, Frame};
use crate::scene::Bounds;

/// The least cross-section of a room, in square metres, and the least extent of its shell, in metres.
const ROOM_AREA: f64 = 3.0;
const ROOM_EXTENT: f64 = 1.5;
/// A side of at least this share of a contour's length is a wall. Half of a room's contour is walls.
const WALL: f64 = 0.05;
/// A contour is the outside of thick walls if one within it has this share of its area: the first if that one faces
/// inward, and the second whichever way it faces.
const LINING: [f64; 2] = [0.05, 0.7];
/// Open contours of this share of a contour's length within it are inner walls or furniture.
const LOOSE_LENGTH: f64 = 0.25;

/// A solid's cross-section.
pub(super) struct Region<'a> {
    pub outer: &'a Contour,
    pub holes: Vec<&'a Contour>,
}

/// What a room may hold, beside closed contours.
pub(super) struct Contents<'a> {
    pub frame: Frame,
    /// The bounds of each instance and lamp.
    pub things: Vec<Bounds>,
    pub open: Vec<&'a Contour>,
}

struct Ring<'a> {
    contour: &'a Contour,
    corners: [DVec2; 2],
    area: f64,
    faces_out: bool,
}

impl Ring<'_> {
    fn encloses(&self, other: &Self) -> bool {
        /// The two sides of a doubled surface differ in area by rounding only, and neither is within the other.
        const SAME_AREA: f64 = 1.0 - 1e-6;
        let is_boxed = self.corners[0].cmple(other.corners[0]).all() && self.corners[1].cmpge(other.corners[1]).all();
        is_boxed && other.area < SAME_AREA * self.area && {
            let inside = other.contour.edges().take(3).filter(|[a, b]| self.contour.encloses(a.midpoint(*b)));
            // Two of three, since a side may lie on the contour.
            inside.count() >= 2
        }
    }

    /// Whether it is a shell of no thickness round a room, though it may face outward as a solid does.
    fn is_room(&self, children: &[&Self], contents: &Contents) -> bool {
        let contour = self.contour;
        if self.area < ROOM_AREA || contour.extent.size().min_element() < ROOM_EXTENT {
            return false;
        }
        let (length, sides) = (contour.length(), contour.edges().map(|[from, to]| from.distance(to)));
        let is_walled = sides.filter(|&side| side >= WALL * length).sum::<f64>() >= length / 2.0;
        let is_lined = children.iter().any(|child| child.area > LINING[usize::from(child.faces_out)] * self.area);
        let is_held = |thing: &Bounds| {
            let is_within = |point: DVec3| contour.extent.nearest_distance(point) == 0.0;
            // A piece of the shell itself is as long as the shell.
            thing.size().max_element() < contour.extent.size().max_element()
                && is_within(thing.center())
                && contour.encloses(contents.frame.to_plane(thing.center()))
        };
        let loose = contents.open.iter().filter(|open| contour.encloses(open.points[0].midpoint(open.points[1])));
        is_walled
            && !is_lined
            && (contour.is_two_sided && !children.is_empty()
                || contents.things.iter().any(is_held)
                || loose.map(|open| open.length()).sum::<f64>() > LOOSE_LENGTH * length)
    }
}

/// The solids among `closed` contours. Those that overlap stay separate regions.
pub(super) fn regions<'a>(closed: &[&'a Contour], contents: &Contents) -> Vec<Region<'a>> {
    let ring = |&contour: &&'a Contour| {
        let area = contour.signed_area();
        Ring { contour, corners: contour.corners(), area: area.abs(), faces_out: area > 0.0 }
    };
    let mut rings = Vec::from_iter(closed.iter().map(ring).filter(|ring| ring.area > 0.0));
    rings.sort_by(|a, b| b.area.total_cmp(&a.area));
    let parents = Vec::from_iter((0..rings.len()).map(|at| rings[..at].iter().rposition(|it| it.encloses(&rings[at]))));
    let mut children = vec![Vec::new(); rings.len()];
    parents.iter().zip(&rings).for_each(|(parent, ring)| parent.iter().for_each(|&it| children[it].push(ring)));

    let mut regions = Vec::<Option<Region>>::new();
    for ((ring, parent), children) in rings.iter().zip(parents).zip(children) {
        let is_room = ring.is_room(&children, contents);
        let around = parent.and_then(|parent| Some((rings[parent].faces_out, regions[parent].as_mut()?)));
        // A small two-sided thing that faces inward was only modelled inside out.
        let mut is_solid = !is_room && (ring.faces_out || ring.contour.is_two_sided && ring.area < ROOM_AREA);
        if let Some((_, solid)) = around.filter(|(faces_out, _)| is_room || *faces_out != ring.faces_out) {
            solid.holes.push(ring.contour);
            is_solid = false;
        }
        regions.push(is_solid.then(|| Region { outer: ring.contour, holes: Vec::new() }));
    }
    regions.into_iter().flatten().collect()
}
