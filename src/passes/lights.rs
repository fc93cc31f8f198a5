//! The frame's table of lights, with their shadows.

use std::ops::Range;

use super::Context;
use super::shadow::{Shadows, shadows};
use crate::device_scene::{Light, LightShadow};
use crate::gpu::shaders::LightCounts;
use crate::gpu::variant;
use crate::graph::{Binding, Data, Graph, Inputs};
use crate::passes::shadow;
use crate::settings;
use crate::settings::Needs;
use crate::shared::LightFeatures;

pub(crate) struct Lights {
    /// The inputs for summing every light.
    pub inputs: Inputs,
    /// Where in the table the lamps with a shadow or an area are, and the rest of the lamps.
    pub shadowed: Range<u32>,
    pub unshadowed: Range<u32>,
    /// Which of the scene's lights cast a shadow that only rays can find, being past the budget of maps.
    pub unmapped: Vec<usize>,
    /// The distance field, if shadows are traced through it.
    pub field: Option<Inputs>,
}

/// The lights, with shadow maps for those that the budget allows.
pub(crate) fn shadowed_lights(graph: &mut Graph, context: &Context) -> Lights {
    let Shadows { of, inputs, field } = graph.switched("shadows", |graph| shadows(graph, context));
    let by_rays = context.settings.needs(Needs::NOISE) && context.settings[shadow::FILTER] != settings::Shadows::Off;
    let lights = || context.scene.lights.iter().zip(of.iter().copied());
    let is_unmapped = |(light, maps): Entry| by_rays && light.casts && !light.is_sun() && maps.is_none();
    let unmapped = lights().enumerate().filter(|&(_, entry)| is_unmapped(entry)).map(|(index, _)| index).collect();
    let entries = lights().map(|entry| if is_unmapped(entry) { with_ray_shadow(entry.0) } else { entry });
    Lights {
        unmapped,
        field,
        ..table(
            entries.collect(),
            |(light, maps)| light.is_area() || maps.is_some_and(|it| it.maps > 0),
            inputs,
            context,
        )
    }
}

/// The lights for the tracers, which find shadows by rays. Lamps keep their order, by which the light tree names them.
pub(crate) fn traced_lights(context: &Context) -> Lights {
    table(context.scene.lights.iter().map(with_ray_shadow).collect(), |_| true, Inputs::default(), context)
}

/// Inputs that replace `traced_lights`' table with the suns, and only these of the scene's lamps.
pub(crate) fn only_traced_lights(context: &Context, chosen: &[usize]) -> Inputs {
    let all = &context.scene.lights;
    let kept = all.iter().filter(|light| light.is_sun()).chain(chosen.iter().map(|&index| &all[index]));
    let lights = table(kept.map(with_ray_shadow).collect(), |_| true, Inputs::default(), context);
    lights.inputs.specialize(variant::LIGHTS, features(context))
}

type Entry<'a> = (&'a Light, Option<LightShadow>);

/// A record with a first map and a count of none casts its shadow by rays.
fn with_ray_shadow(light: &Light) -> Entry<'_> {
    (light, light.casts.then(LightShadow::default))
}

fn features(context: &Context) -> LightFeatures {
    context.scene.lights.iter().fold(LightFeatures::NONE, |all, light| all | light.features())
}

fn table(mut lights: Vec<Entry>, is_rich: fn(Entry) -> bool, shadows: Inputs, context: &Context) -> Lights {
    let class = |&(light, shadow): &Entry| match light.is_sun() {
        true => 0,
        false => 2 - u32::from(is_rich((light, shadow))),
    };
    lights.sort_by_key(class);
    let [suns, shadowed_end, total] = [0, 1, 2].map(|last| lights.partition_point(|light| class(light) <= last) as u32);
    let rows: Vec<_> = lights.iter().map(|(light, shadow)| light.rows(shadow.as_ref())).collect();
    let counts = LightCounts { suns: suns as i32, shadowed_end: shadowed_end as i32, total: total as i32 };
    // As uniforms, a sun would take more scalar registers than a GPU has left.
    let is_lone_sun = suns == 1 && context.limits.quirks.slow_table_reads;
    let inputs = shadows
        .read("lights", Data::rows(&rows))
        .read("onlySun", is_lone_sun.then(|| Data::rows(&rows[..1])))
        .specialize(variant::ONE_SUN, is_lone_sun)
        .read("lightCounts", Data::block(&counts))
        .read("ltcTable", context.scene.ltc_table.clone())
        .read("tileLights", Binding::Absent)
        .specialize(variant::LIGHTS, features(context))
        .specialize(variant::SHADOWED_LAMPS, shadowed_end > suns)
        .specialize(variant::UNSHADOWED_LAMPS, total > shadowed_end);
    Lights { inputs, shadowed: suns..shadowed_end, unshadowed: shadowed_end..total, unmapped: Vec::new(), field: None }
}
