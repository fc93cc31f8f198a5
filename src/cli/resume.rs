//! Tells which images an earlier run of `halation render` has finished.

use std::path::Path;

use crate::formats::{Layer, Report, read_file, read_picture};
use crate::render::{Frame, picture_signature, radiance_signature};

/// The markers that start and end a JPEG. Its decoder accepts one that is cut short.
const JPEG_ENDS: [[u8; 2]; 2] = [[0xff, 0xd8], [0xff, 0xd9]];

/// Whether the whole picture of the frame that was `asked` for is there, with these `layers`. If some other file is, it
/// tells the user why that will be replaced.
pub(super) fn is_finished(path: &Path, asked: &Frame, layers: &[Layer]) -> bool {
    let tell = |why: &&str| eprintln!("note: {} is rendered again: {why}", path.display());
    path.exists() && check(path, asked, layers).inspect_err(tell).is_ok()
}

fn check(path: &Path, asked: &Frame, layers: &[Layer]) -> Result<(), &'static str> {
    let report = &mut Report::default();
    let is_whole = |bytes: Vec<u8>| !bytes.starts_with(&JPEG_ENDS[0]) || bytes.ends_with(&JPEG_ENDS[1]);
    let stored = read_picture(path, report).ok().filter(|_| read_file(path, report).is_ok_and(is_whole));
    let stored = stored.ok_or("it cannot be read whole")?;
    if stored.record.samples.first().is_some_and(|range| !range.shares_tracer_with(&radiance_signature(asked))) {
        return Err("it is from a version of Halation that traces light differently, so it would not merge");
    }
    let render = stored.record.render.ok_or("it does not record what it was rendered from")?;
    if [stored.picture.width, stored.picture.height] != asked.size.to_array() {
        Err("it has another size")
    } else if render.signature != picture_signature(asked, layers) {
        Err("its scene, camera, settings or layers differ, or the version of Halation does")
    } else if !render.is_complete {
        Err("it was stopped before its end")
    } else {
        Ok(())
    }
}
