//! Halation: a Vulkan renderer that shows real-time lighting beside path-traced ground truth.
//!
//! ```
//! use halation::{Renderer, Scene, Shot};
//!
//! # let files: [&str; 0] = [];
//! let (scene, _warnings) = Scene::open(files)?;
//! let settings = scene.settings().with("mode", "path")?.with("spp", "2")?;
//! let image = Renderer::new()?.render(&scene, &settings, &Shot::new(64, 36))?;
//! assert_eq!(image.pixels.len(), 64 * 36);
//! # Ok::<(), halation::Error>(())
//! ```
//!
//! A [`Scene`] can also be built from code. The programs in `examples/` do that, and more.

// Much of what only the program uses lives beside what the library does.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]
#![warn(missing_docs)]

mod api;
mod catalog;
#[cfg(feature = "app")]
mod cli;
mod device_scene;
#[allow(unsafe_code, reason = "it owns the Vulkan objects")]
mod gpu;
mod graph;
mod name;
#[allow(unsafe_code, reason = "it calls a C library")]
mod oidn;
mod passes;
mod render;
mod settings;
mod shared;
#[cfg(feature = "app")]
mod viewer;

use halation_formats as formats;
use halation_scene::{bvh, clusters, interior, light_tree, scene};

pub use api::{Error, Image, Layers, Light, Material, Mesh, Object, Renderer, Scene, Shot, Texture, Transform, Value};
#[cfg(feature = "app")]
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use settings::Settings;
