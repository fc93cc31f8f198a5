//! Where each pixel's surface was in the last frame.

use glam::Vec2;

use super::cull::Item;
use super::draw::{Look, draw};
use super::{HDR, Shot, View};
use crate::gpu::shaders::{self, MotionConstants};
use crate::gpu::{DepthTest, RasterState};
use crate::graph::{Data, Graph, Image};
use crate::stage::Object;

/// Motion from the camera, from the transforms of objects, and from skins and morphs.
pub(crate) fn motion(graph: &mut Graph, shot: &Shot, items: &[Item], depth: Image, previous: &View) -> Image {
    let previous_world_to_clip = View { jitter: Vec2::ZERO, ..*previous }.world_to_clip();
    let constants = MotionConstants { previous_world_to_clip, previous_axis: previous.axis() };
    let motion = graph.image("motion", shot.view.size, HDR);
    graph
        .fullscreen("motion.camera", &shaders::CAMERA_MOTION)
        .with(&shot.inputs)
        .read("depth", depth)
        .constants(constants)
        .draw_into(motion);

    let has_moved = |object: &Object| object.world != object.previous || object.previous_vertex.is_some();
    let mut moved = items.iter().filter(|item| has_moved(item.object)).peekable();
    if moved.peek().is_some() {
        let state = RasterState { depth_test: DepthTest::Equal, ..RasterState::PLAIN };
        let look = Look {
            vertex: &shaders::OBJECT_MOTION_VERT,
            every_face: true,
            ..Look::shaded(&shaders::OBJECT_MOTION, state)
        };
        let pass = graph.raster("motion.objects").with(&shot.inputs).constants(constants);
        let pass = pass.read("previousVertices", Data::rows(&shot.stage.previous_vertices));
        draw(pass.color(motion).tested(depth), shot.stage, moved, |_| look);
    }
    motion
}
