//! The picture, and all that is drawn over it.

mod captions;
mod gizmo;
mod markers;
mod picture;
mod progress;
mod readout;
mod scale;

pub(crate) use picture::View;
