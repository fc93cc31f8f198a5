//! `halation [FILE...]`: the viewer.

use super::options::Options;
use crate::viewer::{self, Launch};

pub(super) fn run(options: Options) -> anyhow::Result<()> {
    viewer::run(Launch {
        files: options.files.clone(),
        model_options: options.choice.options(),
        size: options.size,
        device: options.device_options(),
        inspected: options.view.clone(),
        time: options.time,
        capture: options.capture,
        prepare: Box::new(move |scene| options.apply(scene)),
    })
}
