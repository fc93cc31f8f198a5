//! The types that hold each other: a scene has nodes, a node may place a model, and a model is a scene.

use std::collections::BTreeMap;
use std::mem::discriminant;
use std::path::PathBuf;
use std::sync::Arc;

use glam::Vec3;

use super::deform::DeformCache;
use super::{
    Animation, Camera, Environment, Lens, Light, List, Material, Measurement, Mesh, Probe, Section, Shape, Skin,
    Texture, Transform, UpAxis,
};

/// Models, lights, cameras and their surroundings, ready to render.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// A parent always comes before its children.
    pub nodes: List<Node>,
    pub meshes: List<Arc<Mesh>>,
    pub materials: List<Material>,
    pub textures: Vec<Texture>,
    /// Where the textures that came with a model are from, by their index.
    pub model_images: BTreeMap<usize, ModelImage>,
    pub skins: Vec<Skin>,
    pub animations: Vec<Animation>,
    pub environment: Environment,
    pub section: Option<Section>,
    pub measurements: Vec<Measurement>,
    /// The view that the scene was saved with.
    pub view: Option<Camera>,
    /// Render settings that differ from the defaults, by the keys of `halation settings`.
    pub settings: BTreeMap<String, String>,
    /// Steps of the draw series played each second; `None` plays one a second.
    pub step_rate: Option<f32>,
    pub deform_cache: DeformCache,
    /// The scene file that it was opened from, if it came from one alone.
    pub source: Option<Arc<SceneSource>>,
}

/// A scene file as it was opened. A save edits its text, and so keeps what its author wrote.
pub struct SceneSource {
    pub text: String,
    /// What the file's paths are relative to.
    pub folder: PathBuf,
    /// The scene that the text gave.
    pub scene: Scene,
    /// The `id` of each of the file's objects.
    pub ids: Vec<Option<String>>,
    /// The file's `[meshes]`, with their names.
    pub meshes: Vec<(String, Arc<Mesh>)>,
}

impl std::fmt::Debug for SceneSource {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("SceneSource").field("folder", &self.folder).finish_non_exhaustive()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub transform: Transform,
    /// Hides its descendants too.
    pub hidden: bool,
    /// An index into `Scene::meshes`.
    pub mesh: Option<usize>,
    /// For each part of the mesh, an index into `Scene::materials`.
    pub materials: Vec<usize>,
    pub skin: Option<usize>,
    pub morph_weights: Vec<f32>,
    pub light: Option<Light>,
    pub camera: Option<Lens>,
    pub probe: Option<Probe>,
    /// The step of the draw series that shows this node and its descendants. `None` is always.
    pub step: Option<u32>,
    /// Degrees a second about the node's own axes, as a rotation vector.
    pub spin: Vec3,
    /// The node swings this far to each side of its place, in its parent's space, once every `sway_period` seconds.
    pub sway: Vec3,
    pub sway_period: f32,
    /// Applied before the transform.
    pub up: UpAxis,
    /// What the mesh was made from, if it is a primitive.
    pub shape: Option<Shape>,
    /// Set on the topmost node of each use of a model file.
    pub placement: Option<Placement>,
    /// The node's key in the model that it came from.
    pub part: Option<Arc<str>>,
    /// The node's index among the objects of `Scene::source`. A copy has none.
    pub source_index: Option<usize>,
}

impl Node {
    /// What the node is, as a name for one that has none: "Sphere", "Spot light".
    pub fn kind_name(&self) -> String {
        let shape =
            Shape::KINDS.iter().find(|kind| self.shape.is_some_and(|s| discriminant(&s) == discriminant(&kind.1)));
        let light = Light::KINDS
            .iter()
            .find(|kind| self.light.is_some_and(|l| discriminant(&l.kind) == discriminant(&kind.1.kind)));
        let name = match (shape, light) {
            (Some(kind), _) => kind.0.into(),
            (_, Some(kind)) => format!("{} light", kind.0),
            _ if self.camera.is_some() => "camera".into(),
            _ if self.probe.is_some() => "probe".into(),
            _ if self.placement.is_some() => "model".into(),
            _ if self.mesh.is_some() => "mesh".into(),
            _ => "group".into(),
        };
        name[..1].to_uppercase() + &name[1..]
    }
}

/// One use of a model in a scene.
#[derive(Clone)]
pub struct Placement {
    pub model: Arc<Model>,
    /// What the scene file said about parts that the model lacks at present, kept for the next save.
    pub unmatched: Option<Arc<str>>,
}

/// A model as it was loaded. Its nodes, materials, images and clips each have a key: a name that no other has.
pub struct Model {
    pub file: ModelFile,
    /// Every file that it was read from, or that it looked for.
    pub sources: Vec<PathBuf>,
    /// All the models of the zip or folder that it came in.
    pub siblings: Vec<PathBuf>,
    /// Empty if the file is missing or broken.
    pub content: Scene,
}

/// A model file, and the choices it is loaded with.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ModelFile {
    /// Absolute.
    pub path: PathBuf,
    pub scene: Option<String>,
    pub variant: Option<String>,
}

/// An image that a model holds or refers to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ModelImage {
    pub file: ModelFile,
    pub key: Arc<str>,
}
