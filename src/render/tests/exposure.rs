//! `exposure.auto`.

use super::support::*;

const AUTO: &str = "exposure.auto=on";

/// A wall that fills the view, and glows with this many nits.
fn wall(nits: f32) -> Scene {
    let mut scene = surrounded(0.0);
    add_floor(&mut scene, 10.0, glowing(Vec3::splat(nits)));
    scene
}

#[test]
fn dim_and_glaring_scenes_look_alike_in_every_mode_and_radiance_is_unexposed() {
    let mut studio = Studio::plan(2.0, 1.0, 32);
    for mode in ["raster", "hybrid", "path"] {
        let changes = format!("{AUTO} mode={mode} spp=1 tonemap=none");
        for nits in [0.001, 2000.0] {
            let scene = wall(nits);
            // The key of 0.18 in sRGB, to within half a bin.
            within(&format!("{nits} nits in {mode}"), studio.display(&scene, &changes).mean().x - 0.461, 0.03);
            within("its radiance", studio.shoot(&scene, &changes).mean().x / nits - 1.0, 0.002);
        }
    }
    let brighter = studio.display(&wall(0.001), &format!("{AUTO} exposure=1 tonemap=none"));
    within("one stop more", brighter.mean().x - 0.634, 0.04);
}

#[test]
fn a_highlight_and_a_black_background_do_not_count() {
    let (mut studio, plain) = (Studio::plan(2.0, 1.0, 64), wall(0.01));
    let expected = studio.display(&plain, AUTO).grey([32, 32]);
    let mut lit = plain.clone();
    add_slab(&mut lit, dvec3(0.6, 0.1, 0.6), Vec2::splat(0.3), glowing(Vec3::splat(20.0)));
    within("with a highlight", studio.display(&lit, AUTO).grey([32, 32]) - expected, 0.01);
    within("from afar", Studio::plan(30.0, 1.0, 256).display(&plain, AUTO).grey([128, 128]) - expected, 0.01);
}

#[test]
fn a_model_under_the_open_sky_looks_as_it_did_whatever_its_colour() {
    let mut studio = Studio::new(DVec3::Z * 4.0, DVec3::ZERO, 64);
    for albedo in [0.02, 0.9] {
        let mut scene = Scene::default();
        add_ball(&mut scene, DVec3::ZERO, 1.0, matte(albedo));
        crate::render::setup::light_if_dark(&mut scene);
        assert!(studio.display(&scene, AUTO) == studio.display(&scene, ""), "{albedo}");
    }
}

#[test]
fn it_adapts_over_several_frames_and_ends_where_a_still_does() {
    let (mut studio, dim) = (Studio::plan(2.0, 1.0, 32), wall(0.004));
    let settled = studio.display(&dim, AUTO).mean().x;
    studio.display(&wall(0.03), AUTO);
    let frames = Vec::from_iter((0..16).map(|_| studio.next(&dim, AUTO)).map(|(image, done)| (image.mean().x, done)));
    assert!(frames[0].0 < 0.8 * settled && frames.windows(2).all(|pair| pair[0].0 <= pair[1].0), "{frames:?}");
    assert_eq!((frames[14].1, frames[15]), (false, (settled, true)));
}

#[test]
fn the_meter_tells_a_room_with_no_light_from_a_dim_one() {
    let (mut studio, settings) = (Studio::plan(2.0, 1.0, 32), settings(AUTO));
    for (nits, unlit) in [(0.0, true), (0.002, false)] {
        let scene = Scene { environment: surrounded(1.0).environment, ..wall(nits) };
        let still = studio.renderer.still(&studio.frame(&scene, &settings), false, |_, _| true).unwrap();
        assert_eq!(still.metering.unwrap().is_unlit(), unlit);
    }
}
