//! Declares the reflections that come with gathered indirect light.

use crate::passes::debug_view::{DebugView, light_and};
use crate::passes::technique::Technique;
use crate::settings::Modes;
use crate::shared::Ramp::{Distance, Unbounded};

pub(crate) fn technique() -> Technique {
    Technique::new("reflections", Modes::RASTER)
        .view(DebugView::new("reflections.depth", [("depth of the image", Distance)]))
        .view(DebugView::new("reflections.", light_and("noise", Unbounded)))
}
