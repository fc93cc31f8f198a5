//! Turns the workspace into pictures, on threads of their own.

mod difference;
mod pictures;
mod request;
mod resolution;
mod thread;
mod view_renderer;

pub(crate) use pictures::Pictures;
pub(crate) use thread::RenderedFrame;
pub(crate) use view_renderer::{Activity, Arrival, Load, ViewRenderer};
