//! The inputs that all passes which trace light share.

mod technique;

pub(crate) use technique::*;

use crate::device_scene::Light;
use crate::gpu::variant;
use crate::graph::Inputs;
use crate::passes::Context;
use crate::passes::lights::traced_lights;
use crate::settings::{MODE, Mode};
use crate::shared::Queue;

/// The geometry, materials and lights.
pub(crate) fn scene_for_rays(context: &Context) -> Inputs {
    (context.triangles())
        .with(&traced_lights(context).inputs)
        .specialize(variant::SOLID_ANGLES, context.settings[MODE] == Mode::Path)
        .specialize(variant::OWEN, context.settings[SCRAMBLE] == Scramble::Owen)
}

/// The same for the rays of real-time frames, to which every kind of light shines straight through glass.
pub(crate) fn scene_through_glass(context: &Context) -> Inputs {
    scene_for_rays(context)
        .specialize(variant::QUEUES, queue_bits(&light_queues(context)))
        .specialize(variant::TO_LIGHTS, true)
        .specialize(variant::GLASS_SHADOWS, true)
}

/// The kinds of light that get shadow rays.
pub(crate) fn light_queues(context: &Context) -> Vec<Queue> {
    let (scene, settings) = (context.scene, context.settings);
    let in_use = |queue: &Queue| match queue {
        Queue::Paths | Queue::Sky | Queue::Cache => false,
        Queue::Suns => scene.lights.iter().any(Light::is_sun),
        Queue::Lamps => !scene.lights.iter().all(Light::is_sun),
        Queue::Environment => settings[LIGHT_SAMPLING] && scene.traced.has_highlights,
        Queue::Emitters => settings[LIGHT_SAMPLING] && scene.traced.has_emitters,
    };
    Queue::ALL.into_iter().filter(in_use).collect()
}

pub(crate) fn queue_bits(queues: &[Queue]) -> u32 {
    queues.iter().map(|&queue| 1 << queue as u32).sum()
}
