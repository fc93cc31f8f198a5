//! `halation render`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressStyle};

use super::json::print_json;
use super::options::{Options, Session, print_notices};
use super::parse;
use super::resume::{is_finished, is_mean};
use crate::formats::{Layer, Layers, OutputFormat, SampleRange};
use crate::formats::{check_writable, write_display, write_layered_exr};
use crate::gpu::Capture;
use crate::passes::exposure::Metering;
use crate::render::{Frame, Renderer, Still, StillImage, signature};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
pub(super) struct Args {
    /// A tone-mapped .png, .jpg or .ppm, or a linear .exr. Frame numbers replace a run of #, or go before the extension
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Render these frames of the animation, both ends included, to numbered images
    #[arg(long, value_name = "A..B", value_parser = parse::frames, conflicts_with = "turntable")]
    frames: Option<Range<u32>>,
    /// Render N numbered images while the camera circles its target once
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    turntable: Option<u32>,
    /// Frames a second, for --frames
    #[arg(long, default_value = "24", value_parser = parse::positive)]
    fps: f64,
    /// Stop each image after this many seconds, and write what there is
    #[arg(long, value_name = "S", value_parser = parse::positive)]
    time_limit: Option<f64>,
    /// Add these layers to an EXR, or with no list all of them
    #[arg(long, value_name = "LIST", value_delimiter = ',', num_args = 0..=1, require_equals = true, default_missing_value = "albedo,normal,depth,id")]
    layers: Vec<Layer>,
    /// Leave alone the images that an earlier run has finished
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    options: Options,
}

impl Args {
    /// The image of this number, in an animation or a turntable.
    fn frame<'a>(&'a self, session: &'a Session, number: u32) -> Result<Frame<'a>> {
        let time = self.options.time + if self.frames.is_some() { f64::from(number) / self.fps } else { 0.0 };
        let turn = self.turntable.map_or(0.0, |count| 360.0 * f64::from(number) / f64::from(count));
        let camera = self.options.camera_at(session, time)?;
        Ok(Frame {
            time,
            camera: if turn == 0.0 { camera } else { camera.orbited(turn) },
            ..self.options.frame(session)
        })
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let (options, linear) = (&args.options, OutputFormat::of(&args.output)?.is_linear());
    let numbers = args.frames.clone().or(args.turntable.map(|count| 0..count));
    let path = |number| if numbers.is_some() { numbered(&args.output, number) } else { args.output.clone() };
    let all = numbers.clone().unwrap_or(0..1);
    check_writable(&path(all.start))?;
    if !linear && !args.layers.is_empty() {
        bail!("{}: only an .exr can hold --layers", args.output.display());
    }

    let mut session = options.open()?;
    let mut capture = options.recorder()?;
    let mut renderer = options.renderer(&session)?;
    // The first Ctrl-C ends the image early, and a second ends the program.
    ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    })?;

    let (mut written, mut kept) = (Vec::new(), Vec::new());
    for number in all.clone() {
        if args.resume && is_finished(&path(number), &args.frame(&session, number)?, &args.layers) {
            eprintln!("note: {} is already there", path(number).display());
            kept.push(path(number).to_string_lossy().into_owned());
            continue;
        }
        // A turntable has the exposure of its first picture, even if that was kept.
        if args.turntable.is_some() && session.settings.auto_exposure && number > 0 {
            let first = with_progress(&mut renderer, &args.frame(&session, 0)?, linear, args.time_limit)?;
            session.settings = session.settings.exposed_by(first.metering.map_or(0.0, |metering| metering.stops));
            if INTERRUPTED.load(Ordering::Relaxed) {
                bail!("interrupted before {}", path(number).display());
            }
        }

        let frame = args.frame(&session, number)?;
        capture.iter_mut().for_each(Capture::begin);
        let still = with_progress(&mut renderer, &frame, linear, args.time_limit)?;
        capture.take().iter_mut().for_each(Capture::end);
        if written.is_empty() {
            print_notices(&renderer);
        }
        if written.is_empty() && still.metering.is_some_and(Metering::is_unlit) {
            eprintln!("warning: no light reaches most of what is in view; if it is a closed room, add a lamp");
        }
        let layers = (!args.layers.is_empty()).then(|| renderer.layers(&frame, &args.layers)).transpose()?;
        write(&path(number), &frame, &still, &layers.unwrap_or_default())?;
        // A turntable would flicker if each of its pictures were metered.
        if let Some(metering) = still.metering.filter(|_| args.turntable.is_some()) {
            session.settings = session.settings.exposed_by(metering.stops);
        }
        written.push(serde_json::json!({ "file": path(number).to_string_lossy(), "samples": still.frames }));
        if INTERRUPTED.load(Ordering::Relaxed) && number + 1 < all.end {
            bail!("interrupted after {}", path(number).display());
        }
    }
    if options.json {
        print_json(&serde_json::json!({ "device": session.device.adapter.name, "images": written, "kept": kept }))?;
    }
    drop(renderer);
    Ok(session.device.instance.check_validation()?)
}

pub(super) fn with_progress(
    renderer: &mut Renderer,
    frame: &Frame,
    linear: bool,
    time_limit: Option<f64>,
) -> Result<Still> {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} samples, {eta} left")?;
    let (bar, started) = (ProgressBar::no_length().with_style(style), Instant::now());
    let (mut logged, mut stopped) = (started, None);
    let still = renderer.still(frame, linear, |done, wanted| {
        bar.set_length(wanted.into());
        bar.set_position(done.into());
        // A log file gets a line now and then in place of the bar.
        if bar.is_hidden() && logged.elapsed().as_secs() >= 5 {
            let left = started.elapsed().as_secs_f64() * f64::from(wanted - done) / f64::from(done.max(1));
            match done {
                0 => eprintln!("solving the light"),
                _ => eprintln!("{done}/{wanted} samples, {left:.0} s left"),
            }
            logged = Instant::now();
        }
        let out_of_time = time_limit.is_some_and(|limit| started.elapsed().as_secs_f64() >= limit);
        stopped = (out_of_time || INTERRUPTED.load(Ordering::Relaxed)).then_some(wanted);
        stopped.is_none()
    })?;
    bar.finish_and_clear();
    if let Some(wanted) = stopped {
        eprintln!("warning: stopped at {} of {wanted} samples", still.frames);
    }
    Ok(still)
}

fn write(path: &Path, frame: &Frame, still: &Still, layers: &Layers) -> Result<()> {
    let settings = frame.settings;
    match &still.image {
        StillImage::Display(pixels) => write_display(path, pixels, settings.transparent)?,
        StillImage::Linear(picture) => {
            let range = is_mean(frame).then(|| SampleRange {
                first: settings.first_sample,
                count: still.frames,
                signature: signature(frame),
                exposure: settings.exposure + still.metering.map_or(0.0, |metering| metering.stops),
            });
            write_layered_exr(path, picture, settings.transparent, range.as_slice(), layers)?;
        }
    }
    Ok(())
}

/// `path` with `number` in place of its last run of `#`, or else before its extension.
fn numbered(path: &Path, number: u32) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = match stem.rsplit_once('#') {
        Some((before, after)) => {
            let start = before.trim_end_matches('#');
            format!("{start}{number:00$}{after}", before.len() - start.len() + 1)
        }
        None => format!("{stem}-{number:04}"),
    };
    path.with_file_name(format!("{name}.{}", path.extension().unwrap_or_default().to_string_lossy()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frame_numbers_replace_hashes_or_precede_the_extension() {
        assert_eq!(numbered(Path::new("out/walk.v2.png"), 7), Path::new("out/walk.v2-0007.png"));
        assert_eq!(numbered(Path::new("walk_###_a.exr"), 12), Path::new("walk_012_a.exr"));
    }
}
