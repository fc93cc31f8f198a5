//! `halation export`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;

use super::input::{Input, reporting};
use super::terminal::stdout;
use crate::formats::{ExportOptions, Inputs, check_writable, export_obj};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    input: Input,
    /// The OBJ file. Its MTL file and a folder of textures are written beside it
    #[arg(short, long, value_name = "OUT.obj")]
    output: PathBuf,
    /// Leave transforms out: each mesh keeps its own coordinates
    #[arg(long)]
    raw: bool,
    /// Export only this object and what is under it
    #[arg(long, value_name = "NAME")]
    object: Option<String>,
    /// The moment of an animation to export, in seconds
    #[arg(long, value_name = "S", default_value_t = 0.0)]
    time: f64,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    check_writable(&args.output)?;
    let (scene, loaded) = args.input.open()?;
    let inputs = Inputs::new(&loaded.files).with_scene(&scene);
    let find = |name: &String| {
        let found = scene.nodes.iter().position(|node| &node.name == name);
        found.with_context(|| format!("the scene has no object named {name:?}"))
    };
    let options = ExportOptions { raw: args.raw, node: args.object.as_ref().map(find).transpose()?, time: args.time };
    reporting(|report| export_obj(&scene, &inputs, &options, &args.output, report))?;
    Ok(writeln!(stdout(), "{}", args.output.display())?)
}
