//! What passes need that outlasts frames: pipelines, descriptor sets, and stand-ins for absent inputs.

use std::collections::HashMap;
use std::sync::Arc;

use ash::vk::BufferUsageFlags;

use crate::gpu::{self, DescriptorCache, Device, Format, ImageDesc, Layout, Pipeline, PipelineDesc, Queue, Result};
use crate::gpu::{Shader, TABLE_USAGE, Uploader};

pub(super) struct Library {
    pub sets: DescriptorCache,
    pipelines: HashMap<PipelineDesc, Arc<Pipeline>>,
    layouts: HashMap<Vec<&'static Shader>, Arc<Layout>>,
    /// Of floats, and of integers.
    pub placeholders: [Arc<gpu::Image>; 2],
    pub zeros: Arc<gpu::Buffer>,
    /// For uniform blocks. Shaders declare `zeros` writable, and no barrier orders that before a uniform's read.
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
        let (sets, pipelines, layouts) = Default::default();
        Ok(Self { sets, pipelines, layouts, placeholders, zeros, zero_block })
    }

    pub fn pipeline_count(&self) -> usize {
        self.pipelines.len()
    }

    /// Made when it is first needed.
    pub fn pipeline(&mut self, device: &Arc<Device>, desc: &PipelineDesc) -> Result<Arc<Pipeline>> {
        if let Some(known) = self.pipelines.get(desc) {
            return Ok(known.clone());
        }
        let layout = self.layouts.get(&desc.shaders).cloned().map_or_else(|| Layout::new(device, &desc.shaders), Ok)?;
        self.layouts.insert(desc.shaders.clone(), layout.clone());
        let pipeline = Pipeline::new(device, &layout, desc)?;
        self.pipelines.insert(desc.clone(), pipeline.clone());
        Ok(pipeline)
    }
}
