//! The textures in one table, for a device that has no descriptor indexing. Every size and wrap mode stays exact.

use std::borrow::Cow;

use glam::UVec2;

use super::arena::Arena;
use crate::device_scene::textures::{shrink_notice, shrunk, side_limit};
use crate::device_scene::{Materials, bits, key_of};
use crate::gpu::{Format, Result, Uploader};
use crate::graph::Table;

/// The directory has sixteen bits for each side.
const LONGEST_SIDE: u32 = 1 << 15;

pub(super) struct Texels {
    arena: Arena,
    pub notice: Option<String>,
}

impl Texels {
    pub fn new() -> Self {
        Self { arena: Arena::new("texels", Format::R32_UINT), notice: None }
    }

    /// A directory of each texture's start and size, then their texels.
    pub fn sync(&mut self, uploader: &mut Uploader, materials: &Materials) -> Result<Table> {
        let images: Vec<_> = materials.textures_in_use().collect();
        let sizes: Vec<_> =
            images.iter().map(|image| image.map_or(UVec2::ONE, |(p, _)| UVec2::new(p.width, p.height))).collect();
        // The rasteriser may have its own copy of them, and gets the larger share.
        let room = uploader.device().adapter.largest_table(4).min(materials.texture_bytes / 2) / 4;
        let limit = side_limit(&sizes, room.saturating_sub(2 * sizes.len() as u64 + 4), LONGEST_SIDE);
        self.notice = shrink_notice(&sizes, limit);

        let (mut directory, mut segments, mut start) =
            (Vec::new(), vec![(0, 8 * images.len())], 2 * images.len() as u32);
        for (image, mut size) in images.iter().zip(sizes) {
            while size.max_element() > limit {
                size = (size / 2).max(UVec2::ONE);
            }
            directory.extend([start, size.x | size.y << 16]);
            segments.push((image.map_or(0, |(_, id)| key_of((id, limit))), 4 * size.element_product() as usize));
            start += size.element_product();
        }
        segments[0].0 = key_of(&directory);
        self.arena.sync(uploader, segments, |at| match at.checked_sub(1).map(|at| images[at]) {
            None => bits(&directory).into(),
            Some(None) => Cow::Borrowed(&[255; 4][..]),
            Some(Some((pixels, _))) => match shrunk(pixels, limit, false) {
                Cow::Borrowed(pixels) => Cow::Borrowed(&pixels.rgba[..]),
                Cow::Owned(pixels) => Cow::Owned(pixels.rgba),
            },
        })
    }
}
