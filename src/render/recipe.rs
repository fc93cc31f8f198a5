//! A whole frame: the mode's radiance, then what turns it into an image.

use super::frame::FeatureLayers;
use super::raster::raster;
use super::request::{Inspection, Product, Request};
use super::traced::{hybrid, only_features, path};
use crate::catalog::catalog;
use crate::gpu::Format;
use crate::graph::{Export, Graph, Image};
use crate::passes::bloom::bloom;
use crate::passes::examine::examine;
use crate::passes::exposure::meter;
use crate::passes::ground::ground;
use crate::passes::inspect::{self, Inspected, ReadoutExports};
use crate::passes::lights::{Lights, shadowed_lights};
use crate::passes::outline::outline;
use crate::passes::taa::AntiAliasing;
use crate::passes::tiles::heatmap;
use crate::passes::tonemap::{DISPLAY, fxaa, linear, tonemap};
use crate::passes::upscale::upscale;
use crate::passes::{Context, examine, exposure, ground, taa, tiles, upscale};
use crate::settings::{MODE, Mode};

/// What a frame hands back.
#[derive(Default)]
pub(super) struct Outputs {
    /// Of all the images that could be inspected.
    pub names: Vec<String>,
    /// The output image: tone mapped, or radiance in nits.
    pub picture: Option<Export>,
    /// What `picture` shows, if that is not the final image.
    pub inspected: Option<Inspected>,
    pub readout: Option<ReadoutExports>,
    /// The reading of the exposure meter.
    pub meter: Option<Export>,
    /// The path tracer's mean, for its noise to be measured.
    pub mean: Option<Export>,
    pub features: Option<FeatureLayers<Export>>,
}

/// Declares a frame.
pub(super) fn frame(graph: &mut Graph, context: &Context, request: &Request) -> Outputs {
    let settings = context.settings;
    if request.product == Product::Features {
        return Outputs { features: only_features(graph, context, request), ..Outputs::default() };
    }
    let ground =
        settings[ground::ON].then(|| graph.switched(ground::ON.name, |graph| ground(graph, context, request.past)));
    let context = &context.with(&ground.unwrap_or_default());
    let mut outputs = Outputs::default();
    let (radiance, tiles, movement) = match settings[MODE] {
        Mode::Raster => {
            let lights = shadowed_lights(graph, context);
            let (radiance, depth, movement) = raster(graph, context, request, &lights);
            (radiance, settings[tiles::HEATMAP].then_some((lights, depth)), movement)
        }
        Mode::Hybrid => {
            let (radiance, movement) = hybrid(graph, context, request);
            (radiance, None, Some(movement))
        }
        Mode::Path => {
            let radiance;
            (radiance, outputs.mean) = path(graph, context, request);
            (radiance, None, None)
        }
    };
    let (sharp, radiance) = (radiance, bloom(graph, context, radiance));

    outputs.picture = match request.product {
        Product::Nothing | Product::Features => None,
        Product::Display(_) => {
            let size = request.upscaling.as_ref().map_or(radiance.size, |upscaling| upscaling.size);
            let picture = graph.export("display", size, DISPLAY);
            let (target, shown) = (picture.image, (radiance, metered(graph, context, request, sharp, &mut outputs)));
            match request.upscaling.as_ref().zip(movement) {
                Some((upscaling, movement)) => {
                    let small = graph.image("tonemapped", radiance.size, DISPLAY);
                    tonemap(graph, context, shown.0, shown.1, small);
                    outline(graph, context, request.selection, small);
                    let earlier = upscaling.earlier.clone();
                    graph.switched(upscale::ON.name, |graph| {
                        upscale(graph, context, (small, movement), earlier, target)
                    });
                }
                None => display(graph, context, shown, tiles, request.selection, target),
            }
            examine::section(graph, context, target);
            Some(picture)
        }
        Product::Linear => {
            let picture = graph.export("linear", radiance.size, Format::R32G32B32A32_SFLOAT);
            metered(graph, context, request, sharp, &mut outputs);
            linear(graph, context, radiance, picture.image);
            Some(picture)
        }
    };
    outputs.names = graph.viewable().map(|(name, _)| name.to_owned()).collect();
    if let Some((wanted, picture)) = request.inspected.zip(outputs.picture) {
        show_inspected(graph, context, request, (wanted, picture.image), &mut outputs);
    }
    outputs
}

/// Draws the image that is `wanted` over `target`.
fn show_inspected(
    graph: &mut Graph,
    context: &Context,
    request: &Request,
    (wanted, target): (&str, Image),
    outputs: &mut Outputs,
) {
    let name = inspect::find(&outputs.names, wanted);
    let Some((name, (_, image))) = name.zip(graph.viewable().find(|(other, _)| Some(*other) == name)) else {
        return context.notice(format!("this frame has no image `{wanted}`"));
    };
    let inspection =
        if let Product::Display(inspection) = request.product { inspection } else { Inspection::default() };
    let shown = (name, image, catalog().view(graph.unscoped(name), image));
    outputs.inspected = Some(inspect::inspect(graph, context, shown, inspection.channel, target));
    outputs.readout = inspection.values.then(|| inspect::export_values(graph, context, image));
}

/// Meters `radiance` if the request says to. Returns what automatic exposure finds, if that is on.
fn metered(
    graph: &mut Graph,
    context: &Context,
    request: &Request,
    radiance: Image,
    outputs: &mut Outputs,
) -> Option<Image> {
    let adaptation = request.adaptation?;
    let (found, reading) = graph.switched(exposure::AUTO.name, |graph| meter(graph, context, radiance, adaptation));
    outputs.meter = Some(reading);
    context.settings[exposure::AUTO].then_some(found)
}

fn display(
    graph: &mut Graph,
    context: &Context,
    (radiance, meter): (Image, Option<Image>),
    tiles: Option<(Lights, Image)>,
    selection: &[usize],
    display: Image,
) {
    if context.settings[taa::METHOD] == AntiAliasing::Fxaa {
        let aliased = graph.image("tonemapped", radiance.size, DISPLAY);
        tonemap(graph, context, radiance, meter, aliased);
        fxaa(graph, aliased, display);
    } else {
        tonemap(graph, context, radiance, meter, display);
    }
    if let Some((lights, depth)) = tiles {
        heatmap(graph, context, &lights, depth, display);
    }
    if examine::is_on(context.settings) {
        examine(graph, context, display);
    }
    outline(graph, context, selection, display);
}
