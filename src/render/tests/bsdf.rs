//! The real GLSL of the material model.

use std::f32::consts::{PI, TAU};

use super::probe::Probe;
use super::support::*;
use crate::gpu::shaders::TESTS_BSDF;

const GRID: usize = 512;

fn white(roughness: f32) -> Material {
    Material { base_color: Vec4::ONE, roughness, ..Material::default() }
}

fn opaque() -> Vec<(&'static str, Material)> {
    vec![
        ("lambert", matte(1.0)),
        ("plastic", white(0.4)),
        ("metal", metal(0.35)),
        ("rough metal", metal(1.0)),
        ("half metal", Material { metallic: 0.5, ..white(0.7) }),
        ("coated", Material { clearcoat: 1.0, clearcoat_roughness: 0.35, ..metal(0.6) }),
        ("sheen", Material { sheen_color: Vec3::ONE, sheen_roughness: 0.6, ..white(0.8) }),
        ("brushed", Material { anisotropy: 0.6, anisotropy_rotation: 0.5, ..metal(0.4) }),
        ("filmed metal", Material { iridescence: 1.0, ..metal(0.4) }),
        ("filmed plastic", Material { iridescence: 1.0, iridescence_ior: 1.8, ..white(0.4) }),
        ("translucent", Material { diffuse_transmission: 0.6, ..white(0.5) }),
    ]
}

fn glasses() -> Vec<(&'static str, Material)> {
    let pane = Material { transmission: 1.0, ..white(0.6) };
    vec![
        ("solid glass", Material { thickness: 1.0, ..pane.clone() }),
        ("dispersive glass", Material { thickness: 1.0, dispersion: 4.0, ..pane.clone() }),
        ("half pane", Material { transmission: 0.5, ..pane }),
    ]
}

fn load(probe: &mut Probe, material: Material) {
    let mut scene = surrounded(0.0);
    add_floor(&mut scene, 1.0, material);
    probe.load(&scene);
}

/// Queries whose light directions tile the sphere evenly, row by row in z.
fn over_the_sphere(to_eye: Vec3, side: usize, random: &mut Random) -> Vec<[Vec4; 3]> {
    let middle = |step: usize| (step as f32 + 0.5) / side as f32;
    (0..side * side)
        .map(|at| {
            [to_eye.extend(0.0), on_sphere(2.0 * middle(at / side) - 1.0, middle(at % side)).extend(0.0), random.four()]
        })
        .collect()
}

#[test]
fn samples_fit_their_density_by_chi_square() {
    const BINS: usize = 16;
    let bin = |d: Vec4| {
        let [z, turn] = [0.5 * d.z + 0.5, (d.y.atan2(d.x) / TAU).rem_euclid(1.0)]
            .map(|t| ((t * BINS as f32) as usize).min(BINS - 1));
        z * BINS + turn
    };
    let (mut probe, mut random) = (Probe::new(), Random(1));
    for (name, material) in opaque().into_iter().chain(glasses()) {
        let from_inside = (material.thickness > 0.0).then_some(-0.8);
        load(&mut probe, material);
        for cosine in [0.8, 0.3].into_iter().chain(from_inside) {
            let queries = over_the_sphere(on_sphere(cosine, 0.1), GRID, &mut random);
            let answers = probe.ask(&TESTS_BSDF, &queries);
            // Fewer samples than quadrature points, so that the test does not measure the quadrature.
            let drawn = &answers[..GRID * GRID / 8];
            let (mut expected, mut seen) = ([0.0; BINS * BINS], [0.0; BINS * BINS]);
            queries
                .iter()
                .zip(&answers)
                .for_each(|(query, answer)| expected[bin(query[1])] += answer[0].w * 4.0 * PI / 8.0);
            drawn.iter().filter(|answer| answer[1].w > 0.0).for_each(|answer| seen[bin(answer[1])] += 1.0);
            let sigmas = chi_square(expected.into_iter().zip(seen));
            within(&format!("chi-square of {name} at {cosine}, in sigmas"), sigmas, 4.0);
        }
    }
}

#[test]
fn swapping_eye_and_light_changes_nothing() {
    let (mut probe, mut random) = (Probe::new(), Random(2));
    for (name, material) in opaque().into_iter().chain(glasses()) {
        let solid = material.thickness > 0.0;
        let iors = 1.5 + vec3(-1.0, 0.0, 1.0) * 0.5 * material.dispersion / 40.0;
        load(&mut probe, Material { base_color: Vec4::new(0.9, 0.5, 0.2, 1.0), ..material });
        let pairs: Vec<_> = (0..1024)
            .map(|_| [(); 2].map(|()| random.direction()))
            .filter(|pair| pair.iter().all(|d| d.z.abs() > 0.05))
            .take(512)
            .collect();
        let queries: Vec<_> = pairs
            .iter()
            .flat_map(|&[a, b]| [[a, b], [b, a]])
            .map(|[a, b]| [a.extend(0.0), b.extend(0.0), Vec4::ZERO])
            .collect();
        let answers = probe.ask(&TESTS_BSDF, &queries);
        let asymmetry = pairs.iter().zip(answers.chunks(2)).map(|(&[a, b], both)| {
            // Radiance is denser in glass by the square of its index.
            let density = |d: Vec3| if solid && d.z < 0.0 { iors * iors } else { Vec3::ONE };
            let (forth, back) =
                (both[0][0].truncate() / b.z.abs() / density(a), both[1][0].truncate() / a.z.abs() / density(b));
            (forth - back).abs().max_element() / (forth.max_element() + 1e-3)
        });
        within(&format!("asymmetry of {name}"), asymmetry.fold(0.0, f32::max), 0.005);
    }
}

#[test]
fn a_smooth_metal_follows_schlicks_curve_to_its_edge_colour() {
    let (mut probe, mut random) = (Probe::new(), Random(4));
    for (edge_tint, f90) in [(0.0, 0.4), (1.0, 0.2)] {
        let base_color = Vec3::splat(0.5).extend(1.0);
        load(&mut probe, Material { base_color, edge_color: Vec3::splat(0.4), edge_tint, ..metal(0.05) });
        for cosine in [1.0, 0.5, 0.1] {
            let answers = probe.ask(&TESTS_BSDF, &over_the_sphere(on_sphere(cosine, 0.0), 64, &mut random));
            let albedo = answers.iter().map(|answer| answer[2].x).sum::<f32>() / answers.len() as f32;
            within(&format!("albedo at {cosine}"), albedo - (0.5 + (f90 - 0.5) * (1.0 - cosine).powi(5)), 0.005);
        }
    }
}

#[test]
fn a_metal_without_multiple_scattering_loses_what_ggx_does() {
    let (mut probe, mut random) = (Probe::new(), Random(5));
    load(&mut probe, Material { multiple_scattering: 0.0, ..metal(1.0) });
    let answers = probe.ask(&TESTS_BSDF, &over_the_sphere(Vec3::Z, 64, &mut random));
    let albedo = answers.iter().map(|answer| answer[2].x).sum::<f32>() / answers.len() as f32;
    // Head on and at α = 1, GGX's albedo is 1 - ln 2.
    within("albedo", albedo - (1.0 - std::f32::consts::LN_2), 0.02);
}

#[test]
fn white_materials_keep_the_light_of_a_furnace() {
    let (mut probe, mut random) = (Probe::new(), Random(3));
    let more =
        [0.0, 0.1, 0.6].into_iter().flat_map(|roughness| [("metal", metal(roughness)), ("plastic", white(roughness))]);
    for (name, material) in opaque().into_iter().chain(more) {
        // Layers only scale what is under them, and anisotropy reads an isotropic table.
        let (loss, gain) = match name {
            "coated" => (0.1, 0.01),
            "sheen" => (0.15, 0.01),
            // Under a film the base loses, in every colour, what the brightest of them gains above it.
            "filmed plastic" => (0.2, 0.01),
            "brushed" => (0.08, 0.08),
            _ => (0.01, 0.01),
        };
        load(&mut probe, material);
        for cosine in [1.0, 0.5, 0.1] {
            let answers = probe.ask(&TESTS_BSDF, &over_the_sphere(on_sphere(cosine, 0.0), 256, &mut random));
            let albedo = answers.iter().map(|answer| f64::from(answer[2].x)).sum::<f64>() as f32 / answers.len() as f32;
            within(
                &format!("albedo of {name} at {cosine}, less 1"),
                albedo - 1.0,
                if albedo > 1.0 { gain } else { loss },
            );
        }
    }
}
