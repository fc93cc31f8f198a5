//! Declares what is drawn to examine a model by.

use crate::passes::technique::{Stage, Technique};
use crate::settings::{Effect, LOD, MODE, Mode, Modes, Needs, Settings, When, settings};
use crate::shared::Surfaces;

settings! {
    settings in Modes::ALL;

    /// Paints surfaces by their normals or with a checker in their UVs, or their backs red.
    SURFACES "examine.surfaces": Surfaces = Surfaces::Shaded => effect(Effect::Display);
    /// Draws the edges of the triangles.
    WIREFRAME "examine.wireframe": bool = false => effect_by(|settings, _| effect_of_wireframe(settings));
    /// Draws a grid under the scene, whose lines are a power of ten metres apart.
    GRID "examine.grid": bool = false => effect(Effect::Display);
    /// Draws the scene's measurements on the picture. An EXR never has them.
    MEASUREMENTS "examine.measurements": bool = true => effect(Effect::Display);
    /// Draws a scale bar on an orthographic picture. `auto` does so if it shows a section or a measurement.
    SCALE_BAR "examine.scale_bar": When = When::Auto => effect(Effect::Display);
}

pub(crate) fn technique() -> Technique {
    Technique::new("examine", Modes::ALL).settings(settings()).stage(Stage::Display, &["examine"]).needs(|settings| {
        (Needs::RASTERIZER | Needs::FULL_RESOLUTION).when(is_on(settings))
            | Needs::FLOOR.when(settings[GRID])
            | Needs::FULL_DETAIL.when(settings[WIREFRAME])
    })
}

/// It turns levels of detail off, and so changes the surfaces that are lit.
fn effect_of_wireframe(settings: &Settings) -> Effect {
    if settings[MODE] == Mode::Raster && settings[LOD] == When::On { Effect::Detail } else { Effect::Display }
}

/// Whether anything is drawn over the picture.
pub(crate) fn is_on(settings: &Settings) -> bool {
    settings[GRID] || settings[WIREFRAME] || settings[SURFACES] != Surfaces::Shaded
}
