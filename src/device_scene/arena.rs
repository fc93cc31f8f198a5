//! A texel buffer of segments laid end to end, which rewrites only from the first that changed.

use std::borrow::Cow;
use std::sync::Arc;

use ash::vk::BufferUsageFlags;

use crate::gpu::{Buffer, Format, Location, Result, Uploader};
use crate::graph::Table;

pub(super) struct Arena {
    name: &'static str,
    texel: Format,
    buffer: Option<Arc<Buffer>>,
    /// The key and the size in bytes of each segment that is on the device.
    segments: Vec<(u64, usize)>,
}

impl Arena {
    pub fn new(name: &'static str, texel: Format) -> Self {
        Self { name, texel, buffer: None, segments: Vec::new() }
    }

    /// Makes the buffer hold `segments`. `bytes` is asked for those that must be written, by index.
    pub fn sync<'a>(
        &mut self,
        uploader: &mut Uploader,
        segments: Vec<(u64, usize)>,
        bytes: impl Fn(usize) -> Cow<'a, [u8]>,
    ) -> Result<Table> {
        let total = segments.iter().map(|&(_, size)| size as u64).sum::<u64>().max(1).next_multiple_of(16);
        let buffer = match self.buffer.take().filter(|buffer| (total..4 * total + (1 << 20)).contains(&buffer.size)) {
            Some(roomy) => roomy,
            None => {
                self.segments.clear();
                let usage = BufferUsageFlags::UNIFORM_TEXEL_BUFFER | BufferUsageFlags::TRANSFER_DST;
                Buffer::new(uploader.device(), self.name, total + (total / 4).min(4 << 20), usage, Location::GpuOnly)?
            }
        };
        let kept = self.segments.iter().zip(&segments).take_while(|(old, new)| old == new).count();
        let mut offset = segments[..kept].iter().map(|&(_, size)| size as u64).sum();
        if kept < segments.len() && !self.segments.is_empty() {
            uploader.wait_for_readers()?;
        }
        for (index, &(_, size)) in segments.iter().enumerate().skip(kept) {
            uploader.write(&buffer, offset, &bytes(index))?;
            offset += size as u64;
        }
        (self.buffer, self.segments) = (Some(buffer.clone()), segments);
        Ok(Table { buffer, range: 0..total, texel: self.texel })
    }
}
