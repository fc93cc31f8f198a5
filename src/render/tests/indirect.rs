//! `gi=traced`, and the light cache that `hybrid` shares with it.

use super::rooms::*;
use super::support::*;

/// A budget that gives these small images the grid of a large one: a texel for every four pixels.
const GI: &str = "gi=traced gi.rays=1024";
const SIDE: u32 = 64;
/// The path tracer with every bounce that matters.
const TRUTH: &str = "mode=path spp=128 path.bounces=24";

#[test]
fn white_things_vanish_in_a_white_furnace() {
    let mut scene = surrounded(1.0);
    add_floor(&mut scene, 4.0, matte(1.0));
    add_box(&mut scene, dvec3(-0.6, 0.5, 0.0), Vec3::ONE, matte(1.0));
    add_ball(&mut scene, dvec3(0.6, 0.5, 0.3), 0.5, metal(0.4));
    let mut studio = Studio::new(dvec3(0.5, 2.0, 3.5), DVec3::Y * 0.4, SIDE);
    for changes in [GI, "mode=hybrid"] {
        let worst = studio.shoot(&scene, changes).blocks(8).greys().map(|grey| (grey - 1.0).abs()).fold(0.0, f32::max);
        within(&format!("{changes} in a furnace"), worst, 0.04);
    }
}

#[test]
fn a_glowing_room_has_the_light_of_every_bounce() {
    let mut studio = inside(SIDE);
    for (albedo, limit) in [(0.75, 0.02), (0.9, 0.05)] {
        // Each wall emits 1, so its radiance is 1 / (1 - albedo).
        let scene = closed_room(Material { emissive: Vec3::ONE, ..matte(albedo) });
        for changes in ["gi=traced", GI, "mode=hybrid"] {
            let error = studio.shoot(&scene, changes).mean().x * (1.0 - albedo) - 1.0;
            within(&format!("{changes} in a glowing room of albedo {albedo}"), error, limit);
        }
    }
}

#[test]
fn a_limit_of_bounces_dims_the_cache_to_what_paths_would_find() {
    let (scene, mut studio) = (closed_room(Material { emissive: Vec3::ONE, ..matte(0.8) }), inside(SIDE));
    for bounces in [4, 8] {
        let truth = (1.0 - 0.8_f32.powi(bounces + 1)) / 0.2;
        let error = studio.shoot(&scene, &format!("gi=traced gi.bounces={bounces}")).mean().x / truth - 1.0;
        within(&format!("a glowing room of {bounces} bounces"), error, 0.08);
    }
}

#[test]
fn a_plain_ceiling_settles_with_no_stains_and_no_grid() {
    // All light comes through a gap between the floor and one wall.
    let mut scene = surrounded(20.0);
    let first = scene.nodes.len();
    add_shell(&mut scene, vec3(4.0, 2.5, 4.0), 0.1, matte(0.6), true);
    scene.nodes[first].transform.translation.y += 0.4;
    let mut studio = Studio::new(dvec3(0.0, 0.5, 0.01), DVec3::Y * 2.5, 128);
    let image = studio.shoot(&scene, "gi=traced gi.rays=4096");
    // The true light is smooth, so its second differences are near zero at every scale.
    for (side, limit) in [(1, 0.0028), (16, 0.015)] {
        let blocks = image.blocks(side);
        let inner = || 1..blocks.size.x - 1;
        let bend =
            |[x, y]: [u32; 2]| (blocks.grey([x, y - 1]) + blocks.grey([x, y + 1])) / (2.0 * blocks.grey([x, y])) - 1.0;
        let bends = Vec::from_iter(inner().flat_map(|y| inner().map(move |x| [x, y])).map(|at| bend(at).powi(2)));
        within(
            &format!("unevenness over {side} pixels"),
            (bends.iter().sum::<f32>() / bends.len() as f32).sqrt(),
            limit,
        );
    }
}

#[test]
fn a_large_still_is_drawn_five_times_and_is_as_true_as_one_that_is_watched() {
    let (mut studio, scene) = (Studio::new(dvec3(0.0, 1.0, 3.6), DVec3::Y, SIDE), room());
    let (changes, truth) = (format!("{GI} aa=taa"), studio.display(&scene, TRUTH).blocks(4));
    let settings = settings(&changes);
    let frame = studio.frame(&scene, &settings);
    assert_eq!(studio.renderer.still(&frame, false, |_, _| true).unwrap().frames, 5);
    let still = studio.display(&scene, &changes).blocks(4);
    studio.renderer.restart();
    let frames = std::iter::repeat_with(|| studio.next(&scene, &changes));
    let (count, (watched, _)) = frames.enumerate().find(|(_, (_, converged))| *converged).unwrap();
    assert!(count > 20);
    within("a still's error, over that of the viewer", still.error_of_effect(&truth, &watched.blocks(4)), 1.15);
}

#[test]
fn every_pipeline_is_near_the_path_tracer_and_gives_the_same_twice() {
    let (mut studio, mut scene) = (Studio::new(dvec3(0.0, 1.0, 3.6), DVec3::Y, SIDE), room());
    add_ball(&mut scene, dvec3(0.5, 0.3, 0.4), 0.3, Material { clearcoat: 1.0, ..matte(0.6) });
    let truth = studio.shoot(&scene, TRUTH).blocks(8);
    for pipeline in crate::passes::draw::Pipeline::NAMES {
        let image = studio.shoot(&scene, &format!("gi=traced aa=taa gi.rays=4096 ssao=on pipeline={pipeline}"));
        within(&format!("{pipeline} with indirect light"), image.blocks(8).error(&truth), 0.05);
    }
    assert!(studio.shoot(&scene, GI) == studio.shoot(&scene, GI));
}

#[test]
fn a_sealed_hut_on_a_wide_sunny_lawn_is_dark_inside() {
    let mut scene = surrounded(1.0);
    // One floor runs under the walls, which are 2 cm thick and not square to the grid.
    add_floor(&mut scene, 400.0, matte(0.7));
    let first = scene.nodes.len();
    add_shell(&mut scene, vec3(4.0, 2.5, 4.0), 0.02, matte(0.7), false);
    let turn = DQuat::from_rotation_y(0.3);
    for node in scene.nodes.iter_mut().skip(first) {
        node.transform = Transform { rotation: turn, ..Transform::at(turn * node.transform.translation) };
    }
    add_sun(&mut scene, dvec3(1.0, 2.0, 1.0), 3.0, 0.0, Vec3::ONE);
    let mut studio = inside(SIDE);
    let indoors = studio.camera;
    for mode in [GI, "mode=hybrid"] {
        // The cache is first filled from outside, so that the lawn's cells are there to leak. Sunlight is left out of
        // the picture, since shadow maps are not what is judged.
        let changes = format!("{mode} exposure=4 tonemap=none");
        studio.camera = Camera::look_at(dvec3(-3.0, 1.4, 4.0), DVec3::ZERO, 70.0);
        (0..8).for_each(|_| _ = studio.next(&scene, &changes));
        // Another size keeps the cache, and drops what the screen remembers of the lawn.
        (studio.camera, studio.size) = (indoors, studio.size + 8);
        let view = (mode == GI).then_some("gi.diffuse");
        let image = (0..8).map(|_| studio.next_showing(&scene, &changes, view).0).last().unwrap();
        within(&format!("{mode}: light in a sealed hut, shown 16 times brighter"), image.mean().x, 0.02);
    }
}

#[test]
fn a_lamp_past_the_shadow_budget_does_not_shine_through_a_wall() {
    let (mut scene, mut studio) = (closed_room(matte(0.6)), inside(SIDE));
    add_lamp(&mut scene, dvec3(0.0, 2.0, 0.0), bulb(3.0));
    let alone = studio.shoot(&scene, TRUTH);
    add_lamp(&mut scene, dvec3(-1.0, 1.0, 2.6), Light { color: Vec3::X, ..bulb(30.0) });
    for pipeline in ["deferred", "tiled", "light-prepass", "forward"] {
        let image = studio.shoot(&scene, &format!("gi=traced shadows.budget=0 pipeline={pipeline}"));
        within(&format!("{pipeline} with a red lamp outside"), brightness_error(&image, &alone), 0.05);
    }
}

#[test]
fn light_follows_a_lamp_that_moves_or_goes_out_in_thirty_frames_and_then_holds_still() {
    let mut scene = closed_room(matte(0.7));
    add_lamp(&mut scene, dvec3(1.5, 2.0, 1.5), bulb(0.3));
    let lamp = add_lamp(&mut scene, dvec3(-1.0, 1.5, -1.0), bulb(1.5));
    let (mut moved, mut out) = (scene.clone(), scene.clone());
    moved.nodes[lamp].transform.translation = dvec3(1.6, 0.3, 1.0);
    out.nodes[lamp].light = Some(bulb(0.0));
    let (mut studio, changes) = (inside(SIDE), "gi=traced gi.rays=16384 aa=taa tonemap=none");
    let linear =
        |image: Image| Image { pixels: image.pixels.iter().map(|it| it.powf(2.2)).collect(), ..image }.blocks(8);
    for (name, after) in [("moves", moved), ("goes out", out)] {
        let settled = linear(studio.display(&after, &format!("{changes} gi.frames=48")));
        studio.display(&scene, changes);
        let frames = Vec::from_iter((0..30).map(|_| studio.next(&after, changes)));
        assert!(!frames[0].1 && frames[29].1);
        within(&format!("30 frames after a lamp {name}"), linear(frames[29].0.clone()).error(&settled), 0.1);
        within("change from one still frame to the next", frames[29].0.error(&frames[28].0), 0.005);
    }
}

#[test]
fn a_moving_figure_leaves_no_trail() {
    let mut scene = surrounded(0.5);
    add_floor(&mut scene, 8.0, matte(0.7));
    let figure = add_box(&mut scene, dvec3(-0.5, 0.8, 0.0), vec3(0.6, 1.6, 0.6), matte(0.1));
    let (mut studio, changes) = (Studio::plan(6.0, 4.0, SIDE), "gi=traced aa=taa tonemap=none");
    // A brisk walk at 30 frames a second.
    let walked = (0..30).map(|_| {
        scene.nodes[figure].transform.translation.x += 0.05;
        studio.next(&scene, changes).0
    });
    let (walking, standing) = (walked.last().unwrap().blocks(4), studio.display(&scene, changes).blocks(4));
    // A metre behind it, where it stood twenty frames ago.
    let behind = studio.pixel_of(DVec3::ZERO) / 4;
    within("a trail", walking.grey(behind) / standing.grey(behind) - 1.0, 0.04);
}

#[test]
fn it_is_the_same_from_a_trinket_to_a_street() {
    let images = [0.005, 1.0, 200.0].map(|scale| {
        let mut scene = room();
        for node in scene.nodes.iter_mut() {
            node.transform =
                Transform { scale: DVec3::splat(scale), ..Transform::at(node.transform.translation * scale) };
        }
        Studio::new(dvec3(0.0, 1.0, 3.6) * scale, DVec3::Y * scale, SIDE).shoot(&scene, GI).blocks(16)
    });
    within("a room 1 cm wide", images[0].error(&images[1]), 0.04);
    within("a room 400 m wide", images[2].error(&images[1]), 0.04);
}

#[test]
fn metal_and_blended_surfaces_take_their_light_from_the_room_and_not_the_sky() {
    let blended = Material { alpha: Alpha::Blend, base_color: Vec4::new(0.8, 0.8, 0.8, 0.97), ..matte(0.8) };
    let mut studio = inside(SIDE);
    for (name, material) in [("a mirror", metal(0.0)), ("rough metal", metal(0.6)), ("a blended ball", blended)] {
        let mut scene = closed_room(Material { emissive: vec3(0.2, 0.1, 0.0), ..matte(0.5) });
        scene.environment.surroundings = Surroundings::Constant(Vec3::Z * 10.0);
        let center = dvec3(-0.8, 1.0, -0.5);
        add_ball(&mut scene, center, 0.7, material);
        let [image, truth] = ["gi=traced ssr=on", TRUTH].map(|changes| studio.shoot(&scene, changes).blocks(8));
        let [seen, true_color] = [image, truth].map(|image| image.at(studio.pixel_of(center) / 8));
        within(name, (seen - true_color).abs().max_element() / true_color.x, 0.06);
    }
}

#[test]
fn a_normal_map_shows_in_light_that_is_all_indirect() {
    let mut scene = surrounded(0.0);
    // The left half leans 25° toward the glowing wall, and the right half away.
    let ridged =
        with_map(&mut scene, matte(0.8), Slot::Normal, |uv| [if uv.x < 0.5 { 74 } else { 181 }, 128, 243, 255]);
    add_floor(&mut scene, 1.0, ridged);
    add_box(&mut scene, dvec3(-4.0, 4.0, 0.0), vec3(0.1, 8.0, 8.0), glowing(Vec3::ONE));
    let mut studio = Studio::plan(1.0, 1.0, SIDE);
    let [image, truth] = ["gi=traced", TRUTH].map(|changes| studio.shoot(&scene, changes).blocks(16));
    let contrast = |image: &Image| image.grey([1, 2]) / image.grey([2, 2]);
    assert!(contrast(&truth) > 2.0);
    between("a normal map's contrast, over the true one", contrast(&image) / contrast(&truth), 0.75..1.25);
}

#[test]
fn the_cache_outlasts_a_change_of_size_and_can_be_seen() {
    let (mut studio, scene) = (Studio::new(dvec3(0.0, 1.0, 3.6), DVec3::Y, SIDE), room());
    studio.next(&scene, GI);
    assert!(studio.passes().iter().any(|name| name.starts_with("gi.seed")));
    studio.size /= 2;
    let (cells, _) = studio.next_showing(&scene, GI, Some("gi.cache.light"));
    assert!(!studio.passes().iter().any(|name| name.starts_with("gi.seed")));
    assert!(cells.greys().filter(|&grey| grey > 0.1).count() > cells.pixels.len() / 2);
}

#[test]
fn hybrid_reuses_light_samples_without_bias() {
    let (mut scene, mut random) = (surrounded(0.0), Random(3));
    add_floor(&mut scene, 40.0, matte(0.7));
    for _ in 0..200 {
        let place = (random.point() * vec3(15.0, 0.0, 15.0) + Vec3::Y).as_dvec3();
        add_box(&mut scene, place, Vec3::splat(0.1), glowing(100.0 * random.four().truncate()));
    }
    let mut studio = Studio::plan(4.0, 0.5, 32);
    let truth = studio.shoot(&scene, "mode=path spp=2048 path.bounces=1");
    let reused = studio.shoot(&scene, "mode=hybrid hybrid.bounces=1");
    assert!(studio.passes().contains(&"trace.resample".into()));
    within("hybrid's brightness under 200 emitters", brightness_error(&reused, &truth), 0.05);
}
