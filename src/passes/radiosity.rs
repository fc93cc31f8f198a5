//! Lights the pixels from a solution of `crate::radiosity`.

use super::gbuffer::GBuffer;
use super::{Context, HDR};
use crate::gpu::{shaders, variant};
use crate::graph::{Graph, Inputs};

/// The light that reaches the surfaces of a G-buffer, for `gi/indirect.glsl`.
pub(crate) fn radiosity(graph: &mut Graph, context: &Context, gbuffer: &GBuffer, solution: &Inputs) -> Inputs {
    let [light, _] = [("radiosity.light", false), ("radiosity.patches", true)].map(|(name, shows_patches)| {
        let image = graph.image(name, context.view.size, HDR);
        let pass = graph.fullscreen(name, &shaders::RADIOSITY).with(&context.inputs).with(&gbuffer.inputs);
        pass.with(solution).specialize(variant::SHOW_PATCHES, shows_patches).draw_into(image);
        image
    });
    // No lamp here has its shadow from rays, so that image is bound and never used.
    let names = ["indirectDiffuse", "indirectGlossy", "indirectShadow"];
    names.into_iter().fold(Inputs::default(), |all, name| all.read(name, light)).specialize(variant::INDIRECT, true)
}
