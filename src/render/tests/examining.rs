//! The section, and what is drawn over a picture to examine a model by.

use super::support::*;
use crate::scene::{Section, Shape, Transform};

const MODES: [&str; 3] = ["", "mode=hybrid spp=1", "mode=path spp=1"];

#[test]
fn a_section_lets_the_camera_and_the_sun_into_a_closed_room_in_every_mode() {
    let mut scene = surrounded(0.0);
    add_box(&mut scene, DVec3::Y, Vec3::splat(2.0), Material { double_sided: false, ..matte(1.0) });
    add_ball(&mut scene, DVec3::Y * 5.0, 2.0, matte(1.0));
    add_sun(&mut scene, dvec3(1.0, 1.0, 0.0), std::f32::consts::PI * 2_f32.sqrt(), 0.0, Vec3::ONE);
    let mut studio = Studio::plan(2.0, 9.0, 32);
    // A wall that is cut at this height shades as much of the floor.
    for height in [0.5, 1.5] {
        scene.section = Section::new([0.0, 2.0, 0.0, 2.0 * height]).ok();
        for mode in [
            "",
            "pipeline=forward shadows=hard",
            "mode=hybrid hybrid.bounces=1 spp=4",
            "mode=path path.bounces=1 spp=1",
        ] {
            let image = studio.shoot(&scene, &format!("{mode} section.caps=off"));
            let floor = |x: f64| image.grey(studio.pixel_of(dvec3(x, 0.0, 0.0)));
            within(&format!("sunlit floor in {mode}"), floor(0.75 - height) - 1.0, 0.02);
            within("shaded floor", floor(1.25 - height), 0.02);
        }
    }
    scene.section = Section::new([0.0, 1.0, 0.0, -1.0]).ok();
    MODES.into_iter().for_each(|mode| assert_eq!(studio.shoot(&scene, mode).mean(), Vec3::ZERO));
}

#[test]
fn a_cut_ring_has_a_cap_with_a_hole_and_an_outline_in_every_mode() {
    let mut scene = surrounded(1.0);
    let (ring, mirrored) = (Shape::Torus { radius: 0.6, tube: 0.25, sides: 48, rings: 24 }, dvec3(-1.0, 2.0, 1.0));
    scene.add_shape("", ring, Transform { scale: mirrored, ..Transform::default() }, matte(0.0));
    scene.section = Section::new([0.0, 1.0, 0.0, 0.0]).ok();
    let mut studio = Studio::plan(2.0, 3.0, 80);
    // The middles of these pixels are 0.1, 0.6 and 0.85 from the ring's axis.
    let (hole, cap, rim) = ([43, 40], [63, 40], [73, 40]);
    for mode in ["", "pipeline=forward", "mode=hybrid spp=4", "mode=path spp=16"] {
        let picture = studio.display(&scene, mode);
        assert!(picture.at(cap).abs_diff_eq(vec3(0.40, 0.56, 0.86), 0.01), "{mode}");
        assert!(picture.at(rim).z > 0.5 && picture.at(rim).y < 0.3, "{mode}: {}", picture.at(rim));
        assert!(picture.at(hole).abs_diff_eq(picture.at([1, 1]), 0.02), "{mode}");
        // The ring is black, and its cap is a surface of light grey.
        between(&format!("the cap's radiance in {mode}"), studio.shoot(&scene, mode).grey(cap), 0.5..0.9);
        within("the open ring", studio.display(&scene, &format!("{mode} section.caps=off")).grey(cap), 0.05);
    }
    (studio.camera.eye, studio.camera.up) = (DVec3::Y * -3.0, DVec3::Z);
    within("the ring from below", studio.display(&scene, "").grey(cap), 0.05);
}

#[test]
fn normals_back_faces_and_the_checker_are_painted_in_every_mode() {
    let mut scene = surrounded(0.25);
    let floor = add_floor(&mut scene, 2.0, Material::default());
    let mut studio = Studio::plan(2.0, 3.0, 64);
    for mode in MODES {
        let mut paint = |scene: &Scene, how: &str| studio.display(scene, &format!("{mode} examine.surfaces={how}"));
        assert!(paint(&scene, "normals").mean().abs_diff_eq(vec3(0.5, 1.0, 0.5), 0.005));
        // Each square is four pixels wide.
        let checker = paint(&scene, "checker");
        assert!((checker.grey([33, 33]) / checker.grey([37, 33])).ln().abs() > 0.5);
        assert!((checker.grey([33, 33]) / checker.grey([37, 37])).ln().abs() < 0.1);
        assert!(paint(&scene, "back-faces") == paint(&scene, "shaded"));
        let mut flipped = scene.clone();
        flipped.nodes[floor].transform.scale.y = -1.0;
        assert!(paint(&flipped, "back-faces").mean().abs_diff_eq(vec3(0.95, 0.15, 0.15), 0.01));
    }
}

#[test]
fn a_wireframe_shows_the_edges_that_are_in_sight() {
    let mut scene = surrounded(0.0);
    add_floor(&mut scene, 1.0, matte(0.0));
    let mut studio = Studio::plan(2.0, 3.0, 64);
    let one = studio.display(&scene, "examine.wireframe=on");
    assert!(one.at([16, 24]).z + one.at([15, 24]).z > 0.4 && one.at([20, 30]) == Vec3::ZERO);
    add_slab(&mut scene, DVec3::NEG_Y, Vec2::splat(0.5), matte(0.0));
    MODES.into_iter().for_each(|mode| assert!(studio.display(&scene, &format!("{mode} examine.wireframe=on")) == one));
}

#[test]
fn the_grid_has_its_lines_at_round_places_however_far_from_the_origin() {
    for far in [0.0, 5_000_000.0] {
        let (mut scene, middle) = (surrounded(0.0), dvec3(far + 0.25, 0.0, far + 0.25));
        add_box(&mut scene, middle + DVec3::Y, Vec3::splat(2.0), matte(0.0));
        // Eight metres across 64 pixels, so lines are eight pixels apart.
        let mut studio = Studio::plan(8.0, 9.0, 64);
        (studio.camera.eye, studio.camera.target) = (studio.camera.eye + middle, middle);
        let image = studio.display(&scene, "examine.grid=on");
        let lit = |row: u32| Vec::from_iter((0..64).filter(|&column| image.grey([column, row]) > 0.01));
        assert_eq!(lit(2), Vec::from_iter((0..8).flat_map(|line| [8 * line + 5, 8 * line + 6])), "at {far}");
        assert!(lit(34).iter().all(|column| !(24..40).contains(column)), "the box hides it");
    }
}
