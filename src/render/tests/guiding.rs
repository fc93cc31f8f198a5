//! The guide, and the roulette and splitting that rest on it, in whole renders.

use super::support::*;

/// A closed room with a glossy ball, into which the sky shines through a glazed slot.
fn cell() -> (Studio, Scene) {
    let mut scene = surrounded(30.0);
    for side in [DVec3::X, DVec3::NEG_X, DVec3::NEG_Y, DVec3::Z, DVec3::NEG_Z] {
        add_box(&mut scene, side * 1.05, Vec3::splat(2.2) - side.abs().as_vec3() * 2.1, matte(0.6));
    }
    add_box(&mut scene, dvec3(0.15, 1.02, 0.0), vec3(1.9, 0.04, 2.2), matte(0.6));
    add_slab(
        &mut scene,
        dvec3(-0.9, 1.03, 0.0),
        vec2(0.4, 2.2),
        Material { transmission: 1.0, metallic: 0.0, ..metal(0.0) },
    );
    add_ball(&mut scene, dvec3(0.3, -0.7, -0.4), 0.3, Material { roughness: 0.4, ..Material::default() });
    (Studio::new(dvec3(0.0, 0.0, 0.95), dvec3(0.3, -0.6, -1.0), 48), scene)
}

#[test]
fn guiding_and_splitting_lower_the_error_and_keep_the_mean() {
    let (mut studio, scene) = cell();
    let mut shoot =
        |changes: &str| studio.shoot(&scene, &format!("mode=path path.guiding=on path.bounces=4 {changes}"));
    let truth = shoot("spp=2048 path.guiding=off path.seed=1");
    let plain = shoot("spp=512 path.guiding=off").error(&truth);
    for changes in ["", "path.splitting=off"] {
        let image = shoot(&format!("spp=512 {changes}"));
        within(&format!("guided mean {changes}"), image.mean().x / truth.mean().x - 1.0, 0.01);
        within(&format!("guided blocks {changes}"), image.blocks(24).error(&truth.blocks(24)), 0.02);
        within(&format!("guided error over plain {changes}"), image.error(&truth) / plain, 0.85);
    }
}

#[test]
fn with_one_bounce_the_guide_finds_the_sky() {
    let (mut studio, mut scene) = cell();
    scene.materials.iter_mut().filter(|it| it.transmission > 0.0).for_each(|it| {
        (it.alpha, it.base_color.w) = (Alpha::Mask(0.5), 0.0);
    });
    let mut noise = |guiding: &str| {
        let changes = format!("mode=path path.bounces=1 spp=16 path.first_sample=16 path.guiding={guiding}");
        studio.shoot(&scene, &changes).error(&studio.shoot(&scene, &format!("{changes} path.seed=1")))
    };
    within("guided noise over plain, with one bounce", noise("on") / noise("off"), 0.7);
}

#[test]
fn a_guided_sample_depends_only_on_its_number() {
    let (mut studio, scene) = cell();
    let changes = "mode=path path.guiding=on path.bounces=4";
    let whole = studio.shoot(&scene, &format!("{changes} spp=45"));
    // Parts that start within the guide's lessons, and after them.
    let mut pixels = vec![Vec4::ZERO; whole.pixels.len()];
    for (first, count) in [(38, 7), (0, 1), (1, 9), (10, 28)] {
        let part = studio.shoot(&scene, &format!("{changes} spp={count} path.first_sample={first}"));
        pixels.iter_mut().zip(part.pixels).for_each(|(sum, pixel)| *sum += pixel * count as f32 / 45.0);
    }
    within("joined guided ranges", Image { pixels, size: whole.size }.error(&whole), 1e-5);

    // The viewer takes one sample a frame, where `render` takes many.
    let changes = &format!("{changes} spp=45");
    let watched = std::iter::repeat_with(|| studio.next(&scene, changes)).find(|(_, converged)| *converged).unwrap().0;
    assert!(watched == studio.display(&scene, changes));
}
