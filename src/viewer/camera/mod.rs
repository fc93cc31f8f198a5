//! The user's camera: steering it, and what lies under the cursor.

mod pick;
mod rig;
mod screen;

pub(crate) use pick::{pick, to_select};
pub(crate) use rig::{Rig, Steering};
pub(crate) use screen::Screen;
