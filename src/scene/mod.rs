//! A scene as plain data. Nothing here touches a file or a device.
//!
//! Heavy data (meshes, pixels) sits behind `Arc` and never changes in place, so a scene is cheap to clone and the
//! renderer can tell what to upload again by comparing pointers.

mod assemble;
mod bounds;
mod camera;
pub(crate) mod color;
mod deform;
mod environment;
mod hierarchy;
mod light;
mod material;
mod mesh;
mod model;
mod motion;
mod node;
mod pose;
mod shape;
mod texture;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use bounds::Bounds;
pub(crate) use camera::{Camera, Lens, Projection};
pub(crate) use environment::{Environment, Panorama, Surroundings};
pub(crate) use light::{Falloff, Light, LightKind, Probe};
pub(crate) use material::{Alpha, Classic, Map, Material, Slot};
pub(crate) use mesh::{Mesh, MorphTarget, Part, Smoothing};
pub(crate) use model::{Model, ModelFile, ModelImage, Placement, unique_name};
pub(crate) use node::{Animation, Channel, Interpolation, Node, Property, Skin, Transform, UpAxis};
pub(crate) use pose::{Instance, Placed, Pose};
pub(crate) use shape::{Measure, Shape};
pub(crate) use texture::{Pixels, Sampler, Texture, Wrap, decode_srgb, encode_srgb, linear_to_srgb, srgb_to_linear};

/// Models, lights, cameras and their surroundings, ready to render.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// A parent always comes before its children.
    pub(crate) nodes: Vec<Node>,
    pub(crate) meshes: Vec<Arc<Mesh>>,
    pub(crate) materials: Vec<Material>,
    pub(crate) textures: Vec<Texture>,
    /// Where the textures that came with a model are from, by their index.
    pub(crate) model_images: BTreeMap<usize, ModelImage>,
    pub(crate) skins: Vec<Skin>,
    pub(crate) animations: Vec<Animation>,
    pub(crate) environment: Environment,
    /// The view that the scene was saved with.
    pub(crate) view: Option<Camera>,
    /// Render settings that differ from the defaults, by the keys of `halation settings`.
    pub(crate) settings: BTreeMap<String, String>,
    /// Steps of the draw series played each second; `None` plays one a second.
    pub(crate) step_rate: Option<f32>,
    pub(crate) bent: deform::Memo,
}
