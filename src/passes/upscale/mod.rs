//! Temporal upscaling: a full-size picture from jittered low-resolution frames.

mod technique;

pub(crate) use technique::*;

use std::sync::Arc;

use crate::gpu::shaders::{self, UpscaleConstants, UpscalePrepareConstants};
use crate::gpu::{self, variant};
use crate::graph::{Graph, Image};
use crate::passes::Context;
use crate::passes::tonemap::DISPLAY;

/// Where each pixel's surface is, and where it was.
#[derive(Clone, Copy)]
pub(crate) struct MotionVectors {
    pub depth: Image,
    pub motion: Image,
    /// The motion of its reflection, where screen-space rays hit one.
    pub mirrored: Option<Image>,
}

/// Fills `target` from a tone-mapped low-resolution `input`, and from the last full-size picture, if there is one.
pub(crate) fn upscale(
    graph: &mut Graph,
    context: &Context,
    (input, MotionVectors { depth, motion, mirrored }): (Image, MotionVectors),
    history: Option<Arc<gpu::Image>>,
    target: Image,
) {
    let [low, high, packed_motion, edges] = ["upscale.low", "upscale.high", "upscale.motion", "upscale.edges"]
        .map(|name| graph.image(name, input.size, DISPLAY));
    graph
        .fullscreen("upscale.prepare", &shaders::UPSCALE_PREPARE)
        .read("current", input)
        .read("depth", depth)
        .read("motion", motion)
        .read("mirrored", mirrored)
        .read("history", history.clone())
        .specialize(variant::MIRRORS, mirrored.is_some())
        .constants(UpscalePrepareConstants { jitter: context.view.jitter })
        .draw_into_all(&[low, high, packed_motion, edges]);
    let constants = UpscaleConstants {
        jitter: context.view.jitter,
        render_scale: input.size.as_vec2() / target.size.as_vec2(),
        has_history: f32::from(history.is_some()),
    };
    graph
        .fullscreen("upscale", &shaders::UPSCALE)
        .read("current", input)
        .read("lows", low)
        .read("highs", high)
        .read("packedMotion", packed_motion)
        .read("edges", edges)
        .read("history", history)
        .constants(constants)
        .draw_into(target);
}
