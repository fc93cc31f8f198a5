//! Renders a model from all around, with its depth and normals, as a data set for machine learning.
//!
//! `cargo run --release --example data_set MODEL FOLDER` writes two files for each view, and `views.csv`.

use std::fs;
use std::path::Path;

use halation::{Renderer, Scene, Shot};

/// The golden angle, in radians. Turning by it spreads any number of views evenly.
const TURN: f64 = 2.399_963;
const FOV: f32 = 40.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, model, folder] = &Vec::from_iter(std::env::args_os())[..] else { Err("give a model and a folder")? };
    run(model.as_ref(), folder.as_ref(), 24, 256)
}

/// Writes so many `views`, each `side` pixels square.
pub fn run(model: &Path, folder: &Path, views: u32, side: u32) -> Result<(), Box<dyn std::error::Error>> {
    let (mut scene, warnings) = Scene::open([model])?;
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    scene.set_environment("overcast")?;
    let settings = scene.settings().with("transparent", "on")?.with("aa", "msaa")?;
    let [low, high] = scene.bounds().ok_or("the model is empty")?;
    let middle = [0, 1, 2].map(|axis| (low[axis] + high[axis]) / 2.0);
    let radius = (0..3).map(|axis| (high[axis] - middle[axis]).powi(2)).sum::<f64>().sqrt();
    let distance = radius / f64::from(FOV / 2.0).to_radians().sin();

    fs::create_dir_all(folder)?;
    let (mut renderer, mut table) = (Renderer::new()?, String::from("view,x,y,z\n"));
    for view in 0..views {
        let (up, around) = ((f64::from(view) + 0.5) / f64::from(views), TURN * f64::from(view));
        let level = (1.0 - up * up).sqrt();
        let direction = [level * around.sin(), up, level * around.cos()];
        let eye = [0, 1, 2].map(|axis| middle[axis] + distance * direction[axis]);
        let shot = Shot::new(side, side).looking(eye, middle, FOV);
        table += &format!("{view},{},{},{}\n", eye[0], eye[1], eye[2]);

        renderer.render(&scene, &settings, &shot)?.save(folder.join(format!("{view:03}-color.png")))?;
        let layers = renderer.layers(&scene, &settings, &shot)?;
        let both = layers.normals.iter().zip(&layers.depths).map(|(&[x, y, z], &depth)| [x, y, z, depth]);
        // Raw floats, which `numpy.fromfile(name, "<f4").reshape(side, side, 4)` reads.
        let bytes = Vec::from_iter(both.flatten().flat_map(f32::to_le_bytes));
        fs::write(folder.join(format!("{view:03}-normal-depth.f32")), bytes)?;
    }
    Ok(fs::write(folder.join("views.csv"), table)?)
}
