//! Where each pixel's surface was in the last frame.

use glam::Vec2;

use super::draw::{Item, Look, draw};
use super::{HDR, Shot, View};
use crate::gpu::shaders::{self, MotionConstants};
use crate::gpu::{DepthTest, RasterState};
use crate::graph::{Graph, Image};

/// Motion from the camera, and from the transforms of objects. Skins and morphs add none of their own.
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

    let mut moved = items.iter().filter(|item| item.object.world != item.object.previous).peekable();
    if moved.peek().is_some() {
        let state = RasterState { depth_test: DepthTest::Equal, ..RasterState::PLAIN };
        let look = Look {
            vertex: &shaders::OBJECT_MOTION_VERT,
            every_face: true,
            ..Look::shaded(&shaders::OBJECT_MOTION, state)
        };
        let pass = graph.raster("motion.objects").with(&shot.inputs).constants(constants);
        draw(pass.color(motion).tested(depth), shot.stage, moved, |_| look);
    }
    motion
}
