//! `halation merge`.

use std::io::Write;
use std::path::PathBuf;

use super::input::reporting;
use super::terminal::stdout;
use crate::formats::{Inputs, merge_renders};

#[derive(clap::Args)]
pub(super) struct Args {
    /// EXR files of one path-traced view, each with its own range of samples
    #[arg(required = true, value_name = "EXR")]
    files: Vec<PathBuf>,
    /// An .exr, which can be merged again, or a tone-mapped .png, .jpg or .ppm
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    Inputs::new(&args.files).check_outputs([&args.output])?;
    let (samples, _) = reporting(|report| merge_renders(&args.files, &args.output, report))?;
    Ok(writeln!(stdout(), "{}: {samples} samples a pixel", args.output.display())?)
}
