//! The typed parameters of a directive, such as `"float radius" [ 2 ]`.

use std::cell::Cell;
use std::rc::Rc;

use glam::DVec3;

use super::statements::Statement;
use crate::error::quoted;
use crate::offline::{Item, Notes, Place};
use crate::{Error, nearest};

/// Each type, and how many numbers one of its values has. A spectrum has either pairs of numbers or a string.
const TYPES: [(&str, usize); 16] = [
    ("integer", 1),
    ("float", 1),
    ("point2", 2),
    ("vector2", 2),
    ("point3", 3),
    ("vector3", 3),
    ("normal3", 3),
    ("point", 3),
    ("vector", 3),
    ("normal", 3),
    ("rgb", 3),
    ("blackbody", 1),
    ("spectrum", 2),
    ("bool", 0),
    ("string", 0),
    ("texture", 0),
];

/// Parameters that tune pbrt's speed or sampling.
const IMMATERIAL: [&str; 10] = [
    "filter",
    "maxanisotropy",
    "maxdepth",
    "nsamples",
    "splitdepth",
    "faceIndices",
    "S",
    "emissionfilename",
    "portal",
    "edgelength",
];

pub(super) struct Parameter {
    pub kind: &'static str,
    pub name: String,
    pub numbers: Vec<f64>,
    pub strings: Vec<String>,
    pub place: Place,
    is_read: Cell<bool>,
}

impl Parameter {
    pub fn expected(&self, what: &str) -> Error {
        self.place.error(format!("{} must be {what}", quoted(&self.name)))
    }

    pub fn string(&self) -> Result<&str, Error> {
        if let [only] = &self.strings[..] { Ok(only) } else { Err(self.expected("one string")) }
    }

    pub fn one<const N: usize>(&self) -> Result<[f64; N], Error> {
        self.numbers[..]
            .try_into()
            .map_err(|_| self.expected(&if N == 1 { "one number".into() } else { format!("{N} numbers") }))
    }
}

/// A shape, a light, a material or the like: its type and its parameters.
#[derive(Clone)]
pub(super) struct Definition {
    /// What a warning calls such a thing.
    pub class: &'static str,
    pub kind: String,
    pub parameters: Vec<Rc<Parameter>>,
    pub place: Place,
}

impl Definition {
    /// From a statement that starts with `N` strings, which are returned too. The last of them is the type.
    pub fn parse<const N: usize>(class: &'static str, statement: Statement) -> Result<([String; N], Self), Error> {
        let Statement { directive, arguments, place } = statement;
        let mut arguments = arguments.into_iter();
        let names = Vec::from_iter(arguments.by_ref().take(N).flat_map(|argument| argument.strings));
        let names = <[String; N]>::try_from(names).map_err(|_| {
            place.error(format!(
                "{directive} needs {} in quotes",
                if N == 1 { "a name".into() } else { format!("{N} names") }
            ))
        })?;
        let mut parameters = Vec::new();
        while let Some(declaration) = arguments.next() {
            let place = Place { line: declaration.line, ..place.clone() };
            let declared = declaration.strings.concat();
            let [kind, name] = Vec::from_iter(declared.split_whitespace())[..] else {
                return Err(place.error("expected a parameter's type and name in quotes, such as \"float radius\""));
            };
            let Some(&(kind, width)) = TYPES.iter().find(|(known, _)| *known == kind) else {
                let likeliest = nearest(&quoted(kind), TYPES.map(|it| it.0));
                return Err(place.error(format!("there is no type {}; did you mean \"{likeliest}\"?", quoted(kind))));
            };
            let values = arguments.next().ok_or_else(|| place.error(format!("{} has no value", quoted(name))))?;
            let (numbers, strings) = (values.numbers, values.strings);
            let parameter = Parameter { kind, name: name.into(), numbers, strings, place, is_read: false.into() };
            match width {
                0 if !parameter.numbers.is_empty() => return Err(parameter.expected("in quotes")),
                1.. if !parameter.strings.is_empty() && kind != "spectrum" => return Err(parameter.expected("numbers")),
                2.. if !parameter.numbers.len().is_multiple_of(width) => {
                    return Err(parameter.expected(&format!("a multiple of {width} numbers")));
                }
                _ => parameters.push(parameter.into()),
            }
        }
        let kind = names.last().cloned().unwrap_or_default();
        Ok((names, Self { class, kind, parameters, place }))
    }

    /// With the `defaults` that `Attribute` statements gave.
    pub fn or(mut self, defaults: &[(&str, Rc<Parameter>)]) -> Self {
        let own = defaults.iter().rev().filter(|(class, _)| *class == self.class);
        self.parameters.extend(own.map(|(_, default)| default.clone()).inspect(|default| default.is_read.set(true)));
        self
    }

    pub fn get(&self, name: &str) -> Option<&Rc<Parameter>> {
        self.parameters.iter().find(|parameter| parameter.name == name).inspect(|found| found.is_read.set(true))
    }

    pub fn number(&self, name: &str, default: f64) -> Result<f64, Error> {
        self.get(name).map_or(Ok(default), |parameter| Ok(parameter.one::<1>()?[0]))
    }

    pub fn numbers(&self, name: &str) -> &[f64] {
        self.get(name).map_or(&[], |parameter| &parameter.numbers)
    }

    pub fn point(&self, name: &str, default: DVec3) -> Result<DVec3, Error> {
        self.get(name).map_or(Ok(default), |parameter| parameter.one().map(DVec3::from_array))
    }

    pub fn points(&self, name: &str) -> Vec<DVec3> {
        self.numbers(name).as_chunks().0.iter().map(|&point| DVec3::from_array(point)).collect()
    }

    pub fn string(&self, name: &str) -> Result<Option<&str>, Error> {
        self.get(name).map(|parameter| parameter.string()).transpose()
    }

    pub fn required(&self, name: &str) -> Result<&str, Error> {
        self.string(name)?.ok_or_else(|| self.lacks(name))
    }

    pub fn lacks(&self, name: &str) -> Error {
        self.place.error(format!("{} needs \"{name}\"", self.described()))
    }

    pub fn switch(&self, name: &str, default: bool) -> Result<bool, Error> {
        self.get(name).map_or(Ok(default), |it| it.string()?.parse().map_err(|_| it.expected("true or false")))
    }

    /// Keeps all of its parameters out of the warning, which names it as a whole.
    pub fn skipped(&self) -> String {
        self.parameters.iter().for_each(|parameter| parameter.is_read.set(true));
        self.described()
    }
}

impl Item for Definition {
    fn class_and_kind(&self) -> [&str; 2] {
        [self.class, &self.kind]
    }

    fn place(&self) -> &Place {
        &self.place
    }

    /// Names the parameters that nothing asked for.
    fn finish(&self, notes: &mut Notes) {
        for parameter in self.parameters.iter().filter(|it| !it.is_read.get() && !IMMATERIAL.contains(&&*it.name)) {
            notes.leave_out(format!("{} of {}", quoted(&parameter.name), self.described()));
        }
    }
}
