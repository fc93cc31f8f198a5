//! The G-buffer, and the thinner pre-passes that are the start of it. `shaders/gbuffer/gbuffer.glsl` has the layout.

mod technique;

pub(crate) use technique::*;

use foldhash::HashSet;

use crate::gpu::shaders;
use crate::gpu::{DepthTest, Format, RasterState, variant};
use crate::graph::{Graph, Image, Inputs, Pass, Size};
use crate::passes::draw::cull::Item;
use crate::passes::draw::{DrawSetup, draw};
use crate::passes::occlusion::{Target, draw_unhidden};
use crate::passes::{Context, HDR};
use crate::settings::{Shading, When};
use crate::shared::Features;

/// How much of the G-buffer is drawn. Each level includes the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Layers {
    Depth,
    Normals,
    Material,
    All,
}

pub(crate) struct GBuffer {
    pub depth: Image,
    /// The depth of the top left of each four pixels. It is written only if there is a `half_depth_normal`.
    pub half_depth: Image,
    /// Normals and view distance for filters, at half resolution.
    pub half_depth_normal: Option<Image>,
    /// Its images, and the features that shading it needs.
    pub inputs: Inputs,
}

pub(crate) const DEPTH: Format = Format::D32_SFLOAT;
pub(crate) const WRITE_DEPTH: RasterState =
    RasterState { depth_test: DepthTest::NearerOrEqual, depth_write: true, ..RasterState::PLAIN };
/// Where a pre-pass has left the nearest depth, only the fragments that match it are shaded.
pub(crate) const MATCH_DEPTH: RasterState = RasterState { depth_test: DepthTest::Equal, ..RasterState::PLAIN };

pub(crate) fn gbuffer(graph: &mut Graph, context: &Context, items: &[Item], layers: Layers) -> GBuffer {
    let (size, features) = (context.view.size, context.scene.features);
    let mut layer = |name, format, wanted: bool| wanted.then(|| graph.image(name, size, format));
    let normals = layer("gbuffer.normals", Format::R16G16B16A16_UNORM, layers >= Layers::Normals);
    let material = layer("gbuffer.material", Format::R8G8B8A8_UNORM, layers >= Layers::Material);
    let albedo = layer("gbuffer.albedo", Format::R8G8B8A8_UNORM, layers == Layers::All);
    let emission = layer("gbuffer.emission", HDR, layers == Layers::All && features.any(Features::EMISSION));
    let depth = graph.image("gbuffer.depth", size, DEPTH);

    let layered = Features::LAYERED | Features::TRANSLUCENT | Features::UNLIT;
    let writing = |shader| DrawSetup { ignored: layered, ..DrawSetup::shaded(shader, WRITE_DEPTH) };
    let depth_only = DrawSetup { ignored: layered, ..DrawSetup::depth(WRITE_DEPTH) };
    let setup = match layers {
        Layers::Depth => depth_only,
        Layers::Normals => writing(&shaders::GBUFFER_NORMALS),
        Layers::Material => writing(&shaders::GBUFFER_MATERIAL),
        Layers::All if emission.is_none() => writing(&shaders::GBUFFER),
        Layers::All => writing(&shaders::GBUFFER_EMISSIVE),
    };
    let colors = Vec::from_iter([normals, material, albedo, emission].into_iter().flatten());
    let target = |name| Target { name, depth, world_to_clip: context.view.world_to_clip(), read: None };
    if layers == Layers::Depth || has_prepass(context, items) {
        // With depth known, their order is free, and the fewest changes of material are quickest.
        let mut items = items.to_vec();
        items.sort_by_cached_key(|item| (item.features.any(Features::MASK), item.material, item.batch()));
        let occlusion = draw_unhidden(graph, context, target("depth-prepass"), &items, depth_only, |graph, name, _| {
            graph.raster(name).with(&context.inputs).depth(depth)
        });
        if layers != Layers::Depth {
            let commands = occlusion.map(|occlusion| occlusion.commands(graph, "gbuffer.cull", None));
            let pass = commands.into_iter().fold(layers_pass(graph, context, "gbuffer", &colors), Pass::indirect);
            // The depth test already rejects a mask's holes.
            let setup = DrawSetup { state: MATCH_DEPTH, ignored: setup.ignored | Features::MASK, ..setup };
            draw(pass.tested(depth), context, &items, |_| setup);
        }
    } else {
        draw_unhidden(graph, context, target("gbuffer"), items, setup, |graph, name, _| {
            layers_pass(graph, context, name, &colors).depth(depth)
        });
    }

    let stored = Features::REFLECTANCE | Features::EMISSION | Features::UNLIT;
    let inputs = Inputs::default()
        .read("gDepth", depth)
        .read("gNormals", normals)
        .read("gMaterial", material)
        .read("gAlbedo", albedo)
        .read("gEmission", emission)
        .specialize(variant::FEATURES, features.only(stored));
    let half_depth_normal = normals.map(|_| graph.image("geometry.half", size.half(), Format::R32G32B32A32_SFLOAT));
    let half_depth = graph.image("geometry.depth", size.half(), DEPTH);
    if let Some(geometry) = half_depth_normal {
        let inputs = context.inputs.clone().with(&inputs);
        // Filters compute this image as they go, which saves its memory. The pass is culled unless it is inspected.
        let full = graph.image("geometry.full", size, geometry.format);
        graph.fullscreen("geometry.full", &shaders::DEPTH_NORMAL).with(&inputs).draw_into(full);
        graph
            .fullscreen("geometry.half", &shaders::HALF_DEPTH_NORMAL)
            .with(&inputs)
            .color(geometry)
            .draw_into_depth(half_depth);
    }
    GBuffer { depth, half_depth, half_depth_normal, inputs }
}

fn layers_pass<'g, 'a>(graph: &'g mut Graph<'a>, context: &Context, name: &str, colors: &[Image]) -> Pass<'g, 'a> {
    let pass = graph.raster(name).with(&context.inputs).specialize(variant::SHADING, Shading::Pbr);
    colors.iter().copied().fold(pass, Pass::color)
}

/// A GPU rejects hidden pixels for next to nothing, and reads maps quickly. A CPU does neither, and loses besides by
/// every change of material, so drawing everything twice repays it if there are several with maps.
fn has_prepass(context: &Context, items: &[Item]) -> bool {
    const SEVERAL: usize = 4;
    let mapped = items.iter().map(|item| item.material).filter(|&it| context.scene.materials.list[it].maps != 0);
    match context.settings[PREPASS] {
        When::Auto => context.limits.quirks.slow_overdraw && HashSet::from_iter(mapped).len() >= SEVERAL,
        when => when == When::On,
    }
}
