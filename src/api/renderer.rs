//! Rendering from a program.

use super::error::{Error, error};
use super::{Image, Layers, Scene, Shot};
use crate::formats::Layer;
use crate::gpu::{Adapter, Device, DeviceOptions, Instance};
use crate::render::{self, StillImage};
use crate::settings::Settings;

/// Renders scenes on one Vulkan device, with no window. It keeps what it has uploaded between images.
pub struct Renderer(render::Renderer);

impl Renderer {
    /// On the best device. Fails if there is no suitable one, saying what to install.
    pub fn new() -> Result<Self, Error> {
        Self::start(None)
    }

    /// On the device that `--gpu` would take this for: part of its name, or its index in [`Self::devices`].
    pub fn on_device(name: &str) -> Result<Self, Error> {
        Self::start(Some(name.into()))
    }

    fn start(choice: Option<String>) -> Result<Self, Error> {
        Device::headless(&DeviceOptions { choice, ..DeviceOptions::cached() })
            .and_then(render::Renderer::new)
            .map(Self)
            .map_err(error)
    }

    /// The name of every Vulkan device.
    pub fn devices() -> Result<Vec<String>, Error> {
        let adapters = Instance::new(false, None).and_then(|instance| Adapter::all(&instance, None)).map_err(error)?;
        Ok(adapters.into_iter().map(|adapter| adapter.name).collect())
    }

    /// What the last image had to give up or change, such as a setting that cannot go with another.
    pub fn notices(&self) -> Vec<String> {
        self.0.notices()
    }

    /// A tone-mapped sRGB image, with straight alpha.
    pub fn render(&mut self, scene: &Scene, settings: &Settings, shot: &Shot) -> Result<Image<u8>, Error> {
        self.render_while(scene, settings, shot, |_, _| true)
    }

    /// Like `render`, and between samples `proceed` is told how many are done and how many are wanted. If it returns
    /// false the render is cancelled, and the image is what there is so far.
    pub fn render_while(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        shot: &Shot,
        proceed: impl FnMut(u32, u32) -> bool,
    ) -> Result<Image<u8>, Error> {
        let frame = shot.frame(&scene.0, settings)?;
        let still = self.0.still(&frame, false, proceed).map_err(error)?.annotated(&frame);
        let record = still.display_record(&frame);
        let StillImage::Display(image) = still.image else { unreachable!("as asked for") };
        Ok(Image { width: image.width, height: image.height, pixels: image.texels().into(), record })
    }

    /// Linear radiance in nits, before exposure and tone mapping, with premultiplied alpha.
    pub fn radiance(&mut self, scene: &Scene, settings: &Settings, shot: &Shot) -> Result<Image<f32>, Error> {
        self.radiance_while(scene, settings, shot, |_, _| true)
    }

    /// Like `radiance`, with progress and cancelling as in [`Self::render_while`].
    pub fn radiance_while(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        shot: &Shot,
        proceed: impl FnMut(u32, u32) -> bool,
    ) -> Result<Image<f32>, Error> {
        let frame = shot.frame(&scene.0, settings)?;
        let still = self.0.still(&frame, true, proceed).map_err(error)?;
        let record = still.display_record(&frame);
        let StillImage::Linear(image) = still.image else { unreachable!("as asked for") };
        Ok(Image { width: image.width, height: image.height, pixels: image.pixels, record })
    }

    /// The depth, normal, albedo and object of each pixel. They are traced, whatever the mode.
    pub fn layers(&mut self, scene: &Scene, settings: &Settings, shot: &Shot) -> Result<Layers, Error> {
        Ok(Layers::of(&self.0.layers(&shot.frame(&scene.0, settings)?, &Layer::ALL).map_err(error)?))
    }
}
