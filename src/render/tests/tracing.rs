//! The path tracer and the hybrid mode as wholes.

use super::support::*;
use crate::formats::compare::compare;

fn room_studio(side: u32) -> Studio {
    Studio::new(dvec3(0.0, 1.0, 3.6), DVec3::Y, side)
}

#[test]
fn light_sampling_changes_the_noise_and_not_the_mean() {
    let (mut studio, mut scene) = (room_studio(32), room());
    add_ball(&mut scene, dvec3(0.5, 0.3, 0.3), 0.3, metal(0.4));
    let pixels = (0..64 * 32).map(|at| [if (at % 64 / 4, at / 256) == (12, 3) { 20.0 } else { 0.1 }; 3]).collect();
    let image = Some(std::sync::Arc::new(crate::scene::Panorama { width: 64, height: 32, pixels }));
    scene.environment.surroundings = Surroundings::File { path: "window.exr".into(), image };
    let mut shoot = |changes: &str| studio.shoot(&scene, &format!("mode=path path.bounces=3 {changes}"));
    let truth = shoot("spp=128 path.guiding=on");
    for changes in ["spp=256 path.light_sampling=off", "spp=128 path.scramble=cranley-patterson"] {
        let image = shoot(changes);
        within(&format!("mean with {changes}"), (image.mean() / truth.mean() - 1.0).abs().max_element(), 0.015);
        within(&format!("blocks with {changes}"), image.blocks(8).error(&truth.blocks(8)), 0.03);
    }
    assert!(
        shoot("spp=8 path.seed=1").error(&truth)
            < 0.5 * shoot("spp=8 path.seed=1 path.light_sampling=off").error(&truth)
    );
}

#[test]
fn deep_paths_in_a_closed_glowing_box_sum_their_geometric_series() {
    let (mut studio, mut scene) = (Studio::new(DVec3::ZERO, DVec3::X, 32), surrounded(0.0));
    add_box(
        &mut scene,
        DVec3::ZERO,
        Vec3::splat(2.0),
        Material { emissive: Vec3::ONE, emits_both_sides: true, ..matte(0.9) },
    );
    for bounces in [0, 1, 3, 100] {
        let expected = (1.0 - 0.9f32.powi(bounces + 1)) / 0.1;
        within(
            &format!("{bounces} bounces"),
            studio.shoot(&scene, &format!("mode=path path.guiding=on spp=8 path.bounces={bounces}")).mean().x
                / expected
                - 1.0,
            0.015,
        );
    }
}

#[test]
fn ranges_of_samples_make_the_image_of_one_run() {
    let (mut studio, scene) = (room_studio(16), room());
    let mut shoot = |changes: &str| studio.shoot(&scene, &format!("mode=path {changes}"));
    let (whole, first, rest) = (shoot("spp=8"), shoot("spp=3"), shoot("spp=5 path.first_sample=3"));
    let pixels = first.pixels.iter().zip(&rest.pixels).map(|(a, b)| (*a * 3.0 + *b * 5.0) / 8.0).collect();
    within("joined ranges", Image { pixels, ..first }.error(&whole), 1e-5);
    assert!(shoot("spp=8") == whole && shoot("spp=8 path.seed=1").error(&whole) > 0.01);
}

#[test]
fn accumulation_stops_at_spp_restarts_on_a_change_and_survives_a_new_exposure() {
    let (mut studio, mut scene) = (room_studio(16), room());
    let converged =
        |studio: &mut Studio, scene: &Scene, changes: &str| studio.next(scene, &format!("mode=path spp=2 {changes}")).1;
    assert!(!converged(&mut studio, &scene, "") && converged(&mut studio, &scene, ""));
    assert!(converged(&mut studio, &scene, "exposure=1") && !studio.passes().contains(&"trace.accumulate".into()));
    scene.materials[0].roughness = 0.5;
    assert!(!converged(&mut studio, &scene, "") && converged(&mut studio, &scene, ""));
    studio.camera = studio.camera.orbited(1.0);
    assert!(!converged(&mut studio, &scene, "") && converged(&mut studio, &scene, ""));
    scene.nodes[5].transform.translation.x += 0.5;
    assert!(!converged(&mut studio, &scene, ""));
    assert!(studio.next(&scene, "mode=path spp=2").0 == room_studio_like(&studio).display(&scene, "mode=path spp=2"));
}

fn room_studio_like(other: &Studio) -> Studio {
    Studio { camera: other.camera, ..room_studio(other.size.x) }
}

#[test]
fn depth_of_field_blurs_an_edge_by_its_circle_of_confusion() {
    let (mut studio, mut scene) = (Studio::new(DVec3::Y * 2.0, DVec3::ZERO, 64), surrounded(0.0));
    add_slab(&mut scene, DVec3::X * 2.0, Vec2::splat(4.0), glowing(Vec3::ONE));
    let mut blur = |focus: f32| {
        let image =
            studio.shoot(&scene, &format!("mode=path spp=64 path.bounces=0 path.aperture=0.4 path.focus={focus}"));
        image.greys().filter(|grey| (0.1..0.9).contains(grey)).count() as f32 / 64.0
    };
    assert!(blur(2.0) < 1.0);
    // The circle is 0.4 m across on the card, and the middle 80% of a disc's area is 69% of its width.
    within("blur", blur(1.0) / (0.69 * 0.4 / (4.0 * 20f32.to_radians().tan()) * 64.0) - 1.0, 0.1);
}

#[test]
fn each_step_toward_the_path_tracer_lowers_flip() {
    let (mut studio, scene) = (room_studio(64), room());
    let truth = studio.display(&scene, "mode=path spp=512 path.bounces=4").bytes();
    let flip = |changes| compare(&studio.display(&scene, changes).bytes(), &truth).unwrap().mean_flip;
    let [raster, ssgi, hybrid] = ["", "ssgi=on", "mode=hybrid gi.bounces=4"].map(flip);
    assert!(raster > ssgi && ssgi > 3.0 * hybrid, "{raster} {ssgi} {hybrid}");
}

#[test]
fn the_denoiser_removes_most_of_the_error_of_a_few_samples() {
    let (mut studio, scene) = (room_studio(96), room());
    let [truth, noisy, filtered] = ["spp=128", "spp=4", "spp=4 denoise=on"]
        .map(|changes| studio.display(&scene, &format!("mode=path path.bounces=3 {changes}")));
    within("error left by the denoiser", filtered.error(&truth) / noisy.error(&truth), 0.5);
}

#[test]
fn hybrid_reflects_what_is_off_screen() {
    let (mut studio, mut scene) = (Studio::plan(1.0, 1.0, 8), surrounded(0.0));
    add_floor(&mut scene, 2.0, metal(0.0));
    add_box(&mut scene, DVec3::Y * 3.0, Vec3::splat(2.0), glowing(Vec3::Y));
    assert!(studio.shoot(&scene, "mode=hybrid spp=1").mean().abs_diff_eq(Vec3::Y, 0.02));
    assert_eq!(studio.shoot(&scene, "ssr=on").mean(), Vec3::ZERO);
}

#[test]
fn hybrid_keeps_history_as_the_camera_moves_and_leaves_no_ghost_of_a_shadow() {
    let (mut studio, mut scene) = (room_studio(48), room());
    let changes = "mode=hybrid spp=1000";
    let first = studio.next(&scene, changes).0.error(&room_studio(48).display(&scene, "mode=hybrid"));
    let mut last = None;
    for _ in 0..12 {
        studio.camera = studio.camera.orbited(0.5);
        last = Some(studio.next(&scene, changes).0);
    }
    within(
        "error in motion, over a first frame's",
        last.unwrap().error(&room_studio_like(&studio).display(&scene, "mode=hybrid")) / first,
        0.7,
    );

    let (mut studio, card) = (Studio::plan(2.0, 0.5, 16), 1);
    scene = surrounded(0.0);
    add_floor(&mut scene, 3.0, matte(0.5));
    add_slab(&mut scene, DVec3::Y, Vec2::ONE, matte(0.0));
    add_sun(&mut scene, DVec3::Y, 3.0, 0.0, Vec3::ONE);
    within(
        "shadow after 40 frames",
        (0..40).map(|_| studio.next(&scene, changes).0).last().unwrap().grey([8, 8]),
        0.01,
    );
    scene.nodes[card].hidden = true;
    let after = (0..16).map(|_| studio.next(&scene, changes).0).last().unwrap();
    within("ghost after 16 frames", after.grey([8, 8]) / after.grey([1, 1]) - 1.0, 0.02);
}

#[test]
fn hybrid_follows_a_shadow_across_the_screen_as_the_camera_pans() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 0.5, 32), surrounded(0.0));
    add_floor(&mut scene, 6.0, matte(0.5));
    add_slab(&mut scene, DVec3::Y, vec2(0.5, 6.0), matte(0.0));
    add_sun(&mut scene, DVec3::Y, 3.0, 0.0, Vec3::ONE);
    let mut last = studio.next(&scene, "mode=hybrid").0;
    for _ in 0..8 {
        // One pixel a frame.
        studio.camera.eye.x += 2.0 / 32.0;
        studio.camera.target.x += 2.0 / 32.0;
        last = studio.next(&scene, "mode=hybrid").0;
    }
    within("a panned frame against a still", last.error(&studio.display(&scene, "mode=hybrid spp=4")), 0.03);
}
