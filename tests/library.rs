//! The library, as another program uses it; and its examples.

use std::fs;

use halation::{Error, Light, Material, Mesh, Object, Renderer, Scene, Settings, Shot, Texture, Transform};

#[allow(dead_code, reason = "its `main` is not called")]
#[path = "../examples/compare_settings.rs"]
mod compare_settings;
#[allow(dead_code, reason = "its `main` is not called")]
#[path = "../examples/data_set.rs"]
mod data_set;
#[allow(dead_code, reason = "its `main` is not called")]
#[path = "../examples/scene_from_code.rs"]
mod scene_from_code;

const CORNERS: [[f32; 3]; 4] = [[-1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0]];
const SIDE: u32 = 16;

/// Two metres wide, and facing +Z.
fn square() -> Result<Mesh, Error> {
    Mesh::new(&CORNERS, &[[0, 1, 2], [0, 2, 3]])?.with_uvs(&[[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0]])
}

fn lambert(color: [f32; 3]) -> Result<Material, Error> {
    Material::default().with("color", color)?.with("specular", 0)
}

/// The square under a sun that makes white one nit, with nothing around it.
fn stage(material: &Material) -> Result<(Scene, Object, Object), Error> {
    let mut scene = Scene::default();
    scene.set_environment("none")?;
    let wall = scene.add_mesh("Wall", &square()?, material, Transform::default())?;
    let sun = Light::new("directional")?.with("intensity", std::f32::consts::PI)?.with("shadows", false)?;
    let sun = scene.add_light("Sun", sun, Transform::default())?;
    Ok((scene, wall, sun))
}

/// The square fills the middle half of it.
fn shot() -> Shot {
    Shot::new(SIDE, SIDE).looking([0.0, 0.0, 2.0], [0.0; 3], 90.0)
}

#[track_caller]
fn assert_shows(renderer: &mut Renderer, scene: &Scene, (x, y): (u32, u32), expected: [f32; 3]) {
    let found = renderer.radiance(scene, &Settings::default(), &shot()).unwrap().pixels[(y * SIDE + x) as usize];
    assert!((0..3).all(|at| (found[at] - expected[at]).abs() < 0.01), "{found:?} should be {expected:?}");
}

#[test]
fn a_scene_from_code_has_the_light_that_it_was_given_and_follows_every_change() -> Result<(), Error> {
    let (mut renderer, (mut scene, wall, sun)) = (Renderer::new()?, stage(&lambert([0.8, 0.4, 0.2])?)?);
    let mut shows = |scene: &Scene, pixel, expected| assert_shows(&mut renderer, scene, pixel, expected);
    shows(&scene, (8, 8), [0.8, 0.4, 0.2]);
    assert_eq!(Vec::from_iter(scene.objects()), [(wall, "Wall"), (sun, "Sun")]);

    let halves = Vec::from_iter((0..8).map(|x| if x < 4 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }));
    scene.set_material(wall, &lambert([1.0; 3])?.with_map("color", &Texture::new(8, 1, &halves)?)?)?;
    shows(&scene, (5, 8), [1.0, 0.0, 0.0]);
    scene.set_transform(wall, Transform::at([0.0, 1.0, 0.0]).rotated([0.0, 0.0, 180.0]).scaled([1.0, 0.5, 1.0]))?;
    shows(&scene, (5, 4), [0.0, 0.0, 1.0]);
    assert!(scene.bounds().is_some_and(|[low, high]| (low[1] - 0.5).abs() + (high[1] - 1.5).abs() < 1e-9));
    scene.set_transform(sun, Transform::at([3_f64.sqrt(), 0.0, 1.0]).facing([0.0; 3]))?;
    shows(&scene, (5, 4), [0.0, 0.0, 0.5]);
    scene.set_light(sun, Light::new("directional")?.with("intensity", std::f64::consts::TAU)?)?;
    shows(&scene, (5, 4), [0.0, 0.0, 1.0]);
    scene.set_section(Some([-1.0, 0.0, 0.0, 0.0]))?;
    shows(&scene, (5, 4), [0.0; 3]);
    shows(&scene, (10, 4), [1.0, 0.0, 0.0]);
    scene.set_hidden(wall, true)?;
    scene.set_environment("0.1,0.2,0.3")?;
    shows(&scene, (10, 4), [0.1, 0.2, 0.3]);
    assert_eq!(scene.bounds(), None);

    let (mut scene, wall, _) = stage(&Material::default())?;
    scene.set_hidden(wall, true)?;
    let painted = square()?.with_colors(&[[0.0, 1.0, 0.0, 1.0]; 4])?.with_normals(&[[3.0, 0.0, 4.0]; 4])?;
    scene.add_mesh("", &painted, &lambert([1.0; 3])?, Transform::default())?;
    shows(&scene, (8, 8), [0.0, 0.8, 0.0]);
    Ok(())
}

#[test]
fn layers_tell_what_each_pixel_shows_through_a_camera() -> Result<(), Error> {
    let (mut scene, wall, _) = stage(&lambert([0.8, 0.4, 0.2])?)?;
    let camera = scene.add_camera("Eye", 90.0, Transform::at([0.0, 0.0, 3.0]))?;
    let layers =
        Renderer::new()?.layers(&scene, &Settings::default(), &Shot::new(SIDE, SIDE).through(camera).at(1.0))?;
    let middle = (8 * SIDE + 8) as usize;
    assert_eq!((layers.objects[middle], layers.objects[0], layers.depths[0]), (Some(wall), None, f32::INFINITY));
    let errors = [layers.depths[middle] - 3.0, layers.normals[middle][2] - 1.0, layers.albedos[middle][1] - 0.4];
    assert!(errors.iter().all(|error| error.abs() < 1e-3), "{errors:?}");
    Ok(())
}

#[test]
fn a_render_tells_its_progress_and_notices_and_can_be_cancelled() -> Result<(), Error> {
    let (mut renderer, (scene, ..)) = (Renderer::on_device(&Renderer::devices()?[0])?, stage(&lambert([0.5; 3])?)?);
    let (mut told, endless) = (Vec::new(), Settings::default().with_preset("final")?.with("spp", "16000000")?);
    let image = renderer.radiance_while(&scene, &endless, &shot(), |done, wanted| {
        told.push((done, wanted));
        told.len() < 3
    })?;
    assert!(told.len() == 3 && told.is_sorted() && told[2].1 == 16_000_000, "{told:?}");
    assert!((image.pixels[(8 * SIDE + 8) as usize][0] - 0.5).abs() < 0.05);
    renderer.render_while(&scene, &Settings::default().with("shading", "gouraud")?, &shot(), |_, _| false)?;
    assert!(renderer.notices()[0].contains("Gouraud"));
    Ok(())
}

#[test]
fn an_image_knows_its_exposure_and_saves_it() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, mut renderer, (scene, ..)) = (tempfile::tempdir()?, Renderer::new()?, stage(&Material::default())?);
    let exposed = |stops| Settings::default().with("aa", "off")?.with("tonemap", "agx")?.with("exposure", stops);
    let (dim, bright) = (exposed("-1")?, exposed("0.5")?);
    let (test, reference) = (renderer.render(&scene, &dim, &shot())?, renderer.render(&scene, &bright, &shot())?);
    let error = test.flip_error(&reference)?;
    assert!(test != reference && error < 0.03, "{error}");

    test.save(folder.path().join("a.png"))?;
    renderer.radiance(&scene, &dim, &shot())?.save(folder.path().join("a.exr"))?;
    for (name, text) in [("a.png", &b"halation.exposure\0-1"[..]), ("a.exr", b"halation.tonemap")] {
        assert!(std::fs::read(folder.path().join(name))?.windows(text.len()).any(|it| it == text), "{name}");
    }
    Ok(())
}

#[test]
fn images_and_scenes_come_back_from_their_files_as_they_were() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, mut renderer) = (tempfile::tempdir()?, Renderer::new()?);
    let file = |name: &str| folder.path().join(name);
    let speckled = Texture::new(2, 2, &[[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [9; 4]])?;
    let (mut scene, ..) = stage(&Material::default().with_map("color", &speckled)?)?;
    scene.set_settings(&Settings::default().with("transparent", "on")?);
    let image = renderer.render(&scene, &scene.settings(), &shot())?;
    image.save(file("a.png"))?;
    assert_eq!(image::open(file("a.png"))?.into_rgba8().as_raw(), image.pixels.as_flattened());
    let radiance = renderer.radiance(&scene, &scene.settings(), &shot())?;
    radiance.save(file("a.exr"))?;
    assert_eq!(image::open(file("a.exr"))?.into_rgba32f().as_raw(), radiance.pixels.as_flattened());
    assert!(radiance.save(file("b.png")).is_err() && image.save(file("b.exr")).is_err());

    let framed = Material::default().with_map("emission", &Texture::open(file("a.png"))?)?.with("emission", 1)?;
    scene.add_mesh("Frame", &square()?, &framed, Transform::at([1.0, 0.0, 0.5]))?;
    scene.save(file("scene.toml"))?;
    let (again, warnings) = Scene::open([file("scene.toml")])?;
    let [before, after] = [&scene, &again].map(|scene| renderer.render(scene, &scene.settings(), &shot()).unwrap());
    assert!(warnings.is_empty() && before == after && after.flip_error(&image)? > 0.01);
    Ok(())
}

#[test]
fn what_the_command_line_refuses_is_refused_with_its_cause() -> Result<(), Error> {
    let (mut renderer, (mut scene, wall, sun)) = (Renderer::new()?, stage(&Material::default())?);
    let before = format!("{scene:?}");
    let mut shoot = |shot: Shot| renderer.render(&scene, &Settings::default(), &shot).err();
    let mut refusals = vec![
        (shoot(Shot::new(0, 9)), "above zero"),
        (shoot(Shot::new(16385, 9)), "16384 pixels a side"),
        (shoot(Shot::new(9000, 9000)), "in all"),
        (shoot(shot().at(f64::NAN)), "finite"),
        (shoot(shot().looking([1.0; 3], [1.0; 3], 45.0)), "the same point"),
        (shoot(shot().looking([f64::NAN; 3], [1.0; 3], 45.0)), "finite"),
        (shoot(shot().looking([0.0; 3], [1.0; 3], 180.0)), "179 degrees"),
        (shoot(shot().through(wall)), "not a camera"),
    ];
    refusals.extend([
        (Renderer::on_device("no such thing").err(), "no such thing"),
        (Mesh::new(&CORNERS, &[[0, 1, 4]]).err(), "triangle 0 names vertex 4"),
        (Mesh::new(&[[f32::NAN; 3]; 3], &[[0, 1, 2]]).err(), "positions is not finite"),
        (Mesh::new(&CORNERS, &[]).err(), "no triangles"),
        (square()?.with_uvs(&[[0.0; 2]]).err(), "1 uvs for 4 positions"),
        (Texture::new(2, 2, &[[0; 4]]).err(), "2x2 was given 1"),
        (Texture::open("absent.png").err(), "absent.png: there is no such file"),
        (Material::default().with("roughnes", 1).err(), "did you mean `roughness`"),
        (Material::default().with("metallic", f64::NAN).err(), "from 0 to 1"),
        (Material::default().with_map("colour", &Texture::new(1, 1, &[[0; 4]])?).err(), "did you mean `color`"),
        (Light::new("torch").err(), "\"spot\""),
        (Light::new("point")?.with("intensity", -1).err(), "`intensity`"),
        (Scene::default().set_hidden(sun, true).err(), "another scene"),
        (scene.set_light(wall, Light::new("spot")?).err(), "not a light"),
        (scene.set_transform(wall, Transform::at([f64::INFINITY; 3])).err(), "finite"),
        (scene.add_camera("", 0.0, Transform::default()).err(), "0.01 to 179"),
        (scene.set_section(Some([0.0; 4])).err(), "not zero"),
        (scene.set_environment("-1,0,0").err(), "not negative"),
        (scene.set_environment("absent.hdr").err(), "absent.hdr"),
        (scene.save("absent/scene.toml").err(), "its folder does not exist"),
        (scene.save("scene.glb").err(), "end in .toml"),
    ]);
    for (error, cause) in refusals {
        assert!(error.as_ref().is_some_and(|error| error.to_string().contains(cause)), "{error:?} should say {cause}");
    }
    assert_eq!(format!("{scene:?}"), before);
    Ok(())
}

#[test]
fn the_examples_build_a_scene_make_a_data_set_of_it_and_compare_two_settings() -> Result<(), Box<dyn std::error::Error>>
{
    let folder = tempfile::tempdir()?;
    let file = |name: &str| folder.path().join(name);
    scene_from_code::run(folder.path(), 36)?;
    let picture = image::open(file("dunes.png"))?.into_rgb8();
    let [red, _, blue] = picture.get_pixel(20, 28).0;
    assert!(picture.dimensions() == (64, 36) && red > blue, "the sand should be warm");

    data_set::run(&file("dunes.toml"), &file("set"), 2, 16)?;
    let (floats, colors) = (fs::read(file("set/001-normal-depth.f32"))?, image::open(file("set/001-color.png"))?);
    let depths = Vec::from_iter(floats.as_chunks::<4>().0.iter().skip(3).step_by(4).map(|&it| f32::from_le_bytes(it)));
    assert!(
        depths[0].is_infinite() && (10.0..20.0).contains(&depths[8 * 16 + 8]) && colors.into_rgba8()[(0, 0)][3] == 0
    );
    assert_eq!(fs::read_to_string(file("set/views.csv"))?.lines().count(), 3);

    let errors = compare_settings::run(&file("dunes.toml"), ["shadows=pcf", "clay=on"], &Shot::new(32, 18))?;
    assert!(0.0 < errors[0] && errors[0] < errors[1] / 2.0, "{errors:?}");
    Ok(())
}
