//! The strips around the view.

pub(super) mod status;
pub(super) mod timeline;
pub(super) mod toolbar;
