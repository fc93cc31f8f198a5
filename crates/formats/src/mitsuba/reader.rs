//! What is known while a scene's plugins are read: its ids, and what has been made of each element.

use std::collections::HashMap;
use std::rc::Rc;

use super::element::{Element, same_name};
use crate::Error;
use crate::error::quoted;
use crate::offline::materials::{Pattern, Surface};
use crate::offline::shapes::Geometry;
use crate::offline::{Builder, Item, ItemReader, Shape};

/// The tags of the plugins that are read, each of which needs a type.
const PLUGINS: [&str; 5] = ["bsdf", "emitter", "sensor", "shape", "texture"];

/// Properties that tune Mitsuba's speed or sampling, or that change nothing in a still picture.
const IMMATERIAL: [&str; 18] = [
    "sampling_weight",
    "sample_visible",
    "max_anisotropy",
    "accel",
    "cache",
    "format",
    "far_clip",
    "shutter_open",
    "shutter_close",
    "mis_compensation",
    "use_fast_approx",
    "collapse",
    "resolution",
    "silhouette_sampling_weight",
    "flip_invalid_normals",
    "use_shadowing_function",
    "complex_sun",
    "load_materials",
];

pub(super) struct Reader<'a> {
    pub builder: Builder<'a>,
    /// Whether the file is of Mitsuba 0.6 or older, where a few defaults and axes differ.
    pub is_legacy: bool,
    pub surfaces: HashMap<*const Element, Rc<Surface>>,
    /// Also by whether the value is light.
    pub patterns: HashMap<(*const Element, bool), Pattern>,
    pub groups: HashMap<*const Element, Rc<[Shape]>>,
    /// How many shapes all the groups have.
    pub shape_count: usize,
    /// For shapes with no BSDF, which are black if they emit.
    pub grey: Rc<Surface>,
    pub black: Rc<Surface>,
    /// By type, and whether it is textured.
    pub primitives: HashMap<(&'a str, bool), Rc<Geometry>>,
    ids: HashMap<&'a str, &'a Element>,
}

impl<'a> ItemReader<'a> for Reader<'a> {
    fn builder(&mut self) -> &mut Builder<'a> {
        &mut self.builder
    }
}

impl<'a> Reader<'a> {
    pub fn new(root: &'a Element, builder: Builder<'a>) -> Result<Self, Error> {
        let is_legacy = root.attribute("version").is_some_and(|version| version.trim().starts_with("0."));
        let (surfaces, patterns, groups, primitives, ids) = Default::default();
        let [grey, black] =
            [(0.5, "default"), (0.0, "light")].map(|(it, name)| Surface::diffuse(it).named(name).into());
        let mut reader =
            Self { builder, is_legacy, surfaces, patterns, groups, shape_count: 0, grey, black, primitives, ids };
        reader.survey(root)?;
        Ok(reader)
    }

    /// Notes the ids at any depth, and the kinds of element that are never shown.
    fn survey(&mut self, element: &'a Element) -> Result<(), Error> {
        let named = match &*element.tag {
            "alias" => Some((element.required("as")?, self.by_id(element)?)),
            "ref" => None,
            _ => element.attribute("id").map(|id| (id, element)),
        };
        if let Some((id, first)) = named.and_then(|(id, element)| Some((id, self.ids.insert(id, element)?))) {
            let (file, line) = (first.place.file.display(), first.place.line);
            return Err(element.place.error(format!("the id {} is taken already, at {file}:{line}", quoted(id))));
        }
        match &*element.tag {
            tag if PLUGINS.contains(&tag) => _ = element.required("type")?,
            "medium" => self.builder.add_medium(),
            "subsurface" => self.builder.notes.leave_out("subsurface scattering"),
            "animation" => self.builder.notes.leave_out("motion blur"),
            _ => {}
        }
        element.children.iter().try_for_each(|child| self.survey(child))
    }

    fn by_id(&self, reference: &Element) -> Result<&'a Element, Error> {
        let id = reference.required("id")?;
        self.ids.get(id).copied().ok_or_else(|| reference.place.error(format!("nothing has the id {}", quoted(id))))
    }

    /// What a `<ref>` refers to, or any other element itself.
    pub fn resolved(&self, element: &'a Element) -> Result<&'a Element, Error> {
        if element.tag == "ref" { self.by_id(element) } else { Ok(element) }
    }

    /// The children with this `tag`, given in place or by reference.
    pub fn nested(&self, parent: &'a Element, tag: &str) -> Result<Vec<&'a Element>, Error> {
        let mut found = Vec::new();
        for child in &parent.children {
            let element = self.resolved(child)?;
            found.extend((element.tag == tag).then_some(element).inspect(|_| child.is_read.set(true)));
        }
        Ok(found)
    }

    pub fn approximate(&mut self, plugin: &Element) {
        self.builder.notes.approximate(plugin.described());
        plugin.skip_properties();
    }

    pub fn leave_out(&mut self, plugin: &Element) {
        self.builder.notes.leave_out(plugin.described());
        plugin.skip_properties();
    }

    /// Names the properties that nothing asked for, of the plugins that were read.
    pub fn note_unread(&mut self, element: &'a Element) {
        /// These are not properties, even where they have a name.
        const PARTS: [&str; 8] = ["bsdf", "emitter", "film", "medium", "sampler", "sensor", "shape", "subsurface"];
        let was_read = PLUGINS.contains(&&*element.tag) && element.is_read.get();
        for child in &element.children {
            let is_property = self.resolved(child).is_ok_and(|it| !PARTS.contains(&&*it.tag));
            let name = child.attribute("name").filter(|_| was_read && is_property && !child.is_read.get());
            if let Some(name) = name.filter(|name| !IMMATERIAL.iter().any(|it| same_name(it, name))) {
                self.builder.notes.leave_out(format!("{} of {}", quoted(name), element.described()));
            }
            self.note_unread(child);
        }
    }
}
