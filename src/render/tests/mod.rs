//! Renders small scenes on the real driver with synchronisation validation on, and holds them to answers that are
//! known independently. `docs/accuracy.md` states the limits.

mod amd;
mod bsdf;
mod changes;
pub(crate) mod defaults;
mod devices;
mod effects;
mod environment;
mod examining;
mod exposure;
mod finishing;
mod guiding;
mod indirect;
mod lights;
mod materials;
mod meshes;
mod pipelines;
mod probe;
mod ray_queries;
mod reflections;
pub(crate) mod rooms;
mod samplers;
mod shadows;
mod shortcuts;
mod staging;
pub(crate) mod support;
mod sweep;
mod tone_mapping;
mod tracing;
mod traversal;
mod upscaling;
mod volumes;
mod wavefront;
mod wide;
