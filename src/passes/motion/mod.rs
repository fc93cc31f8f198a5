//! Where each pixel's surface was in the last frame.

mod technique;

pub(crate) use technique::*;

use glam::Vec2;

use crate::gpu::shaders::{self, MotionConstants, PreviousViewUniforms};
use crate::graph::{Data, Graph, Image, Inputs};
use crate::passes::draw::cull::Item;
use crate::passes::draw::{DrawSetup, draw};
use crate::passes::gbuffer::MATCH_DEPTH;
use crate::passes::{Context, HDR, View};

/// Motion from the camera, from the transforms of objects, and from skins and morphs.
pub(crate) fn motion(graph: &mut Graph, context: &Context, items: &[Item], depth: Image, previous: &View) -> Image {
    let constants = motion_constants(previous);
    let motion = graph.image("motion", context.view.size, HDR);
    graph
        .fullscreen("motion.camera", &shaders::CAMERA_MOTION)
        .with(&context.inputs)
        .read("depth", depth)
        .constants(constants)
        .draw_into(motion);

    let mut moved = items.iter().filter(|item| item.object.has_moved()).peekable();
    if moved.peek().is_some() {
        let setup = DrawSetup {
            vertex: &shaders::OBJECT_MOTION_VERT,
            both_sides: true,
            ..DrawSetup::shaded(&shaders::OBJECT_MOTION, MATCH_DEPTH)
        };
        let pass = graph.raster("motion.objects").with(&context.inputs).constants(constants);
        draw(pass.color(motion).tested(depth), context, moved, |_| setup);
    }
    motion
}

/// The motion vectors of reflections, from each pixel's `hit_distance`.
pub(crate) fn mirrored_motion(
    graph: &mut Graph,
    context: &Context,
    hit_distance: Image,
    depth: Image,
    previous: &View,
) -> Image {
    let motion = graph.image("motion.mirrored", context.view.size, HDR);
    graph
        .fullscreen("motion.mirrored", &shaders::MIRRORED_MOTION)
        .with(&context.inputs)
        .read("depth", depth)
        .read("hitDistance", hit_distance)
        .constants(motion_constants(previous))
        .draw_into(motion);
    motion
}

/// What `motion/image_motion.glsl` reads.
pub(crate) fn previous_view(previous: &View) -> Inputs {
    let MotionConstants { previous_world_to_clip: world_to_clip, previous_axis: axis, .. } = motion_constants(previous);
    Inputs::default()
        .read("previousView", Data::block(&PreviousViewUniforms { world_to_clip, axis, eye: previous.eye }))
}

pub(crate) fn motion_constants(previous: &View) -> MotionConstants {
    let previous_world_to_clip = View { jitter: Vec2::ZERO, ..*previous }.world_to_clip();
    MotionConstants { previous_world_to_clip, previous_axis: previous.axis() }
}
