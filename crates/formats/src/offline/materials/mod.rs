//! From other renderers' BSDFs and textures to Halation's one material and its maps.

mod albedo;
mod bake;
mod bsdfs;
mod fresnel;
mod layering;
mod pattern;
mod relief;
mod surface;
mod workshop;

pub use albedo::Distribution;
pub use bake::Baker;
pub use bsdfs::{Interreflection, MAX_IOR, Microfacets};
pub use fresnel::ComplexIor;
pub use pattern::{Channel, Encoding, Lookup, Pattern};
pub use relief::{Fit, Relief};
pub use surface::{Emission, Surface};
pub use workshop::Workshop;
