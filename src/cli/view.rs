//! `halation [FILE...]`: the viewer.

use std::sync::Arc;

use super::options::Options;
use crate::viewer::{self, Launch, Start};

pub(super) fn run(options: Options) -> anyhow::Result<()> {
    viewer::run(Launch {
        size: options.size,
        device: options.device_options(),
        inspected: options.view.clone(),
        capture: options.capture,
        start: Start {
            files: options.files.clone(),
            options: options.choice.options(),
            time: options.time,
            chooses_light: options.stage.chooses_light(),
            prepare: Arc::new(move |scene| options.apply(scene)),
        },
    })
}
