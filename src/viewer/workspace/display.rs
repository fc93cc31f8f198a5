//! What the view shows in place of, or beside, the final picture, and what is wanted of its next frame.

use super::unlit::UnlitCheck;
use crate::gpu::Capture;

/// How the path-traced reference is shown beside the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Comparison {
    #[default]
    Off,
    Split,
    HeatMap,
}

#[derive(Default)]
pub(crate) struct Display {
    pub comparison: Comparison,
    /// The graph image that is shown in place of the final one.
    pub inspected: Option<String>,
    /// The channel of `inspected` that is shown alone.
    pub channel: Option<usize>,
    /// Set until the view has a full-size picture to save.
    pub wants_screenshot: bool,
    /// Set until the view has asked for a frame that RenderDoc captures.
    pub wants_capture: bool,
    /// Whether RenderDoc is attached.
    pub(super) can_capture: bool,
    pub(super) unlit: UnlitCheck,
    /// What automatic exposure last found, or zero if no light reached the camera.
    pub(super) metered_stops: f32,
}

impl Display {
    pub(super) fn new() -> Self {
        Self { can_capture: Capture::attached().is_some(), ..Self::default() }
    }

    pub fn is_comparing(&self) -> bool {
        self.comparison != Comparison::Off
    }

    pub(super) fn next_comparison(&mut self) {
        self.comparison = [Comparison::Split, Comparison::HeatMap, Comparison::Off][self.comparison as usize];
    }

    /// Shows an image of the graph, or with `None` the final one. A comparison would hide the image, and so ends.
    pub fn inspect(&mut self, image: Option<String>) {
        if image.is_some() {
            self.comparison = Comparison::Off;
        }
        (self.inspected, self.channel) = (image, None);
    }
}
