//! Writes a finished image to its file.

use std::path::Path;

use super::{Frame, Still, StillImage, radiance_signature};
use crate::formats::{Error, Layers, SampleRange, write_display, write_layered_exr};
use crate::settings::Mode;

impl Frame<'_> {
    /// Whether every pixel is the plain mean of one range of samples, and so can be merged with another.
    pub fn is_mean(&self) -> bool {
        let settings = self.settings;
        settings.mode == Mode::Path && !settings.denoise && settings.noise == 0.0 && self.inspected.is_none()
    }
}

impl Still {
    /// The stops that it is meant to be seen at.
    pub fn exposure(&self, frame: &Frame) -> f32 {
        frame.settings.exposure + self.metering.map_or(0.0, |metering| metering.stops)
    }

    /// `frame` is what it was drawn from. Only an EXR holds `layers`.
    pub fn save(&self, path: &Path, frame: &Frame, layers: &Layers) -> Result<(), Error> {
        let settings = frame.settings;
        match &self.image {
            StillImage::Display(pixels) => write_display(path, pixels, settings.transparent),
            StillImage::Linear(picture) => {
                let range = frame.is_mean().then(|| SampleRange {
                    first: settings.first_sample,
                    count: self.frames,
                    signature: radiance_signature(frame),
                    exposure: self.exposure(frame),
                });
                write_layered_exr(path, picture, settings.transparent, range.as_slice(), layers)
            }
        }
    }
}
