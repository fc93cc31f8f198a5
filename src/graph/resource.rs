//! An image or buffer as a frame declares it.

use std::collections::HashMap;

use ash::vk;

use crate::gpu::ImageDesc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Image(ImageDesc, vk::ImageUsageFlags),
    Buffer(u64, vk::BufferUsageFlags),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Life {
    Transient,
    /// Lasts for as long as each frame declares it.
    Kept {
        output: bool,
    },
    /// Made for this frame, and handed to the caller.
    Exported,
}

pub(super) struct Resource {
    pub name: String,
    /// Its usage flags grow as passes use it.
    pub shape: Shape,
    pub life: Life,
    /// What each layer will hold once this frame has written it, as `is_stale` was told.
    pub keys: HashMap<u32, u64>,
    /// Whether `is_stale` found any of it still good.
    pub reused: bool,
}
