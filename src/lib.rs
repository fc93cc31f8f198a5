//! Halation: a Vulkan renderer that shows real-time lighting beside path-traced ground truth.
#![allow(dead_code, unused_imports)]

mod bvh;
pub mod cli;
mod compare;
mod formats;
mod gpu;
mod graph;
mod passes;
mod render;
mod scene;
mod settings;
mod stage;
mod viewer;

pub use scene::Scene;
pub use settings::{SettingError, Settings};
