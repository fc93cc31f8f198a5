//! Path guiding: learns where light comes from. `shaders/path_guiding/README.md` describes the method.
//!
//! The guide trains on the same samples of the sequence in every render, and changes only between them. So what guides
//! a sample depends on nothing but its number, and a range of samples that starts later first repeats the training.

mod technique;

pub(crate) use technique::*;

use glam::{UVec2, UVec3};

use crate::gpu::shaders::{self, GuideStatisticsConstants, GuideUpdateConstants, PathConstants};
use crate::gpu::{Format, ImageDesc, variant};
use crate::graph::{Buffer, Graph, Image, Inputs};
use crate::passes::{Context, EMPTY_QUEUE};
use crate::settings::Settings;
use crate::shared::{CELL_ROWS, GUIDE_DRIVES_ROULETTE, GUIDE_EMPTY, GUIDE_SLOTS, GUIDE_WARMS_UP, TRAINING_ROWS};

/// The samples after which the guide is updated. Each update spreads light by a bounce, so the first come quickly.
/// Sample 0 does not train, so that a picture which keeps changing pays nothing.
const UPDATES: [u32; 12] = [1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48];
/// The guide trains on about this many paths, and on no fewer samples a pixel than this.
const TRAINING_PATHS: u32 = 1_200_000;
const MIN_TRAINING_SAMPLES: u32 = 8;
/// Until after this sample, light has not spread far enough to tell a dark place from one that is not yet lit.
const WARM_UP_SAMPLES: u32 = 4;

/// The last sample that trains the guide, or 0 if none does.
pub(crate) fn last_training_sample(settings: &Settings, size: UVec2) -> u32 {
    let wanted = (TRAINING_PATHS / size.x.saturating_mul(size.y)).max(MIN_TRAINING_SAMPLES);
    UPDATES.into_iter().rfind(|&sample| is_on(settings) && sample <= wanted).unwrap_or(0)
}

pub(crate) struct Guide {
    /// The number of the first sample that is being traced.
    sample: u32,
    pub trains: bool,
    keys: Buffer,
    cells: Buffer,
    training: Buffer,
    claims: Buffer,
    claimed: Buffer,
    claimed_counts: Buffer,
    /// The sums and the row of `path_guiding/statistics.glsl`.
    sums: Buffer,
    statistics: Buffer,
    /// The mean and variance of each pixel's samples, and those smoothed.
    pixel_mean: Image,
    pixel_estimate: Image,
}

impl Guide {
    /// The guide as it stands before `sample`.
    pub fn before(graph: &mut Graph, context: &Context, sample: u32) -> Self {
        let mut buffer = |name, words: u32, texel| graph.kept_buffer(name, 4 * u64::from(words), texel);
        let desc = |format| ImageDesc::new(context.view.size, format);
        Self {
            sample,
            trains: (1..=last_training_sample(context.settings, context.view.size)).contains(&sample),
            keys: buffer("guiding.keys", GUIDE_SLOTS, Format::R32G32B32A32_UINT),
            cells: buffer("guiding.cells", 4 * CELL_ROWS * GUIDE_SLOTS, Format::R32G32B32A32_SFLOAT),
            training: buffer("guiding.training", 4 * TRAINING_ROWS * GUIDE_SLOTS, Format::R32G32B32A32_UINT),
            claims: buffer("guiding.claims", GUIDE_SLOTS, Format::R32_UINT),
            claimed: buffer("guiding.claimed", GUIDE_SLOTS, Format::R32_UINT),
            claimed_counts: buffer("guiding.claimed.counts", 4, Format::R32G32B32A32_UINT),
            sums: buffer("guiding.sums", 4, Format::R32G32B32A32_UINT),
            statistics: buffer("guiding.statistics", 4, Format::R32G32B32A32_SFLOAT),
            pixel_mean: graph.accumulator("guiding.pixel_mean", desc(Format::R32G32B32A32_SFLOAT)),
            pixel_estimate: graph.accumulator("guiding.pixel_estimate", desc(Format::R32G32_SFLOAT)),
        }
    }

    /// Forgets the last picture, if this sample is the first of another.
    pub fn begin(&self, graph: &mut Graph) {
        if self.sample <= 1 {
            graph.reset(self.keys, &[]);
            graph.reset(self.cells, &[]);
        }
        if self.sample == 1 {
            graph.reset(self.training, &[]);
            graph.reset(self.claims, &[]);
            graph.reset(self.sums, &[]);
            graph.reset(self.claimed_counts, &EMPTY_QUEUE);
        }
    }

    /// The image's statistics, once they have measured the noise of caustics.
    pub fn with_caustics_measured(&self) -> Option<Buffer> {
        (self.sample > MIN_TRAINING_SAMPLES).then_some(self.statistics)
    }

    pub fn stage(&self) -> i32 {
        match self.sample {
            0 => GUIDE_EMPTY,
            1..=WARM_UP_SAMPLES => GUIDE_WARMS_UP,
            _ => GUIDE_DRIVES_ROULETTE,
        }
    }

    /// The training weight of this sample. Later samples count for more, since they include more bounces.
    pub fn sample_weight(&self) -> u32 {
        self.sample.min(MIN_TRAINING_SAMPLES).pow(2)
    }

    /// What the tracer's kernels need, with or without a guide. `unused` stands in for what only training writes.
    pub fn inputs(guide: Option<&Self>, unused: Buffer) -> Inputs {
        let learning = guide.filter(|guide| guide.trains);
        let driving = guide.filter(|guide| guide.stage() == GUIDE_DRIVES_ROULETTE);
        Inputs::default()
            .read("guideKeys", guide.map(|guide| guide.keys))
            .read("guideCells", guide.map(|guide| guide.cells))
            .read("pixelEstimate", driving.map(|guide| guide.pixel_estimate))
            .read("guideStatistics", driving.map(|guide| guide.statistics))
            .write("training", learning.map_or(unused, |guide| guide.training))
            .write("claims", learning.map_or(unused, |guide| guide.claims))
            .write("claimed", learning.map_or(unused, |guide| guide.claimed))
            .write("claimedCounts", learning.map_or(unused, |guide| guide.claimed_counts))
            .write("guideSums", learning.map_or(unused, |guide| guide.sums))
            .specialize(variant::GUIDED, guide.is_some())
            .specialize(variant::TRAINING, learning.is_some())
    }

    /// Adds a finished wave of so many `tiles` to the pixels' mean and variance.
    pub fn update_pixel_mean(&self, graph: &mut Graph, wave: &Inputs, constants: PathConstants, tiles: UVec3) {
        let pass = graph.compute("guiding.pixel_mean", &shaders::GUIDE_PIXEL_MEAN).with(wave);
        pass.write("pixelMean", self.pixel_mean).constants(constants).dispatch(tiles);
    }

    /// Rebuilds the cells from the training sums, if this sample is one of `UPDATES`.
    pub fn end(&self, graph: &mut Graph, context: &Context) {
        if !self.trains || !UPDATES.contains(&self.sample) {
            return;
        }
        graph
            .compute("guiding.update", &shaders::GUIDE_UPDATE)
            .read("training", self.training)
            .read("claims", self.claims)
            .read("claimed", self.claimed)
            .read("claimedCounts", self.claimed_counts)
            .write("keys", self.keys)
            .write("cells", self.cells)
            .constants(GuideUpdateConstants { ray_weight: self.sample_weight() as f32 })
            .dispatch_indirect(self.claimed_counts, 0);
        let pass = graph.fullscreen("guiding.pixel_estimate", &shaders::GUIDE_PIXEL_ESTIMATE);
        pass.read("pixelMean", self.pixel_mean).draw_into(self.pixel_estimate);
        let last_update = UPDATES.into_iter().rfind(|&sample| sample < self.sample).unwrap_or(0);
        graph
            .compute("guiding.statistics", &shaders::GUIDE_STATISTICS)
            .with(&context.inputs)
            .read("pixelEstimate", self.pixel_estimate)
            .write("guideSums", self.sums)
            .write("statistics", self.statistics)
            .constants(GuideStatisticsConstants {
                cost_samples: (self.sample - last_update) as f32,
                caustic_samples: self.sample.saturating_sub(WARM_UP_SAMPLES) as f32,
            })
            .dispatch(UVec3::ONE);
    }
}
