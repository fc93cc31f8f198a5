//! What is drawn over a finished picture to examine the model by. It has a depth of its own, and so suits every mode.

pub(crate) mod grid;
mod section;
mod technique;

pub(crate) use section::section;
pub(crate) use technique::*;

use glam::Vec2;

use self::grid::grid;
use crate::gpu::{Blend, ImageDesc, RasterState, shaders, variant};
use crate::graph::{Graph, Image};
use crate::passes::draw::cull::{DrawList, Item};
use crate::passes::draw::{DrawSetup, draw};
use crate::passes::gbuffer::{DEPTH, WRITE_DEPTH};
use crate::passes::{Context, View};
use crate::settings::Surfaces;
use crate::shared::{Features, MSAA_SAMPLES};

pub(crate) fn examine(graph: &mut Graph, context: &Context, display: Image) {
    let (context, settings) = (&context.seen_by(View { jitter: Vec2::ZERO, ..context.view }), context.settings);
    let desc = |format| ImageDesc { samples: MSAA_SAMPLES, ..ImageDesc::new(display.size, format) };
    let paint = graph.image_like("examine.paint", desc(display.format));
    let depth = graph.image_like("examine.depth", desc(DEPTH));
    let list = DrawList::new(context);
    let items = [list.opaque, list.translucent].concat();

    surfaces(graph, context, &items, paint, depth);
    if settings[GRID] {
        grid(graph, context, paint, depth);
    }
    if settings[WIREFRAME] {
        wireframe(graph, context, &items, paint, depth);
    }
    graph.fullscreen("examine", &shaders::RESOLVE).read("source", paint).color(display).draw_fullscreen(Blend::Over);
}

fn surfaces(graph: &mut Graph, context: &Context, items: &[Item], paint: Image, depth: Image) {
    let surfaces = context.settings[SURFACES];
    let pass = graph.raster("examine.surfaces").with(&context.inputs).specialize(variant::SURFACES, surfaces);
    let setup = DrawSetup {
        both_sides: surfaces == Surfaces::BackFaces,
        ignored: Features::TRANSLUCENT,
        ..DrawSetup::shaded(&shaders::EXAMINE_SURFACES, WRITE_DEPTH)
    };
    draw(pass.color(paint).depth(depth), context, items, |_| setup);
}

fn wireframe(graph: &mut Graph, context: &Context, items: &[Item], paint: Image, depth: Image) {
    if !context.limits.draws_edges {
        return context.notice("this device cannot draw a wireframe: it lacks fillModeNonSolid".into());
    }
    let state = RasterState { edges: true, blend: Blend::Over, depth_write: false, ..WRITE_DEPTH };
    let setup = DrawSetup {
        vertex: &shaders::WIREFRAME_VERT,
        both_sides: context.settings[SURFACES] == Surfaces::BackFaces,
        ignored: Features::TRANSLUCENT,
        ..DrawSetup::shaded(&shaders::WIREFRAME, state)
    };
    let pass = graph.raster("examine.wireframe").with(&context.inputs);
    draw(pass.color(paint).tested(depth), context, items, |_| setup);
}
