//! Measures how far two settings are from ground truth.
//!
//! `cargo run --release --example compare_settings assets/room.toml gi=off gi=traced`

use std::path::Path;

use halation::{Renderer, Scene, Shot};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, file, first, second] = &Vec::from_iter(std::env::args())[..] else {
        Err("give a file and two of KEY=VALUE")?
    };
    let errors = run(file.as_ref(), [first, second], &Shot::new(480, 270))?;
    println!("{first}: FLIP {:.4}\n{second}: FLIP {:.4}", errors[0], errors[1]);
    Ok(())
}

/// The FLIP error of the scene with each change to its settings.
pub fn run(file: &Path, changes: [&str; 2], shot: &Shot) -> Result<Vec<f32>, Box<dyn std::error::Error>> {
    let (scene, _warnings) = Scene::open([file])?;
    let mut renderer = Renderer::new()?;
    let traced = scene.settings().with("mode", "path")?.with("spp", "128")?.with("denoise", "on")?;
    let truth = renderer.render_while(&scene, &traced, shot, |done, wanted| {
        eprint!("\rGround truth: {done} of {wanted} samples");
        true
    })?;
    eprintln!();

    let mut errors = Vec::new();
    for change in changes {
        let (key, value) = change.split_once('=').ok_or("expected KEY=VALUE")?;
        let image = renderer.render(&scene, &scene.settings().with(key, value)?, shot)?;
        renderer.notices().iter().for_each(|notice| eprintln!("{change}: {notice}"));
        errors.push(image.flip_error(&truth)?);
    }
    Ok(errors)
}
