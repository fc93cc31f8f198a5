//! The window: cameras, panels and undoable edits.

mod edit;

use std::path::PathBuf;

use glam::UVec2;

use crate::formats::ModelOptions;
use crate::gpu::DeviceOptions;
use crate::scene::Scene;

/// Applies the rest of the command line to a scene that has just been opened.
pub(crate) type Prepare = dyn Fn(&mut Scene) -> anyhow::Result<()> + Send + Sync;

/// What the viewer starts with.
pub(crate) struct Launch {
    /// With none, the last saved scene is opened, or else the showcase.
    pub files: Vec<PathBuf>,
    pub model_options: ModelOptions,
    /// Of the window, before the display's scaling.
    pub size: UVec2,
    pub device: DeviceOptions,
    /// The graph image to show in place of the final one.
    pub view: Option<String>,
    pub time: f64,
    /// Whether RenderDoc should capture the first frame.
    pub capture: bool,
    pub prepare: Box<Prepare>,
}

/// Runs the viewer until its window is closed.
pub(crate) fn run(_: Launch) -> anyhow::Result<()> {
    anyhow::bail!("the viewer is not built yet")
}
