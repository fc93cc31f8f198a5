//! The settings that no one technique owns: the mode, and how the scene and its materials are taken.

use glam::Vec3;

use super::modes::{Mode, Modes};
use super::needs::Needs;
use super::setting::{Effect, settings};
use super::store::Settings;
use super::value::choice;
use crate::shared::Shading;

choice! {
    When { Auto = "auto", On = "on", Off = "off" }
    Tangents { File = "file", Mikktspace = "mikktspace", Derivatives = "derivatives" }
    Backend { Auto = "auto", Compute = "compute", Hardware = "hardware" }
    Background { Environment = "environment", Blurred = "blurred", Plain = "plain" }
}

settings! {
    mode in Modes::ALL;

    /// Rasterise, trace from the G-buffer, or path trace.
    MODE "mode": Mode = Mode::Raster;
}

settings! {
    raster in Modes::RASTER;

    /// Draws simpler meshes where that does not show. `auto` does so in the viewer and in `bench`, and not for a file.
    LOD "lod": When = When::Auto => label("Levels of detail");
    /// How far a simpler mesh may be from the full one, in pixels of the view or texels of a shadow map.
    LOD_ERROR "lod.error": f32 = 1.0, 0.05..=16.0;
    /// The raster mode's shading model.
    SHADING "shading": Shading = Shading::Pbr;
    /// Scales the ambient term of the classic models.
    PHONG_AMBIENT "phong.ambient": f32 = 1.0, 0.0..=4.0;
    /// Scales the diffuse term of the classic models.
    PHONG_DIFFUSE "phong.diffuse": f32 = 1.0, 0.0..=4.0;
    /// Scales the specular term of the classic models.
    PHONG_SPECULAR "phong.specular": f32 = 1.0, 0.0..=4.0;
    /// The specular exponent. 0 takes MTL's Ns, or derives it from roughness.
    PHONG_SHININESS "phong.shininess": f32 = 0.0, 0.0..=2048.0;
}

settings! {
    backend in Modes::ALL;

    /// What rays are traced by. `auto` takes the ray-tracing hardware of a GPU that has it, and else the compute BVH.
    BACKEND "trace.backend": Backend = Backend::Auto => effect(Effect::Samples);
}

settings! {
    scene in Modes::ALL;

    /// How many pixels wide a point is drawn. A cloud with more points than that can show is thinned.
    POINT_SIZE "points.size": f32 = 3.0, 0.5..=64.0;
    /// How many pixels wide a line is drawn.
    LINE_WIDTH "points.line_width": f32 = 1.5, 0.5..=64.0;
    /// Where normal maps get their tangents. `file` falls back to MikkTSpace.
    TANGENTS "tangents": Tangents = Tangents::File;
    /// The most anisotropic taps of a texture lookup.
    ANISOTROPY "anisotropy": u32 = 4, 1..=16 => modes(Modes::REAL_TIME), cheaper("1");
    /// Makes every surface a flat-shaded, opaque Lambert grey.
    CLAY "clay": bool = false;
    /// Fills the solids that a section cuts, and outlines the cut.
    CAPS "section.caps": bool = true;
    /// Gives the background alpha 0.
    TRANSPARENT "transparent": bool = false;
    /// What the camera sees behind the scene. The light is the same whichever it is.
    BACKGROUND "background": Background = Background::Environment;
    /// Of the plain background, in sRGB. No exposure or tone curve changes it.
    BACKGROUND_RED "background.red": f32 = 1.0, 0.0..=1.0 => effect_by(color_effect);
    /// Of the plain background, in sRGB.
    BACKGROUND_GREEN "background.green": f32 = 1.0, 0.0..=1.0 => effect_by(color_effect);
    /// Of the plain background, in sRGB.
    BACKGROUND_BLUE "background.blue": f32 = 1.0, 0.0..=1.0 => effect_by(color_effect);
}

settings! {
    exposure in Modes::ALL;

    /// Stops brighter than an exposure at which 1 nit is white.
    EXPOSURE "exposure": f32 = 0.0, -32.0..=32.0
        => effect_by(|_, needs| if needs.contains(Needs::EXPOSURE) { Effect::Radiance } else { Effect::Display });
}

/// Glass tints a plain background, so its colour is part of what is traced.
fn color_effect(settings: &Settings, _: Needs) -> Effect {
    if settings.plain_background().is_some() { Effect::Radiance } else { Effect::Display }
}

impl Settings {
    /// Those of the plain background's colour.
    pub(crate) const BACKGROUND_KEYS: [&str; 3] = [BACKGROUND_RED.name, BACKGROUND_GREEN.name, BACKGROUND_BLUE.name];

    /// The linear colour that is put behind the finished picture, if one is.
    pub(crate) fn plain_background(&self) -> Option<Vec3> {
        let srgb = [BACKGROUND_RED, BACKGROUND_GREEN, BACKGROUND_BLUE].map(|channel| self[channel]);
        (self[BACKGROUND] == Background::Plain && !self[TRANSPARENT])
            .then(|| srgb.map(crate::scene::srgb_to_linear).into())
    }

    /// Whether a backdrop lies behind the scene, and not the environment: a plain colour, or what shows through alpha.
    pub(crate) fn has_backdrop(&self) -> bool {
        self[TRANSPARENT] || self[BACKGROUND] == Background::Plain
    }

    /// These settings for frames that are drawn one after another, which repay levels of detail.
    pub(crate) fn for_many_frames(self) -> Self {
        if self[LOD] == When::Auto { self.with_value(LOD, When::On) } else { self }
    }
}
