//! Loop 1987, "Smooth Subdivision Surfaces Based on Triangles", with the simpler weights of Warren 1995 that pbrt uses.

use anyhow::Result;
use glam::DVec3;
use indexmap::IndexMap;

use super::geometry::RawMesh;
use crate::limits;

/// For each edge, by its ends in order: how many faces it has, and the sum of their far corners.
type Edges = IndexMap<[u32; 2], (u32, DVec3)>;

/// The limit surface of a mesh whose indices are in range, at the vertices of so many `levels`.
pub fn loop_subdivided(mut positions: Vec<DVec3>, mut triangles: Vec<[u32; 3]>, levels: u32) -> Result<RawMesh> {
    /// Subdividing takes about this many bytes for each triangle that it makes.
    const BYTES: usize = 256;
    let count = triangles.len().max(1).saturating_mul(4_usize.saturating_pow(levels));
    limits::TRIANGLES.check(count)?;
    limits::check_memory(count * BYTES)?;
    for _ in 0..levels {
        let edges = edges_of(&positions, &triangles);
        let middle = |a, b| (positions.len() + edges.get_index_of(&ordered(a, b)).unwrap_or_default()) as u32;
        let split = |&[a, b, c]: &[u32; 3]| {
            let [ab, bc, ca] = [middle(a, b), middle(b, c), middle(c, a)];
            [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
        };
        triangles = triangles.iter().flat_map(split).collect();
        let odd = edges.iter().map(|(&[a, b], &(faces, far))| {
            let ends = positions[a as usize] + positions[b as usize];
            if faces == 2 { ends * 3.0 / 8.0 + far / 8.0 } else { ends / 2.0 }
        });
        positions = smoothed(&positions, &edges, beta, 1.0 / 8.0).chain(odd).collect();
    }
    let limit = |valence: f64| 1.0 / (valence + 3.0 / (8.0 * beta(valence)));
    let positions = smoothed(&positions, &edges_of(&positions, &triangles), limit, 1.0 / 5.0).collect();
    Ok(RawMesh { positions, triangles, ..RawMesh::default() })
}

fn beta(valence: f64) -> f64 {
    if valence == 3.0 { 3.0 / 16.0 } else { 3.0 / (8.0 * valence) }
}

fn ordered(a: u32, b: u32) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

fn edges_of(positions: &[DVec3], triangles: &[[u32; 3]]) -> Edges {
    let mut edges = Edges::new();
    for [a, b, far] in triangles.iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]) {
        let (faces, sum) = edges.entry(ordered(a, b)).or_default();
        (*faces, *sum) = (*faces + 1, *sum + positions[far as usize]);
    }
    edges
}

/// Moves each vertex toward its neighbours, by a weight for each that follows from their number. A vertex on a boundary
/// heeds only its two neighbours there.
fn smoothed(positions: &[DVec3], edges: &Edges, inner: fn(f64) -> f64, boundary: f64) -> impl Iterator<Item = DVec3> {
    let mut rings = vec![[(0.0, DVec3::ZERO); 2]; positions.len()];
    for (&[a, b], &(faces, _)) in edges {
        for (own, other) in [(a as usize, b as usize), (b as usize, a as usize)] {
            let (count, sum) = &mut rings[own][usize::from(faces != 2)];
            (*count, *sum) = (*count + 1.0, *sum + positions[other] - positions[own]);
        }
    }
    positions.iter().zip(rings).map(move |(&position, [(valence, within), (rims, along)])| match (valence, rims) {
        (1.0.., 0.0) => position + within * inner(valence),
        (_, 2.0) => position + along * boundary,
        _ => position,
    })
}
