//! A small thing in a wide scene looks as it does in a small one.

use std::sync::Arc;

use super::support::*;
use crate::render::setup::framing;
use crate::scene::Projection;

const SIDE: u32 = 64;
const RADIUS: f64 = 0.05;
const MODES: [&str; 4] = ["gi=off ssao=on", "gi=traced", "mode=hybrid spp=16", "mode=path spp=16"];

/// A red ball that rests on `place`, in the sun.
fn ball_at(place: DVec3) -> Scene {
    let mut scene = surrounded(0.3);
    add_ball(&mut scene, place + DVec3::Y * RADIUS, RADIUS as f32, Material::lambert(vec3(0.8, 0.1, 0.1)));
    add_sun(&mut scene, dvec3(-1.0, 1.0, 0.3), 3.0, 1.0, Vec3::ONE);
    scene
}

fn on_floor(place: DVec3, middle: DVec3, width: f32) -> Scene {
    let mut scene = ball_at(place);
    add_slab(&mut scene, middle, Vec2::splat(width), matte(0.5));
    scene
}

fn with_far_cube(mut scene: Scene, place: DVec3) -> Scene {
    add_box(&mut scene, place, Vec3::ONE, matte(0.5));
    scene
}

fn with_stray_vertex(mut scene: Scene, place: Vec3) -> Scene {
    let mut mesh = (*scene.meshes[0]).clone();
    mesh.positions.push(place);
    mesh.normals.push(Vec3::Y);
    mesh.uvs[0].push([0.0; 2]);
    scene.meshes[0] = Arc::new(mesh.measured());
    scene
}

/// Down on the ball at `place`, with no horizon in view.
fn close_up(place: DVec3) -> Camera {
    Camera::look_at(place + dvec3(0.0, 0.25, 0.3), place + DVec3::Y * RADIUS, 40.0)
}

/// Fails unless each of the `wide` scenes, with its camera, gives the picture of the `small` one.
fn assert_alike(small: &(Scene, Camera), wide: &[(&str, Scene, Camera)], modes: &[&str]) {
    let mut studio = Studio::new(DVec3::Z, DVec3::ZERO, SIDE);
    for mode in modes {
        let mut shoot = |scene: &Scene, camera: Camera| {
            studio.renderer.start_over().unwrap();
            studio.camera = camera;
            studio.shoot(scene, mode).blocks(2)
        };
        let expected = shoot(&small.0, small.1);
        for (name, scene, camera) in wide {
            // A shadow from a map that is thirty times too coarse scores 0.035.
            within(&format!("{name}, {mode}"), shoot(scene, *camera).error(&expected), 0.005);
        }
    }
}

#[test]
fn a_ball_looks_the_same_anywhere_on_a_vast_floor_and_beside_strays() {
    let (origin, corner) = (DVec3::ZERO, dvec3(31_234.567, 0.0, -44_321.123));
    let small = || on_floor(origin, origin, 4.0);
    let wide = [
        ("a vast floor", on_floor(origin, origin, 1e5), close_up(origin)),
        ("far from its middle", on_floor(corner, origin, 1e5), close_up(corner)),
        ("a far cube", with_far_cube(small(), dvec3(2e6, -3e5, 0.0)), close_up(origin)),
        ("a stray vertex", with_stray_vertex(small(), vec3(-2e6, 1e6, 5e6)), close_up(origin)),
    ];
    assert_alike(&(small(), close_up(origin)), &wide, &MODES);
}

#[test]
fn an_orthographic_camera_or_a_long_lens_may_stand_far_off() {
    let place = dvec3(20_000.3, 0.0, 10_000.7);
    let from = |place: DVec3, times: f64| {
        let Camera { eye, target, up, .. } = close_up(place);
        Camera {
            eye: target + (eye - target) * times,
            target,
            up,
            lens: Projection::Orthographic { height: 0.3 }.into(),
        }
    };
    let long_lens = Camera { lens: Projection::Perspective { fov: 0.0477 }.into(), ..from(place, 1e3) };
    let cameras = [("near", from(place, 1.0)), ("far off", from(place, 4e5)), ("a long lens", long_lens)];
    let wide = cameras.map(|(name, camera)| (name, on_floor(place, DVec3::ZERO, 1e5), camera));
    assert_alike(&(on_floor(DVec3::ZERO, DVec3::ZERO, 4.0), from(DVec3::ZERO, 1.0)), &wide, &MODES);
}

#[test]
fn a_target_far_past_the_ball_does_not_lose_it() {
    let camera = close_up(DVec3::ZERO);
    let past = Camera { target: camera.eye + (camera.target - camera.eye) * 1e5, ..camera };
    let wide = [("a far target", on_floor(DVec3::ZERO, DVec3::ZERO, 1e5), past)];
    assert_alike(&(on_floor(DVec3::ZERO, DVec3::ZERO, 4.0), camera), &wide, &[MODES[0], MODES[3]]);
}

#[test]
fn a_stray_changes_neither_the_framing_nor_the_ground_nor_a_lamp() {
    let lit = || {
        let mut scene = ball_at(DVec3::ZERO);
        add_lamp(&mut scene, dvec3(0.1, 0.3, 0.1), Light::new(LightKind::Point { radius: 0.0 }, 0.3));
        scene
    };
    let framed = |scene: Scene| (framing(&scene, 0.0, 40.0, 1.0), scene);
    let strays = [with_far_cube(lit(), dvec3(2e6, -1e6, 0.0)), with_stray_vertex(lit(), vec3(0.0, -1e9, 1e9))];
    let (camera, small) = framed(lit());
    let wide = strays.map(framed).map(|(camera, scene)| ("a stray", scene, camera));
    assert_alike(&(small, camera), &wide, &["gi=off ssao=on ground=on"]);
}

#[test]
fn a_lamp_by_the_ball_is_as_bright_on_a_floor_of_any_width() {
    let lit = |width| {
        let mut scene = surrounded(0.0);
        add_ball(&mut scene, DVec3::Y * RADIUS, RADIUS as f32, matte(0.8));
        add_floor(&mut scene, width, matte(0.8));
        add_lamp(&mut scene, dvec3(0.05, 0.15, 0.05), Light::new(LightKind::Point { radius: 0.0 }, 0.1));
        scene
    };
    let camera = close_up(DVec3::ZERO);
    let wide = [("130 m", lit(130.0), camera), ("100 km", lit(1e5), camera)];
    assert_alike(&(lit(4.0), camera), &wide, &["gi=off"]);
}

#[test]
fn what_is_far_is_still_seen_and_still_casts_its_shadow() {
    let mut scene = on_floor(DVec3::ZERO, DVec3::ZERO, 1e5);
    add_box(&mut scene, dvec3(0.0, 0.0, -2e4), Vec3::splat(8e3), glowing(vec3(0.0, 0.0, 5.0)));
    let mut studio = Studio::new(dvec3(0.0, 0.1, 0.4), DVec3::Y * RADIUS, SIDE);
    let (floor, hill) = (studio.pixel_of(dvec3(-0.08, 0.0, 0.05)), studio.pixel_of(dvec3(0.0, 2.5e3, -1.6e4)));
    let open = studio.shoot(&scene, "gi=off");
    assert!(open.at(hill).z > 4.0);
    add_box(&mut scene, dvec3(-1.0, 1.0, 0.3) * 5e3, Vec3::splat(100.0), matte(0.5));
    // The sky's light is left.
    within("under a cloud", studio.shoot(&scene, "gi=off").grey(floor) - 0.15, 0.01);
    assert!(open.grey(floor) > 0.4);
}

#[test]
fn the_horizon_has_no_dark_line() {
    let mut scene = surrounded(1.0);
    add_floor(&mut scene, 1e5, matte(1.0));
    add_sun(&mut scene, DVec3::Y, 3.0, 1.0, Vec3::ONE);
    let mut studio = Studio::new(DVec3::Y, DVec3::Z, SIDE);
    // The horizon passes through each row of a quad of pixels.
    for step in 0..4 {
        studio.camera.target = dvec3(0.0, 0.9 + 0.006 * f64::from(step), 1.0);
        let image = studio.shoot(&scene, "gi=off");
        let (sky, floor) = (image.grey([0, 0]), image.grey([0, SIDE - 1]));
        let rows = Vec::from_iter((0..SIDE).map(|row| image.grey([SIDE / 2, row])));
        assert!(rows.iter().all(|grey| (grey - sky).abs().min((grey - floor).abs()) < 0.02), "{rows:?}");
    }
}

#[test]
fn a_moving_camera_makes_nothing_again() {
    let mut studio = Studio::new(DVec3::Z, DVec3::ZERO, 16);
    for width in [40.0, 1e5] {
        let (scene, mut made) = (on_floor(DVec3::ZERO, DVec3::ZERO, width), Vec::new());
        for step in 0..20 {
            let mut camera = close_up(DVec3::X * 0.5 * f64::from(step)).orbited(30.0 * f64::from(step));
            camera.eye = camera.target.lerp(camera.eye, 1.0 + f64::from(step % 3));
            studio.camera = camera;
            studio.next(&scene, "gi=off");
            made.push(studio.renderer.scene.objects.made);
        }
        assert!(made.iter().all(|&count| count == made[0]), "{made:?}");
        assert_eq!(studio.renderer.scene.is_wide(), width > 1e3);
    }
}

#[test]
fn a_target_just_before_the_eye_does_not_make_a_room_wide() {
    let mut studio = Studio::new(DVec3::Y, dvec3(0.0, 1.0, -1e-4), 16);
    let mut scene = surrounded(1.0);
    add_box(&mut scene, DVec3::Y, Vec3::splat(4.0), matte(0.5));
    studio.next(&scene, "gi=off");
    assert!(!studio.renderer.scene.is_wide());
}
