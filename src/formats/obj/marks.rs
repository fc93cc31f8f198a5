//! OBJ's points and lines, which tobj is not given.

use glam::DVec3;

use super::tidy::{Outline, Run};
use crate::formats::geometry::{renumber, usable_normal, vertex_color, white_of};
use crate::formats::polygons::Built;
use crate::scene::Mesh;

/// A mesh for each run of points and each of lines, with its object's name. A file of nothing but vertices is a cloud.
///
/// A mesh's material is an index into `Outline::materials`, or beyond them. `vertices` is the tidied text.
pub(super) fn build(outline: &Outline, vertices: &str) -> Vec<(String, Built)> {
    let is_cloud = outline.objects.is_empty() && outline.runs.is_empty();
    if !is_cloud && outline.runs.is_empty() {
        return Vec::new();
    }
    let (mut positions, mut colors, mut normals) = (Vec::new(), Vec::new(), Vec::new());
    for (keyword, rest) in vertices.lines().filter_map(|line| line.split_once(' ')) {
        let mut numbers = rest.split(' ').map(|word| word.parse().unwrap_or(f64::NAN));
        let mut three = || Some([numbers.next()?, numbers.next()?, numbers.next()?]);
        match keyword {
            "v" => {
                positions.extend(three().map(DVec3::from));
                colors.extend(three());
            }
            "vn" if is_cloud => normals.extend(three().map(|normal| usable_normal(normal.into()))),
            _ => {}
        }
    }
    let white = white_of(colors.as_flattened().iter().copied().fold(0.0, f64::max));
    let colors = Vec::from_iter(colors.into_iter().map(|color| vertex_color(color.map(|value| value / white))));
    let mut all = Vec::new();
    if is_cloud {
        // The tidied text has one normal more than the file.
        normals.truncate(if normals.len() == positions.len() + 1 { positions.len() } else { 0 });
        all.push((
            String::new(),
            Built::marks(&positions, Mesh { normals, colors: colors.clone(), ..Mesh::default() }, None, usize::MAX),
        ));
    }
    for Run { name, material, points, lines } in &outline.runs {
        let mut lines = lines.clone();
        for (used, lines) in [(points.clone(), None), (renumber(lines.as_flattened_mut()), Some(lines))] {
            let own = Vec::from_iter(used.iter().map(|&vertex| positions[vertex as usize]));
            let colors = used.iter().filter_map(|&vertex| colors.get(vertex as usize)).copied().collect();
            let attributes = Mesh { colors, ..Mesh::default() };
            all.push((
                name.clone(),
                Built::marks(&own, attributes, lines, material.map_or(usize::MAX, |it| it as usize)),
            ));
        }
    }
    all.retain(|(_, built)| !built.mesh.is_empty());
    all
}
