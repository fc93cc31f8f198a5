//! Builds a scene from arrays, renders it, and saves it for the viewer.
//!
//! `cargo run --release --example scene_from_code` writes `dunes.png` and `dunes.toml`.

use std::path::Path;

use halation::{Error, Light, Material, Mesh, Renderer, Scene, Shot, Texture, Transform};

fn main() -> Result<(), Error> {
    run(Path::new("."), 540)
}

/// Writes into `folder` a picture of this `height`.
pub fn run(folder: &Path, height: u32) -> Result<(), Error> {
    let stripes = Vec::from_iter((0..256).map(|x| if x % 32 < 4 { [120, 60, 40, 255] } else { [255, 215, 160, 255] }));
    let sand = Material::default().with("roughness", 0.9)?.with_map("color", &Texture::new(256, 1, &stripes)?)?;
    let gold = Material::default().with("color", "#ffd68a")?.with("metallic", 1)?.with("roughness", 0.25)?;

    let mut scene = Scene::default();
    scene.add_mesh("Dunes", &dunes(64)?, &sand, Transform::default().scaled([8.0, 1.0, 8.0]))?;
    let corners = [[0.0, 1.4, 0.0], [-1.0, 0.0, 1.0], [1.0, 0.0, 1.0], [1.0, 0.0, -1.0], [-1.0, 0.0, -1.0]];
    let pyramid = Mesh::new(&corners, &[[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1]])?;
    scene.add_mesh("Pyramid", &pyramid, &gold, Transform::at([0.0, -0.2, 0.0]).rotated([0.0, 30.0, 0.0]))?;
    let sun = Light::new("directional")?.with("color", [1.0, 0.9, 0.75])?;
    scene.add_light("Sun", sun, Transform::at([-4.0, 2.0, 2.0]).facing([0.0; 3]))?;
    let camera = scene.add_camera("Camera", 40.0, Transform::at([0.0, 3.0, 7.0]).facing([0.0; 3]))?;

    let settings = scene.settings().with("aa", "taa")?;
    let shot = Shot::new(height * 16 / 9, height).through(camera);
    Renderer::new()?.render(&scene, &settings, &shot)?.save(folder.join("dunes.png"))?;
    scene.save(folder.join("dunes.toml"))
}

/// A rippled square, a metre wide, with so many vertices a side.
fn dunes(side: u32) -> Result<Mesh, Error> {
    let uvs = Vec::from_iter((0..side * side).map(|at| [at % side, at / side].map(|i| i as f32 / (side - 1) as f32)));
    let height = |u: f32, v: f32| 0.15 * (18.0 * u + 2.0 * (7.0 * v).sin()).sin();
    let positions = Vec::from_iter(uvs.iter().map(|&[u, v]| [u - 0.5, height(u, v), v - 0.5]));
    let cells = (0..side * (side - 1)).filter(|at| at % side < side - 1);
    let triangles = Vec::from_iter(cells.flat_map(|at| [[at, at + side, at + 1], [at + 1, at + side, at + side + 1]]));
    Mesh::new(&positions, &triangles)?.with_uvs(&uvs)
}
