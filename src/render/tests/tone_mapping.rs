//! The host's tone mapping, held to the shader's.

use super::support::*;
use crate::shared::ToneMap;

/// Glowing patches from nearly black to glaring, grey and strongly coloured, with gaps, and a veil that is half clear.
fn chart() -> Scene {
    let mut scene = surrounded(0.3);
    for (row, color) in [Vec3::ONE, vec3(1.0, 0.4, 0.1), vec3(0.0, 0.2, 1.0)].into_iter().enumerate() {
        for step in 0..8 {
            let center = dvec3(f64::from(step) - 3.5, 0.0, row as f64 - 2.0);
            add_slab(&mut scene, center, Vec2::splat(0.8), glowing(color * 0.002 * 4_f32.powi(step)));
        }
    }
    let veil = Material { alpha: Alpha::Blend, base_color: Vec4::W * 0.5, ..glowing(vec3(2.0, 0.5, 0.1)) };
    add_slab(&mut scene, DVec3::Z * 2.0, vec2(6.0, 1.0), veil);
    scene
}

/// By how many levels the host's picture is off the device's in each channel, and whether that pixel is opaque.
fn errors(studio: &mut Studio, scene: &Scene, changes: &str) -> Vec<(u8, bool)> {
    let settings = settings(changes);
    let frame = studio.frame(scene, &settings);
    let [host, device] =
        [true, false].map(|linear| studio.renderer.still(&frame, linear, |_, _| true).unwrap().into_display(&frame));
    let premultiplied = |texel: [u8; 4]| texel.map(|level| (u32::from(level) * u32::from(texel[3]) / 255) as u8);
    let error = |(&host, &device): (&[u8; 4], &[u8; 4])| {
        let pairs = premultiplied(host).into_iter().zip(premultiplied(device));
        pairs.map(move |(a, b)| (a.abs_diff(b), device[3] == 255))
    };
    host.texels().iter().zip(device.texels()).flat_map(error).collect()
}

fn share(errors: &[(u8, bool)], counts: impl Fn(u8, bool) -> bool) -> f32 {
    errors.iter().filter(|&&(error, is_opaque)| counts(error, is_opaque)).count() as f32 / errors.len() as f32
}

#[test]
fn radiance_is_shown_on_the_host_as_on_the_device() {
    let (mut studio, scene) = (Studio::plan(8.0, 1.0, 40), chart());
    let backgrounds = ["", "transparent=on", "background=plain background.green=0.4 exposure.auto=on"];
    for (curve, background) in ToneMap::NAMES.iter().flat_map(|curve| backgrounds.map(|it| (curve, it))) {
        let changes = format!("mode=path spp=8 exposure=0.7 tonemap.dither=on tonemap={curve} {background}");
        let errors = errors(&mut studio, &scene, &changes);
        // Where alpha is partial, each side rounds once more.
        assert!(errors.iter().all(|&(error, is_opaque)| error <= if is_opaque { 1 } else { 2 }), "{changes}");
        within(&format!("opaque values off, {changes}"), share(&errors, |error, opaque| opaque && error > 0), 0.02);
    }
}

#[test]
fn edges_are_smoothed_on_the_host_as_on_the_device() {
    let (mut studio, scene) = (Studio::new(dvec3(3.0, 6.0, 7.0), DVec3::ZERO, 63), chart());
    for background in ["", "transparent=on"] {
        let errors = errors(&mut studio, &scene, &format!("gi=off aa=fxaa tonemap.dither=on {background}"));
        // Rounding may decide a tie between two sides of an edge either way.
        within("values off by over two levels", share(&errors, |error, _| error > 2), 0.005);
    }
}
