//! The scenes of Mitsuba and pbrt, rendered.

use crate::folder::Folder;

fn with_rooms() -> Folder {
    let folder = Folder::new();
    folder.write("room.xml", include_str!("../fixtures/formats/room.xml"));
    folder.write("room.pbrt", include_str!("../fixtures/formats/room.pbrt"));
    folder
}

#[test]
fn both_forms_of_a_room_give_one_picture() {
    let folder = with_rooms();
    for form in ["xml", "pbrt"] {
        folder.run(&format!("render room.{form} --size 27x48 --preset fast --validate -o {form}.exr"), 0);
    }
    folder.run("render room.xml --size 27x48 --preset fast --fov 40 -o narrower.exr", 0);
    let (same, other) = (folder.difference("xml.exr", "pbrt.exr"), folder.difference("xml.exr", "narrower.exr"));
    assert!(same < 1e-3 && other > 0.1, "{same} {other}");
}

#[test]
fn the_files_limit_of_bounces_holds_unless_another_is_given() {
    let folder = with_rooms();
    folder.write("direct.xml", include_str!("../fixtures/formats/room.xml").replace("value=\"7\"", "value=\"2\""));
    for (name, arguments) in [("own", "direct.xml"), ("given", "room.xml --bounces 1"), ("all", "room.xml")] {
        folder.run(&format!("render {arguments} --size 32x18 --mode path --spp 2 -o {name}.exr"), 0);
    }
    assert!(folder.difference("own.exr", "given.exr") == 0.0 && folder.difference("own.exr", "all.exr") > 1e-3);
}

#[test]
fn bsdfs_have_the_albedos_that_mitsuba_gives_them() {
    let ggx = "<string name='distribution' value='ggx'/>";
    // Mitsuba 3.9.1's green albedo at each of `COSINES`.
    const COSINES: [f32; 2] = [0.9, 0.26];
    let bsdfs = [
        ("plastic", "<float name='diffuse_reflectance' value='0.6'/>".into(), [0.616, 0.700]),
        (
            "roughplastic",
            format!(
                "{ggx}<float name='alpha' value='0.2'/><float name='diffuse_reflectance' value='0.8'/>
                <boolean name='nonlinear' value='true'/>"
            ),
            [0.550, 0.561],
        ),
        (
            "roughconductor",
            format!("{ggx}<float name='alpha' value='0.3'/><string name='material' value='Al'/>"),
            [0.795, 0.727],
        ),
        (
            "roughconductor",
            "<string name='material' value='Cu'/><float name='specular_reflectance' value='0.3'/>".into(),
            [0.186, 0.199],
        ),
    ];
    let folder = Folder::new();
    for ((kind, properties, albedos), (at, cosine)) in
        bsdfs.iter().flat_map(|it| [(it, (0, COSINES[0])), (it, (1, COSINES[1]))])
    {
        let eye = format!("0, {}, {}", -50.0 * (1.0 - cosine * cosine).sqrt(), 50.0 * cosine);
        folder.write(
            "a.xml",
            format!(
                "<scene version='3.0.0'><emitter type='constant'/>
            <sensor type='perspective'><float name='fov' value='0.3'/>
            <transform name='to_world'><lookat origin='{eye}' target='0, 0, 0' up='0, 1, 0'/></transform></sensor>
            <shape type='rectangle'><bsdf type='{kind}'>{properties}</bsdf></shape></scene>"
            ),
        );
        folder.run("render a.xml --size 16x16 --mode path --spp 32 -o a.exr", 0);
        let albedo = folder.image("a.exr").to_rgb32f().pixels().map(|pixel| pixel[1]).sum::<f32>() / 256.0;
        // The energy that rough metal loses is matched over all angles, and not at each.
        assert!((albedo / albedos[at] - 1.0).abs() < 0.07, "{kind} {properties} at {cosine}: {albedo}");
    }
}
