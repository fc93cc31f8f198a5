//! Each screen-space pass has the effect that it is there for.

use std::sync::Arc;

use super::probe::Probe;
use super::support::*;
use crate::render::Frame;
use crate::scene::{MorphTarget, Node};

/// A floor, and a wall across it at z = -1.
fn corner(light: f32, wall: Material) -> Scene {
    let mut scene = surrounded(light);
    add_floor(&mut scene, 8.0, matte(0.5));
    add_box(&mut scene, dvec3(0.0, 1.0, -1.5), vec3(8.0, 2.0, 1.0), wall);
    scene
}

fn corner_studio() -> Studio {
    Studio::new(dvec3(0.0, 2.0, 4.0), dvec3(0.0, 0.3, 0.0), 96)
}

const CREASE: DVec3 = dvec3(0.0, 0.0, -0.92);
const OPEN: DVec3 = dvec3(0.0, 0.0, 1.2);

#[test]
fn ssao_darkens_ambient_light_in_a_corner_and_nowhere_else() {
    let (mut studio, mut scene) = (Studio { size: UVec2::splat(256), ..corner_studio() }, corner(1.0, matte(0.5)));
    let image = studio.shoot(&scene, "ssao=on ssao.radius=0.6");
    // A wall hides at most half of the hemisphere, and the default intensity squares what is left.
    let [crease, nearby] = [CREASE, CREASE + DVec3::Z * 0.2].map(|point| image.grey(studio.pixel_of(point)) / 0.5);
    between("light left in a corner", crease, 0.25..0.8);
    between("light left 20 cm farther out", nearby, crease + 0.05..0.99);
    let linear = studio.shoot(&scene, "ssao=on ssao.radius=0.6 ssao.intensity=1").grey(studio.pixel_of(CREASE)) / 0.5;
    between("light left in the corner at intensity 1", linear, crease.max(0.5) + 0.05..0.9);
    within("SSAO on an open plane", image.grey(studio.pixel_of(OPEN)) / 0.5 - 1.0, 0.01);

    scene.environment.intensity = 0.0;
    add_sun(&mut scene, dvec3(0.0, 1.0, 1.0), 3.0, 0.0, Vec3::ONE);
    assert!(studio.shoot(&scene, "ssao=on") == studio.shoot(&scene, "ssao=off"));
}

#[test]
fn ssao_leaves_no_halo_around_what_floats_far_in_front() {
    let (mut studio, mut scene) = (Studio::new(DVec3::Y * 6.0, DVec3::ZERO, 64), surrounded(1.0));
    add_floor(&mut scene, 10.0, matte(0.5));
    add_slab(&mut scene, DVec3::Y * 2.0, Vec2::ONE, matte(0.5));
    assert!(studio.shoot(&scene, "ssao=on ssao.radius=0.5").greys().all(|grey| grey > 0.49));
}

#[test]
fn a_mirror_floor_shows_an_object_where_geometry_says_and_else_the_environment() {
    let (mut studio, mut scene) = (Studio::new(dvec3(0.0, 1.2, 6.0), DVec3::ZERO, 128), surrounded(0.25));
    add_floor(&mut scene, 12.0, metal(0.0));
    add_box(&mut scene, dvec3(0.5, 0.8, 0.0), Vec3::splat(0.6), glowing(Vec3::X));
    for changes in [
        "pipeline=deferred",
        "pipeline=tiled",
        "pipeline=light-prepass",
        "pipeline=forward",
        "pipeline=forward-plus aa=msaa",
        "ssr.half=on",
    ] {
        let image = studio.shoot(&scene, &format!("ssr=on {changes}"));
        // The corners of the front face's mirror image, just inside and just outside.
        for (x, y) in [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)] {
            let at = |reach: f64| image.at(studio.pixel_of(dvec3(0.5 + x * reach, -0.8 + y * reach, 0.3)));
            assert!(at(0.2).abs_diff_eq(Vec3::X, 0.1), "{changes}: {}", at(0.2));
            assert!(at(0.45).abs_diff_eq(Vec3::splat(0.25), 0.03), "{changes}: {}", at(0.45));
        }
    }
}

#[test]
fn ssgi_bounces_about_as_much_light_as_the_path_tracer_with_any_sampling() {
    // The whole of the glowing wall is in view, since rays find only what is on screen.
    let (mut studio, mut scene) = (Studio::new(dvec3(0.0, 2.5, 5.0), dvec3(0.0, 0.3, 0.0), 128), surrounded(0.0));
    add_floor(&mut scene, 8.0, matte(0.5));
    add_box(&mut scene, dvec3(0.0, 0.5, -1.1), vec3(3.0, 1.0, 0.2), glowing(Vec3::X));
    let top = studio.pixel_of(dvec3(0.0, 0.0, -1.0)).y + 2;
    let mut floor = |changes: &str| {
        let pixels = studio.shoot(&scene, changes).pixels[128 * top as usize..][..128 * 32].to_vec();
        Image { size: UVec2::new(128, 32), pixels }.blocks(8)
    };
    let truth = floor("mode=path spp=32 path.bounces=1");
    assert_eq!(floor("ssgi=off").mean(), Vec3::ZERO);
    for sampling in ["cosine", "uniform", "ggx"] {
        let bounced = floor(&format!("ssgi=on ssgi.sampling={sampling}"));
        within(&format!("ssgi by {sampling} sampling, in the mean"), bounced.mean().x / truth.mean().x - 1.0, 0.1);
        // In so small an image the filter is wider than a block, so where the light lands is judged without it.
        let rays = floor(&format!("ssgi=on ssgi.sampling={sampling} ssgi.samples=64 bilateral=off"));
        within("its rays, over 64 blocks of floor", rays.error(&truth), 0.08);
        assert_eq!(bounced.mean().y, 0.0);
    }
}

#[test]
fn the_bilateral_filter_lowers_noise_and_keeps_an_edge() {
    let (mut studio, mut scene) = (corner_studio(), corner(0.0, glowing(Vec3::ONE)));
    // Its front faces away from the wall, so it is black, before a floor that is lit.
    add_box(&mut scene, dvec3(0.8, 0.4, 1.0), Vec3::splat(0.8), matte(0.5));
    let [raw, filtered] =
        ["off", "on"].map(|on| studio.shoot(&scene, &format!("ssgi=on ssgi.samples=2 bilateral={on}")));
    let row = studio.pixel_of(dvec3(0.0, 0.0, -0.4)).y;
    let roughness =
        |image: &Image| (10..40).map(|x| (image.grey([x, row]) - image.grey([x + 2, row])).abs()).sum::<f32>();
    assert!(roughness(&filtered) < 0.3 * roughness(&raw));
    let edge = studio.pixel_of(dvec3(0.4, 0.6, 1.4));
    assert!(filtered.grey(edge + UVec2::X * 2) < 0.1 * filtered.grey(edge - UVec2::X * 12));
}

#[test]
fn tone_curves_follow_their_formulas() {
    let mut studio = Studio::new(DVec3::Z, DVec3::ZERO, 1);
    let mut shown = |nits: f32, changes: &str| {
        crate::scene::srgb_to_linear(studio.display(&surrounded(nits), changes).at([0, 0]).x)
    };
    let cases = [
        ("tonemap=none", 0.5, 0.5),
        ("tonemap=none exposure=-12", 2048.0, 0.5),
        ("tonemap=reinhard", 3.0, 0.75),
        ("tonemap=exposure", 1.0, 1.0 - (-1.0f32).exp()),
        ("tonemap=neutral", 0.5, 0.46),
        ("tonemap=neutral", 2.0, 0.96),
        ("tonemap=aces", 1.0, 0.673),
        ("tonemap=agx", 0.18, 0.214),
    ];
    for (changes, nits, expected) in cases {
        within(changes, shown(nits, changes) - expected, 0.006);
    }
}

#[test]
fn anti_aliasing_brings_an_edge_nearer_its_true_coverage() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 2.0, 48), surrounded(0.0));
    let card = add_floor(&mut scene, 1.2, glowing(Vec3::splat(0.2)));
    scene.nodes[card].transform.rotation = DQuat::from_rotation_y(0.15);
    let truth = studio.display(&scene, "mode=path spp=64 path.bounces=0");
    let aliased = studio.display(&scene, "aa=off").error(&truth);
    for (changes, share) in
        [("aa=fxaa", 0.8), ("aa=msaa pipeline=forward", 0.4), ("aa=msaa pipeline=forward-plus", 0.4), ("aa=taa", 0.25)]
    {
        within(&format!("error left by {changes}"), studio.display(&scene, changes).error(&truth) / aliased, share);
    }
}

#[test]
fn taa_follows_a_moving_object_and_leaves_no_trail() {
    let (mut studio, mut scene) = (Studio::plan(4.0, 2.0, 64), surrounded(0.1));
    add_floor(&mut scene, 4.0, matte(1.0));
    let stripes = with_map(&mut scene, glowing(Vec3::splat(0.5)), Slot::Emissive, |uv| {
        [255 * u8::from(uv.x * 4.0 % 1.0 < 0.5); 4]
    });
    let card = add_slab(&mut scene, dvec3(-1.0, 0.5, 0.0), Vec2::ONE, stripes);
    let mut last = studio.next(&scene, "aa=taa").0;
    for _ in 0..12 {
        scene.nodes[card].transform.translation.x += 2.0 / 16.0;
        last = studio.next(&scene, "aa=taa").0;
    }
    assert!(studio.passes().contains(&"motion.objects".into()));
    within("TAA in motion against a still", last.error(&studio.display(&scene, "aa=taa")), 0.02);
}

#[test]
fn a_morph_has_the_motion_vectors_of_the_same_move_made_by_a_transform() {
    let mut studio = Studio::plan(4.0, 2.0, 32);
    let mut motion_of = |advance: fn(&mut Node)| {
        let mut scene = surrounded(1.0);
        let card = add_floor(&mut scene, 2.0, matte(0.5));
        let mesh = Arc::make_mut(&mut scene.meshes[0]);
        mesh.morph_targets.push(MorphTarget { positions: vec![Vec3::X; mesh.positions.len()], normals: Vec::new() });
        scene.nodes[card].morph_weights = vec![0.0];
        studio.renderer.restart();
        studio.next(&scene, "aa=taa");
        advance(&mut scene.nodes[card]);
        studio.next_showing(&scene, "aa=taa", Some("motion")).0.at([18, 16])
    };
    let morphed = motion_of(|node| node.morph_weights[0] = 0.5);
    assert!(morphed.abs_diff_eq(motion_of(|node| node.transform.translation.x = 0.5), 0.01));
    assert!(!morphed.abs_diff_eq(motion_of(|_| ()), 0.05));
}

#[test]
fn bloom_spreads_light_and_adds_none() {
    let (mut studio, mut scene) = (Studio::plan(4.0, 2.0, 128), surrounded(0.0));
    add_floor(&mut scene, 0.2, glowing(Vec3::splat(100.0)));
    let [plain, glowing] = ["bloom=off", "bloom=on bloom.strength=0.5"].map(|changes| studio.shoot(&scene, changes));
    assert!(plain.grey([74, 64]) == 0.0 && glowing.grey([74, 64]) > 0.05);
    within("energy gained by bloom", glowing.mean().x / plain.mean().x - 1.0, 0.01);
}

#[test]
fn culling_drops_most_triangles_and_changes_no_pixel() {
    let (mut studio, mut scene, mut random) = (Studio::new(DVec3::ZERO, DVec3::X, 48), surrounded(0.5), Random(7));
    for _ in 0..60 {
        add_ball(&mut scene, 4.0 * random.direction().as_dvec3(), 1.0, Material::lambert(random.four().truncate()));
    }
    let changes = ["pipeline.culling=on", "pipeline.culling=off"];
    assert!(studio.shoot(&scene, changes[0]) == studio.shoot(&scene, changes[1]));
    // The view takes in 4% of all directions, and clusters that it only touches count whole.
    let [kept, all] = changes.map(|changes| Probe::new().triangles_drawn(&scene, &studio.camera, changes));
    assert_eq!(all, 60 * scene.meshes[0].triangles.len());
    between("share of triangles drawn", kept as f32 / all as f32, 0.01..0.2);
}

#[test]
fn every_image_of_the_graph_can_be_shown() {
    let (mut studio, mut scene) = (Studio::new(dvec3(0.0, 1.0, 3.6), DVec3::Y, 24), room());
    scene.environment.surroundings = Surroundings::Sky;
    add_sun(&mut scene, DVec3::ONE, 3.0, 0.0, Vec3::ONE);
    let normals = studio.develop(&scene, "ssao=on ssr=on", Some("normals"), false);
    assert!(normals.at(studio.pixel_of(dvec3(0.5, 1.2, -1.0))).abs_diff_eq(vec3(0.5, 0.5, 1.0), 0.01));
    assert!(!studio.passes().contains(&"lighting".into()));
    for name in studio.renderer.report().images {
        studio.develop(&scene, "ssao=on ssr=on", Some(&name), false);
    }
}

#[test]
fn a_selection_is_outlined_just_outside_its_edge_even_behind_something() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 2.0, 32), surrounded(0.0));
    let card = add_floor(&mut scene, 1.0, matte(0.0));
    add_slab(&mut scene, DVec3::Y, Vec2::splat(3.0), matte(0.0));
    let settings = settings("");
    studio.renderer.begin(&Frame { selection: &[card], ..studio.frame(&scene, &settings) }).unwrap();
    let output = studio.renderer.finish().unwrap();
    let image = Image::of(&studio.renderer.read_pixels(&output).unwrap());
    // The card covers the pixels from 8 to 23.
    let marked: Vec<_> = (0..32).filter(|&x| image.at([x, 16]).x > 0.5).collect();
    assert_eq!(marked, [7, 24]);
}

#[test]
fn a_moving_camera_has_the_motion_vectors_that_geometry_says() {
    let (mut studio, mut scene) = (Studio::plan(4.0, 2.0, 32), surrounded(1.0));
    add_floor(&mut scene, 8.0, matte(0.5));
    studio.next(&scene, "aa=taa");
    // Half a pixel right and a quarter down, so each point was that much farther right and down before.
    let step = dvec3(0.5, 0.0, 0.25) * 4.0 / 32.0;
    (studio.camera.eye, studio.camera.target) = (studio.camera.eye + step, studio.camera.target + step);
    let shown = studio.next_showing(&scene, "aa=taa", Some("motion")).0.at([16, 16]);
    within("camera motion", (shown * 2.0 - 1.0 - vec3(0.5, 0.25, 0.0)).abs().max_element(), 0.01);
}
