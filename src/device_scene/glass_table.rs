//! The table of the light that single scattering loses in rough glass. `tools/fit_glass.rs` makes it.

use std::sync::Arc;

use glam::UVec2;
use half::f16;

use crate::gpu::{self, Format, ImageDesc, Result, Uploader};
use crate::shared::{GLASS_INDICES, TABLE_SIZE};

/// Its slices lie one under another. A texel has the next slice's two losses after its own, so one lookup finds both.
pub(super) fn upload(uploader: &mut Uploader) -> Result<Arc<gpu::Image>> {
    let slice = UVec2::new(TABLE_SIZE + 1, TABLE_SIZE);
    let losses: Vec<[f16; 2]> = bytemuck::pod_collect_to_vec(include_bytes!("../../assets/glass.bin"));
    let next = losses.iter().cycle().skip(slice.element_product() as usize);
    let texels = Vec::from_iter(losses.iter().zip(next).map(|(own, next)| [*own, *next]));
    let desc = ImageDesc::new(slice * UVec2::new(1, GLASS_INDICES + 1), Format::R16G16B16A16_SFLOAT);
    uploader.image("brdf.glass", desc, &[bytemuck::cast_slice(&texels)])
}
