//! What the renderer is given, and what it gives back.

use std::sync::Arc;

use glam::UVec2;

use crate::gpu;
use crate::passes::inspect::Inspected;
use crate::scene::{Camera, Scene};
use crate::settings::Settings;

/// Refuses a size that is too large or too small for a picture.
pub(crate) fn check_size(size: UVec2) -> Result<UVec2, String> {
    const MAX_SIDE: u32 = 16384;
    const MAX_PIXELS: u32 = 8192 * 8192;
    match size.min_element() {
        0 => Err("a picture needs a width and a height above zero".into()),
        _ if size.max_element() <= MAX_SIDE && size.element_product() <= MAX_PIXELS => Ok(size),
        _ => Err(format!("the limit is {MAX_SIDE} pixels a side and {MAX_PIXELS} in all")),
    }
}

/// What to draw.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub scene: &'a Scene,
    pub settings: &'a Settings,
    pub camera: Camera,
    pub size: UVec2,
    pub time: f64,
    /// The name of a graph image to show in place of the final one.
    pub inspected: Option<&'a str>,
    /// Nodes to outline.
    pub selection: &'a [usize],
}

impl Frame<'_> {
    pub fn aspect(&self) -> f32 {
        self.size.x as f32 / self.size.y as f32
    }

    /// Its camera, with a vertical field of view.
    pub fn vertical_camera(&self) -> Camera {
        self.camera.at_aspect(self.aspect())
    }
}

pub(crate) struct Output {
    /// Eight-bit sRGB with premultiplied alpha, ready to sample.
    pub image: Arc<gpu::Image>,
    /// The fraction of the samples or frames that the settings ask for.
    pub progress: f32,
    /// Whether drawing the same frame again would add nothing.
    pub converged: bool,
    /// On the wall clock, from the start of recording or the end of the frame before, whichever came later.
    pub milliseconds: f32,
    /// How long the device worked on it. Posing, uploading and recording are not in this.
    pub device_milliseconds: f32,
    /// The time that the host took to pose, upload and record.
    pub host_milliseconds: f32,
    /// What `image` shows, if that is not the final one.
    pub inspected: Option<Inspected>,
    /// What `Renderer::read_metering` reads.
    pub(super) meter: Option<Arc<gpu::Image>>,
    /// The values and the places that `Renderer::read_values` reads.
    pub(super) readout: Option<(Arc<gpu::Image>, Arc<gpu::Image>)>,
    pub(super) features: Option<FeatureLayers<Arc<gpu::Image>>>,
}

/// What each pixel shows, apart from its light.
#[derive(Clone, Copy)]
pub(super) struct FeatureLayers<T> {
    pub albedo: T,
    pub normal: T,
    /// Depth, with the object's id in another channel.
    pub depth: T,
}

impl<T> FeatureLayers<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> FeatureLayers<U> {
        FeatureLayers { albedo: convert(self.albedo), normal: convert(self.normal), depth: convert(self.depth) }
    }
}
