//! What the commands that only read and write files share.

use std::path::PathBuf;

use super::parse;
use crate::catalog::open_scene;
use crate::formats::{Error, ModelOptions, Report};
use crate::scene::{Scene, UpAxis};

#[derive(clap::Args)]
pub(super) struct Input {
    /// Models (glTF, FBX, USD, OBJ, 3MF, PLY, STL), Mitsuba (XML) or pbrt-v4 scenes, zips or folders of them, or scene
    /// files (TOML). Several make one scene
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    choice: Choice,
}

// How to open a model. Clap would show a doc comment as every command's summary.
#[derive(clap::Args, Clone)]
pub(super) struct Choice {
    /// Which scene of a glTF file to open
    #[arg(long, value_name = "NAME|INDEX", help_heading = "Scene")]
    scene: Option<String>,
    /// Which material variant of a glTF file to show
    #[arg(long, value_name = "NAME|INDEX", help_heading = "Scene")]
    variant: Option<String>,
    /// Play only this clip
    #[arg(long, value_name = "NAME|INDEX", help_heading = "Scene")]
    animation: Option<String>,
    /// The axis of the models that should point up [default: y]
    #[arg(long, value_name = "x|y|z", value_parser = parse::axis, help_heading = "Scene")]
    up: Option<UpAxis>,
}

impl Choice {
    pub fn options(&self) -> ModelOptions {
        let Self { scene, variant, animation, up } = self.clone();
        ModelOptions { scene, variant, animation, up: up.unwrap_or_default() }
    }
}

impl Input {
    pub fn open(&self) -> Result<(Scene, Report), Error> {
        reporting(|report| open_scene(&self.files, &self.choice.options(), report))
    }
}

/// Runs `work` and prints its warnings, whether or not it succeeds.
pub(super) fn reporting<T>(work: impl FnOnce(&mut Report) -> Result<T, Error>) -> Result<(T, Report), Error> {
    let mut report = Report::default();
    let result = work(&mut report);
    for warning in &report.warnings {
        eprintln!("warning: {warning}");
    }
    Ok((result?, report))
}
