//! The environment on the device. The sky, panoramas and skyboxes all end up as one equirectangular map.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{Quat, UVec2, Vec2, Vec3, Vec4};
use half::f16;
use rayon::prelude::*;

use super::keys::{bits, key_of, next_id};
use super::panorama::{narrowed, solid_angle};
use super::{highlights, sky};
use crate::gpu::{self, Format, ImageDesc, Result, Uploader};
use crate::scene::color::luminance;
use crate::scene::{self, LightKind, Panorama, Placed, Surroundings};

/// A wider panorama is halved: this is already 256 MiB on the device.
const WIDEST: u32 = 8192;
/// The width of the copy that is prefiltered.
const SMOOTH_WIDTH: u32 = 512;

pub(crate) struct EnvironmentMap {
    pub id: u64,
    pub image: Arc<gpu::Image>,
    /// A small copy without `highlights`.
    pub smooth: Arc<gpu::Image>,
    pub highlights: Vec<[Vec4; 2]>,
    /// The nits that a stored 1 stands for. A sun can be far brighter than a 16-bit float holds.
    unit: f32,
    pub(super) mean: f32,
    pub(super) source: Arc<Panorama>,
    /// Toward the sun, if this is the sky.
    pub sun: Option<Vec3>,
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
        lights: &[Placed<scene::Light>],
    ) -> Result<()> {
        let (mut color, mut degrees) = (Vec3::ZERO, source.rotation);
        match &source.surroundings {
            Surroundings::Sky => {
                // The sky turns with its sun, so only the sun's height makes a new one.
                let to_sun = brightest_sun(lights);
                degrees += (-to_sun.z).atan2(to_sun.x).to_degrees();
                let elevation = (to_sun.y.clamp(-1.0, 1.0).asin().to_degrees() * 4.0).round() / 4.0;
                let sun = Quat::from_rotation_z(elevation.to_radians()) * Vec3::X;
                if self.map.as_ref().is_none_or(|map| map.sun != Some(sun)) {
                    self.map = Some(EnvironmentMap::new(uploader, Arc::new(sky::sky(sun)), Some(sun))?);
                }
            }
            Surroundings::File { image: Some(image), .. } => {
                if self.map.as_ref().is_none_or(|map| !Arc::ptr_eq(&map.source, image)) {
                    self.map = Some(EnvironmentMap::new(uploader, image.clone(), None)?);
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

    /// Its mean luminance, in nits.
    pub fn mean(&self) -> f32 {
        luminance(self.scale) * self.map.as_ref().map_or(1.0, |map| map.mean / map.unit)
    }

    /// A copy that is at most so wide, and what takes its values to nits.
    pub fn coarse(&self, widest: u32) -> (Panorama, Vec3) {
        match &self.map {
            Some(map) => (narrowed(&map.source, widest).into_owned(), self.scale / map.unit),
            None => (Panorama { width: 1, height: 1, pixels: vec![[1.0; 3]] }, self.scale),
        }
    }

    pub(super) fn key(&self) -> u64 {
        key_of((self.map.as_ref().map(|map| map.id), bits(&[self.scale]), bits(&[self.turn]), self.visible))
    }
}

fn brightest_sun(lights: &[Placed<scene::Light>]) -> Vec3 {
    let suns = lights.iter().filter(|light| matches!(light.item.kind, LightKind::Directional { .. }));
    let brightest = suns.max_by(|a, b| a.item.intensity.total_cmp(&b.item.intensity));
    brightest.and_then(|sun| sun.world.matrix3.z_axis.as_vec3().try_normalize()).unwrap_or(sky::DEFAULT_SUN.normalize())
}

impl EnvironmentMap {
    fn new(uploader: &mut Uploader, source: Arc<Panorama>, sun: Option<Vec3>) -> Result<Self> {
        let full = narrowed(&source, WIDEST.min(uploader.device().adapter.limits.max_image_dimension2_d));
        let mut smooth = narrowed(&full, SMOOTH_WIDTH).into_owned();
        let size = [smooth.width, smooth.height];
        let row = |(pixels, y): (&[[f32; 3]], u32)| {
            pixels.iter().map(|&p| luminance(p.into())).sum::<f32>() * solid_angle(y, size)
        };
        let mean = (smooth.pixels.chunks(size[0] as usize).zip(0..).map(row).sum::<f32>() / (4.0 * PI)).min(1e30);
        let peak = full.pixels.par_iter().map(|&pixel| Vec3::from(pixel).max_element()).reduce(|| 0.0, f32::max);
        let unit = (peak / 60000.0).max(mean).max(1e-20).log2().ceil().exp2();
        let mut highlights = highlights::extract(&mut smooth, mean.max(1e-20));
        highlights.iter_mut().for_each(|rows| rows[1] /= unit);
        let mut upload = |name, panorama: &Panorama| {
            let texel = |&[r, g, b]: &[f32; 3]| [r, g, b, unit].map(|channel| f16::from_f32(channel / unit));
            let texels: Vec<_> = panorama.pixels.par_iter().map(texel).collect();
            let desc = ImageDesc::new(UVec2::new(panorama.width, panorama.height), Format::R16G16B16A16_SFLOAT);
            uploader.image(name, desc, &[bits(&texels)])
        };
        let (image, smooth) = (upload("panorama", &full)?, upload("panorama.smooth", &smooth)?);
        Ok(Self { id: next_id(), image, smooth, highlights, unit, mean, source, sun })
    }
}
