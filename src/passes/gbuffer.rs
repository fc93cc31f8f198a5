//! The G-buffer, and the thinner pre-passes that are the start of it. `shaders/gbuffer/gbuffer.glsl` has the layout.

use super::cull::Item;
use super::draw::{Look, draw};
use super::{Context, HDR};
use crate::gpu::shaders::{self, GuideConstants};
use crate::gpu::{DepthTest, Format, RasterState, variant};
use crate::graph::{Graph, Image, Inputs, Size};
use crate::settings::Shading;
use crate::shared::Features;

/// How much of it is drawn. Each has all of the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Layers {
    Depth,
    Normals,
    Material,
    All,
}

pub(crate) struct GBuffer {
    pub depth: Image,
    /// Normals and view distance for filters, at full and at half resolution.
    pub guides: [Option<Image>; 2],
    /// Its images, and the features that shading it needs.
    pub inputs: Inputs,
}

pub(crate) const DEPTH: Format = Format::D32_SFLOAT;
pub(crate) const WRITE_DEPTH: RasterState =
    RasterState { depth_test: DepthTest::NearerOrEqual, depth_write: true, ..RasterState::PLAIN };

pub(crate) fn gbuffer(graph: &mut Graph, context: &Context, items: &[Item], layers: Layers) -> GBuffer {
    let (size, features) = (context.view.size, context.scene.features);
    let mut layer = |name, format, wanted: bool| wanted.then(|| graph.image(name, size, format));
    let normals = layer("gbuffer.normals", Format::R16G16B16A16_UNORM, layers >= Layers::Normals);
    let material = layer("gbuffer.material", Format::R8G8B8A8_UNORM, layers >= Layers::Material);
    let albedo = layer("gbuffer.albedo", Format::R8G8B8A8_UNORM, layers == Layers::All);
    let emission = layer("gbuffer.emission", HDR, layers == Layers::All && features.any(Features::EMISSION));
    let depth = graph.image("gbuffer.depth", size, DEPTH);

    let pass = graph.raster(if layers == Layers::Depth { "depth-prepass" } else { "gbuffer" }).with(&context.inputs);
    let pass = [normals, material, albedo, emission].into_iter().flatten().fold(pass, |pass, image| pass.color(image));
    let layered = Features::COAT | Features::SHEEN | Features::ANISOTROPY | Features::TRANSLUCENT | Features::UNLIT;
    let layered = layered | Features::IRIDESCENCE | Features::DIFFUSE_TRANSMISSION;
    let writing = |shader| Look { ignored: layered, ..Look::shaded(shader, WRITE_DEPTH) };
    let look = match layers {
        Layers::Depth => Look::depth(WRITE_DEPTH),
        Layers::Normals => writing(&shaders::GBUFFER_NORMALS),
        Layers::Material => writing(&shaders::GBUFFER_MATERIAL),
        Layers::All if emission.is_none() => writing(&shaders::GBUFFER),
        Layers::All => writing(&shaders::GBUFFER_EMISSIVE),
    };
    draw(pass.specialize(variant::SHADING, Shading::Pbr).depth(depth), context.scene, items, |_| look);

    let stored = Features::SPECULAR | Features::TINTED_SPECULAR | Features::EMISSION | Features::UNLIT;
    let inputs = Inputs::default()
        .read("gDepth", depth)
        .read("gNormals", normals)
        .read("gMaterial", material)
        .read("gAlbedo", albedo)
        .read("gEmission", emission)
        .specialize(variant::FEATURES, features.only(stored));
    let guides = [("guide.full", size, 1), ("guide.half", size.half(), 2)].map(|(name, size, stride)| {
        let guide = normals.map(|_| graph.image(name, size, Format::R32G32B32A32_SFLOAT))?;
        graph
            .fullscreen(name, &shaders::GUIDE)
            .with(&context.inputs)
            .with(&inputs)
            .constants(GuideConstants { stride })
            .draw_into(guide);
        Some(guide)
    });
    GBuffer { depth, guides, inputs }
}

/// For a shader that is specialised not to read a G-buffer.
pub(crate) fn absent() -> Inputs {
    let names = ["gDepth", "gNormals", "gMaterial", "gAlbedo", "gEmission"];
    names.into_iter().fold(Inputs::default(), |inputs, name| inputs.read(name, None::<Image>))
}
