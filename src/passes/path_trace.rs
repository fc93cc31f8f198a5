//! The wavefront path tracer (Laine et al. 2013), which the hybrid mode also starts from its G-buffer.
//!
//! Each bounce and each kind of shadow ray is a dispatch over a compact queue. So lanes stay busy, no invocation runs
//! long, and a frame splits into short submissions.

use glam::{UVec3, Vec2};

use super::Context;
use super::gbuffer::{self, GBuffer};
use super::gi::Cache;
use super::tracing::{light_queues, queue_bits, scene_for_rays};
use crate::gpu::shaders::{self, AccumulateConstants, BounceConstants, PathCacheConstants, ShadowRayConstants};
use crate::gpu::{Format, ImageDesc, variant};
use crate::graph::{Buffer, Graph, Image, Inputs, Size};
use crate::settings::{Mode, Settings};
use crate::shared::{Features, PATHS_A_TILE, PLAIN_RAY_ROWS, Queue, SAMPLE_LAYERS, SPLIT_RAY_ROWS, Source};

const ROWS: Format = Format::R32G32B32A32_SFLOAT;
/// A queue's counts: the work groups that it needs in three dimensions, and its length.
const EMPTY_QUEUE: [u32; 4] = [0, 1, 1, 0];
/// Times white or the scene's key light, whichever is more. One sample a pixel cannot afford rare bright paths.
const HYBRID_LIMIT: f32 = 8.0;

/// Whether light is kept apart for the denoiser.
fn is_split(settings: &Settings) -> bool {
    settings.denoise || settings.mode == Mode::Hybrid
}

/// The shape of an image that samples are averaged in; `path_trace/samples.glsl` has its layers.
pub(crate) fn samples_desc(context: &Context) -> ImageDesc {
    ImageDesc {
        layers: if is_split(context.settings) { SAMPLE_LAYERS } else { 1 },
        ..ImageDesc::new(context.view.size, ROWS)
    }
}

/// The most bytes that one path of a wave takes, in all and in its largest buffer: its pixel's rows, and a ray in every
/// queue of two bounces.
pub(crate) const PATH_BYTES: [u32; 2] = {
    let rays = 16 * SPLIT_RAY_ROWS * Queue::ALL.len() as u32;
    [16 * SAMPLE_LAYERS + 2 * rays, rays]
};

/// Whether the time of the pass of this name grows with the wave.
pub(crate) fn is_of_wave(name: &str) -> bool {
    name.strip_prefix("trace.").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Where the hybrid mode's paths start, and where they may end.
#[derive(Clone, Copy)]
pub(crate) struct Hybrid<'a> {
    pub gbuffer: &'a GBuffer,
    pub cache: Option<&'a Cache>,
    pub reservoirs: Option<Image>,
}

/// What all the waves of a frame share.
struct Tracer<'a> {
    cache: Option<&'a Cache>,
    inputs: Inputs,
    constants: BounceConstants,
    bounces: u32,
    /// The queues that are in use, beside that of the paths.
    queues: Vec<Queue>,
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
    hybrid: Option<Hybrid>,
    index: u32,
    weights: Vec2,
    mean: Image,
) {
    let tiles = context.view.size.groups().element_product();
    let wave = tiles.min(context.limits.wave / PATHS_A_TILE);
    let tracer = Tracer::new(graph, context, hybrid, index, PATHS_A_TILE * wave);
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

impl<'a> Tracer<'a> {
    fn new(graph: &mut Graph, context: &Context, start: Option<Hybrid<'a>>, index: u32, capacity: u32) -> Self {
        let (gbuffer, cache) = (start.map(|start| start.gbuffer), start.and_then(|start| start.cache));
        let (scene, settings, hybrid) = (context.scene, context.settings, gbuffer.is_some());
        let reservoirs = start.and_then(|start| start.reservoirs);
        let queues = [light_queues(context), Vec::from_iter(cache.map(|_| Queue::Cache))].concat();
        let inputs = gbuffer
            .map_or_else(gbuffer::absent, |gbuffer| gbuffer.inputs.clone())
            .with(&scene_for_rays(context))
            .read("reservoirs", reservoirs)
            .specialize(variant::RESAMPLED, reservoirs.is_some())
            .specialize(variant::RAY_CONES, hybrid)
            .specialize(variant::SPLIT, is_split(settings))
            .specialize(variant::GLASS_SHADOWS, settings.glass_shadows || hybrid)
            .specialize(variant::SAMPLED, queue_bits(&queues));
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
        let (ray_rows, pixel_rows) = (
            u64::from(if is_split(settings) { SPLIT_RAY_ROWS } else { PLAIN_RAY_ROWS }),
            u64::from(samples_desc(context).layers),
        );
        let mut buffer = |name, rows: u64| graph.buffer(name, 16 * rows * u64::from(capacity), ROWS);
        Self {
            pixels: buffer("trace.pixels", pixel_rows),
            rays: ["trace.rays.even", "trace.rays.odd"].map(|name| buffer(name, ray_rows * (1 + queues.len() as u64))),
            bounces: if hybrid { settings.hybrid_bounces } else { settings.bounces },
            first: if hybrid { Source::Raster } else { Source::Camera },
            finds_light: scene.environment.mean() > 0.0 || scene.features.any(Features::EMISSION | Features::UNLIT),
            cache,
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
        if last && bounce > 0 && !self.finds_light && self.cache.is_none() {
            return None;
        }
        let [rays, before] = [bounce, bounce + 1].map(|parity| self.rays[parity as usize % 2]);
        let counts = graph.buffer_of(
            &format!("trace.{bounce}.counts"),
            [EMPTY_QUEUE; Queue::ALL.len()].as_flattened(),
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
            .specialize(variant::SOURCE, incoming.map_or(self.first, |_| Source::Queue))
            .specialize(variant::LAST, last)
            .constants(BounceConstants { first_tile: first_tile as i32, bounce: bounce as i32, ..self.constants });
        match incoming {
            Some(counts) => pass.dispatch_indirect(counts, 0),
            None => pass.dispatch(groups),
        }
        for (&queue, place) in self.queues.iter().zip(1..).filter(|&(&queue, _)| !last && queue != Queue::Cache) {
            graph
                .compute(&format!("trace.{bounce}.shadow.{queue:?}").to_lowercase(), &shaders::PATH_SHADOW)
                .with(&self.inputs)
                .read("incoming", rays)
                .read("incomingCounts", counts)
                .write("pixels", self.pixels)
                .specialize(variant::TO_LIGHTS, matches!(queue, Queue::Suns | Queue::Lamps))
                .constants(ShadowRayConstants { queue: queue as i32, first: place * self.constants.capacity })
                .dispatch_indirect(counts, size_of_val(&EMPTY_QUEUE) as u64 * queue as u64);
        }
        if let Some(cache) = self.cache.filter(|_| bounce > 0) {
            self.end_in_cache(graph, cache, &format!("trace.{bounce}.cache"), rays, counts);
        }
        Some(counts)
    }

    fn end_in_cache(&self, graph: &mut Graph, cache: &Cache, name: &str, rays: Buffer, counts: Buffer) {
        let visits = Cache::visits(graph, name, self.constants.capacity as u32);
        graph
            .compute(name, &shaders::PATH_CACHE)
            .with(&self.inputs)
            .with(&cache.images)
            .read("incoming", rays)
            .read("incomingCounts", counts)
            .write("pixels", self.pixels)
            .write("visits", visits)
            // Its queue is the last.
            .constants(PathCacheConstants { first: self.queues.len() as i32 * self.constants.capacity })
            .dispatch_indirect(counts, size_of_val(&EMPTY_QUEUE) as u64 * Queue::Cache as u64);
        cache.adopt(graph, name, visits, counts, Queue::Cache as u32);
    }
}
