//! Each kind of light against a closed form, in every mode.

use std::f32::consts::PI;

use super::support::*;
use crate::scene::Falloff;

const ALBEDO: f32 = 0.5;
const MODES: [&str; 3] = ["mode=raster", "mode=path spp=64 path.bounces=1", "mode=hybrid spp=256 hybrid.bounces=1"];

/// Holds a floor under a light 2 m up to `irradiance`, given the offset from each point to the light.
fn check(name: &str, light: Light, irradiance: impl Fn(Vec3) -> f32) {
    let (mut studio, mut scene) = (Studio::plan(4.0, 1.0, 32), surrounded(0.0));
    add_floor(&mut scene, 6.0, matte(ALBEDO));
    add_lamp(&mut scene, DVec3::Y * 2.0, light);
    let pixel = |at: u32| {
        Vec4::splat(
            ALBEDO / PI * irradiance(vec3(1.9375 - (at % 32) as f32 / 8.0, 2.0, 1.9375 - (at / 32) as f32 / 8.0)),
        )
    };
    let expected = Image { size: studio.size, pixels: (0..32 * 32).map(pixel).collect() }.blocks(4);
    for mode in MODES {
        let image = studio.shoot(&scene, mode).blocks(4);
        let worst = image
            .greys()
            .zip(expected.greys())
            .map(|(a, b)| (a - b).abs() / b.max(0.2 * expected.grey([4, 4])))
            .fold(0.0, f32::max);
        within(&format!("{name}, {mode}"), worst, 0.02);
    }
}

fn cosine(offset: Vec3) -> f32 {
    offset.y / offset.length()
}

#[test]
fn directional() {
    check("sun", Light::new(LightKind::Directional { angle: 0.0 }, 3.0), |_| 3.0);
    check("wide sun", Light::new(LightKind::Directional { angle: 20.0 }, 100_000.0), |_| 100_000.0);
}

#[test]
fn point() {
    let point = |radius| Light::new(LightKind::Point { radius }, 10.0);
    let inverse_square = |offset: Vec3| 10.0 * cosine(offset) / offset.length_squared();
    check("point", point(0.0), inverse_square);
    check("sphere", point(0.5), inverse_square);
    check("range", Light { range: Some(3.0), ..point(0.0) }, |offset| {
        inverse_square(offset) * (1.0 - (offset.length() / 3.0).powi(4)).max(0.0)
    });
    let falloff = Falloff::Polynomial { constant: 1.0, linear: 0.5, quadratic: 0.2 };
    check("polynomial", Light { falloff, ..point(0.0) }, |offset| {
        10.0 * cosine(offset) / (1.0 + 0.5 * offset.length() + 0.2 * offset.length_squared())
    });
}

#[test]
fn spot() {
    for (inner, outer) in [(15.0f32, 45.0f32), (40.0, 80.0)] {
        let [from, to] = [outer, inner].map(|angle| angle.to_radians().cos());
        let cone = |offset| ((cosine(offset) - from) / (to - from)).clamp(0.0, 1.0).powi(2);
        check("spot", Light::new(LightKind::Spot { radius: 0.0, inner, outer }, 10.0), |offset| {
            10.0 * cone(offset) * cosine(offset) / offset.length_squared()
        });
    }
}

#[test]
fn area() {
    // The form factor from a point to a parallel rectangle with one corner straight above it.
    let from_corner = |x: f32, z: f32| {
        [(x, z), (z, x)].map(|(a, b)| a / a.hypot(2.0) * (b / a.hypot(2.0)).atan()).iter().sum::<f32>() / (2.0 * PI)
    };
    check("area", Light::new(LightKind::Area { size: vec2(2.0, 1.0) }, 5.0), |offset| {
        let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
        5.0 * PI * corners.iter().map(|(x, z)| x * z * from_corner(offset.x + x, offset.z + z / 2.0)).sum::<f32>()
    });
}

#[test]
fn an_area_light_is_dark_behind_and_clipped_by_the_horizon() {
    let (mut studio, mut scene) = (Studio::plan(4.0, 2.0, 32), surrounded(0.0));
    add_floor(&mut scene, 6.0, matte(ALBEDO));
    let light = Light { shadows: false, ..Light::new(LightKind::Area { size: Vec2::ONE }, 5.0) };
    scene.place_light("half sunk", light, Transform::at(DVec3::Y * 0.2).facing(DVec3::X));
    let image = studio.shoot(&scene, "");
    assert_eq!(image.grey([8, 16]), 0.0);
    within("half-sunk area light", image.blocks(4).error(&studio.shoot(&scene, MODES[1]).blocks(4)), 0.03);
}

#[test]
fn an_area_lights_highlight_is_near_the_path_tracers() {
    let mut studio = Studio::new(dvec3(0.0, 2.0, 3.0), DVec3::ZERO, 48);
    for roughness in [0.05, 0.25, 0.5, 0.9] {
        let mut scene = surrounded(0.0);
        add_floor(&mut scene, 12.0, metal(roughness));
        scene.place_light(
            "panel",
            Light::new(LightKind::Area { size: vec2(1.6, 1.0) }, 2.0),
            Transform::at(dvec3(0.0, 1.4, -2.0)).facing(dvec3(0.0, -1.0, 1.0)),
        );
        let [image, truth] = ["", MODES[1]].map(|mode| studio.shoot(&scene, mode).blocks(4));
        within(&format!("area highlight at roughness {roughness}, mean"), image.mean().x / truth.mean().x - 1.0, 0.1);
        within(&format!("area highlight at roughness {roughness}, blocks"), image.error(&truth), 0.15);
    }
}
