//! Joins contours end to end. It goes by position, since a mesh's vertices are split at its seams.

use glam::DVec2;

use super::contour::Contour;

/// Starts are sorted along this direction, which no wall is likely to be square to.
const SWEEP: DVec2 = DVec2::new(0.8, 0.6);
/// An end is offered this many starts at most, to each side of it in that order. It bounds the work on a triangle soup.
const MAX_NEIGHBOURS: usize = 32;

/// Joins each end to the nearest free start that is within the `reach` of both contours. Closed ones stay as they are.
pub(super) fn stitched(contours: Vec<Contour>, reach: impl Fn(&Contour) -> f64) -> Vec<Contour> {
    let (mut joined, mut open): (Vec<_>, Vec<_>) = contours.into_iter().partition(Contour::is_closed);
    open.sort_by(|a, b| a.points[0].dot(SWEEP).total_cmp(&b.points[0].dot(SWEEP)));
    let next = successors(&open, &Vec::from_iter(open.iter().map(reach)));
    let mut is_first = vec![true; open.len()];
    next.iter().flatten().for_each(|&follower| is_first[follower] = false);

    let mut left = Vec::from_iter(open.into_iter().map(Some));
    // Once the chains that have a first contour are taken, only cycles remain.
    for first in (0..left.len()).filter(|&at| is_first[at]).chain(0..left.len()) {
        let Some(mut chain) = left[first].take() else { continue };
        let mut at = first;
        while let Some((follower, piece)) = next[at].and_then(|it| Some((it, left[it].take()?))) {
            chain.points.extend(piece.points);
            chain.extent = chain.extent.union(piece.extent);
            chain.is_two_sided |= piece.is_two_sided;
            chain.is_cutout &= piece.is_cutout;
            at = follower;
        }
        if next[at] == Some(first) {
            chain.points.push(chain.points[0]);
        }
        chain.points.dedup();
        joined.push(chain);
    }
    joined
}

/// For each of the sorted contours, the one that follows it. The shortest links are made first.
fn successors(open: &[Contour], reaches: &[f64]) -> Vec<Option<usize>> {
    let mut links = Vec::new();
    for (from, contour) in open.iter().enumerate() {
        let [.., before, end] = contour.points[..] else { continue };
        let middle = open.partition_point(|other| other.points[0].dot(SWEEP) < end.dot(SWEEP));
        let is_near = |&to: &usize| (open[to].points[0] - end).dot(SWEEP).abs() <= reaches[from];
        let earlier = (0..middle).rev().take(MAX_NEIGHBOURS).take_while(is_near);
        for to in earlier.chain((middle..open.len()).take(MAX_NEIGHBOURS).take_while(is_near)) {
            let (gap, is_own_segment) = (open[to].points[0].distance(end), to == from && contour.points.len() == 2);
            if gap <= reaches[from].min(reaches[to]) && !is_own_segment {
                // Of two equal links, the one that turns back runs along the other side of a doubled face.
                links.push((gap, open[to].points[1] == before, from, to));
            }
        }
    }
    links.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut next, mut is_taken) = (vec![None; open.len()], vec![false; open.len()]);
    for (.., from, to) in links {
        if next[from].is_none() && !is_taken[to] {
            (next[from], is_taken[to]) = (Some(to), true);
        }
    }
    next
}
