//! The five pipelines, the six shading models, and their combinations.

use std::f32::consts::PI;

use super::support::*;
use crate::passes::draw::Pipeline;
use crate::scene::Classic;

/// A textured floor and balls under a sun and lamps of every kind, of which the first few cast shadows.
pub fn mixed_lights(count: u32) -> Scene {
    let (mut scene, mut random) = (Scene::default(), Random(8));
    let checks = with_map(&mut scene, Material::default(), Slot::BaseColor, |uv| {
        if (uv * 8.0).floor().element_sum() % 2.0 == 0.0 { [230, 90, 60, 255] } else { [220; 4] }
    });
    let floor = with_map(&mut scene, checks, Slot::Normal, |uv| [100 + (uv.x * 50.0) as u8, 128, 240, 255]);
    add_floor(&mut scene, 8.0, floor);
    for at in 0..6 {
        let material = Material {
            base_color: random.four(),
            metallic: (at % 2) as f32,
            roughness: 0.25 + 0.13 * at as f32,
            ..Material::default()
        };
        add_ball(&mut scene, dvec3(f64::from(at % 3) * 1.5 - 1.5, 0.5, f64::from(at / 3) * 1.5 - 1.0), 0.5, material);
    }
    add_sun(&mut scene, dvec3(1.0, 2.0, 1.0), 1.0, 2.0, Vec3::ONE);
    for at in 1..count {
        let kinds = [
            LightKind::Point { radius: 0.05 },
            LightKind::Spot { radius: 0.0, inner: 20.0, outer: 50.0 },
            LightKind::Area { size: Vec2::splat(0.6) },
        ];
        let range = (at % 7 != 0).then(|| 2.0 + random.unit());
        let light = Light {
            color: random.four().truncate(),
            range,
            shadows: at < 4,
            ..Light::new(kinds[at as usize % 3], 1.5)
        };
        add_lamp(&mut scene, (random.point() * vec3(3.0, 0.2, 3.0)).as_dvec3() + DVec3::Y * 1.4, light);
    }
    scene
}

pub fn overview(side: u32) -> Studio {
    Studio::new(dvec3(1.0, 4.0, 6.0), DVec3::ZERO, side)
}

fn agree(studio: &mut Studio, scene: &Scene, changes: &str) {
    let forward = studio.shoot(scene, &format!("pipeline=forward {changes}"));
    for pipeline in Pipeline::NAMES {
        within(
            &format!("{pipeline} against forward {changes}"),
            studio.shoot(scene, &format!("pipeline={pipeline} {changes}")).error(&forward),
            0.01,
        );
    }
}

#[test]
fn all_five_show_a_metals_edge_colour_as_the_tracer_does() {
    let lit = |material| {
        let mut scene = surrounded(0.5);
        add_floor(&mut scene, 8.0, material);
        add_sun(&mut scene, dvec3(0.0, 1.0, -5.0), 1.0, 2.0, Vec3::ONE);
        scene
    };
    let plain = Material { base_color: Vec4::new(0.5, 0.4, 0.3, 1.0), ..metal(0.4) };
    let edged = lit(Material { edge_color: vec3(0.2, 0.5, 1.0), edge_tint: 1.0, ..plain.clone() });
    let mut studio = Studio::new(dvec3(0.0, 1.0, 6.0), DVec3::ZERO, 32);
    agree(&mut studio, &edged, "");
    let (truth, without) = (studio.shoot(&edged, "mode=path spp=32"), studio.shoot(&lit(plain), ""));
    within("error of the edge's effect", studio.shoot(&edged, "").error_of_effect(&truth, &without), 0.25);
}

#[test]
fn all_five_agree_on_a_textured_scene_with_64_mixed_lights() {
    let (mut studio, scene) = (overview(96), mixed_lights(64));
    agree(&mut studio, &scene, "");
    agree(&mut studio, &scene, "ssao=on ssr=on");
    // From among the lamps, so that the eye is inside their volumes.
    studio.camera = Camera::look_at(dvec3(0.5, 1.2, 2.5), DVec3::ZERO, 80.0);
    agree(&mut studio, &scene, "");
}

#[test]
fn a_full_tile_drops_no_light_and_shows_white_on_the_heat_map() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 1.0, 20), surrounded(0.0));
    add_floor(&mut scene, 2.0, matte(0.5));
    for _ in 0..300 {
        add_lamp(
            &mut scene,
            DVec3::Y,
            Light { range: Some(5.0), shadows: false, ..Light::new(LightKind::Point { radius: 0.0 }, 0.001) },
        );
    }
    agree(&mut studio, &scene, "");
    assert!(studio.display(&scene, "pipeline=tiled pipeline.heatmap=on").at([8, 8]).min_element() > 0.6);
    scene.nodes.truncate(2);
    let cold = studio.display(&scene, "pipeline=tiled pipeline.heatmap=on").at([8, 8]);
    assert!(cold.z > 0.4 && cold.x < 0.1);
}

#[test]
fn a_tile_that_is_deep_keeps_the_lamps_at_both_its_ends() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 10.0, 16), surrounded(0.0));
    let lamp = Light { range: Some(1.5), shadows: false, ..Light::new(LightKind::Point { radius: 0.0 }, 1.0) };
    for place in [dvec3(-0.5, 0.0, 0.0), dvec3(0.5, 8.0, 0.0)] {
        add_slab(&mut scene, place, vec2(1.0, 2.0), matte(0.5));
        add_lamp(&mut scene, place + DVec3::Y * 0.5, lamp);
    }
    agree(&mut studio, &scene, "");
}

fn shiny(shininess: f32) -> Material {
    Material {
        classic: Some(Classic { ambient: Some(Vec3::splat(0.2)), specular: Vec3::splat(0.3), shininess }),
        ..matte(0.5)
    }
}

#[test]
fn each_classic_model_follows_its_formula() {
    let (mut studio, mut scene) = (Studio::plan(1.0, 1.0, 4), surrounded(0.5));
    add_floor(&mut scene, 2.0, shiny(4.0));
    let angle = 0.6f32;
    add_sun(&mut scene, vec3(angle.sin(), angle.cos(), 0.0).as_dvec3(), PI, 0.0, Vec3::ONE);
    let (ambient, diffuse) = (0.2 * 0.5, 0.5 * angle.cos());
    let cases = [
        ("shading=lambert", ambient + diffuse),
        ("shading=half-lambert", ambient + 0.5 * (0.5 * angle.cos() + 0.5).powi(2)),
        ("shading=phong", ambient + diffuse + 0.3 * angle.cos().powi(4)),
        ("shading=gouraud", ambient + diffuse + 0.3 * angle.cos().powi(4)),
        ("shading=blinn-phong", ambient + diffuse + 0.3 * (angle / 2.0).cos().powi(4)),
        (
            "shading=phong phong.ambient=2 phong.diffuse=0.5 phong.specular=3 phong.shininess=9",
            2.0 * ambient + 0.5 * diffuse + 0.9 * angle.cos().powi(9),
        ),
    ];
    for (changes, expected) in cases {
        for pipeline in Pipeline::NAMES {
            within(
                &format!("{changes} in {pipeline}"),
                studio.shoot(&scene, &format!("{changes} pipeline={pipeline}")).grey([2, 2]) / expected - 1.0,
                0.01,
            );
        }
    }
}

#[test]
fn gouraud_misses_a_highlight_in_the_middle_of_a_face_where_phong_shows_it() {
    let (mut studio, mut scene) = (Studio::new(DVec3::Y * 3.0, DVec3::ZERO, 33), surrounded(0.0));
    add_floor(&mut scene, 2.0, shiny(60.0));
    add_lamp(&mut scene, DVec3::Y * 2.0, Light::new(LightKind::Point { radius: 0.0 }, 4.0 * PI));
    let mut highlight = |model| studio.shoot(&scene, &format!("shading={model} phong.diffuse=0")).grey([16, 16]);
    within("Phong's highlight", highlight("phong") / 0.3 - 1.0, 0.01);
    assert!(highlight("gouraud") < 1e-4);
    assert!(studio.renderer.notices()[0].contains("`forward` is used in place of `deferred`"));
}

#[test]
fn gouraud_shows_a_shadow_that_falls_between_vertices() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 0.5, 16), surrounded(0.0));
    add_floor(&mut scene, 2.0, matte(0.5));
    add_slab(&mut scene, DVec3::Y, Vec2::ONE, matte(0.5));
    add_sun(&mut scene, DVec3::Y, PI, 0.0, Vec3::ONE);
    let image = studio.shoot(&scene, "shading=gouraud phong.specular=0");
    within("in the shadow", image.grey([8, 8]), 0.001);
    within("beside it", image.grey([1, 8]) / 0.5 - 1.0, 0.01);
}
