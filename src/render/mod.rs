//! The renderer, and the recipe of each mode. The viewer and every command draw through it.

mod feasible;
mod history;
mod raster;
mod recipe;
mod renderer;
mod request;
pub(crate) mod setup;
mod signature;
mod still;
pub(crate) mod techniques;
#[cfg(test)]
mod tests;
mod traced;

pub(crate) use renderer::{Frame, Output, Renderer};
pub(crate) use request::Inspection;
pub(crate) use signature::signature;
pub(crate) use still::{Still, StillImage};
