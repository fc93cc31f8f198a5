//! From radiance to what is shown or saved.

use super::Context;
use crate::formats::DITHER_STEPS;
use crate::gpu::shaders::{self, LinearConstants, TonemapConstants};
use crate::gpu::{Format, variant};
use crate::graph::{Graph, Image};

/// It holds sRGB, encoded by the shader.
pub(crate) const DISPLAY: Format = Format::R8G8B8A8_UNORM;

/// `meter` holds stops to add to the exposure.
pub(crate) fn tonemap(graph: &mut Graph, context: &Context, radiance: Image, meter: Option<Image>, target: Image) {
    graph
        .fullscreen("tonemap", &shaders::TONEMAP)
        .read("radiance", radiance)
        .read("meter", meter)
        .specialize(variant::METERED, meter.is_some())
        .specialize(variant::OVER_COLOR, context.settings.plain_background().is_some())
        .specialize(variant::CURVE, context.settings.tonemap)
        .constants(TonemapConstants {
            behind: context.settings.plain_background().unwrap_or_default(),
            exposure: context.exposure(),
            dither: f32::from(context.settings.dither) * DITHER_STEPS / 255.0,
        })
        .draw_into(target);
}

pub(crate) fn fxaa(graph: &mut Graph, source: Image, target: Image) {
    graph.switched("aa", |graph| graph.fullscreen("fxaa", &shaders::FXAA).read("source", source).draw_into(target));
}

/// Radiance in nits, before exposure. A plain background adds its colour, and leaves alpha as the coverage.
pub(crate) fn linear(graph: &mut Graph, context: &Context, radiance: Image, target: Image) {
    let behind = context.settings.plain_background().unwrap_or_default().extend(0.0);
    let constants = LinearConstants { behind, to_nits: context.scene.light_scale.recip() };
    graph.fullscreen("linear", &shaders::LINEAR).read("radiance", radiance).constants(constants).draw_into(target);
}
