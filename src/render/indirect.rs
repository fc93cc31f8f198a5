//! The raster mode's methods of indirect light. Each hands the lighting passes the images of `gi/indirect.glsl`.

use super::request::Request;
use crate::graph::{Graph, Image, Inputs};
use crate::passes::draw::cull::DrawList;
use crate::passes::gbuffer::{GBuffer, Layers, gbuffer};
use crate::passes::gi::{Cache, Gatherer, Gi, Grid, Surfaces, diffuse_light};
use crate::passes::lights::Lights;
use crate::passes::mirrors::{Mirrors, Specular};
use crate::passes::motion::motion;
use crate::passes::radiosity::radiosity;
use crate::passes::reflections::{Reflections, Reflector};
use crate::passes::sdf::distance_field;
use crate::passes::ssao::unoccluded;
use crate::passes::voxels::Voxels;
use crate::passes::{Context, gi, radiosity, ssr};
use crate::shared::Features;

#[derive(Default)]
pub(super) struct Indirect {
    pub on_opaque: Inputs,
    /// Translucent surfaces all take the light of the nearest.
    pub on_translucent: Inputs,
    /// How far behind each polished opaque surface its reflection lies.
    pub image_depth: Option<Image>,
}

/// With no method, or no solution yet, surfaces keep the environment's light and their `occlusion`.
pub(super) fn indirect(
    graph: &mut Graph,
    context: &Context,
    request: &Request,
    (list, lights): (&DrawList, &Lights),
    (gbuffer, motion): (&GBuffer, Option<Image>),
    occlusion: Inputs,
) -> Indirect {
    let found = match motion.filter(|_| gi::is_gathered(context.settings)) {
        Some(motion) => Some(Gathering { context, request, lights }.light(graph, list, (gbuffer, motion), &occlusion)),
        None if radiosity::is_on(context.settings) => solved_light(graph, context, list, gbuffer),
        None => None,
    };
    found.unwrap_or(Indirect { on_opaque: occlusion, ..Indirect::default() })
}

/// Indirect light by ray or cone tracing.
struct Gathering<'a> {
    context: &'a Context<'a>,
    request: &'a Request<'a>,
    lights: &'a Lights,
}

/// The nearest opaque surfaces, or the nearest translucent ones.
struct Layer {
    surfaces: Surfaces,
    mirrors: Option<Mirrors>,
    is_translucent: bool,
}

/// What rays or cones end in.
trait LightField: Gatherer + Reflector {}
impl<T: Gatherer + Reflector> LightField for T {}

impl Gathering<'_> {
    fn light(&self, graph: &mut Graph, list: &DrawList, opaque: (&GBuffer, Image), occlusion: &Inputs) -> Indirect {
        let Self { context, request, lights } = *self;
        let opaque = self.layer(graph, opaque, occlusion, false);
        let field: &dyn LightField = match context.settings[gi::METHOD] {
            Gi::Voxels => &Voxels::lit(graph, context, lights, None, request.past),
            Gi::Sdf => {
                let field = lights.field.clone().unwrap_or_else(|| distance_field(graph, context));
                &Voxels::lit(graph, context, lights, Some(&field), request.past)
            }
            _ => &Cache::updated(graph, context, &opaque.surfaces.inputs, request.past),
        };
        let (on_opaque, image_depth) = self.light_layer(graph, field, &opaque);
        let on_translucent = (!list.translucent.is_empty()).then(|| {
            graph.scoped("translucent", |graph| {
                let gbuffer = &gbuffer(graph, context, &list.translucent, Layers::Material);
                let motion = motion(graph, context, &list.translucent, gbuffer.depth, &request.previous);
                let layer = self.layer(graph, (gbuffer, motion), &unoccluded(), true);
                self.light_layer(graph, field, &layer).0
            })
        });
        let on_translucent = on_translucent.unwrap_or_default();
        Indirect { on_opaque: on_opaque.with(&unoccluded()), on_translucent, image_depth }
    }

    /// Cones and fields are too coarse for a sharp reflection, and leave it to screen-space rays.
    fn casts_rays(&self) -> bool {
        self.context.settings[gi::METHOD] == Gi::Traced
    }

    /// Without `ssr`, every reflection is as blurred as the grid.
    fn reflects_sharply(&self) -> bool {
        self.casts_rays() && self.context.settings[ssr::ON]
    }

    fn layer(
        &self,
        graph: &mut Graph,
        (gbuffer, motion): (&GBuffer, Image),
        occlusion: &Inputs,
        is_translucent: bool,
    ) -> Layer {
        let (context, depth) = (self.context, gbuffer.depth);
        let kind = if is_translucent { Specular::Glass } else { Specular::Metal };
        let replaces = if is_translucent { self.casts_rays() } else { self.reflects_sharply() };
        let mirrors = replaces.then(|| Mirrors::trace(graph, context, gbuffer, kind)).flatten();
        mirrors.iter().for_each(|it| it.replace_motion(graph, context, depth, motion, &self.request.previous));
        let inputs = gbuffer.inputs.clone().with(occlusion).with(&Mirrors::inputs(mirrors));
        let grid = Grid::new(context.view.size, context.settings[gi::RAYS]);
        Layer { surfaces: Surfaces { inputs, depth, motion, grid }, mirrors, is_translucent }
    }

    /// A layer's light, and the depth of its sharp reflections.
    fn light_layer(&self, graph: &mut Graph, field: &dyn LightField, layer: &Layer) -> (Inputs, Option<Image>) {
        let (context, surfaces, Request { past, previous, .. }) = (self.context, &layer.surfaces, self.request);
        let materials = context.scene.materials.list.iter();
        let mut materials = materials.filter(|it| it.features.any(Features::TRANSLUCENT) == layer.is_translucent);
        let is_specular = materials.clone().any(|material| material.features.any(Features::SPECULAR));
        let is_polished = self.reflects_sharply() && materials.any(|material| material.polished);

        let diffuse = diffuse_light(graph, context, field, surfaces, self.lights, *past);
        let reflections = Reflections { context, reflector: field, surfaces, previous, past: *past };
        let glossy = is_specular.then(|| reflections.on_grid(graph));
        let light = gi::resolve(graph, context, &diffuse, glossy, surfaces.depth);
        let image_depth = is_polished.then(|| graph.switched(ssr::ON.name, |graph| reflections.sharpen(graph, &light)));
        let mut inputs = light.inputs();
        match layer.mirrors {
            Some(glass) if layer.is_translucent => inputs = inputs.with(&glass.refract(graph, &diffuse)),
            Some(mirrors) => mirrors.reflect(graph, &diffuse, light.glossy),
            None => {}
        }
        (inputs, image_depth)
    }
}

fn solved_light(graph: &mut Graph, context: &Context, list: &DrawList, opaque: &GBuffer) -> Option<Indirect> {
    let on_opaque = radiosity(graph, context, opaque)?.with(&unoccluded());
    let on_translucent = (!list.translucent.is_empty()).then(|| {
        graph.scoped("translucent", |graph| {
            let gbuffer = gbuffer(graph, context, &list.translucent, Layers::Normals);
            radiosity(graph, context, &gbuffer)
        })
    });
    Some(Indirect { on_opaque, on_translucent: on_translucent.flatten().unwrap_or_default(), image_depth: None })
}
