//! Shadow maps against traced shadows.

use super::support::*;

const TRACED: &str = "mode=path spp=64 path.bounces=1";
const FILTERS: [&str; 5] = ["hard", "pcf", "pcss", "vsm", "msm"];

/// Lights of every kind that shine straight down, of about this angular radius from the floor.
fn every_kind(size: f32) -> [(&'static str, Light); 5] {
    let radius = 4.0 * size;
    [
        ("sun", Light::new(LightKind::Directional { angle: 2.0 * size.to_degrees() }, 1.0)),
        ("point", Light::new(LightKind::Point { radius }, 16.0)),
        ("spot", Light::new(LightKind::Spot { radius, inner: 35.0, outer: 40.0 }, 16.0)),
        ("wide spot", Light::new(LightKind::Spot { radius, inner: 60.0, outer: 80.0 }, 16.0)),
        ("area", Light::new(LightKind::Area { size: vec2(2.5, 1.5) * radius }, 4.0 / radius.powi(2))),
    ]
}

/// A floor, a square caster 1.5 m above it, and a light 4 m up. A plan view from 1 m sees only the floor.
fn under_a_card(light: Light, card: impl FnOnce(&mut Scene) -> Material) -> Scene {
    let mut scene = surrounded(0.0);
    add_floor(&mut scene, 5.0, matte(0.8));
    let material = card(&mut scene);
    add_slab(&mut scene, DVec3::Y * 1.5, Vec2::splat(1.2), material);
    add_lamp(&mut scene, DVec3::Y * 4.0, light);
    scene
}

#[test]
fn every_filter_shadows_every_kind_of_light() {
    let mut studio = Studio::plan(4.0, 1.0, 96);
    for (name, light) in every_kind(0.005) {
        let scene = under_a_card(light, |_| matte(0.8));
        let [truth, unshadowed] = [TRACED, "shadows=off"].map(|changes| studio.shoot(&scene, changes));
        for filter in FILTERS {
            // TAA covers a pixel as the tracer does.
            let image = studio.shoot(&scene, &format!("shadows={filter} shadows.local_size=512 aa=taa aa.frames=8"));
            let error = image.blocks(8).error_of_effect(&truth.blocks(8), &unshadowed.blocks(8));
            within(&format!("{filter} shadow of a {name}, over the light that it removes"), error, 0.04);
            within(&format!("{filter} umbra of a {name}"), image.grey([48, 48]) / unshadowed.grey([48, 48]), 0.005);
        }
    }
}

#[test]
fn pcss_penumbrae_match_the_path_tracers() {
    let mut studio = Studio::plan(4.0, 1.0, 64);
    for (name, light) in every_kind(0.12) {
        let scene = under_a_card(light, |_| matte(0.8));
        let [soft, sharp, unshadowed, truth] = ["shadows=pcss", "shadows=pcf", "shadows=off", TRACED]
            .map(|changes| studio.shoot(&scene, changes).blocks(2));
        within(&format!("PCSS of a {name}"), soft.error(&truth), 0.025);
        within("the same, over the light that it removes", soft.error_of_effect(&truth, &unshadowed), 0.06);
        assert!(soft.error(&truth) < 0.5 * sharp.error(&truth), "{name}");
    }
}

#[test]
fn a_penumbra_widens_with_the_distance_to_its_caster() {
    let mut studio = Studio::plan(2.0, 0.1, 128);
    let mut width = |height: f64| {
        let mut scene = surrounded(0.0);
        add_floor(&mut scene, 3.0, matte(1.0));
        add_slab(&mut scene, dvec3(-1.0, height, 0.0), vec2(2.0, 3.0), matte(1.0));
        add_sun(&mut scene, DVec3::Y, std::f32::consts::PI, 10.0, Vec3::ONE);
        studio.shoot(&scene, "shadows=pcss").greys().filter(|grey| (0.1..0.9).contains(grey)).count() as f32 / 128.0
    };
    within("penumbra at thrice the distance, over thrice the width", width(3.0) / (3.0 * width(1.0)) - 1.0, 0.2);
}

#[test]
fn a_sun_at_any_angle_on_a_scene_of_any_size_has_no_acne_gap_or_missing_shadow() {
    let mut studio = Studio::new(DVec3::Y, DVec3::ZERO, 96);
    for across in [0.01, 1.0, 1000.0] {
        studio.camera = Camera::look_at(dvec3(0.1, 0.55, 0.75) * across, DVec3::ZERO, 40.0);
        for degrees in [2.0f64, 5.0, 15.0, 45.0, 80.0, 90.0] {
            let mut scene = surrounded(0.0);
            add_floor(&mut scene, across as f32, matte(0.8));
            add_box(&mut scene, dvec3(0.1, 0.04, -0.05) * across, vec3(0.1, 0.08, 0.1) * across as f32, matte(0.8));
            add_box(&mut scene, dvec3(-0.05, 0.05, 0.15) * across, vec3(0.002, 0.1, 0.1) * across as f32, matte(0.8));
            add_ball(&mut scene, dvec3(-0.15, 0.06, -0.1) * across, 0.06 * across as f32, matte(0.8));
            let (sine, cosine) = degrees.to_radians().sin_cos();
            add_sun(&mut scene, dvec3(0.96 * cosine, sine, -0.28 * cosine), 3.0, 0.0, Vec3::ONE);
            let [truth, unshadowed] =
                ["mode=path spp=16 path.bounces=1", "shadows=off"].map(|changes| studio.shoot(&scene, changes));
            let normals = studio.develop(&scene, "", Some("normals"), false);
            for filter in ["hard", "pcf"] {
                let image = studio.shoot(&scene, &format!("shadows={filter} shadows.size=1024"));
                // Away from edges and creases, where sampling differs, every pixel must be lit or dark as the traced
                // one is.
                let visible = |image: &Image, at: UVec2| image.grey(at) / unshadowed.grey(at);
                let pixels = (0..94 * 94).map(|at| UVec2::new(1 + at % 94, 1 + at / 94));
                let wrong = pixels.filter(|&at| unshadowed.grey(at) > 0.005).filter(|&at| {
                    let around = |value: f32| {
                        (0..9).map(|k| at + UVec2::new(k % 3, k / 3) - 1).all(|other| {
                            (visible(&truth, other) - value).abs() < 0.03
                                && normals.at(other).distance(normals.at(at)) < 0.3
                        })
                    };
                    [0.0, 1.0].into_iter().any(|value| around(value) && (visible(&image, at) - value).abs() > 0.1)
                });
                let wrong: Vec<_> = wrong.map(|at| (at, visible(&image, at), unshadowed.grey(at))).collect();
                assert!(wrong.is_empty(), "{filter}, {across} m, {degrees}°: {wrong:?}");
            }
        }
    }
}

#[test]
fn a_cube_shadow_has_no_seams() {
    let (mut studio, mut scene) = (Studio::plan(6.0, 0.2, 96), surrounded(0.0));
    add_floor(&mut scene, 7.0, matte(0.8));
    let lamp = add_lamp(&mut scene, DVec3::Y, Light::new(LightKind::Point { radius: 0.1 }, 5.0));
    scene.nodes[lamp].transform.rotation = DQuat::from_scaled_axis(dvec3(0.5, 0.3, 0.2));
    let unshadowed = studio.shoot(&scene, "shadows=off");
    let mut covered = scene.clone();
    add_slab(&mut covered, DVec3::Y * 0.5, Vec2::splat(7.0), matte(0.8));
    for filter in FILTERS.map(|filter| format!("shadows={filter}")) {
        let mut share = |scene| {
            studio.shoot(scene, &filter).greys().zip(unshadowed.greys()).map(|(a, b)| a / b).collect::<Vec<_>>()
        };
        within(
            &format!("{filter}: darkest of an open floor"),
            share(&scene).into_iter().fold(1.0, f32::min) - 1.0,
            0.02,
        );
        within(
            &format!("{filter}: brightest of a covered floor"),
            share(&covered).into_iter().fold(0.0, f32::max),
            0.02,
        );
    }
}

#[test]
fn masks_cut_shadows_out_and_translucent_casters_tint_them() {
    let mut studio = Studio::plan(4.0, 1.0, 64);
    type Card = fn(&mut Scene) -> Material;
    let cards: [(&str, Card); 3] = [
        ("mask", |scene| {
            with_map(scene, Material { alpha: Alpha::Mask(0.5), ..matte(0.8) }, Slot::BaseColor, |uv| {
                [255 * u8::from(uv.x < 0.5); 4]
            })
        }),
        ("blend", |_| Material { alpha: Alpha::Blend, base_color: Vec4::splat(0.4), ..matte(0.8) }),
        ("pane", |_| Material {
            transmission: 1.0,
            roughness: 0.0,
            base_color: Vec4::new(1.0, 0.3, 0.1, 1.0),
            ..Material::default()
        }),
    ];
    // What each lets through on its left and on its right. A pane reflects 4%.
    let passing = [[Vec3::ZERO, Vec3::ONE], [Vec3::splat(0.6); 2], [vec3(1.0, 0.3, 0.1) * 0.96; 2]];
    for ((name, card), expected) in cards.into_iter().zip(passing) {
        for (_, light) in &every_kind(0.0)[..2] {
            let scene = under_a_card(*light, card);
            let [image, truth, unshadowed] = ["", TRACED, "shadows=off"].map(|changes| studio.shoot(&scene, changes));
            within(&format!("shadow of a {name}"), image.blocks(4).error(&truth.blocks(4)), 0.015);
            for (pixel, expected) in [[28, 32], [36, 32]].into_iter().zip(expected) {
                let passed = image.at(pixel) / unshadowed.at(pixel);
                within(&format!("light through a {name}"), (passed - expected).abs().max_element(), 0.01);
            }
        }
    }
}

#[test]
fn maps_are_kept_until_their_light_or_casters_change() {
    let (mut studio, mut scene) =
        (Studio::new(dvec3(0.0, 3.0, 6.0), DVec3::ZERO, 16), under_a_card(every_kind(0.0)[2].1, |_| matte(0.8)));
    let bystander = add_ball(&mut scene, dvec3(2.4, 3.8, 0.0), 0.1, matte(0.8));
    let redraws = |studio: &mut Studio, scene: &Scene, changes| {
        studio.next(scene, changes);
        studio.passes().iter().any(|name| name.starts_with("shadow"))
    };
    assert!(redraws(&mut studio, &scene, ""));
    studio.camera = studio.camera.orbited(10.0);
    scene.nodes[bystander].transform.translation.z += 0.1;
    assert!(!redraws(&mut studio, &scene, "") && redraws(&mut studio, &scene, "shadows.cache=off"));
    for node in [1, 2] {
        scene.nodes[node].transform.translation.x += 0.1;
        assert!(redraws(&mut studio, &scene, "") && !redraws(&mut studio, &scene, ""));
    }
}

#[test]
fn culling_casters_to_the_view_changes_the_maps_and_no_pixel() {
    let (mut studio, mut random) = (Studio::new(DVec3::Y, DVec3::ZERO, 64), Random(7));
    let mut field = surrounded(0.0);
    add_floor(&mut field, 40.0, matte(0.8));
    for _ in 0..600 {
        let center = random.point().as_dvec3() * dvec3(15.0, 1.5, 15.0) + DVec3::Y * 2.0;
        add_box(&mut field, center, Vec3::splat(0.3), matte(0.8));
    }
    for (filter, angle) in [("pcss", 4.0), ("pcf", 0.0), ("msm", 0.0)].repeat(4) {
        let mut scene = field.clone();
        add_sun(&mut scene, random.point().as_dvec3() + DVec3::Y * 1.3, 3.0, angle, Vec3::ONE);
        studio.camera.target = random.point().as_dvec3() * dvec3(6.0, 0.0, 6.0);
        let changes = ["on", "off"].map(|on| format!("shadows={filter} shadows.cache=off pipeline.culling={on}"));
        let [culled, whole] = changes.each_ref().map(|changes| studio.shoot(&scene, changes));
        within(&format!("{filter} with casters culled"), culled.error(&whole), 1e-5);
        let maps = changes.each_ref().map(|changes| studio.develop(&scene, changes, Some("shadow.sun.maps"), true));
        assert!(maps[0] != maps[1], "no caster was culled");
    }
}

#[test]
fn past_the_budget_the_faintest_light_loses_its_shadow_and_the_user_is_told() {
    let lamp = |color: Vec3| Light { color, ..every_kind(0.0)[1].1 };
    let (mut studio, mut scene) = (Studio::plan(4.0, 1.0, 16), under_a_card(lamp(Vec3::X * 0.1), |_| matte(0.8)));
    add_lamp(&mut scene, DVec3::Y * 4.0, lamp(Vec3::Y));
    assert!(studio.shoot(&scene, "").at([8, 8]) == Vec3::ZERO && studio.renderer.notices().is_empty());
    let middle = studio.shoot(&scene, "shadows.budget=8").at([8, 8]);
    assert!(middle.x > 0.0 && middle.y == 0.0 && studio.renderer.notices()[0].starts_with("1 of 2 lights"));
}

#[test]
fn no_filter_leaks_where_thin_walls_meet() {
    let mut scene = surrounded(0.0);
    // The floor runs on outside. Each wall and the ceiling is one face, and a cornice runs round under that.
    add_floor(&mut scene, 12.0, matte(0.8));
    let two_sided = Material { double_sided: true, ..matte(0.8) };
    for side in [DVec3::X, DVec3::NEG_X, DVec3::Z, DVec3::NEG_Z, DVec3::Y] {
        let place = Transform { rotation: DQuat::from_rotation_arc(DVec3::Y, -side), ..Transform::at(DVec3::Y + side) };
        scene.add_shape("wall", Shape::Plane { size: Vec2::splat(2.0) }, place, two_sided.clone());
    }
    add_box(&mut scene, dvec3(0.0, 1.95, -0.97), vec3(1.98, 0.08, 0.04), matte(0.8));
    let mut studio = Studio::new(DVec3::Z, DVec3::ZERO, 256);
    studio.camera = Camera::look_at(dvec3(0.3, 1.0, 0.9), dvec3(-0.3, 1.0, -1.0), 90.0);
    for toward in [dvec3(0.5, 0.7, 0.5), dvec3(-0.6, 0.4, -0.3)] {
        let mut scene = scene.clone();
        add_sun(&mut scene, toward, 3.0, 0.5, Vec3::ONE);
        let unshadowed = studio.shoot(&scene, "shadows=off").mean().x;
        for filter in FILTERS {
            let leaked = studio.shoot(&scene, &format!("shadows={filter}")).mean().x / unshadowed;
            // Moments are blurred over more texels than the test of creases reads.
            let limit = if filter.ends_with("sm") { 0.001 } else { 0.0001 };
            within(&format!("{filter}: sunlight from {toward} in a closed room"), leaked, limit);
        }
    }
}
