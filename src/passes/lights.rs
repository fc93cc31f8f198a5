//! The frame's table of lights, with their shadows.

use std::ops::Range;

use super::Context;
use super::shadow::{Shadows, shadows};
use crate::device_scene::Light;
use crate::gpu::shaders::LightCounts;
use crate::gpu::variant;
use crate::graph::{Binding, Data, Graph, Inputs};
use crate::shared::LightFeatures;

pub(crate) struct Lights {
    /// All that summing every light needs.
    pub inputs: Inputs,
    /// Where in the table the lamps with a shadow or an area are, and the rest of the lamps.
    pub rich: Range<u32>,
    pub plain: Range<u32>,
}

/// The lights, with shadow maps for those that the budget allows.
pub(crate) fn shadowed_lights(graph: &mut Graph, context: &Context) -> Lights {
    let shadows = graph.switched("shadows", |graph| shadows(graph, context));
    table(context, shadows)
}

/// The lights for the tracers, which find shadows by rays.
pub(crate) fn traced_lights(context: &Context) -> Lights {
    // A record with a first map casts a shadow.
    let of = context.scene.lights.iter().map(|light| light.casts.then(Default::default)).collect();
    table(context, Shadows { of, inputs: Inputs::default() })
}

fn table(context: &Context, shadows: Shadows) -> Lights {
    let class = |(light, shadow): &(&Light, &Option<_>)| match light.is_sun() {
        true => 0,
        false => 2 - u32::from(light.is_area() || shadow.is_some()),
    };
    let mut lights: Vec<_> = context.scene.lights.iter().zip(&shadows.of).collect();
    lights.sort_by_key(class);
    let [suns, rich_end, total] = [0, 1, 2].map(|last| lights.partition_point(|light| class(light) <= last) as u32);
    let rows: Vec<_> = lights.iter().map(|(light, shadow)| light.rows(shadow.as_ref())).collect();
    let counts = LightCounts { suns: suns as i32, rich_end: rich_end as i32, total: total as i32 };
    let inputs = (shadows.inputs.clone())
        .read("lights", Data::rows(&rows))
        .read("lightCounts", Data::block(&counts))
        .read("ltcTable", context.scene.ltc_table.clone())
        .read("tileLights", Binding::Absent)
        .specialize(variant::LIGHTS, lights.iter().fold(LightFeatures::NONE, |all, (light, _)| all | light.features()))
        .specialize(variant::RICH_LAMPS, rich_end > suns)
        .specialize(variant::PLAIN_LAMPS, total > rich_end);
    Lights { inputs, rich: suns..rich_end, plain: rich_end..total }
}
