//! Spectra as linear Rec. 709 colours. Wavelengths are in nanometres.

use std::path::Path;

use anyhow::{Result, ensure};
use glam::{DMat3, DVec3, Vec3};

use super::place::parse_finite;
use crate::error::InFile;
use crate::{Error, Report, read_text};

/// From CIE XYZ, by IEC 61966-2-1.
const XYZ_TO_RGB: DMat3 = DMat3::from_cols_array(&[
    3.240_479, -0.969_256, 0.055_648, -1.537_150, 1.875_991, -0.204_043, -0.498_535, 0.041_556, 1.057_311,
]);

/// The correlated colour temperature of D65, in kelvins.
const DAYLIGHT: f64 = 6504.0;

/// Values at ascending wavelengths, joined by straight lines.
pub struct Spectrum(Vec<[f64; 2]>);

impl Spectrum {
    /// From wavelengths and values in turn.
    pub fn from_pairs(numbers: &[f64]) -> Result<Self> {
        let (pairs, rest) = numbers.as_chunks();
        ensure!(rest.is_empty() && !pairs.is_empty(), "a spectrum needs a value for each wavelength");
        ensure!(pairs.is_sorted_by_key(|&[wavelength, _]| wavelength), "a spectrum's wavelengths must ascend");
        Ok(Self(pairs.into()))
    }

    /// From an `.spd` file.
    pub fn read(path: &Path, report: &mut Report) -> Result<Self, Error> {
        let text = read_text(path, report)?;
        let words = text.lines().flat_map(|line| line.split('#').next().unwrap_or_default().split_whitespace());
        let numbers = words.map(parse_finite).collect::<Result<Vec<_>, _>>().map_err(anyhow::Error::msg);
        numbers.and_then(|numbers| Self::from_pairs(&numbers)).in_file(path)
    }

    pub fn color(&self, is_light: bool) -> Vec3 {
        if is_light { emitted(|wavelength| self.at(wavelength)) } else { reflected(|wavelength| self.at(wavelength)) }
    }

    /// Zero beyond the ends.
    fn at(&self, wavelength: f64) -> f64 {
        let after = self.0.partition_point(|&[own, _]| own < wavelength);
        match (after.checked_sub(1).map(|before| self.0[before]), self.0.get(after)) {
            (Some([from, low]), Some(&[to, high])) => low + (high - low) * (wavelength - from) / (to - from),
            (None, Some(&[first, value])) if first == wavelength => value,
            _ => 0.0,
        }
    }
}

/// The CIE 1931 observer, by the multi-lobe fit of Wyman et al. 2013, "Simple Analytic Approximations to the CIE XYZ
/// Color Matching Functions".
fn observer(wavelength: f64) -> DVec3 {
    let lobe = |peak: f64, below: f64, above: f64| {
        (-0.5 * ((wavelength - peak) * if wavelength < peak { below } else { above }).powi(2)).exp()
    };
    DVec3::new(
        0.362 * lobe(442.0, 0.0624, 0.0374) + 1.056 * lobe(599.8, 0.0264, 0.0323) - 0.065 * lobe(501.1, 0.049, 0.0382),
        0.821 * lobe(568.8, 0.0213, 0.0247) + 0.286 * lobe(530.9, 0.0613, 0.0322),
        1.217 * lobe(437.0, 0.0845, 0.0278) + 0.681 * lobe(459.0, 0.0385, 0.0725),
    )
}

/// The colour of light with this spectrum. A spectrum that is 1 throughout has a luminance of 1.
pub fn emitted(spectrum: impl Fn(f64) -> f64) -> Vec3 {
    let visible = (360..=830).step_by(2).map(f64::from);
    let (sum, weight) = visible.fold((DVec3::ZERO, 0.0), |(sum, weight), wavelength| {
        let response = observer(wavelength);
        (sum + response * spectrum(wavelength), weight + response.y)
    });
    (XYZ_TO_RGB * sum / weight).max(DVec3::ZERO).as_vec3()
}

/// The colour of a reflectance, or of an index of refraction, in daylight. A flat spectrum is grey.
fn reflected(spectrum: impl Fn(f64) -> f64) -> Vec3 {
    let light = |wavelength| planck(wavelength, DAYLIGHT);
    emitted(|wavelength| spectrum(wavelength) * light(wavelength)) / emitted(light)
}

/// A black body's radiance in W / (m² sr nm).
pub fn blackbody(kelvins: f64) -> Vec3 {
    emitted(|wavelength| planck(wavelength, kelvins))
}

fn planck(wavelength: f64, kelvins: f64) -> f64 {
    /// The radiation constants 2hc² and hc / k, with lengths in nanometres and areas in square metres.
    const FIRST: f64 = 1.191_042_972e20;
    const SECOND: f64 = 1.438_776_877e7;
    FIRST / (wavelength.powi(5) * (SECOND / (wavelength * kelvins.max(1.0))).exp_m1())
}
