//! `halation info`.

use std::io::{self, BufWriter, Write};

use serde::Serialize;

use super::input::Input;
use crate::formats::Report;
use crate::scene::Scene;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: Input,
    /// Print for machines
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (scene, report) = args.input.open()?;
    let (summary, mut out) = (Summary::of(&scene, report), BufWriter::new(io::stdout()));
    match args.json {
        true => writeln!(out, "{}", serde_json::to_string_pretty(&summary)?)?,
        false => summary.print(&mut out)?,
    }
    Ok(out.flush()?)
}

/// Triangles, points, lines and vertices are counted as they are drawn at time zero: once for each instance.
#[derive(Serialize)]
struct Summary {
    triangles: usize,
    points: usize,
    lines: usize,
    vertices: usize,
    nodes: usize,
    instances: usize,
    meshes: usize,
    materials: usize,
    textures: usize,
    lights: usize,
    cameras: usize,
    skins: usize,
    animations: usize,
    camera_names: Vec<String>,
    animation_names: Vec<String>,
    /// `None` if nothing is drawn.
    bounds: Option<Extent>,
    missing_files: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Extent {
    min: [f64; 3],
    max: [f64; 3],
}

impl Summary {
    fn of(scene: &Scene, report: Report) -> Self {
        let pose = scene.pose(0.0);
        Self {
            triangles: pose.instances.iter().map(|instance| instance.mesh.triangles.len()).sum(),
            points: pose.instances.iter().map(|instance| instance.mesh.point_count()).sum(),
            lines: pose.instances.iter().map(|instance| instance.mesh.line_count()).sum(),
            vertices: pose.instances.iter().map(|instance| instance.mesh.positions.len()).sum(),
            nodes: scene.nodes.len(),
            instances: pose.instances.len(),
            meshes: scene.meshes.len(),
            materials: scene.materials.len(),
            textures: scene.textures.len(),
            lights: pose.lights.len(),
            cameras: pose.cameras.len(),
            skins: scene.skins.len(),
            animations: scene.animations.len(),
            camera_names: pose.cameras.iter().map(|camera| scene.nodes[camera.node].name.clone()).collect(),
            animation_names: scene.animations.iter().map(|clip| clip.name.clone()).collect(),
            bounds: (!pose.bounds.is_empty())
                .then(|| Extent { min: pose.bounds.min.into(), max: pose.bounds.max.into() }),
            missing_files: report.missing_files.iter().map(|path| path.display().to_string()).collect(),
            warnings: report.warnings,
        }
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        for (label, count) in [
            ("triangles", self.triangles),
            ("points", self.points),
            ("lines", self.lines),
            ("vertices", self.vertices),
            ("nodes", self.nodes),
            ("instances", self.instances),
            ("meshes", self.meshes),
            ("materials", self.materials),
            ("textures", self.textures),
            ("lights", self.lights),
            ("skins", self.skins),
        ] {
            writeln!(out, "{label:<12}{count}")?;
        }
        for (label, names) in
            [("cameras", &self.camera_names), ("animations", &self.animation_names), ("missing", &self.missing_files)]
        {
            let list: String = names.iter().map(|name| format!(" {name:?}")).collect();
            writeln!(out, "{label:<12}{}{list}", names.len())?;
        }
        if let Some(Extent { min, max }) = &self.bounds {
            // Digits enough to show a ten-thousandth of the model, wherever it is and whatever its unit.
            let size = (0..3).map(|axis| max[axis] - min[axis]).fold(0.0, f64::max);
            let digits = (4.0 - size.log10().floor()).clamp(0.0, 20.0) as usize;
            writeln!(out, "{:<12}{min:.digits$?} to {max:.digits$?}", "bounds")?;
        }
        Ok(())
    }
}
