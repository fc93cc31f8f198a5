//! The objects that all passes share across frames: pipelines, descriptor sets, and placeholders for absent inputs.

use std::sync::Arc;

use ash::vk::BufferUsageFlags;

use crate::gpu::{self, DescriptorCache, Device, Format, ImageDesc, Pipelines, Queue, Result, TABLE_USAGE, Uploader};

pub(super) struct Library {
    pub sets: DescriptorCache,
    pub pipelines: Pipelines,
    /// Placeholder images: one of floats, and one of integers.
    pub placeholders: [Arc<gpu::Image>; 2],
    pub zeros: Arc<gpu::Buffer>,
    /// The placeholder for uniform blocks. Shaders declare `zeros` writable, and no barrier orders that before a
    /// uniform's read.
    pub zero_block: Arc<gpu::Buffer>,
}

impl Library {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let mut uploader = Uploader::new(device, Queue::Frames)?;
        let mut cube = |format| uploader.image("absent", ImageDesc::cubes(1, format, 1), &[&[0; 24]]);
        let placeholders = [cube(Format::R8G8B8A8_UNORM)?, cube(Format::R8G8B8A8_UINT)?];
        let zeros = uploader.buffer("absent", TABLE_USAGE, &[&[0; 4096]])?;
        let zero_block = uploader.buffer("absent block", BufferUsageFlags::UNIFORM_BUFFER, &[&[0; 4096]])?;
        uploader.flush()?;
        #[cfg(not(test))]
        let pipelines = Pipelines::default();
        #[cfg(test)]
        let pipelines = gpu::test_device::pipelines(device);
        Ok(Self { sets: DescriptorCache::default(), pipelines, placeholders, zeros, zero_block })
    }
}
