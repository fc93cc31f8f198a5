//! One XML element: a plugin with its properties, or one of those.

use std::cell::Cell;

use glam::DVec3;

use crate::Error;
use crate::error::quoted;
use crate::offline::{At, Item, Notes, Place, parse_finite};

pub(super) struct Element {
    /// In lower case.
    pub tag: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub place: Place,
    /// Whether a reader has asked for it.
    pub is_read: Cell<bool>,
}

/// Whether two names are the same, be they in `camelCase` or in `snake_case`.
pub(super) fn same_name(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|name| name.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase()));
    a.eq(b)
}

/// The numbers in a list, which commas or spaces divide.
pub(super) fn numbers_in(text: &str) -> Result<Vec<f64>, String> {
    text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()).map(parse_finite).collect()
}

impl Item for Element {
    fn class_and_kind(&self) -> [&str; 2] {
        [&self.tag, self.kind()]
    }

    fn place(&self) -> &Place {
        &self.place
    }

    fn finish(&self, _: &mut Notes) {
        self.is_read.set(true);
    }
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub fn required(&self, name: &str) -> Result<&str, Error> {
        self.attribute(name).ok_or_else(|| self.place.error(format!("<{}> needs the attribute `{name}`", self.tag)))
    }

    /// The plugin's type.
    pub fn kind(&self) -> &str {
        self.attribute("type").unwrap_or_default()
    }

    /// Its id, or else its type.
    pub fn name(&self) -> &str {
        self.attribute("id").unwrap_or(self.kind())
    }

    /// The child of this name.
    pub fn property(&self, name: &str) -> Option<&Self> {
        let found = self.children.iter().find(|child| child.attribute("name").is_some_and(|own| same_name(own, name)));
        found.inspect(|child| child.is_read.set(true))
    }

    /// Keeps all of its properties out of the warning.
    pub fn skip_properties(&self) {
        self.children.iter().for_each(|child| child.is_read.set(true));
    }

    pub fn text(&self, name: &str) -> Result<Option<&str>, Error> {
        self.property(name).map(|property| property.required("value")).transpose()
    }

    pub fn file_name(&self) -> Result<&str, Error> {
        self.text("filename")?.ok_or_else(|| self.place.error(format!("{} needs a `filename`", self.described())))
    }

    pub fn number(&self, name: &str) -> Result<Option<f64>, Error> {
        self.property(name).map(|property| parse_finite(property.required("value")?).at(&property.place)).transpose()
    }

    pub fn number_or(&self, name: &str, default: f64) -> Result<f64, Error> {
        Ok(self.number(name)?.unwrap_or(default))
    }

    pub fn switch(&self, name: &str) -> Result<Option<bool>, Error> {
        self.choice(name, &[("true", true), ("false", false)])
    }

    /// One of some `options`, by its name in any case.
    pub fn choice<T: Copy>(&self, name: &str, options: &[(&str, T)]) -> Result<Option<T>, Error> {
        let Some(property) = self.property(name) else { return Ok(None) };
        let given = property.required("value")?;
        let names = || Vec::from_iter(options.iter().map(|option| option.0)).join(", ");
        match options.iter().find(|option| option.0.eq_ignore_ascii_case(given.trim())) {
            Some(option) => Ok(Some(option.1)),
            None => Err(property.place.error(format!("`{name}` is {}, and must be one of {}", quoted(given), names()))),
        }
    }

    pub fn point(&self, name: &str) -> Result<Option<DVec3>, Error> {
        self.property(name).map(|property| property.xyz(0.0)).transpose()
    }

    /// Its `value`, or else its `x`, `y` and `z`, each with this `default`.
    pub fn xyz(&self, default: f64) -> Result<DVec3, Error> {
        if self.attribute("value").is_some() {
            return self.triple("value");
        }
        let axis = |name| self.attribute(name).map_or(Ok(default), parse_finite).at(&self.place);
        Ok(DVec3::new(axis("x")?, axis("y")?, axis("z")?))
    }

    /// An attribute of three numbers, or of one for all.
    pub fn triple(&self, attribute: &str) -> Result<DVec3, Error> {
        match numbers_in(self.required(attribute)?).at(&self.place)?[..] {
            [all] => Ok(DVec3::splat(all)),
            [x, y, z] => Ok(DVec3::new(x, y, z)),
            ref others => Err(self.place.error(format!("`{attribute}` needs 1 or 3 numbers, not {}", others.len()))),
        }
    }
}
