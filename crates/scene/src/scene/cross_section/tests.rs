//! Caps, held to areas that are known in closed form.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::CrossSection;
use crate::scene::{Light, Material, Mesh, Part, Scene, Section, Shape, Transform};

fn add(scene: &mut Scene, mesh: Mesh, transform: Transform, double_sided: bool) {
    let node = scene.add_shape("", Shape::CUBE, transform, Material { double_sided, ..Material::default() });
    scene.meshes.push(Arc::new(mesh.measured()));
    scene.nodes[node].mesh = Some(scene.meshes.len() - 1);
}

fn cuboid(size: Vec3) -> Mesh {
    Shape::Cube { size, bevel: 0.0 }.mesh()
}

fn inside_out(mut mesh: Mesh) -> Mesh {
    mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    mesh
}

fn only(mesh: &Mesh, keeps: impl Fn(Vec3) -> bool) -> Mesh {
    let middle = |triangle: &[u32; 3]| triangle.iter().map(|&at| mesh.positions[at as usize]).sum::<Vec3>() / 3.0;
    let triangles = Vec::from_iter(mesh.triangles.iter().copied().filter(|triangle| keeps(middle(triangle))));
    Mesh { parts: vec![Part { triangles: 0..triangles.len() }], triangles, ..mesh.clone() }
}

fn scene_of(meshes: impl IntoIterator<Item = Mesh>, double_sided: bool) -> Scene {
    let mut scene = Scene::default();
    meshes.into_iter().for_each(|mesh| add(&mut scene, mesh, Transform::default(), double_sided));
    scene
}

/// Checks the area of the caps that face up at this height, and the length of the outline, to a hundredth.
#[track_caller]
fn assert_cut(scene: &Scene, height: f64, [area, length]: [f64; 2]) {
    let scene = Scene { section: Some(Section::through(DVec3::Y * height, DVec3::Y)), ..scene.clone() };
    let cut = CrossSection::of(&scene, &scene.pose(0.0));
    let found: [f64; 2] = [
        cut.triangles().map(|[a, b, c]| (b - a).cross(c - a).y / 2.0).sum(),
        cut.outline.iter().map(|[from, to]| from.distance(*to)).sum(),
    ];
    assert!((found[0] - area).abs() <= 0.01 * area && (found[1] - length).abs() <= 0.01 * length, "{found:?}");
}

#[test]
fn a_solid_is_capped_at_any_scale_mirrored_and_through_its_vertices() {
    for (scale, far) in [(1.0, 0.0), (-1e-4, 0.0), (1e4, 0.0), (1.0, 5e6)] {
        let mut scene = Scene::default();
        let transform = Transform { scale: DVec3::splat(scale), ..Transform::at(DVec3::X * far) };
        add(&mut scene, Shape::SPHERE.mesh(), transform, false);
        let size = f64::abs(scale);
        assert_cut(&scene, 0.0, [PI * 0.25 * size * size, PI * size]);
        assert_cut(&scene, 0.2 * size, [PI * 0.21 * size * size, 2.0 * PI * 0.21_f64.sqrt() * size]);
        assert_cut(&scene, 0.6 * size, [0.0; 2]);
    }
}

#[test]
fn a_hole_stays_open_and_what_stands_in_it_is_capped() {
    let ring = Shape::Torus { radius: 2.0, tube: 0.5, sides: 96, rings: 24 }.mesh();
    for double_sided in [false, true] {
        let scene = scene_of([ring.clone(), cuboid(Vec3::ONE)], double_sided);
        assert_cut(&scene, 0.0, [4.0 * PI + 1.0, 8.0 * PI + 4.0]);
    }
}

#[test]
fn a_solid_is_capped_across_seams_meshes_and_small_gaps() {
    let mut cracked = cuboid(Vec3::ONE);
    cracked.unshare_vertices();
    cracked.positions.iter_mut().zip(0..).for_each(|(point, at)| *point += 4e-6 * (at % 5) as f32);
    assert_cut(&scene_of([cracked], false), 0.1, [1.0, 4.0]);

    let ball = Shape::SPHERE.mesh();
    let halves = [only(&ball, |at| at.x < 0.0), only(&ball, |at| at.x >= 0.0)];
    assert_cut(&scene_of(halves.clone(), false), 0.0, [PI / 4.0, PI]);
    // A bowl is no solid, and has only its outline.
    assert_cut(&scene_of([halves[0].clone()], false), 0.0, [0.0, PI / 2.0]);
    let holed = only(&ball, |at| at.x < 0.0 || at.z.abs() > 0.065);
    assert_cut(&scene_of([holed], false), 0.0, [PI / 4.0, PI * 46.0 / 48.0]);
}

#[test]
fn a_room_stays_open_and_thick_walls_are_filled() {
    let (room, table) = (cuboid(Vec3::new(4.0, 3.0, 5.0)), cuboid(Vec3::ONE));
    for double_sided in [false, true] {
        assert_cut(&scene_of([inside_out(room.clone())], double_sided), 0.0, [0.0, 18.0]);
        assert_cut(&scene_of([inside_out(room.clone()), table.clone()], double_sided), 0.0, [1.0, 22.0]);
        let house = [cuboid(Vec3::new(5.0, 4.0, 6.0)), inside_out(room.clone()), table.clone()];
        assert_cut(&scene_of(house, double_sided), 0.0, [11.0, 44.0]);

        // A box that faces outward is a block, until something is in it.
        let mut scene = scene_of([room.clone()], double_sided);
        assert_cut(&scene, 1.0, [20.0, 18.0]);
        scene.place_light("", Light::default(), Transform::default());
        assert_cut(&scene, 1.0, [0.0, 18.0]);
        assert_cut(&scene_of([room.clone(), table.clone()], double_sided), 1.0, [0.0, 18.0]);
    }
}
