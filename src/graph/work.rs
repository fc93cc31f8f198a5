//! A pass once it has been declared: all that recording it needs.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use ash::vk::ImageLayout as Layout;
use glam::{UVec3, Vec4};

use super::compile::PassDecl;
use super::{Binding, Buffer, Data, Image};
use crate::gpu::{self, PipelineDesc, Slot};

/// Of one indirect draw.
pub(crate) const COMMAND_BYTES: u32 = size_of::<ash::vk::DrawIndexedIndirectCommand>() as u32;

/// Vertices, from this offset in a buffer.
#[derive(Clone)]
pub(crate) enum Stream {
    /// It never changes, and so needs no tracking.
    Fixed(Arc<gpu::Buffer>, u64),
    /// An earlier pass wrote it.
    Written(Buffer, u64),
}

#[derive(Clone)]
pub(crate) struct Geometry {
    /// For the bindings 0, 1 and 3. The instances have 2.
    pub streams: [Stream; 3],
    /// Of 32 bits. It is always bound at its start, since lavapipe 22 ignores an offset in indirect draws.
    pub indices: Arc<gpu::Buffer>,
}

#[derive(Clone)]
pub(crate) struct Draw {
    pub style: usize,
    /// Without it, the vertex shader makes its own vertices.
    pub geometry: Option<Rc<Geometry>>,
    pub elements: Range<u32>,
    pub instances: Range<u32>,
}

/// A style with every slot filled.
pub(super) struct Program {
    pub pipeline: PipelineDesc,
    pub slots: Vec<(&'static Slot, Binding)>,
}

pub(super) struct Attachment {
    pub image: Image,
    /// What it starts as when there is nothing to load.
    pub clear: Option<Vec4>,
    pub is_depth: bool,
}

pub(super) enum Work {
    /// The attachments are the pass's first uses, in order.
    Raster {
        attachments: Vec<Attachment>,
        instances: Option<Data>,
        draws: Vec<Draw>,
        /// With this, each instance of a draw is drawn as the command of its number says, and its `elements` only
        /// tell about how much work that is.
        indirect: Option<Buffer>,
    },
    Dispatch(UVec3),
    DispatchIndirect(Buffer, u64),
    /// With no bytes, it is filled with zeros.
    Fill(Buffer, Vec<u8>),
    /// Has the passes from the one at `first` run again, unless the word at `offset` is zero.
    Repeat {
        first: usize,
        condition: Buffer,
        offset: u64,
    },
    /// Only its barriers matter.
    Nothing,
}

pub(super) struct Recorded {
    pub decl: PassDecl,
    pub switch: Option<&'static str>,
    pub programs: Vec<Program>,
    pub constants: Vec<u8>,
    pub work: Work,
}

/// Depth is sampled in the layout that a read-only depth test uses, so one pass can do both.
pub(super) fn read_layout(desc: &gpu::ImageDesc) -> Layout {
    if desc.is_depth() { Layout::DEPTH_STENCIL_READ_ONLY_OPTIMAL } else { Layout::SHADER_READ_ONLY_OPTIMAL }
}
