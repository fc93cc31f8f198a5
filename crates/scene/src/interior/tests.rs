//! Stepping into rooms that are made of boxes.

use glam::{DVec3, Vec3};

use super::Interior;
use crate::scene::{Camera, Material, Person, Scene, Shape, Transform};

fn add_box(scene: &mut Scene, center: DVec3, size: Vec3, double_sided: bool) {
    let material = Material { double_sided, ..Material::default() };
    scene.add_shape("", Shape::Cube { size, bevel: 0.0 }, Transform::at(center), material);
}

fn view(scene: &Scene) -> Option<Camera> {
    let pose = scene.pose(0.0);
    Interior::find(scene, &pose, Person::fitting(pose.subject())).map(|interior| interior.view)
}

fn is_building(scene: &Scene) -> bool {
    let pose = scene.pose(0.0);
    Interior::of_building(scene, &pose, Person::fitting(pose.subject())).is_some()
}

/// A room of 5 by 7 metres with its floor at zero, and a low table over its middle.
fn living_room() -> Scene {
    let mut scene = Scene::default();
    add_box(&mut scene, DVec3::Y * 1.5, Vec3::new(5.0, 3.0, 7.0), true);
    add_box(&mut scene, DVec3::Y * 0.4, Vec3::new(2.5, 0.05, 3.5), false);
    scene
}

#[test]
fn one_stands_on_the_floor_and_looks_down_the_hall_in_any_unit() {
    for unit in [1.0, 100.0, 1000.0] {
        let mut scene = Scene::default();
        add_box(&mut scene, DVec3::ZERO, Vec3::new(20.0, 4.0, 5.0) * unit as f32, true);
        let Camera { eye, target, .. } = view(&scene).unwrap();
        assert!((eye.y / unit + 0.35).abs() < 1e-4 && eye.x.abs() < 10.0 * unit, "{eye}");
        assert!((target - eye).normalize().x.abs() > 0.9 && target.x.abs() < eye.x.abs(), "{eye} {target}");
    }
    let mut plane = Scene::default();
    plane.add_shape("", Shape::Plane { size: [9.0; 2].into() }, Transform::default(), Material::default());
    assert_eq!(view(&plane), None);
}

#[test]
fn one_stands_beside_the_table_and_faces_the_furnished_end() {
    for end in [-1.0, 1.0] {
        let mut scene = living_room();
        for x in [-1.6, -0.5, 0.6, 1.7] {
            add_box(&mut scene, DVec3::new(x, 0.9, 2.9 * end), Vec3::new(0.6, 1.8, 0.6), false);
        }
        let Camera { eye, target, .. } = view(&scene).unwrap();
        assert!((eye.y - 1.65).abs() < 1e-4 && (eye.x.abs() > 1.25 || eye.z.abs() > 1.75), "{eye}");
        assert!(eye.z * end < 0.0 && (target - eye).normalize().z * end > 0.7, "{eye} {target}");
    }
}

#[test]
fn a_raised_hall_is_chosen_over_the_passage_round_it_and_the_author_s_room_over_a_larger() {
    let mut scene = living_room();
    add_box(&mut scene, DVec3::Y * 1.5, Vec3::new(7.0, 5.0, 9.0), true);
    assert!((view(&scene).unwrap().eye.y - 1.65).abs() < 1e-4);

    let mut scene = living_room();
    add_box(&mut scene, DVec3::new(9.0, 1.5, 0.0), Vec3::new(12.0, 3.0, 9.0), true);
    assert!(view(&scene).unwrap().eye.x > 3.0);
    scene.view = Some(Camera::look_at(DVec3::Y, DVec3::ONE, 45.0));
    assert!(view(&scene).unwrap().eye.x < 2.5);
}

#[test]
fn a_house_is_found_on_a_wide_lawn() {
    let mut scene = living_room();
    let lawn = Transform::at(DVec3::new(100.0, -0.2, 0.0));
    scene.add_shape("", Shape::Plane { size: [400.0; 2].into() }, lawn, Material::default());
    assert!((view(&scene).unwrap().eye.y - 1.65).abs() < 1e-4 && is_building(&scene));
}

#[test]
fn a_lone_object_is_no_building_however_large_and_hollow() {
    assert!(is_building(&living_room()));
    for (name, shape) in Shape::KINDS {
        for (size, double_sided) in [(1.0, false), (1.0, true), (8.0, false), (8.0, true)] {
            let (mut scene, material) = (Scene::default(), Material { double_sided, ..Material::default() });
            scene.add_shape("", shape, Transform { scale: DVec3::splat(size), ..Transform::default() }, material);
            assert!(!is_building(&scene), "{name} of size {size}");
        }
    }
}
