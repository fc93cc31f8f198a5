//! The kernels of one wave, in the order that they run.

use glam::UVec3;

use super::buffers::{Buffers, Layout, ROW, Rays};
use super::steps::{Step, Steps};
use super::technique::GLASS_SHADOWS;
use super::wave::{Batch, Wave, branches, max_bounces, separates_lobes};
use crate::gpu::shaders::{self, PathConstants};
use crate::gpu::{ShaderRef, variant};
use crate::graph::{Buffer, Graph, Image, Inputs};
use crate::passes::gbuffer::GBuffer;
use crate::passes::gi::Cache;
use crate::passes::mirrors::Mirrors;
use crate::passes::path_guiding::Guide;
use crate::passes::rays::{LIGHT_SAMPLING, light_queues, queue_bits, scene_for_rays};
use crate::passes::{Context, EMPTY_QUEUE};
use crate::shared::{CLEAR_TO_LIGHTS, Features, Found, GUIDE_EMPTY, HAS_ALPHA, PATHS_PER_TILE, Queue, SEE_THROUGH};

/// Where in `Buffers::refill` the word is that ends the loop: the second of its second row.
const WORK_LEFT_OFFSET: u64 = ROW + 4;

/// Where the hybrid mode's paths start, and where they may end.
#[derive(Clone, Copy)]
pub(crate) struct Hybrid<'a> {
    pub gbuffer: &'a GBuffer,
    pub cache: Option<&'a Cache>,
    pub reservoirs: Option<Image>,
    pub mirrors: Option<Mirrors>,
}

/// Light that has been traced from the other end.
pub(crate) struct Caustics {
    /// What `path_trace/caustics.glsl` reads.
    pub inputs: Inputs,
    /// The kernel for `Found::Caustic`, if there is any such light.
    pub gather: Option<ShaderRef>,
}

/// The techniques that join the tracer for a frame.
#[derive(Clone, Copy)]
pub(crate) struct Aids<'a> {
    pub hybrid: Option<Hybrid<'a>>,
    pub guide: Option<&'a Guide>,
    pub caustics: &'a Caustics,
}

/// What all the waves of a frame share.
pub(super) struct Wavefront<'a> {
    context: &'a Context<'a>,
    aids: Aids<'a>,
    inputs: Inputs,
    constants: PathConstants,
    shadow_queues: Vec<Queue>,
    /// Whether a ray that may not scatter again could still find light.
    last_ray_counts: bool,
    buffers: Buffers,
}

impl<'a> Wavefront<'a> {
    /// `paths` is how many the largest wave has.
    pub fn new(
        graph: &mut Graph,
        context: &'a Context<'a>,
        aids: Aids<'a>,
        constants: PathConstants,
        batch: &Batch,
        paths: u32,
    ) -> Self {
        let (scene, settings, Aids { hybrid, guide, caustics }) = (context.scene, context.settings, aids);
        let (reservoirs, branches) = (hybrid.and_then(|it| it.reservoirs), branches(settings));
        let ends_in_cache = hybrid.is_some_and(|it| it.cache.is_some());
        let has_sky = scene.environment.mean() > 0.0;
        let guides_sky = guide.is_some() && has_sky && settings[LIGHT_SAMPLING];
        let shadow_queues = [light_queues(context), Vec::from_iter(guides_sky.then_some(Queue::Sky))].concat();
        let last_ray_counts = has_sky
            || ends_in_cache
            || settings.has_backdrop()
            || scene.features.any(Features::EMISSION | Features::UNLIT);
        let layout = Layout {
            paths,
            capacity: paths.min(context.limits.wave.in_flight) * branches,
            branches,
            shadow_queues: shadow_queues.len() as u32,
            separates_lobes: separates_lobes(settings),
            trains: guide.is_some_and(|guide| guide.trains),
            ends_in_cache,
        };
        let buffers = Buffers::new(graph, layout);
        let inputs = scene_for_rays(context)
            .with(&batch.inputs())
            .with(&Guide::inputs(guide, buffers.unused))
            .with(&caustics.inputs)
            .read("reservoirs", reservoirs)
            .read("sortedHits", buffers.sorted_hits)
            .write("pixels", buffers.pixels)
            .write("shadowRays", buffers.shadow_rays)
            .write("cacheLookups", buffers.cache_lookups)
            .specialize(variant::RESAMPLED, reservoirs.is_some())
            .specialize(variant::RAY_CONES, hybrid.is_some())
            .specialize(variant::Z_ORDER, hybrid.is_some())
            .specialize(variant::MEDIA, scene.features.any(Features::TRANSMISSION))
            .specialize(variant::LAST_RAY_COUNTS, last_ray_counts)
            .specialize(variant::SEPARATE_LOBES, layout.separates_lobes)
            .specialize(variant::BRANCHES, branches)
            .specialize(variant::GLASS_SHADOWS, settings[GLASS_SHADOWS] || hybrid.is_some())
            .specialize(variant::QUEUES, queue_bits(&shadow_queues) | u32::from(ends_in_cache) << Queue::Cache as u32);
        let (guide_stage, sample_weight) =
            guide.map_or((GUIDE_EMPTY, 0), |guide| (guide.stage(), guide.sample_weight()));
        let constants = PathConstants { capacity: layout.capacity as i32, guide_stage, sample_weight, ..constants };
        Self { context, aids, inputs, constants, shadow_queues, last_ray_counts, buffers }
    }

    /// Traces a wave of this many `groups` of paths, and adds its samples to `mean`.
    pub fn trace(&mut self, graph: &mut Graph, wave: Wave, groups: UVec3, mean: Image) {
        self.constants = PathConstants { first_tile: wave.first_tile, groups: groups.x as i32, ..self.constants };
        graph.reset(self.buffers.pixels, &[]);
        self.buffers.rays[0].clear(graph);
        match self.aids.hybrid {
            Some(hybrid) => self.trace_from_gbuffer(graph, hybrid.gbuffer, groups),
            None => self.trace_from_camera(graph, groups),
        }
        let finished = self.inputs.clone().read("pixels", self.buffers.pixels);
        let tiles = UVec3::new(wave.tiles, 1, 1);
        let pass = graph.compute("trace.accumulate", &shaders::PATH_ACCUMULATE).with(&finished);
        let pass = pass.with(&Mirrors::inputs(self.aids.hybrid.and_then(|hybrid| hybrid.mirrors)));
        pass.write("mean", mean).constants(self.constants).dispatch(tiles);
        if let Some(guide) = self.aids.guide.filter(|guide| guide.trains) {
            guide.update_pixel_mean(graph, &finished, self.constants, tiles);
        }
    }

    /// The most rays along a path, if there is a limit. After the last scattering a ray only finds what is emitted.
    fn most_rays(&self) -> Option<u32> {
        max_bounces(self.context.settings).map(|most| most + u32::from(most == 0 || self.last_ray_counts))
    }

    /// Each step first starts new paths in place of those that have ended.
    fn trace_from_camera(&self, graph: &mut Graph, groups: UVec3) {
        let Buffers { refill, hit_counts, .. } = self.buffers;
        graph.reset(refill, &[]);
        // The guide's measure of cost takes in a step's rays at the start of the next.
        let start_at_once =
            groups.x * PATHS_PER_TILE <= self.context.limits.wave.in_flight && self.aids.guide.is_none();
        let steps = Steps::at_most(self.most_rays().filter(|_| start_at_once), Steps::Until(refill, WORK_LEFT_OFFSET));
        steps.declare(graph, "trace", |graph, step @ Step { name, .. }| {
            let (incoming, outgoing) = step.ends(self.buffers.rays);
            graph
                .compute(&format!("{name}.refill"), &shaders::PATH_REFILL)
                .with(&self.inputs)
                .read("incomingCounts", incoming.counts)
                .write("refill", refill)
                .write("counts", outgoing.counts)
                .write("hitCounts", hit_counts)
                .write("retryCounts", self.buffers.retry_counts)
                .constants(self.constants)
                .dispatch(UVec3::ONE);
            graph
                .compute(&format!("{name}.generate"), &shaders::PATH_GENERATE)
                .with(&self.inputs)
                .with(&filling(incoming))
                .read("refill", refill)
                .constants(self.constants)
                .dispatch_indirect(refill, 0);
            self.bounce(graph, name, incoming, outgoing);
        });
    }

    fn trace_from_gbuffer(&self, graph: &mut Graph, gbuffer: &GBuffer, groups: UVec3) {
        let (features, first) = (self.context.scene.features, self.buffers.rays[0]);
        graph
            .compute("trace.0", &shaders::PATH_RASTER)
            .with(&gbuffer.inputs)
            .with(&self.inputs)
            .with(&filling(first))
            .specialize(variant::FEATURES, features.without(Features::BEYOND_GLOSSY))
            .constants(self.constants)
            .dispatch(groups);
        self.clear_retries(graph);
        self.trace_shadow_rays(graph, "trace.0", first, self.has_one_small_sun());
        // A surface that is not in the G-buffer takes a step to find.
        let steps = self.most_rays().unwrap_or(1) - u32::from(!features.any(Features::DRAWN_FORWARD));
        for number in 0..steps {
            let step = Step { name: format!("trace.{}", number + 1), number };
            let (incoming, outgoing) = step.ends(self.buffers.rays);
            outgoing.clear(graph);
            self.clear_retries(graph);
            graph.reset(self.buffers.hit_counts, [EMPTY_QUEUE; Found::ALL.len()].as_flattened());
            self.bounce(graph, &step.name, incoming, outgoing);
        }
    }

    /// Traces the `incoming` rays, sorts them by what they hit, and runs a kernel for each kind.
    fn bounce(&self, graph: &mut Graph, name: &str, incoming: Rays, outgoing: Rays) {
        let Buffers { hits, sorted_hits, hit_counts, .. } = self.buffers;
        let kernels = || self.context.scene.objects.all.shading.kernels();
        let rays = Inputs::default().read("incoming", incoming.items);
        let paths = (incoming.counts, Queue::Paths as u32);
        let may_retry = self.context.scene.features.bits() & SEE_THROUGH != 0;
        self.cast(
            graph,
            &format!("{name}.intersect"),
            &shaders::PATH_INTERSECT,
            paths,
            &rays.clone().write("hits", hits),
            may_retry,
        );
        let sorting = (rays.clone().read("hits", hits).write("sorted", sorted_hits).write("counts", hit_counts))
            .read("sortedHits", None::<Buffer>)
            .specialize(variant::MATERIAL_QUEUES, kernels().map(|(queue, _)| 1 << queue as u32).sum::<u32>());
        self.run(graph, &format!("{name}.sort"), &shaders::PATH_SORT, paths, &sorting);

        let hits_in = |queue: Found| (hit_counts, queue as u32);
        self.run(graph, &format!("{name}.emission"), &shaders::PATH_EMISSION, hits_in(Found::Light), &rays);
        if let Some(gather) = self.aids.caustics.gather.clone() {
            self.run(graph, &format!("{name}.caustics"), gather, hits_in(Found::Caustic), &rays);
        }
        for (queue, uses) in kernels() {
            let own = (rays.clone().with(&filling(outgoing)))
                .specialize(variant::FEATURES, uses.features.simplified())
                .specialize(variant::MAPS, uses.maps);
            self.run(
                graph,
                &format!("{name}.shade.{queue:?}").to_lowercase(),
                &shaders::PATH_SHADE,
                hits_in(queue),
                &own,
            );
        }
        self.trace_shadow_rays(graph, name, outgoing, false);
        if let Some(cache) = self.aids.hybrid.and_then(|it| it.cache) {
            self.end_in_cache(graph, &format!("{name}.cache"), cache, outgoing);
        }
    }

    /// Whether one shadow ray finds the light of the suns, with no noise but at the edges of shadows.
    fn has_one_small_sun(&self) -> bool {
        /// The sine of an angular radius twice the real sun's.
        const SMALL: f32 = 0.01;
        let suns = Vec::from_iter(self.context.scene.lights.iter().filter(|light| light.is_sun()));
        matches!(suns[..], [sun] if sun.radius() < SMALL)
    }

    /// With `sharp_sun`, sunlight is kept from the denoiser.
    fn trace_shadow_rays(&self, graph: &mut Graph, name: &str, Rays { counts, .. }: Rays, sharp_sun: bool) {
        for &queue in &self.shadow_queues {
            let to_lights = matches!(queue, Queue::Suns | Queue::Lamps);
            let own = Inputs::default()
                .read("incoming", self.buffers.shadow_rays)
                .specialize(variant::TO_LIGHTS, to_lights)
                .specialize(variant::UNFILTERED, sharp_sun && queue == Queue::Suns);
            let clear = if to_lights { CLEAR_TO_LIGHTS } else { HAS_ALPHA };
            let may_retry = self.context.scene.features.bits() & clear != 0;
            let name = format!("{name}.shadow.{queue:?}").to_lowercase();
            self.cast(graph, &name, &shaders::PATH_SHADOW, (counts, queue as u32), &own, may_retry);
        }
    }

    fn end_in_cache(&self, graph: &mut Graph, name: &str, cache: &Cache, Rays { counts, .. }: Rays) {
        let visits = Cache::visits(graph, name, self.constants.capacity as u32);
        let own = cache.images.clone().read("incoming", self.buffers.cache_lookups).write("visits", visits);
        self.run(graph, name, &shaders::PATH_CACHE, (counts, Queue::Cache as u32), &own);
        cache.adopt(graph, name, visits, counts, Queue::Cache as u32);
    }

    fn clear_retries(&self, graph: &mut Graph) {
        graph.reset(self.buffers.retry_counts, [EMPTY_QUEUE; Queue::ALL.len()].as_flattened());
    }

    /// Runs a kernel that traces a queue of rays, and if it `may_retry` some, runs it again on those.
    fn cast(
        &self,
        graph: &mut Graph,
        name: &str,
        kernel: impl Into<ShaderRef> + Copy,
        queue: (Buffer, u32),
        own: &Inputs,
        may_retry: bool,
    ) {
        let Buffers { retries, retry_counts, unused, .. } = self.buffers;
        let first = own.clone().read("retried", None::<Buffer>).write("retries", retries).write("counts", retry_counts);
        self.run(graph, name, kernel, queue, &first);
        if may_retry {
            let second = own.clone().read("retried", retries).write("retries", unused).write("counts", unused);
            let second = second.specialize(variant::RETRYING, true);
            self.run(graph, &format!("{name}.layers"), kernel, (retry_counts, queue.1), &second);
        }
    }

    /// Runs a kernel on each item of a queue, which is given as the buffer of its counts and its row there.
    fn run(
        &self,
        graph: &mut Graph,
        name: &str,
        kernel: impl Into<ShaderRef>,
        (counts, queue): (Buffer, u32),
        own: &Inputs,
    ) {
        graph
            .compute(name, kernel)
            .with(&self.inputs)
            .with(own)
            .read("incomingCounts", counts)
            .constants(PathConstants { queue: queue as i32, ..self.constants })
            .dispatch_indirect(counts, ROW * u64::from(queue));
    }
}

/// What a kernel that appends to these queues binds.
pub(crate) fn filling(rays: Rays) -> Inputs {
    Inputs::default().write("rays", rays.items).write("counts", rays.counts)
}
