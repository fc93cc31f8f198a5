//! Bytes to scenes and back.
//!
//! Nothing here prints or panics: what stops a load is an [`Error`], and what merely spoils it goes in a [`Report`].

mod archive;
mod arrays;
mod back_to_back;
pub mod compare;
mod comparison_pair;
mod display;
mod draft;
mod environment;
mod error;
mod export;
mod fbx;
mod file;
mod fxaa;
mod geometry;
mod gltf;
mod image_metadata;
mod inputs;
mod keyframes;
mod layers;
pub mod limits;
mod locate;
mod merge;
mod mitsuba;
mod model;
mod obj;
mod offline;
mod options;
mod package;
mod packing;
mod panorama;
mod pbrt;
pub mod picture;
mod ply;
mod polygons;
mod record;
mod replace;
mod report;
pub mod scene_file;
mod scratch;
mod spelling;
mod stl;
#[cfg(test)]
pub mod tests;
mod text;
mod texture;
mod three_mf;
mod tone_curve;
mod unsupported;
mod usd;
mod video;

pub use arrays::Arrays;
pub use comparison_pair::Pair;
pub use display::{DITHER_STEPS, Picture, ToneMapping};
pub use environment::EnvironmentName;
pub use error::{Error, silence_caught_panics};
pub use export::{ExportOptions, export_obj};
pub use file::{IMAGE_EXTENSIONS, MODEL_EXTENSIONS, extension_of, format_of, is_staged, read_file};
pub use inputs::Inputs;
pub use layers::{Layer, Layers};
pub use merge::merge_renders;
pub use model::load_model;
pub use options::ModelOptions;
pub use panorama::{is_skybox, load_panorama};
pub use picture::{
    OutputFormat, StoredPicture, encode_display, read_picture, write_display, write_layered_exr, write_recorded_display,
};
pub use record::{Record, Render, SampleRange};
pub use replace::{check_writable, write_atomic};
pub use report::{Progress, Report};
pub use scratch::{Scratch, Temporary, remove_all_scratch};
pub use spelling::nearest;
use text::Text;
pub use text::read_text;
pub use texture::load_texture;
pub use video::{Video, VideoFormat, VideoPlan};

use halation_scene::scene;
use halation_shared as shared;
