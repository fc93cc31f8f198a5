//! Turns the workspace into pictures, on threads of their own.

mod difference;
mod pass_list;
mod pictures;
mod request;
mod resolution;
#[cfg(test)]
mod tests;
mod thread;
mod view_renderer;

pub(crate) use pass_list::{Fate, Group, Owner};
pub(crate) use pictures::Pictures;
pub(crate) use thread::RenderedFrame;
pub(crate) use view_renderer::{Activity, Arrival, Load, ViewRenderer};
