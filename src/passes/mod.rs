//! One file a technique. A pass is a function from graph handles to graph handles.

pub(crate) mod background;
mod bend;
pub(crate) mod bilateral;
pub(crate) mod bloom;
mod bounces;
mod brdf_table;
mod context;
pub(crate) mod cull;
pub(crate) mod denoise;
pub(crate) mod draw;
pub(crate) mod examine;
pub(crate) mod exposure;
pub(crate) mod features;
pub(crate) mod forward;
pub(crate) mod gbuffer;
pub(crate) mod gi;
pub(crate) mod grid;
pub(crate) mod ground;
pub(crate) mod guide;
pub(crate) mod ibl;
pub(crate) mod inspect;
pub(crate) mod lighting;
pub(crate) mod lights;
pub(crate) mod motion;
pub(crate) mod occlusion;
pub(crate) mod outline;
pub(crate) mod path_trace;
pub(crate) mod photons;
pub(crate) mod probes;
pub(crate) mod radiosity;
pub(crate) mod resample;
pub(crate) mod sdf;
mod shadow;
pub(crate) mod ssao;
pub(crate) mod ssr;
pub(crate) mod taa;
pub(crate) mod tiles;
pub(crate) mod tonemap;
mod tracing;
pub(crate) mod upscale;
mod view;
mod volume;
pub(crate) mod voxels;
pub(crate) mod wave;

pub(crate) use context::{Context, Limits};
pub(crate) use view::View;

use crate::gpu::Format;

/// The format of radiance, unless more precision is needed.
pub(crate) const HDR: Format = Format::R16G16B16A16_SFLOAT;
/// A queue's counts: the work groups that it needs in three dimensions, and its length.
const EMPTY_QUEUE: [u32; 4] = [0, 1, 1, 0];
