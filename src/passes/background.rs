//! The environment behind the scene.

use super::Shot;
use super::forward::Target;
use crate::gpu::{Blend, DepthTest, shaders};
use crate::graph::Graph;

pub(crate) fn background(graph: &mut Graph, shot: &Shot, target: Target) {
    graph
        .fullscreen("background", &shaders::BACKGROUND)
        .with(&shot.inputs)
        .color(target.color)
        .only_where(DepthTest::Equal, target.depth)
        .draw_fullscreen(Blend::Off);
}
