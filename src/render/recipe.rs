//! A whole frame: the mode's radiance, then what turns it into an image.

use super::raster::raster;
use super::request::{Inspection, Look, Product, Request};
use super::traced::{hybrid, only_features, path};
use crate::gpu::Format;
use crate::graph::{Graph, Image};
use crate::passes::Context;
use crate::passes::bloom::bloom;
use crate::passes::examine::examine;
use crate::passes::exposure::meter;
use crate::passes::ground::ground;
use crate::passes::inspect::{self, Inspected};
use crate::passes::lights::{Lights, shadowed_lights};
use crate::passes::outline::outline;
use crate::passes::tiles::heatmap;
use crate::passes::tonemap::{DISPLAY, fxaa, linear, tonemap};
use crate::passes::upscale::upscale;
use crate::settings::{AntiAliasing, Mode};

/// The images of a frame.
#[derive(Default)]
pub(super) struct Images {
    /// Of all that could be inspected.
    pub names: Vec<String>,
    pub inspected: Option<Inspected>,
    pub metered: bool,
    pub look: Look,
}

/// Declares a frame.
pub(super) fn frame(graph: &mut Graph, context: &Context, request: &Request) -> Images {
    let settings = context.settings;
    if request.product == Product::Features {
        only_features(graph, context, request);
        return Images::default();
    }
    let ground = settings.ground.then(|| graph.switched("ground", |graph| ground(graph, context, request.past)));
    let context = &context.with(&ground.unwrap_or_default());
    let (radiance, tiles, movement) = match settings.mode {
        Mode::Raster => {
            let lights = shadowed_lights(graph, context);
            let (radiance, depth, movement) = raster(graph, context, request, &lights);
            (radiance, settings.heatmap.then_some((lights, depth)), movement)
        }
        Mode::Hybrid => {
            let (radiance, movement) = hybrid(graph, context, request);
            (radiance, None, Some(movement))
        }
        Mode::Path => (path(graph, context, request), None, None),
    };
    let (sharp, radiance) = (radiance, bloom(graph, context, radiance));

    let target = match request.product {
        Product::Nothing | Product::Features => None,
        Product::Display(_) => {
            let size = request.upscaling.as_ref().map_or(radiance.size, |upscaling| upscaling.size);
            let target = graph.export("display", size, DISPLAY);
            let shown = (radiance, metered(graph, context, request, sharp));
            match request.upscaling.as_ref().zip(movement) {
                Some((upscaling, movement)) => {
                    let small = graph.image("tonemapped", radiance.size, DISPLAY);
                    tonemap(graph, context, shown.0, shown.1, small);
                    outline(graph, context, request.selection, small);
                    let earlier = upscaling.earlier.clone();
                    graph.switched("aa.upscale", |graph| upscale(graph, context, (small, movement), earlier, target));
                }
                None => display(graph, context, shown, tiles, request.selection, target),
            }
            Some(target)
        }
        Product::Linear => {
            let target = graph.export("linear", radiance.size, Format::R32G32B32A32_SFLOAT);
            metered(graph, context, request, sharp);
            linear(graph, context, radiance, target);
            Some(target)
        }
    };
    let names = Vec::from_iter(graph.viewable().map(|(name, _)| name.to_owned()));
    let inspected = target.and_then(|target| show_inspected(graph, context, request, &names, target));
    Images { names, inspected, metered: request.adaptation.is_some(), look: request.look }
}

/// Draws over `target` the image that the request asks for, if it asks for one.
fn show_inspected(
    graph: &mut Graph,
    context: &Context,
    request: &Request,
    names: &[String],
    target: Image,
) -> Option<Inspected> {
    let wanted = request.inspected?;
    let Some(name) = inspect::find(names, wanted) else {
        context.notice(format!("this frame has no image `{wanted}`"));
        return None;
    };
    let (_, image) = graph.viewable().find(|(other, _)| *other == name)?;
    let inspection =
        if let Product::Display(inspection) = request.product { inspection } else { Inspection::default() };
    let inspected = inspect::inspect(graph, context, name, image, inspection.channel, target);
    if inspection.values {
        inspect::export_values(graph, context, image);
    }
    Some(inspected)
}

/// What automatic exposure finds, if it is on. The meter's reading is the frame's second export.
fn metered(graph: &mut Graph, context: &Context, request: &Request, radiance: Image) -> Option<Image> {
    let adaptation = request.adaptation?;
    let found = graph.switched("exposure.auto", |graph| meter(graph, context, radiance, adaptation));
    context.settings.auto_exposure.then_some(found)
}

fn display(
    graph: &mut Graph,
    context: &Context,
    (radiance, meter): (Image, Option<Image>),
    tiles: Option<(Lights, Image)>,
    selection: &[usize],
    display: Image,
) {
    if context.settings.aa == AntiAliasing::Fxaa {
        let aliased = graph.image("tonemapped", radiance.size, DISPLAY);
        tonemap(graph, context, radiance, meter, aliased);
        fxaa(graph, aliased, display);
    } else {
        tonemap(graph, context, radiance, meter, display);
    }
    if let Some((lights, depth)) = tiles {
        heatmap(graph, context, &lights, depth, display);
    }
    if context.settings.examines() {
        examine(graph, context, display);
    }
    outline(graph, context, selection, display);
}
