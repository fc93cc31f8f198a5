//! Copies a finished frame to the host.

use super::{Output, Renderer};
use crate::gpu::{self, Result};
use crate::passes::exposure::Metering;
use crate::passes::inspect::Readout;
use crate::scene::Pixels;

impl Renderer {
    /// With straight alpha.
    pub fn read_pixels(&self, output: &Output) -> Result<Pixels> {
        let mut rgba: Vec<u8> = gpu::download(&self.device, &output.image)?;
        for pixel in rgba.chunks_exact_mut(4).filter(|pixel| (1..255).contains(&pixel[3])) {
            let alpha = u32::from(pixel[3]);
            pixel[..3]
                .iter_mut()
                .for_each(|channel| *channel = ((u32::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8);
        }
        Ok(Pixels { width: output.image.desc.size.x, height: output.image.desc.size.y, rgba })
    }

    /// What the meter found, if the frame had one. Waits for the device.
    pub fn read_metering(&self, output: &Output) -> Result<Option<Metering>> {
        let Some(meter) = &output.meter else { return Ok(None) };
        let texels: Vec<[f32; 4]> = gpu::download(&self.device, meter)?;
        Ok(texels.first().map(|&[stops, unlit, target, _]| Metering { stops, unlit, target }))
    }

    /// What the inspected image stores, if the frame was begun with that asked for. Waits for the device.
    pub fn read_values(&self, output: &mut Output) -> Result<Option<Readout>> {
        let Some((image, (values, places))) = output.inspected.clone().zip(output.readout.take()) else {
            return Ok(None);
        };
        let read = |export| gpu::download(&self.device, export);
        Ok(Some(Readout { image, size: values.desc.size, values: read(&values)?, places: read(&places)? }))
    }
}
