//! Frame captures, when the program was started by RenderDoc.

use std::ptr::null;

type Api = renderdoc::RenderDoc<renderdoc::V110>;

pub(crate) struct Capture(Api);

impl Capture {
    /// `None` unless RenderDoc is attached.
    pub fn attached() -> Option<Self> {
        Api::new().ok().map(Self)
    }

    /// Captures all the Vulkan work from now until `end`, with or without a window.
    pub fn begin(&mut self) {
        self.0.start_frame_capture(null(), null());
    }

    pub fn end(&mut self) {
        self.0.end_frame_capture(null(), null());
    }
}
