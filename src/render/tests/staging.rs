//! The ground, the background and the built-in environments.

use super::support::*;
use crate::scene::BuiltIn;

const MODES: [&str; 5] =
    ["", "pipeline=forward aa=msaa", "gi=traced gi.frames=2", "mode=hybrid spp=2", "mode=path spp=8"];

/// Splitting shares samples out by the whole image's noise. Without it, an object gets the same ones on any background.
const SAME_SAMPLES: &str = "path.splitting=off";

/// A ball that rests at the origin, seen from above, with four metres across the picture.
fn resting_ball(sky: f32) -> (Scene, Studio) {
    let mut scene = surrounded(sky);
    add_ball(&mut scene, DVec3::Y * 0.5, 0.5, matte(0.5));
    (scene, Studio::plan(4.0, 3.0, 64))
}

#[test]
fn a_ball_hides_from_the_ground_the_share_of_the_sky_that_geometry_gives_in_every_mode() {
    let (mut scene, mut studio) = resting_ball(1.0);
    // Its box now reaches lower than it does.
    scene.nodes[0].transform = scene.nodes[0].transform.with_angles(dvec3(45.0, 0.0, 0.0));
    for mode in MODES {
        let [seen, clear] = ["off", "on"].map(|it| studio.shoot(&scene, &format!("{mode} ground=on transparent={it}")));
        for column in [43, 48, 60] {
            // The form factor of a sphere that is all above the horizon: cos θ (r / d)².
            let hidden = (0.5 / vec3((column as f32 + 0.5) / 16.0 - 2.0, 0.5, 1.0 / 32.0).length()).powi(3);
            within(&format!("{mode} at {column}"), seen.grey([column, 32]) - (1.0 - hidden), 0.01);
            let shadow = clear.pixels[32 * 64 + column as usize];
            within("its opacity", shadow.w - hidden, 0.01);
            assert_eq!(shadow.truncate(), Vec3::ZERO);
        }
        let [staged, alone] =
            ["on", "off"].map(|it| studio.shoot(&scene, &format!("{mode} {SAME_SAMPLES} ground={it}")));
        assert_eq!(staged.at([32, 32]), alone.at([32, 32]), "the ball's own light in {mode}");
    }
}

#[test]
fn a_sun_and_a_lamp_take_their_share_of_the_light_from_the_ground() {
    let (mut scene, mut studio) = resting_ball(1.0 / std::f32::consts::PI);
    let (shaded, open) = (studio.pixel_of(dvec3(0.9, 0.0, 0.0)), studio.pixel_of(dvec3(-0.9, 0.0, 0.0)));
    let mut opacities = |scene: &Scene| {
        let image = studio.shoot(scene, "ground=on transparent=on");
        [shaded, open].map(|pixel| image.pixels[(pixel.y * 64 + pixel.x) as usize].w)
    };
    let by_sky = opacities(&scene);
    // Each brings the shaded point three lux, beside the sky's one.
    let mut lamplit = scene.clone();
    add_sun(&mut scene, dvec3(-1.0, 1.0, 0.0), 3.0 * 2_f32.sqrt(), 0.0, Vec3::ONE);
    add_lamp(&mut lamplit, dvec3(-9.1, 10.0, 0.0), Light::new(LightKind::Point { radius: 0.0 }, 600.0 * 2_f32.sqrt()));
    for scene in [scene, lamplit] {
        let found = opacities(&scene);
        within("in the shadow", found[0] - (by_sky[0] + 3.0) / 4.0, 0.01);
        within("across from it", found[1] - by_sky[1] / 4.0, 0.01);
    }
}

#[test]
fn the_ground_stays_put_under_a_jump_and_ends_as_a_still_does_after_an_edit() {
    let (mut scene, mut studio) = resting_ball(1.0);
    let resting = studio.display(&scene, "ground=on");
    scene.nodes[0].sway = Vec3::Y;
    // It starts in the middle of its swing, a metre above its lowest.
    let aloft = studio.display(&scene, "ground=on");
    assert!(aloft.grey([42, 32]) > resting.grey([42, 32]) + 0.05);
    scene.nodes[0].sway = Vec3::ZERO;
    scene.nodes[0].transform.translation.x = 0.1;
    let frames = [(); 2].map(|()| studio.next(&scene, "ground=on"));
    assert!(!frames[0].1 && frames[1].1 && frames[1].0 == studio.display(&scene, "ground=on"));
}

#[test]
fn a_plain_background_is_its_colour_whatever_the_exposure_and_lights_nothing() {
    let (scene, mut studio) = resting_ball(1.0);
    for mode in MODES {
        let mode = format!("{mode} {SAME_SAMPLES}");
        let plain = format!("{mode} background=plain background.red=0.2 background.green=0.6 exposure=-3");
        let (shown, usual) = (studio.display(&scene, &plain), studio.display(&scene, &format!("{mode} exposure=-3")));
        assert!(shown.pixels[0].abs_diff_eq(Vec4::new(0.2, 0.6, 1.0, 1.0), 0.002), "{mode}");
        assert_eq!(shown.at([32, 32]), usual.at([32, 32]));
    }
}

#[test]
fn built_in_environments_light_white_well_and_a_blur_changes_only_the_background() {
    let (mut scene, mut studio) = (Scene::default(), Studio::new(DVec3::NEG_Y * 3.0 + DVec3::Z, DVec3::ZERO, 48));
    let mut ahead = Studio::new(DVec3::Z * 1.1, DVec3::ZERO, 16);
    add_ball(&mut scene, DVec3::ZERO, 0.5, matte(1.0));
    for (name, kind) in BuiltIn::NAMED {
        scene.environment.surroundings = Surroundings::BuiltIn(kind);
        between(name, ahead.shoot(&scene, "mode=path spp=16").mean().y, 0.2..1.0);
    }
    scene.environment.surroundings = Surroundings::BuiltIn(BuiltIn::Studio);
    studio.camera = Camera::look_at(studio.camera.eye, DVec3::ZERO, 120.0);
    for mode in ["", "mode=path spp=4"] {
        let [sharp, soft] =
            ["environment", "blurred"].map(|it| studio.shoot(&scene, &format!("{mode} background={it}")));
        assert!(soft.error(&sharp) > 0.05 && soft.at([24, 24]) == sharp.at([24, 24]));
    }
}

#[test]
fn haze_pales_the_sky_and_a_low_sun_dims_it() {
    let (mut scene, mut studio) = (Scene::default(), Studio::new(DVec3::ZERO, dvec3(-1.0, 1.0, 0.0), 8));
    let clear = studio.shoot(&scene, "").mean();
    scene.environment.haze = 1.0;
    let hazy = studio.shoot(&scene, "").mean();
    crate::render::setup::raise_sun(&mut scene, 2.0);
    within("the sun's height", scene.pose(0.0).lights[0].world.matrix3.z_axis.y.asin().to_degrees() as f32 - 2.0, 1e-4);
    assert!(hazy.x / hazy.z > 1.5 * clear.x / clear.z && studio.shoot(&scene, "").mean().y < 0.6 * hazy.y);
}
