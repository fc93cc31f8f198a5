//! A scene as plain data, and the trees that are built over it on the host. Nothing here needs a device or a shader.

pub mod bvh;
pub mod clusters;
pub mod interior;
pub mod light_tree;
pub mod scene;

use halation_shared as shared;
