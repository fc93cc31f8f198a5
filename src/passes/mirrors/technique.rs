//! Declares the replacement of mirrors and clear glass by what they show.

use crate::passes::debug_view::{DebugView, color_and, light_and};
use crate::passes::technique::{Stage, Technique};
use crate::settings::Modes;
use crate::shared::Ramp::{Distance, Grey, Signed};

pub(crate) fn technique() -> Technique {
    let geometry = [("normal u", Signed), ("normal v", Signed), ("distance", Distance), ("has a surface", Signed)];
    Technique::new("mirrors", Modes::REAL_TIME)
        .stage(Stage::RayTracing, &["mirrors"])
        .view(DebugView::new("mirrors.geometry", geometry))
        .view(DebugView::new("mirrors.albedo", color_and("through glass")))
        .view(DebugView::new("mirrors.light", light_and("backdrop", Grey)))
}
