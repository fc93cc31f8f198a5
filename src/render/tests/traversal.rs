//! The real GLSL of the BVH's traversal.

use std::sync::Arc;

use super::probe::Probe;
use super::support::*;
use crate::gpu::shaders::TESTS_TRAVERSE;
use crate::settings::Backend;

fn query(origin: Vec3, direction: Vec3, random: &mut Random) -> [Vec4; 3] {
    [origin.extend(0.0), direction.normalize().extend(0.0), random.four()]
}

/// The distance to the nearest triangle, by Möller and Trumbore's test on every one, in doubles.
fn brute_force(triangles: &[[DVec3; 3]], origin: DVec3, direction: DVec3) -> Option<f64> {
    let distance = |&[a, b, c]: &[DVec3; 3]| {
        let (p, q) = (direction.cross(c - a), (origin - a).cross(b - a));
        let [u, v, t] = [(origin - a).dot(p), direction.dot(q), (c - a).dot(q)].map(|value| value / (b - a).dot(p));
        (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && t > 0.0).then_some(t)
    };
    triangles.iter().filter_map(distance).min_by(f64::total_cmp)
}

fn jumble(count: usize, random: &mut Random) -> Scene {
    let shapes = [
        Shape::Torus { radius: 0.4, tube: 0.1, sides: 20, rings: 8 },
        Shape::Cone { radius: 0.3, height: 2.0, sides: 30 },
        Shape::Cube { size: Vec3::splat(0.4), bevel: 0.0 },
    ];
    let mut scene = surrounded(0.0);
    for shape in shapes.into_iter().cycle().take(count) {
        let rotation = DQuat::from_scaled_axis(3.0 * random.point().as_dvec3());
        let scale = random.point().map(|value| value + 0.3f32.copysign(value)).as_dvec3();
        scene.add_shape(
            "shape",
            shape,
            Transform { translation: random.point().as_dvec3(), rotation, scale },
            matte(0.5),
        );
    }
    scene
}

#[test]
fn it_finds_what_brute_force_finds() {
    against_brute_force(Backend::Compute);
}

pub(super) fn against_brute_force(backend: Backend) {
    let (mut probe, mut random) = (Probe::new(), Random(4));
    probe.backend = backend;
    let ways = |count| [(count, true, false), (count, false, false), (count, true, true)];
    for (count, shifted_stack, may_flatten) in [0, 1, 2, 40].into_iter().flat_map(ways) {
        (probe.shifted_stack, probe.may_flatten) = (shifted_stack, may_flatten);
        probe.load(&jumble(count, &mut random));
        let objects = probe.device_scene.objects.iter().map(|object| (object.world.as_daffine3(), &object.mesh.data));
        let triangles: Vec<_> = objects
            .flat_map(|(world, mesh)| {
                mesh.triangles
                    .iter()
                    .map(move |t| t.map(|v| world.transform_point3(mesh.positions[v as usize].as_dvec3())))
            })
            .collect();
        // One ray in four runs along an axis, where inverse directions are infinite.
        let queries: Vec<_> = (0..2048)
            .map(|at| {
                let direction =
                    if at % 4 == 0 { Vec3::AXES[at % 3] * random.point().x.signum() } else { random.direction() };
                query(random.point() * 0.6, direction, &mut random)
            })
            .collect();
        let mut hits = 0;
        for ([origin, direction, _], answer) in queries.iter().zip(probe.ask(&TESTS_TRAVERSE, &queries)) {
            let expected = brute_force(&triangles, origin.truncate().as_dvec3(), direction.truncate().as_dvec3());
            assert_eq!(
                (answer[0].y >= 0.0, answer[1].x > 0.0),
                (expected.is_some(), expected.is_some()),
                "{origin} {direction}"
            );
            assert!(expected.is_none_or(|t| (t - f64::from(answer[0].x)).abs() < 1e-4), "{expected:?} {answer:?}");
            hits += usize::from(expected.is_some());
        }
        assert_eq!(hits > 20, count > 0);
    }
}

#[test]
fn no_ray_leaks_through_an_edge_or_hits_its_own_surface_at_any_scale() {
    leaks_and_self_hits(Backend::Compute);
}

pub(super) fn leaks_and_self_hits(backend: Backend) {
    let (mut probe, mut random) = (Probe::new(), Random(5));
    probe.backend = backend;
    let cases = [(1.0, 0.0, false), (1e-5, 0.0, false), (1e5, 0.0, true), (1.0, 4.5e6, true)];
    for ((size, far_off, second), may_flatten) in cases.into_iter().flat_map(|case| [(case, false), (case, true)]) {
        probe.may_flatten = may_flatten;
        let mut scene = surrounded(0.0);
        let place = Transform {
            translation: DVec3::splat(far_off),
            rotation: DQuat::from_rotation_x(0.4),
            scale: dvec3(1.0, 0.7, -1.3),
        };
        let ball = scene.add_shape("ball", Shape::Prism { radius: size, height: size, sides: 61 }, place, matte(0.5));
        if second {
            // Far enough not to be met, so that only the top level differs.
            add_ball(&mut scene, DVec3::splat(far_off + 40.0 * f64::from(size)), size * 1e-3, matte(0.5));
        }
        probe.load(&scene);
        let (object, mesh) =
            (&probe.device_scene.objects[0], Arc::clone(&scene.meshes[scene.nodes[ball].mesh.unwrap()]));
        let (center, radius) = (object.bounds.center(), object.bounds.size().length());
        let on_edges: Vec<_> = (0..8192)
            .map(|at| {
                let [a, b] = [at, at + 1]
                    .map(|corner| mesh.positions[mesh.triangles[at / 3 % mesh.triangles.len()][corner % 3] as usize]);
                object.world.transform_point3(a.lerp(b, if at % 5 == 0 { 0.0 } else { random.unit() }))
            })
            .collect();

        let inside = center + random.point() * radius * 0.05;
        let outward: Vec<_> = on_edges.iter().map(|&point| query(inside, point - inside, &mut random)).collect();
        let leaks = probe.ask(&TESTS_TRAVERSE, &outward).iter().filter(|answer| answer[0].y < 0.0).count();
        // Whether ray queries are watertight is up to the driver, and lavapipe's are not.
        println!("{leaks} of {} rays that are aimed at edges leak at size {size}", outward.len());
        assert!(leaks == 0 || backend == Backend::Hardware);

        // A ray that leaves a convex shape never meets it again.
        let inward: Vec<_> = (0..8192).map(|_| random.direction()).collect();
        let inward: Vec<_> =
            inward.into_iter().map(|d| query(center + d * radius, random.point() * 0.03 - d, &mut random)).collect();
        let answers = probe.ask(&TESTS_TRAVERSE, &inward);
        assert!(answers.iter().all(|answer| answer[0].y >= 0.0 && answer[2].x > radius), "a self-hit at size {size}");
    }
}

#[test]
fn moving_hiding_and_adding_objects_keep_the_bottom_level() {
    let (mut probe, mut scene) = (Probe::new(), jumble(2, &mut Random(6)));
    let trees = |probe: &Probe| {
        probe.device_scene.objects.iter().map(|o| o.mesh.bvh.get().unwrap().records.as_ptr()).collect::<Vec<_>>()
    };
    probe.load(&scene);
    let before = trees(&probe);
    scene.nodes[0].transform.translation.x += 0.5;
    scene.nodes[1].hidden = true;
    probe.load(&scene);
    assert_eq!(trees(&probe), before[..1]);
    scene.nodes[1].hidden = false;
    add_ball(&mut scene, DVec3::ZERO, 0.1, matte(0.5));
    probe.load(&scene);
    assert_eq!(trees(&probe)[..2], before);
}
