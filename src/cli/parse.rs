//! The values of options. What fails here is wrong usage.

use std::ops::Range;
use std::path::PathBuf;

use glam::{DVec3, UVec2, Vec3};

use crate::render::setup::SUN_LUX;
use crate::scene::UpAxis;
use crate::settings::Settings;

const MAX_SIDE: u32 = 16384;
const MAX_PIXELS: u32 = 8192 * 8192;
const MAX_FRAMES: u32 = 1_000_000;

#[derive(Clone)]
pub(super) enum EnvironmentArg {
    Sky,
    Constant(Vec3),
    File(PathBuf),
}

#[derive(Clone, Copy)]
pub(super) enum SunArg {
    None,
    Toward(DVec3, f32),
}

pub(super) fn finite(text: &str) -> Result<f64, String> {
    text.trim().parse().ok().filter(|value: &f64| value.abs() < 1e30).ok_or(format!("`{text}` is not a number"))
}

pub(super) fn share(text: &str) -> Result<f32, String> {
    let number = positive(text)?;
    if number <= 1.0 { Ok(number as f32) } else { Err("it must be no more than 1".into()) }
}

pub(super) fn positive(text: &str) -> Result<f64, String> {
    Some(finite(text)?).filter(|&value| value > 0.0).ok_or("it must be above zero".into())
}

fn numbers(text: &str) -> Result<Vec<f64>, String> {
    text.split(',').map(finite).collect()
}

pub(super) fn point(text: &str) -> Result<DVec3, String> {
    <[f64; 3]>::try_from(numbers(text)?).map(DVec3::from).map_err(|_| "expected three numbers, as in 0,1.5,4".into())
}

pub(super) fn fov(text: &str) -> Result<f32, String> {
    Some(finite(text)? as f32).filter(|fov| (0.01..=179.0).contains(fov)).ok_or("expected 0.01 to 179 degrees".into())
}

pub(super) fn size(text: &str) -> Result<UVec2, String> {
    let sides = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some(UVec2::new(width.parse().ok()?, height.parse().ok()?)));
    let size = sides.filter(|size| size.min_element() > 0).ok_or("expected a width and a height, as in 1280x720")?;
    match size.max_element() <= MAX_SIDE && size.element_product() <= MAX_PIXELS {
        true => Ok(size),
        false => Err(format!("the limit is {MAX_SIDE} pixels a side and {MAX_PIXELS} in all")),
    }
}

pub(super) fn environment(text: &str) -> Result<EnvironmentArg, String> {
    match (text, numbers(text).as_deref()) {
        ("sky", _) => Ok(EnvironmentArg::Sky),
        ("none", _) => Ok(EnvironmentArg::Constant(Vec3::ZERO)),
        (_, Ok(&[r, g, b])) if r.min(g).min(b) >= 0.0 => Ok(EnvironmentArg::Constant(DVec3::new(r, g, b).as_vec3())),
        (_, Ok(_)) => Err("a radiance is three numbers that are not negative, as in 1,1,1".into()),
        _ => Ok(EnvironmentArg::File(text.into())),
    }
}

pub(super) fn sun(text: &str) -> Result<SunArg, String> {
    if text == "none" {
        return Ok(SunArg::None);
    }
    let (direction, lux) = match numbers(text)?[..] {
        [x, y, z] => (DVec3::new(x, y, z), SUN_LUX),
        [x, y, z, lux] if lux >= 0.0 => (DVec3::new(x, y, z), lux as f32),
        _ => return Err("expected a direction and perhaps lux, as in 0.5,1,0.3,3".into()),
    };
    Ok(SunArg::Toward(direction.try_normalize().ok_or("the direction can't be zero")?, lux))
}

pub(super) fn setting(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, as in ssao=off")?;
    Settings::default().set(key, value).map_err(|error| error.to_string())?;
    Ok((key.trim().into(), value.into()))
}

/// `A..B` has both ends, as a film's frame range does.
pub(super) fn frames(text: &str) -> Result<Range<u32>, String> {
    let ends = text
        .split_once("..")
        .and_then(|(first, last)| Some((first.parse().ok()?, last.trim_start_matches('=').parse::<u32>().ok()?)));
    match ends {
        Some((first, last)) if first <= last && last < MAX_FRAMES => Ok(first..last + 1),
        _ => Err(format!("expected the first and last frame, below {MAX_FRAMES}, as in 0..47")),
    }
}

pub(super) fn axis(text: &str) -> Result<UpAxis, String> {
    let found = UpAxis::ALL.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    found.map(|(_, axis)| axis).ok_or_else(|| "expected x, y or z".into())
}
