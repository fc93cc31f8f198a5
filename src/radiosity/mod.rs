//! Radiosity (Goral et al. 1984, "Modeling the Interaction of Light Between Diffuse Surfaces"), on the CPU and in the
//! background. Surfaces are cut into patches, rays find the form factors between them, and the linear system is solved.
//! Patches are then split where the light changes, and it is solved again. No step knows of the camera.

mod background;
mod corners;
mod form_factors;
mod lighting;
mod patches;
mod sampling;
mod sky;
mod solver;
mod spots;
mod surfaces;
mod table;

pub(crate) use background::Radiosity;
