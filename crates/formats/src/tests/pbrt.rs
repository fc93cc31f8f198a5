//! pbrt's scenes.

use std::f32::consts::PI;
use std::io::Write;

use flate2::write::GzEncoder;
use glam::{DVec3, Vec2, Vec3};
use image::ImageFormat;

use super::mitsuba::toward;
use super::stl_ply::PLY;
use super::{Folder, Loaded, area_of, assert_mentions, encoded, png, quadrants};
use crate::scene::color::luminance;
use crate::scene::{Alpha, Pixels, Slot, Surroundings};

pub const ROOM: &str = include_str!("../../../../tests/fixtures/formats/room.pbrt");
const TRIANGLE: &str = r#"Shape "trianglemesh" "point3 P" [0 0 0  1 0 0  0 1 0]"#;

fn folder(text: &str) -> Folder {
    Folder::new().with("a.png", encoded(&quadrants(), ImageFormat::Png)).with("a.pbrt", text)
}

fn load(text: &str) -> Loaded {
    folder(text).load("a.pbrt")
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn total_area(loaded: &Loaded) -> f64 {
    loaded.triangles().iter().map(|triangle| area_of(triangle).length()).sum()
}

#[test]
fn a_room_is_the_same_as_in_mitsubas_words() {
    let (ours, theirs) = (load(ROOM), Folder::new().with("a.xml", super::mitsuba::ROOM).load("a.xml"));
    assert_eq!(ours.warnings(), "");
    assert_eq!((&ours.scene.settings, &ours.scene.environment), (&theirs.scene.settings, &theirs.scene.environment));
    let [view, wanted] = [&ours, &theirs].map(|it| it.scene.view.unwrap());
    assert!(
        view.lens == wanted.lens
            && view.eye.abs_diff_eq(wanted.eye, 1e-9)
            && view.basis().abs_diff_eq(wanted.basis(), 1e-9)
    );
    assert!(ours.area().abs_diff_eq(theirs.area(), 1e-4) && (total_area(&ours) - total_area(&theirs)).abs() < 1e-4);
    let numbers = |it: &crate::scene::Material| Vec::from_iter(it.parameters().flat_map(|(_, it)| it.to_vec()));
    for wanted in theirs.scene.materials.iter().map(numbers) {
        let is_same = |own: Vec<f32>| own.iter().zip(&wanted).all(|(a, b)| a == b || (a - b).abs() < 1e-4);
        assert!(ours.scene.materials.iter().map(numbers).any(is_same), "{wanted:?}");
    }
}

#[test]
fn a_left_handed_camera_has_plus_x_on_its_right() {
    let loaded = load(&format!("LookAt 0 0 -5  0 0 0  0 1 0 Camera \"perspective\" WorldBegin {TRIANGLE}"));
    let right = loaded.scene.view.unwrap().basis().x_axis;
    assert!(loaded.triangles()[0].iter().any(|corner| corner.dot(right) > 0.99));
    assert_eq!(loaded.scene.settings["path.bounces"], "5");
}

#[test]
fn the_state_is_saved_restored_and_named() {
    let loaded = load(&format!(
        r#"WorldBegin Translate 1 0 0 CoordinateSystem "one" Attribute "shape" "float radius" 2
        AttributeBegin Scale 9 9 9 ReverseOrientation AttributeEnd
        ActiveTransform EndTime Translate 0 50 0 ActiveTransform All Shape "disk"
        Identity Translate 0 0 7 CoordSysTransform "one" Translate 0 0 1 {TRIANGLE}"#
    ));
    loaded.assert_spans(0.0, [-1.0, -2.0, 0.0], [3.0, 2.0, 1.0]);
    assert!(loaded.area().z > 13.0 && loaded.warnings().contains("motion blur"));
}

#[test]
fn transform_end_restores_the_whole_state() {
    for end in ["TransformEnd", "AttributeEnd"] {
        let text = format!(r#"TransformBegin AreaLightSource "diffuse" Material "conductor" {end} {TRIANGLE}"#);
        let loaded = load(&text);
        assert_eq!((loaded.material().emissive, loaded.material().metallic), (Vec3::ZERO, 0.0));
    }
}

#[test]
fn a_mirror_keeps_a_faces_side_and_normals_or_reversal_change_it() {
    let side = |before: &str, after: &str| load(&format!("{before} {TRIANGLE} {after}")).area().z.signum();
    let down = r#""normal N" [0 0 -1  0 0 -1  0 0 -1]"#;
    let sides =
        [side("Scale -1 1 1", ""), side("ReverseOrientation", ""), side("", down), side("ReverseOrientation", down)];
    assert_eq!(sides, [1.0, -1.0, -1.0, 1.0]);
}

#[test]
fn included_and_packed_files_are_read_and_names_may_come_late() {
    let main = r#"NamedMaterial "late" ObjectInstance "thing" Import "parts\b.pbrt.gz"
        Shape "plymesh" "string filename" "a.ply.gz""#;
    let part = format!(
        r#"Translate 0 0 4 MakeNamedMaterial "late" "string type" "dielectric"
        ObjectBegin "thing" {TRIANGLE} ObjectEnd"#
    );
    let folder =
        Folder::new().with("a.pbrt.gz", gzipped(main.as_bytes())).with("parts/b.pbrt.gz", gzipped(part.as_bytes()));
    let loaded = folder.with("a.ply.gz", gzipped(PLY.as_bytes())).load("a.pbrt.gz");
    assert_eq!(
        (loaded.scene.nodes.len(), &*loaded.material().name, loaded.scene.pose(0.0).bounds.max.z),
        (2, "late", 4.0)
    );
}

#[test]
fn partial_quadrics_patches_curves_and_subdivision_have_their_areas() {
    let pi = std::f64::consts::PI;
    let octahedron = r#""point3 P" [1 0 0 -1 0 0 0 1 0 0 -1 0 0 0 1 0 0 -1]
        "integer indices" [0 2 4 2 1 4 1 3 4 3 0 4 2 0 5 1 2 5 3 1 5 0 3 5]"#;
    for (shape, area) in [
        (r#""sphere" "float radius" 2 "float zmin" 1 "float phimax" 180"#, 2.0 * pi),
        (r#""disk" "float innerradius" 0.5"#, 0.75 * pi),
        (r#""cylinder" "float zmin" 0 "float zmax" 3"#, 6.0 * pi),
        (r#""bilinearmesh" "point3 P" [0 0 0 1 0 0 0 1 0 1 1 1]"#, 1.2808),
        (r#""curve" "point3 P" [0 0 0 1 0 0 2 0 0 3 0 0] "float width" 0.1"#, 0.3 * pi),
    ] {
        let total = total_area(&load(&format!("Shape {shape}")));
        assert!((total / area - 1.0).abs() < 0.005, "{shape}: {total}");
    }
    // A vertex of valence 4 ends at half of its own place plus an eighth of each neighbour's, at any level.
    let smooth = load(&format!(r#"Shape "loopsubdiv" "integer levels" 2 {octahedron}"#));
    smooth.assert_spans(0.0, [-0.5; 3], [0.5; 3]);
    assert_eq!(smooth.triangles().len(), 128);
}

#[test]
fn v_runs_up_an_image_and_the_first_square_of_a_checkerboard_is_tex1() {
    let at_origin = |texture: &str| {
        let shape = format!(r#"{TRIANGLE} "point2 uv" [0.1 0.1 0.2 0.1 0.1 0.2]"#);
        let loaded =
            load(&format!(r#"Texture "t" "spectrum" {texture} Material "diffuse" "texture reflectance" "t" {shape}"#));
        loaded.image(Slot::BaseColor).at(Vec2::from(loaded.mesh().uvs[0][0]))
    };
    let image = r#""imagemap" "string filename" "a.png""#;
    assert_eq!(at_origin(image), [0, 0, 255, 255]);
    assert_eq!(at_origin(&format!(r#"{image} "float uscale" 7 "float vdelta" 0.5"#)), [0, 255, 0, 255]);
    assert_eq!([at_origin(r#""checkerboard""#)[0], at_origin(r#""checkerboard" "float vscale" 15"#)[0]], [255, 0]);
}

#[test]
fn a_shapes_alpha_is_its_images_own() {
    let text = format!(r#"Texture "t" "float" "imagemap" "string filename" "a.png" {TRIANGLE} "texture alpha" "t""#);
    let loaded = folder(&text).with("a.png", png(|uv| [99, 99, 99, if uv.x < 0.5 { 255 } else { 0 }])).load("a.pbrt");
    assert_eq!(loaded.material().alpha, Alpha::Mask(0.5));
}

#[test]
fn the_alpha_of_a_tga_is_not_read() {
    let text = format!(r#"Texture "t" "float" "imagemap" "string filename" "a.tga" {TRIANGLE} "texture alpha" "t""#);
    let image = Pixels::from_fn([32, 32], |uv| if uv.x < 0.5 { [255, 255, 255, 0] } else { [0, 0, 0, 255] });
    let loaded = folder(&text).with("a.tga", encoded(&image, ImageFormat::Tga)).load("a.pbrt");
    assert_eq!(loaded.image(Slot::BaseColor).at(Vec2::splat(0.25))[3], 255);
}

#[test]
fn lights_are_normalised_and_scaled() {
    let lamp = |text: &str| load(text).scene.pose(0.0).lights[0].item;
    let nits = |text: &str| luminance(lamp(text).color) * lamp(text).intensity;
    let warm = r#"LightSource "point" "blackbody I" 3000 "float scale" 5"#;
    assert!((nits(warm) - 5.0).abs() < 1e-3 && lamp(warm).color.z < 0.2);
    assert!((nits(r#"LightSource "point" "float power" 8"#) - 2.0 / PI).abs() < 1e-4);
    assert!((nits(r#"Film "rgb" "float iso" 200 LightSource "distant" "float illuminance" 3"#) - 6.0).abs() < 1e-4);
    let glowing = load(r#"AreaLightSource "diffuse" "float power" 8 "bool twosided" true Shape "disk""#);
    assert!(
        (glowing.material().emissive_strength * PI * PI / 4.0 - 1.0).abs() < 0.003
            && glowing.material().emits_both_sides
    );
    // An image of one colour becomes a constant.
    let even = folder(r#"LightSource "infinite" "string filename" "a.png" "float illuminance" 3.14159"#)
        .with("a.png", png(|_| [99, 99, 99, 255]));
    let surroundings = even.load("a.pbrt").scene.environment.surroundings;
    assert!(matches!(surroundings, Surroundings::Constant(it) if it.abs_diff_eq(Vec3::ONE, 1e-3)));
}

#[test]
fn an_equal_area_map_has_plus_z_in_its_middle() {
    // Its rows run from the bottom up. Red is u, green is v, and blue is 1 within the inner diamond.
    let texel = |at: u16| {
        let uv = (Vec2::new(f32::from(at % 64), f32::from(63 - at / 64)) + 0.5) / 64.0;
        [uv.x, uv.y, f32::from((uv - 0.5).abs().element_sum() < 0.5)].map(f32::to_le_bytes).concat()
    };
    let map = [b"PF\n64 64\n-1.0\n".to_vec(), (0..64 * 64).flat_map(texel).collect()].concat();
    let loaded = folder(r#"LightSource "infinite" "string filename" "a.pfm""#).with("a.pfm", map).load("a.pbrt");
    // At z = ±0.75 the radius is a half.
    let side = 0.4375_f32.sqrt();
    for (direction, wanted) in [
        ([0.0, 0.0, 1.0], [0.5, 0.5, 1.0]),
        ([side, 0.0, 0.75], [0.75, 0.5, 1.0]),
        ([0.0, -side, 0.75], [0.5, 0.25, 1.0]),
        ([-side * 0.707, side * 0.707, -0.75], [0.125, 0.875, 0.0]),
    ] {
        let found = toward(&loaded, direction.into());
        assert!(found.abs_diff_eq(wanted.into(), 0.02), "{direction:?}: {found}");
    }
}

#[test]
fn all_that_differs_is_named_in_one_warning() {
    let loaded = load(&format!(
        r#"MakeNamedMedium "fog" "string type" "homogeneous" Material "interface" Shape "sphere"
        Material "subsurface" {TRIANGLE} "float radious" 1 Shape "heightfield""#
    ));
    assert_eq!((loaded.report.warnings.len(), loaded.area()), (1, DVec3::Z / 2.0));
    assert_mentions(&loaded.warnings(), &["media", "subsurface", "radious", "heightfield"]);
}

#[test]
fn a_mistake_is_refused_with_its_line() {
    for (text, pieces) in [
        ("# one\nShap \"disk\"", ["a.pbrt:2", "did you mean Shape"]),
        ("Shape \"disk\"\n\"float radius\" [ 1\nShape \"disk\"", ["a.pbrt:2", "never closed"]),
        ("Shape \"disk\n\"", ["a.pbrt:1", "never closed"]),
        ("Shape \"disk\"\n\"flot radius\" 1", ["a.pbrt:2", "did you mean \"float\""]),
        ("Translate 1 2", ["a.pbrt:1", "3 numbers"]),
        ("\nAttributeBegin", ["a.pbrt:2", "ends before"]),
        ("AttributeEnd", ["a.pbrt:1", "no AttributeBegin"]),
        ("NamedMaterial \"gone\"\nShape \"disk\"", ["a.pbrt:1", "\"gone\""]),
        ("ObjectInstance \"gone\"", ["a.pbrt:1", "\"gone\""]),
        ("Material \"matte\" Shape \"disk\"", ["a.pbrt:1", "--upgrade"]),
        ("Include \"a.pbrt\"", ["a.pbrt:1", "includes itself"]),
        (r#"Texture "t" "float" "scale" "texture tex" "t" Shape "disk" "texture alpha" "t""#, ["a.pbrt:1", "itself"]),
        (&format!("{TRIANGLE}\n\"integer indices\" [0 1 3]"), ["a.pbrt:2", "out of range"]),
        (&format!("{} \"integer levels\" 30", TRIANGLE.replace("trianglemesh", "loopsubdiv")), ["a.pbrt:1", "limit"]),
    ] {
        assert_mentions(&folder(text).refusal("a.pbrt"), &pieces);
    }
}

#[test]
fn materials_that_nest_to_the_limit_need_little_stack() {
    let step = |n: u32| format!(r#"MakeNamedMaterial "{n}" "string type" "mix" "string materials" ["0" "{}"] "#, n - 1);
    let steps = String::from_iter((1..=63).map(step));
    let text = format!(r#"MakeNamedMaterial "0" "string type" "diffuse" {steps} NamedMaterial "63" {TRIANGLE}"#);
    let read = move || assert_eq!(load(&text).triangles().len(), 1);
    std::thread::Builder::new().stack_size(1 << 20).spawn(read).unwrap().join().unwrap();
}

#[test]
fn what_multiplies_is_stopped_by_a_limit() {
    let doubled =
        |folder: Folder, n: u32| folder.with(&format!("{n}.pbrt"), format!("Include \"{}.pbrt\"\n", n + 1).repeat(2));
    let chain = (0..40).fold(Folder::new(), doubled).with("40.pbrt", format!("#{}", " ".repeat(1 << 20)));
    assert_mentions(&chain.refusal("0.pbrt"), &["included again", "limit"]);
    let mut packed = GzEncoder::new(Vec::new(), flate2::Compression::default());
    packed.write_all(&vec![b' '; 1 << 20]).unwrap();
    let bomb = Folder::new().with("a.pbrt.gz", packed.finish().unwrap().repeat(400));
    assert_mentions(&bomb.refusal("a.pbrt.gz"), &["a.pbrt.gz", "limit"]);
}
