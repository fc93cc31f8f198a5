//! Declares path guiding and splitting.

use crate::passes::debug_view::DebugView;
use crate::passes::technique::{Stage, Technique};
use crate::settings::{MODE, Mode, Modes, Settings, settings};
use crate::shared::Ramp::{Radiance, Unbounded};

settings! {
    settings in Modes::PATH;

    /// Learns from the first samples where light comes from, and scatters rays that way.
    ON "path.guiding": bool = true;
    /// Ends and splits guided paths by the light that they are expected to bring.
    SPLITTING "path.splitting": bool = true;
}

pub(crate) fn technique() -> Technique {
    Technique::new("path_guiding", Modes::PATH)
        .settings(settings())
        .stage(Stage::RayTracing, &["guiding"])
        .view(DebugView::new("guiding.", [("brightness", Radiance), ("noise", Unbounded)]))
}

/// Whether the path tracer trains a guide.
pub(crate) fn is_on(settings: &Settings) -> bool {
    settings[MODE] == Mode::Path && settings[ON]
}
