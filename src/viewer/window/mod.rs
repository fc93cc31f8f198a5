//! The event loop, and the window that ties all the rest together.

pub(super) mod app;
mod launch;
mod main_window;
mod schedule;

pub(crate) use app::run;
pub(crate) use launch::Launch;
