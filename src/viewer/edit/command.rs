//! Every change to a scene, as a command.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::scene::{Environment, Material, Measurement, Node, Scene, Section, Slot, Texture, Transform, unique_name};

/// Indices are those of the scene that the edit is applied to.
#[derive(Clone, Debug)]
pub(crate) enum Edit {
    /// Adds the nodes of another scene.
    Insert(Box<Scene>),
    /// Replaces a model by the nodes of another scene. Other objects that were parented to it stay where they are.
    Swap(usize, Box<Scene>),
    Delete(Vec<usize>),
    Duplicate(Vec<usize>),
    Reparent {
        node: usize,
        parent: Option<usize>,
    },
    Rename(usize, String),
    Hide(Vec<usize>, bool),
    Transform(Vec<(usize, Transform)>),
    /// Copies the shape, light, lens, probe, up axis and motion of another node.
    Properties(usize, Box<Node>),
    Material(usize, Box<Material>),
    /// Gives a material to surfaces, each a node and one of the parts of its mesh.
    Assign(Vec<(usize, usize)>, Assignment),
    /// Adds a texture, and perhaps puts it in a slot of a material.
    AddTexture(Texture, Option<(usize, Slot)>),
    RemoveTexture(usize),
    Environment(Environment),
    Section(Option<Section>),
    Measurements(Vec<Measurement>),
    Settings(BTreeMap<String, String>),
    StepRate(f32),
    Clip(usize, bool),
}

/// What a surface's material should become.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Assignment {
    Shared(usize),
    /// A copy of the current material that other objects can choose.
    NewShared,
    /// A copy of the current material for this surface alone.
    Own,
    /// The material that the surface has in its model's file.
    Original,
}

impl Edit {
    /// The edit's name in the undo menu.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Insert(_) => "add",
            Self::Swap(..) => "change of model",
            Self::Delete(_) => "delete",
            Self::Duplicate(_) => "duplicate",
            Self::Reparent { .. } => "new parent",
            Self::Rename(..) => "rename",
            Self::Hide(_, true) => "hide",
            Self::Hide(_, false) => "show",
            Self::Transform(_) => "transform",
            Self::Properties(..) => "object change",
            Self::Material(..) | Self::Assign(..) => "material change",
            Self::AddTexture(..) | Self::RemoveTexture(_) => "texture change",
            Self::Environment(_) => "environment change",
            Self::Section(_) => "section",
            Self::Measurements(_) => "measurement",
            Self::Settings(_) => "setting",
            Self::StepRate(_) | Self::Clip(..) => "animation change",
        }
    }

    /// Returns the nodes to select, if the edit adds, removes or renumbers any.
    pub(super) fn apply(self, scene: &mut Scene) -> Option<Vec<usize>> {
        match self {
            Self::Insert(other) => return Some(insert(scene, *other)),
            Self::Swap(node, other) => return Some(swap(scene, node, *other)),
            Self::Delete(nodes) => {
                scene.remove(&nodes);
                return Some(Vec::new());
            }
            Self::Duplicate(nodes) => return Some(duplicate(scene, &nodes)),
            Self::Reparent { node, parent } => return scene.reparent(node, parent).map(|node| vec![node]),
            Self::Rename(node, name) => scene.nodes[node].name = name,
            Self::Hide(nodes, hidden) => nodes.into_iter().for_each(|node| scene.nodes[node].hidden = hidden),
            Self::Transform(changes) => {
                let finite = changes.into_iter().filter(|(_, transform)| transform.matrix().is_finite());
                finite.for_each(|(node, transform)| scene.nodes[node].transform = transform);
            }
            Self::Properties(node, other) => copy_properties(scene, node, *other),
            Self::Material(index, material) => change_material(scene, index, *material),
            Self::Assign(surfaces, assignment) => {
                let mut given = None;
                for (node, surface) in surfaces {
                    let same = given.filter(|_| !matches!(assignment, Assignment::Original));
                    given = same.or_else(|| assigned(scene, node, surface, assignment));
                    scene.nodes[node].materials[surface] = given?;
                }
                scene.tidy();
            }
            Self::AddTexture(texture, place) => {
                let index = scene.add_texture(texture.clone());
                let name = unique_name(&texture.name, |name| {
                    scene.loose_textures().any(|(_, other)| other.name == name && other.path != texture.path)
                });
                scene.textures[index] = Texture { name, ..texture };
                let (material, slot) = place?;
                scene.materials[material].set_map(slot, index);
                scene.tidy();
            }
            Self::RemoveTexture(index) => scene.remove_texture(index),
            Self::Environment(environment) => scene.environment = environment,
            Self::Section(section) => scene.section = section,
            Self::Measurements(measurements) => scene.measurements = measurements,
            Self::Settings(settings) => scene.settings = settings,
            Self::StepRate(rate) => scene.step_rate = Some(rate),
            Self::Clip(index, enabled) => scene.animations[index].enabled = enabled,
        }
        None
    }
}

/// The members of `nodes` that have no ancestor in `nodes`.
pub(crate) fn topmost(scene: &Scene, nodes: &[usize]) -> Vec<usize> {
    let all: HashSet<usize> = nodes.iter().copied().collect();
    nodes.iter().copied().filter(|&node| !scene.lineage(node).skip(1).any(|above| all.contains(&above))).collect()
}

fn swap(scene: &mut Scene, node: usize, other: Scene) -> Vec<usize> {
    let is_attached = |scene: &Scene, index: usize| scene.owner(index) != node;
    // Reparenting only moves nodes that come after `node`, so its index stays valid.
    while let Some(attached) = scene.subtree(&[node]).into_iter().find(|&index| is_attached(scene, index)) {
        scene.reparent(attached, scene.nodes[node].parent);
    }
    let Node { parent, transform, up, .. } = scene.nodes[node];
    scene.remove(&[node]);
    let added = insert(scene, other);
    for &root in &added {
        scene.nodes[root] = Node { parent, transform, up, ..scene.nodes[root].clone() };
    }
    added
}

fn insert(scene: &mut Scene, other: Scene) -> Vec<usize> {
    let first = scene.nodes.len();
    scene.append(other);
    scene.tidy();
    let added: Vec<usize> = (first..scene.nodes.len()).filter(|&node| scene.nodes[node].parent.is_none()).collect();
    make_names_unique(scene, first, &added);
    added
}

fn duplicate(scene: &mut Scene, nodes: &[usize]) -> Vec<usize> {
    let source = scene.clone();
    let copy = |node: usize| scene.copy_from(&source, &source.subtree(&[node]), source.nodes[node].parent);
    let copies: Vec<usize> = topmost(&source, nodes).into_iter().map(copy).collect();
    scene.tidy();
    make_names_unique(scene, source.nodes.len(), &copies);
    copies
}

/// Gives `added` names that none of the first `old` nodes has.
fn make_names_unique(scene: &mut Scene, old: usize, added: &[usize]) {
    let mut taken: HashSet<String> = scene.nodes.iter().take(old).map(|node| node.name.clone()).collect();
    for &node in added {
        scene.nodes[node].name = unique_name(&scene.nodes[node].name, |name| taken.contains(name));
        taken.insert(scene.nodes[node].name.clone());
    }
}

fn copy_properties(scene: &mut Scene, index: usize, other: Node) {
    if let Some(shape) = other.shape.filter(|&shape| scene.nodes[index].shape.is_some_and(|old| old != shape)) {
        scene.nodes[index].mesh = Some(scene.shape_mesh(shape));
        scene.nodes[index].shape = Some(shape);
        scene.tidy();
    }
    let Node { light, camera, probe, up, morph_weights, step, spin, sway, sway_period, .. } = other;
    let old = scene.nodes[index].clone();
    scene.nodes[index] = Node { light, camera, probe, up, morph_weights, step, spin, sway, sway_period, ..old };
}

/// Only a shared material can be renamed, and only to a name that is free.
fn change_material(scene: &mut Scene, index: usize, material: Material) {
    let old = &scene.materials[index];
    let name = match old.is_shared() && !material.name.is_empty() {
        true => unique_name(&material.name, |name| scene.shared_material(name).is_some_and(|other| other != index)),
        false => old.name.clone(),
    };
    let textures = |material: &Material| material.maps.map(|map| map.map(|map| map.texture));
    let may_orphan = textures(old) != textures(&material);
    scene.materials[index] = Material { name, key: old.key.clone(), ..material };
    if may_orphan {
        scene.tidy();
    }
}

fn assigned(scene: &mut Scene, node: usize, surface: usize, assignment: Assignment) -> Option<usize> {
    let present = Material { key: None, ..scene.materials[scene.nodes[node].materials[surface]].clone() };
    Some(match assignment {
        Assignment::Shared(index) => index,
        Assignment::Own => scene.add_material(Material { name: String::new(), ..present }),
        Assignment::NewShared if present.name.is_empty() => {
            scene.add_material(Material { name: "Material".into(), ..present })
        }
        Assignment::NewShared => scene.add_material(present),
        Assignment::Original => {
            let owner = scene.owner(node);
            let model = scene.nodes[owner].placement.as_ref()?.model.clone();
            let original = model.content.nodes[model.part(scene.nodes[node].part.as_deref()?)?].materials[surface];
            let siblings = scene.subtree(&[owner]).into_iter().filter(|&part| scene.owner(part) == owner);
            let mut in_use = siblings.flat_map(|part| scene.nodes[part].materials.clone());
            let kept = in_use.find(|&index| scene.materials[index].key == model.content.materials[original].key);
            kept.unwrap_or_else(|| scene.import_material(&model.content, original, &mut HashMap::new()))
        }
    })
}
