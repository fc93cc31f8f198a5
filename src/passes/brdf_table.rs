//! The split-sum table, which also gives the energy that single scattering loses.

use glam::UVec2;

use super::HDR;
use crate::gpu::{ImageDesc, shaders};
use crate::graph::{Graph, Inputs};
use crate::shared::TABLE_SIZE;

pub(super) fn brdf_tables(graph: &mut Graph) -> Inputs {
    let desc = ImageDesc::new(UVec2::splat(TABLE_SIZE), HDR);
    let (albedos, table) = (graph.cache("brdf.albedos", desc), graph.cache("brdf.table", desc));
    if graph.is_stale(albedos, ()) {
        graph.fullscreen("brdf.albedos", &shaders::BRDF_TABLE).draw_into(albedos);
    }
    if graph.is_stale(table, ()) {
        graph.fullscreen("brdf.means", &shaders::BRDF_MEANS).read("table", albedos).draw_into(table);
    }
    Inputs::default().read("brdfTable", table).read("sheenTable", albedos)
}
