//! The user's camera: its controls, picking and snapping.

mod pick;
mod rig;
mod snap;
mod walker;

pub(crate) use pick::{pick, to_select};
pub(crate) use rig::{CameraMode, Rig};
pub(crate) use snap::{SnapPoint, snap_point, snap_to_cut};
pub(crate) use walker::Walker;
