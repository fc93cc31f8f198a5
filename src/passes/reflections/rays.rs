//! Lists the texels that cast reflection rays, and traces those.

use glam::UVec2;

use crate::gpu::shaders::{self, ReflectionConstants};
use crate::gpu::{Format, Shader, variant};
use crate::graph::{Buffer, Graph, Image, Inputs, Size};
use crate::passes::EMPTY_QUEUE;
use crate::passes::gi::{Cache, WORDS};
use crate::shared::{Features, PATHS_PER_TILE};

/// One round of reflection rays.
pub(crate) struct ReflectionRays {
    /// What `reflections/kernel.glsl` reads and writes.
    pub(super) inputs: Inputs,
    pub(super) counts: Buffer,
    pub(super) constants: ReflectionConstants,
    /// Those of the scene's materials.
    pub(super) features: Features,
}

/// A way to find the light that reflection rays meet.
pub(crate) trait Reflector {
    fn reflect(&self, graph: &mut Graph, name: &str, rays: &ReflectionRays);
}

impl ReflectionRays {
    /// Runs a `kernel` of `reflections/kernel.glsl`.
    pub fn trace_with(&self, graph: &mut Graph, name: &str, kernel: &'static Shader, scene: &Inputs) {
        // A hit is shaded by its diffuse and specular lobes alone. The coat is kept for the lobe's own roughness.
        let features = self.features.without(Features::LAYERED.without(Features::COAT) | Features::DISPERSION);
        let pass = graph.compute(&format!("{name}.trace"), kernel).with(scene).with(&self.inputs);
        pass.specialize(variant::FEATURES, features).constants(self.constants).dispatch_indirect(self.counts, 0);
    }
}

impl Reflector for Cache {
    fn reflect(&self, graph: &mut Graph, name: &str, rays: &ReflectionRays) {
        let count = rays.constants.visit_grid.element_product() as u32;
        let visits = Self::visits(graph, name, count);
        // Not every texel has a ray.
        graph.reset(visits, &[]);
        let scene = self.scene.clone().with(&self.images).write("visits", visits);
        rays.trace_with(graph, name, &shaders::REFLECTION_TRACE, &scene);
        let dispatch = [count.div_ceil(PATHS_PER_TILE), 1, 1, count];
        let counts = graph.buffer_of(&format!("{name}.visits.counts"), &dispatch, WORDS);
        self.adopt(graph, name, visits, counts, 0);
    }
}

/// The texels of a depth `mask`, and their indirect dispatch and count.
pub(super) fn list_texels(graph: &mut Graph, name: &str, mask: Image) -> [Buffer; 2] {
    let bytes = 4 * u64::from(UVec2::element_product(mask.size));
    let texels = graph.buffer(&format!("{name}.texels"), bytes, Format::R32_UINT);
    let counts = graph.buffer_of(&format!("{name}.counts"), &EMPTY_QUEUE, WORDS);
    let pass = graph.compute(&format!("{name}.list"), &shaders::REFLECTION_LIST).read("mask", mask);
    pass.write("listedTexels", texels).write("texelCounts", counts).dispatch(mask.size.groups().extend(1));
    [texels, counts]
}
