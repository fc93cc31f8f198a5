//! A whole frame: the mode's radiance, then what turns it into an image.

use super::raster::raster;
use super::request::{Product, Request};
use super::traced::{hybrid, path};
use crate::gpu::Format;
use crate::graph::{Graph, Image};
use crate::passes::bloom::bloom;
use crate::passes::lights::{Lights, shadowed_lights};
use crate::passes::outline::outline;
use crate::passes::tiles::heatmap;
use crate::passes::tonemap::{DISPLAY, fxaa, linear, tonemap};
use crate::passes::{Context, inspect};
use crate::settings::{AntiAliasing, Mode};

/// Declares a frame, and returns the names of the images that could be inspected.
pub(super) fn frame(graph: &mut Graph, context: &Context, request: &Request) -> Vec<String> {
    let settings = context.settings;
    let (radiance, tiles) = match settings.mode {
        Mode::Raster => {
            let lights = shadowed_lights(graph, context);
            let (radiance, depth) = raster(graph, context, request, &lights);
            (radiance, settings.heatmap.then_some((lights, depth)))
        }
        Mode::Hybrid => (hybrid(graph, context, request), None),
        Mode::Path => (path(graph, context, request), None),
    };
    let radiance = bloom(graph, context, radiance);

    let target = match request.product {
        Product::Nothing => None,
        Product::Display => Some(display(graph, context, radiance, tiles, request.selection)),
        Product::Linear => {
            let target = graph.export("linear", radiance.size, Format::R32G32B32A32_SFLOAT);
            linear(graph, context, radiance, target);
            Some(target)
        }
    };
    let (names, images): (Vec<_>, Vec<_>) = graph.viewable().map(|(name, image)| (name.to_owned(), image)).unzip();
    if let Some((target, wanted)) = target.zip(request.inspected) {
        let found = inspect::find(&names, wanted);
        match names.iter().zip(images).find(|(name, _)| Some(name.as_str()) == found) {
            Some((name, image)) => inspect::inspect(graph, context, name, image, target),
            None => context.notice(format!("this frame has no image `{wanted}`")),
        }
    }
    names
}

fn display(
    graph: &mut Graph,
    context: &Context,
    radiance: Image,
    tiles: Option<(Lights, Image)>,
    selection: &[usize],
) -> Image {
    let display = graph.export("display", radiance.size, DISPLAY);
    if context.settings.aa == AntiAliasing::Fxaa {
        let aliased = graph.image("tonemapped", radiance.size, DISPLAY);
        tonemap(graph, context, radiance, aliased);
        fxaa(graph, aliased, display);
    } else {
        tonemap(graph, context, radiance, display);
    }
    if let Some((lights, depth)) = tiles {
        heatmap(graph, context, &lights, depth, display);
    }
    outline(graph, context, selection, display);
    display
}
