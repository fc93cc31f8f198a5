//! Shows any image of the graph in place of the final one.

use glam::Vec2;

use super::Context;
use crate::gpu::shaders::{self, InspectConstants};
use crate::gpu::{Format, variant};
use crate::graph::{Graph, Image};

/// How values become colours, as in `inspect.frag`.
#[derive(Clone, Copy)]
enum Look {
    Raw,
    Color,
    Grey,
    Radiance,
    Normals,
    Distance,
    Signed,
}

/// Which of `names` a user means: the one that is spelled so, or ends so, or the last that starts so.
pub(crate) fn find<'a>(names: &'a [String], wanted: &str) -> Option<&'a str> {
    let exact = names.iter().find(|name| *name == wanted);
    let ends = || names.iter().rfind(|name| name.rsplit_once('.').is_some_and(|(_, last)| last == wanted));
    let starts = || names.iter().rfind(|name| name.strip_prefix(wanted).is_some_and(|rest| rest.starts_with('.')));
    exact.or_else(ends).or_else(starts).map(String::as_str)
}

/// Draws the image `name` into `target`, as it is if that holds floats, and made visible if not.
pub(crate) fn inspect(graph: &mut Graph, context: &Context, name: &str, image: Image, target: Image) {
    let look = match image.format {
        _ if target.format == Format::R32G32B32A32_SFLOAT => Look::Raw,
        Format::D32_SFLOAT | Format::R32_SFLOAT if !name.starts_with("shadow") => Look::Distance,
        Format::D32_SFLOAT | Format::R8_UNORM => Look::Grey,
        _ if name.ends_with("normals") => Look::Normals,
        _ if ["guide", "motion", "moments"].iter().any(|word| name.contains(word)) => Look::Signed,
        Format::R16G16B16A16_SFLOAT | Format::R32G32B32A32_SFLOAT if !name.starts_with("brdf") => Look::Radiance,
        _ => Look::Color,
    };
    let range = Vec2::from(context.scene.bounds.extent(context.view.forward)) + context.view.axis().w;
    graph
        .fullscreen("inspect", &shaders::INSPECT)
        .with(&context.inputs)
        .read("source", image.mip(0))
        .specialize(variant::LOOK, look as u32)
        .constants(InspectConstants {
            range: Vec2::new(range.x.max(0.0) - 1e-3, range.y.max(0.0) * 1.1),
            exposure: context.exposure(),
        })
        .draw_into(target);
}
