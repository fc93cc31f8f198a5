//! Frame captures, when the program was started by RenderDoc.

pub(crate) use platform::Capture;

#[cfg(any(target_os = "linux", target_os = "windows"))]
mod platform {
    use std::ptr::null;

    pub(crate) struct Capture(renderdoc::RenderDoc<renderdoc::V110>);

    impl Capture {
        /// `None` unless RenderDoc is attached.
        pub fn attached() -> Option<Self> {
            renderdoc::RenderDoc::new().ok().map(Self)
        }

        /// Captures all the Vulkan work from now until `end`, with or without a window.
        pub fn begin(&mut self) {
            self.0.start_frame_capture(null(), null());
        }

        pub fn end(&mut self) {
            self.0.end_frame_capture(null(), null());
        }
    }
}

/// RenderDoc does not run here, so it is never attached.
#[cfg(not(any(target_os = "linux", target_os = "windows")))]
mod platform {
    pub(crate) enum Capture {}

    impl Capture {
        pub fn attached() -> Option<Self> {
            None
        }

        pub fn begin(&mut self) {}

        pub fn end(&mut self) {}
    }
}
