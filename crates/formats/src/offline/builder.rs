//! Gathers what a reader finds, and makes a scene of it.

use std::path::Path;
use std::rc::Rc;

use glam::{DAffine3, DMat3, Vec3};

use super::camera::Sensor;
use super::files::Files;
use super::item::Item;
use super::lights::{Lamp, Skies};
use super::materials::{Baker, Channel, Emission, Encoding, Lookup, Pattern, Surface, Workshop};
use super::notes::Notes;
use super::place::{At, Place};
use super::shapes::{Geometry, MeshFiles, MeshOptions, Normals, RawMesh, Tubes, Variant, Variants};
use crate::error::{InFile, quoted};
use crate::panorama::read_radiance;
use crate::scene::{Camera, Node, Panorama, Scene};
use crate::text::CodePage;
use crate::{Error, Report, limits};

/// The most that the setting `path.bounces` takes. Roulette has ended nearly every path long before.
const MAX_BOUNCES: u32 = 256;
/// The default of `hybrid.bounces`. Fewer also keep that mode from adding further bounces from its cache.
const HYBRID_BOUNCES: u32 = 4;

/// One use of some geometry.
#[derive(Clone)]
pub struct Shape {
    pub name: Rc<str>,
    pub geometry: Rc<Geometry>,
    /// A transform that mirrors leaves the outside outside.
    pub to_world: DAffine3,
    /// Whether it is turned inside out.
    pub flipped: bool,
    pub surface: Rc<Surface>,
    pub emission: Option<Rc<Emission>>,
}

impl Shape {
    pub fn moved(&self, by: DAffine3) -> Self {
        Self { to_world: by * self.to_world, ..self.clone() }
    }
}

pub struct Builder<'a> {
    pub path: &'a Path,
    pub report: &'a mut Report,
    pub files: Files,
    pub notes: Notes,
    pub workshop: Workshop,
    pub skies: Skies,
    /// The most scatterings on a path.
    pub bounces: Option<u32>,
    /// The items that are being read, outermost first.
    open_items: Vec<*const ()>,
    meshes: MeshFiles,
    shapes: Vec<Shape>,
    lamps: Vec<Lamp>,
    /// The first gives the view.
    sensors: Vec<Sensor>,
}

impl<'a> Builder<'a> {
    pub fn new(path: &'a Path, code_page: CodePage, report: &'a mut Report) -> Self {
        Self {
            path,
            files: Files::new(path, code_page),
            notes: Notes::default(),
            workshop: Workshop::new(path, report.progress.clone()),
            meshes: MeshFiles::default(),
            skies: Skies::default(),
            sensors: Vec::new(),
            bounces: None,
            open_items: Vec::new(),
            shapes: Vec::new(),
            lamps: Vec::new(),
            report,
        }
    }

    pub fn geometry(
        &mut self,
        mesh: RawMesh,
        name: &str,
        normals: Normals,
        place: &Place,
    ) -> Result<Rc<Geometry>, Error> {
        mesh.checked().and_then(|mesh| self.meshes.count(Geometry::new(name, mesh, normals))).at(place)
    }

    pub fn curves(&mut self, Tubes(mesh): Tubes, name: &str, place: &Place) -> Result<Rc<Geometry>, Error> {
        self.notes.approximate("curves, by tubes of four sides");
        self.geometry(mesh, name, Normals::GivenOrFlat, place)
    }

    /// A file that is missing or broken gives a warning, and `None`.
    pub fn mesh_file(
        &mut self,
        name: &str,
        options: MeshOptions,
        place: &Place,
    ) -> Result<Option<Rc<Geometry>>, Error> {
        let Some(path) = self.files.find("mesh", name, place, self.report) else { return Ok(None) };
        self.meshes.geometry(path, options, self.report).at(place)
    }

    /// A file that is missing or broken gives a warning, and `None`.
    pub fn environment_map(&mut self, name: &str, place: &Place) -> Option<Panorama> {
        let path = self.files.find("environment map", name, place, self.report)?;
        read_radiance(&path, self.report).map_err(|fault| self.report.warn(fault)).ok()
    }

    pub fn image(
        &mut self,
        name: &str,
        lookup: Lookup,
        encoding: Encoding,
        channel: Channel,
        place: &Place,
    ) -> Pattern {
        let file = self.files.find("texture", name, place, self.report);
        self.workshop.image(file, lookup, encoding, channel)
    }

    /// The mean of the `owner`'s parameter of this `name`, which cannot vary here.
    pub fn averaged(&mut self, pattern: &Pattern, owner: &impl Item, name: &str) -> Vec3 {
        if pattern.constant().is_none() {
            self.notes.approximate(format!("a textured {} of {}", quoted(name), owner.described()));
        }
        self.workshop.mean(pattern)
    }

    pub fn add_shape(&mut self, shape: Shape, place: &Place) -> Result<(), Error> {
        self.shapes.push(shape);
        limits::NODES.check(self.shapes.len()).at(place)
    }

    /// Adds a copy of each shape of a `group`, moved by `to_world`.
    pub fn add_instance(&mut self, group: &[Shape], to_world: DAffine3, place: &Place) -> Result<(), Error> {
        group.iter().try_for_each(|shape| self.add_shape(shape.moved(to_world), place))
    }

    pub fn add_lamp(&mut self, lamp: Lamp, place: &Place) -> Result<(), Error> {
        self.lamps.push(lamp);
        limits::LIGHTS.check(self.lamps.len()).at(place)
    }

    pub fn add_sensor(&mut self, sensor: Sensor, place: &Place) -> Result<(), Error> {
        sensor.check().at(place)?;
        self.sensors.push(sensor);
        limits::NODES.check(self.sensors.len()).at(place)
    }

    /// Every medium that a reader meets comes here.
    pub fn add_medium(&mut self) {
        self.notes.leave_out("participating media");
    }

    /// `corner_uvs` are what the format gives each triangle of a mesh that has no UVs.
    pub fn finish(mut self, corner_uvs: [[f32; 2]; 3]) -> Result<Scene, Error> {
        let axes = self.sensors.first().map_or(DMat3::IDENTITY, Sensor::axes);
        let mut scene = Scene::default();
        self.place_shapes(axes, corner_uvs, &mut scene)?;
        scene.nodes.extend(self.lamps.iter().filter_map(|lamp| lamp.node(axes)));
        self.report.progress.set("Making the environment", 0.9);
        scene.environment = self.skies.environment(self.path, axes);
        if scene.nodes.is_empty() && self.skies.is_empty() {
            return Err(Error::new(self.path, "the scene has no shapes or lights that could be read"));
        }
        self.place_sensors(axes, &mut scene);
        if let Some(bounces) = self.bounces.filter(|&bounces| bounces <= MAX_BOUNCES) {
            scene.settings.insert("path.bounces".into(), bounces.to_string());
            scene.settings.insert("gi.bounces".into(), bounces.max(1).to_string());
            let for_hybrid = (bounces < HYBRID_BOUNCES).then(|| bounces.max(1).to_string());
            scene.settings.extend(for_hybrid.map(|bounces| ("hybrid.bounces".into(), bounces)));
        }
        self.notes.warn(self.path, self.report);
        Ok(scene)
    }

    fn place_shapes(&mut self, axes: DMat3, corner_uvs: [[f32; 2]; 3], scene: &mut Scene) -> Result<(), Error> {
        self.shapes.retain(|shape| !shape.geometry.mesh.is_empty());
        self.shapes.retain(|shape| shape.emission.is_some() || !shape.surface.is_null());
        let images = self.workshop.take_images(self.report);
        let mut baker = Baker::new(&images, &mut self.notes);
        let mut variants = Variants::new(self.shapes.iter().map(|shape| &shape.geometry), corner_uvs);
        let mut misplaced = 0;
        for Shape { name, geometry, to_world, flipped, surface, emission } in &self.shapes {
            let Some(placed) = geometry.placed(&(DAffine3::from_mat3(axes) * *to_world)) else {
                misplaced += 1;
                continue;
            };
            let fit = geometry.fit(&to_world.matrix3, *flipped, surface.has_relief());
            let baked = baker.material(surface, emission.as_ref(), fit).in_file(self.path)?;
            let variant = Variant {
                flipped: *flipped != surface.is_inverted,
                keeps_colors: surface.color.is_painted,
                uv_transform: baked.uv_transform,
            };
            let (mesh, transform) = variants.mesh(geometry, &placed, variant).in_file(self.path)?;
            let (name, mesh, materials) = (name.to_string(), Some(mesh), vec![baked.material]);
            scene.nodes.push(Node { name, transform, mesh, materials, ..Node::default() });
        }
        let (materials, derived) = baker.finish();
        (scene.meshes, scene.materials) = (variants.meshes.into(), materials.into());
        scene.textures = crate::packing::Textures::new(images.into_iter().chain(derived).collect()).finish();
        if misplaced > 0 {
            self.notes.leave_out(format!("{misplaced} shapes whose transforms are too large"));
        }
        Ok(())
    }

    fn place_sensors(&mut self, axes: DMat3, scene: &mut Scene) {
        for sensor in &self.sensors {
            if sensor.is_mirrored(axes) {
                self.notes.approximate("a camera that is mirrored unlike the first");
            }
            let (name, transform) = (sensor.name.clone(), sensor.transform(axes));
            scene.nodes.push(Node { name, transform, camera: Some(sensor.lens), ..Node::default() });
        }
        let Some(first) = self.sensors.first() else { return };
        scene.view = Some(Camera::through(first.lens, &first.transform(axes).matrix(), scene.pose(0.0).subject()));
        if let Some([radius, focus]) = first.thin_lens.filter(|&[radius, _]| radius > 0.0) {
            // The limits are those of the settings.
            let values = [("path.aperture", (2.0 * radius).min(100.0)), ("path.focus", focus.clamp(0.0, 1e5))];
            scene.settings.extend(values.map(|(key, value)| (key.into(), (value as f32).to_string())));
        }
    }
}

/// A format's reader, which follows the file's items into a `Builder`.
pub trait ItemReader<'a>: Sized {
    fn builder(&mut self) -> &mut Builder<'a>;

    /// Reads an `item` that may lead to others, and so perhaps to itself.
    fn within<T>(&mut self, item: &impl Item, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let (open, address) = (&mut self.builder().open_items, std::ptr::from_ref(item).cast());
        if open.contains(&address) {
            return Err(item.place().error(format!("{} refers to itself", item.described())));
        }
        limits::SCENE_NESTING.check(open.len() + 1).at(item.place())?;
        open.push(address);
        let result = read(self);
        self.builder().open_items.pop();
        item.finish(&mut self.builder().notes);
        result
    }
}
