//! STL and PLY.

use glam::{DVec3, Vec3};

use super::{Folder, assert_mentions, png};
use crate::scene::Slot;

pub const STL: &str = "solid part\nfacet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n";

pub const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
    property uchar red\nproperty uchar green\nproperty uchar blue\nelement face 1\nproperty list uchar int vertex_indices\n\
    end_header\n0 0 0 255 0 0\n1 0 0 255 0 0\n1 1 0 255 0 0\n0 1 0 255 0 0\n4 0 1 2 3\n";

/// With the header that makes binary STL look like text.
pub fn binary_stl() -> Vec<u8> {
    let facet = [0f32, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    [format!("{:80}", "solid part").as_bytes(), &1u32.to_le_bytes(), facet.as_flattened(), &[0, 0]].concat()
}

pub fn binary_ply(format: &str, word: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = (PLY.split("end_header").next().unwrap().replace("ascii", format) + "end_header\n").into_bytes();
    for position in [[0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]] {
        bytes.extend(position.into_iter().flat_map(|value| word(value.to_bits())).chain([255, 0, 0]));
    }
    bytes.extend([4].into_iter().chain((0..4).flat_map(word)));
    bytes
}

#[test]
fn stl_reads_in_every_form() {
    let padded = [binary_stl(), vec![0; 7]].concat();
    for bytes in
        [STL.into(), format!("\u{feff} {}", STL.to_uppercase()).replace('\n', "\r\n").into(), binary_stl(), padded]
    {
        let loaded = Folder::new().with("part.STL", bytes).load("part.STL");
        assert_eq!((loaded.area(), loaded.mesh().normals[0]), (DVec3::Z, Vec3::Z));
    }
    assert_eq!(Folder::new().with("two.stl", STL.repeat(2)).load("two.stl").triangles().len(), 2);
}

#[test]
fn broken_stl_is_refused() {
    let refusal = |bytes: &[u8]| Folder::new().with("a.stl", bytes).refusal("a.stl");
    assert_mentions(&refusal(&binary_stl()[..100]), &["declares 1 triangles and holds 0"]);
    assert_mentions(&refusal(STL.replace("2 0 0", "2 x 0").as_bytes()), &["a.stl:5", "\"x\""]);
    assert_mentions(&refusal(STL.split("endloop").next().unwrap().as_bytes()), &["a.stl:6", "middle of a facet"]);
}

#[test]
fn ply_reads_in_every_form() {
    let untidy = PLY
        .replace("element vertex", "\nMade by hand\n element vertex")
        .replace("\n1 ", "\n\n1. ")
        .replace('\n', "\r\n");
    let binary =
        [binary_ply("binary_little_endian", u32::to_le_bytes), binary_ply("binary_big_endian", u32::to_be_bytes)];
    let utf16 = PLY.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [PLY.into(), untidy.into(), PLY.replace('\n', "\r").into(), utf16].into_iter().chain(binary) {
        let loaded = Folder::new().with("scan.ply", bytes).load("scan.ply");
        assert_eq!((loaded.area(), loaded.mesh().colors[3]), (DVec3::Z, [1.0, 0.0, 0.0, 1.0]));
    }
}

#[test]
fn ply_takes_a_texture_and_the_coordinates_of_each_corner() {
    let text =
        PLY.replace("end_header", "property list uchar float texcoord\ncomment TextureFile skin.png\nend_header");
    let folder = Folder::new().with("scan.ply", text.replace("0 1 2 3", "0 1 2 3 8 0 0 1 0 1 1 0 0.75"));
    let loaded = folder.with("skin.png", png(|_| [7; 4])).load("scan.ply");
    assert_eq!((loaded.mesh().uvs[0][3], loaded.image(Slot::BaseColor).texels()[0]), ([0.0, 0.25], [7; 4]));
}

#[test]
fn broken_ply_is_refused() {
    for (from, to, pieces) in [
        ("0 1 2 3", "0 1 2 9", ["a.ply:17", "index 9"]),
        ("4 0 1", "200 0 1", ["a.ply:17", "4 numbers"]),
        ("face 1", "face 4000000000", ["face 1 of", "cut short"]),
        ("face 1", "face 0", ["a.ply", "no faces"]),
        ("float y", "quad y", ["a.ply:5", "quad"]),
    ] {
        assert_mentions(&Folder::new().with("a.ply", PLY.replace(from, to)).refusal("a.ply"), &pieces);
    }
}
