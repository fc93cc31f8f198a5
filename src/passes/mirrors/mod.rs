//! Primary surface replacement: a pixel of a mirror or of clear glass is lit and filtered as the surface that it shows.
//! `shaders/mirrors/replacement.glsl` says what its images hold.

mod technique;

pub(crate) use technique::*;

use glam::Vec4;

use crate::gpu::{Blend, DepthTest, Format, shaders, variant};
use crate::graph::{Graph, Image, Inputs};
use crate::passes::gbuffer::{DEPTH, GBuffer};
use crate::passes::motion::motion_constants;
use crate::passes::rays::scene_through_glass;
use crate::passes::{Context, HDR, View};
use crate::settings::{MODE, Mode};
use crate::shared::Features;

/// Which perfectly specular surfaces a G-buffer holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Specular {
    Metal,
    Glass,
    Both,
}

#[derive(Clone, Copy)]
pub(crate) struct Mirrors {
    /// A depth mask of the pixels that are replaced.
    mask: Image,
    geometry: Image,
    points: Image,
    albedo: Image,
    light: Image,
}

impl Mirrors {
    /// Traces what the mirrors of `gbuffer` show, if the scene has any of this `kind`.
    pub fn trace(graph: &mut Graph, context: &Context, gbuffer: &GBuffer, kind: Specular) -> Option<Self> {
        let (metal, glass) = (kind != Specular::Glass, kind != Specular::Metal);
        let mut materials = context.scene.materials.list.iter().filter(|material| material.perfectly_specular);
        materials.find(|material| if material.solid { glass } else { metal })?;

        let (size, features) = (context.view.size, context.scene.features);
        let mask = graph.image("mirrors.mask", size, DEPTH);
        graph
            .fullscreen("mirrors.mask", &shaders::MIRROR_MASK)
            .with(&context.inputs)
            .with(&gbuffer.inputs)
            .specialize(variant::FEATURES, features)
            .specialize(variant::METAL_MIRRORS, metal)
            .specialize(variant::CLEAR_SOLIDS, glass)
            .draw_into_depth(mask);
        let geometry = graph.image("mirrors.geometry", size, Format::R32G32B32A32_SFLOAT);
        let points = graph.image("mirrors.points", size, Format::R32G32B32A32_UINT);
        let [albedo, light] = ["mirrors.albedo", "mirrors.light"].map(|name| graph.image(name, size, HDR));
        let pass = graph
            .fullscreen("mirrors.trace", &shaders::MIRROR_TRACE)
            .with(&gbuffer.inputs)
            .with(&scene_through_glass(context))
            .specialize(variant::FEATURES, features.without(Features::LAYERED | Features::DISPERSION))
            .specialize(variant::LIT, context.settings[MODE] == Mode::Raster);
        let pass = [geometry, points, albedo, light].into_iter().fold(pass, |pass, target| pass.color(target));
        pass.only_where(DepthTest::Farther, mask).draw_fullscreen(Blend::Off);
        Some(Self { mask, geometry, points, albedo, light })
    }

    /// What `mirrors/replacement.glsl` reads.
    pub fn inputs(mirrors: Option<Self>) -> Inputs {
        Inputs::default()
            .read("replacementGeometry", mirrors.map(|it| it.geometry))
            .read("replacementPoints", mirrors.map(|it| it.points))
            .read("replacementAlbedo", mirrors.map(|it| it.albedo))
            .read("replacementLight", mirrors.map(|it| it.light))
            .specialize(variant::REPLACED, mirrors.is_some())
    }

    /// Makes flat mirrors move as their images do.
    pub fn replace_motion(&self, graph: &mut Graph, context: &Context, depth: Image, motion: Image, previous: &View) {
        graph
            .fullscreen("mirrors.motion", &shaders::MIRROR_MOTION)
            .with(&context.inputs)
            .with(&Self::inputs(Some(*self)))
            .read("depth", depth)
            .constants(motion_constants(previous))
            .color(motion)
            .only_where(DepthTest::Farther, self.mask)
            .draw_fullscreen(Blend::Off);
    }

    /// Draws the mirror images over `glossy`. `diffuse` is the grid's light, which was gathered at what they show.
    pub fn reflect(&self, graph: &mut Graph, diffuse: &Inputs, glossy: Image) {
        let pass = graph.fullscreen("mirrors.resolve", &shaders::MIRROR_RESOLVE).with(diffuse).color(glossy);
        pass.only_where(DepthTest::Farther, self.mask).draw_fullscreen(Blend::Off);
    }

    /// The same for glass, as `indirectRefracted` of `gi/indirect.glsl`.
    pub fn refract(&self, graph: &mut Graph, diffuse: &Inputs) -> Inputs {
        let refracted = graph.image("mirrors.refracted", self.mask.size, HDR);
        let pass = graph.fullscreen("mirrors.resolve", &shaders::MIRROR_RESOLVE).with(diffuse);
        pass.draw_on_surfaces(refracted, self.mask, Vec4::NEG_W);
        Inputs::default().read("indirectRefracted", refracted).specialize(variant::REFRACTED, true)
    }
}
