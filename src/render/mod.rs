//! The renderer, and the recipe of each mode. The viewer and every command draw through it.

pub(crate) mod annotations;
mod darkness;
mod declare;
mod fallback;
mod fly_by;
mod frame;
mod framing;
mod history;
mod indirect;
mod indirect_gain;
mod layers;
mod movement;
mod noise;
mod raster;
mod read_back;
mod recipe;
mod renderer;
mod request;
mod sampling;
mod saving;
mod self_test;
mod sequence;
pub(crate) mod setup;
mod signature;
mod still;
#[cfg(test)]
pub(crate) mod tests;
mod traced;
mod waves;

pub(crate) use fly_by::FlyBy;
pub(crate) use frame::{Frame, Output, check_size};
pub(crate) use history::frames_wanted;
pub(crate) use movement::Movement;
pub(crate) use renderer::Renderer;
pub(crate) use request::Inspection;
pub(crate) use self_test::self_test;
pub(crate) use sequence::Sequence;
pub(crate) use signature::{picture_signature, radiance_signature};
pub(crate) use still::{Still, StillImage};
