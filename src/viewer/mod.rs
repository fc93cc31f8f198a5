//! The window: cameras, panels and undoable edits.
//!
//! [`workspace::Workspace`] is all that the user is working on, and needs no device. The panels show and change it.
//! [`easel::Easel`] turns it into pictures on threads of their own, and [`shell::Shell`] ties both to a window.

mod action;
mod app;
mod controls;
mod document;
mod easel;
mod edit;
mod fonts;
mod gizmo;
mod icons;
mod jobs;
mod markers;
mod messages;
mod pace;
mod painter;
mod panels;
mod pick;
mod pictures;
mod rig;
mod screen;
mod shell;
mod storage;
#[cfg(all(test, target_os = "linux"))]
mod tests;
mod theme;
mod transfer;
mod watch;
mod workspace;

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use glam::UVec2;
use winit::event_loop::EventLoop;

use crate::formats::ModelOptions;
use crate::gpu::DeviceOptions;
use crate::scene::Scene;

/// Applies the rest of the command line to a scene that has just been opened.
pub(crate) type Prepare = dyn Fn(&mut Scene) -> anyhow::Result<()> + Send + Sync;

/// Makes the window's thread look for news. Any thread may call it.
type Waker = Arc<dyn Fn() + Send + Sync>;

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
pub(crate) fn run(launch: Launch) -> anyhow::Result<()> {
    let events = EventLoop::new().ok().context("no display could be opened; `halation render` works without one")?;
    let mut app = app::App::new(launch, &events, storage::Storage::of_user());
    let ended = events.run_app(&mut app);
    app.finish(ended.context("the display was lost"))
}
