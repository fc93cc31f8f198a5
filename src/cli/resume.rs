//! Tells which images an earlier run of `halation render` has finished.

use std::path::Path;

use crate::formats::{Layer, Layers, Report, SampleRange, read_file, read_picture};
use crate::render::{Frame, frames_wanted, radiance_signature};

/// The markers that start and end a JPEG. Its decoder accepts one that is cut short.
const JPEG_ENDS: [[u8; 2]; 2] = [[0xff, 0xd8], [0xff, 0xd9]];

/// Whether a whole image is there, of this frame's size and with these `layers`. One that records its samples must have
/// just this frame's.
pub(super) fn is_finished(path: &Path, frame: &Frame, layers: &[Layer]) -> bool {
    let report = &mut Report::default();
    let (Ok(stored), Ok(bytes)) = (read_picture(path, report), read_file(path, report)) else { return false };
    let is_this = |range: &SampleRange| {
        (range.first, range.count) == (frame.settings.first_sample, frames_wanted(frame.settings))
            && range.signature == radiance_signature(frame)
    };
    let has_samples = matches!(&stored.samples[..], [range] if is_this(range));
    let has_layers =
        layers.is_empty() || Layers::read(&bytes).is_ok_and(|found| layers.iter().all(|&it| found.has(it)));
    let is_cut = bytes.starts_with(&JPEG_ENDS[0]) && !bytes.ends_with(&JPEG_ENDS[1]);
    [stored.picture.width, stored.picture.height] == frame.size.to_array()
        && has_layers
        && !is_cut
        && if stored.is_linear && frame.is_mean() { has_samples } else { stored.samples.is_empty() }
}
