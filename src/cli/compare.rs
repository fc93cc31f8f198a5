//! `halation compare`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;

use crate::compare::{compare, relative_mse};
use crate::formats::{Report, check_writable, read_picture, write_display};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The image to judge. EXR and HDR are tone mapped for FLIP
    test: PathBuf,
    /// The image to judge it against
    reference: PathBuf,
    /// Write FLIP's heat map here, as .png, .jpg or .ppm
    #[arg(short, long, value_name = "MAP")]
    output: Option<PathBuf>,
    /// Print for machines
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    args.output.as_deref().map(check_writable).transpose()?;
    let mut report = Report::default();
    let (test, reference) = (read_picture(&args.test, &mut report)?, read_picture(&args.reference, &mut report)?);
    let subject = || format!("{} and {} cannot be compared", args.test.display(), args.reference.display());
    let mse = relative_mse(&test.picture, &reference.picture).with_context(subject)?;
    let stops = reference.samples.iter().chain(&test.samples).next().map_or(0.0, |range| range.exposure);
    let comparison = compare(&test.for_display(stops), &reference.for_display(stops)).with_context(subject)?;
    if let Some(path) = &args.output {
        write_display(path, &comparison.heat_map, false)?;
    }
    let text = match args.json {
        true => format!("{:#}", serde_json::json!({ "flip": comparison.mean_flip, "relative_mse": mse })),
        false => format!("FLIP          {:.6}\nrelative MSE  {mse:.6e}", comparison.mean_flip),
    };
    Ok(writeln!(std::io::stdout(), "{text}")?)
}
