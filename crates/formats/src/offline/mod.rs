//! What the readers of offline renderers' scenes share. Mitsuba's and pbrt's files describe the same things in other
//! words, so each reader only translates into the terms here, and a `Builder` makes the scene.

mod builder;
mod camera;
mod files;
mod item;
pub mod lights;
pub mod materials;
mod notes;
mod place;
pub mod shapes;
pub mod spectrum;

pub use builder::{Builder, ItemReader, Shape};
pub use camera::Sensor;
pub use files::read_inflated;
pub use item::Item;
pub use notes::Notes;
pub use place::{At, Place, parse_finite};
