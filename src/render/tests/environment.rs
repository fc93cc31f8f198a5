//! Image-based light and probes.

use std::f32::consts::PI;
use std::sync::Arc;

use super::support::*;
use crate::scene::{self, Node, Panorama};

/// A dim even sky, and one pixel that gives `lux` from about 45° up toward +X.
fn with_a_tiny_sun(lux: f32) -> Scene {
    let (width, height) = (512, 256);
    let mut pixels = vec![[0.1; 3]; width * height];
    pixels[64 * width + 256] = [lux / (2.0 * PI * PI / (width * height) as f32 * (64.5 / 256.0 * PI).sin()); 3];
    let image = Some(Arc::new(Panorama { width: width as u32, height: height as u32, pixels }));
    let mut scene = Scene::default();
    scene.environment.surroundings = Surroundings::File { path: "sun.exr".into(), image };
    scene
}

#[test]
fn a_tiny_bright_sun_lights_as_it_does_in_the_path_tracer_with_no_sparks_or_rings() {
    let mut studio = Studio::new(dvec3(1.0, 1.0, 3.0), DVec3::ZERO, 48);
    // Its radiance is about a million nits, far past a 16-bit float.
    let sunny = with_a_tiny_sun(100.0);
    for (name, material, limit) in [("matte", matte(0.8), 0.02), ("rough metal", metal(0.6), 0.25)] {
        let mut scene = sunny.clone();
        add_ball(&mut scene, DVec3::ZERO, 1.0, material);
        scene.environment.background = false;
        let [image, truth] = ["aa=taa", "mode=path spp=256 path.bounces=1"].map(|mode| studio.shoot(&scene, mode));
        within(&format!("{name} under a tiny sun"), image.blocks(4).error(&truth.blocks(4)), limit);
        // On the far side there is only the even sky: ringing or a spark would show at once.
        let night = image.grey(studio.pixel_of(dvec3(-0.5, -0.1, 0.86)));
        assert!(name != "matte" || (night / 0.08 - 1.0).abs() < 0.2, "{night}");
    }
}

#[test]
fn rotation_and_intensity_turn_and_scale_the_light_in_every_mode() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 3.0, 16), with_a_tiny_sun(3.0));
    add_ball(&mut scene, DVec3::ZERO, 1.0, matte(0.8));
    scene.environment.background = false;
    for mode in ["", "mode=path spp=64 path.bounces=1"] {
        (scene.environment.rotation, scene.environment.intensity) = (0.0, 1.0);
        let before = studio.shoot(&scene, mode).blocks(4);
        (scene.environment.rotation, scene.environment.intensity) = (90.0, 2.0);
        let after = studio.shoot(&scene, mode).blocks(4);
        // A quarter turn about +Y takes +X to -Z, which is up in a plan view.
        within("turned and doubled", after.grey([2, 0]) / before.grey([3, 2]) / 2.0 - 1.0, 0.05);
        assert!(before.grey([3, 2]) > 3.0 * before.grey([0, 2]));
    }
}

#[test]
fn white_metal_vanishes_in_a_furnace_made_of_a_panorama() {
    let (mut studio, mut scene) = (Studio::new(DVec3::Z * 3.0, DVec3::ZERO, 24), Scene::default());
    let image = Some(Arc::new(Panorama { width: 8, height: 4, pixels: vec![[2.0; 3]; 32] }));
    scene.environment.surroundings = Surroundings::File { path: "white.exr".into(), image };
    add_ball(&mut scene, DVec3::ZERO, 1.0, metal(0.0));
    for roughness in [0.0, 0.3, 0.7, 1.0] {
        scene.materials[0].roughness = roughness;
        within(
            "furnace",
            studio.shoot(&scene, "").greys().map(|grey| (grey / 2.0 - 1.0).abs()).fold(0.0, f32::max),
            0.01,
        );
    }
}

/// Glowing walls of different colours around a mirror floor.
fn gallery(probes: &[DVec3]) -> Scene {
    let mut scene = surrounded(5.0);
    add_floor(&mut scene, 4.0, metal(0.0));
    for (side, color) in [
        (DVec3::X, Vec3::X),
        (DVec3::NEG_X, Vec3::Y),
        (DVec3::NEG_Z, Vec3::Z),
        (DVec3::Z, Vec3::ONE),
        (DVec3::Y, Vec3::splat(0.2)),
    ] {
        add_box(
            &mut scene,
            DVec3::Y * 2.0 + side * 2.05,
            Vec3::splat(4.2) - side.abs().as_vec3() * 4.1,
            glowing(color),
        );
    }
    for &at in probes {
        let probe = Some(scene::Probe { size: Vec3::splat(4.0), offset: (DVec3::Y * 2.0 - at).as_vec3(), blend: 0.2 });
        scene.add_node(Node { probe, transform: Transform::at(at), ..Node::default() });
    }
    scene
}

#[test]
fn a_probe_reflects_its_room_where_the_path_tracer_does() {
    let (mut studio, scene) =
        (Studio::new(dvec3(-1.0, 1.5, 1.8), dvec3(1.2, 0.0, -1.0), 64), gallery(&[dvec3(-0.5, 2.5, 0.5)]));
    let truth = studio.shoot(&scene, "mode=path spp=4 path.bounces=1").blocks(4);
    for changes in ["pipeline=deferred", "pipeline=forward", "ssr=on"] {
        within(&format!("probe, {changes}"), studio.shoot(&scene, changes).blocks(4).error(&truth), 0.04);
    }
    assert!(!studio.passes().iter().any(|name| name.starts_with("probe")));
    assert!(studio.shoot(&scene, "probes=off").blocks(4).error(&truth) > 1.0);
}

#[test]
fn a_probe_gives_diffuse_light_and_blends_into_the_environment() {
    let (mut studio, mut scene) = (Studio::plan(8.0, 1.0, 64), surrounded(1.0));
    add_floor(&mut scene, 8.0, matte(1.0));
    add_slab(&mut scene, DVec3::Y * 1.5, Vec2::splat(200.0), glowing(Vec3::ZERO));
    scene.materials[1] = Material { emits_both_sides: true, ..glowing(Vec3::splat(0.25)) };
    let probe = Some(scene::Probe { size: Vec3::splat(2.0), offset: Vec3::ZERO, blend: 1.0 });
    scene.add_node(Node { probe, transform: Transform::at(DVec3::Y * 0.5), ..Node::default() });
    let image = studio.shoot(&scene, "");
    within("inside the probe", image.grey([32, 32]) / 0.25 - 1.0, 0.05);
    within("outside it", image.grey([60, 32]) - 1.0, 0.01);
    assert!((32..60).all(|x| (-0.005..0.2).contains(&(image.grey([x + 1, 32]) - image.grey([x, 32])))));
}

#[test]
fn the_background_and_a_mirror_show_each_part_of_a_panorama_where_the_path_tracer_does() {
    let (mut studio, mut scene) = (Studio::new(dvec3(1.0, 0.5, 4.0), DVec3::ZERO, 32), Scene::default());
    // Each colour changes along another axis.
    let color = |at: u32| {
        let (across, down) = ((at % 64) as f32 / 32.0 * PI, (at / 64) as f32 / 32.0 * PI);
        [down.sin() * across.cos(), down.cos(), down.sin() * across.sin()].map(|along| 1.0 + 0.9 * along)
    };
    let image = Some(Arc::new(Panorama { width: 64, height: 32, pixels: (0..64 * 32).map(color).collect() }));
    scene.environment.surroundings = Surroundings::File { path: "axes.exr".into(), image };
    add_ball(&mut scene, DVec3::ZERO, 1.0, metal(0.0));
    for (roughness, limit) in [(0.0, 0.01), (0.4, 0.02)] {
        scene.materials[0].roughness = roughness;
        let [image, truth] = ["aa=taa", "mode=path spp=64 path.bounces=1"].map(|mode| studio.shoot(&scene, mode));
        within(&format!("a panorama at roughness {roughness}"), image.blocks(2).error(&truth.blocks(2)), limit);
    }
}
