//! What voxels and the distance field share: their cascades, and the way that triangles are put in a grid.

mod cascades;
mod scan;

pub(crate) use cascades::{Cascade, Cascades};
pub(crate) use scan::Triangles;
