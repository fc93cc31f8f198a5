//! Parameters that are colours: RGB, black bodies, and spectra by value, by name or from a file.

use glam::Vec3;

use super::parameters::{Definition, Parameter};
use super::reader::Reader;
use crate::Error;
use crate::error::quoted;
use crate::offline::At;
use crate::offline::materials::ComplexIor;
use crate::offline::spectrum::{self, Spectrum};
use crate::scene::color::luminance;

/// Indices at 587.6 nm, from Schott's catalogue. pbrt's F5, F10 and F11 are its SF glasses.
const GLASSES: [(&str, f32); 7] = [
    ("BK7", 1.5168),
    ("BAF10", 1.67),
    ("FK51A", 1.4866),
    ("LASF9", 1.8503),
    ("F5", 1.6727),
    ("F10", 1.7283),
    ("F11", 1.7847),
];

/// The correlated colour temperatures of the CIE's illuminants, from CIE 15:2004.
const ILLUMINANTS: [(&str, f64); 15] = [
    ("A", 2856.0),
    ("D50", 5003.0),
    ("acesD60", 6000.0),
    ("F1", 6430.0),
    ("F2", 4230.0),
    ("F3", 3450.0),
    ("F4", 2940.0),
    ("F5", 6350.0),
    ("F6", 4150.0),
    ("F7", 6500.0),
    ("F8", 5000.0),
    ("F9", 4150.0),
    ("F10", 5000.0),
    ("F11", 4000.0),
    ("F12", 3000.0),
];

impl Reader<'_> {
    /// A light's colour times its `scale`. pbrt gives all but RGB a luminance of 1 first.
    pub fn light_color(&mut self, light: &Definition, name: &str) -> Result<Vec3, Error> {
        let color = match light.get(name) {
            Some(parameter) if parameter.kind == "rgb" => self.spectrum(parameter, true)?,
            Some(parameter) => unit_luminance(self.spectrum(parameter, true)?),
            None => Vec3::ONE,
        };
        Ok(color * light.number("scale", 1.0)? as f32 * self.exposure)
    }

    pub fn spectrum(&mut self, parameter: &Parameter, is_light: bool) -> Result<Vec3, Error> {
        let spectrum = match parameter.kind {
            "rgb" => return Ok(parameter.one::<3>()?.map(|value| value as f32).into()),
            "float" => return Ok(Vec3::splat(parameter.one::<1>()?[0] as f32)),
            "blackbody" => return Ok(unit_luminance(spectrum::blackbody(parameter.one::<1>()?[0]))),
            "spectrum" if parameter.strings.is_empty() => {
                Spectrum::from_pairs(&parameter.numbers).at(&parameter.place)?
            }
            "spectrum" => {
                let name = parameter.string()?;
                if let Some(color) = self.named_spectrum(name) {
                    return Ok(color);
                }
                let unknown = |_| parameter.place.error(format!("{} is not a known spectrum, or a file", quoted(name)));
                let path =
                    self.builder.files.locator(&parameter.place).find(name, self.builder.report).map_err(unknown)?;
                Spectrum::read(&path, self.builder.report)?
            }
            _ => return Err(parameter.expected("a colour or a spectrum")),
        };
        Ok(spectrum.color(is_light))
    }

    fn named_spectrum(&mut self, name: &str) -> Option<Vec3> {
        match name.split_once('-')? {
            ("metal", metal) => match metal.rsplit_once('-')? {
                (metal, "eta") => Some(ComplexIor::named(metal)?.eta),
                (metal, "k") => Some(ComplexIor::named(metal)?.k),
                _ => None,
            },
            ("glass", glass) => GLASSES.iter().find(|it| it.0 == glass).map(|it| Vec3::splat(it.1)),
            ("stdillum", "D65") => Some(Vec3::ONE),
            ("stdillum" | "illum", illuminant) => {
                let (_, kelvins) = ILLUMINANTS.iter().find(|it| it.0 == illuminant)?;
                self.builder.notes.approximate("standard illuminants, by black bodies");
                Some(unit_luminance(spectrum::blackbody(*kelvins)))
            }
            _ => None,
        }
    }
}

fn unit_luminance(color: Vec3) -> Vec3 {
    if luminance(color).is_normal() { color / luminance(color) } else { Vec3::ZERO }
}
