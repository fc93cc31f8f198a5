//! The sparse grid of pixels that light is gathered at.

use glam::{UVec2, UVec3};

use super::points::{Points, WORDS, two_rows_each};
use crate::gpu::shaders::{self, GridUniforms, PixelPointConstants};
use crate::graph::{Data, Graph, Inputs};
use crate::passes::{Context, rays};
use crate::shared::PATHS_PER_TILE;

/// A small image does not spend the whole budget, so that it stays quick.
const MAX_RAYS_PER_TEXEL: u32 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Grid {
    pub size: UVec2,
    /// Pixels from one texel to the next.
    pub stride: u32,
    /// Per texel and round.
    pub rays: u32,
}

impl Grid {
    /// The finest grid that about `budget` rays can serve.
    pub fn new(pixels: UVec2, budget: u32) -> Self {
        let stride = (pixels.as_vec2().element_product() / budget as f32).sqrt().ceil() as u32;
        let size = pixels.map(|side| side.div_ceil(stride));
        let rays = (budget as f32 / size.element_product() as f32).round() as u32;
        Self { size, stride, rays: rays.clamp(1, MAX_RAYS_PER_TEXEL) }
    }

    pub fn inputs(&self) -> Inputs {
        let uniforms = GridUniforms { size: self.size.as_ivec2(), stride: self.stride as i32, rays: self.rays as i32 };
        Inputs::default().read("grid", Data::block(&uniforms))
    }

    /// A point for each ray of each texel, row by row. `surfaces` has the G-buffer, and what replaces its mirrors.
    pub fn points(
        &self,
        graph: &mut Graph,
        context: &Context,
        surfaces: &Inputs,
        name: &str,
        round_index: u32,
    ) -> Points {
        let capacity = self.size.element_product() * self.rays;
        let groups = capacity.div_ceil(PATHS_PER_TILE);
        let counts = graph.buffer_of(&format!("{name}.counts"), &[groups, 1, 1, capacity], WORDS);
        let rows = two_rows_each(graph, &format!("{name}.points"), capacity);
        graph
            .compute(&format!("{name}.points"), &shaders::PIXEL_POINTS)
            .with(&context.inputs)
            .with(surfaces)
            .with(&self.inputs())
            .write("points", rows)
            .constants(PixelPointConstants { seed: context.settings[rays::SEED], round_index })
            .dispatch(UVec3::new(groups, 1, 1));
        Points { rows, counts, capacity }
    }
}
