//! Screen-space rays: glossy reflections, and one bounce of diffuse light.

use glam::Vec4;

use super::bilateral::{Width, bilateral, widest_lobe};
use super::gbuffer::{DEPTH, GBuffer};
use super::{Context, HDR};
use crate::gpu::shaders::{self, CompositeConstants, ReflectiveConstants, SsrConstants};
use crate::gpu::{Blend, DepthTest, Format, ImageDesc, variant};
use crate::graph::{Graph, Image, Inputs, Size};
use crate::settings::{Sampling, Settings, Shading};

/// Cells of 128 pixels are as large as a ray gains from.
const PYRAMID_MIPS: u32 = 8;

/// The classic shading models reflect no surroundings.
fn reflects(settings: &Settings) -> bool {
    settings.ssr && settings.shading == Shading::Pbr
}

pub(crate) fn is_on(settings: &Settings) -> bool {
    reflects(settings) || settings.ssgi
}

/// Adds to `color` what rays find in `radiance`, which is its single-sampled form, in place of the `ambient` light.
/// Returns how far the reflection rays went, if there are any.
pub(crate) fn ssr(
    graph: &mut Graph,
    context: &Context,
    gbuffer: &GBuffer,
    ambient: &Inputs,
    radiance: Image,
    color: Image,
) -> Option<Image> {
    let (settings, size) = (context.settings, context.view.size);
    let pyramid = depth_pyramid(graph, gbuffer.depth);
    let trace = |graph: &mut Graph, name: &str, diffuse: bool, starts: Image| {
        let (halved, samples, sampling) = match diffuse {
            true => (true, settings.ssgi_samples, settings.ssgi_sampling),
            false => (settings.ssr_half, settings.ssr_samples, settings.ssr_sampling),
        };
        let found = graph.image(&format!("{name}.rays"), starts.size, HDR);
        let reach = graph.image(&format!("{name}.reach"), starts.size, Format::R16_SFLOAT);
        graph
            .fullscreen(name, &shaders::SSR)
            .with(&context.inputs)
            .with(&gbuffer.inputs)
            .read("pyramid", pyramid)
            .read("radiance", radiance)
            .specialize(variant::DIFFUSE, diffuse)
            .specialize(variant::SAMPLING, sampling)
            .constants(SsrConstants {
                stride: 1 + i32::from(halved),
                samples: samples as i32,
                steps: settings.ssr_steps as i32,
                top_mip: pyramid.mips() as i32 - 1,
                // Diffuse rays are too few to find thin occluders exactly.
                thickness: settings.ssr_thickness * if diffuse { 4.0 } else { 1.0 },
                max_roughness: settings.ssr_max_roughness,
                exposure: context.exposure(),
                filtered_alpha: if sampling == Sampling::Ggx { widest_lobe(context) } else { 0.0 },
            })
            .cleared(reach, Vec4::ZERO)
            .draw_on_surfaces(found, starts, Vec4::ZERO);
        // Bounce light is far noisier than a reflection, and has less detail to lose.
        let spacings = [1, (size.y / 300).max(1), size.y / 150].into_iter().filter(|&texels| texels > 0);
        let widths =
            if diffuse { spacings.map(|texels| Width::Spaced(texels as i32)).collect() } else { vec![Width::Glossy] };
        let filter = |signal, width| bilateral(graph, context, gbuffer, name, (signal, starts), width);
        (widths.into_iter().fold(found, filter), reach)
    };
    let mirrors = reflects(settings).then(|| graph.switched("ssr", |graph| reflective(graph, context, gbuffer)));
    let (reflections, reach) =
        mirrors.map(|mirrors| graph.switched("ssr", |graph| trace(graph, "ssr", false, mirrors))).unzip();
    let bounce =
        settings.ssgi.then(|| graph.switched("ssgi", |graph| trace(graph, "ssgi", true, gbuffer.half_depth).0));

    // A multisampled target would need a depth like it.
    let changed = mirrors.filter(|mirrors| mirrors.size == size && bounce.is_none() && radiance == color);
    let needs_guide = settings.ssao || settings.ssgi || settings.ssr_half;
    let pass = graph
        .fullscreen("ssr.composite", &shaders::SSR_COMPOSITE)
        .with(&context.inputs)
        .with(ambient)
        .with(&gbuffer.inputs)
        .read("halfGuide", gbuffer.half_guide.filter(|_| needs_guide))
        .read("reflections", reflections)
        .read("bounce", bounce)
        .specialize(variant::REFLECTION_STRIDE, reflections.map_or(0, |_| 1 + u32::from(settings.ssr_half)))
        .specialize(variant::BOUNCE, bounce.is_some())
        .constants(CompositeConstants { bounce_intensity: settings.ssgi_intensity })
        .color(color);
    changed.into_iter().fold(pass, |pass, mask| pass.only_where(DepthTest::Farther, mask)).draw_fullscreen(Blend::Add);
    reach
}

/// A depth image that has a surface only where that is smooth enough for reflection rays.
fn reflective(graph: &mut Graph, context: &Context, gbuffer: &GBuffer) -> Image {
    let (settings, size) = (context.settings, context.view.size);
    let mask = graph.image("ssr.reflective", if settings.ssr_half { size.half() } else { size }, DEPTH);
    let constants =
        ReflectiveConstants { stride: 1 + i32::from(settings.ssr_half), max_roughness: settings.ssr_max_roughness };
    graph
        .fullscreen("ssr.reflective", &shaders::REFLECTIVE)
        .with(&gbuffer.inputs)
        .constants(constants)
        .draw_into_depth(mask);
    mask
}

fn depth_pyramid(graph: &mut Graph, depth: Image) -> Image {
    let pyramid =
        graph.image_like("ssr.pyramid", ImageDesc::new(depth.size, Format::R32_SFLOAT).with_mips(PYRAMID_MIPS));
    for mip in 0..pyramid.mips() {
        graph
            .fullscreen(&format!("ssr.pyramid.{mip}"), &shaders::DEPTH_PYRAMID)
            .read("source", if mip == 0 { depth } else { pyramid.mip(mip - 1) })
            .specialize(variant::COPY, mip == 0)
            .draw_into(pyramid.mip(mip));
    }
    pyramid
}
