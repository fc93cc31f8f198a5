//! What can go wrong on the device, in words that say what to do about it.

use std::env::consts::OS;

use ash::vk;

use super::loader::{driver_advice, layer_advice};

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Error {
    #[error("the Vulkan loader could not be opened ({0}); {advice}", advice = driver_advice(OS))]
    NoLoader(String),
    #[error("no Vulkan driver was found; {}", driver_advice(OS))]
    NoDriver,
    #[error("the Khronos validation layer is not installed ({})", layer_advice(OS))]
    NoValidationLayer,
    #[error("{0}")]
    Unsupported(String),
    #[error("the device is out of memory; try a smaller image, smaller shadow maps or a smaller scene")]
    OutOfMemory,
    #[error(
        "`{name}` needs {} MiB in one piece, and this device allows {}; try a smaller image, smaller shadow maps or a \
         smaller scene", bytes.div_ceil(1 << 20), most >> 20
    )]
    TooLarge { name: String, bytes: u64, most: u64 },
    #[error("the device was lost: its driver crashed or was reset")]
    DeviceLost,
    #[error("validation gave {count} message(s), the first being: {first}")]
    Validation { count: usize, first: String },
    /// A pass was declared wrongly.
    #[error("frame graph: {0}")]
    Graph(String),
    #[error("Vulkan: {0}")]
    Vulkan(vk::Result),
}

impl From<vk::Result> for Error {
    fn from(result: vk::Result) -> Self {
        match result {
            vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => Self::OutOfMemory,
            vk::Result::ERROR_DEVICE_LOST => Self::DeviceLost,
            vk::Result::ERROR_INCOMPATIBLE_DRIVER => Self::NoDriver,
            other => Self::Vulkan(other),
        }
    }
}

impl From<gpu_allocator::AllocationError> for Error {
    fn from(error: gpu_allocator::AllocationError) -> Self {
        match error {
            gpu_allocator::AllocationError::OutOfMemory => Self::OutOfMemory,
            other => Self::Unsupported(format!("device memory could not be allocated: {other}")),
        }
    }
}
