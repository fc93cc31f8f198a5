//! Where each pixel's surface was in the last frame.

use glam::Vec2;

use super::cull::Item;
use super::draw::{Look, draw};
use super::{Context, HDR, View};
use crate::device_scene::Object;
use crate::gpu::shaders::{self, MotionConstants};
use crate::gpu::{DepthTest, RasterState};
use crate::graph::{Data, Graph, Image};

/// Motion from the camera, from the transforms of objects, and from skins and morphs.
pub(crate) fn motion(graph: &mut Graph, context: &Context, items: &[Item], depth: Image, previous: &View) -> Image {
    let previous_world_to_clip = View { jitter: Vec2::ZERO, ..*previous }.world_to_clip();
    let constants = MotionConstants { previous_world_to_clip, previous_axis: previous.axis() };
    let motion = graph.image("motion", context.view.size, HDR);
    graph
        .fullscreen("motion.camera", &shaders::CAMERA_MOTION)
        .with(&context.inputs)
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
        let pass = graph.raster("motion.objects").with(&context.inputs).constants(constants);
        let pass = pass.read("previousVertices", Data::rows(&context.scene.previous_vertices));
        draw(pass.color(motion).tested(depth), context.scene, moved, |_| look);
    }
    motion
}
