//! Indirect light that is gathered at a sparse grid of pixels, and filtered. With `gi=traced`, its rays end in a
//! world-space cache of every further bounce.

mod cache;
mod grid;
mod points;
mod rounds;
mod technique;

pub(crate) use cache::Cache;
pub(crate) use grid::Grid;
pub(crate) use points::{Gatherer, Points, WORDS};
pub(crate) use rounds::accumulate_rounds;
pub(crate) use technique::*;

use crate::gpu::shaders::{self, GiFilterConstants, GiTemporalConstants};
use crate::gpu::{Blend, DepthTest, Format, variant};
use crate::graph::{Graph, Image, Inputs};
use crate::passes::lights::{Lights, only_traced_lights};
use crate::passes::taa::{AntiAliasing, HistoryAge};
use crate::passes::{Context, HDR, taa};
use crate::shared::Gather;

/// The pass that casts the grid's rays.
#[cfg(feature = "app")]
pub(crate) const PIXEL_RAYS_PASS: &str = "gi.pixels.gather";
/// The filtered signals; `gi_temporal.frag` says what each holds.
const SIGNALS: [&str; 4] = ["light", "gradient", "lamps", "shadowed"];
const HISTORIES: [&str; 5] = ["historyGeometry", "historyLight", "historyGradient", "historyLamps", "historyShadowed"];
/// Five steps reach 31 texels each way.
const STEPS: u32 = 5;

/// Surfaces that are to be lit.
pub(crate) struct Surfaces {
    /// Their G-buffer, what replaces its mirrors, and SSAO, which adds the contact shadows that the grid is too coarse
    /// for.
    pub inputs: Inputs,
    pub depth: Image,
    pub motion: Image,
    pub grid: Grid,
}

/// The images of `gi/indirect.glsl`.
pub(crate) struct IndirectLight {
    pub diffuse: Image,
    pub glossy: Image,
    pub shadow: Image,
}

/// The diffuse light that reaches the grid of `surfaces` by any way but straight from a sun or a lamp.
pub(crate) fn diffuse_light(
    graph: &mut Graph,
    context: &Context,
    gatherer: &dyn Gatherer,
    surfaces: &Surfaces,
    lights: &Lights,
    past: HistoryAge,
) -> Inputs {
    let (grid, lamps) = (surfaces.grid, only_traced_lights(context, &lights.unmapped));
    let inputs = (context.inputs.clone().with(&surfaces.inputs).with(&grid.inputs()))
        .specialize(variant::RAY_SHADOWS, !lights.unmapped.is_empty());
    let means = ["geometry", SIGNALS[0], SIGNALS[1], SIGNALS[2], SIGNALS[3]]
        .map(|name| (format!("gi.mean.{name}"), Format::R32G32B32A32_SFLOAT));
    let [geometry, averaged @ ..] =
        accumulate_rounds(graph, (means, grid.size), past, 1 + past.extra_rounds, |graph, round| {
            if round.number > 0 {
                gatherer.refine(graph, round.number);
            }
            let points = grid.points(graph, context, &surfaces.inputs, "gi.pixels", round.index);
            let results = gatherer.gather(graph, "gi.pixels", &points, Gather::Pixels, &lamps);
            let pass = graph.fullscreen("gi.temporal", &shaders::GI_TEMPORAL).with(&inputs);
            (HISTORIES.into_iter().zip(round.history))
                .fold(pass, |pass, (name, image)| pass.read(name, image))
                .read("results", results)
                .read("motion", surfaces.motion)
                .constants(GiTemporalConstants { max_frames: round.max_history, reprojects: round.reprojects })
                .draw_into_all(&round.targets);
        });
    let bind = |signals: [Image; 4]| {
        let start = inputs.clone().read("geometry", geometry);
        SIGNALS.into_iter().zip(signals).fold(start, |inputs, (name, image)| inputs.read(name, image))
    };
    bind((0..STEPS).fold(averaged, |signals, step| {
        let name = format!("gi.filter.{step}");
        let next = SIGNALS.map(|signal| graph.image(&format!("{name}.{signal}"), grid.size, HDR));
        let pass = graph.fullscreen(&name, &shaders::GI_FILTER).with(&bind(signals));
        pass.constants(GiFilterConstants { step_size: 1 << step }).draw_into_all(&next);
        next
    }))
}

/// Brings the grid's `diffuse` light to every pixel of `depth`, and its reflections if it has any.
pub(crate) fn resolve(
    graph: &mut Graph,
    context: &Context,
    diffuse: &Inputs,
    reflections: Option<[Image; 2]>,
    depth: Image,
) -> IndirectLight {
    let targets = ["gi.diffuse", "gi.specular", "gi.shadow"].map(|name| graph.image(name, depth.size, HDR));
    let pass = graph
        .fullscreen("gi.resolve", &shaders::GI_RESOLVE)
        .with(diffuse)
        .read("reflected", reflections.map(|[reflected, _]| reflected))
        .read("lobe", reflections.map(|[_, lobe]| lobe))
        .specialize(variant::GLOSSY_RAYS, reflections.is_some());
    let pass = targets.into_iter().fold(pass, |pass, target| pass.color(target));
    // With MSAA, a pixel whose centre is background may still have samples of a surface.
    let multisampled = context.settings[taa::METHOD] == AntiAliasing::Msaa;
    if multisampled { pass } else { pass.only_where(DepthTest::Farther, depth) }.draw_fullscreen(Blend::Off);
    let [diffuse, glossy, shadow] = targets;
    IndirectLight { diffuse, glossy, shadow }
}

impl IndirectLight {
    pub fn inputs(&self) -> Inputs {
        Inputs::default()
            .read("indirectDiffuse", self.diffuse)
            .read("indirectGlossy", self.glossy)
            .read("indirectShadow", self.shadow)
            .specialize(variant::INDIRECT, true)
    }
}
