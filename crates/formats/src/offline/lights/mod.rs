//! Lights that are not shapes: lamps, the sun, and all that shines from around the scene.

mod daylight;
mod lamp;
mod skies;
mod solar_position;

pub use daylight::{SUN_DIAMETER, hosek_wilkie, hosek_wilkie_sun, preetham_sun};
pub use lamp::Lamp;
pub use skies::{Mapping, Skies, Sky};
pub use solar_position::{Moment, toward_sun};
