//! A whole frame: the mode's radiance, then what turns it into an image.

use super::raster::raster;
use super::traced::{hybrid, path};
use crate::gpu::Format;
use crate::graph::{Graph, Image};
use crate::passes::bloom::bloom;
use crate::passes::lights::{Lights, shadowed_lights};
use crate::passes::outline::outline;
use crate::passes::taa::Continuity;
use crate::passes::tiles::heatmap;
use crate::passes::tonemap::{DISPLAY, fxaa, linear, tonemap};
use crate::passes::{Shot, View, inspect};
use crate::settings::{AntiAliasing, Mode, Pipeline, Settings, Shading};

/// What a frame hands back.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Product {
    /// It only adds to what is being averaged, and the graph culls the rest.
    Nothing,
    Display,
    /// Radiance in nits.
    Linear,
}

pub(super) struct Request<'a> {
    pub product: Product,
    pub past: Continuity,
    pub previous: View,
    /// Whether the path tracer adds a sample, and does not only show those it has.
    pub traces: bool,
    pub inspected: Option<&'a str>,
    /// Sorted.
    pub selection: &'a [usize],
}

/// The nearest settings to `wanted` that can exist together, and what was changed to get them.
pub(super) fn feasible(wanted: &Settings) -> (Settings, Vec<String>) {
    let (mut settings, mut notices) = (wanted.clone(), Vec::new());
    let mut switch = |settings: &mut Settings, pipeline: Pipeline, why: &str| {
        notices.push(format!("{why}, so `{}` is used in place of `{}`", pipeline.name(), settings.pipeline.name()));
        settings.pipeline = pipeline;
    };
    if settings.mode == Mode::Raster {
        if settings.shading == Shading::Gouraud && settings.pipeline != Pipeline::Forward {
            switch(&mut settings, Pipeline::Forward, "Gouraud shading lights vertices, which have no pixel or tile");
        }
        if settings.aa == AntiAliasing::Msaa && !matches!(settings.pipeline, Pipeline::Forward | Pipeline::ForwardPlus)
        {
            switch(&mut settings, Pipeline::ForwardPlus, "MSAA needs a forward pipeline");
        }
        return (settings, notices);
    }
    if settings.shading != Shading::Pbr {
        notices
            .push(format!("rays need a physical material, so `pbr` is used in place of `{}`", settings.shading.name()));
        settings.shading = Shading::Pbr;
    }
    if settings.mode == Mode::Path {
        // Its samples are spread over the pixel already.
        settings.aa = AntiAliasing::Off;
    } else if settings.aa == AntiAliasing::Msaa {
        notices.push("the G-buffer has one sample a pixel, so `taa` is used in place of `msaa`".into());
        settings.aa = AntiAliasing::Taa;
    }
    (settings, notices)
}

/// Declares a frame, and returns the names of the images that could be inspected.
pub(super) fn frame(graph: &mut Graph, shot: &Shot, request: &Request) -> Vec<String> {
    let settings = shot.settings;
    let (radiance, tiles) = match settings.mode {
        Mode::Raster => {
            let lights = shadowed_lights(graph, shot);
            let (radiance, depth) = raster(graph, shot, request, &lights);
            (radiance, settings.heatmap.then_some((lights, depth)))
        }
        Mode::Hybrid => (hybrid(graph, shot, request), None),
        Mode::Path => (path(graph, shot, request), None),
    };
    let radiance = bloom(graph, shot, radiance);

    let target = match request.product {
        Product::Nothing => None,
        Product::Display => Some(display(graph, shot, radiance, tiles, request.selection)),
        Product::Linear => {
            let target = graph.export("linear", radiance.size, Format::R32G32B32A32_SFLOAT);
            linear(graph, shot, radiance, target);
            Some(target)
        }
    };
    let (names, images): (Vec<_>, Vec<_>) = graph.viewable().map(|(name, image)| (name.to_owned(), image)).unzip();
    if let Some((target, wanted)) = target.zip(request.inspected) {
        let found = inspect::find(&names, wanted);
        match names.iter().zip(images).find(|(name, _)| Some(name.as_str()) == found) {
            Some((name, image)) => inspect::inspect(graph, shot, name, image, target),
            None => shot.notice(format!("this frame has no image `{wanted}`")),
        }
    }
    names
}

fn display(
    graph: &mut Graph,
    shot: &Shot,
    radiance: Image,
    tiles: Option<(Lights, Image)>,
    selection: &[usize],
) -> Image {
    let display = graph.export("display", radiance.size, DISPLAY);
    if shot.settings.aa == AntiAliasing::Fxaa {
        let aliased = graph.image("tonemapped", radiance.size, DISPLAY);
        tonemap(graph, shot, radiance, aliased);
        fxaa(graph, aliased, display);
    } else {
        tonemap(graph, shot, radiance, display);
    }
    if let Some((lights, depth)) = tiles {
        heatmap(graph, shot, &lights, depth, display);
    }
    outline(graph, shot, selection, display);
    display
}
