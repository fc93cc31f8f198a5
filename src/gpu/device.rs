//! The logical device and its one queue.

use std::collections::HashMap;
use std::ffi::{CStr, CString};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ash::{ext, khr, vk};
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

#[cfg(test)]
use super::Error;
use super::adapter::BACKPORTS;
use super::{Adapter, Capture, Instance, Result, SamplerDesc};

#[derive(Clone, Debug, Default)]
pub(crate) struct DeviceOptions {
    /// An index, or part of a name.
    pub choice: Option<String>,
    pub validate: bool,
}

pub(crate) struct Device {
    pub raw: ash::Device,
    pub adapter: Adapter,
    pub instance: Arc<Instance>,
    pub(super) debug: Option<ext::debug_utils::Device>,
    /// Whether RenderDoc is attached.
    pub(super) is_captured: bool,
    pub(super) allocator: ManuallyDrop<Mutex<Allocator>>,
    pub(super) samplers: Mutex<HashMap<SamplerDesc, vk::Sampler>>,
    queue: Mutex<vk::Queue>,
    live_objects: AtomicUsize,
    #[cfg(test)]
    fault: Mutex<Option<Error>>,
}

/// Locks a mutex whose data stays valid if a holder panics.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Loads each function by its core name, or else by its extension's.
fn with_functions(instance: &Instance, device: vk::Device) -> ash::Device {
    // SAFETY: the device is the instance's, and an extension's function has the signature of the one it became.
    unsafe {
        let find = |name: &CStr| instance.raw.get_device_proc_addr(device, name.as_ptr());
        let backport = |name: &CStr| find(&CString::new([name.to_bytes(), b"KHR"].concat()).ok()?);
        ash::Device::load_with(
            |name| find(name).or_else(|| backport(name)).map_or(std::ptr::null(), |f| f as _),
            device,
        )
    }
}

impl Device {
    /// The best device that starts, with no window.
    pub fn headless(options: &DeviceOptions) -> Result<Arc<Self>> {
        let instance = Instance::new(options.validate, None)?;
        let adapters = Adapter::ranked(Adapter::all(&instance, None)?, options.choice.as_deref())?;
        Adapter::first_to_start(adapters, |adapter| Self::new(&instance, adapter, false))
    }

    pub fn new(instance: &Arc<Instance>, adapter: Adapter, presents: bool) -> Result<Arc<Self>> {
        let optional = [(presents, khr::swapchain::NAME), (adapter.portability_subset, khr::portability_subset::NAME)];
        let backports = BACKPORTS.map(|name| (adapter.api_version < vk::API_VERSION_1_3, name));
        let extensions: Vec<_> =
            optional.iter().chain(&backports).filter(|(on, _)| *on).map(|(_, name)| name.as_ptr()).collect();
        let features = vk::PhysicalDeviceFeatures::default()
            // A ray that misses still looks up a triangle, which an empty scene does not have.
            .robust_buffer_access(true)
            .image_cube_array(true)
            .independent_blend(true)
            .depth_clamp(true)
            .full_draw_index_uint32(true)
            .sampler_anisotropy(adapter.anisotropy);
        let mut rendering = vk::PhysicalDeviceDynamicRenderingFeatures::default().dynamic_rendering(true);
        let mut barriers = vk::PhysicalDeviceSynchronization2Features::default().synchronization2(true);
        let queues =
            [vk::DeviceQueueCreateInfo::default().queue_family_index(adapter.queue_family).queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features)
            .push_next(&mut rendering)
            .push_next(&mut barriers);
        // SAFETY: the adapter has these features, extensions and this queue, and `info` outlives the call.
        let (raw, queue) = unsafe {
            let raw = with_functions(instance, instance.raw.create_device(adapter.raw, &info, None)?.handle());
            let queue = raw.get_device_queue(adapter.queue_family, 0);
            (raw, queue)
        };
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: gpu_allocator::AllocationSizes::new(64 << 20, 32 << 20),
        })
        // SAFETY: nothing was made from the device.
        .inspect_err(|_| unsafe { raw.destroy_device(None) })?;
        Ok(Arc::new(Self {
            is_captured: Capture::attached().is_some(),
            debug: instance.has_debug_utils.then(|| ext::debug_utils::Device::new(&instance.raw, &raw)),
            raw,
            adapter,
            instance: instance.clone(),
            allocator: ManuallyDrop::new(Mutex::new(allocator)),
            samplers: Mutex::default(),
            queue: Mutex::new(queue),
            live_objects: AtomicUsize::new(0),
            #[cfg(test)]
            fault: Mutex::default(),
        }))
    }

    /// The queue, which is the caller's alone while the guard lives.
    pub fn queue(&self) -> MutexGuard<'_, vk::Queue> {
        lock(&self.queue)
    }

    /// A sampler that lives as long as the device.
    pub fn sampler(&self, desc: SamplerDesc) -> Result<vk::Sampler> {
        let mut samplers = lock(&self.samplers);
        if let Some(&known) = samplers.get(&desc) {
            return Ok(known);
        }
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(desc.magnify)
            .min_filter(desc.minify)
            .mipmap_mode(desc.mips)
            .address_mode_u(desc.address[0])
            .address_mode_v(desc.address[1])
            .anisotropy_enable(self.adapter.anisotropy && desc.anisotropy > 1)
            .max_anisotropy((desc.anisotropy as f32).min(self.adapter.limits.max_sampler_anisotropy))
            .max_lod(vk::LOD_CLAMP_NONE);
        // SAFETY: anisotropy is within what the device has, and the device destroys the sampler.
        let sampler = unsafe { self.raw.create_sampler(&info, None) }?;
        self.name(sampler, &format!("{:?} {:?}", desc.magnify, desc.address).to_lowercase());
        samplers.insert(desc, sampler);
        Ok(sampler)
    }

    /// Whether optimally tiled images of `format` have all these features.
    pub fn supports(&self, format: vk::Format, features: vk::FormatFeatureFlags) -> bool {
        // SAFETY: a plain query.
        let properties = unsafe { self.instance.raw.get_physical_device_format_properties(self.adapter.raw, format) };
        properties.optimal_tiling_features.contains(features)
    }

    /// Names an object for RenderDoc and validation messages.
    pub fn name(&self, object: impl vk::Handle, name: &str) {
        if let (Some(debug), Ok(name)) = (&self.debug, CString::new(name)) {
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
            // SAFETY: the caller has just made the object on this device. A name that is not set harms nothing.
            let _ = unsafe { debug.set_debug_utils_object_name(&info) };
        }
    }

    /// How many images, buffers, allocations, pipelines, command pools and fences exist.
    #[cfg(test)]
    pub fn live_objects(&self) -> usize {
        self.live_objects.load(Ordering::Relaxed)
    }

    /// Makes the next allocation fail with `OutOfMemory`, or the next submission with any other error.
    #[cfg(test)]
    pub fn inject_fault(&self, error: Error) {
        *lock(&self.fault) = Some(error);
    }

    #[cfg(test)]
    pub(super) fn injected_fault(&self, allocating: bool) -> Result<()> {
        lock(&self.fault).take_if(|error| (*error == Error::OutOfMemory) == allocating).map_or(Ok(()), Err)
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: every object holds an `Arc` to the device, so they are gone, and commands wait for their work.
        unsafe {
            let _ = self.raw.device_wait_idle();
            lock(&self.samplers).values().for_each(|&sampler| self.raw.destroy_sampler(sampler, None));
            ManuallyDrop::drop(&mut self.allocator);
            self.raw.destroy_device(None);
        }
    }
}

/// An object's hold on its device, which also counts it.
pub(super) struct Owner(Arc<Device>);

impl Owner {
    pub fn new(device: &Arc<Device>) -> Self {
        device.live_objects.fetch_add(1, Ordering::Relaxed);
        Self(device.clone())
    }
}

impl std::ops::Deref for Owner {
    type Target = Arc<Device>;

    fn deref(&self) -> &Arc<Device> {
        &self.0
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        self.0.live_objects.fetch_sub(1, Ordering::Relaxed);
    }
}
