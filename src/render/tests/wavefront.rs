//! The wavefront tracer, held to the plain one, and to itself in waves of another size.

use std::sync::Arc;

use super::rooms::{brightness_error, closed_room, inside};
use super::support::*;
use crate::scene::Panorama;

/// A material for each shading kernel, some with the lobes that take the most registers; a mask, and a veil.
fn furnish(scene: &mut Scene, floor: f64) {
    let plastic = Material { roughness: 0.35, ..Material::default() };
    let materials = [
        metal(0.4),
        Material { transmission: 1.0, thickness: 0.5, dispersion: 1.0, metallic: 0.0, ..metal(0.45) },
        Material { iridescence: 1.0, clearcoat: 1.0, clearcoat_roughness: 0.4, ..plastic.clone() },
        Material { diffuse_transmission: 0.5, ..plastic.clone() },
        Material { alpha: Alpha::Blend, base_color: Vec4::new(0.8, 0.3, 0.2, 0.5), ..matte(0.5) },
        plastic,
    ];
    for (material, at) in materials.into_iter().zip(0..) {
        add_ball(scene, dvec3(0.6 * f64::from(at % 3 - 1), floor + 0.25, -0.6 * f64::from(at / 3)), 0.25, material);
    }
    let cut_out = Material { alpha: Alpha::Mask(0.5), ..matte(0.7) };
    let cut_out = with_map(scene, cut_out, Slot::BaseColor, |uv| [200, 200, 200, if uv.x < 0.5 { 0 } else { 255 }]);
    add_slab(scene, dvec3(0.0, floor + 0.8, -0.3), Vec2::ONE, cut_out);
}

/// A room that is open to a sky with a bright patch, through a square hole in its ceiling.
fn room_with_skylight() -> (Studio, Scene) {
    let mut scene = Scene::default();
    let pixels = (0..32 * 16).map(|at| [if at / 32 < 4 && at % 32 < 3 { 200.0 } else { 10.0 }; 3]).collect();
    let image = Some(Arc::new(Panorama { width: 32, height: 16, pixels }));
    scene.environment.surroundings = Surroundings::File { path: "sky.exr".into(), image };
    for side in [DVec3::X, DVec3::NEG_X, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z] {
        add_box(&mut scene, side * 1.05, Vec3::splat(2.2) - side.abs().as_vec3() * 2.1, matte(0.6));
    }
    add_box(&mut scene, dvec3(0.3, 1.02, 0.0), vec3(1.6, 0.04, 2.2), matte(0.6));
    add_box(&mut scene, dvec3(-0.8, 1.02, 0.3), vec3(0.6, 0.04, 1.6), matte(0.6));
    (Studio::new(dvec3(0.0, 0.0, 0.95), dvec3(0.0, -0.6, -1.0), 48), scene)
}

fn room_with_lights() -> (Studio, Scene) {
    let mut scene = closed_room(matte(0.6));
    add_box(&mut scene, dvec3(0.6, 1.6, -0.5), Vec3::splat(0.3), glowing(Vec3::splat(12.0)));
    add_lamp(&mut scene, dvec3(-0.8, 1.5, 0.2), Light::new(LightKind::Point { radius: 0.15 }, 1.0));
    (inside(48), scene)
}

fn yard() -> (Studio, Scene) {
    let mut scene = surrounded(0.5);
    add_floor(&mut scene, 6.0, Material { roughness: 0.4, ..Material::default() });
    add_sun(&mut scene, dvec3(0.4, 1.0, 0.3), 3.0, 8.0, Vec3::ONE);
    (Studio::new(dvec3(0.0, 1.2, 2.0), dvec3(0.0, 0.2, -0.3), 48), scene)
}

#[test]
fn the_wavefront_tracer_converges_to_the_plain_one() {
    let rooms = [("skylight", room_with_skylight(), -1.0), ("lights", room_with_lights(), 0.0), ("yard", yard(), 0.0)];
    for (name, (mut studio, mut scene), floor) in rooms {
        let bare = studio.shoot(&scene, "mode=path spp=32 path.tracer=plain").blocks(8);
        furnish(&mut scene, floor);
        let plain = studio.shoot(&scene, "mode=path spp=768 path.tracer=plain").blocks(8);
        assert!(bare.error(&plain) > 0.06, "{name}: the furniture is not seen");
        let fast = studio.shoot(&scene, "mode=path spp=96").blocks(8);
        within(&format!("{name}: mean"), brightness_error(&fast, &plain), 0.01);
        // In blocks of a quarter this area, the plain tracer's own noise under the skylight would reach the limit.
        within(&format!("{name}: blocks"), fast.blocks(2).error(&plain.blocks(2)), 0.02);
    }
}

#[test]
fn the_plain_tracer_sums_every_bounce_of_a_glowing_room() {
    // Walls that emit 1 and reflect a half have the radiance 1 + 1/2 + 1/4 + ...
    let scene = closed_room(Material { emissive: Vec3::ONE, emits_both_sides: true, ..matte(0.5) });
    for (limit, radiance) in [("path.bounces=0", 1.0), ("path.bounces=2", 1.75), ("", 2.0)] {
        let mean = inside(24).shoot(&scene, &format!("mode=path path.tracer=plain spp=64 {limit}")).mean();
        within(limit, (mean / radiance - 1.0).abs().max_element(), 0.01);
    }
}

#[test]
fn the_sky_is_sampled_through_an_opening() {
    let (mut studio, mut scene) = room_with_skylight();
    scene.environment = surrounded(10.0).environment;
    let mut noise = |sampling: &str| {
        let common = "mode=path path.splitting=off path.bounces=3 spp=32 path.first_sample=32";
        studio.with_noise(&scene, &format!("{common} path.light_sampling={sampling}")).1
    };
    within("noise with the sky's guide, over that without", noise("on") / noise("off"), 0.7);
}

#[test]
fn no_lobe_switches_splitting_off() {
    let (mut studio, mut scene) = room_with_skylight();
    furnish(&mut scene, -1.0);
    let mut noise =
        |splitting: &str| studio.with_noise(&scene, &format!("mode=path spp=48 path.splitting={splitting}")).1;
    within("noise with splitting, over that without", noise("on") / noise("off"), 0.8);
}

#[test]
fn the_image_does_not_depend_on_how_many_paths_are_in_flight() {
    let (mut studio, mut scene) = room_with_lights();
    furnish(&mut scene, 0.0);
    add_ball(&mut scene, dvec3(0.9, 0.3, 0.2), 0.3, metal(0.0));
    // Queues this short hold a fifth of the image's paths, so each wave is refilled many times.
    let mut cramped = inside(48);
    cramped.renderer.waves.room = 1 << 12;
    let changes = "mode=path spp=12 path.first_sample=46";
    let [roomy, small] = [&mut studio, &mut cramped].map(|studio| studio.shoot(&scene, changes));
    assert!(roomy.mean().x > 0.05 && roomy == small);
}
