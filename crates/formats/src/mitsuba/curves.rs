//! Files of curves: Mitsuba 3's text, and the text and binary hair of 0.6.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use glam::{DVec4, Vec3};

use super::element::numbers_in;
use crate::error::InFile;
use crate::offline::shapes::{Basis, Tubes};
use crate::{Error, Report, Text, read_file};

/// `radius` is that of the points that have none.
pub(super) fn read(path: &Path, basis: Basis, radius: f64, report: &mut Report) -> Result<Tubes, Error> {
    let bytes = read_file(path, report)?;
    let tubes = match bytes.strip_prefix(b"BINARY_HAIR") {
        Some(body) => binary(body, basis, radius).in_file(path)?,
        None => text(path, &Text::decode(bytes).string, basis, radius)?,
    };
    if tubes.0.triangles.is_empty() { Err(Error::new(path, "the file has no curves")) } else { Ok(tubes) }
}

/// A control point on each line, and an empty line between curves.
fn text(path: &Path, text: &str, basis: Basis, radius: f64) -> Result<Tubes, Error> {
    let (mut tubes, mut controls) = (Tubes::default(), Vec::new());
    for (line, number) in text.lines().chain([""]).zip(1..) {
        let at_line = |cause: String| Error::at_line(path, number, cause);
        match numbers_in(line.split('#').next().unwrap_or_default()).map_err(at_line)?[..] {
            [x, y, z] => controls.push(DVec4::new(x, y, z, radius)),
            [x, y, z, radius] => controls.push(DVec4::new(x, y, z, radius)),
            [] => end_curve(&mut tubes, &mut controls, basis).map_err(|it| at_line(it.to_string()))?,
            _ => return Err(at_line("a control point is three coordinates and a radius".into())),
        }
    }
    Ok(tubes)
}

/// The count of points, and then their coordinates, with an infinity between curves.
fn binary(body: &[u8], basis: Basis, radius: f64) -> Result<Tubes> {
    const CUT_SHORT: &str = "the hair is cut short";
    let (count, words) = body.as_chunks().0.split_first().context(CUT_SHORT)?;
    let mut numbers = words.iter().map(|&word| f32::from_le_bytes(word)).peekable();
    let (mut tubes, mut controls) = (Tubes::default(), Vec::new());
    for _ in 0..u32::from_le_bytes(*count) {
        if numbers.next_if(|number| number.is_infinite()).is_some() {
            end_curve(&mut tubes, &mut controls, basis)?;
        }
        let mut next = || numbers.next().context(CUT_SHORT);
        let point = Vec3::new(next()?, next()?, next()?);
        ensure!(point.is_finite(), "a position is not a finite number");
        controls.push(point.as_dvec3().extend(radius));
    }
    end_curve(&mut tubes, &mut controls, basis)?;
    Ok(tubes)
}

/// A lone point is no curve.
fn end_curve(tubes: &mut Tubes, controls: &mut Vec<DVec4>, basis: Basis) -> Result<()> {
    let controls = std::mem::take(controls);
    if controls.len() > 1 { tubes.add(&basis.points(&controls)?) } else { Ok(()) }
}
