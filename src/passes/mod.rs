//! One folder a technique, with its passes and its declaration. A pass is a function from graph handles to handles.

pub(crate) mod background;
pub(crate) mod bilateral;
pub(crate) mod bloom;
pub(crate) mod brdf_table;
mod common;
mod context;
pub(crate) mod debug_view;
pub(crate) mod denoise;
pub(crate) mod draw;
pub(crate) mod examine;
pub(crate) mod exposure;
pub(crate) mod forward;
pub(crate) mod gbuffer;
pub(crate) mod gi;
pub(crate) mod ground;
pub(crate) mod host;
pub(crate) mod ibl;
pub(crate) mod inspect;
pub(crate) mod lighting;
pub(crate) mod lights;
pub(crate) mod mirrors;
pub(crate) mod motion;
pub(crate) mod occlusion;
pub(crate) mod outline;
pub(crate) mod path_guiding;
pub(crate) mod path_trace;
pub(crate) mod photons;
pub(crate) mod probes;
pub(crate) mod radiosity;
pub(crate) mod rays;
pub(crate) mod reflections;
pub(crate) mod sdf;
pub(crate) mod shadow;
pub(crate) mod skinning;
pub(crate) mod ssao;
pub(crate) mod ssr;
pub(crate) mod taa;
pub(crate) mod technique;
pub(crate) mod tiles;
pub(crate) mod tonemap;
pub(crate) mod upscale;
mod view;
mod volume;
pub(crate) mod voxels;

pub(crate) use common::{EMPTY_QUEUE, HDR};
pub(crate) use context::{Context, Limits, Outbox, WaveSize};
pub(crate) use view::View;

use self::technique::Technique;
use crate::settings::{Modes, general};

/// Every built-in technique, and the general settings. The overlay lists settings in this order.
pub(crate) fn techniques() -> Vec<Technique> {
    let general = |settings| Technique::new("general", Modes::ALL).settings(settings);
    vec![
        general(general::mode()),
        draw::technique(),
        tiles::technique(),
        occlusion::technique(),
        gbuffer::technique(),
        general(general::raster()).heading("phong", "Classic shading"),
        shadow::technique(),
        gi::technique(),
        reflections::technique(),
        mirrors::technique(),
        voxels::technique(),
        sdf::technique(),
        radiosity::technique(),
        ssao::technique(),
        ssr::technique(),
        bilateral::technique(),
        probes::technique(),
        general(general::backend()),
        path_trace::technique(),
        rays::technique(),
        path_guiding::technique(),
        photons::technique(),
        denoise::technique(),
        general(general::scene()).heading("points", "Points and lines"),
        ground::technique(),
        taa::technique(),
        upscale::technique(),
        bloom::technique(),
        general(general::exposure()),
        exposure::technique(),
        tonemap::technique(),
        examine::technique(),
        background::technique(),
        brdf_table::technique(),
        forward::technique(),
        ibl::technique(),
        inspect::technique(),
        lighting::technique(),
        motion::technique(),
        outline::technique(),
        skinning::technique(),
    ]
}
