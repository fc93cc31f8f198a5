//! Draws imgui into a window, and wraps the parts of imgui that have no safe binding.

use std::ffi::CString;
use std::sync::Arc;

use ash::vk;
use glam::{UVec2, Vec2};
use imgui::{Context, Direction, DrawData, Ui, sys};
use imgui_rs_vulkan_renderer::{self as backend, DynamicRendering, Options, Renderer, RendererError};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use super::device::Owner;
use super::swapchain::{FRAMES_IN_FLIGHT, Swapchain};
use super::{Commands, Device, DeviceOptions, Error, Image, Result, SamplerDesc, View};

/// The most images that one frame of the overlay can show.
pub(crate) const MOST_IMAGES: usize = 1024;

pub(crate) struct Overlay {
    /// Dropped first, which waits for the frames that use the rest.
    swapchain: Swapchain,
    renderer: Renderer,
    pools: Pools,
    backdrop: [f32; 4],
}

/// What imgui's renderer needs and does not make. Destroying a null handle does nothing.
struct Pools {
    uploads: vk::CommandPool,
    layout: vk::DescriptorSetLayout,
    descriptors: [vk::DescriptorPool; FRAMES_IN_FLIGHT],
    device: Owner,
}

impl From<RendererError> for Error {
    fn from(error: RendererError) -> Self {
        match error {
            RendererError::Vulkan(result) => result.into(),
            other => Self::Unsupported(format!("the overlay could not be drawn: {other}")),
        }
    }
}

impl Overlay {
    /// Chooses a device for `window`, and uploads the fonts of `imgui`.
    pub fn new<W>(
        options: &DeviceOptions,
        window: &Arc<W>,
        size: UVec2,
        imgui: &mut Context,
        backdrop: [f32; 4],
    ) -> Result<Self>
    where
        W: HasDisplayHandle + HasWindowHandle + 'static,
    {
        let swapchain = Swapchain::open(options, window, size, backdrop)?;
        let device = swapchain.device.clone();
        let pools = Pools::new(&device)?;
        let renderer = Renderer::with_default_allocator(
            &device.instance.raw,
            device.adapter.raw,
            device.raw.clone(),
            *device.queue(),
            pools.uploads,
            DynamicRendering { color_attachment_format: swapchain.format.format, depth_attachment_format: None },
            imgui,
            Some(Options { in_flight_frames: FRAMES_IN_FLIGHT, ..Options::default() }),
        )?;
        imgui.io_mut().backend_flags.insert(imgui::BackendFlags::RENDERER_HAS_VTX_OFFSET);
        Ok(Self { swapchain, renderer, pools, backdrop })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.pools.device
    }

    pub fn update_fonts(&mut self, imgui: &mut Context) -> Result<()> {
        // The renderer frees the old atlas at once.
        self.swapchain.wait()?;
        Ok(self.renderer.update_fonts_texture(*self.pools.device.queue(), self.pools.uploads, imgui)?)
    }

    /// Shows a frame, whose texture ids are indices into `images`. Returns false if it should be drawn again.
    pub fn present(&mut self, window: UVec2, frame: &DrawData, images: &[Arc<Image>]) -> Result<bool> {
        let mut fitted = true;
        let shown = self.swapchain.present(window, self.backdrop, |commands, slot, size| {
            // While a window is being resized, its images can be smaller than the frame that was laid out.
            fitted = size.cmpge(Vec2::from(frame.display_size).as_uvec2()).all();
            *self.renderer.textures() = self.pools.describe(commands, slot, images)?;
            if fitted { Ok(self.renderer.cmd_draw(commands.current(), frame)?) } else { Ok(()) }
        })?;
        Ok(shown && fitted)
    }
}

impl Pools {
    fn new(device: &Arc<Device>) -> Result<Self> {
        let (uploads, layout, descriptors) = Default::default();
        let mut pools = Self { uploads, layout, descriptors, device: Owner::new(device) };
        let commands = vk::CommandPoolCreateInfo::default().queue_family_index(device.adapter.queue_family);
        let sizes = [vk::DescriptorPoolSize {
            ty: vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
            descriptor_count: MOST_IMAGES as u32,
        }];
        let sets = vk::DescriptorPoolCreateInfo::default().max_sets(MOST_IMAGES as u32).pool_sizes(&sizes);
        pools.layout = backend::vulkan::create_vulkan_descriptor_set_layout(&device.raw)?;
        // SAFETY: `drop` destroys them.
        unsafe {
            pools.uploads = device.raw.create_command_pool(&commands, None)?;
            for pool in &mut pools.descriptors {
                *pool = device.raw.create_descriptor_pool(&sets, None)?;
            }
        }
        Ok(pools)
    }

    /// A descriptor set for each image, which lasts as long as the frame in `slot`.
    fn describe(
        &self,
        commands: &mut Commands,
        slot: usize,
        images: &[Arc<Image>],
    ) -> Result<imgui::Textures<vk::DescriptorSet>> {
        let (device, pool) = (&self.device, self.descriptors[slot]);
        // SAFETY: the swapchain has waited for the frame that last used this pool.
        unsafe { device.raw.reset_descriptor_pool(pool, vk::DescriptorPoolResetFlags::empty()) }?;
        let mut sets = imgui::Textures::new();
        for image in images {
            commands.keep(image);
            let (view, sampler) = (image.view(View::Flat, image.desc.whole())?, device.sampler(SamplerDesc::LINEAR)?);
            sets.insert(backend::vulkan::create_vulkan_descriptor_set(&device.raw, self.layout, pool, view, sampler)?);
        }
        Ok(sets)
    }
}

impl Drop for Pools {
    fn drop(&mut self) {
        // SAFETY: the swapchain has been dropped, so no frame uses them.
        unsafe {
            self.device.raw.destroy_command_pool(self.uploads, None);
            self.device.raw.destroy_descriptor_set_layout(self.layout, None);
            self.descriptors.iter().for_each(|&pool| self.device.raw.destroy_descriptor_pool(pool, None));
        }
    }
}

/// A strip of a dockspace, and the windows that are its tabs.
pub(crate) struct Dock<'a> {
    /// The index of the earlier dock that this is cut from, or else the central area.
    pub from: Option<usize>,
    pub side: Direction,
    pub share: f32,
    pub windows: &'a [&'a str],
}

/// Fills the current window with a dockspace, and returns the corner and size of its free central area.
/// It is laid out as `docks` say if it has no layout yet, or on `reset`.
pub(crate) fn dockspace(ui: &Ui, docks: &[Dock], reset: bool) -> (Vec2, Vec2) {
    let size = sys::ImVec2::from(ui.content_region_avail().map(|side| side.max(1.0)));
    let flags = (sys::ImGuiDockNodeFlags_PassthruCentralNode | sys::ImGuiDockNodeFlags_NoDockingInCentralNode) as i32;
    // SAFETY: `ui` shows that a frame is being built. Every node is one that imgui has just returned, and the central
    // one is read at once.
    unsafe {
        let root = sys::igGetID_Str(c"dockspace".as_ptr());
        if reset || sys::igDockBuilderGetNode(root).is_null() {
            sys::igDockBuilderRemoveNode(root);
            let mut central = sys::igDockBuilderAddNode(root, sys::ImGuiDockNodeFlags_DockSpace);
            sys::igDockBuilderSetNodeSize(root, size);
            let mut nodes = Vec::new();
            for dock in docks {
                let rest = dock.from.map_or(&mut central, |index| &mut nodes[index]);
                let node = sys::igDockBuilderSplitNode(*rest, dock.side as i32, dock.share, std::ptr::null_mut(), rest);
                nodes.push(node);
            }
            for (dock, node) in docks.iter().zip(nodes) {
                let names = dock.windows.iter().filter_map(|&name| CString::new(name).ok());
                names.for_each(|name| sys::igDockBuilderDockWindow(name.as_ptr(), node));
            }
            sys::igDockBuilderFinish(root);
        }
        sys::igDockSpace(root, size, flags, std::ptr::null());
        let central = sys::igDockBuilderGetCentralNode(root).as_ref().map(|node| (node.Pos, node.Size));
        let (corner, size) = central.unwrap_or((ui.window_pos().into(), size));
        (Vec2::new(corner.x, corner.y), Vec2::new(size.x, size.y))
    }
}

/// Puts the point `pivot` of the next window, as shares of its size, at `place`. That window may be a popup.
pub(crate) fn place_next_window(_: &Ui, place: Vec2, pivot: Vec2) {
    // SAFETY: the `Ui` shows that a frame is being built.
    unsafe {
        sys::igSetNextWindowPos(place.to_array().into(), imgui::Condition::Always as i32, pivot.to_array().into())
    }
}

/// Whether the current window is docked in a dockspace, and not floating alone or with others.
pub(crate) fn is_in_dockspace(_: &Ui) -> bool {
    // SAFETY: the `Ui` shows that a frame is being built, and imgui's nodes live until the next one.
    let root =
        unsafe { std::iter::successors(sys::igGetWindowDockNode().as_ref(), |node| node.ParentNode.as_ref()).last() };
    root.is_some_and(|root| root.MergedFlags & sys::ImGuiDockNodeFlags_DockSpace != 0)
}

/// Whether imgui has input that it is keeping for later frames.
pub(crate) fn has_queued_input(_: &Ui) -> bool {
    // SAFETY: the `Ui` shows that there is a current context.
    unsafe { (*sys::igGetCurrentContext()).InputEventsQueue.Size > 0 }
}
