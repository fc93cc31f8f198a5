//! Materials and meshes look the same rasterised as traced, and as closed forms say.

use std::f32::consts::PI;
use std::sync::Arc;

use super::support::*;
use crate::scene::{Mesh, Sampler, Texture, Wrap};

const MODES: [&str; 4] = ["pipeline=deferred", "pipeline=forward", "mode=path spp=128", "mode=hybrid spp=128"];

#[test]
fn layered_materials_match_the_path_tracer_under_a_sun() {
    let mut studio = Studio::new(DVec3::Z * 3.2, DVec3::ZERO, 48);
    let red = Material { base_color: Vec4::new(0.8, 0.2, 0.1, 1.0), roughness: 0.5, ..Material::default() };
    let materials = [
        ("plastic", red.clone()),
        ("tinted specular", Material { specular: 0.7, specular_color: vec3(3.0, 2.0, 1.0), ior: 1.8, ..red.clone() }),
        ("coat", Material { clearcoat: 1.0, clearcoat_roughness: 0.3, ..red.clone() }),
        ("sheen", Material { sheen_color: Vec3::Z, sheen_roughness: 0.5, ..red.clone() }),
        ("anisotropy", Material { anisotropy: 0.8, anisotropy_rotation: 0.7, metallic: 1.0, ..red.clone() }),
        ("film", Material { iridescence: 1.0, iridescence_ior: 1.8, metallic: 1.0, ..red.clone() }),
        ("translucent", Material { diffuse_transmission: 0.5, ..red.clone() }),
        ("unlit", Material { unlit: true, ..red }),
    ];
    let mut images: Vec<Image> = Vec::new();
    for (name, material) in materials {
        let mut scene = surrounded(0.0);
        add_ball(&mut scene, DVec3::ZERO, 1.0, material);
        add_sun(&mut scene, dvec3(0.5, 0.5, 1.0), 3.0, 0.0, Vec3::ONE);
        let truth = studio.shoot(&scene, "mode=path spp=32 path.bounces=1").blocks(4);
        for changes in [
            "pipeline=deferred",
            "pipeline=light-prepass",
            "pipeline=forward-plus",
            "mode=hybrid spp=8 hybrid.bounces=1",
        ] {
            within(&format!("{name}, {changes}"), studio.shoot(&scene, changes).blocks(4).error(&truth), 0.03);
        }
        assert!(images.iter().all(|other| other.error(&truth) > 0.03), "{name} looks like another");
        images.push(truth);
    }
}

#[test]
fn a_translucent_sheet_shows_the_sun_behind_it() {
    let (mut studio, mut scene) = (Studio::plan(1.0, 1.0, 4), surrounded(0.0));
    let leaf = Material { diffuse_transmission: 0.5, diffuse_transmission_color: vec3(0.5, 1.0, 0.0), ..matte(1.0) };
    add_floor(&mut scene, 2.0, leaf);
    add_sun(&mut scene, DVec3::NEG_Y, PI, 0.0, Vec3::ONE);
    for mode in MODES {
        within(mode, (studio.shoot(&scene, mode).mean() - vec3(0.25, 0.5, 0.0)).abs().max_element(), 0.01);
    }
}

#[test]
fn dispersion_parts_white_into_colours_and_keeps_its_sum() {
    let mut studio = Studio::plan(2.0, 5.0, 32);
    for mode in ["", "mode=path spp=256"] {
        let [plain, parted] = [0.0, 10.0].map(|dispersion| {
            let mut scene = surrounded(0.0);
            let stripes = with_map(&mut scene, glowing(Vec3::ONE), Slot::Emissive, |uv| {
                [255 * u8::from(uv.x * 8.0 % 1.0 < 0.5); 4]
            });
            add_floor(&mut scene, 4.0, stripes);
            let glass = Material { transmission: 1.0, thickness: 2.0, dispersion, metallic: 0.0, ..metal(0.0) };
            add_ball(&mut scene, DVec3::Y * 1.5, 1.0, glass);
            studio.shoot(&scene, mode)
        });
        let fringe = |image: &Image| image.pixels.iter().map(|pixel| (pixel.x - pixel.z).abs()).fold(0.0, f32::max);
        assert!(fringe(&plain) < 0.01 && fringe(&parted) > 0.4, "{mode}: {}", fringe(&parted));
        within(&format!("green with dispersion, {mode}"), parted.mean().y / plain.mean().y - 1.0, 0.02);
    }
}

#[test]
fn blended_layers_are_sorted_and_glass_tints_what_is_behind_it() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 5.0, 8), surrounded(0.0));
    let veil = |color: Vec3| Material { alpha: Alpha::Blend, base_color: color.extend(0.5), unlit: true, ..matte(0.0) };
    add_slab(&mut scene, DVec3::Y * 2.0, Vec2::splat(3.0), veil(Vec3::X));
    add_floor(&mut scene, 30.0, glowing(Vec3::Z));
    add_slab(&mut scene, DVec3::Y, Vec2::splat(3.0), veil(Vec3::Y));
    let mut tinted = surrounded(0.0);
    add_floor(&mut tinted, 30.0, glowing(Vec3::ONE));
    let glass = Material {
        transmission: 1.0,
        thickness: 1.0,
        attenuation_color: vec3(1.0, 0.5, 0.2),
        attenuation_distance: 1.0,
        metallic: 0.0,
        ..metal(0.0)
    };
    add_box(&mut tinted, DVec3::Y, vec3(3.0, 1.0, 3.0), glass);
    for mode in MODES {
        within(
            &format!("blending, {mode}"),
            (studio.shoot(&scene, mode).mean() - vec3(0.5, 0.25, 0.25)).abs().max_element(),
            0.02,
        );
        // The rasteriser reflects 4% off one face, and rays off both.
        within(
            &format!("volume tint, {mode}"),
            (studio.shoot(&tinted, mode).mean() / vec3(1.0, 0.5, 0.2) - 0.94).abs().max_element(),
            0.04,
        );
    }
}

#[test]
fn rough_glass_blurs_what_is_behind_it() {
    let mut studio = Studio::plan(2.0, 5.0, 64);
    let mut contrast = |roughness| {
        let mut scene = surrounded(0.0);
        let stripes =
            with_map(&mut scene, glowing(Vec3::ONE), Slot::Emissive, |uv| [255 * u8::from(uv.x * 8.0 % 1.0 < 0.5); 4]);
        add_floor(&mut scene, 2.0, stripes);
        add_slab(
            &mut scene,
            DVec3::Y,
            Vec2::splat(3.0),
            Material { transmission: 1.0, metallic: 0.0, ..metal(roughness) },
        );
        let image = studio.shoot(&scene, "");
        image.grey([34, 32]) - image.grey([38, 32])
    };
    assert!(contrast(0.0) > 0.8 && contrast(0.6) < 0.2);
}

#[test]
fn normals_stay_right_under_uneven_and_mirrored_scale() {
    let mut studio = Studio::plan(2.0, 3.0, 32);
    for scale in [dvec3(1.0, 0.4, 1.0), dvec3(-1.0, 0.4, 1.0), dvec3(-1.0, -0.4, -1.0)] {
        let mut scene = surrounded(0.0);
        let ball = add_ball(&mut scene, DVec3::ZERO, 1.0, Material { double_sided: false, ..matte(1.0) });
        scene.nodes[ball].transform.scale = scale;
        add_sun(&mut scene, dvec3(1.0, 1.0, 0.0), PI, 0.0, Vec3::ONE);
        // An ellipsoid's normal is its gradient.
        let (x, z) = (0.71875f32, 0.03125f32);
        let expected = vec3(x, (1.0 - x * x - z * z).sqrt() / 0.4, z).normalize().dot(vec3(1.0, 1.0, 0.0).normalize());
        for mode in MODES {
            within(&format!("{scale}, {mode}"), studio.shoot(&scene, mode).grey([27, 16]) / expected - 1.0, 0.02);
        }
    }
}

#[test]
fn a_normal_map_tilts_the_same_way_with_every_source_of_tangents() {
    let mut studio = Studio::plan(1.0, 1.0, 4);
    // Toward the image's right and top, which on a plane are +X and -Z.
    let tilted = vec3(0.6, 0.64, -0.48);
    for mirror in [1.0, -1.0] {
        let mut scene = surrounded(0.0);
        let material = with_map(&mut scene, matte(1.0), Slot::Normal, |_| [204, 189, 209, 255]);
        let floor = add_floor(&mut scene, 2.0, material);
        scene.nodes[floor].transform.scale.x = mirror;
        add_sun(&mut scene, dvec3(f64::from(tilted.x) * mirror, tilted.y.into(), tilted.z.into()), PI, 0.0, Vec3::ONE);
        for tangents in ["file", "mikktspace", "derivatives"] {
            for mode in ["", "mode=path spp=1 path.bounces=1"] {
                within(
                    &format!("{tangents} tangents {mode}"),
                    studio.shoot(&scene, &format!("tangents={tangents} {mode}")).grey([2, 2]) - 1.0,
                    0.01,
                );
            }
        }
    }
}

#[test]
fn maps_are_decoded_wrapped_and_transformed_alike_in_every_mode() {
    let mut studio = Studio::plan(2.0, 1.0, 32);
    for wrap in [Wrap::Repeat, Wrap::Clamp, Wrap::Mirror] {
        let mut scene = surrounded(1.0);
        let mut material = with_map(&mut scene, matte(1.0), Slot::BaseColor, |uv| {
            [(uv.x * 255.0) as u8, (uv.y * 255.0) as u8, 188, 255]
        });
        let map = material.maps[0].as_mut().unwrap();
        (map.sampler.wrap, map.scale, map.offset, map.rotation) = ([wrap; 2], vec2(2.0, 1.5), vec2(-0.6, 0.2), 0.3);
        add_floor(&mut scene, 2.0, material);
        let [image, truth] = ["", "mode=path spp=16"].map(|mode| studio.shoot(&scene, mode));
        within(&format!("{wrap:?}"), image.blocks(4).error(&truth.blocks(4)), 0.02);
        within("sRGB 188 as a half", image.mean().z / 0.503 - 1.0, 0.01);
    }
}

#[test]
fn each_extensions_map_keeps_its_own_wrap_and_filter() {
    let mut studio = Studio::plan(2.0, 1.0, 64);
    let samplers = [(Wrap::Repeat, false), (Wrap::Clamp, false), (Wrap::Mirror, false), (Wrap::Clamp, true)];
    for (at, (wrap, nearest)) in samplers.into_iter().enumerate() {
        let mut scene = surrounded(1.0);
        // A black mirror that shows only its specular tint, beside a map that comes first and is sampled otherwise.
        let mirror = Material { specular: 1.0, ior: 20.0, roughness: 0.0, ..matte(0.0) };
        let mut material = with_map(&mut scene, mirror, Slot::Specular, |_| [255; 4]);
        material.maps[Slot::Specular as usize].as_mut().unwrap().sampler.wrap = [samplers[(at + 1) % 3].0; 2];
        let ramps = Pixels::from_fn([4, 4], |uv| [(uv.x * 255.0) as u8, (uv.y * 255.0) as u8, 0, 255]);
        scene.textures.push(Texture::new("ramps", ramps));
        let sampler = Sampler { wrap: [wrap; 2], nearest, ..Sampler::default() };
        let map = Map { sampler, scale: Vec2::splat(2.0), offset: Vec2::splat(-0.5), ..Map::new(1) };
        material.maps[Slot::SpecularColor as usize] = Some(map);
        add_floor(&mut scene, 2.0, material);
        let [image, truth] = ["", "mode=path spp=16"].map(|mode| studio.shoot(&scene, mode));
        within(&format!("{sampler:?}"), image.blocks(2).error(&truth.blocks(2)), 0.02);
    }
}

#[test]
fn a_mapped_normal_that_would_trap_rays_is_bent_on_metal() {
    // Seen from 20° above the floor, a normal that leans 30° away mirrors the view 40° into it.
    let (sine, cosine) = 20f64.to_radians().sin_cos();
    let (mut studio, mut scene) = (Studio::new(dvec3(0.0, sine, cosine) * 3.0, DVec3::ZERO, 16), surrounded(1.0));
    let leaning = with_map(&mut scene, metal(0.05), Slot::Normal, |_| [128, 191, 238, 255]);
    add_floor(&mut scene, 20.0, leaning);
    for mode in ["mode=path spp=16 path.bounces=1", "mode=hybrid spp=16 hybrid.bounces=1"] {
        between(&format!("white metal in a furnace, {mode}"), studio.shoot(&scene, mode).grey([8, 8]), 0.95..1.05);
    }
}

#[test]
fn vertex_colours_multiply_and_only_two_sided_faces_are_seen_or_emit_from_behind() {
    let (mut studio, mut scene) = (Studio::plan(1.0, 1.0, 4), surrounded(1.0));
    let floor = add_floor(&mut scene, 2.0, Material { emissive: Vec3::Z, ..matte(0.5) });
    let mesh = Mesh::clone(&scene.meshes[0]);
    scene.meshes[0] = Arc::new(Mesh { colors: vec![[1.0, 0.5, 0.0, 1.0]; mesh.positions.len()], ..mesh });
    let cases = [
        (0.0, true, false, vec3(0.5, 0.25, 1.0)),
        (PI, true, false, vec3(0.5, 0.25, 0.0)),
        (PI, true, true, vec3(0.5, 0.25, 1.0)),
        (PI, false, false, Vec3::ONE),
    ];
    for (turn, double_sided, emits_both_sides, expected) in cases {
        scene.nodes[floor].transform.rotation = DQuat::from_rotation_x(turn.into());
        (scene.materials[0].double_sided, scene.materials[0].emits_both_sides) = (double_sided, emits_both_sides);
        for mode in MODES {
            assert!(studio.shoot(&scene, mode).mean().abs_diff_eq(expected, 0.01), "{mode}: not {expected}");
        }
    }
}

#[test]
fn a_transparent_background_has_no_alpha_and_no_colour() {
    let (mut studio, mut scene) = (Studio::plan(2.0, 1.0, 8), surrounded(1.0));
    add_floor(&mut scene, 1.0, matte(0.5));
    for mode in MODES {
        let image = studio.shoot(&scene, &format!("{mode} transparent=on"));
        assert!(
            image.pixels[0] == Vec4::ZERO && image.pixels[36].abs_diff_eq(Vec3::splat(0.5).extend(1.0), 0.01),
            "{mode}"
        );
    }
}
