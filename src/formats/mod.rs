//! Bytes to scenes and back.
//!
//! Nothing here prints or panics: what stops a load is an [`Error`], and what merely spoils it goes in a [`Report`].

mod display;
mod error;
mod export;
mod file;
mod geometry;
mod gltf;
mod layers;
pub(crate) mod limits;
mod locate;
mod merge;
mod model;
mod obj;
mod options;
mod panorama;
pub(crate) mod picture;
mod ply;
mod report;
pub(crate) mod scene_file;
mod stl;
#[cfg(test)]
mod tests;
mod text;
mod texture;

pub(crate) use error::{Error, silence_contained_panics};
pub(crate) use export::{ExportOptions, export_obj};
pub(crate) use file::{check_writable, read_file, write_atomic};
pub(crate) use layers::{Layer, Layers};
pub(crate) use merge::merge_renders;
pub(crate) use model::{MODEL_EXTENSIONS, load_model};
pub(crate) use options::ModelOptions;
pub(crate) use panorama::load_panorama;
#[cfg(test)]
pub(crate) use picture::write_exr;
pub(crate) use picture::{
    OutputFormat, Picture, SampleRange, encode_display, read_picture, write_display, write_layered_exr,
};
pub(crate) use report::{Progress, Report};
use text::Text;
pub(crate) use text::read_text;
pub(crate) use texture::{IMAGE_EXTENSIONS, load_texture};
