//! The values of options. What fails here is wrong usage.

use std::ops::Range;

use glam::{DVec3, UVec2};

use crate::render::setup::{SUN_LUX, check_fov};
use crate::render::{Movement, check_size};
use crate::scene::{Section, Side, UpAxis};
use crate::settings::Settings;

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

/// From a micrometre to far more than a camera can tell apart.
pub(super) fn view_height(text: &str) -> Result<f32, String> {
    let height = Some(positive(text)? as f32).filter(|height| (1e-6..=1e30).contains(height));
    height.ok_or("it must be from 1e-6 to 1e30 metres".into())
}

fn numbers(text: &str) -> Result<Vec<f64>, String> {
    text.split(',').map(finite).collect()
}

pub(super) fn point(text: &str) -> Result<DVec3, String> {
    <[f64; 3]>::try_from(numbers(text)?).map(DVec3::from).map_err(|_| "expected three numbers, as in 0,1.5,4".into())
}

pub(super) fn fov(text: &str) -> Result<f32, String> {
    Ok(check_fov(finite(text)? as f32)?)
}

pub(super) fn size(text: &str) -> Result<UVec2, String> {
    let sides = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some(UVec2::new(width.parse().ok()?, height.parse().ok()?)));
    let size = sides.filter(|size| size.min_element() > 0).ok_or("expected a width and a height, as in 1280x720")?;
    check_size(size)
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
        Some((first, last)) if first <= last && last < Movement::MAX_FRAMES => Ok(first..last + 1),
        _ => Err(format!("expected the first and last frame, below {}, as in 0..47", Movement::MAX_FRAMES)),
    }
}

pub(super) fn axis(text: &str) -> Result<UpAxis, String> {
    let found = UpAxis::ALL.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    found.map(|(_, axis)| axis).ok_or_else(|| "expected x, y or z".into())
}

pub(super) fn side(text: &str) -> Result<Side, String> {
    let found = Side::NAMED.into_iter().find(|(name, _)| *name == text);
    found.map(|(_, side)| side).ok_or_else(|| format!("expected one of {}", Side::NAMED.map(|it| it.0).join(", ")))
}

pub(super) fn section(text: &str) -> Result<Section, String> {
    Ok(Section::new(numbers(text)?.try_into().map_err(|_| "expected four numbers, as in 0,1,0,2.5")?)?)
}

pub(super) fn haze(text: &str) -> Result<f32, String> {
    Some(finite(text)? as f32).filter(|haze| (0.0..=1.0).contains(haze)).ok_or("expected 0 to 1".into())
}

pub(super) fn elevation(text: &str) -> Result<f64, String> {
    Some(finite(text)?).filter(|degrees| degrees.abs() <= 90.0).ok_or("expected -90 to 90 degrees".into())
}

/// The settings that choose it.
#[derive(Clone)]
pub(super) struct BackgroundArg(pub Vec<(&'static str, String)>);

pub(super) fn background(text: &str) -> Result<BackgroundArg, String> {
    let digits = match text {
        "environment" | "blurred" => return Ok(BackgroundArg(vec![("background", text.into())])),
        "white" => "ffffff",
        "black" => "000000",
        _ => text.trim_start_matches('#'),
    };
    let is_color = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let packed = u32::from_str_radix(digits, 16).ok().filter(|_| is_color);
    let [_, srgb @ ..] =
        packed.ok_or("expected environment, blurred, white, black or a colour such as f0e8d8")?.to_be_bytes();
    let channels = Settings::BACKGROUND_KEYS.into_iter().zip(srgb.map(|byte| (f32::from(byte) / 255.0).to_string()));
    Ok(BackgroundArg(channels.chain([("background", "plain".into())]).collect()))
}
