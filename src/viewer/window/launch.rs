//! What the command line asks of the viewer.

use std::path::PathBuf;

use glam::UVec2;

use crate::formats::ModelOptions;
use crate::gpu::DeviceOptions;
use crate::viewer::workspace::Prepare;

/// What the viewer starts with.
pub(crate) struct Launch {
    /// With none, the last saved scene is opened, or else the showcase.
    pub files: Vec<PathBuf>,
    pub model_options: ModelOptions,
    /// Of the window, before the display's scaling.
    pub size: UVec2,
    pub device: DeviceOptions,
    /// The graph image to show in place of the final one.
    pub inspected: Option<String>,
    pub time: f64,
    /// Whether RenderDoc should capture the first frame.
    pub capture: bool,
    pub prepare: Box<Prepare>,
}
