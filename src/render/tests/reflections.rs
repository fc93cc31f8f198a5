//! Gloss, mirrors and glass in the real-time modes, at rest and in motion, against the path tracer.

use super::rooms::*;
use super::support::*;
use crate::render::FlyBy;

const SIDE: u32 = 64;
const TRUTH: &str = "mode=path spp=128";
/// The budget gives these small images the grid of a large one: a texel for every four pixels.
const REAL_TIME: [&str; 2] = ["gi=traced gi.rays=1024 ssr=on aa=taa", "mode=hybrid aa=taa"];

fn checkerboard(scene: &mut Scene) -> Material {
    let checks = |uv: Vec2| [40 + 200 * u8::from((uv * 8.0).as_uvec2().element_sum().is_multiple_of(2)); 4];
    with_map(scene, matte(1.0), Slot::BaseColor, checks)
}

fn polished(roughness: f32) -> Material {
    Material { base_color: Vec4::new(0.03, 0.03, 0.03, 1.0), metallic: 0.0, roughness, ..Material::default() }
}

/// A dark floor that runs up to a wall with a doorway, through which a bright sky shows.
fn doorway(floor: Material) -> (Scene, Studio) {
    let mut scene = surrounded(10.0);
    add_floor(&mut scene, 12.0, floor);
    add_box(&mut scene, dvec3(0.0, 2.5, 3.0), vec3(12.0, 0.1, 10.0), matte(0.2));
    for side in [-1.0, 1.0] {
        add_box(&mut scene, dvec3(3.4 * side, 1.25, -2.0), vec3(6.0, 2.5, 0.1), matte(0.2));
        add_box(&mut scene, dvec3(4.0 * side, 1.25, 2.0), vec3(0.1, 2.5, 8.0), matte(0.2));
    }
    add_box(&mut scene, dvec3(0.0, 1.25, 5.0), vec3(8.0, 2.5, 0.1), matte(0.2));
    // Only the floor is in view.
    (scene, Studio::new(dvec3(0.0, 1.4, 3.0), dvec3(0.0, 0.0, 1.2), SIDE))
}

#[test]
fn an_opening_gleams_on_a_floor_of_any_gloss() {
    for roughness in [0.15, 0.32, 0.5] {
        let (scene, mut studio) = doorway(polished(roughness));
        let [truth, matte] = [scene.clone(), doorway(matte(0.03)).0].map(|it| studio.shoot(&it, TRUTH).blocks(8));
        for changes in REAL_TIME {
            let error = studio.shoot(&scene, changes).blocks(8).error_of_effect(&truth, &matte);
            within(&format!("{changes}: the gleam at roughness {roughness}, over all of it"), error, 0.15);
        }
    }
}

/// A mirror fills the view. Behind the camera are a chequered floor, and a post that the sun casts a shadow of.
fn wall_mirror() -> (Scene, Studio) {
    let mut scene = surrounded(0.5);
    let board = checkerboard(&mut scene);
    add_slab(&mut scene, DVec3::Z * 4.0, Vec2::splat(8.0), board);
    add_box(&mut scene, dvec3(0.6, 0.75, 3.0), vec3(0.3, 1.5, 0.3), matte(0.6));
    add_box(&mut scene, dvec3(0.0, 1.5, -0.05), vec3(4.0, 3.0, 0.1), metal(0.0));
    add_sun(&mut scene, dvec3(1.0, 1.0, 0.3), 3.0, 0.0, Vec3::ONE);
    (scene, Studio::new(dvec3(0.0, 1.6, 1.5), dvec3(0.0, 1.1, 0.0), SIDE))
}

#[test]
fn a_mirror_shows_what_is_off_screen_sharply_and_with_its_shadows() {
    let (scene, mut studio) = wall_mirror();
    let truth = studio.shoot(&scene, "mode=path spp=128 path.caustics=off");
    for changes in REAL_TIME {
        within(&format!("{changes}: a mirror, pixel by pixel"), studio.shoot(&scene, changes).error(&truth), 0.07);
    }
}

#[test]
fn a_glass_ball_turns_over_what_is_behind_it() {
    let mut scene = surrounded(0.0);
    for (side, color) in [(-1.0, Vec3::X), (1.0, Vec3::Z)] {
        add_box(&mut scene, dvec3(10.0 * side, 0.0, -8.0), vec3(20.0, 20.0, 0.1), glowing(color));
    }
    let glass = Material { transmission: 1.0, thickness: 1.0, metallic: 0.0, ..metal(0.0) };
    add_ball(&mut scene, DVec3::ZERO, 1.0, glass);
    let mut studio = Studio::new(DVec3::Z * 4.0, DVec3::ZERO, SIDE);
    let [truth, on_screen] = [TRUTH, "aa=taa"].map(|changes| studio.shoot(&scene, changes).blocks(4));
    let traced = studio.shoot(&scene, REAL_TIME[0]).blocks(4);
    let left = traced.at([5, 8]);
    assert!(left.z > 0.7 && left.x < 0.1, "the blue half is seen on the left: {left}");
    within("traced refraction's error, over that of screen space", traced.error_of_effect(&truth, &on_screen), 0.35);
}

#[test]
fn in_motion_a_picture_is_nearly_as_true_as_at_rest_and_does_not_flicker() {
    const FRAMES: u32 = 8;
    let mut glossy_room = room();
    add_slab(&mut glossy_room, DVec3::Y * 0.01, Vec2::splat(2.0), polished(0.2));
    add_box(&mut glossy_room, dvec3(0.4, 1.1, -0.95), vec3(0.9, 1.2, 0.02), metal(0.0));
    let scenes =
        [("a mirror", wall_mirror()), ("a room", (glossy_room, Studio::new(dvec3(0.0, 1.0, 3.0), DVec3::Y, SIDE)))];
    for (name, (scene, mut studio)) in scenes {
        let start = studio.camera;
        let truths = Vec::from_iter((0..=FRAMES).map(|number| {
            studio.camera = FlyBy::camera(start, number);
            studio.display(&scene, "mode=path spp=64 path.caustics=off").bytes()
        }));
        studio.camera = start;
        for changes in ["gi=traced gi.rays=4096 ssr=on aa=taa", REAL_TIME[1]] {
            let settings = settings(changes);
            let frame = studio.frame(&scene, &settings);
            let error = FlyBy::draw(&mut studio.renderer, &frame, FRAMES, 1.0).unwrap().error(&truths).unwrap();
            within(&format!("{changes}, {name}: FLIP in motion"), error.flip, 0.12);
            // Under this, what is left in motion is the softness of TAA.
            let at_rest = error.settled_flip.max(0.04);
            within(&format!("{changes}, {name}: that, over FLIP at rest"), error.flip / at_rest, 1.5);
            within(&format!("{changes}, {name}: flicker"), error.flicker, 0.03);
        }
    }
}

#[test]
fn sunlight_glances_off_a_polished_floor_toward_one_wall() {
    let mut scene = surrounded(0.0);
    add_floor(&mut scene, 4.0, Material { base_color: Vec4::new(0.8, 0.8, 0.8, 1.0), ..metal(0.4) });
    add_box(&mut scene, dvec3(2.0, 1.0, 0.0), vec3(0.1, 2.0, 4.0), matte(0.5));
    let mut studio = Studio::new(dvec3(-1.0, 1.0, 0.0), dvec3(2.0, 1.0, 0.0), 32);
    add_sun(&mut scene, dvec3(-1.0, 0.7, 0.0), 3.0, 0.0, Vec3::ONE);
    let [truth, direct] =
        ["mode=path spp=512", "mode=path spp=4 path.bounces=1"].map(|it| studio.shoot(&scene, it).mean().x);
    for changes in ["gi=traced", "mode=hybrid"] {
        let bounced = studio.shoot(&scene, changes).mean().x - direct;
        between(&format!("{changes}: the floor's light on the wall"), bounced / (truth - direct), 0.75..1.25);
    }
}

#[test]
fn hybrid_leaves_no_specks_along_edges() {
    let mut scene = closed_room(matte(0.6));
    // A small bright patch of floor, which only a rare ray finds.
    let spot = Light::new(LightKind::Spot { radius: 0.0, inner: 5.0, outer: 6.0 }, 200.0);
    add_lamp(&mut scene, dvec3(1.0, 2.3, 1.0), spot);
    for slat in 0..12 {
        add_box(&mut scene, dvec3(0.25 * f64::from(slat) - 2.0, 1.2, -1.5), vec3(0.06, 2.4, 0.06), matte(0.6));
    }
    let image = inside(SIDE).shoot(&scene, REAL_TIME[1]);
    let is_speck = |&[x, y]: &[u32; 2]| {
        let others = (0..9).filter(|&k| k != 4).map(|k| image.grey([x + k % 3 - 1, y + k / 3 - 1]));
        image.grey([x, y]) > 1.3 * others.fold(0.0, f32::max)
    };
    let specks = (1..SIDE - 1).flat_map(|y| (1..SIDE - 1).map(move |x| [x, y])).filter(is_speck).count();
    within("pixels a third brighter than all their neighbours", specks as f32, 8.0);
}
