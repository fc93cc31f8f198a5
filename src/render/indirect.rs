//! The raster mode's methods of indirect light. Each hands the lighting passes the images of `gi/indirect.glsl`.

use super::request::Request;
use crate::graph::{Graph, Inputs};
use crate::passes::Context;
use crate::passes::cull::DrawList;
use crate::passes::gbuffer::{GBuffer, Layers, gbuffer};
use crate::passes::gi::{Cache, Gatherer, Surfaces, indirect_light};
use crate::passes::lights::Lights;
use crate::passes::motion::motion;
use crate::passes::radiosity::radiosity;
use crate::passes::sdf::distance_field;
use crate::passes::ssao::unoccluded;
use crate::passes::voxels::Voxels;
use crate::radiosity::Radiosity;
use crate::settings::Gi;

/// The indirect light of the opaque surfaces, and of the translucent ones, which all take that of the nearest.
pub(super) fn gathered_light(
    graph: &mut Graph,
    context: &Context,
    request: &Request,
    list: &DrawList,
    lights: &Lights,
    opaque: &Surfaces,
) -> [Inputs; 2] {
    let gatherer: &dyn Gatherer = match context.settings.gi {
        Gi::Voxels => &Voxels::lit(graph, context, lights, None, request.past),
        Gi::Sdf => {
            let field = lights.field.clone().unwrap_or_else(|| distance_field(graph, context));
            &Voxels::lit(graph, context, lights, Some(&field), request.past)
        }
        _ => &Cache::updated(graph, context, opaque.gbuffer, request.past),
    };
    let on_opaque = indirect_light(graph, context, gatherer, opaque, lights, request.past).with(&unoccluded());
    if list.translucent.is_empty() {
        return [on_opaque, Inputs::default()];
    }
    let on_translucent = graph.scoped("translucent", |graph| {
        let gbuffer = &gbuffer(graph, context, &list.translucent, Layers::Material);
        let motion = motion(graph, context, &list.translucent, gbuffer.depth, &request.previous);
        let surfaces = Surfaces { gbuffer, motion, occlusion: &unoccluded() };
        indirect_light(graph, context, gatherer, &surfaces, lights, request.past)
    });
    [on_opaque, on_translucent]
}

/// The same from radiosity. Until it has a solution, surfaces keep the environment's light and their `occlusion`.
pub(super) fn solved_light(
    graph: &mut Graph,
    context: &Context,
    request: &Request,
    list: &DrawList,
    opaque: &GBuffer,
    occlusion: Inputs,
) -> [Inputs; 2] {
    let unsolved = Radiosity::unsolved();
    let solution = request.radiosity.unwrap_or(&unsolved);
    let on_opaque = radiosity(graph, context, opaque, solution).with(&unoccluded());
    if request.radiosity.is_none() {
        return [occlusion, Inputs::default()];
    }
    let on_translucent = (!list.translucent.is_empty()).then(|| {
        graph.scoped("translucent", |graph| {
            let gbuffer = gbuffer(graph, context, &list.translucent, Layers::Normals);
            radiosity(graph, context, &gbuffer, solution)
        })
    });
    [on_opaque, on_translucent.unwrap_or_default()]
}
