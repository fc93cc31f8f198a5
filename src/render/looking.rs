//! What the host does with a path-traced picture between frames: measures its noise, and has it cleaned.

use std::sync::Arc;

use super::Renderer;
use super::request::{Look, Product};
use crate::gpu::{self, Format, ImageDesc, Result};
use crate::oidn::Texels;
use crate::passes::wave::Batch;
use crate::settings::Settings;

impl Renderer {
    /// What to ask of the frame that has just taken its `batch`, of `most` samples. Also takes what has been cleaned.
    pub(super) fn plan_look(
        &mut self,
        settings: &Settings,
        batch: &Batch,
        product: Product,
        most: u32,
    ) -> Result<Look> {
        self.take_cleaned(settings, false)?;
        let is_final = most == 0 || self.history.progress(settings) >= 1.0;
        let watched = product != Product::Nothing && !self.cleaner.is_busy();
        let cleans = self.cleaner.serves(settings) == Ok(true);
        let look = self.history.sampling().map(|sampling| sampling.look(settings, batch, cleans, is_final, watched));
        Ok(look.unwrap_or_default())
    }

    /// Acts on the `images` that a finished frame has exported, unless another picture has begun since.
    pub(super) fn look_at(&mut self, look: Look, images: &[Arc<gpu::Image>]) -> Result<()> {
        let sampling = self.history.sampling().filter(|sampling| sampling.picture == look.picture);
        let Some((sampling, size)) = sampling.zip(images.first().map(|image| image.desc.size)) else { return Ok(()) };
        let texels = images.iter().map(|image| gpu::download(&self.device, image)).collect::<Result<Vec<Texels>>>()?;
        if let Some(limit) = look.noise {
            sampling.noise.look(size, &texels[0], look.samples, limit);
        }
        if let Ok(images) = texels.try_into() {
            self.cleaner.start(look, size, images);
        }
        Ok(())
    }

    /// Uploads what the cleaner has made of this picture, if it has finished or the caller `waits`.
    pub(super) fn take_cleaned(&mut self, settings: &Settings, waits: bool) -> Result<()> {
        let Some((size, sampling)) = self.history.size().zip(self.history.sampling()) else { return Ok(()) };
        if let Some((look, texels)) = self.cleaner.take(sampling.picture, waits) {
            let image =
                self.scene.upload("denoise.oidn", ImageDesc::new(size, Format::R32G32B32A32_SFLOAT), &texels)?;
            sampling.cleaned = Some((look.samples, image));
        }
        sampling.cleaned.take_if(|_| self.cleaner.serves(settings) != Ok(true));
        Ok(())
    }
}
