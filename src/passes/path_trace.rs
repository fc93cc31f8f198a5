//! The wavefront path tracer (Laine et al. 2013), which the hybrid mode also starts from its G-buffer.
//!
//! Each bounce and each kind of shadow ray is a dispatch over a compact queue. So lanes stay busy, no invocation runs
//! long, and a frame splits into short submissions.

use glam::{UVec3, Vec2};

use super::Context;
use super::gbuffer::{self, GBuffer};
use super::lights::traced_lights;
use super::tiles::groups;
use crate::device_scene::{Features, Light};
use crate::gpu::shaders::{self, AccumulateConstants, BounceConstants, ShadowRayConstants};
use crate::gpu::{Format, ImageDesc};
use crate::graph::{Buffer, Graph, Image, Inputs};
use crate::settings::{Mode, Scramble, Settings, Tangents};

const ROWS: Format = Format::R32G32B32A32_SFLOAT;
/// The queues after the one of paths, as in `lib/wavefront.glsl`.
const SHADOW_QUEUES: [&str; 4] = ["suns", "lamps", "environment", "emitters"];
/// Times white or the scene's key light, whichever is more. One sample a pixel cannot afford rare bright paths.
const HYBRID_LIMIT: f32 = 8.0;

/// Where paths start.
#[derive(Clone, Copy)]
enum Source {
    Camera,
    GBuffer,
    Queue,
}

/// Whether light is kept apart for the denoiser.
fn is_split(settings: &Settings) -> bool {
    settings.denoise || settings.mode == Mode::Hybrid
}

/// The shape of an image that samples are averaged in; `lib/samples.glsl` has its layers.
pub(crate) fn samples_desc(context: &Context) -> ImageDesc {
    ImageDesc { layers: if is_split(context.settings) { 6 } else { 1 }, ..ImageDesc::new(context.view.size, ROWS) }
}

/// What all the waves of a frame share.
struct Tracer {
    inputs: Inputs,
    constants: BounceConstants,
    bounces: u32,
    /// The queues of shadow rays that are in use.
    queues: Vec<usize>,
    first: Source,
    /// Whether a ray that cannot scatter again could still find light.
    finds_light: bool,
    pixels: Buffer,
    /// Each bounce reads one and writes the other.
    rays: [Buffer; 2],
}

/// Traces sample number `index` of every pixel, and mixes it into `mean` with `weights`: one for scattered
/// light, and one for what the first surface is like.
pub(crate) fn path_trace(
    graph: &mut Graph,
    context: &Context,
    gbuffer: Option<&GBuffer>,
    index: u32,
    weights: Vec2,
    mean: Image,
) {
    let tiles = groups(context.view.size).element_product();
    let wave = tiles.min(context.limits.wave / 64);
    let tracer = Tracer::new(graph, context, gbuffer, index, 64 * wave);
    for first_tile in (0..tiles).step_by(wave as usize) {
        let groups = UVec3::new(wave.min(tiles - first_tile), 1, 1);
        (0..=tracer.bounces)
            .try_fold(None, |counts, bounce| tracer.bounce(graph, first_tile, groups, bounce, counts).map(Some));
        graph
            .compute("trace.accumulate", &shaders::PATH_ACCUMULATE)
            .with(&tracer.inputs)
            .read("pixels", tracer.pixels)
            .write("mean", mean)
            .constants(AccumulateConstants { first_tile: first_tile as i32, weights })
            .dispatch(groups);
    }
}

impl Tracer {
    fn new(graph: &mut Graph, context: &Context, gbuffer: Option<&GBuffer>, index: u32, capacity: u32) -> Self {
        let (scene, settings, hybrid) = (context.scene, context.settings, gbuffer.is_some());
        let in_use = [
            scene.lights.iter().any(Light::is_sun),
            !scene.lights.iter().all(Light::is_sun),
            settings.light_sampling && scene.traced.has_highlights,
            settings.light_sampling && scene.traced.has_emitters,
        ];
        let queues: Vec<_> = (1..=SHADOW_QUEUES.len()).filter(|queue| in_use[queue - 1]).collect();
        let inputs = (context.inputs.clone())
            .with(&scene.traced.inputs)
            .with(&traced_lights(context).inputs)
            .with(&gbuffer.map_or_else(gbuffer::absent, |gbuffer| gbuffer.inputs.clone()))
            .specialize("FEATURES", scene.features)
            .specialize("DERIVED_TANGENTS", settings.tangents == Tangents::Derivatives)
            .specialize("OWEN", settings.scramble == Scramble::Owen)
            .specialize("SPLIT", is_split(settings))
            .specialize("GLASS_SHADOWS", settings.glass_shadows || hybrid)
            .specialize("SAMPLED", queues.iter().map(|queue| 1 << queue).sum::<u32>());
        let constants = BounceConstants {
            first_tile: 0,
            capacity: capacity as i32,
            bounce: 0,
            sample_index: settings.first_sample.wrapping_add(index),
            seed: settings.seed,
            limit: match settings.clamp {
                0.0 if hybrid => HYBRID_LIMIT / context.exposure().min(1.0),
                0.0 => f32::MAX,
                exposed => exposed / context.exposure(),
            },
            aperture: if hybrid { 0.0 } else { scene.space.length(settings.aperture / 2.0) },
            focus: if settings.focus > 0.0 { scene.space.length(settings.focus) } else { context.view.focus },
        };
        let (ray_rows, pixel_rows) = (3 + u64::from(is_split(settings)), u64::from(samples_desc(context).layers));
        let mut buffer = |name, rows: u64| graph.buffer(name, 16 * rows * u64::from(capacity), ROWS);
        Self {
            pixels: buffer("trace.pixels", pixel_rows),
            rays: ["trace.rays.even", "trace.rays.odd"].map(|name| buffer(name, ray_rows * (1 + queues.len() as u64))),
            bounces: if hybrid { settings.hybrid_bounces } else { settings.bounces },
            first: if hybrid { Source::GBuffer } else { Source::Camera },
            finds_light: scene.environment.mean() > 0.0 || scene.features.any(Features::EMISSION | Features::UNLIT),
            inputs,
            constants,
            queues,
        }
    }

    /// One bounce and its shadow rays. Returns the counts of what it queued, if the paths go on.
    fn bounce(
        &self,
        graph: &mut Graph,
        first_tile: u32,
        groups: UVec3,
        bounce: u32,
        incoming: Option<Buffer>,
    ) -> Option<Buffer> {
        let last = bounce == self.bounces;
        if last && bounce > 0 && !self.finds_light {
            return None;
        }
        let [rays, before] = [bounce, bounce + 1].map(|parity| self.rays[parity as usize % 2]);
        let counts = graph.buffer_of(
            &format!("trace.{bounce}.counts"),
            [[0, 1, 1, 0]; 5].as_flattened(),
            Format::R32G32B32A32_UINT,
        );
        let pass = graph
            .compute(&format!("trace.{bounce}"), &shaders::PATH_BOUNCE)
            .with(&self.inputs)
            .read("incoming", incoming.map(|_| before))
            .read("incomingCounts", incoming)
            .write("pixels", self.pixels)
            .write("counts", counts)
            .write("rays", rays)
            .specialize("SOURCE", incoming.map_or(self.first, |_| Source::Queue) as u32)
            .specialize("LAST", last)
            .constants(BounceConstants { first_tile: first_tile as i32, bounce: bounce as i32, ..self.constants });
        match incoming {
            Some(counts) => pass.dispatch_indirect(counts, 0),
            None => pass.dispatch(groups),
        }
        for (&queue, place) in self.queues.iter().zip(1..).filter(|_| !last) {
            graph
                .compute(&format!("trace.{bounce}.shadow.{}", SHADOW_QUEUES[queue - 1]), &shaders::PATH_SHADOW)
                .with(&self.inputs)
                .read("incoming", rays)
                .read("incomingCounts", counts)
                .write("pixels", self.pixels)
                .specialize("TO_LIGHTS", queue <= 2)
                .constants(ShadowRayConstants { queue: queue as i32, first: place * self.constants.capacity })
                .dispatch_indirect(counts, 16 * queue as u64);
        }
        Some(counts)
    }
}
