//! Owning wrappers over Vulkan.
//!
//! Every object destroys itself when its last `Arc` goes. [`Commands`] holds an `Arc` to all that it records, until
//! the device has finished with it, so nothing is freed while a frame uses it.

mod adapter;
mod buffer;
mod capture;
mod commands;
mod descriptors;
mod device;
pub(crate) mod docking;
mod error;
mod image;
mod instance;
mod memory;
pub(crate) mod overlay;
mod pipeline;
#[cfg(feature = "reload")]
pub(crate) mod reload;
mod sampler;
mod shader;
pub(crate) mod swapchain;
mod transfer;

pub(crate) use adapter::Adapter;
pub(crate) use ash::vk::Format;
pub(crate) use buffer::{Buffer, BufferView};
pub(crate) use capture::Capture;
pub(crate) use commands::Commands;
pub(crate) use descriptors::Bound;
pub(crate) use device::{Device, DeviceOptions};
pub(crate) use error::{Error, Result};
pub(crate) use image::{Image, ImageDesc, Subresources, View};
pub(crate) use instance::{Instance, Surface};
pub(crate) use memory::{Location, Memory};
pub(crate) use pipeline::{Blend, Cull, DepthTest, Pipeline, PipelineDesc, RasterState, Targets, VertexLayout};
pub(crate) use sampler::SamplerDesc;
pub(crate) use shader::{Block, Descriptor, Shader, Slot, Variant, shaders, variant};
pub(crate) use transfer::{Uploader, download};
