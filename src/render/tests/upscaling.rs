//! Temporal upscaling from half the width, while the camera orbits. Errors are against the full-size picture, as a
//! fraction of the error of stretching a small one. Each limit is also one that an upscaler with no history misses.

use super::support::*;
use crate::render::{Frame, Inspection};

struct Orbit {
    frames: u32,
    degrees_per_frame: f64,
}

const SLOW: Orbit = Orbit { frames: 24, degrees_per_frame: 0.3 };
/// Fast enough that a reflection and its mirror move pixels apart in a frame.
const FAST: Orbit = Orbit { frames: 12, degrees_per_frame: 1.5 };

fn checkerboard(scene: &mut Scene) -> Material {
    let checks = |uv: Vec2| [255 * u8::from((uv * 8.0).as_uvec2().element_sum().is_multiple_of(2)); 4];
    with_map(scene, matte(1.0), Slot::BaseColor, checks)
}

#[test]
fn upscaling_recovers_a_texture_behind_a_moving_object() {
    let mut scene = surrounded(0.8);
    let board = checkerboard(&mut scene);
    add_floor(&mut scene, 4.0, board);
    let post = add_box(&mut scene, dvec3(-0.8, 0.5, 0.0), vec3(0.3, 1.0, 0.3), matte(0.2));
    let slide = |scene: &mut Scene, number: f64| scene.nodes[post].transform.translation.x = 0.03 * number - 0.8;
    // Measured: 0.37 and 0.65. With no history, 0.58 and 0.99; with no motion vectors, 1.19 in raster.
    for (changes, limit) in [("mode=raster", 0.45), ("mode=hybrid", 0.75)] {
        let mut studio = Studio::new(dvec3(0.0, 3.0, 4.0), DVec3::ZERO, 128);
        check(&mut studio, &mut scene, changes, SLOW, slide, limit);
    }
}

#[test]
fn upscaling_recovers_thin_silhouettes() {
    let (mut studio, mut scene) = (Studio::new(dvec3(0.0, 1.5, 4.0), DVec3::ZERO, 128), surrounded(0.8));
    for slat in -4..=4 {
        add_box(&mut scene, DVec3::X * 0.3 * f64::from(slat), vec3(0.1, 1.6, 0.05), matte(0.05));
    }
    // Measured: 0.36. With no history, 0.72.
    check(&mut studio, &mut scene, "mode=raster", SLOW, |_, _| {}, 0.45);
}

#[test]
fn a_mirror_image_is_upscaled_by_its_own_motion() {
    let (mut studio, mut scene) = (Studio::new(dvec3(0.0, 1.5, 4.0), DVec3::ZERO, 192), surrounded(0.8));
    add_floor(&mut scene, 40.0, metal(0.0));
    let board = checkerboard(&mut scene);
    add_box(&mut scene, dvec3(0.0, 0.7, -0.5), vec3(3.0, 1.4, 0.1), board);
    // Measured: 0.62. With no history, 0.72; by the floor's own motion, 0.95.
    check(&mut studio, &mut scene, "ssr=on", FAST, |_, _| {}, 0.68);
    assert!(studio.passes().iter().all(|pass| pass != "motion.mirrored"), "only small frames pay for it");
}

#[test]
fn upscaling_leaves_no_stipple_along_a_silhouette() {
    let (mut studio, mut scene) = (Studio::new(DVec3::Z * 4.0, DVec3::ZERO, 128), surrounded(0.8));
    // Upright and well in front of the target, so that its sides sweep across the view and each column is of one grey.
    add_box(&mut scene, DVec3::Z * 2.0, vec3(0.3, 20.0, 0.01), Material { unlit: true, ..matte(0.02) });
    let start = studio.camera;
    let frames = (0..FAST.frames).map(|number| {
        studio.camera = start.orbited(0.7 * f64::from(number));
        next_upscaled(&mut studio, &scene, "mode=raster")
    });
    let stipple = |image: Image| {
        let steps = (0..128).flat_map(|x| (40..88).map(move |y| [x, y]));
        steps.map(|[x, y]| (image.grey([x, y + 1]) - image.grey([x, y])).abs()).sum::<f32>() / 48.0
    };
    within("steps down the columns, summed across a row", frames.skip(4).map(stipple).fold(0.0, f32::max), 0.1);
}

/// One more frame of half the studio's width, upscaled.
fn next_upscaled(studio: &mut Studio, scene: &Scene, changes: &str) -> Image {
    let chosen = settings(changes);
    let frame = Frame { size: studio.size / 2, ..studio.frame(scene, &chosen) };
    let inspection = Inspection { enlarged_to: Some(studio.size), ..Default::default() };
    studio.renderer.begin_inspecting(&frame, inspection).unwrap();
    let output = studio.renderer.finish().unwrap();
    Image::of(&studio.renderer.read_pixels(&output).unwrap())
}

/// Holds the last frame of an `orbit`, in each frame of which `moves` acts, within `limit`.
fn check(
    studio: &mut Studio,
    scene: &mut Scene,
    changes: &str,
    orbit: Orbit,
    moves: impl Fn(&mut Scene, f64),
    limit: f32,
) {
    let (start, full) = (studio.camera, studio.size);
    let mut upscaled = None;
    for number in (0..orbit.frames).map(f64::from) {
        studio.camera = start.orbited(orbit.degrees_per_frame * number);
        moves(scene, number);
        upscaled = Some(next_upscaled(studio, scene, changes));
    }
    let without_history = next_upscaled(&mut studio.on(studio.renderer.device.clone()), scene, changes);
    let truth = studio.display(scene, &format!("{changes} aa=taa spp=16"));

    studio.size = full / 2;
    let small = studio.display(scene, &format!("{changes} aa=fxaa spp=16")).bytes();
    let small = image::RgbaImage::from_raw(small.width, small.height, small.rgba).unwrap();
    let rgba = image::imageops::resize(&small, full.x, full.y, image::imageops::Triangle).into_raw();
    let stretched = Image::of(&Pixels { width: full.x, height: full.y, rgba });

    let error = |image: &Image| image.error_of_effect(&truth, &stretched);
    within(&format!("error left by upscaling, {changes}"), error(&upscaled.unwrap()), limit);
    between(&format!("error left with no history, {changes}"), error(&without_history), limit..f32::INFINITY);
}
