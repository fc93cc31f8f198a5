//! Background jobs, watched files, and what is kept between runs.

mod jobs;
mod storage;
mod waker;
mod watch;

pub(crate) use jobs::{JobKind, Jobs};
pub(crate) use storage::{Autosave, Storage};
pub(crate) use waker::Waker;
pub(crate) use watch::Watcher;
