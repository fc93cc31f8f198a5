//! Automatic exposure, from a histogram of the picture's luminance.

mod technique;

pub(crate) use technique::*;

use glam::UVec2;

use crate::gpu::shaders::{self, MeterConstants};
use crate::gpu::{Format, variant};
use crate::graph::{Export, Graph, Image, Size};
use crate::passes::Context;
use crate::shared::{METERED_SIDE, UNLIT_WORD};

/// The format of the one texel that holds a `Metering`.
const METER: Format = Format::R32G32B32A32_SFLOAT;

/// The result of metering.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Metering {
    pub stops: f32,
    /// The fraction of the surfaces in view that stay black: they have no light, or too little beside the sky.
    pub unlit: f32,
    /// What `stops` will be once the exposure has adapted.
    pub target: f32,
}

impl Metering {
    /// Whether the picture is black for want of light, as a closed room with no lamp is.
    pub fn is_unlit(self) -> bool {
        // From outside, some of such a room's outer faces are in view, and lit.
        self.unlit > 0.6
    }
}

/// Meters `radiance`, and blends the last frame's exposure toward that by `adaptation`. Exports the result too.
pub(crate) fn meter(graph: &mut Graph, context: &Context, radiance: Image, adaptation: f32) -> (Image, Export) {
    let histogram = graph.buffer_of("exposure.histogram", &[0; UNLIT_WORD as usize + 1], Format::R32_UINT);
    graph
        .compute("exposure.count", &shaders::EXPOSURE_HISTOGRAM)
        .with(&context.inputs)
        .read("radiance", radiance)
        .write("histogram", histogram)
        .dispatch(UVec2::splat(METERED_SIDE).groups().extend(1));
    let history = graph.history("exposure", UVec2::ONE, METER);
    let reading = graph.export("exposure.reading", UVec2::ONE, METER);
    graph
        .fullscreen("exposure.meter", &shaders::EXPOSURE_METER)
        .with(&context.inputs)
        .read("histogram", histogram)
        .read("pastExposure", history.previous)
        .specialize(variant::HISTORY, history.previous.is_some())
        .constants(MeterConstants { adaptation })
        .draw_into_all(&[history.current, reading.image]);
    (history.current, reading)
}
