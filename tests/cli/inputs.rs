//! No command replaces a file that it has read.

use crate::folder::Folder;

#[track_caller]
fn assert_refused(folder: &Folder, line: &str, output: &str) {
    let before = folder.contents();
    let said = folder.run(line, 1);
    assert!(said.contains(&format!("{output}: this is")) && said.contains(" input"), "{line}: {said}");
    assert!(folder.contents() == before, "{line}");
}

#[test]
fn a_render_spares_textures_panoramas_and_the_faces_of_a_skybox() {
    let folder = Folder::new();
    folder.tile("wood-0002.png", [200, 0, 0]);
    ["px", "nx", "py", "ny", "pz", "nz"].iter().for_each(|face| folder.paint(&format!("box/{face}.png"), [9; 3]));
    folder.paint("sky.png", [9; 3]);
    folder.write("lit.toml", "version = 1\nenvironment.panorama = 'sky.png'\nobject = [{ model = 'tile.obj' }]");
    for (arguments, output) in [
        ("tile.obj -o box/../wood-0002.png", "wood-0002.png"),
        ("lit.toml --turntable 3 -o wood.png", "wood-0002.png"),
        ("tile.obj --env sky.png -o sky.png", "sky.png"),
        ("lit.toml --env none -o sky.png", "sky.png"),
        ("tile.obj --env box/px.png -o box/nz.png", "nz.png"),
    ] {
        assert_refused(&folder, &format!("render --size 8x8 {arguments}"), output);
    }
    folder.run("render tile.obj --size 8x8 --set gi=off -o sky.png", 0);
}

#[test]
#[cfg(unix)]
fn every_file_that_is_read_is_known_through_either_kind_of_link() {
    let folder = Folder::new();
    let triangle = "def Mesh \"m\" {\nint[] faceVertexCounts = [3]\nint[] faceVertexIndices = [0, 1, 2]\n\
        point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]\n}\n";
    folder.tile("wood.png", [200, 0, 0]);
    folder.zip("set.zip", [("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")]);
    folder.write("layer.usda", format!("#usda 1.0\n{triangle}"));
    folder.write("stage.usda", "#usda 1.0\n(\nsubLayers = [@layer.usda@]\n)\n");
    folder.write("points.bin", [0f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes).concat());
    let gltf = serde_json::json!({
        "asset": { "version": "2.0" }, "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }], "buffers": [{ "uri": "points.bin", "byteLength": 36 }],
    });
    folder.write("a.gltf", gltf.to_string());
    let read = [
        ("scene.toml", "scene.toml"),
        ("tile.obj", "tile.mtl"),
        ("set.zip/a.obj", "set.zip"),
        ("stage.usda", "layer.usda"),
        ("a.gltf", "points.bin"),
    ];
    for (number, (model, input)) in read.into_iter().enumerate() {
        let (soft, hard) = (format!("{number}.png"), format!("{number}.obj"));
        std::os::unix::fs::symlink(input, folder.path(&soft)).unwrap();
        std::fs::hard_link(folder.path(input), folder.path(&hard)).unwrap();
        assert_refused(&folder, &format!("render {model} --size 8x8 -o {soft}"), &soft);
        assert_refused(&folder, &format!("export {model} -o {hard}"), &hard);
    }
}

#[test]
fn compare_merge_and_export_spare_their_inputs() {
    let folder = Folder::new();
    folder.tile("maps/2-flip.jpg", [200, 0, 0]);
    folder.paint("test.png", [9; 3]);
    assert_refused(&folder, "compare test.png maps/2-flip.jpg -o ./maps/2-flip.jpg", "2-flip.jpg");
    assert_refused(&folder, "compare test.png maps/2-flip.jpg -o test.png", "test.png");
    assert_refused(&folder, "compare --techniques tile.obj --size 8x8 --pictures maps", "2-flip.jpg");

    folder.run("render tile.obj --size 8x8 --mode path --spp 1 -o part.exr", 0);
    assert_refused(&folder, "merge part.exr -o ./part.exr", "part.exr");

    folder.tile("wood.png", [0, 0, 200]);
    folder.run("export tile.obj -o out.obj", 0);
    folder.write("sky.toml", "version = 1\nenvironment.panorama = 'out_textures/0_wood.png'");
    assert_refused(&folder, "export tile.obj sky.toml -o out.obj", "0_wood.png");
}
