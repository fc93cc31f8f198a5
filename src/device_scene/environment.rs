//! The environment on the device. The sky, panoramas and skyboxes all end up as one equirectangular map.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{Quat, UVec2, Vec2, Vec3, Vec4};
use half::f16;
use rayon::prelude::*;

use super::keys::{bits, key_of, next_id};
use super::panorama::{blurred, downsampled, solid_angle};
use super::{built_in, highlights, sky};
use crate::gpu::{self, Format, ImageDesc, Result, Uploader};
use crate::scene::color::luminance;
use crate::scene::{self, BuiltIn, Panorama, Placed, Surroundings};

/// A wider panorama is halved: this is already 256 MiB on the device.
const WIDEST: u32 = 8192;
/// The width of the copy that is prefiltered.
const SMOOTH_WIDTH: u32 = 512;

/// What a map was made from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Sky { to_sun: Vec3, haze: f32 },
    BuiltIn(BuiltIn),
    File,
}

pub(crate) struct EnvironmentMap {
    pub id: u64,
    pub image: Arc<gpu::Image>,
    /// A small copy without `highlights`.
    pub smooth: Arc<gpu::Image>,
    pub has_sun: bool,
    pub highlights: Vec<[Vec4; 2]>,
    /// The radiance in nits of a stored 1. A sun can be far brighter than a 16-bit float holds.
    unit: f32,
    pub(super) mean: f32,
    pub(super) source: Arc<Panorama>,
    /// The blurred background, made when it is first needed.
    pub blurred: Option<Arc<gpu::Image>>,
    pub origin: Origin,
}

#[derive(Default)]
pub(crate) struct Environment {
    pub map: Option<EnvironmentMap>,
    /// Multiplies the map. With no map, it is the radiance.
    pub scale: Vec3,
    /// The cosine and sine of its rotation.
    pub turn: Vec2,
    pub visible: bool,
}

impl Environment {
    pub(super) fn sync(
        &mut self,
        uploader: &mut Uploader,
        source: &scene::Environment,
        sun: Option<&Placed<scene::Light>>,
    ) -> Result<()> {
        let (mut color, mut degrees) = (Vec3::ZERO, source.rotation);
        match &source.surroundings {
            Surroundings::Sky => {
                // The sky turns with its sun, so only the sun's height makes a new one.
                let to_sun = sun.and_then(|sun| sun.world.matrix3.z_axis.as_vec3().try_normalize());
                let to_sun = to_sun.unwrap_or(sky::DEFAULT_SUN.normalize());
                degrees += (-to_sun.z).atan2(to_sun.x).to_degrees();
                let elevation = (to_sun.y.clamp(-1.0, 1.0).asin().to_degrees() * 4.0).round() / 4.0;
                let sun = Quat::from_rotation_z(elevation.to_radians()) * Vec3::X;
                self.generate(uploader, Origin::Sky { to_sun: sun, haze: source.haze }, || sky::sky(sun, source.haze))?;
            }
            &Surroundings::BuiltIn(kind) => {
                self.generate(uploader, Origin::BuiltIn(kind), || built_in::panorama(kind))?
            }
            Surroundings::File { image: Some(image), .. } => {
                if self.map.as_ref().is_none_or(|map| !Arc::ptr_eq(&map.source, image)) {
                    self.map = Some(EnvironmentMap::new(uploader, image.clone(), Origin::File)?);
                }
            }
            Surroundings::File { image: None, .. } => self.map = None,
            Surroundings::Constant(radiance) => (self.map, color) = (None, *radiance),
        }
        self.scale = (self.map.as_ref().map_or(color, |map| Vec3::splat(map.unit)) * source.intensity).max(Vec3::ZERO);
        self.turn = Vec2::from_angle(degrees.to_radians());
        self.visible = source.background;
        Ok(())
    }

    fn generate(&mut self, uploader: &mut Uploader, origin: Origin, generate: impl Fn() -> Panorama) -> Result<()> {
        if self.map.as_ref().is_none_or(|map| map.origin != origin) {
            self.map = Some(EnvironmentMap::new(uploader, Arc::new(generate()), origin)?);
        }
        Ok(())
    }

    pub(super) fn blur(&mut self, uploader: &mut Uploader) -> Result<()> {
        if let Some(map) = self.map.as_mut().filter(|map| map.blurred.is_none()) {
            map.blurred = Some(upload(uploader, "panorama.blurred", &blurred(&map.source, map.mean), map.unit)?);
        }
        Ok(())
    }

    /// Its mean luminance, in nits.
    pub fn mean(&self) -> f32 {
        luminance(self.scale) * self.map.as_ref().map_or(1.0, |map| map.mean / map.unit)
    }

    /// A copy at most `widest` pixels wide, and the scale from its values to nits.
    pub fn coarse(&self, widest: u32) -> (Panorama, Vec3) {
        match &self.map {
            Some(map) => (downsampled(&map.source, widest).into_owned(), self.scale / map.unit),
            None => (Panorama { width: 1, height: 1, pixels: vec![[1.0; 3]] }, self.scale),
        }
    }

    pub(super) fn key(&self) -> u64 {
        key_of((self.map.as_ref().map(|map| map.id), bits(&[self.scale]), bits(&[self.turn]), self.visible))
    }
}

impl EnvironmentMap {
    fn new(uploader: &mut Uploader, source: Arc<Panorama>, origin: Origin) -> Result<Self> {
        let full = downsampled(&source, WIDEST.min(uploader.device().adapter.limits.max_image_dimension2_d));
        let mut smooth = downsampled(&full, SMOOTH_WIDTH).into_owned();
        let size = [smooth.width, smooth.height];
        let row = |(pixels, y): (&[[f32; 3]], u32)| {
            pixels.iter().map(|&p| luminance(p.into())).sum::<f32>() * solid_angle(y, size)
        };
        let mean = (smooth.pixels.chunks(size[0] as usize).zip(0..).map(row).sum::<f32>() / (4.0 * PI)).min(1e30);
        let peak = full.pixels.par_iter().map(|&pixel| Vec3::from(pixel).max_element()).reduce(|| 0.0, f32::max);
        let unit = (peak / 60000.0).max(mean).max(1e-20).log2().ceil().exp2();
        let mut highlights = highlights::extract(&mut smooth, mean.max(1e-20));
        let has_sun = highlights::hold_a_sun(&highlights, mean);
        highlights.iter_mut().for_each(|rows| rows[1] /= unit);
        let image = upload(uploader, "panorama", &full, unit)?;
        let smooth = upload(uploader, "panorama.smooth", &smooth, unit)?;
        Ok(Self { id: next_id(), image, smooth, has_sun, highlights, unit, mean, source, blurred: None, origin })
    }
}

fn upload(uploader: &mut Uploader, name: &str, panorama: &Panorama, unit: f32) -> Result<Arc<gpu::Image>> {
    let texel = |&[r, g, b]: &[f32; 3]| [r, g, b, unit].map(|channel| f16::from_f32(channel / unit));
    let texels: Vec<_> = panorama.pixels.par_iter().map(texel).collect();
    let desc = ImageDesc::new(UVec2::new(panorama.width, panorama.height), Format::R16G16B16A16_SFLOAT);
    uploader.image(name, desc, &[bits(&texels)])
}
