//! Device memory, from gpu-allocator. Host-visible memory is always coherent, so nothing needs flushing.

use std::sync::Arc;

use ash::vk;
pub(crate) use gpu_allocator::MemoryLocation as Location;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

use super::device::{Owner, lock};
use super::{Device, Result};

pub(crate) struct Memory {
    device: Owner,
    pub(super) allocation: Allocation,
}

impl Memory {
    /// Memory that buffers and images may share: it starts and ends on `bufferImageGranularity`.
    pub fn heap(device: &Arc<Device>, name: &str, requirements: vk::MemoryRequirements) -> Result<Arc<Self>> {
        let alignment = requirements.alignment.max(device.adapter.limits.buffer_image_granularity);
        let padded = requirements.alignment(alignment).size(requirements.size.next_multiple_of(alignment));
        Self::new(device, name, padded, Location::GpuOnly, false)
    }

    pub(super) fn new(
        device: &Arc<Device>,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: Location,
        linear: bool,
    ) -> Result<Arc<Self>> {
        #[cfg(test)]
        device.injected_fault(true)?;
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let desc = AllocationCreateDesc { name, requirements, location, linear, allocation_scheme };
        let allocation = lock(&device.allocator).allocate(&desc)?;
        Ok(Arc::new(Self { device: Owner::new(device), allocation }))
    }

    /// The Vulkan memory and the offset in it of the byte at `offset`.
    pub(super) fn at(&self, offset: u64) -> (vk::DeviceMemory, u64) {
        // SAFETY: the handle is only bound to, by objects that keep `self` alive.
        (unsafe { self.allocation.memory() }, self.allocation.offset() + offset)
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Err(error) = lock(&self.device.allocator).free(std::mem::take(&mut self.allocation)) {
            log::warn!("device memory could not be freed: {error}");
        }
    }
}
