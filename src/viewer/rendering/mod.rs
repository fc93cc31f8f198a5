//! Turns the workspace into pictures, on threads of their own.

mod flip_error;
mod frames;
mod pass_list;
mod pictures;
mod ray_budget;
mod request;
mod resolution;
#[cfg(test)]
mod tests;
mod thread;
mod view_renderer;

pub(crate) use frames::RenderedFrame;
pub(crate) use pass_list::{Group, GroupKey, PassStatus};
pub(crate) use pictures::Pictures;
pub(crate) use view_renderer::{Activity, FrameUpdate, Load, ViewRenderer};
