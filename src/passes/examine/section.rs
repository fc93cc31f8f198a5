//! Paints a section's caps and its outline over the finished picture, so that they show in any light.

use ash::vk::VertexInputRate;
use glam::{DVec2, DVec3, DVec4, Vec2, Vec4, Vec4Swizzles};

use crate::gpu::shaders::{self, SectionOutlineConstants};
use crate::gpu::{Blend, Format, RasterState, Shader, VertexLayout};
use crate::graph::{Data, Draw, Graph, Image, Inputs, Pass, Style};
use crate::passes::{Context, View};

/// The outline is a pixel wide for so many of the picture's rows, and never thinner than it takes to cover the caps'
/// aliased edges.
const ROWS_PER_PIXEL: f32 = 400.0;
const MIN_WIDTH: f32 = 1.5;

const TRIANGLES: VertexLayout = &[(48, VertexInputRate::INSTANCE, Format::R32G32B32A32_SFLOAT)];
const SEGMENTS: VertexLayout = &[(16, VertexInputRate::INSTANCE, Format::R32G32B32A32_SFLOAT)];

pub(crate) fn section(graph: &mut Graph, context: &Context, display: Image) {
    let (scene, view) = (context.scene, View { jitter: Vec2::ZERO, ..context.view });
    let Some((plane, cut)) = scene.cross_section() else { return };
    let is_facing = match view.orthographic {
        Some(_) => plane.normal.dot(view.forward.as_dvec3()) < 0.0,
        None => plane.height(scene.space.to_world(view.eye)) > 0.0,
    };
    if !is_facing {
        return;
    }
    let (world_to_clip, size) = (view.world_to_clip(), display.size.as_vec2());
    let to_clip = |point: DVec3| world_to_clip * scene.space.point(point).extend(1.0);

    let triangles = Vec::from_iter(cut.triangles().map(|corners| corners.map(to_clip)));
    if !triangles.is_empty() {
        let pass = graph.raster("examine.caps").color(display);
        draw_each(pass, [&shaders::SECTION_CAP_VERT, &shaders::SECTION_CAP], (TRIANGLES, 3), &triangles);
    }
    let segments = Vec::from_iter(cut.outline.iter().filter_map(|ends| in_pixels(ends.map(to_clip), size)));
    if !segments.is_empty() {
        let constants = SectionOutlineConstants { size, half_width: (size.y / ROWS_PER_PIXEL).max(MIN_WIDTH) / 2.0 };
        let pass = graph.raster("examine.outline").constants(constants).color(display);
        draw_each(pass, [&shaders::SECTION_OUTLINE_VERT, &shaders::SECTION_OUTLINE], (SEGMENTS, 6), &segments);
    }
}

/// Ends `pass` by drawing `count` vertices for each of the `instances`.
fn draw_each<T: bytemuck::Pod>(
    pass: Pass,
    shaders: [&'static Shader; 2],
    (vertices, count): (VertexLayout, u32),
    instances: &[T],
) {
    let state = RasterState { vertices, blend: Blend::Over, ..RasterState::PLAIN };
    let style = Style { shaders: shaders.map(Into::into).into(), state, inputs: Inputs::default() };
    let draw = Draw { style: 0, geometry: None, elements: 0..count, instances: 0..instances.len() as u32 };
    pass.draw(vec![style], Some(Data::rows(instances)), vec![draw]);
}

/// The ends of the part of a segment that is in the frustum. Liang and Barsky 1984, "A New Concept and Method for Line
/// Clipping".
fn in_pixels(ends: [Vec4; 2], size: Vec2) -> Option<Vec4> {
    let [from, to] = ends.map(|end| end.as_dvec4());
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for axis in [DVec4::X, DVec4::NEG_X, DVec4::Y, DVec4::NEG_Y, DVec4::Z] {
        match [from, to].map(|end| end.w - end.dot(axis)) {
            [..0.0, ..0.0] => return None,
            [a @ ..0.0, b] => enter = enter.max(a / (a - b)),
            [a, b @ ..0.0] => leave = leave.min(a / (a - b)),
            _ => {}
        }
    }
    let pixel = |clip: DVec4| ((clip.xy() / clip.w + DVec2::ONE) / 2.0).as_vec2() * size;
    let [first, last] = [enter, leave].map(|share| pixel(from.lerp(to, share)));
    Some(Vec4::from((first, last))).filter(|ends| enter <= leave && ends.is_finite())
}
