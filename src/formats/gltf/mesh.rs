//! Meshes: each primitive becomes a part.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::accessor::Accessor;
use super::nodes::Hierarchy;
use super::schema::{Attributes, Primitive};
use super::{Asset, draco, entry, name_or};
use crate::formats::geometry::{finite, is_usable, local_origin, renumber, usable_normal};
use crate::formats::{Report, limits};
use crate::scene::{Mesh, MorphTarget, Part, Scene, Smoothing};

const TRIANGLES: u32 = 4;
const TRIANGLE_STRIP: u32 = 5;
const TRIANGLE_FAN: u32 = 6;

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
        primitives.into_iter().partition(|(.., primitive)| is_surface(primitive));
    if !undrawn.is_empty() {
        asset.warn(report, format!("skipped {} primitives of points or lines, or with no positions", undrawn.len()));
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
            asset.warn(
                report,
                format!("mesh {index}: skipped {} triangles whose positions are not finite", piece.dropped),
            );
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

fn is_surface(primitive: &Primitive) -> bool {
    primitive.mode.unwrap_or(TRIANGLES) >= TRIANGLES && primitive.attributes.contains_key("POSITION")
}

/// How many triangles a primitive says that it has.
fn declared_triangles(asset: &Asset, primitive: &Primitive) -> usize {
    let corners = primitive.indices.or(primitive.attributes.get("POSITION").copied());
    let corners = corners.and_then(|index| asset.document.accessors.get(index)).map_or(0, |accessor| accessor.count);
    if primitive.mode.unwrap_or(TRIANGLES) == TRIANGLES { corners / 3 } else { corners }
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

/// A primitive as a mesh of one part.
struct Piece {
    mesh: Mesh,
    /// How many triangles had a corner with no usable position.
    dropped: usize,
}

fn read_primitive(asset: &Asset, primitive: &Primitive) -> Result<Piece> {
    let draco = match &primitive.extensions.draco {
        Some(extension) => {
            let bytes = asset.buffers.view(extension.buffer_view)?;
            Some(draco::Decoded::new(extension, bytes, declared_triangles(asset, primitive))?)
        }
        None => None,
    };
    let source = Source { asset, attributes: &primitive.attributes, draco: draco.as_ref() };
    let positions = source.open("POSITION", 3)?.context("it has no positions")?;
    limits::VERTICES.check(positions.count)?;
    let mode = primitive.mode.unwrap_or(TRIANGLES);
    let mut triangles = match (&draco, primitive.indices) {
        (Some(draco), _) => assemble(&draco.indices(), TRIANGLES),
        (None, Some(indices)) => assemble(&asset.accessor(indices)?.integers()?, mode),
        (None, None) => assemble(&(0..positions.count as u32).collect::<Vec<_>>(), mode),
    }?;
    if let Some(index) = triangles.as_flattened().iter().find(|&&index| index as usize >= positions.count) {
        bail!("the index {index} is out of range, with {} vertices", positions.count);
    }
    let declared = triangles.len();
    let usable = |&vertex: &u32| is_usable(Vec3::from(positions.get(vertex as usize, 0.0)).as_dvec3());
    triangles.retain(|triangle| triangle.iter().all(usable));

    // Many primitives may each use a few vertices of one large accessor.
    let vertices = Vertices { used: renumber(&mut triangles), count: positions.count };
    let mut mesh = Mesh { parts: vec![Part { triangles: 0..triangles.len() }], triangles, ..Mesh::default() };
    read_attributes(&source, &vertices, &mut mesh)?;
    for attributes in &primitive.targets {
        let target = Source { asset, attributes, draco: None };
        let offsets = |semantic| vertices.gather(target.open(semantic, 3)?, 0.0, Vec3::from);
        mesh.morph_targets.push(MorphTarget { positions: offsets("POSITION")?, normals: offsets("NORMAL")? });
    }
    // Without normals a primitive is flat, and its tangents are void. Single bad normals blend in.
    let smoothing = if mesh.normals.is_empty() { Smoothing::Flat } else { Smoothing::default() };
    if smoothing == Smoothing::Flat {
        mesh.tangents.clear();
    }
    mesh.fill_normals(|_| smoothing);
    Ok(Piece { dropped: declared - mesh.triangles.len(), mesh })
}

fn assemble(indices: &[u32], mode: u32) -> Result<Vec<[u32; 3]>> {
    // Strips are joined by repeating an index.
    let is_proper = |&[a, b, c]: &[u32; 3]| a != b && b != c && a != c;
    let steps = 0..indices.len().saturating_sub(2);
    Ok(match mode {
        TRIANGLES => indices.as_chunks().0.to_vec(),
        TRIANGLE_STRIP => {
            steps.map(|i| [i, i + 1 + i % 2, i + 2 - i % 2].map(|at| indices[at])).filter(is_proper).collect()
        }
        TRIANGLE_FAN => steps.map(|i| [i + 1, i + 2, 0].map(|at| indices[at])).filter(is_proper).collect(),
        _ => bail!("{mode} is not a primitive mode"),
    })
}

/// The attributes of a primitive or a morph target.
struct Source<'a> {
    asset: &'a Asset<'a>,
    attributes: &'a Attributes,
    draco: Option<&'a draco::Decoded<'a>>,
}

impl Source<'_> {
    fn open(&self, semantic: &str, least_width: usize) -> Result<Option<Accessor<'_>>> {
        let open = |&index: &usize| {
            let declared = entry(&self.asset.document.accessors, "accessor", index)?;
            let compressed = self.draco.map(|draco| draco.attribute(semantic, declared)).transpose()?.flatten();
            let accessor = compressed.map_or_else(|| self.asset.accessor(index), Ok)?;
            ensure!(accessor.width >= least_width, "accessor {index} has too few components");
            Ok(accessor)
        };
        self.attributes.get(semantic).map(open).transpose().with_context(|| semantic.to_owned())
    }
}

/// Which of a primitive's `count` vertices its triangles use.
struct Vertices {
    used: Vec<u32>,
    count: usize,
}

impl Vertices {
    /// An attribute of each used vertex, with every number finite. Empty if there is no such attribute.
    fn gather<const N: usize, T>(
        &self,
        accessor: Option<Accessor>,
        filler: f32,
        make: fn([f32; N]) -> T,
    ) -> Result<Vec<T>> {
        let Some(accessor) = accessor else { return Ok(Vec::new()) };
        ensure!(accessor.count >= self.count, "an attribute has {} values for {} vertices", accessor.count, self.count);
        Ok(self.used.iter().map(|&vertex| make(accessor.get(vertex as usize, filler).map(finite))).collect())
    }
}

fn read_attributes(source: &Source, vertices: &Vertices, mesh: &mut Mesh) -> Result<()> {
    let fractions = |semantic, width| anyhow::Ok(source.open(semantic, width)?.map(Accessor::normalized));
    mesh.positions = vertices.gather(source.open("POSITION", 3)?, 0.0, Vec3::from)?;
    mesh.normals = vertices.gather(source.open("NORMAL", 3)?, 0.0, |n| usable_normal(Vec3::from(n).as_dvec3()))?;
    mesh.tangents = vertices.gather(source.open("TANGENT", 3)?, 1.0, |[x, y, z, w]| {
        Vec3::new(x, y, z).try_normalize().map_or([0.0; 4], |tangent| tangent.extend(w.signum()).into())
    })?;
    for (uvs, semantic) in mesh.uvs.iter_mut().zip(["TEXCOORD_0", "TEXCOORD_1"]) {
        *uvs = vertices.gather(source.open(semantic, 2)?, 0.0, |uv| uv)?;
    }
    mesh.colors = vertices.gather(fractions("COLOR_0", 3)?, 1.0, |color| color.map(|c| c.clamp(0.0, 1.0)))?;

    let influences = |joints, weights| {
        let joints =
            vertices.gather(source.open(joints, 1)?, 0.0, |joints: [f32; 4]| joints.map(|joint| joint as u16))?;
        let weights = vertices.gather(fractions(weights, 1)?, 0.0, |weights| weights)?;
        anyhow::Ok(joints.into_iter().zip(weights))
    };
    let mut further = influences("JOINTS_1", "WEIGHTS_1")?;
    let strongest =
        influences("JOINTS_0", "WEIGHTS_0")?.map(|first| strongest_four([first, further.next().unwrap_or_default()]));
    (mesh.joints, mesh.weights) = strongest.unzip();
    Ok(())
}

/// The four joints that weigh most on a vertex, with weights that sum to 1. A joint with no weight becomes joint 0.
fn strongest_four(sets: [([u16; 4], [f32; 4]); 2]) -> ([u16; 4], [f32; 4]) {
    let mut all: [_; 8] = std::array::from_fn(|i| (sets[i / 4].0[i % 4], sets[i / 4].1[i % 4].clamp(0.0, 1e6)));
    all.sort_by(|a, b| b.1.total_cmp(&a.1));
    let total = all[..4].iter().map(|&(_, weight)| weight).sum::<f32>().max(f32::MIN_POSITIVE);
    (std::array::from_fn(|i| if all[i].1 > 0.0 { all[i].0 } else { 0 }), std::array::from_fn(|i| all[i].1 / total))
}
