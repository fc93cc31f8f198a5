//! Seeded damage to a file of every kind. A reader may refuse it, or give a sound result, and nothing else.

use serde_json::{Value, json};

use super::gltf_compression::{draco_octahedron, meshopt_square};
use super::gltf_materials::painted;
use super::gltf_sample::{Sample, animated};
use super::image_forms::{dds, exr, tiff};
use super::images::{FORMATS, uastc};
use super::stl_ply::{PLY, STL, binary_ply, binary_stl};
use super::{Folder, encoded, fbx, mitsuba, packages, pbrt, png, quadrants, three_mf, usd, zipped};
use crate::scene_file::support::Dice;
use crate::{ModelOptions, Report, load_panorama, load_texture};

const ROUNDS: u64 = 400;

const OBJ: &str = "mtllib a.mtl\nv 0 0 0 1 0 0\nv 2 0 0\nv 2 2 0\nv 1 0.5 0\nv 0 2 0\nvt 0.5 1\nvn 0 0 1\n\
    g one\nusemtl a\ns 1\nf 1/1/1 2/1/1 3/1/1 \\\n4/1/1 5/1/1\no two\ns off\nf -1 -2 -3 # last\n";
const MTL: &str = "newmtl a\nKd 0.5 0.5 0.5\nKs 1\nKe 2 2 2\nNs 10\nd 0.5\nillum 5\nTf 1 1 1\nPr 0.5\n\
    map_Kd -s 1 1 1 -clamp on a.png\nmap_d -imfchan r a.png\nbump -bm 2 a.png\nmap_Pm a.png\n";

fn damage(original: &[u8], dice: &mut Dice) -> Vec<u8> {
    const WORDS: [&str; 14] =
        ["0", "-1", "4294967295", "1e39", "-1e308", "nan", " ", "\n", "\r", "/", "\\", "#", "é", "\u{2003}"];
    let mut bytes = original.to_vec();
    for _ in 0..=dice.below(3) {
        let at = dice.below(bytes.len().max(1));
        let end = (at + 1 + dice.below(8)).min(bytes.len());
        match dice.below(8) {
            0 => bytes.truncate(at),
            1 => _ = bytes.drain(at..end),
            2 => bytes[at..end].fill(dice.pick(&[0, 0x7f, 0xff])),
            3..6 => _ = bytes.splice(at..end.min(at + 1), dice.pick(&WORDS).bytes()),
            _ => bytes[at..end].iter_mut().take(1).for_each(|byte| *byte ^= 1 << dice.below(8)),
        }
    }
    bytes
}

/// Replaces one value somewhere in a document, so that the damage gets past the JSON parser.
fn damage_json(value: &mut Value, dice: &mut Dice) {
    let children: Vec<_> = match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(properties) => properties.values_mut().collect(),
        _ => Vec::new(),
    };
    if let Some(index) = (!children.is_empty()).then(|| dice.below(children.len())) {
        return damage_json(children.into_iter().nth(index).unwrap(), dice);
    }
    let odd =
        [json!(null), json!(-1), json!(1e39), json!(u64::MAX), json!(5121), json!("VEC4"), json!("weights"), json!([])];
    *value = if dice.chance() { dice.below(8).into() } else { odd[dice.below(odd.len())].clone() };
}

/// Loads `model` after each change to `damaged`, and checks that the damage was neither harmless nor always fatal.
fn survive(mut folder: Folder, model: &str, damaged: &str, make: impl Fn(&mut Dice) -> Vec<u8>) {
    let mut outcomes = [0; 2];
    for seed in 0..ROUNDS {
        folder = folder.with(damaged, make(&mut Dice::new(seed)));
        let result = folder.try_load(model, &ModelOptions::default());
        outcomes[usize::from(result.as_ref().is_ok_and(|loaded| loaded.report.warnings.is_empty()))] += 1;
        assert!(result.err().is_none_or(|error| error.path() == folder.path(model)), "seed {seed}");
    }
    assert!(!outcomes.contains(&0), "{damaged}: {outcomes:?}");
}

#[test]
fn obj_and_mtl() {
    for (name, text) in [("a.obj", OBJ), ("a.mtl", MTL)] {
        let folder = Folder::new().with("a.obj", OBJ).with("a.mtl", MTL).with("a.png", png(|_| [9; 4]));
        survive(folder, "a.obj", name, |dice| damage(text.as_bytes(), dice));
    }
}

#[test]
fn stl_and_ply() {
    let ply = binary_ply("binary_little_endian", u32::to_le_bytes);
    for (name, bytes) in [("a.stl", STL.into()), ("a.stl", binary_stl()), ("a.ply", PLY.into()), ("a.ply", ply)] {
        survive(Folder::new(), name, name, |dice| damage(&bytes, dice));
    }
}

#[test]
fn gltf() {
    let workflow = json!({ "diffuseTexture": { "index": 0, "texCoord": 0 }, "specularFactor": [1, 1, 1] });
    let material =
        json!({ "emissiveFactor": [1, 1, 1], "extensions": { "KHR_materials_pbrSpecularGlossiness": workflow } });
    for sample in [animated(), painted(material), draco_octahedron(), meshopt_square()] {
        survive(Folder::new(), "a.glb", "a.glb", |dice| match dice.below(4) {
            0 => damage(&sample.glb(), dice),
            1 => Sample { binary: damage(&sample.binary, dice), ..sample.clone() }.glb(),
            _ => {
                let mut sample = sample.clone();
                damage_json(&mut sample.json, dice);
                sample.glb()
            }
        });
    }
}

#[test]
fn fbx() {
    for bytes in [fbx::FLAG.into(), super::fbx_binary::binary()] {
        survive(fbx::folder(""), "source/flag.fbx", "source/flag.fbx", |dice| damage(&bytes, dice));
    }
}

#[test]
fn usd() {
    let package = zipped(&[("a.usda", b"#usda 1.0\ndef Cube \"a\" {}")]);
    for (name, bytes) in [("a.usda", usd::TILE.into()), ("a.usdc", usd::binary(usd::TILE)), ("a.usdz", package)] {
        survive(usd::folder(), name, name, |dice| damage(&bytes, dice));
    }
}

#[test]
fn three_mf() {
    let model = three_mf::PRINT.as_bytes();
    survive(Folder::new(), "a.3mf", "a.3mf", |dice| match dice.below(4) {
        0 => damage(&three_mf::package(model), dice),
        _ => three_mf::package(&damage(model, dice)),
    });
}

/// Replaces a few numbers, so that the damage gets past the parser.
fn damage_numbers(text: &str, dice: &mut Dice) -> Vec<u8> {
    /// Each line of a scene has a few numbers, so this changes about two in the file.
    const ONE_IN: usize = 40;
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let damaged = |run: &[u8]| match run[0].is_ascii_digit() && dice.below(ONE_IN) == 0 {
        true => dice.pick(&["0", "1", "7", "3e38", "1e-38", "-1"]).as_bytes().to_vec(),
        false => run.to_vec(),
    };
    runs.flat_map(damaged).collect()
}

#[test]
fn mitsuba_and_pbrt() {
    const MORE_XML: &str = "<shape type='serialized'><string name='filename' value='a.serialized'/>
        <integer name='shape_index' value='1'/><bsdf type='bumpmap'><float name='scale' value='2'/>
        <texture type='bitmap' id='image'><string name='filename' value='a.png'/>
        <transform name='to_uv'><scale x='2' y='3'/></transform></texture>
        <bsdf type='mask'><ref id='image' name='opacity'/>
        <bsdf type='dielectric'><float name='int_ior' value='2'/></bsdf></bsdf></bsdf></shape></scene>";
    const MORE_PBRT: &str = r#"Texture "image" "float" "imagemap" "string filename" "a.png"
        "float uscale" 2 "float scale" 1
        Material "conductor" "texture roughness" "image" "texture displacement" "image" "spectrum k" [300 1 800 2]
        Shape "loopsubdiv" "integer levels" 1 "point3 P" [0 0 0 1 0 0 0 1 0 1 1 1] "integer indices" [0 1 2 2 1 3]
        AreaLightSource "diffuse" "blackbody L" 3000 "float power" 1 Shape "sphere" "float zmin" 0 "float phimax" 90"#;
    let folder =
        || Folder::new().with("a.png", png(|uv| [(uv.x * 255.0) as u8; 4])).with("a.serialized", mitsuba::serialized());
    let (xml, pbrt) = (mitsuba::ROOM.replace("</scene>", MORE_XML), format!("{}{MORE_PBRT}", pbrt::ROOM));
    for (name, text) in [("a.xml", &xml), ("a.pbrt", &pbrt)] {
        survive(folder(), name, name, |dice| {
            if dice.chance() { damage(text.as_bytes(), dice) } else { damage_numbers(text, dice) }
        });
    }
    survive(folder().with("a.xml", &xml), "a.xml", "a.serialized", |dice| damage(&mitsuba::serialized(), dice));
    let packed = pbrt::gzipped(pbrt.as_bytes());
    survive(folder(), "a.pbrt.gz", "a.pbrt.gz", |dice| damage(&packed, dice));
}

#[test]
fn zip() {
    for bytes in [packages::download(), zipped(&[("a/a.stl", STL.as_bytes())])] {
        let refused = |&seed: &u64| {
            let folder = Folder::new().with("a.zip", damage(&bytes, &mut Dice::new(seed)));
            let fault = folder.try_load("a.zip", &ModelOptions::default()).err();
            fault.inspect(|fault| assert!(fault.path().starts_with(folder.path("a.zip")), "seed {seed}")).is_some()
        };
        assert!((1..ROUNDS).contains(&((0..ROUNDS).filter(refused).count() as u64)));
    }
}

#[test]
fn images() {
    let small = quadrants().halved(false).halved(false);
    let pfm = b"Pf\n2 1\n-1.0\n\0\0\0\x3f\0\0\x80\x3f".to_vec();
    let others = [uastc([9; 4]), dds(b"DXT5", &[9; 16]), exr(&[("Y", 1.0)]), tiff(3, 1, &[64, 0]), pfm];
    for original in FORMATS.map(|format| encoded(&small, format)).into_iter().chain(others) {
        let (mut folder, mut refused) = (Folder::new(), 0);
        for seed in 0..ROUNDS / 2 {
            folder = folder.with("image", damage(&original, &mut Dice::new(seed)));
            let (path, report) = (folder.path("image"), &mut Report::default());
            refused += usize::from(load_texture(&path, report).is_err());
            if let Ok(panorama) = load_panorama(&path, report) {
                assert!(panorama.pixels.as_flattened().iter().all(|&value| value.is_finite() && value >= 0.0));
            }
        }
        assert!(refused > 0);
    }
}
