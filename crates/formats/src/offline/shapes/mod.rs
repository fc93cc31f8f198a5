//! Geometry from files and from formulas, and the meshes that a scene's uses of it need.

mod files;
mod geometry;
pub mod primitives;
mod serialized;
mod subdivision;
mod tubes;
mod variants;

pub use files::{MeshFiles, MeshFormat, MeshOptions};
pub use geometry::{Geometry, Normals, RawMesh};
pub use subdivision::loop_subdivided;
pub use tubes::{Basis, Tubes};
pub use variants::{Variant, Variants};
