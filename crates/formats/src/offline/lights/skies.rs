//! Lights at infinity, in any mapping and under any transform, summed into one panorama.

use std::f32::consts::{FRAC_PI_2, PI, TAU};
use std::path::Path;

use anyhow::Result;
use glam::{DMat3, Mat3, Vec2, Vec3};
use rayon::prelude::*;

use crate::geometry::finite;
use crate::limits;
use crate::scene::color::luminance;
use crate::scene::{Environment, Panorama, Surroundings};

/// How an image covers the sphere.
#[derive(Clone, Copy, PartialEq)]
pub enum Mapping {
    /// Mitsuba's: the first and last rows lie on +Y and -Y, and u turns from -Z toward +X.
    LatitudeLongitude,
    /// That of pbrt-v3: the top edge is +Z, and u turns from +X toward +Y.
    AroundZ,
    /// That of pbrt-v4, a square with +Z in its middle. Clarberg 2008, "Fast Equal-Area Mapping of the (Hemi)Sphere
    /// using SIMD".
    EqualArea,
}

impl Mapping {
    /// Bilinear.
    fn sample(self, image: &Panorama, direction: Vec3) -> Vec3 {
        let (Vec3 { x, y, z }, size) = (direction, Vec2::new(image.width as f32, image.height as f32));
        let at = match self {
            Self::LatitudeLongitude => {
                Vec2::new(x.atan2(-z) / TAU * size.x - 0.5, x.hypot(z).atan2(y) / PI * (size.y - 1.0))
            }
            Self::AroundZ => Vec2::new(y.atan2(x) / TAU, x.hypot(y).atan2(z) / PI) * size - 0.5,
            Self::EqualArea => {
                let (radius, turn) = ((1.0 - z.abs()).max(0.0).sqrt(), y.abs().atan2(x.abs()) / FRAC_PI_2);
                let upper = Vec2::new(1.0 - turn, turn) * radius;
                let quadrant = if z < 0.0 { 1.0 - Vec2::new(upper.y, upper.x) } else { upper };
                (quadrant.copysign(Vec2::new(x, y)) + 1.0) / 2.0 * size - 0.5
            }
        };
        let texel = |at: Vec2| {
            let column = if self == Self::EqualArea { at.x } else { at.x.rem_euclid(size.x) };
            let [column, row] =
                [(column, image.width), (at.y, image.height)].map(|(at, size)| (at as u32).min(size - 1));
            Vec3::from(image.pixels[row as usize * image.width as usize + column as usize])
        };
        let (corner, weight) = (at.floor(), at.fract_gl());
        let row = |start: Vec2| texel(start).lerp(texel(start + Vec2::X), weight.x);
        row(corner).lerp(row(corner + Vec2::Y), weight.y)
    }
}

/// Radiance by direction, in a frame of its own.
pub struct Sky {
    radiance: Box<dyn Fn(Vec3) -> Vec3 + Sync>,
    /// How wide a panorama must be to hold it.
    width: u32,
    /// Whether it has rows of texels around +Y, as a panorama does.
    has_rows: bool,
    scale: Vec3,
}

impl Sky {
    pub fn new(width: u32, radiance: impl Fn(Vec3) -> Vec3 + Sync + 'static) -> Self {
        Self { radiance: Box::new(radiance), width, has_rows: true, scale: Vec3::ONE }
    }

    pub fn of_image(image: Panorama, mapping: Mapping) -> Self {
        let width = image.width.max(2 * image.height);
        let sky = Self::new(width, move |direction| mapping.sample(&image, direction));
        Self { has_rows: mapping == Mapping::LatitudeLongitude, ..sky }
    }

    pub fn scaled(self, scale: Vec3) -> Self {
        Self { scale, ..self }
    }

    /// What it gives a surface that faces its +Z.
    pub fn illuminance(&self) -> f32 {
        /// Rings of equal projected area, and twice as many points on each, to find a sun of a few texels.
        const MOST_RINGS: u32 = 1024;
        let rings = self.width.clamp(MOST_RINGS / 16, MOST_RINGS);
        let ring = |ring: u32| {
            let sine2 = (ring as f32 + 0.5) / rings as f32;
            let toward =
                |at| (Vec2::from_angle(at as f32 / rings as f32 * PI) * sine2.sqrt()).extend((1.0 - sine2).sqrt());
            (0..2 * rings).map(|at| luminance((self.radiance)(toward(at)))).sum::<f32>()
        };
        (0..rings).map(ring).sum::<f32>() * PI / (2 * rings * rings) as f32
    }
}

#[derive(Default)]
pub struct Skies {
    /// What comes evenly from all around.
    pub constant: Vec3,
    /// Whether the camera sees black in their place.
    pub is_hidden: bool,
    /// Each with its transform to the world.
    varying: Vec<(Sky, DMat3)>,
}

impl Skies {
    pub fn add(&mut self, sky: Sky, to_world: DMat3) -> Result<()> {
        anyhow::ensure!(to_world.determinant().is_normal(), "the environment's transform is flat");
        self.varying.push((sky, to_world));
        limits::SKIES.check(self.varying.len())
    }

    pub fn is_empty(&self) -> bool {
        self.constant == Vec3::ZERO && self.varying.is_empty()
    }

    /// The environment of the scene at `path`, in a world with these `axes`.
    pub fn environment(&self, path: &Path, axes: DMat3) -> Environment {
        /// A panorama whose texels are all within this fraction of the first is a constant.
        const EVEN: f32 = 0.005;
        let surroundings = match self.panorama(axes) {
            None => Surroundings::Constant(self.constant.map(finite).max(Vec3::ZERO)),
            Some(image) => match Vec3::from(image.pixels[0]) {
                first if image.pixels.iter().all(|&it| first.abs_diff_eq(it.into(), EVEN * first.max_element())) => {
                    Surroundings::Constant(first)
                }
                _ => Surroundings::File { path: path.into(), image: Some(image.into()) },
            },
        };
        Environment { surroundings, background: !self.is_hidden, default_sun: false, ..Environment::default() }
    }

    fn panorama(&self, axes: DMat3) -> Option<Panorama> {
        /// The narrowest keeps the curves between a tiny image's texels, and the widest fits every device.
        const WIDTHS: [u32; 2] = [256, 8192];
        let width = self.varying.iter().map(|(sky, _)| sky.width).max()?.clamp(WIDTHS[0], WIDTHS[1]);
        let size = Vec2::new(width as f32, (width / 2) as f32);
        let skies = Vec::from_iter(self.varying.iter().map(|(sky, to_world)| {
            let to_own: Mat3 = (axes * *to_world).inverse().as_mat3();
            // Where texels do not line up, four samples keep a small sun's power.
            let is_aligned = sky.has_rows && sky.width <= width && to_own.y_axis.normalize_or_zero().y.abs() > 0.9999;
            let offsets: &[[f32; 2]] =
                if is_aligned { &[[0.5; 2]] } else { &[[0.25; 2], [0.75, 0.25], [0.25, 0.75], [0.75; 2]] };
            (sky, to_own, offsets)
        }));
        let texel = |index: u32| {
            let corner = Vec2::new((index % width) as f32, (index / width) as f32);
            let of_sky = |&(sky, to_own, offsets): &(&Sky, Mat3, &[[f32; 2]])| {
                let toward = |&offset: &[f32; 2]| {
                    (to_own * direction((corner + Vec2::from(offset)) / size)).normalize_or(Vec3::Y)
                };
                offsets.iter().map(toward).map(&sky.radiance).sum::<Vec3>() * sky.scale / offsets.len() as f32
            };
            (self.constant + skies.iter().map(of_sky).sum::<Vec3>()).to_array().map(|value| finite(value).max(0.0))
        };
        Some(Panorama {
            width,
            height: width / 2,
            pixels: (0..width * (width / 2)).into_par_iter().map(texel).collect(),
        })
    }
}

/// Where a point of Halation's panorama lies.
fn direction(uv: Vec2) -> Vec3 {
    let (around, (sine, cosine)) = (Vec2::from_angle((uv.x - 0.5) * TAU), (uv.y * PI).sin_cos());
    Vec3::new(around.x * sine, cosine, around.y * sine)
}
