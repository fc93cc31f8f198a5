//! Environment images: equirectangular panoramas, and cube maps resampled to one.

use std::f32::consts::{PI, TAU};
use std::path::{Path, PathBuf};

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::file::{extension_of, folder_of, stem_of};
use super::locate::entries;
use super::{Error, IMAGE_EXTENSIONS, Picture, Report, read_picture};
use crate::scene::Panorama;

/// The ways to name the faces +X, -X, +Y, -Y, +Z and -Z.
const FACE_NAMES: [[&str; 6]; 9] = [
    ["posx", "negx", "posy", "negy", "posz", "negz"],
    ["pos_x", "neg_x", "pos_y", "neg_y", "pos_z", "neg_z"],
    ["xpos", "xneg", "ypos", "yneg", "zpos", "zneg"],
    ["positive_x", "negative_x", "positive_y", "negative_y", "positive_z", "negative_z"],
    ["px", "nx", "py", "ny", "pz", "nz"],
    ["+x", "-x", "+y", "-y", "+z", "-z"],
    ["right", "left", "top", "bottom", "front", "back"],
    ["right", "left", "up", "down", "front", "back"],
    ["ft", "bk", "up", "dn", "rt", "lf"],
];

/// Reads a panorama, a cube map laid out as a cross or a strip, or a skybox given as its folder or one of its faces.
pub fn load_panorama(path: &Path, report: &mut Report) -> Result<Panorama, Error> {
    if let Some(paths) = skybox_faces(path) {
        let images = paths.iter().map(|path| read_radiance(path, report)).collect::<Result<Vec<_>, _>>()?;
        let face =
            |index: usize| Face { image: &images[index], corner: [0, 0], size: images[index].width, turned: false };
        return match images.iter().position(|image| image.width != image.height) {
            Some(index) => Err(Error::new(&paths[index], "a skybox's faces must be square")),
            None => Ok(resample(&std::array::from_fn(face))),
        };
    }
    if path.is_dir() {
        let names = "px, nx, py, ny, pz and nz, or right, left, top, bottom, front and back";
        return Err(Error::new(path, format!("this folder has no skybox: six images named like {names}")));
    }
    let image = read_radiance(path, report)?;
    Ok(packed_faces(&image).map(|faces| resample(&faces)).unwrap_or_else(|| {
        if image.width.abs_diff(2 * image.height) > image.height / 4 {
            report.warn(Error::new(path, "a panorama is twice as wide as it is high; this one was stretched to fit"));
        }
        image
    }))
}

pub(super) fn read_radiance(path: &Path, report: &mut Report) -> Result<Panorama, Error> {
    /// What an infinite texel becomes. It is where a 16-bit EXR overflows.
    const OVERFLOW: f32 = 65504.0;
    let Picture { width, height, pixels } = read_picture(path, report)?.picture;
    let radiance = |value: f32| if value == f32::INFINITY { OVERFLOW } else { value.max(0.0) };
    Ok(Panorama { width, height, pixels: pixels.iter().map(|&[r, g, b, _]| [r, g, b].map(radiance)).collect() })
}

pub fn is_skybox(path: &Path) -> bool {
    skybox_faces(path).is_some()
}

/// The six images whose names differ only in the name of a face, if `path` is one of them or their folder.
pub(super) fn skybox_faces(path: &Path) -> Option<[PathBuf; 6]> {
    let mut images = entries(if path.is_dir() { path } else { folder_of(path) });
    images.retain(|image| IMAGE_EXTENSIONS.contains(&extension_of(image).as_str()));
    let key = |image: &Path| stem_of(image).to_lowercase();
    let family = |member: &Path, names: [&str; 6], own_name: &str| {
        let stem = key(member);
        let (before, after) = stem.rsplit_once(own_name)?;
        let sibling = |name: &str| {
            let wanted = format!("{before}{name}{after}");
            let namesakes = images.iter().filter(|image| key(image) == wanted);
            namesakes.max_by_key(|image| image.extension() == member.extension()).cloned()
        };
        names.into_iter().map(sibling).collect::<Option<Vec<_>>>()?.try_into().ok()
    };
    let with_member =
        |member: &Path| FACE_NAMES.iter().find_map(|&names| names.iter().find_map(|own| family(member, names, own)));
    if path.is_dir() {
        images.iter().find_map(|image| with_member(image))
    } else {
        with_member(path).filter(|_| path.is_file())
    }
}

/// A square of an image that is one face of a cube.
struct Face<'a> {
    image: &'a Panorama,
    corner: [u32; 2],
    size: u32,
    /// Whether it is stored upside down.
    turned: bool,
}

impl Face<'_> {
    /// Bilinear, at a position from -1 to 1.
    fn sample(&self, position: Vec2) -> Vec3 {
        let position = if self.turned { -position } else { position };
        let texel = ((position + 1.0) / 2.0 * self.size as f32 - 0.5).max(Vec2::ZERO);
        let at = |dx: u32, dy: u32| {
            let [x, y] = [texel.x as u32 + dx, texel.y as u32 + dy].map(|index| index.min(self.size - 1));
            let (x, y) = ((self.corner[0] + x) as usize, (self.corner[1] + y) as usize);
            Vec3::from(self.image.pixels[y * self.image.width as usize + x])
        };
        let weight = texel.fract();
        at(0, 0).lerp(at(1, 0), weight.x).lerp(at(0, 1).lerp(at(1, 1), weight.x), weight.y)
    }
}

/// The faces of an image that has the shape of a cross or a strip.
fn packed_faces(image: &Panorama) -> Option<[Face<'_>; 6]> {
    const LAYOUTS: [([u32; 2], [[u32; 2]; 6]); 4] = [
        ([4, 3], [[2, 1], [0, 1], [1, 0], [1, 2], [1, 1], [3, 1]]),
        ([3, 4], [[2, 1], [0, 1], [1, 0], [1, 2], [1, 1], [1, 3]]),
        ([6, 1], [[0, 0], [1, 0], [2, 0], [3, 0], [4, 0], [5, 0]]),
        ([1, 6], [[0, 0], [0, 1], [0, 2], [0, 3], [0, 4], [0, 5]]),
    ];
    let fits =
        |[columns, rows]: [u32; 2]| image.width.is_multiple_of(columns) && image.width / columns * rows == image.height;
    let (grid, cells) = LAYOUTS.into_iter().find(|&(grid, _)| fits(grid))?;
    let size = image.width / grid[0];
    // In an upright cross, the last face hangs below the bottom one.
    Some(cells.map(|cell| Face { image, corner: cell.map(|index| index * size), size, turned: cell == [1, 3] }))
}

fn resample(faces: &[Face; 6]) -> Panorama {
    const WIDEST: u32 = 8192;
    let width = faces.iter().map(|face| 4 * face.size).max().unwrap_or(WIDEST).clamp(64, WIDEST);
    let height = width / 2;
    let texel = |index: u32| {
        let azimuth = (((index % width) as f32 + 0.5) / width as f32 - 0.5) * TAU;
        let polar = ((index / width) as f32 + 0.5) / height as f32 * PI;
        let (face, position) =
            project(Vec3::new(polar.sin() * azimuth.cos(), polar.cos(), polar.sin() * azimuth.sin()));
        faces[face].sample(position).to_array()
    };
    Panorama { width, height, pixels: (0..width * height).into_par_iter().map(texel).collect() }
}

/// The face that a direction meets, and where, by Vulkan's cube map face selection.
///
/// Cube maps are left-handed, so Z is reversed: pictures read the right way round, and "front" lies toward -Z.
fn project(direction: Vec3) -> (usize, Vec2) {
    let Vec3 { x, y, z } = direction.with_z(-direction.z);
    let (face, s, t) = match direction.abs().max_position() {
        0 if x > 0.0 => (0, -z, -y),
        0 => (1, z, -y),
        1 if y > 0.0 => (2, x, z),
        1 => (3, x, -z),
        _ if z > 0.0 => (4, x, -y),
        _ => (5, -x, -y),
    };
    (face, Vec2::new(s, t) / direction.abs().max_element())
}
