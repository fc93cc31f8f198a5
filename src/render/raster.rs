//! The five raster pipelines. They differ only in how opaque surfaces meet their lights.

use super::indirect::{Indirect, indirect};
use super::request::Request;
use crate::gpu::ImageDesc;
use crate::graph::{Graph, Image, Inputs};
use crate::passes::background::background;
use crate::passes::draw::Pipeline;
use crate::passes::draw::cull::DrawList;
use crate::passes::forward::{Target, after_prepass, forward, layered, translucent};
use crate::passes::gbuffer::{DEPTH, GBuffer, Layers, gbuffer};
use crate::passes::gi::Gi;
use crate::passes::ibl::environment_light;
use crate::passes::lighting::{light_buffer, light_volumes, lighting, without_lamps};
use crate::passes::lights::Lights;
use crate::passes::motion::{mirrored_motion, motion};
use crate::passes::probes::with_probes;
use crate::passes::ssao::ssao;
use crate::passes::taa::AntiAliasing;
use crate::passes::taa::taa;
use crate::passes::tiles::tile_lights;
use crate::passes::upscale::MotionVectors;
use crate::passes::{Context, HDR, draw, gi, ssr, taa};
use crate::settings::{Needs, Resolved};
use crate::shared::MSAA_SAMPLES;

/// What every pipeline starts with.
struct Opaque<'a> {
    context: &'a Context<'a>,
    list: &'a DrawList<'a>,
    lights: &'a Lights,
    gbuffer: &'a GBuffer,
    /// All the direct and ambient light, with occlusion.
    light: Inputs,
}

/// The lit scene, the depth of its opaque surfaces, and their motion if anything needs that.
pub(super) fn raster(
    graph: &mut Graph,
    context: &Context,
    request: &Request,
    lights: &Lights,
) -> (Image, Image, Option<MotionVectors>) {
    let (settings, list) = (context.settings, &DrawList::new(context));
    let environment = environment_light(graph, context);
    let ambient = with_probes(graph, context, lights, environment);
    let gbuffer = gbuffer(graph, context, &list.opaque, layers(settings));
    let occlusion = ssao(graph, context, &gbuffer);
    let reprojects = settings.needs(Needs::MOTION) || request.upscaling.is_some();
    let motion = reprojects.then(|| motion(graph, context, &list.opaque, gbuffer.depth, &request.previous));
    let Indirect { on_opaque, on_translucent, image_depth } = graph.switched(gi::METHOD.name, |graph| {
        indirect(graph, context, request, (list, lights), (&gbuffer, motion), occlusion)
    });
    let ambient = ambient.with(&on_opaque);

    let opaque = Opaque { context, list, lights, gbuffer: &gbuffer, light: ambient.clone().with(&lights.inputs) };
    let target = match settings[draw::PIPELINE] {
        Pipeline::Deferred => opaque.deferred(graph),
        Pipeline::Tiled => opaque.tiled(graph),
        Pipeline::LightPrepass => opaque.light_prepass(graph),
        Pipeline::Forward => opaque.forward(graph),
        Pipeline::ForwardPlus => opaque.forward_plus(graph),
    };
    background(graph, context, target);
    // Traced indirect light has brought its own reflections.
    let hit_distance = (ssr::is_on(settings) && settings[gi::METHOD] != Gi::Traced).then(|| {
        let radiance = target.resolved(graph);
        ssr::ssr(graph, context, &gbuffer, &ambient, radiance, target.color)
    });
    let mirrored = (hit_distance.flatten().or(image_depth).filter(|_| request.upscaling.is_some()))
        .map(|hit_distance| mirrored_motion(graph, context, hit_distance, gbuffer.depth, &request.previous));
    if !list.translucent.is_empty() {
        let light =
            if settings[draw::PIPELINE] == Pipeline::Forward { opaque.light } else { opaque.tiled_light(graph, None) };
        translucent(graph, context, &list.translucent, &light.with(&on_translucent), target);
    }
    let mut color = target.resolved(graph);
    if let Some(motion) = motion.filter(|_| settings.needs(Needs::JITTER) && request.upscaling.is_none()) {
        color = taa(graph, context, color, gbuffer.depth, motion, request.past);
    }
    (color, gbuffer.depth, motion.map(|motion| MotionVectors { depth: gbuffer.depth, motion, mirrored }))
}

/// How much of a G-buffer the pipeline and the screen-space effects need. The graph culls one that nothing reads.
fn layers(settings: &Resolved) -> Layers {
    match settings[draw::PIPELINE] {
        _ if settings.needs(Needs::GBUFFER) => Layers::All,
        Pipeline::Deferred | Pipeline::Tiled => Layers::All,
        Pipeline::LightPrepass => Layers::Material,
        Pipeline::Forward | Pipeline::ForwardPlus if settings.needs(Needs::GBUFFER_MATERIAL) => Layers::Material,
        Pipeline::Forward | Pipeline::ForwardPlus if settings.needs(Needs::GBUFFER_NORMALS) => Layers::Normals,
        Pipeline::Forward | Pipeline::ForwardPlus => Layers::Depth,
    }
}

impl Opaque<'_> {
    fn deferred(&self, graph: &mut Graph) -> Target {
        // Blending rounds once for each lamp, and with many that shows in 16 bits.
        let many = self.lights.unshadowed.end - self.lights.shadowed.start > 8;
        let color = graph.image("color", self.context.view.size, if many { self.context.limits.precise } else { HDR });
        let target = Target { color, depth: self.gbuffer.depth, multisampled: false };
        lighting(graph, self.context, self.gbuffer, &self.light.clone().with(&without_lamps()), color);
        light_volumes(graph, self.context, self.gbuffer, self.lights, &self.light, color);
        let light = self.tiled_light(graph, Some(target.depth));
        layered(graph, self.context, &self.list.opaque, &light, target);
        target
    }

    fn tiled(&self, graph: &mut Graph) -> Target {
        let target = self.over_gbuffer(graph);
        let light = self.tiled_light(graph, Some(target.depth));
        lighting(graph, self.context, self.gbuffer, &light, target.color);
        layered(graph, self.context, &self.list.opaque, &light, target);
        target
    }

    fn light_prepass(&self, graph: &mut Graph) -> Target {
        let target = self.over_gbuffer(graph);
        let light = self.tiled_light(graph, Some(target.depth));
        let buffer = light_buffer(graph, self.context, self.gbuffer, &light);
        after_prepass(graph, self.context, &self.list.opaque, &light, Some(&buffer), target);
        target
    }

    fn forward(&self, graph: &mut Graph) -> Target {
        let target = self.own_target(graph);
        forward(graph, self.context, &self.list.opaque, &self.light, target);
        target
    }

    fn forward_plus(&self, graph: &mut Graph) -> Target {
        // The pre-pass has one sample a pixel, so it neither bounds nor matches the others.
        if self.context.settings[taa::METHOD] == AntiAliasing::Msaa {
            let (target, light) = (self.own_target(graph), self.tiled_light(graph, None));
            forward(graph, self.context, &self.list.opaque, &light, target);
            return target;
        }
        let target = self.over_gbuffer(graph);
        let light = self.tiled_light(graph, Some(target.depth));
        after_prepass(graph, self.context, &self.list.opaque, &light, None, target);
        target
    }

    fn tiled_light(&self, graph: &mut Graph, depth: Option<Image>) -> Inputs {
        self.light.clone().with(&tile_lights(graph, self.context, self.lights, depth))
    }

    fn over_gbuffer(&self, graph: &mut Graph) -> Target {
        Target {
            color: graph.image("color", self.context.view.size, HDR),
            depth: self.gbuffer.depth,
            multisampled: false,
        }
    }

    fn own_target(&self, graph: &mut Graph) -> Target {
        let multisampled = self.context.settings[taa::METHOD] == AntiAliasing::Msaa;
        let desc = |format| ImageDesc {
            samples: if multisampled { MSAA_SAMPLES } else { 1 },
            ..ImageDesc::new(self.context.view.size, format)
        };
        Target {
            color: graph.image_like("color", desc(HDR)),
            depth: graph.image_like("forward.depth", desc(DEPTH)),
            multisampled,
        }
    }
}
