//! The most that a file may ask for. `docs/formats.md` lists the same figures.

use anyhow::{Result, ensure};

use crate::scene::Scene;

/// A named ceiling on a count.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub most: u64,
    unit: &'static str,
}

impl Limit {
    pub fn check(self, count: usize) -> Result<()> {
        ensure!(count as u64 <= self.most, "{count} {} is over the limit of {}", self.unit, self.most);
        Ok(())
    }
}

pub const FILE_BYTES: Limit = Limit { most: 8 << 30, unit: "bytes" };
/// As stored: an instanced mesh counts once.
pub const TRIANGLES: Limit = Limit { most: 100_000_000, unit: "triangles" };
/// With every instance counted.
pub const DRAWN_TRIANGLES: Limit = Limit { most: 4_000_000_000, unit: "triangles in all instances" };
pub const VERTICES: Limit = Limit { most: 300_000_000, unit: "vertices" };
pub const POLYGON_CORNERS: Limit = Limit { most: 65_536, unit: "corners in one polygon" };
pub const NODES: Limit = Limit { most: 1_000_000, unit: "nodes" };
pub const NESTING: Limit = Limit { most: 1024, unit: "levels of nesting" };
/// The composition arcs of a USD prim and its ancestors, counted recursively.
pub const ARCS: Limit = Limit { most: 250_000, unit: "references and other arcs for one prim" };
/// Bounds the time that a USD stage can take, whatever it multiplies. It leaves 100 steps for each of `NODES`.
pub const COMPOSING_STEPS: Limit = Limit { most: 100_000_000, unit: "steps of composition" };
pub const LIGHTS: Limit = Limit { most: 65_536, unit: "lights" };
pub const IMAGE_SIDE: Limit = Limit { most: 32_768, unit: "pixels on a side" };
pub const IMAGE_PIXELS: Limit = Limit { most: 1 << 28, unit: "pixels" };
/// The length of a glTF accessor that has no bytes in the file to vouch for it.
pub const UNBACKED_ELEMENTS: Limit = Limit { most: 1 << 24, unit: "elements without data" };
/// Vertices times morph targets, or the numbers in all animation keys.
pub const ANIMATION_VALUES: Limit = Limit { most: 200_000_000, unit: "animated values" };
pub const CHANNELS: Limit = Limit { most: 10_000_000, unit: "animated properties" };
pub const POINTS: Limit = Limit { most: 200_000_000, unit: "points" };
pub const LINES: Limit = Limit { most: 16_000_000, unit: "lines" };
/// The unpacked size of a zip, with the zips inside it.
pub const UNPACKED_BYTES: Limit = Limit { most: 8 << 30, unit: "unpacked bytes" };
pub const PACKED_FILES: Limit = Limit { most: 100_000, unit: "files" };
pub const NESTED_ZIPS: Limit = Limit { most: 4, unit: "zips within each other" };
/// In a scene of Mitsuba or pbrt: includes, XML elements, and materials or textures within each other.
pub const SCENE_NESTING: Limit = Limit { most: 64, unit: "levels of nesting" };
pub const INCLUDES: Limit = Limit { most: 100_000, unit: "included files" };
/// What is read of files that have been included before.
pub const REPEATED_BYTES: Limit = Limit { most: 256 << 20, unit: "bytes that are included again" };
pub const SEARCH_PATHS: Limit = Limit { most: 64, unit: "search paths" };
pub const XML_ELEMENTS: Limit = Limit { most: 10_000_000, unit: "XML elements" };
/// What `$parameters` may add to one attribute.
pub const PARAMETER_BYTES: Limit = Limit { most: 1024, unit: "bytes from parameters" };
/// A shape counts once, and again in each group and instance that holds it. It leaves room for `NODES`.
pub const GROUPED_SHAPES: Limit = Limit { most: 4_000_000, unit: "shapes in groups and instances" };
pub const ARGUMENTS: Limit = Limit { most: 256, unit: "arguments of one directive" };
pub const SKIES: Limit = Limit { most: 16, unit: "environment maps" };
/// Texels times the textures and operations that each is made from.
pub const BAKING_STEPS: Limit = Limit { most: 8 << 30, unit: "steps of baking textures" };
/// A zip may unpack to this many bytes plus `UNPACKED_RATIO` times its size. Text shrinks tenfold; a bomb, 1000.
pub(super) const UNPACKED_FREELY: u64 = 256 << 20;
pub(super) const UNPACKED_RATIO: u64 = 200;
pub(super) const WARNINGS: usize = 200;

pub(super) fn check_scene(scene: &Scene) -> Result<()> {
    let meshes = scene.nodes.iter().filter_map(|node| node.mesh).map(|mesh| &scene.meshes[mesh]);
    DRAWN_TRIANGLES.check(meshes.clone().map(|mesh| mesh.triangles.len()).sum())?;
    POINTS.check(meshes.clone().map(|mesh| mesh.point_count()).sum())?;
    LINES.check(meshes.map(|mesh| mesh.line_count()).sum())?;
    LIGHTS.check(scene.nodes.iter().filter(|node| node.light.is_some()).count())
}

pub fn check_image(width: u32, height: u32) -> Result<()> {
    ensure!(width > 0 && height > 0, "the image is empty");
    IMAGE_SIDE.check(width.max(height) as usize)?;
    IMAGE_PIXELS.check(width as usize * height as usize)
}

/// Fails where allocating `bytes` would abort the process.
pub(super) fn check_memory(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    ensure!(probe.try_reserve_exact(bytes).is_ok(), "there is not enough memory for {} MiB", bytes >> 20);
    std::hint::black_box(probe);
    Ok(())
}
