//! Voxel cones, and the distance field.

use super::probe::Probe;
use super::rooms::*;
use super::support::*;
use crate::gpu::shaders;
use crate::passes::sdf::distance_field;
use crate::shared::FIELD_RANGE;

#[test]
fn the_field_has_true_distances() {
    let (mut scene, mut probe, mut random) = (surrounded(0.0), Probe::new(), Random(4));
    let (ball, turn) = (vec3(0.4, 0.1, 0.2), DQuat::from_axis_angle(dvec3(1.0, 2.0, 0.5).normalize(), 0.7));
    add_ball(&mut scene, ball.as_dvec3(), 0.45, matte(0.5));
    let cube = add_box(&mut scene, DVec3::splat(-0.4), Vec3::splat(0.7), matte(0.5));
    scene.nodes[cube].transform.rotation = turn;
    let true_distance = |point: Vec3| {
        let outside = (turn.inverse().as_quat() * (point + 0.4)).abs() - 0.35;
        let to_cube = outside.max(Vec3::ZERO).length() + outside.max_element().min(0.0);
        to_cube.abs().min((point.distance(ball) - 0.45).abs())
    };
    probe.load(&scene);
    probe.before = distance_field;
    let (space, bounds) = (probe.device_scene.space, probe.device_scene.bounds);
    let points = std::iter::repeat_with(|| random.point());
    let points =
        Vec::from_iter(points.filter(|it| bounds.nearest_distance(space.point(it.as_dvec3())) == 0.0).take(4096));
    let queries = Vec::from_iter(points.iter().map(|it| [space.point(it.as_dvec3()).extend(0.0); 3]));
    let in_cells = |(&point, [answer, ..]): (&Vec3, [Vec4; 3])| {
        let truth = space.length(true_distance(point)) / answer.y;
        (truth < FIELD_RANGE as f32 - 2.0).then_some((answer.x / answer.y - truth).abs())
    };
    let errors = Vec::from_iter(points.iter().zip(probe.ask(&shaders::TESTS_FIELD, &queries)).filter_map(in_cells));
    assert!(errors.len() > 500);
    within("the field's mean error in cells", errors.iter().sum::<f32>() / errors.len() as f32, 0.1);
    within("the field's worst error in cells", errors.into_iter().fold(0.0, f32::max), 0.4);
}

#[test]
fn the_field_casts_shadows_like_the_path_tracers() {
    let (mut scene, mut studio) = (surrounded(0.0), Studio::new(dvec3(0.0, 3.0, 3.5), DVec3::ZERO, 48));
    add_floor(&mut scene, 4.0, matte(0.7));
    add_box(&mut scene, dvec3(-0.6, 0.4, 0.0), Vec3::splat(0.8), matte(0.7));
    add_ball(&mut scene, dvec3(0.7, 0.6, 0.2), 0.4, matte(0.7));
    add_sun(&mut scene, dvec3(1.0, 1.5, -1.0), 2.0, 3.0, Vec3::ONE);
    add_lamp(&mut scene, dvec3(-1.0, 2.5, -1.5), Light::new(LightKind::Point { radius: 0.1 }, 10.0));
    let [truth, without, image] = ["mode=path path.bounces=1 spp=32", "shadows=off aa=taa", "shadows=sdf aa=taa"]
        .map(|changes| studio.shoot(&scene, changes).blocks(2));
    within("shadows by the field", image.error_of_effect(&truth, &without), 0.12);
}

#[test]
fn a_ceiling_casts_no_shadow_by_the_field_of_a_panel_on_it() {
    let (mut scene, mut studio) = (surrounded(0.0), Studio::plan(3.0, 1.0, 16));
    add_floor(&mut scene, 4.0, matte(0.7));
    add_box(&mut scene, DVec3::Y * 2.05, vec3(4.0, 0.1, 4.0), matte(0.7));
    add_lamp(&mut scene, DVec3::Y * 1.98, Light::new(LightKind::Area { size: Vec2::ONE }, 10.0));
    let [open, image] = ["shadows=off", "shadows=sdf"].map(|changes| studio.shoot(&scene, changes));
    within("light lost to the ceiling", image.error(&open), 0.005);
}

#[test]
fn both_light_a_room_and_follow_what_moves() {
    let (mut scene, mut studio) = (room(), Studio::new(dvec3(0.0, 1.0, 3.6), DVec3::Y, 32));
    let truth = studio.shoot(&scene, "mode=path spp=64 path.bounces=16").blocks(4);
    let lid = add_box(&mut scene, dvec3(0.0, 0.02, 0.0), vec3(1.6, 0.02, 1.6), matte(0.7));
    for method in ["gi=voxels gi.frames=8", "gi=sdf gi.frames=8"] {
        scene.nodes[lid].transform.translation.y = 0.0;
        within(method, studio.shoot(&scene, method).blocks(4).error(&truth), 0.15);
        let floor = studio.pixel_of(dvec3(0.5, 0.0, 0.3));
        let before = studio.next(&scene, method).0.grey(floor);
        // It now hides the panel.
        scene.nodes[lid].transform.translation.y = 1.8;
        let after = (0..6).map(|_| studio.next(&scene, method).0.grey(floor)).fold(0.0, |_, last| last);
        within(&format!("{method} under a lid"), after / before, 0.6);
    }
}

#[test]
fn voxels_are_kept_while_nothing_moves() {
    let (mut scene, mut studio) = (closed_room(matte(0.6)), inside(16));
    add_lamp(&mut scene, DVec3::Y * 2.0, bulb(1.0));
    studio.next(&scene, "gi=sdf");
    for _ in 0..3 {
        studio.next(&scene, "gi=sdf");
        let count = |word: &str| studio.passes().iter().filter(|name| name.contains(word)).count();
        assert_eq!(["voxelise", "seed", "inject"].map(count), [0, 0, 1]);
    }
}
