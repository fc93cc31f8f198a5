//! A window as Vulkan sees it.

use std::sync::Arc;

use ash::{khr, vk};
#[cfg(feature = "app")]
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};

use super::{Error, Instance, Result};

pub(crate) struct Surface {
    pub raw: vk::SurfaceKHR,
    pub functions: khr::surface::Instance,
    _instance: Arc<Instance>,
    _window: Arc<dyn std::any::Any>,
}

#[cfg(feature = "app")]
impl Surface {
    pub fn new<W: HasDisplayHandle + HasWindowHandle + 'static>(
        instance: &Arc<Instance>,
        window: &Arc<W>,
    ) -> Result<Self> {
        let unusable = |error| Error::Unsupported(format!("the window cannot be drawn to: {error}"));
        let (display, handle) = (window.display_handle().map_err(unusable)?, window.window_handle().map_err(unusable)?);
        // SAFETY: the surface keeps both the window and the instance alive.
        let raw = unsafe { create(instance, display.as_raw(), handle.as_raw()) }?;
        let functions = khr::surface::Instance::new(&instance.entry, &instance.raw);
        Ok(Self { raw, functions, _instance: instance.clone(), _window: window.clone() })
    }
}

/// # Safety
///
/// The window and the instance must outlive the surface.
#[cfg(feature = "app")]
unsafe fn create(instance: &Instance, display: RawDisplayHandle, window: RawWindowHandle) -> Result<vk::SurfaceKHR> {
    // ash-window's layer keeps the scale of the display that it was made on. This one follows its window.
    #[cfg(target_os = "macos")]
    if let RawWindowHandle::AppKit(window) = window {
        // SAFETY: the handle is a live view's, and the view keeps the layer.
        return unsafe {
            let layer = raw_window_metal::Layer::from_ns_view(window.ns_view);
            let info = vk::MetalSurfaceCreateInfoEXT::default().layer(layer.as_ptr().as_ptr());
            let functions = ash::ext::metal_surface::Instance::new(&instance.entry, &instance.raw);
            Ok(functions.create_metal_surface(&info, None)?)
        };
    }
    // SAFETY: the caller keeps the window and the instance alive.
    Ok(unsafe { ash_window::create_surface(&instance.entry, &instance.raw, display, window, None) }?)
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: a swapchain owns its surface, and is destroyed first.
        unsafe { self.functions.destroy_surface(self.raw, None) }
    }
}
