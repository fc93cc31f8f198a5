//! Cameras and UsdLux lights, which look down -Z as ours do.

use std::f32::consts::PI;

use anyhow::Result;
use glam::{DVec3, Vec2, Vec3};

use super::prim::At;
use super::reader::{Place, Reader};
use crate::geometry::finite;
use crate::scene::{Lens, LensQuantity, Light, LightKind, LightQuantity, Projection, Property};

pub(super) fn attach_camera(reader: &mut Reader, at: &At, place: Place) -> Result<()> {
    let unit = place.world.y_axis.length();
    // The fallbacks are the schema's. Apertures are in tenths of a unit.
    let is_flat = at.word("projection") == "orthographic";
    let extent = |at: &At| {
        let aperture = at.number("verticalAperture").unwrap_or(15.2908);
        let fov = 2.0 * (aperture / 2.0).atan2(at.number("focalLength").unwrap_or(50.0)).to_degrees();
        if is_flat { (aperture / 10.0 * unit).clamp(1e-6, 1e12) } else { fov.clamp(0.1, 179.0) }
    };
    let size = finite(extent(at) as f32).max(1e-6);
    let projection =
        if is_flat { Projection::Orthographic { height: size } } else { Projection::Perspective { fov: size } };
    let near = finite((at.number("clippingRange").unwrap_or(0.0) * unit) as f32).max(0.0);
    reader.scene.nodes[place.node].camera = Some(Lens { near, ..projection.into() });
    let moments = reader.samples(at, ["focalLength", "verticalAperture"]).into_iter();
    let keys = moments.map(|(code, second)| (second, [extent(&at.when(code))]));
    reader.keys.add(place.node, Property::Lens(LensQuantity::Extent), keys)
}

pub(super) fn attach_light(reader: &mut Reader, at: &At, kind: &str, place: Place) -> Result<()> {
    if at.number("inputs:enableColorTemperature") == Some(1.0) {
        reader.leave_out("lights' colour temperatures");
    }
    let light = |at: &At| light(at, kind, &place);
    reader.scene.nodes[place.node].light = Some(light(at));
    let moments = reader.samples(at, ["inputs:intensity", "inputs:exposure"]).into_iter();
    let keys = moments.map(|(code, second)| (second, [light(&at.when(code)).intensity.into()]));
    reader.keys.add(place.node, Property::Light(LightQuantity::Intensity), keys)?;
    let moments = reader.samples(at, ["inputs:color"]).into_iter();
    let keys = moments.map(|(code, second)| (second, light(&at.when(code)).color.as_dvec3().to_array()));
    reader.keys.add(place.node, Property::Light(LightQuantity::Color), keys)
}

/// An intensity is in nits, which `normalize` divides by the light's area. A distant light's is taken as lux.
fn light(at: &At, kind: &str, place: &Place) -> Light {
    // Files from before 2021 have no prefix.
    let given =
        |name: &str| at.number(&format!("inputs:{name}")).or_else(|| at.number(name)).map(|it| finite(it as f32));
    let input = |name: &str, fallback: f32| given(name).unwrap_or(fallback);
    let scale = Vec2::from([place.world.x_axis, place.world.y_axis].map(|axis| finite(axis.length() as f32)));
    let (radius, is_normalized) = ((input("radius", 0.5) * scale.y).clamp(1e-4, 1e6), input("normalize", 0.0) != 0.0);
    let flat = |size: Vec2| {
        let size = size.clamp(Vec2::splat(1e-4), Vec2::splat(1e6));
        (LightKind::Area { size }, if is_normalized { 1.0 / size.element_product() } else { 1.0 })
    };
    // From any side, a convex light shows about a quarter of its area.
    let round = |area: f32| {
        let outer = input("shaping:cone:angle", 180.0).max(0.1);
        let inner = outer * (1.0 - input("shaping:cone:softness", 0.0).clamp(0.0, 1.0));
        let kind = if outer < 90.0 { LightKind::Spot { radius, inner, outer } } else { LightKind::Point { radius } };
        (kind, if is_normalized { 1.0 } else { area } / 4.0)
    };
    let (shape, share) = match kind {
        "DistantLight" => (LightKind::Directional { angle: input("angle", 0.53).clamp(0.0, 90.0) }, 1.0),
        "RectLight" => flat(Vec2::new(input("width", 1.0), input("height", 1.0)) * scale),
        "DiskLight" => flat(Vec2::splat(radius * PI.sqrt())),
        "CylinderLight" => round(2.0 * PI * radius * input("length", 1.0) * scale.x),
        _ => round(4.0 * PI * radius * radius),
    };
    let intensity =
        input("intensity", if kind == "DistantLight" { 50_000.0 } else { 1.0 }) * input("exposure", 0.0).exp2();
    let color = at.first("inputs:color").or_else(|| at.first("color")).map_or(DVec3::ONE, DVec3::from);
    Light {
        color: color.as_vec3().map(finite).max(Vec3::ZERO),
        shadows: input("shadow:enable", 1.0) != 0.0,
        ..Light::new(shape, finite(intensity * share).max(0.0))
    }
}
