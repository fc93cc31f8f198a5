//! A scene as plain data. Nothing here touches a file or a device.
//!
//! Heavy data (meshes, pixels) sits behind `Arc` and never changes in place, so a scene is cheap to clone and the
//! renderer can tell what to upload again by comparing pointers.

mod animation;
mod assemble;
mod bitmap;
mod bounds;
mod camera;
pub mod color;
mod cross_section;
mod deform;
mod environment;
mod floor;
mod hierarchy;
mod light;
mod list;
mod material;
mod measurement;
mod mesh;
mod model;
mod motion;
mod obstacles;
mod person;
mod pose;
mod poser;
mod quantity;
mod ray;
pub mod sampling;
mod screen;
mod section;
mod shape;
mod statistics;
mod subject;
mod texture;
mod tour;
mod transform;
mod tree;

pub use animation::{Animation, Channel, Interpolation, Property, Skin};
pub use bitmap::{Bitmap, Texture};
pub use bounds::Bounds;
pub use camera::{Camera, FovAxis, Lens, Projection, Side};
pub use cross_section::CrossSection;
pub use deform::{Deformation, DeformationBounds};
pub use environment::{BuiltIn, Environment, Panorama, Surroundings};
pub use light::{Falloff, Light, LightKind, Probe};
pub use list::List;
pub use material::{Alpha, Classic, Map, Material};
pub use measurement::{Measurement, length_text};
pub use mesh::{
    AxisPlane, Mesh, MorphTarget, Part, PixelScale, PointTree, PointsAndLines, Smoothing, UV_SETS, ViewCone,
};
pub use model::unique_name;
pub use obstacles::{Obstacles, nearest_on};
pub use person::Person;
pub use pose::Pose;
pub use poser::{Instance, Placed, Poser, sun_among};
pub use quantity::{LensQuantity, LightQuantity, MaterialQuantity};
pub use ray::Ray;
pub use screen::Screen;
pub use section::Section;
pub use shape::{Measure, Shape};
pub use statistics::Statistics;
pub use subject::medoid;
pub use texture::{Minify, Pixels, Sampler, decode_srgb, encode_srgb, linear_to_srgb, srgb_to_linear};
pub use transform::{Transform, UpAxis, rows};
pub use tree::Scene;
pub use tree::{Model, ModelFile, ModelImage, Node, Placement, SceneSource};

pub use crate::shared::{Slot, Wrap};
