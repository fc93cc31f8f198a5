//! Feature images (AOVs): each pixel's albedo, normal, depth and object, for a denoiser or a compositor.

use super::wave::Batch;
use crate::gpu::shaders::{self, PathConstants};
use crate::gpu::{Format, ImageDesc, variant};
use crate::graph::{Graph, Image};
use crate::passes::Context;
use crate::passes::rays::scene_for_rays;
use crate::shared::DEPTH_LAYER;

/// With this many samples an edge is smooth, and more are not taken.
pub(crate) const FEATURE_SAMPLES: u32 = 64;

/// The means of albedo and normal, and unless they are seen `through_mirrors`, the depth and object too.
pub(crate) fn features(graph: &mut Graph, context: &Context, batch: &Batch, through_mirrors: bool) -> Image {
    let layers = DEPTH_LAYER + u32::from(!through_mirrors);
    let desc = ImageDesc { layers, ..ImageDesc::new(context.view.size, Format::R32G32B32A32_SFLOAT) };
    let features = graph.accumulator("features", desc);
    for taken in (0..batch.count).take_while(|taken| batch.before + taken < FEATURE_SAMPLES) {
        let one = Batch { first: batch.first + taken, count: 1, before: batch.before + taken, ..batch.clone() };
        for wave in one.waves(context.view.size, context.limits.wave.in_flight) {
            graph
                .compute("features", &shaders::PATH_FEATURES)
                .with(&scene_for_rays(context))
                .with(&one.inputs())
                .write("features", features)
                .specialize(variant::THROUGH_MIRRORS, through_mirrors)
                .constants(PathConstants { first_tile: wave.first_tile, ..one.constants(context) })
                .dispatch(one.groups(wave));
        }
    }
    features
}
