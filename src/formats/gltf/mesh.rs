//! Meshes: each primitive becomes a part.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::asset::Asset;
use super::hierarchy::Hierarchy;
use super::lookup::{entry, name_or};
use super::primitive::{declared_triangles, is_drawn, read_primitive};
use super::schema::Primitive;
use crate::formats::geometry::local_origin;
use crate::formats::{Report, limits};
use crate::scene::{Mesh, Scene};

/// What a node needs to show one of the file's meshes.
pub(super) struct Loaded {
    /// An index into `Scene::meshes`.
    pub index: usize,
    /// For each part. One past the file's last material is the default material.
    pub materials: Vec<usize>,
    /// What was taken off the positions of a far-off mesh.
    pub origin: DVec3,
}

/// Adds the meshes that `hierarchy` shows to `scene`. The result is keyed by the file's indices, and lacks empty ones.
pub(super) fn load_all(
    asset: &Asset,
    hierarchy: &Hierarchy,
    variant: Option<usize>,
    scene: &mut Scene,
    report: &mut Report,
) -> Result<BTreeMap<usize, Loaded>> {
    let mut primitives = Vec::new();
    for index in hierarchy.meshes(asset.document) {
        let mesh = entry(&asset.document.meshes, "mesh", index)?;
        primitives.extend(mesh.primitives.iter().enumerate().map(|(place, primitive)| (index, place, primitive)));
    }
    let (primitives, undrawn): (Vec<_>, Vec<_>) =
        primitives.into_iter().partition(|(.., primitive)| is_drawn(primitive));
    if !undrawn.is_empty() {
        asset.warn(report, format!("skipped {} primitives that are points or have no positions", undrawn.len()));
    }
    check_declared_sizes(asset, primitives.iter().map(|&(.., primitive)| primitive))?;

    let read = |&(mesh, place, primitive): &(usize, usize, &Primitive)| {
        let piece =
            read_primitive(asset, primitive).and_then(|piece| Ok((piece, material(asset, primitive, variant)?)));
        piece.with_context(|| format!("mesh {mesh}, primitive {place}"))
    };
    let pieces: Vec<_> = primitives.par_iter().with_max_len(1).map(read).collect();
    let mut meshes = BTreeMap::<usize, (Mesh, Vec<usize>)>::new();
    for (&(index, ..), piece) in primitives.iter().zip(pieces) {
        let (piece, material) = piece?;
        if piece.dropped > 0 {
            asset.warn(report, format!("mesh {index}: skipped {} faces whose positions are not finite", piece.dropped));
        }
        if !piece.mesh.triangles.is_empty() {
            let (mesh, materials) = meshes.entry(index).or_default();
            mesh.append(piece.mesh);
            materials.push(material);
        }
    }

    let mut loaded = BTreeMap::new();
    for (index, (mut mesh, materials)) in meshes {
        mesh.name = name_or(&asset.document.meshes[index].name, "mesh", index);
        let origin = recenter(&mut mesh);
        loaded.insert(index, Loaded { index: scene.meshes.len(), materials, origin });
        scene.meshes.push(Arc::new(mesh.measured()));
    }
    Ok(loaded)
}

/// Refuses a file that is past the limits before anything is decoded.
fn check_declared_sizes<'a>(asset: &Asset, primitives: impl Iterator<Item = &'a Primitive>) -> Result<()> {
    let (mut triangles, mut morphed) = (0usize, 0usize);
    for primitive in primitives {
        let count = declared_triangles(asset, primitive);
        triangles = triangles.saturating_add(count);
        morphed = morphed.saturating_add(count.saturating_mul(primitive.targets.len()));
    }
    limits::TRIANGLES.check(triangles)?;
    limits::ANIMATION_VALUES.check(morphed)
}

fn material(asset: &Asset, primitive: &Primitive, variant: Option<usize>) -> Result<usize> {
    let mappings = &primitive.extensions.variants.mappings;
    let mapping = variant.and_then(|variant| mappings.iter().find(|mapping| mapping.variants.contains(&variant)));
    match mapping.map(|mapping| mapping.material).or(primitive.material) {
        Some(index) => entry(&asset.document.materials, "material", index).map(|_| index),
        None => Ok(asset.document.materials.len()),
    }
}

/// Moves a far-off rigid mesh to its own origin, and returns where that is.
fn recenter(mesh: &mut Mesh) -> DVec3 {
    let is_rigid = mesh.joints.is_empty() && mesh.morph_targets.is_empty();
    // Rounded to single precision, so that the subtraction is exact and meshes that touched still do.
    let origin =
        if is_rigid { local_origin(mesh.positions.iter().map(|p| p.as_dvec3())).as_vec3() } else { Vec3::ZERO };
    mesh.positions.iter_mut().for_each(|position| *position -= origin);
    origin.as_dvec3()
}
