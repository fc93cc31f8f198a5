//! The light cache. `shaders/gi/cache.glsl` has its layout.
//!
//! A ray that ends in a cell asks for it to be updated, and an update is itself a ray that ends in a cell. So the cache
//! spreads from what is in view to whatever lights that, and each round of updates adds a bounce.

use glam::{UVec2, UVec3};

use super::grid::Grid;
use super::points::{Gatherer, Points, WORDS, two_rows_each};
use super::technique::{BOUNCES, RAYS};
use crate::gpu::shaders::{self, AdoptConstants, CollectConstants, ScheduleConstants, UpdateConstants};
use crate::gpu::{Format, ImageDesc, variant};
use crate::graph::{Buffer, Graph, Inputs, Size};
use crate::passes::rays::scene_through_glass;
use crate::passes::taa::HistoryAge;
use crate::passes::{Context, EMPTY_QUEUE, HDR};
use crate::settings::{MODE, Mode};
use crate::shared::{CACHE_LAYERS, CACHE_SLOTS, CACHE_WIDTH, Gather, PATHS_PER_TILE};

const FLOATS: Format = Format::R32G32B32A32_SFLOAT;
/// Rounds of updates in a frame; in one that spreads a change; and in the first, for most of a white room's light.
const ROUNDS: u32 = 2;
const SPREADING_ROUNDS: u32 = 7;
const FIRST_ROUNDS: u32 = 36;
/// A round has one ray for this many of `gi.rays`. The hybrid mode's frames take far longer, so it can afford more.
const RAYS_PER_CELL_RAY: u32 = 8;
const HYBRID_RAYS_PER_CELL_RAY: u32 = 2;
/// The fewest rays in a round: about one for each cell of a room.
const MIN_BUDGET: u32 = 1024;
/// An unused cell is evicted after `IDLE_FRAMES`, or after `STALE_FRAMES` if it predates a change to the scene.
const IDLE_FRAMES: f32 = 64.0;
const STALE_FRAMES: f32 = 8.0;
/// The longest history of a cell while the scene changes, and at any time.
const CHANGING_UPDATES: f32 = 1.0;
const MAX_UPDATES: f32 = 32.0;
/// After a change, history grows by one update every this many rounds. Fewer would be less noisy, but slower to
/// propagate the change through every bounce.
const SETTLING_ROUNDS: f32 = 16.0;

pub(crate) struct Cache {
    /// The keys and the cells, bound for writing.
    pub images: Inputs,
    /// The other inputs of gathering light.
    pub scene: Inputs,
    /// The rays of a round.
    budget: u32,
    past: HistoryAge,
}

impl Cache {
    /// The cache after this frame's updates. On a first frame it starts from the `surfaces` in view.
    pub fn updated(graph: &mut Graph, context: &Context, surfaces: &Inputs, past: HistoryAge) -> Self {
        let size = UVec2::new(CACHE_WIDTH, CACHE_SLOTS / CACHE_WIDTH);
        let mut image =
            |name, format| graph.accumulator(name, ImageDesc { layers: CACHE_LAYERS, ..ImageDesc::new(size, format) });
        let (keys, cells) = (image("gi.cache.keys", Format::R32_UINT), image("gi.cache.cells", FLOATS));
        let share = if context.settings[MODE] == Mode::Hybrid { HYBRID_RAYS_PER_CELL_RAY } else { RAYS_PER_CELL_RAY };
        // A small image has few pixels to show the cache's noise.
        let budget = (context.settings[RAYS] / share).min(context.view.size.element_product()).max(MIN_BUDGET);
        let images = Inputs::default().write("cacheKeys", keys).write("cacheCells", cells);
        let images = images.specialize(variant::CACHED_BOUNCES, context.settings[BOUNCES].unwrap_or(0));
        let (cache, first) =
            (Self { images, scene: scene_through_glass(context), budget, past }, past.world_frames == 0);
        if first {
            cache.collect(graph, CollectConstants { oldest: 0.0, clears: 1 });
            let seeds = Grid::new(context.view.size, budget).points(graph, context, surfaces, "gi.seed", u32::MAX);
            cache.gather(graph, "gi.seed", &seeds, Gather::Cells, &Inputs::default());
        }
        let rounds = match first {
            true => FIRST_ROUNDS,
            false if past.is_spreading() => SPREADING_ROUNDS,
            false => ROUNDS,
        };
        // Rounds are numbered without a gap from one ordinary frame to the next, which keeps their samples well spread.
        let before = ROUNDS.wrapping_mul(past.first_round().wrapping_add(1)).wrapping_sub(rounds);
        // Extra rounds are there to add bounces, which averaging would hold back.
        let averaged = (!first && !past.is_spreading()).then(|| past.settled_frames() + past.earlier_extra_rounds);
        (0..rounds).for_each(|round| cache.round(graph, before.wrapping_add(round), averaged));

        for (name, shows_keys) in [("gi.cache.light", false), ("gi.cache.grid", true)] {
            let shown = graph.image(name, context.view.size, HDR);
            let pass = graph.compute(name, &shaders::CACHE_VIEW).with(surfaces).with(&cache.scene);
            let pass = pass.read("cacheKeys", keys).read("cacheCells", cells).write("shown", shown);
            pass.specialize(variant::SHOW_KEYS, shows_keys).dispatch(shown.size.groups().extend(1));
        }
        cache
    }

    /// A buffer for the cache lookups of this many rays.
    pub fn visits(graph: &mut Graph, name: &str, count: u32) -> Buffer {
        two_rows_each(graph, &format!("{name}.visits"), count)
    }

    /// Moves cells' points to where they have been visited. Row `row` of `counts` says how many `visits` there are.
    pub fn adopt(&self, graph: &mut Graph, name: &str, visits: Buffer, counts: Buffer, row: u32) {
        let pass = graph.compute(&format!("{name}.adopt"), &shaders::CACHE_ADOPT).with(&self.images);
        let pass = pass.read("visits", visits).read("pointCounts", counts);
        pass.constants(AdoptConstants { count_row: row as i32 })
            .dispatch_indirect(counts, u64::from(row) * size_of_val(&EMPTY_QUEUE) as u64);
    }

    /// Evicts unused cells, and lists those that requested an update. Returns the list and its counts.
    fn collect(&self, graph: &mut Graph, constants: CollectConstants) -> [Buffer; 2] {
        let requests = graph.buffer("gi.cache.requests", 4 * u64::from(CACHE_SLOTS), WORDS);
        let counts = graph.buffer_of("gi.cache.requests.counts", [EMPTY_QUEUE, [0; 4]].as_flattened(), WORDS);
        let pass = graph.compute("gi.cache.collect", &shaders::CACHE_COLLECT).with(&self.images);
        let pass = pass.write("requests", requests).write("requestCounts", counts);
        pass.constants(constants).dispatch(UVec3::new(CACHE_SLOTS / PATHS_PER_TILE, 1, 1));
        [requests, counts]
    }

    /// Cells average their updates if the light has been `settled` for some rounds of the pixels' rays.
    fn round(&self, graph: &mut Graph, round_index: u32, settled: Option<u32>) {
        let Self { budget, past, .. } = *self;
        let (now, changed) = (past.world_frames as f32, (past.world_frames - past.world_same_scene) as f32);
        let oldest = (now - IDLE_FRAMES).max(changed.min(now - STALE_FRAMES));
        let [requests, request_counts] = self.collect(graph, CollectConstants { oldest, clears: 0 });
        // Cells are chosen at random, so leave a quarter spare: eight standard deviations at the smallest budget.
        let capacity = budget + budget / 4;
        // While the cache fills, a cell that is seldom read would otherwise keep the light of its first few bounces.
        let kept_visits = u32::from(past.world_frames == 0 && settled.is_none());
        let rows = two_rows_each(graph, "gi.cache.points", capacity);
        let points = Points { rows, counts: graph.buffer_of("gi.cache.counts", &EMPTY_QUEUE, WORDS), capacity };
        graph
            .compute("gi.cache.schedule", &shaders::CACHE_SCHEDULE)
            .with(&self.images)
            .read("requests", requests)
            .read("requestCounts", request_counts)
            .write("points", points.rows)
            .write("pointCounts", points.counts)
            .constants(ScheduleConstants { budget, capacity, round_index, kept_visits })
            .dispatch_indirect(request_counts, 0);
        let results = self.gather(graph, "gi.cache", &points, Gather::Cells, &Inputs::default());
        let max_updates =
            settled.map_or(0.0, |it| (CHANGING_UPDATES + ROUNDS as f32 * it as f32 / SETTLING_ROUNDS).min(MAX_UPDATES));
        graph
            .compute("gi.cache.update", &shaders::CACHE_UPDATE)
            .with(&self.images)
            .read("points", points.rows)
            .read("pointCounts", points.counts)
            .read("results", results)
            .constants(UpdateConstants { now, changed, max_updates })
            .dispatch_indirect(points.counts, 0);
    }
}

impl Gatherer for Cache {
    fn gather(&self, graph: &mut Graph, name: &str, points: &Points, purpose: Gather, lights: &Inputs) -> Buffer {
        let visits = Self::visits(graph, name, points.capacity);
        let inputs = self.scene.clone().with(lights).with(&self.images).write("visits", visits);
        let results = points.gather_with(graph, name, &shaders::GI_GATHER, &inputs, purpose);
        self.adopt(graph, name, visits, points.counts, 0);
        results
    }

    /// Nothing has changed, so one round is enough.
    fn refine(&self, graph: &mut Graph, round: u32) {
        let first = ROUNDS.wrapping_mul(self.past.first_round().wrapping_add(round));
        let settled = self.past.settled_frames() + self.past.earlier_extra_rounds + round;
        self.round(graph, first, Some(settled));
    }
}
