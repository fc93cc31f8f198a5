//! One small file for each kind of fault, made here and read back through the public loaders.

mod export;
mod fbx;
mod fbx_binary;
mod files;
mod gltf;
mod gltf_compression;
mod gltf_materials;
mod gltf_sample;
mod image_forms;
mod images;
mod mitsuba;
mod mtl;
mod mutation;
mod obj;
mod packages;
mod pbrt;
mod pictures;
mod stl_ply;
mod three_mf;
mod usd;
mod usd_composition;
mod usd_text;

use std::io::Cursor;
use std::path::PathBuf;

use glam::{DVec3, Vec2};
use image::ImageFormat;
use tempfile::TempDir;

use super::{Error, ModelOptions, Report, load_model};
use crate::scene::{Bounds, Material, Mesh, Pixels, Scene, Slot};
pub use halation_test_support::zipped;

/// A temporary folder of files.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
        self
    }

    fn try_load(&self, name: &str, options: &ModelOptions) -> Result<Loaded, Error> {
        let mut report = Report::default();
        let scene = load_model(&self.path(name), options, &mut report)?;
        assert_sound(&scene);
        Ok(Loaded { scene, report })
    }

    fn load(&self, name: &str) -> Loaded {
        self.try_load(name, &ModelOptions::default()).unwrap()
    }

    fn refusal(&self, name: &str) -> String {
        self.try_load(name, &ModelOptions::default()).err().expect("the file should be refused").to_string()
    }
}

struct Loaded {
    scene: Scene,
    report: Report,
}

impl Loaded {
    /// Every triangle as it is drawn, in world space.
    fn triangles(&self) -> Vec<[DVec3; 3]> {
        let mut triangles = Vec::new();
        for instance in self.scene.pose(0.0).instances {
            let place = |vertex: u32| instance.world.transform_point3(instance.mesh.positions[vertex as usize].into());
            triangles.extend(instance.mesh.triangles.iter().map(|triangle| triangle.map(place)));
        }
        triangles
    }

    /// The sum of the triangles' areas, each along its normal.
    fn area(&self) -> DVec3 {
        self.triangles().iter().map(area_of).sum()
    }

    /// Fails unless the scene fills this box at `time`.
    #[track_caller]
    fn assert_spans(&self, time: f64, min: [f64; 3], max: [f64; 3]) {
        let Bounds { min: low, max: high } = self.scene.pose(time).bounds;
        assert!(low.abs_diff_eq(min.into(), 1e-5) && high.abs_diff_eq(max.into(), 1e-5), "{low} to {high}");
    }

    fn mesh(&self) -> &Mesh {
        &self.scene.meshes[0]
    }

    fn material(&self) -> &Material {
        &self.scene.materials[0]
    }

    /// The image in a slot of the first material.
    fn image(&self, slot: Slot) -> &Pixels {
        self.scene.textures[self.material().map(slot).unwrap().texture].pixels.as_ref().unwrap()
    }

    fn warnings(&self) -> String {
        self.report.warnings.join("\n")
    }
}

fn area_of(&[a, b, c]: &[DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

#[track_caller]
fn assert_mentions(text: &str, pieces: &[&str]) {
    assert!(pieces.iter().all(|piece| text.contains(piece)), "{text:?} should mention {pieces:?}");
}

/// Red, green, blue and yellow squares, in reading order.
fn quadrants() -> Pixels {
    let colors = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255, 255, 0, 255]];
    Pixels::from_fn([32, 32], |uv| colors[usize::from(uv.x > 0.5) + 2 * usize::from(uv.y > 0.5)])
}

fn encoded(pixels: &Pixels, format: ImageFormat) -> Vec<u8> {
    let rgba = image::RgbaImage::from_raw(pixels.width, pixels.height, pixels.rgba.clone()).unwrap();
    let image = image::DynamicImage::from(rgba);
    let image = match format {
        ImageFormat::Jpeg => image.into_rgb8().into(),
        ImageFormat::Hdr | ImageFormat::OpenExr => image.into_rgb32f().into(),
        _ => image,
    };
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn png(texel: impl Fn(Vec2) -> [u8; 4] + Sync) -> Vec<u8> {
    encoded(&Pixels::from_fn([32, 32], texel), ImageFormat::Png)
}

/// `bytes` with each `from` overwritten by `to`, which is as long.
fn patched(mut bytes: Vec<u8>, from: &[u8], to: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(from.len()).position(|window| window == from) {
        bytes[at..at + to.len()].copy_from_slice(to);
    }
    bytes
}

/// All that the rest of the program takes for granted of a scene.
fn assert_sound(scene: &Scene) {
    for (index, node) in scene.nodes.iter().enumerate() {
        assert!(node.parent.is_none_or(|parent| parent < index));
        assert_eq!(node.materials.len(), node.mesh.map_or(0, |mesh| scene.meshes[mesh].parts.len()));
        assert!(node.materials.iter().all(|&material| material < scene.materials.len()));
    }
    for mesh in scene.meshes.iter() {
        let count = mesh.positions.len();
        assert!(mesh.positions.iter().all(|position| position.is_finite()));
        assert!(mesh.normals.len() == count && mesh.normals.iter().all(|normal| normal.is_normalized()));
        assert!(mesh.triangles.as_flattened().iter().all(|&vertex| (vertex as usize) < count));
        let marked = mesh.points_and_lines.iter().flat_map(|it| it.points.iter().chain(it.lines.as_flattened()));
        assert!(marked.into_iter().all(|&vertex| (vertex as usize) < count));
        assert!(mesh.uvs.iter().flatten().flatten().chain(mesh.colors.as_flattened()).all(|value| value.is_finite()));
        let lengths = [mesh.tangents.len(), mesh.uvs[0].len(), mesh.uvs[1].len(), mesh.colors.len(), mesh.joints.len()];
        assert!(lengths.iter().all(|&length| length == 0 || length == count));
        let covered =
            mesh.parts.iter().try_fold(0, |end, part| (part.triangles.start == end).then_some(part.triangles.end));
        assert_eq!(covered, Some(mesh.triangles.len()));
    }
    for material in scene.materials.iter() {
        assert!(material.base_color.is_finite() && material.emissive.is_finite() && material.roughness.is_finite());
        assert!(material.maps.iter().flatten().all(|map| map.texture < scene.textures.len()));
    }
    for pixels in scene.textures.iter().filter_map(|texture| texture.pixels.as_ref()) {
        assert!(pixels.width > 0 && pixels.texels().len() == pixels.width as usize * pixels.height as usize);
    }
    scene.pose(0.5);
}
