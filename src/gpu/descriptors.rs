//! Descriptor sets, which last as long as the commands that use them.

use std::ops::Range;
use std::sync::Arc;

use ash::vk;

use super::{Buffer, BufferView, Commands, Descriptor, Image, Pipeline, Result, SamplerDesc, Slot, Subresources};

const SETS_PER_POOL: usize = 64;
/// More of one kind than any pipeline has.
const DESCRIPTORS_PER_SET: usize = 48;

/// What fills a slot.
#[derive(Clone)]
pub(crate) enum Bound {
    Sampler(SamplerDesc),
    Image(Arc<Image>, Subresources, vk::ImageLayout),
    Buffer(Arc<Buffer>, Range<u64>),
    Texels(Arc<BufferView>),
}

impl Commands {
    /// A set for `pipeline` that holds these resources, which are kept alive with the commands.
    pub fn descriptor_set(&mut self, pipeline: &Arc<Pipeline>, slots: &[(&Slot, Bound)]) -> Result<vk::DescriptorSet> {
        self.keep(pipeline);
        let set = self.allocate_set(pipeline)?;
        for (slot, bound) in slots {
            let (mut image, mut buffer, mut texels) =
                ([vk::DescriptorImageInfo::default()], [vk::DescriptorBufferInfo::default()], [vk::BufferView::null()]);
            let write = vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(slot.index)
                .descriptor_type(slot.descriptor.raw());
            let write = match bound {
                Bound::Sampler(desc) => {
                    image[0].sampler = self.device.sampler(*desc)?;
                    write.image_info(&image)
                }
                Bound::Image(source, part, layout) => {
                    self.keep(source);
                    image[0] = image[0].image_view(source.view(slot.view, *part)?).image_layout(*layout);
                    write.image_info(&image)
                }
                Bound::Buffer(source, range) => {
                    self.keep(source);
                    buffer[0] = buffer[0].buffer(source.raw).offset(range.start).range(range.end - range.start);
                    write.buffer_info(&buffer)
                }
                Bound::Texels(view) => {
                    self.keep(view);
                    texels[0] = view.raw;
                    write.texel_buffer_view(&texels)
                }
            };
            // SAFETY: the set is new and not yet bound, and what it points to is kept alive.
            unsafe { self.device.raw.update_descriptor_sets(&[write], &[]) };
        }
        Ok(set)
    }

    fn allocate_set(&mut self, pipeline: &Pipeline) -> Result<vk::DescriptorSet> {
        let pool = self.descriptor_sets / SETS_PER_POOL;
        if pool == self.descriptor_pools.len() {
            let descriptor_count = (SETS_PER_POOL * DESCRIPTORS_PER_SET) as u32;
            let sizes = Descriptor::ALL.map(|kind| vk::DescriptorPoolSize { ty: kind.raw(), descriptor_count });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_PER_POOL as u32).pool_sizes(&sizes);
            // SAFETY: `Commands` destroys it.
            self.descriptor_pools.push(unsafe { self.device.raw.create_descriptor_pool(&info, None) }?);
        }
        self.descriptor_sets += 1;
        let layouts = [pipeline.set_layout];
        let info =
            vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.descriptor_pools[pool]).set_layouts(&layouts);
        // SAFETY: the pool is ours alone, and has room.
        Ok(unsafe { self.device.raw.allocate_descriptor_sets(&info) }?[0])
    }
}
