//! Turns one pass and its step of the plan into Vulkan commands.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use ash::vk;
use glam::UVec2;

use super::compile::{Barrier, Effect, Step};
use super::library::Library;
use super::objects::Object;
use super::work::{Attachment, Program, Recorded, Stream, Work, read_layout};
use super::{Binding, COMMAND_BYTES, Data, Draw, Geometry};
use crate::gpu::{self, Bound, Commands, Descriptor, Device, Format, Pipeline, Result, SamplerDesc, Slot};
use crate::gpu::{Subresources, View};

/// `Commands::flush_draws` is called after about this many indices.
const FLUSH_INDICES: u32 = 3 << 13;

/// A program, ready to bind.
struct Prepared {
    pipeline: Arc<Pipeline>,
    sets: Vec<vk::DescriptorSet>,
}

pub(super) struct Recorder<'a> {
    device: &'a Arc<Device>,
    library: &'a mut Library,
    objects: &'a [Option<Object>],
    /// Where each `Data` of this frame has been put, by its address.
    staged: HashMap<*const u8, (Arc<gpu::Buffer>, Range<u64>)>,
}

impl<'a> Recorder<'a> {
    pub fn new(device: &'a Arc<Device>, library: &'a mut Library, objects: &'a [Option<Object>]) -> Self {
        Self { device, library, objects, staged: HashMap::new() }
    }

    pub fn pass(&mut self, commands: &mut Commands, pass: &Recorded, step: &Step) -> Result<()> {
        for used in &pass.decl.uses {
            match &self.objects[used.resource] {
                Some(Object::Image(image)) => commands.keep(image),
                _ => commands.keep(self.buffer(used.resource)),
            }
        }
        self.barriers(commands.current(), &step.barriers);
        let programs: Vec<_> =
            pass.programs.iter().map(|program| self.prepare(commands, program)).collect::<Result<_>>()?;
        let (vulkan, raw) = (&self.device.raw, commands.current());
        let bind = |program: usize| {
            let Prepared { pipeline, sets } = &programs[program];
            let layout = &pipeline.layout;
            // SAFETY: the sets were made for this pipeline, its layout has room for the constants, and a draw's
            // geometry is bound first.
            unsafe {
                vulkan.cmd_bind_pipeline(raw, pipeline.bind_point, pipeline.raw);
                vulkan.cmd_bind_descriptor_sets(raw, pipeline.bind_point, layout.raw, 0, sets, &[]);
                if !pass.constants.is_empty() {
                    vulkan.cmd_push_constants(raw, layout.raw, layout.stages, 0, &pass.constants);
                }
                pipeline.prepare_first_use(raw);
            }
        };
        match &pass.work {
            Work::Raster { attachments, instances, draws, indirect } => {
                let instances = instances.as_ref().map(|data| commands.stage_vertices(&data.bytes)).transpose()?;
                self.begin_rendering(raw, pass, step, attachments)?;
                self.draws(commands, draws, instances, indirect.map(|it| self.buffer(it.id).raw), bind);
                // SAFETY: rendering was begun above.
                unsafe { vulkan.cmd_end_rendering(raw) };
            }
            Work::Dispatch(groups) => {
                bind(0);
                // SAFETY: a compute pipeline and its set are bound.
                unsafe { vulkan.cmd_dispatch(raw, groups.x, groups.y, groups.z) };
            }
            Work::DispatchIndirect(buffer, offset) => {
                bind(0);
                // SAFETY: as above, and the plan orders the buffer's writers first.
                unsafe { vulkan.cmd_dispatch_indirect(raw, self.buffer(buffer.id).raw, *offset) };
            }
            // SAFETY: the buffer was made to be written by transfers.
            Work::Fill(buffer, bytes) if bytes.is_empty() => unsafe {
                vulkan.cmd_fill_buffer(raw, self.buffer(buffer.id).raw, 0, vk::WHOLE_SIZE, 0)
            },
            // SAFETY: the buffer was declared with the size of these bytes.
            Work::Fill(buffer, bytes) => unsafe { vulkan.cmd_update_buffer(raw, self.buffer(buffer.id).raw, 0, bytes) },
            Work::Repeat { condition, offset, .. } => {
                commands.repeat_unless_zero(self.buffer(condition.id), *offset)?
            }
            Work::Nothing => {}
        }
        Ok(())
    }

    fn image(&self, id: usize) -> &'a Arc<gpu::Image> {
        match &self.objects[id] {
            Some(Object::Image(image)) => image,
            _ => unreachable!("every image of a running pass has an object"),
        }
    }

    fn buffer(&self, id: usize) -> &'a Arc<gpu::Buffer> {
        match &self.objects[id] {
            Some(Object::Buffer(buffer)) => buffer,
            _ => unreachable!("every buffer of a running pass has an object"),
        }
    }

    fn barriers(&self, commands: vk::CommandBuffer, barriers: &[Barrier]) {
        let (mut images, mut global) = (Vec::new(), Vec::new());
        for &Barrier { resource, part, from, to, old_layout, new_layout, aliased } in barriers {
            let image = match &self.objects[resource] {
                Some(Object::Image(image)) => Some(image),
                _ => None,
            };
            images.extend(image.map(|image| {
                vk::ImageMemoryBarrier2::default()
                    .src_stage_mask(from.stages)
                    .src_access_mask(from.access)
                    .dst_stage_mask(to.stages)
                    .dst_access_mask(to.access)
                    .old_layout(old_layout)
                    .new_layout(new_layout)
                    .image(image.raw)
                    .subresource_range(image.desc.range(part))
            }));
            // An image barrier covers only that image, and not what had the memory before. Drivers treat a buffer's
            // barrier as a global one anyway.
            if (image.is_none() || aliased) && !global.contains(&(from, to)) {
                global.push((from, to));
            }
        }
        let global: Vec<_> = (global.into_iter())
            .map(|(from, to)| {
                let barrier = vk::MemoryBarrier2::default().src_stage_mask(from.stages).src_access_mask(from.access);
                barrier.dst_stage_mask(to.stages).dst_access_mask(to.access)
            })
            .collect();
        if !barriers.is_empty() {
            let info = vk::DependencyInfo::default().image_memory_barriers(&images).memory_barriers(&global);
            // SAFETY: the buffer is being recorded, outside rendering, and keeps the images.
            unsafe { self.device.raw.cmd_pipeline_barrier2(commands, &info) };
        }
    }

    fn prepare(&mut self, commands: &mut Commands, program: &Program) -> Result<Prepared> {
        let pipeline = self.library.pipelines.get(self.device, &program.pipeline)?;
        commands.keep(&pipeline);
        let (mut slots, mut array) = (Vec::new(), None);
        for (slot, binding) in &program.slots {
            match binding {
                Binding::Images(images) => array = Some(images),
                _ => slots.push((slot, self.resolve(commands, slot, binding)?)),
            }
        }
        array.into_iter().for_each(|images| commands.keep(images));
        let own = self.library.sets.set(commands, &pipeline.layout, &slots)?;
        Ok(Prepared { pipeline, sets: [own].into_iter().chain(array.map(|images| images.set)).collect() })
    }

    fn resolve(&mut self, commands: &mut Commands, slot: &Slot, binding: &Binding) -> Result<Bound> {
        let sampled = |image: &Arc<gpu::Image>, part| Ok(Bound::Image(image.clone(), part, read_layout(&image.desc)));
        let ((buffer, range), texel) = match (binding, slot.descriptor) {
            (Binding::Sampler(sampler), _) => return Ok(Bound::Sampler(*sampler)),
            (Binding::Structure(structure), _) => return Ok(Bound::Structure(structure.clone())),
            (Binding::Images(_), _) => unreachable!("an array is a set of its own"),
            (Binding::Absent, Descriptor::Sampler) => return Ok(Bound::Sampler(SamplerDesc::NEAREST)),
            (Binding::Image(image), Descriptor::StorageImage) => {
                return Ok(Bound::Image(self.image(image.id).clone(), image.part, vk::ImageLayout::GENERAL));
            }
            (Binding::Image(image), _) => return sampled(self.image(image.id), image.part),
            (Binding::Texture(image), _) => return sampled(image, image.desc.whole()),
            (Binding::Absent, Descriptor::SampledImage) => {
                let image = &self.library.placeholders[usize::from(slot.integer)];
                return sampled(image, if slot.view == View::Flat { Subresources::FIRST } else { image.desc.whole() });
            }
            (Binding::Absent, Descriptor::UniformBuffer) => {
                ((self.library.zero_block.clone(), 0..self.library.zero_block.size), Format::UNDEFINED)
            }
            (Binding::Absent, _) => {
                let texel = if slot.integer { Format::R32G32B32A32_UINT } else { Format::R32G32B32A32_SFLOAT };
                ((self.library.zeros.clone(), 0..self.library.zeros.size), texel)
            }
            (Binding::Buffer(buffer), _) => {
                ((self.buffer(buffer.id).clone(), 0..self.buffer(buffer.id).size), buffer.texel)
            }
            (Binding::Table(table), _) => ((table.buffer.clone(), table.range.clone()), table.texel),
            (Binding::Data(data), _) => (self.stage(commands, data)?, data.texel),
        };
        Ok(Bound::Buffer(buffer, range, texel))
    }

    fn stage(&mut self, commands: &mut Commands, data: &Data) -> Result<(Arc<gpu::Buffer>, Range<u64>)> {
        let staged = self.staged.get(&data.bytes.as_ptr()).cloned().map_or_else(|| commands.stage(&data.bytes), Ok)?;
        self.staged.insert(data.bytes.as_ptr(), staged.clone());
        Ok(staged)
    }

    fn begin_rendering(
        &self,
        commands: vk::CommandBuffer,
        pass: &Recorded,
        step: &Step,
        attachments: &[Attachment],
    ) -> Result<()> {
        let (mut colors, mut depth) = (Vec::new(), None);
        for (at, attachment) in attachments.iter().enumerate() {
            let used = &pass.decl.uses[at];
            let info = vk::RenderingAttachmentInfo::default()
                .image_view(self.image(used.resource).view(View::Flat, used.part)?)
                .image_layout(used.layout)
                .load_op(match attachment.clear {
                    _ if step.loads[at] => vk::AttachmentLoadOp::LOAD,
                    Some(_) => vk::AttachmentLoadOp::CLEAR,
                    None => vk::AttachmentLoadOp::DONT_CARE,
                })
                .store_op(match used.effect {
                    Effect::Read => vk::AttachmentStoreOp::NONE,
                    _ if step.stores[at] => vk::AttachmentStoreOp::STORE,
                    _ => vk::AttachmentStoreOp::DONT_CARE,
                })
                // A depth value is the first of the four floats.
                .clear_value(vk::ClearValue {
                    color: vk::ClearColorValue { float32: attachment.clear.unwrap_or_default().into() },
                });
            if attachment.is_depth { depth = Some(info) } else { colors.push(info) }
        }
        let UVec2 { x: width, y: height } = attachments[0].image.size;
        let area = vk::Rect2D::from(vk::Extent2D { width, height });
        let info = vk::RenderingInfo::default().render_area(area).layer_count(1).color_attachments(&colors);
        let info = depth.as_ref().map_or(info, |depth| info.depth_attachment(depth));
        let viewport = vk::Viewport::default().width(width as f32).height(height as f32).max_depth(1.0);
        // SAFETY: the barriers before the pass put the attachments in these layouts, and the commands keep them.
        unsafe {
            self.device.raw.cmd_begin_rendering(commands, &info);
            self.device.raw.cmd_set_viewport(commands, 0, &[viewport]);
            self.device.raw.cmd_set_scissor(commands, 0, &[area]);
        }
        Ok(())
    }

    fn draws(
        &self,
        commands: &mut Commands,
        draws: &[Draw],
        instances: Option<(Arc<gpu::Buffer>, Range<u64>)>,
        indirect: Option<vk::Buffer>,
        bind: impl Fn(usize),
    ) {
        let (vulkan, raw) = (&self.device.raw, commands.current());
        if let Some((buffer, range)) = instances {
            // They follow a geometry's positions and attributes, and are the only stream of generated vertices.
            let binding = if draws.iter().any(|draw| draw.geometry.is_some()) { 2 } else { 0 };
            // SAFETY: the commands keep what they staged.
            unsafe { vulkan.cmd_bind_vertex_buffers(raw, binding, &[buffer.raw], &[range.start]) };
        }
        let (mut bound_style, mut bound_geometry) = (None, None);
        let mut since_flush = 0_u32;
        for Draw { style, geometry, elements, instances } in draws {
            if let Some(geometry) = geometry
                && bound_geometry.replace(Rc::as_ptr(geometry)) != Some(Rc::as_ptr(geometry))
            {
                self.bind_geometry(commands, geometry);
            }
            if bound_style.replace(*style) != Some(*style) {
                bind(*style);
            }
            let (count, copies) = (elements.len() as u32, instances.len() as u32);
            // SAFETY: rendering has begun, a pipeline is bound, and the commands keep the geometry.
            unsafe {
                if geometry.is_none() {
                    vulkan.cmd_draw(raw, count, copies, elements.start, instances.start);
                    continue;
                }
                match indirect {
                    None => vulkan.cmd_draw_indexed(raw, count, copies, elements.start, 0, instances.start),
                    Some(buffer) => {
                        let (offset, stride) = (u64::from(instances.start) * u64::from(COMMAND_BYTES), COMMAND_BYTES);
                        vulkan.cmd_draw_indexed_indirect(raw, buffer, offset, copies, stride);
                    }
                }
            }
            since_flush = since_flush.saturating_add(count.saturating_mul(copies));
            if since_flush >= FLUSH_INDICES {
                commands.flush_draws();
                since_flush = 0;
            }
        }
    }

    fn bind_geometry(&self, commands: &mut Commands, Geometry { streams, indices }: &Geometry) {
        let (vulkan, raw) = (&self.device.raw, commands.current());
        for (stream, binding) in streams.iter().zip([0, 1, 3]) {
            let (buffer, offset) = match stream {
                Stream::Fixed(buffer, offset) => (buffer, *offset),
                Stream::Written(buffer, offset) => (self.buffer(buffer.id), *offset),
            };
            commands.keep(buffer);
            // SAFETY: the buffer was made to hold vertices, and the commands keep it.
            unsafe { vulkan.cmd_bind_vertex_buffers(raw, binding, &[buffer.raw], &[offset]) };
        }
        commands.keep(indices);
        // SAFETY: the same, for indices.
        unsafe { vulkan.cmd_bind_index_buffer(raw, indices.raw, 0, vk::IndexType::UINT32) };
    }
}
