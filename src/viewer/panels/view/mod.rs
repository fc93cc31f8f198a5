//! The picture, and all that is drawn over it.

mod annotations;
mod axes;
mod captions;
mod entrance;
mod frame_outline;
mod gizmo;
mod legend;
mod markers;
mod measure;
mod mouse;
mod picture;
mod progress;
mod readout;
mod section;
mod welcome;

pub(crate) use picture::View;
