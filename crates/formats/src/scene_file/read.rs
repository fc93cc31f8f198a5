//! The top level of a scene file, into a scene.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::{DVec3, Vec3};

use super::fields::{ANY, Entry, Fields, POSITIVE, choose};
use super::value::{Data, ParseError, Parsed, Value};
use super::version::{VERSION, newer_version};
use super::{Library, meshes, schema};
use crate::scene::{BuiltIn, Camera, Environment, Material, Measurement, Scene, Section, Surroundings};
use crate::{Error, Report};

/// The file being read.
pub(super) struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub folder: PathBuf,
}

impl Source<'_> {
    pub fn error(&self, error: ParseError) -> Error {
        let line = self.text.bytes().take(error.at).filter(|&byte| byte == b'\n').count() + 1;
        Error::at_line(self.path, line, error.message)
    }
}

pub(super) struct Reader<'a> {
    pub scene: &'a mut Scene,
    pub library: &'a mut Library,
    pub report: &'a mut Report,
    pub source: &'a Source<'a>,
    pub check_setting: fn(&str, &str) -> Result<String, String>,
}

/// The shared materials of the file being read, by their names in it.
pub(super) type SharedMaterials<'a> = BTreeMap<&'a str, usize>;

/// The same, of its `[meshes]`.
pub(super) type NamedMeshes<'a> = BTreeMap<&'a str, usize>;

impl Reader<'_> {
    pub fn document(&mut self, document: &Value) -> Parsed<()> {
        let mut entry = Entry::new(document)?;
        if let Some(newer) = newer_version(document) {
            return Err(newer);
        }
        let unmarked = || document.error("this is not a scene file, which starts with `version = 1`");
        let version = entry.take("version").ok_or_else(unmarked)?;
        if (1..=VERSION).all(|known| version.data != Data::Number(known.into())) {
            return Err(version.expected(&format!("a version from 1 to {VERSION}")));
        }
        let [view, environment, animation, objects] =
            ["view", "environment", "animation", "object"].map(|key| entry.take(key));
        let (settings, textures, materials) =
            (entry.named("settings")?, entry.named("textures")?, entry.named("materials")?);
        let (own_meshes, section) = (entry.named("meshes")?, entry.take("section"));
        let measurements = entry.take("measurement");
        entry.finish()?;

        measurements.map_or(&[][..], Value::items).iter().try_for_each(|value| self.measurement(value))?;
        section.map(|section| self.section(section)).transpose()?;
        view.map(|view| self.view(view)).transpose()?;
        environment.map(|environment| self.environment(environment)).transpose()?;
        if let Some(animation) = animation {
            let mut entry = Entry::new(animation)?;
            entry.field("step_rate", &mut self.scene.step_rate, 1e-6..=1e6);
            entry.finish()?;
        }
        settings.iter().try_for_each(|(key, value)| self.setting(key, value))?;
        for (name, path) in textures {
            let index = self.image(path)?;
            self.scene.textures[index].name = name.clone();
        }
        let mut shared = SharedMaterials::new();
        for (index, (name, value)) in materials.iter().enumerate() {
            let named = Material { name: name.clone(), source_index: Some(index), ..Material::default() };
            let material = self.material(value, named)?;
            shared.insert(name, self.scene.add_material(material));
        }
        let mut named_meshes = NamedMeshes::new();
        for (name, value) in own_meshes {
            named_meshes.insert(name, self.scene.meshes.len());
            self.scene.meshes.push(meshes::read(value)?.into());
        }
        self.objects(objects.map_or(&[], Value::items), &shared, &named_meshes)
    }

    pub fn warn(&mut self, error: ParseError) {
        self.report.warn(self.source.error(error));
    }

    fn view(&mut self, value: &Value) -> Parsed<()> {
        let mut camera = Camera::look_at(DVec3::ZERO, DVec3::ZERO, 45.0);
        let mut entry = Entry::new(value)?;
        schema::view(&mut entry, &mut camera);
        entry.finish()?;
        if camera.eye == camera.target {
            return Err(value.error("the view needs an `eye` that is apart from its `target`"));
        }
        self.scene.view = Some(camera);
        Ok(())
    }

    fn section(&mut self, value: &Value) -> Parsed<()> {
        let (mut entry, mut normal, mut offset) = (Entry::new(value)?, DVec3::Y, 0.0_f64);
        entry.field("normal", &mut normal, ANY);
        entry.field("offset", &mut offset, ANY);
        entry.finish()?;
        self.scene.section = Some(Section::new(normal.extend(offset).into()).map_err(|why| value.error(why))?);
        Ok(())
    }

    fn measurement(&mut self, value: &Value) -> Parsed<()> {
        let (mut entry, mut measurement) = (Entry::new(value)?, Measurement::default());
        schema::measurement(&mut entry, &mut measurement);
        entry.finish()?;
        if measurement.from == measurement.to {
            return Err(value.error("a measurement needs a `from` that is apart from its `to`"));
        }
        self.scene.measurements.push(measurement);
        Ok(())
    }

    fn environment(&mut self, value: &Value) -> Parsed<()> {
        let (mut environment, mut color) = (Environment::default(), Vec3::ZERO);
        let mut entry = Entry::new(value)?;
        schema::environment(&mut entry, &mut environment);
        entry.color("color", &mut color, POSITIVE);
        let sources = (entry.take("color"), entry.take("panorama"), entry.take("built_in"));
        entry.finish()?;
        environment.surroundings = match sources {
            (None, None, None) => Surroundings::Sky,
            (None, None, Some(name)) => Surroundings::BuiltIn(choose(name, &BuiltIn::NAMED)?),
            (Some(_), None, None) => Surroundings::Constant(color),
            (None, Some(panorama), None) => {
                let path = panorama.path(&self.source.folder)?;
                Surroundings::File { image: self.library.panorama(&path, self.report), path }
            }
            (.., Some(name)) => {
                return Err(name.error("an environment that is `built_in` has no `color` or `panorama`"));
            }
            (Some(color), Some(_), None) => {
                return Err(color.error("the environment has a `color` or a `panorama`, not both"));
            }
        };
        self.scene.environment = environment;
        Ok(())
    }

    /// An unquoted key with a dot in it is a table to TOML, and is taken as the key that was meant.
    fn setting(&mut self, key: &str, value: &Value) -> Parsed<()> {
        let text = match &value.data {
            Data::Table(table) => {
                return table.0.iter().try_for_each(|(end, value)| self.setting(&format!("{key}.{end}"), value));
            }
            Data::Text(text) => text.clone(),
            other => other.inline(None),
        };
        let checked = (self.check_setting)(key, &text).map_err(|error| value.error(error))?;
        self.scene.settings.insert(key.trim().into(), checked);
        Ok(())
    }
}
