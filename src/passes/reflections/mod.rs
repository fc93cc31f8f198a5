//! Glossy reflections by rays or cones, at a rate that suits the lobe: on the grid of indirect light, and at every
//! pixel of a polished surface. `shaders/reflections/signal.glsl` says what their images hold.

mod rays;
mod technique;

pub(crate) use rays::{ReflectionRays, Reflector};
pub(crate) use technique::*;

use glam::Vec4;

use crate::gpu::shaders::{
    self, LobeGridUniforms, ReflectionConstants, ReflectionFilterConstants, ReflectionMaskConstants,
    ReflectionTemporalConstants,
};
use crate::gpu::{Blend, DepthTest, Format, variant};
use crate::graph::{Data, Graph, Image, Inputs, Pass};
use crate::passes::gbuffer::DEPTH;
use crate::passes::gi::{Grid, IndirectLight, Surfaces, accumulate_rounds};
use crate::passes::motion::previous_view;
use crate::passes::rays::SEED;
use crate::passes::taa::HistoryAge;
use crate::passes::{Context, HDR, View};
use crate::shared::{Features, POLISHED_ROUGHNESS};

/// The filter reaches 15 texels of the grid each way, and 7 pixels of a polished surface.
const GRID_STEPS: u32 = 4;
const POLISHED_STEPS: u32 = 3;
/// A still's frame has at most this many rounds at every pixel. Narrow lobes have little noise, and many pixels.
const MAX_POLISHED_ROUNDS: u32 = 4;

/// What both rates of reflection start from.
pub(crate) struct Reflections<'a> {
    pub context: &'a Context<'a>,
    pub reflector: &'a dyn Reflector,
    pub surfaces: &'a Surfaces,
    pub previous: &'a View,
    pub past: HistoryAge,
}

/// The texels that cast rays at one rate.
struct Rate {
    name: &'static str,
    grid: Grid,
    max_roughness: f32,
    rounds: u32,
    steps: u32,
}

impl Reflections<'_> {
    /// The signal of every lobe, on the grid of indirect light.
    pub fn on_grid(&self, graph: &mut Graph) -> [Image; 2] {
        // A lobe is narrower than the hemisphere, so half the rounds leave it no noisier.
        let (grid, rounds) = (self.surfaces.grid, 1 + self.past.extra_rounds / 2);
        self.signal(graph, Rate { name: "reflections.grid", grid, max_roughness: f32::MAX, rounds, steps: GRID_STEPS })
            .0
    }

    /// Replaces the glossy `light` of polished surfaces by that of rays of their own. Returns how far behind each the
    /// image lies.
    pub fn sharpen(&self, graph: &mut Graph, light: &IndirectLight) -> Image {
        let grid = Grid { size: self.context.view.size, stride: 1, ..self.surfaces.grid };
        let rounds = (1 + self.past.extra_rounds).min(MAX_POLISHED_ROUNDS);
        let rate = Rate {
            name: "reflections.polished",
            grid,
            max_roughness: POLISHED_ROUGHNESS,
            rounds,
            steps: POLISHED_STEPS,
        };
        let ([reflected, lobe], mask) = self.signal(graph, rate);
        let image_depth = graph.image("reflections.depth", grid.size, Format::R16_SFLOAT);
        graph
            .fullscreen("reflections.resolve", &shaders::REFLECTION_RESOLVE)
            .with(&self.context.inputs)
            .with(&self.surfaces.inputs)
            .read("reflected", reflected)
            .read("lobe", lobe)
            .read("diffuse", light.diffuse)
            .color(light.glossy)
            .draw_on_surfaces(image_depth, mask, Vec4::ZERO);
        image_depth
    }

    /// Traces, accumulates and filters. Returns the signal, and the mask of the texels that have any.
    fn signal(&self, graph: &mut Graph, rate: Rate) -> ([Image; 2], Image) {
        let Rate { name, grid, max_roughness, rounds, steps } = rate;
        let Self { context, surfaces, .. } = *self;
        let (size, features) = (grid.size, context.scene.features);
        let uniforms = LobeGridUniforms { size: size.as_ivec2(), stride: grid.stride as i32, rays: grid.rays as i32 };
        let inputs = (context.inputs.clone().with(&surfaces.inputs))
            .read("lobeGrid", Data::block(&uniforms))
            .specialize(variant::FEATURES, features.only(Features::REFLECTANCE | Features::COAT));
        let mask = graph.image(&format!("{name}.mask"), size, DEPTH);
        let pass = graph.fullscreen(&format!("{name}.mask"), &shaders::REFLECTION_MASK).with(&inputs);
        pass.constants(ReflectionMaskConstants { max_roughness }).draw_into_depth(mask);
        let [texels, counts] = rays::list_texels(graph, name, mask);

        let means = [("geometry", Format::R32G32B32A32_SFLOAT), ("reflected", HDR), ("lobe", HDR)]
            .map(|(signal, format)| (format!("{name}.mean.{signal}"), format));
        let [geometry, mean @ ..] = accumulate_rounds(graph, (means, size), self.past, rounds, |graph, round| {
            let [reflected, lobe] = signal_images(graph, &format!("{name}.rays"), mask);
            let constants = ReflectionConstants {
                // The diffuse rays of the same texels have the seed itself.
                seed: !context.settings[SEED],
                round_index: round.index,
                visit_grid: surfaces.grid.size.as_ivec2(),
                visit_stride: (surfaces.grid.stride / grid.stride) as i32,
            };
            let own = (inputs.clone().read("listedTexels", texels).read("texelCounts", counts))
                .write("newReflected", reflected)
                .write("newLobe", lobe);
            self.reflector.reflect(graph, name, &ReflectionRays { inputs: own, counts, constants, features });
            let pass = graph
                .fullscreen(&format!("{name}.temporal"), &shaders::REFLECTION_TEMPORAL)
                .with(&inputs)
                .with(&previous_view(self.previous))
                .read("motion", surfaces.motion)
                .read("newReflected", reflected)
                .read("newLobe", lobe)
                .read("historyGeometry", round.history[0])
                .read("historyReflected", round.history[1])
                .read("historyLobe", round.history[2])
                .constants(ReflectionTemporalConstants {
                    max_frames: round.max_history,
                    still_frames: round.still,
                    reprojects: round.reprojects,
                });
            draw_masked(pass, &round.targets, mask);
        });
        (filter(graph, name, &inputs.read("geometry", geometry), mean, mask, steps), mask)
    }
}

fn filter(graph: &mut Graph, name: &str, inputs: &Inputs, mean: [Image; 2], mask: Image, steps: u32) -> [Image; 2] {
    (0..steps).fold(mean, |[reflected, lobe], step| {
        let name = format!("{name}.filter.{step}");
        let next = signal_images(graph, &name, mask);
        let pass = graph.fullscreen(&name, &shaders::REFLECTION_FILTER).with(inputs);
        let pass = pass.read("reflected", reflected).read("lobe", lobe);
        draw_masked(pass.constants(ReflectionFilterConstants { step_size: 1 << step }), &next, mask);
        next
    })
}

fn signal_images(graph: &mut Graph, name: &str, mask: Image) -> [Image; 2] {
    ["reflected", "lobe"].map(|signal| graph.image(&format!("{name}.{signal}"), mask.size, HDR))
}

/// Ends a pass over the texels of `mask`. The rest are zero.
fn draw_masked(pass: Pass, targets: &[Image], mask: Image) {
    let pass = targets.iter().fold(pass, |pass, &target| pass.cleared(target, Vec4::ZERO));
    pass.only_where(DepthTest::Farther, mask).draw_fullscreen(Blend::Off);
}
