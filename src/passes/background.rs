//! The environment behind the scene.

use super::Context;
use super::forward::Target;
use crate::gpu::{Blend, DepthTest, shaders};
use crate::graph::Graph;

pub(crate) fn background(graph: &mut Graph, context: &Context, target: Target) {
    graph
        .fullscreen("background", &shaders::BACKGROUND)
        .with(&context.inputs)
        .color(target.color)
        .only_where(DepthTest::Equal, target.depth)
        .draw_fullscreen(Blend::Off);
}
