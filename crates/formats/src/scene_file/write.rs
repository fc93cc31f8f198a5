//! A scene as the tables of a scene file, leaving out what has its default or comes from a model.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::fields::{ANY, Fields, POSITIVE};
use super::value::{Data, Table, Value};
use super::version::VERSION;
use super::{material, meshes, schema};
use crate::file::stem_of;
use crate::scene::{
    Camera, Environment, FovAxis, Material, Measurement, Mesh, Model, Node, Placement, Scene, Section, Surroundings,
    unique_name,
};

pub(super) fn document(scene: &Scene) -> Table {
    let mut document = Table::default();
    document.put("version", Data::Number(VERSION.into()));
    document.put_table("view", scene.view.map(view).unwrap_or_default());
    document.put_table("environment", environment(&scene.environment));
    let mut section = Table::default();
    if let Some(Section { mut normal, mut offset }) = scene.section {
        section.field("normal", &mut normal, ANY);
        section.field("offset", &mut offset, ANY);
    }
    document.put_table("section", section);
    let mut animation = Table::default();
    scene.step_rate.into_iter().for_each(|mut rate| animation.field("step_rate", &mut rate, 1e-6..=1e6));
    document.put_table("animation", animation);
    document.put_table("settings", settings(&scene.settings));
    document.put_table("textures", textures(scene));
    let mut materials = Table::default();
    for material in scene.materials.iter().filter(|material| material.is_shared()) {
        materials.put(&material.name, own_material(scene, material));
    }
    document.put_table("materials", materials);
    // Ends that differ only beyond the digits that are written would not be read back.
    let measurements = scene.measurements.iter().copied().map(measurement).filter(|it| it.get("from") != it.get("to"));
    if measurements.clone().next().is_some() {
        document.put("measurement", Data::list(measurements.map(Data::Table)));
    }
    let objects = Objects::new(scene);
    document.put("object", Data::list(objects.tables().map(Data::Table)));
    // Last, since they are long and not for reading.
    let own_meshes = objects
        .own_meshes()
        .map(|mesh| (objects.mesh_name(mesh), Data::Table(meshes::write(&scene.meshes[mesh])).into()));
    document.put_table("meshes", Table(own_meshes.collect()));
    document
}

/// The node of each `[[object]]` that `document` has, in order.
pub(super) fn object_nodes(scene: &Scene) -> impl Iterator<Item = usize> {
    (0..scene.nodes.len()).filter(|&node| scene.owner(node) == node)
}

fn view(mut camera: Camera) -> Table {
    // Orbiting leaves long fractions. A millionth of the distance in view is far less than a pixel.
    let digits = 10_f64.powi(6 - camera.eye.distance(camera.target).max(1e-12).log10().floor() as i32);
    [camera.eye, camera.target] = [camera.eye, camera.target].map(|point| (point * digits).round() / digits);
    let mut table = Table::default();
    schema::view(&mut table, &mut camera);
    table.0.retain(|(key, value)| match key.as_str() {
        "up" => camera.up != DVec3::Y,
        "fov_axis" => camera.lens.axis != FovAxis::Vertical,
        "near" => camera.lens.near > 0.0,
        _ => value.text().ok() != Some("perspective"),
    });
    table
}

fn measurement(mut measurement: Measurement) -> Table {
    let mut table = Table::default();
    schema::measurement(&mut table, &mut measurement);
    table
}

fn environment(environment: &Environment) -> Table {
    let mut table = Table::default();
    match &environment.surroundings {
        Surroundings::Sky => {}
        Surroundings::BuiltIn(kind) => table.put("built_in", Data::Text(kind.name().into())),
        Surroundings::Constant(color) => table.color("color", &mut Vec3::clone(color), POSITIVE),
        Surroundings::File { path, .. } => table.put("panorama", Data::Path(path.clone())),
    }
    table.0.extend(schema::changes(environment, &Environment::default(), schema::environment).0);
    table
}

fn settings(settings: &BTreeMap<String, String>) -> Table {
    let data = |text: &String| text.parse().map_or_else(|_| Data::Text(text.clone()), Data::Number);
    Table(settings.iter().map(|(key, text)| (key.clone(), data(text).into())).collect())
}

/// The textures that maps alone would not bring back: those with a chosen name, and those that no map uses.
fn textures(scene: &Scene) -> Table {
    let maps = scene.materials.iter().flat_map(|material| material.maps.iter().flatten());
    let used: HashSet<_> = maps
        .filter(|map| !scene.model_images.contains_key(&map.texture))
        .map(|map| scene.textures[map.texture].path.as_deref())
        .collect();
    let mut table = Table::default();
    for (path, texture) in scene.loose_textures() {
        if texture.name != stem_of(path) || !used.contains(&Some(path)) {
            table.put(&unique_name(&texture.name, |name| table.get(name).is_some()), Data::Path(path.into()));
        }
    }
    table
}

fn own_material(scene: &Scene, material: &Material) -> Data {
    Data::Table(material::write((scene, material), (scene, &Material::default())))
}

struct Objects<'a> {
    scene: &'a Scene,
    /// The nodes of each object, itself first.
    members: BTreeMap<usize, Vec<usize>>,
    /// For the objects that were read with one, and those that are parents and cannot be told by their names.
    ids: HashMap<usize, String>,
    /// The names that meshes were read with, by their addresses.
    mesh_names: HashMap<*const Mesh, &'a str>,
}

impl<'a> Objects<'a> {
    fn new(scene: &'a Scene) -> Self {
        let mut members = BTreeMap::<usize, Vec<usize>>::new();
        (0..scene.nodes.len()).for_each(|node| members.entry(scene.owner(node)).or_default().push(node));
        let mut names = HashMap::<&str, usize>::new();
        members.keys().for_each(|&object| *names.entry(&scene.nodes[object].name).or_default() += 1);
        let parents = members.keys().filter_map(|&object| scene.nodes[object].parent).map(|parent| scene.owner(parent));
        let (mut ids, mut taken) = (HashMap::new(), HashSet::new());
        for &object in members.keys() {
            let Node { name, source_index, .. } = &scene.nodes[object];
            let own = source_index.and_then(|index| scene.source.as_ref()?.ids.get(index)?.as_deref());
            let is_free =
                |&id: &&'a str| names.get(id).is_none_or(|&count| count == 1 && id == name) && taken.insert(id);
            ids.extend(own.filter(is_free).map(|id| (object, id.to_owned())));
        }
        for object in parents.filter(|&object| names[scene.nodes[object].name.as_str()] > 1) {
            let id = || format!("{} #{object}", scene.nodes[object].name);
            ids.entry(object).or_insert_with(|| unique_name(&id(), |id| names.contains_key(id) || taken.contains(id)));
        }
        let named = scene.source.iter().flat_map(|source| &source.meshes);
        let mesh_names = named.map(|(name, mesh)| (Arc::as_ptr(mesh), name.as_str())).collect();
        Self { scene, members, ids, mesh_names }
    }

    fn mesh_name(&self, mesh: usize) -> String {
        match self.mesh_names.get(&Arc::as_ptr(&self.scene.meshes[mesh])) {
            Some(&name) => name.into(),
            None => {
                // Steps of this size never reach a number that another mesh may take.
                let mut names = (mesh..).step_by(self.scene.meshes.len()).map(|number| number.to_string());
                names.find(|name| self.mesh_names.values().all(|taken| taken != name)).unwrap_or_default()
            }
        }
    }

    /// The meshes that are neither a shape's nor a model's.
    fn own_meshes(&self) -> impl Iterator<Item = usize> {
        let objects = self.members.keys().map(|&object| &self.scene.nodes[object]);
        let plain = objects.filter(|node| node.placement.is_none() && node.shape.is_none());
        BTreeSet::from_iter(plain.filter_map(|node| node.mesh)).into_iter()
    }

    fn tables(&self) -> impl Iterator<Item = Table> {
        self.members.iter().map(|(&index, members)| {
            let node = &self.scene.nodes[index];
            let mut table = Table::default();
            table.put("name", Data::Text(node.name.clone()));
            self.ids.get(&index).into_iter().for_each(|id| table.put("id", Data::Text(id.clone())));
            if let Some(parent) = node.parent {
                let object = self.scene.owner(parent);
                table
                    .put("parent", Data::Text(self.ids.get(&object).unwrap_or(&self.scene.nodes[object].name).clone()));
                let part = self.scene.nodes[parent].part.as_deref().filter(|_| parent != object);
                part.into_iter().for_each(|key| table.put("parent_part", Data::Text(key.into())));
            }
            match &node.placement {
                Some(placement) => self.placement(&mut table, placement, members),
                None => {
                    node.shape.into_iter().for_each(|mut shape| table.plain("shape", &mut shape));
                    let own_mesh = node.mesh.filter(|_| node.shape.is_none());
                    own_mesh.into_iter().for_each(|mesh| table.put("mesh", Data::Text(self.mesh_name(mesh))));
                    table.0.extend(schema::changes(node, &Node::default(), schema::node).0);
                    let material =
                        node.materials.first().filter(|_| node.mesh.is_some()).map(|&index| self.material(index));
                    material
                        .filter(|data| *data != Data::Table(Table::default()))
                        .into_iter()
                        .for_each(|data| table.put("material", data));
                }
            }
            table
        })
    }

    fn placement(&self, table: &mut Table, placement: &Placement, members: &[usize]) {
        let (model, root) = (&*placement.model, &self.scene.nodes[members[0]]);
        material::write_model_file(table, &model.file);
        root.part.iter().for_each(|key| table.put("part", Data::Text(key.to_string())));
        table.0.extend(schema::changes(root, &model.root(root.part.as_deref()), schema::node).0);

        let used: BTreeSet<usize> =
            members.iter().flat_map(|&node| &self.scene.nodes[node].materials).copied().collect();
        let throughout = used.first().filter(|&&index| used.len() == 1 && self.scene.materials[index].key.is_none());
        match throughout {
            Some(&index) => table.put("material", self.material(index)),
            None => self.surfaces(root).into_iter().for_each(|list| table.put("material", Data::list(list))),
        }
        self.clips(table, model, members);

        let mut materials = Table::default();
        for material in used.iter().map(|&index| &self.scene.materials[index]) {
            let base = model.content.materials.iter().find(|base| base.key == material.key);
            if let Some((key, base)) = material.key.as_ref().zip(base) {
                materials.put_table(key, material::write((self.scene, material), (&model.content, base)));
            }
        }
        table.put_table("materials", materials);
        table.put_table("parts", self.parts(model, members, throughout.is_none()));
        if let Some(Ok(mut unmatched)) = placement.unmatched.as_deref().map(Value::parse) {
            material::anchor_paths(&mut unmatched, Path::new(""));
            unmatched.children_mut().into_iter().for_each(|(key, value)| merge(table, key, value));
        }
    }

    fn parts(&self, model: &Model, members: &[usize], with_materials: bool) -> Table {
        let nodes = members.iter().map(|&index| &self.scene.nodes[index]);
        let present: HashMap<_, _> = nodes.map(|node| (node.part.as_deref(), node)).collect();
        let top = self.scene.nodes[members[0]].part.as_deref();
        let mut parts = Table::default();
        for base in model.parts(top).into_iter().map(|index| &model.content.nodes[index]) {
            let Some(key) = base.part.as_deref().filter(|&key| Some(key) != top) else { continue };
            let mut table = Table::default();
            if let Some(node) = present.get(&Some(key)) {
                if node.name != base.name {
                    table.put("name", Data::Text(node.name.clone()));
                }
                table.0.extend(schema::changes(*node, base, schema::node).0);
                if let Some(list) = self.surfaces(node).filter(|_| with_materials) {
                    table.put("material", if let [only] = &list[..] { only.clone() } else { Data::list(list) });
                }
            } else if base
                .parent
                .is_none_or(|parent| present.contains_key(&model.content.nodes[parent].part.as_deref()))
            {
                table.put("deleted", Data::Bool(true));
            }
            parts.put_table(key, table);
        }
        parts
    }

    /// The names of the clips that are on, unless those are the model's own choice.
    fn clips(&self, table: &mut Table, model: &Model, members: &[usize]) {
        let clips = self.scene.animations.iter();
        let clips = clips
            .filter(|clip| clip.channels.first().is_some_and(|channel| members.binary_search(&channel.node).is_ok()));
        let original = &model.content.animations;
        if clips.clone().any(|clip| original.iter().any(|base| base.name == clip.name && base.enabled != clip.enabled))
        {
            table.put(
                "animations",
                Data::list(clips.filter(|clip| clip.enabled).map(|clip| Data::Text(clip.name.clone()))),
            );
        }
    }

    /// The material of each surface of a model's part, unless all are still the model's.
    fn surfaces(&self, node: &Node) -> Option<Vec<Data>> {
        let list: Vec<Data> = node.materials.iter().map(|&index| self.material(index)).collect();
        list.iter().any(|data| *data != Data::Bool(false)).then_some(list)
    }

    fn material(&self, index: usize) -> Data {
        match &self.scene.materials[index] {
            material if material.key.is_some() => Data::Bool(false),
            material if material.is_shared() => Data::Text(material.name.clone()),
            material => own_material(self.scene, material),
        }
    }
}

/// Adds an entry, joining its table with the one that is there already.
fn merge(table: &mut Table, key: &str, value: &Value) {
    match (table.0.iter_mut().find(|entry| entry.0 == key).map(|entry| &mut entry.1.data), &value.data) {
        (Some(Data::Table(present)), Data::Table(more)) => {
            more.0.iter().for_each(|(key, value)| merge(present, key, value))
        }
        (Some(_), _) => {}
        (None, data) => table.put(key, data.clone()),
    }
}
