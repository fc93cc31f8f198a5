//! Mitsuba's scenes. Figures that are said to be Mitsuba's were measured with version 3.9.1.

use std::io::Write;

use flate2::write::ZlibEncoder;
use glam::{DVec3, Vec3};
use image::ImageFormat;

use super::{Folder, Loaded, assert_mentions, encoded, png, quadrants, zipped};
use crate::scene::{Alpha, FovAxis, LightKind, Material, Projection, Slot, Surroundings};
use crate::scene_file::save;
use crate::scene_file::support::{assert_same, open};

pub const ROOM: &str = include_str!("../../../../tests/fixtures/formats/room.xml");
const TRIANGLE: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n";
const IMAGE: &str = "<string name='filename' value='a.png'/>";
const CAMERA: &str = "<sensor type='perspective'><transform name='to_world'>
    <lookat origin='0,0,5' target='0,0,0' up='0,1,0'/></transform></sensor>";

fn folder(body: &str) -> Folder {
    let folder = Folder::new().with("a.png", encoded(&quadrants(), ImageFormat::Png)).with("a.obj", TRIANGLE);
    folder.with("a.xml", format!("<scene version='3.0.0'>\n{body}\n</scene>"))
}

fn load(body: &str) -> Loaded {
    folder(body).load("a.xml")
}

fn on_rectangle(bsdf: &str) -> Loaded {
    load(&format!("<shape type='rectangle'>{bsdf}</shape>"))
}

/// A file with the same triangle twice.
pub fn serialized() -> Vec<u8> {
    let positions: [f32; 9] = [0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 2.0, 0.0];
    let mut mesh = ZlibEncoder::new(vec![0x1c, 0x04, 4, 0], flate2::Compression::none());
    let counts = [3_u64.to_le_bytes(), 1_u64.to_le_bytes()].concat();
    let parts = [
        &[0, 0x10, 0, 0],
        &b"a\0"[..],
        &counts,
        bytemuck::cast_slice(&positions),
        bytemuck::cast_slice(&[0, 1, 2_u32]),
    ];
    mesh.write_all(&parts.concat()).unwrap();
    let mesh = mesh.finish().unwrap();
    [&mesh[..], &mesh, &0_u64.to_le_bytes(), &(mesh.len() as u64).to_le_bytes(), &2_u32.to_le_bytes()].concat()
}

/// The environment's radiance from this direction.
pub fn toward(loaded: &Loaded, direction: Vec3) -> Vec3 {
    let Surroundings::File { image: Some(image), .. } = &loaded.scene.environment.surroundings else {
        panic!("no panorama")
    };
    let direction = direction.normalize();
    let (u, v) =
        (0.5 + direction.z.atan2(direction.x) / std::f32::consts::TAU, direction.y.acos() / std::f32::consts::PI);
    image.pixels[(v * image.height as f32) as usize * image.width as usize + (u * image.width as f32) as usize].into()
}

#[test]
fn a_room_brings_its_view_its_light_and_its_limit_of_bounces() {
    let Loaded { scene, report } = Folder::new().with("a.xml", ROOM).load("a.xml");
    assert_eq!(report.warnings, [""; 0]);
    let view = scene.view.unwrap();
    assert_eq!((view.eye, view.lens.axis), (DVec3::new(1.0, 2.0, 6.0), FovAxis::Smaller));
    assert!(view.basis().z_axis.abs_diff_eq(DVec3::new(1.0, 1.5, 6.0).normalize(), 1e-9));
    assert_eq!(scene.settings["path.bounces"], "6");
    assert_eq!(scene.environment.surroundings, Surroundings::Constant(Vec3::new(0.1, 0.2, 0.3)));
    assert!(!scene.environment.default_sun);
}

#[test]
fn the_old_syntax_and_every_encoding_mean_the_same() {
    let plain = Folder::new().with("a.xml", ROOM).load("a.xml").scene;
    let renamed =
        [("3.0.0", "0.5.0"), ("to_world", "toWorld"), ("int_ior", "intIOR"), ("lookat", "lookAt"), ("\n", "\r\n")];
    let old = renamed.iter().fold(format!("\u{feff}{ROOM}"), |text, (from, to)| text.replace(from, to));
    for bytes in [old.clone().into_bytes(), old.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        let scene = Folder::new().with("a.xml", bytes).load("a.xml").scene;
        assert!(scene.materials.iter().eq(plain.materials.iter()) && scene.nodes.iter().eq(plain.nodes.iter()));
    }
}

#[test]
fn includes_defaults_aliases_and_search_paths_lead_to_a_mesh() {
    let part = "<scene version='3.0.0'><default name='size' value='9'/>
        <bsdf type='diffuse' id='a'/><alias id='a' as='b'/></scene>";
    let loaded = folder(
        r"<default name='size' value='2'/><include filename='Parts\part.xml'/><path value='far/away'/>
        <shape type='obj'><string name='filename' value='b.obj'/><ref id='b'/>
        <transform name='to_world'><scale x='$size'/><rotate z='1' angle='90'/>
        <translate value='0, 0, 1$size'/></transform></shape>",
    );
    let loaded = loaded.with("parts/part.xml", part).with("far/away/b.obj", TRIANGLE).load("a.xml");
    loaded.assert_spans(0.0, [-1.0, 0.0, 12.0], [0.0, 2.0, 12.0]);
    assert_eq!((&*loaded.material().name, loaded.report.warnings.len()), ("a", 1), "{}", loaded.warnings());
}

#[test]
fn the_field_of_view_follows_its_axis_at_any_shape_of_picture() {
    let vertical = |properties: &str, aspect: f32| {
        let view =
            load(&format!("<shape type='cube'/><sensor type='perspective'>{properties}</sensor>")).scene.view.unwrap();
        let Projection::Perspective { fov } = view.at_aspect(aspect).lens.projection else { panic!() };
        (fov.to_radians() / 2.0).tan()
    };
    for (axis, wide, tall) in [
        ("x", 0.75, 4.0 / 3.0),
        ("y", 1.0, 1.0),
        ("diagonal", 0.6, 0.8),
        ("smaller", 1.0, 4.0 / 3.0),
        ("larger", 0.75, 1.0),
    ] {
        let given = format!("<float name='fov' value='90'/><string name='fov_axis' value='{axis}'/>");
        assert!((vertical(&given, 4.0 / 3.0) - wide).abs() + (vertical(&given, 0.75) - tall).abs() < 1e-5, "{axis}");
    }
    assert!((vertical("<string name='focal_length' value='24mm'/>", 1.5) - 0.5).abs() < 1e-5);
}

#[test]
fn a_mirrored_camera_sees_the_mirrored_world_and_one_that_stands_on_z_is_set_upright() {
    let shape = "<shape type='obj'><string name='filename' value='a.obj'/></shape>";
    let mirrored = load(&format!("{shape}{}", CAMERA.replace("<lookat", "<scale x='-1'/><lookat")));
    mirrored.assert_spans(0.0, [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    assert_eq!(mirrored.area(), DVec3::Z / 2.0);
    assert!(mirrored.scene.view.unwrap().basis().abs_diff_eq(glam::DMat3::IDENTITY, 1e-9));

    let z_up = load(&format!("{shape}{}", CAMERA.replace("0,0,5", "3,-4,2").replace("0,1,0", "0,0,1")));
    assert_eq!((z_up.area(), z_up.scene.view.unwrap().eye), (DVec3::Y / 2.0, DVec3::new(3.0, 2.0, 4.0)));
}

#[test]
fn shapes_have_their_areas_and_face_as_in_mitsuba() {
    let pi = std::f64::consts::PI;
    for (kind, area) in [("rectangle", 4.0), ("cube", 24.0), ("sphere", 4.0 * pi), ("disk", pi), ("cylinder", 2.0 * pi)]
    {
        let triangles = load(&format!("<shape type='{kind}'/>")).triangles();
        let total: f64 = triangles.iter().map(|it| super::area_of(it).length()).sum();
        assert!((total / area - 1.0).abs() < 0.003, "{kind}: {total}");
        assert!(triangles.iter().all(|it| super::area_of(it).dot(it[0] + DVec3::Z / 2.0) > 0.0), "{kind}");
    }
    let (mirror, flip) =
        ("<transform name='to_world'><scale x='-1'/></transform>", "<boolean name='flip_normals' value='true'/>");
    let side = |kind: &str, rest: &str| load(&format!("<shape type='{kind}'>{rest}</shape>")).area().z.signum();
    let obj = format!("<string name='filename' value='a.obj'/>{mirror}");
    assert_eq!([side("rectangle", mirror), side("rectangle", flip), side("obj", &obj)], [1.0, -1.0, -1.0]);
}

#[test]
fn a_serialized_file_gives_the_mesh_of_an_index() {
    let scene = |index: u32| {
        let shape = "<shape type='serialized'><string name='filename' value='a.serialized'/>";
        folder(&format!("<shape type='disk'/>{shape}<integer name='shape_index' value='{index}'/></shape>"))
            .with("a.serialized", serialized())
            .load("a.xml")
    };
    scene(1).assert_spans(0.0, [-1.0, -1.0, 0.0], [2.0, 2.0, 0.0]);
    assert_mentions(&scene(2).warnings(), &["a.serialized", "no mesh 2"]);
}

#[test]
fn hair_is_text_or_binary_and_a_bad_file_only_spoils_the_scene() {
    let scene = |hair: &[u8]| {
        let shapes = "<shape type='hair'><string name='filename' value='a.hair'/></shape><emitter type='constant'/>";
        folder(shapes).with("a.hair", hair).load("a.xml")
    };
    let strands: [&[f32]; 3] = [&[0.0, 0.0, 0.0, 0.0, 0.0, 1.0], &[5.0; 3], &[1.0, 0.0, 0.0, 1.0, 0.0, 2.0]];
    let binary =
        [&b"BINARY_HAIR"[..], &5_u32.to_le_bytes(), bytemuck::cast_slice(&strands.join(&f32::INFINITY))].concat();
    let text = scene(b"0 0 0\n0 0 1\n\n5 5 5\n\n1 0 0\n1 0 2\n").triangles();
    assert_eq!((text.len(), &text), (16, &scene(&binary).triangles()));
    assert_mentions(&scene(&binary[..binary.len() - 1]).warnings(), &["a.hair", "cut short"]);
    assert_mentions(&scene(b"\n").warnings(), &["a.hair", "no curves"]);
}

#[test]
fn instances_share_a_mesh_unless_they_are_sheared() {
    let instance = |step: &str| {
        format!("<shape type='instance'><ref id='g'/><transform name='to_world'>{step}</transform></shape>")
    };
    let steps =
        ["<translate x='3'/>", "<scale y='-2'/>", "<matrix value='1 0 0  0 1 0  3 0 1'/>"].map(instance).concat();
    let loaded = load(&format!("<shape type='shapegroup' id='g'><shape type='disk'/></shape>{steps}"));
    assert_eq!(Vec::from_iter(loaded.scene.nodes.iter().filter_map(|node| node.mesh)), [0, 0, 1]);
    loaded.assert_spans(0.0, [-1.0, -2.0, -3.0], [4.0, 2.0, 3.0]);
}

#[test]
fn each_bsdf_takes_only_the_lobes_that_it_needs() {
    let material = |bsdf: &str| Material { name: String::new(), ..on_rectangle(bsdf).material().clone() };
    assert_eq!(material("<bsdf type='diffuse'/>"), Material::lambert(Vec3::splat(0.5)));
    let mirror = material("<bsdf type='conductor'/>");
    assert_eq!((mirror.base_color.x, mirror.edge_color, mirror.metallic, mirror.roughness), (1.0, Vec3::ONE, 1.0, 0.0));
    let dim = material("<bsdf type='conductor'><rgb name='specular_reflectance' value='0.25'/></bsdf>");
    assert_eq!((dim.base_color.x, dim.edge_color.x), (0.25, 0.25));
    let plastic = material("<bsdf type='plastic'/>");
    assert!((plastic.base_color.x - 0.5).abs() < 0.002 && (plastic.clearcoat, plastic.specular) == (0.0, 1.0));
    let (pane, water) = (
        material("<bsdf type='thindielectric'/>"),
        material("<bsdf type='dielectric'><string name='int_ior' value='water'/></bsdf>"),
    );
    assert!(pane.thickness == 0.0 && water.thickness > 0.0 && (water.ior - 1.333).abs() < 1e-3);
    let brushed = material(
        "<bsdf type='roughconductor'><string name='distribution' value='ggx'/>
        <float name='alpha_u' value='0.04'/><float name='alpha_v' value='0.28'/></bsdf>",
    );
    assert!(
        (brushed.roughness - 0.2).abs() + (brushed.anisotropy - 0.5).abs() < 1e-5 && brushed.anisotropy_rotation > 1.5
    );
}

#[test]
fn a_coat_tints_a_metal_to_its_edge_and_widens_its_highlight() {
    let loaded = on_rectangle(
        "<bsdf type='coating'><float name='intIOR' value='1.5'/><float name='extIOR' value='1'/>
        <rgb name='sigmaA' value='1, 1, 0'/><bsdf type='roughconductor'><string name='distribution' value='ggx'/>
        <float name='alpha' value='0.1'/></bsdf></bsdf>",
    );
    let paint = loaded.material();
    assert_eq!((paint.clearcoat, paint.edge_color, paint.edge_tint), (1.0, Vec3::ONE, 1.0));
    assert!((paint.base_color.x - 0.1).abs() < 0.005 && (paint.roughness.powi(2) - 0.15).abs() < 1e-4, "{paint:?}");
}

#[test]
fn a_plain_image_is_not_copied_and_its_tiling_goes_to_the_mesh() {
    let tiling = "<transform name='to_uv'><scale x='3' y='2'/></transform>";
    let loaded = on_rectangle(&format!(
        "<bsdf type='diffuse'><texture type='bitmap' name='reflectance'>{IMAGE}{tiling}</texture></bsdf>"
    ));
    assert_eq!(
        (loaded.scene.textures.len(), loaded.material().map(Slot::BaseColor)),
        (1, Some(&crate::scene::Map::new(0)))
    );
    assert_eq!(loaded.mesh().uvs[0], [[0.0, 0.0], [3.0, 0.0], [0.0, 2.0], [3.0, 2.0]]);
}

#[test]
fn a_textured_plastic_is_darkened_as_a_plain_one_is() {
    let plastic = |color: &str| {
        format!(
            "<shape type='cube'><bsdf type='plastic'><boolean name='nonlinear' value='true'/>{color}</bsdf></shape>"
        )
    };
    let plain = load(&plastic("<srgb name='diffuse_reflectance' value='#c8c8c8'/>")).material().base_color.x;
    let textured = folder(&plastic(&format!("<texture type='bitmap' name='diffuse_reflectance'>{IMAGE}</texture>")));
    let textured = textured.with("a.png", png(|uv| [if uv.x < 0.5 { 200 } else { 0 }; 4])).load("a.xml");
    assert!(
        (crate::scene::decode_srgb(textured.image(Slot::BaseColor).texels()[0]).x - plain).abs() < 0.005 && plain < 0.4
    );
}

#[test]
fn a_mask_is_a_cut_out_if_it_is_nearly_binary() {
    let mask = format!(
        "<shape type='cube'><bsdf type='mask'><texture type='bitmap' name='opacity'>{IMAGE}</texture>
        <bsdf type='diffuse'/></bsdf></shape>"
    );
    let alpha = |level: fn(f32) -> f32| {
        let image = png(|uv| [(level(uv.x) * 255.0) as u8; 4]);
        folder(&mask).with("a.png", image).load("a.xml").material().alpha
    };
    assert_eq!(
        [alpha(|u| 30.0 * (u - 0.5)), alpha(|u| u), alpha(|_| 1.0)],
        [Alpha::Mask(0.5), Alpha::Blend, Alpha::Opaque]
    );
}

#[test]
fn a_bump_map_has_its_slope_in_the_world() {
    // The rectangle is 2 wide, so a ramp of 0.5 rises by 1 in 4.
    let bump = "<bsdf type='bumpmap'><float name='scale' value='0.5'/><bsdf type='diffuse'/>";
    let scene = format!(
        "<shape type='rectangle'>{bump}<texture type='bitmap'>{IMAGE}
        <boolean name='raw' value='true'/></texture></bsdf></shape>"
    );
    let loaded = folder(&scene).with("a.png", png(|uv| [(uv.x * 256.0) as u8; 4])).load("a.xml");
    let [x, y, z, _] = loaded.image(Slot::Normal).at(glam::Vec2::splat(0.5)).map(|it| f32::from(it) / 127.5 - 1.0);
    assert!((x / z * loaded.material().normal_scale + 0.25).abs() < 0.02 && y.abs() < 0.01, "{x} {y} {z}");
}

#[test]
fn the_ground_between_a_bump_maps_steep_steps_is_level() {
    let scene = format!(
        "<shape type='rectangle'><bsdf type='bumpmap'><float name='scale' value='30'/><bsdf type='diffuse'/>
        <texture type='bitmap'>{IMAGE}</texture></bsdf></shape>"
    );
    let loaded = folder(&scene).with("a.png", png(|uv| [if uv.x < 0.5 { 0 } else { 255 }; 4])).load("a.xml");
    let tilt = |u: f32| {
        let [x, y, z, _] = loaded.image(Slot::Normal).at(glam::Vec2::new(u, 0.5)).map(|it| f32::from(it) / 127.5 - 1.0);
        (x.hypot(y) * loaded.material().normal_scale).atan2(z).to_degrees()
    };
    assert!(tilt(0.25) < 1.0 && tilt(0.51) > 85.0, "{} {}", tilt(0.25), tilt(0.51));
}

#[test]
fn a_hexadecimal_colour_is_linear_unless_it_is_srgb() {
    let red = |tag: &str| {
        on_rectangle(&format!("<bsdf type='diffuse'><{tag} name='reflectance' value='#330000'/></bsdf>"))
            .material()
            .base_color
            .x
    };
    assert!((red("rgb") - 0.2).abs() + (red("srgb") - 0.0331).abs() < 1e-3);
}

#[test]
fn spectra_have_mitsubas_colours() {
    let peaked = "value='400:0, 500:0.8, 600:0.1, 700:0.5'";
    let color = on_rectangle(&format!("<bsdf type='diffuse'><spectrum name='reflectance' {peaked}/></bsdf>"))
        .material()
        .base_color;
    assert!(color.truncate().abs_diff_eq(Vec3::new(0.0, 0.539, 0.431), 0.02), "{color}");
    let light = on_rectangle(&format!("<emitter type='area'><spectrum name='radiance' {peaked}/></emitter>"))
        .material()
        .clone();
    assert!((light.emissive * light.emissive_strength).abs_diff_eq(Vec3::new(0.053, 0.507, 0.381), 0.01), "{light:?}");
}

#[test]
fn an_environment_map_lies_as_in_mitsuba_under_any_transform() {
    let sky = |step: &str| {
        load(&format!("<emitter type='envmap'>{IMAGE}<transform name='to_world'>{step}</transform></emitter>"))
    };
    let [upper_right, upper_left, lower_right] = [[1.0, 1.0, 0.0], [-1.0, 1.0, 0.0], [1.0, -1.0, 0.0]].map(Vec3::from);
    assert_eq!([upper_right, upper_left, lower_right].map(|it| toward(&sky(""), it)), [Vec3::X, Vec3::Y, Vec3::Z]);
    assert_eq!(toward(&sky("<scale x='-1'/>"), upper_left), Vec3::X);
    assert_eq!(toward(&sky("<rotate z='1' angle='-90'/>"), lower_right), Vec3::X);
}

#[test]
fn sun_and_sky_are_mitsubas() {
    let loaded = load("<emitter type='sunsky'><vector name='sun_direction' value='0, 0.6, 0.8'/></emitter>");
    assert!(toward(&loaded, Vec3::Z).abs_diff_eq(Vec3::new(0.029_08, 0.048_24, 0.095_59), 1e-3));
    let pose = load("<emitter type='sunsky'/>").scene.pose(0.0);
    let sun = pose.sun().unwrap();
    assert!(sun.world.z_axis.abs_diff_eq(DVec3::new(0.051_39, 0.691_75, 0.720_31), 1e-3), "{}", sun.world.z_axis);
    assert!(
        matches!(sun.item.kind, LightKind::Directional { angle: 0.53..0.54 })
            && (1.4..1.5).contains(&sun.item.intensity)
    );
}

#[test]
fn all_that_differs_is_named_in_one_warning() {
    let loaded = load(
        "<shape type='cube'><bsdf type='roughconductor'><float name='alhpa' value='1'/></bsdf>
        <medium type='homogeneous' name='interior'/></shape><shape type='sdfgrid'/><emitter type='spot'/>",
    );
    assert_eq!(loaded.report.warnings.len(), 1);
    assert_mentions(&loaded.warnings(), &["approximated", "Beckmann", "spot", "left out", "media", "sdfgrid", "alhpa"]);
}

#[test]
fn a_misspelt_reference_a_second_bsdf_and_a_sun_that_has_set_are_named() {
    let loaded = load(
        "<texture type='checkerboard' id='t'/><emitter type='sunsky'><float name='hour' value='0'/></emitter>
        <shape type='cube'><bsdf type='diffuse'><ref name='reflectanse' id='t'/></bsdf><bsdf type='plastic'/></shape>
        <sensor type='perspective'><sampler type='independent' name='sampler'/></sensor>",
    );
    assert_mentions(&loaded.warnings(), &["reflectanse", "first BSDF", "below the horizon"]);
    assert!(!loaded.warnings().contains("sampler"));
}

#[test]
fn a_missing_mesh_or_image_only_spoils_the_scene() {
    let loaded = load(
        "<shape type='ply'><string name='filename' value='gone.ply'/></shape>
        <shape type='cube'><bsdf type='diffuse'><texture type='bitmap' name='reflectance'>
        <string name='filename' value='gone.png'/></texture></bsdf></shape>",
    );
    assert_mentions(&loaded.warnings(), &["a.xml:2: the mesh", "a.xml:3: the texture"]);
    assert_eq!((loaded.report.missing_files.len(), loaded.triangles().len()), (2, 12));
}

#[test]
fn a_mistake_is_refused_with_its_line() {
    for (body, pieces) in [
        ("\n<shap type='cube'/>", ["a.xml:3", "did you mean <shape>"]),
        ("<shape type='cube'>\n<ref id='gone'/></shape>", ["a.xml:3", "\"gone\""]),
        ("<shape type='sphere'>\n\n<float name='radius' value='big'/></shape>", ["a.xml:4", "not a number"]),
        ("<shape type='sphere'><float name='radius' value='nan'/></shape>", ["a.xml:2", "not a finite number"]),
        ("<shape type='$kind'/>", ["a.xml:2", "<default>"]),
        ("<shape type='cube'>", ["a.xml:3", "broken"]),
        ("<include filename='a.xml'/>", ["a.xml:2", "includes itself"]),
        ("<include filename='gone.xml'/>", ["a.xml:2", "not found"]),
        (
            "<bsdf type='twosided' id='a'><ref id='a'/></bsdf><shape type='cube'><ref id='a'/></shape>",
            ["a.xml:2", "itself"],
        ),
        ("<sensor type='perspective'><float name='fov' value='0'/></sensor>", ["a.xml:2", "field of view"]),
        ("", ["a.xml", "no shapes"]),
    ] {
        assert_mentions(&folder(body).refusal("a.xml"), &pieces);
    }
    assert_mentions(&Folder::new().with("a.xml", "<COLLADA/>").refusal("a.xml"), &["not a Mitsuba scene"]);
}

#[test]
fn materials_that_nest_to_the_limit_need_little_stack() {
    let step = |n: u32| format!("<bsdf type='twosided' id='{n}'><ref id='{}'/></bsdf>", n - 1);
    let text = format!(
        "<bsdf type='plastic' id='0'/>{}<shape type='cube'><ref id='62'/></shape>",
        String::from_iter((1..=62).map(step))
    );
    let read = move || assert_eq!(load(&text).triangles().len(), 12);
    std::thread::Builder::new().stack_size(1 << 20).spawn(read).unwrap().join().unwrap();
}

#[test]
fn what_multiplies_is_stopped_by_a_limit() {
    let doubled =
        |first: &str, step: &dyn Fn(u32) -> String| format!("{first}{}", String::from_iter((1..40).map(step)));
    let defaults =
        doubled("<default name='a0_' value='x'/>", &|n| format!("<default name='a{n}_' value='$a{0}_$a{0}_'/>", n - 1));
    let groups = doubled("<shape type='cube' id='0'/>", &|n| {
        format!("<shape type='merge' id='{n}'><ref id='{0}'/><ref id='{0}'/></shape>", n - 1)
    });
    for body in [defaults, groups, "<bsdf>".repeat(1000)] {
        assert_mentions(&folder(&body).refusal("a.xml"), &["a.xml:2", "limit"]);
    }
    let first =
        format!("<bsdf type='diffuse' id='0'><texture type='bitmap' name='reflectance'>{IMAGE}</texture></bsdf>");
    let blends =
        doubled(&first, &|n| format!("<bsdf type='blendbsdf' id='{n}'><ref id='{0}'/><ref id='{0}'/></bsdf>", n - 1));
    assert_eq!(load(&format!("{blends}<shape type='cube'><ref id='39'/></shape>")).triangles().len(), 12);
}

#[test]
fn a_scene_is_found_in_a_zip_and_is_saved_with_its_environment() {
    let body = format!(
        "<shape type='obj'><string name='filename' value='a.obj'/></shape><emitter type='envmap'>{IMAGE}</emitter>"
    );
    let (scene, image) =
        (format!("<scene version='3.0.0'>{CAMERA}{body}</scene>"), encoded(&quadrants(), ImageFormat::Png));
    let files = [
        ("in/room.xml", scene.as_bytes()),
        ("in/a.obj", TRIANGLE.as_bytes()),
        ("in/a.png", &image),
        ("about.xml", b"<about/>"),
    ];
    let folder = Folder::new().with("a.zip", zipped(&files));
    let (opened, report) = open(&folder.path("a.zip"));
    assert_eq!(report.warnings, [""; 0]);
    assert!(
        opened.view.is_some() && matches!(opened.environment.surroundings, Surroundings::File { image: Some(_), .. })
    );

    save(&opened, &folder.path("saved.toml")).unwrap();
    let (again, report) = open(&folder.path("saved.toml"));
    assert_eq!((report.warnings.len(), &again.environment), (0, &opened.environment));
    assert_eq!(again.view.unwrap().lens, opened.view.unwrap().lens);
    assert_same(&crate::scene::Scene { view: again.view, ..opened }, &again, "the saved scene");
}
