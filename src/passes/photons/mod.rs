//! Caustics by progressive photon mapping (Hachisuka and Jensen 2009, "Stochastic Progressive Photon Mapping").
//!
//! Each sample of the path tracer gets a new map, or a few samples share one, and a smaller radius to search it with. The radius depends only on
//! the sample's number (Knaus and Zwicker 2011, "Progressive Photon Mapping: A Probabilistic Approach"), so samples are
//! averaged like any others, the bias vanishes, and split renders merge.

mod budget;
mod casters;
mod sources;
mod technique;
#[cfg(test)]
mod tests;

pub(crate) use technique::*;

use glam::UVec3;

use self::budget::{least_photons, most_photons, samples_sharing};
use self::sources::{Source, Target};
use crate::device_scene::Light;
use crate::gpu::shaders::{self, PathConstants, PhotonCountConstants, PhotonUniforms};
use crate::gpu::{Format, variant};
use crate::graph::{Binding, Buffer, Data, Graph, Inputs, Size};
use crate::passes::path_guiding::Guide;
use crate::passes::path_trace::buffers::{ROW, Rays};
use crate::passes::path_trace::steps::Steps;
use crate::passes::path_trace::tracer::{self, filling};
use crate::passes::path_trace::wave::Batch;
use crate::passes::rays::{queue_bits, scene_for_rays};
use crate::passes::{Context, HDR, path_trace};
use crate::shared::{Features, MARKS_PER_CELL, PLAIN_RAY_ROWS};

const WORDS: Format = Format::R32G32B32A32_UINT;
/// The radius of the first sample's search, in pixels.
const FIRST_RADIUS: f32 = 1.5;
/// Knaus and Zwicker's α. At two thirds, the squared bias and the variance fall at the same rate.
const ALPHA: f32 = 2.0 / 3.0;
/// What the path tracer's kernels need when no photons are sent.
pub(crate) fn without_photons() -> tracer::Caustics {
    let names = ["photonMap", "photons", "photonCells", "photonMarks"];
    let inputs = names.into_iter().fold(Inputs::default(), |all, name| all.read(name, Binding::Absent));
    tracer::Caustics { inputs, gather: None }
}

/// Sends the photons of the `batch`'s samples, if there are caustics. Returns what the path tracer gathers them with.
pub(crate) fn photon_map(
    graph: &mut Graph,
    context: &Context,
    guide: Option<&Guide>,
    batch: &Batch,
) -> tracer::Caustics {
    let (settings, targets) = (context.settings, Target::all(context));
    let sources = Source::all(context, &targets);
    // A caustic has at least two scatterings.
    if sources.is_empty() || settings[path_trace::BOUNCES].is_some_and(|most| most < 2) {
        return without_photons();
    }
    let is_main_light = context.scene.features.any(Features::TRANSMISSION)
        && context.scene.features.any(Features::CASTS_CAUSTICS)
        && sources.iter().any(Source::lights_view);
    let (pixels, scene_width) = (context.view.size.element_product(), context.scene.vicinity.size().length());
    let (samples, per_sample) = (
        samples_sharing(settings, settings[COUNT], context.view.size, batch.first),
        most_photons(settings[COUNT], pixels, is_main_light),
    );
    let most = per_sample * samples.len() as u32;
    let uniforms = PhotonUniforms {
        // Where photons carry all the light and are fewer than the pixels, grain would be worse than blur.
        radius: radius(samples.start)
            * if is_main_light { (pixels as f32 / per_sample as f32).sqrt().max(1.0) } else { 1.0 },
        nearest: (context.view.focus / 2.0).min(scene_width / 4.0),
        jitter: (samples.start / samples.len() as u32).reverse_bits() as f32 / 2f32.powi(32),
        cell_mask: most - 1,
        sources: sources.len() as i32,
        targets: targets.len() as i32,
        scene_width,
    };
    let mut queues = Vec::from_iter(sources.iter().map(|source| source.queue));
    queues.dedup();
    let map = Inputs::default()
        .read("photonMap", Data::block(&uniforms))
        .specialize(variant::POINT_SOURCES, context.scene.lights.iter().any(Light::is_point_source))
        .specialize(variant::PHOTON_LIGHTS, queue_bits(&queues));
    let [photons, cells] =
        ["photons", "photons.cells"].map(|name| graph.buffer(name, 2 * ROW * u64::from(most), WORDS));
    let marks = graph.buffer("photons.marks", u64::from(most * MARKS_PER_CELL / 8), Format::R32_UINT);
    graph.reset(cells, &[]);
    graph.reset(marks, &[]);
    let statistics = guide.and_then(Guide::with_caustics_measured).filter(|_| settings[COUNT] == 0);
    let counts = graph.buffer("photons.counts", ROW, WORDS);
    graph
        .compute("photons.count", &shaders::PHOTON_COUNT)
        .read("guideStatistics", statistics)
        .write("counts", counts)
        .constants(PhotonCountConstants {
            least: if statistics.is_some() { least_photons(most) } else { most as f32 },
            most: most as f32,
            pixel_samples: pixels as f32 * samples.len() as f32,
        })
        .dispatch(UVec3::ONE);
    let tracing = scene_for_rays(context)
        .with(&map)
        .read("photonSources", Data::rows(&Source::rows(&sources)))
        .read("photonTargets", Data::rows(&Vec::from_iter(targets.iter().map(Target::rows))))
        .read("sortedHits", Binding::Absent)
        .read("tiles", Binding::Absent)
        .write("photons", photons)
        .write("photonCells", cells)
        .write("photonMarks", marks)
        .specialize(variant::MEDIA, context.scene.features.any(Features::TRANSMISSION))
        .specialize(variant::UNEVEN_ENVIRONMENT, context.scene.traced.has_highlights);
    let constants = PathConstants { capacity: most as i32, first_sample: samples.start, ..batch.constants(context) };
    trace_photons(graph, &tracing, constants, counts, settings[path_trace::BOUNCES]);

    let map =
        map.read("photons", photons).read("photonCells", cells).read("photonMarks", marks).read("photonCounts", counts);
    let shown = graph.image("photons.view", context.view.size, HDR);
    let pass = graph.compute("photons.view", &shaders::PHOTON_VIEW).with(&scene_for_rays(context)).with(&map);
    pass.write("shown", shown).dispatch(shown.size.groups().extend(1));
    tracer::Caustics { inputs: map, gather: Some((&shaders::PHOTON_GATHER).into()) }
}

/// The gather radius in pixels. Knaus and Zwicker shrink r² by (k + α) / (k + 1) at sample k, whose product tends to
/// this power law.
fn radius(sample: u32) -> f32 {
    FIRST_RADIUS * (sample as f32 + 1.0).powf((ALPHA - 1.0) / 2.0)
}

/// `emitted` has the counts of the photons, as of a queue.
fn trace_photons(graph: &mut Graph, inputs: &Inputs, constants: PathConstants, emitted: Buffer, bounces: Option<u32>) {
    /// Where the length of the queue of paths is in its counts: the last word of the first row.
    const LENGTH_OFFSET: u64 = ROW - 4;
    let rays = Rays::pair(graph, "photons", PLAIN_RAY_ROWS * constants.capacity as u32);
    Steps::at_most(bounces, Steps::Until(rays[0].counts, LENGTH_OFFSET)).declare(graph, "photons", |graph, step| {
        let ((incoming, outgoing), emits) = (step.ends(rays), step.number == 0);
        let counts = if emits { emitted } else { incoming.counts };
        outgoing.clear(graph);
        graph
            .compute(&step.name, &shaders::PHOTON_BOUNCE)
            .with(inputs)
            .with(&filling(outgoing))
            .read("incoming", (!emits).then_some(incoming.items))
            .read("incomingCounts", counts)
            .specialize(variant::EMITS, emits)
            .constants(constants)
            .dispatch_indirect(counts, 0);
    });
}
