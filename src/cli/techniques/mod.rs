//! `halation compare --techniques`: every technique beside ground truth, on one scene and view.

mod list;
mod measure;
mod page;
mod plot;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use self::list::Technique;
use self::measure::{Findings, Row};
use super::json::print_json;
use super::options::Options;
use super::terminal::stdout;
use crate::formats::{Record, check_writable, write_atomic, write_recorded_display};

const TRUTH_PICTURE: &str = "truth.jpg";

#[derive(clap::Args)]
#[group(id = "choice_of_techniques")]
pub(super) struct Args {
    /// Compare these settings, and not the usual list; repeatable
    #[arg(long, value_name = "'KEY=VALUE ...'", value_parser = Technique::parse)]
    technique: Vec<Technique>,
    /// Also write every picture to this folder
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
}

pub(super) fn run(args: Args, options: &Options, page: Option<&Path>) -> Result<()> {
    if let Some(page) = page {
        if !page.extension().is_some_and(|it| it.eq_ignore_ascii_case("html") || it.eq_ignore_ascii_case("htm")) {
            bail!("{}: the report is a web page, so name it .html", page.display());
        }
        check_writable(page)?;
    }
    if let Some(folder) = &args.pictures {
        std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    }
    let session = options.open()?;
    let techniques = if args.technique.is_empty() { Technique::usual(&session, options) } else { args.technique };
    let pictures = args.pictures.iter().flat_map(|folder| {
        let of_techniques = (1..=techniques.len()).flat_map(|number| picture_paths(folder, number));
        of_techniques.chain([folder.join(TRUTH_PICTURE)])
    });
    session.inputs.check_outputs(pictures.chain(page.map(Path::to_owned)))?;
    let mut findings = Findings::of(&session, options, &techniques)?;
    if let Some(page) = page {
        write_atomic(page, page::page(&findings)?.as_bytes())?;
    }
    if let Some(folder) = &args.pictures {
        write_pictures(folder, &mut findings)?;
    }
    if options.json { print_json(&findings) } else { Ok(table(&findings.techniques, &mut stdout())?) }
}

/// Where a technique's picture and its heat map go. Techniques are numbered from 1.
fn picture_paths(folder: &Path, number: usize) -> [PathBuf; 2] {
    [format!("{number}.jpg"), format!("{number}-flip.jpg")].map(|name| folder.join(name))
}

/// Notes each file's path in the `findings`.
fn write_pictures(folder: &Path, findings: &mut Findings) -> Result<()> {
    let write = |path: PathBuf, pixels, record: &Record| {
        write_recorded_display(&path, pixels, true, record).map(|()| Some(path.to_string_lossy().into_owned()))
    };
    findings.truth.file = write(folder.join(TRUTH_PICTURE), &findings.truth.picture, &findings.truth.record)?;
    for (row, number) in findings.techniques.iter_mut().zip(1..) {
        let [picture, heat_map] = picture_paths(folder, number);
        row.file = write(picture, &row.picture, &row.record)?;
        row.flip_file = write(heat_map, &row.heat_map, &Record::default())?;
    }
    Ok(())
}

fn table(rows: &[Row], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, " FLIP   frame ms  set-up ms    MiB  technique")?;
    rows.iter().try_for_each(|Row { flip, frame_ms, setup_ms, memory_bytes, name, .. }| {
        writeln!(out, "{flip:.3} {frame_ms:10.1} {setup_ms:10.0} {:6}  {name}", memory_bytes >> 20)
    })
}
