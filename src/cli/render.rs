//! `halation render`.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Error, Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use super::json::print_json;
use super::options::{Options, Session};
use super::parse;
use super::resume::is_finished;
use super::signals::{is_interrupted, stop_early_on_ctrl_c};
use crate::formats::{Layer, OutputFormat, Video, VideoFormat, VideoPlan, check_writable};
use crate::gpu::Capture;
use crate::passes::examine;
use crate::passes::examine::grid;
use crate::render::{Frame, Movement, Renderer, Sequence, Still, StillImage};
use crate::scene::length_text;
use crate::settings::TRANSPARENT;

const LOG_EVERY: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub(super) struct Args {
    /// A tone-mapped .png, .jpg or .ppm, a linear .exr, or a video: .mp4, .webm or .gif. Frame numbers replace a run of #, or go before the extension
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Render these frames of the animation, both ends included, to numbered images or a video
    #[arg(long, value_name = "A..B", value_parser = parse::frames, conflicts_with = "turntable")]
    frames: Option<Range<u32>>,
    /// Render N frames while the camera circles its target once
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    turntable: Option<u32>,
    /// Render N frames while the camera goes through the scene's cameras, in their order
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=100_000), conflicts_with_all = ["turntable", "frames"])]
    tour: Option<u32>,
    /// Frames a second, for --frames and for a video
    #[arg(long, default_value = "24", value_parser = parse::positive)]
    fps: f64,
    /// Stop each image after this many seconds, and write what there is
    #[arg(long, value_name = "S", value_parser = parse::positive)]
    time_limit: Option<f64>,
    /// Add these layers to an EXR, or with no list all of them
    #[arg(long, value_name = "LIST", value_delimiter = ',', num_args = 0..=1, require_equals = true, default_missing_value = "albedo,normal,depth,id")]
    layers: Vec<Layer>,
    /// Leave alone the images that an earlier run has finished with the same scene and settings
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    options: Options,
}

impl Args {
    /// What the options ask for. With none of them, that is one picture.
    fn movement(&self) -> Movement {
        let camera = self.turntable.map(Movement::Turntable).or(self.tour.map(Movement::Tour));
        self.frames.clone().map(Movement::Animation).or(camera).unwrap_or(Movement::Still)
    }

    fn frame<'a>(&'a self, session: &'a Session, movement: &Movement, number: u32) -> Result<Frame<'a>> {
        let frame = movement.frame(self.options.frame(session), number, self.fps);
        match movement {
            Movement::Animation(_) => Ok(Frame { camera: self.options.camera_at(session, frame.time)?, ..frame }),
            _ => Ok(frame),
        }
    }

    fn path(&self, number: u32) -> PathBuf {
        let is_one_file = self.movement() == Movement::Still || VideoFormat::of(&self.output).is_some();
        if is_one_file { self.output.clone() } else { numbered(&self.output, number) }
    }

    /// Refuses what would only fail after the rendering. Returns whether the images are linear.
    fn check_output(&self) -> Result<bool> {
        let (output, video) = (&self.output, VideoFormat::of(&self.output));
        let linear = video.is_none()
            && OutputFormat::of(output)
                .map_err(|error| anyhow!("{error}, and a video's in .mp4, .webm or .gif"))?
                .is_linear();
        match video {
            Some(format) => Video::check(output, format)?,
            None => check_writable(&self.path(self.movement().numbers().start))?,
        }
        ensure!(linear || self.layers.is_empty(), "{}: only an .exr can hold --layers", output.display());
        ensure!(
            video.is_none() || !self.resume,
            "{}: --resume needs numbered images, and not a video",
            output.display()
        );
        Ok(linear)
    }

    /// The video, if the output is one, and what moves in it: unless that is said, the scene's whole animation.
    fn start_video(&self, session: &Session) -> Result<(Option<Video>, Movement)> {
        let Some(format) = VideoFormat::of(&self.output) else { return Ok((None, self.movement())) };
        let movement = match self.movement() {
            Movement::Still if session.scene.is_animated() => Movement::whole_animation(&session.scene, self.fps),
            Movement::Still => {
                bail!("{}: nothing in the scene moves; give --turntable N or --tour N", self.output.display())
            }
            movement => movement,
        };
        movement.check(&session.scene, self.options.time).map_err(|why| anyhow!("{}: {why}", self.output.display()))?;
        let plan =
            VideoPlan { format, size: self.options.size, fps: self.fps, transparent: session.settings[TRANSPARENT] };
        plan.warnings().iter().for_each(|warning| eprintln!("warning: {}: {warning}", self.output.display()));
        Ok((Some(Video::start(&self.output, plan)?), movement))
    }
}

pub(super) fn run(args: Args) -> Result<()> {
    let (options, linear) = (&args.options, args.check_output()?);
    let session = options.open()?;
    args.movement().check(&session.scene, options.time).map_err(Error::msg)?;
    session.inputs.check_outputs(args.movement().numbers().map(|number| args.path(number)))?;
    let mut capture = options.recorder()?;
    let mut renderer = options.renderer(&session)?;
    let (mut video, movement) = args.start_video(&session)?;
    stop_early_on_ctrl_c();

    let (all, mut written, mut kept, mut logged) = (movement.numbers(), Vec::new(), Vec::new(), Instant::now());
    let (mut sequence, mut told) = (Sequence::new(&movement, args.fps, &|| !is_interrupted()), HashSet::new());
    for number in all.clone() {
        let (path, asked) = (args.path(number), args.frame(&session, &movement, number)?);
        if args.resume && is_finished(&path, &asked, &args.layers) {
            eprintln!("note: {} is already there", path.display());
            kept.push(path.to_string_lossy().into_owned());
            continue;
        }
        // A camera that cannot be placed at some other moment is an error only of the picture that shows it.
        let any_frame = |number| args.frame(&session, &movement, number).unwrap_or(options.frame(&session));
        let frame = Frame { settings: &sequence.settings(&mut renderer, number, any_frame)?, ..asked };
        capture.iter_mut().for_each(Capture::begin);
        let still = with_progress(&mut renderer, &frame, linear, args.time_limit)?.annotated(&frame);
        capture.take().iter_mut().for_each(Capture::end);
        for notice in renderer.notices().into_iter().chain(sequence.notices()).filter(|it| told.insert(it.clone())) {
            eprintln!("warning: {notice}");
        }
        if written.is_empty() && frame.settings[examine::GRID] {
            eprintln!("note: the grid's lines are {} apart", length_text(grid::spacing(frame.camera.view_height())));
        }
        if let (Some(video), StillImage::Display(pixels)) = (&mut video, &still.image) {
            video.add(pixels)?;
        } else {
            let layers = (!args.layers.is_empty()).then(|| renderer.layers(&frame, &args.layers)).transpose()?;
            if number + 1 == all.end {
                // Encoding needs room, and on a software device that is the same memory.
                renderer.start_over()?;
            }
            still.save(&path, &frame, asked.settings, &layers.unwrap_or_default())?;
        }
        written.push(serde_json::json!({ "file": path.to_string_lossy(), "samples": still.frames }));
        if video.is_some() && logged.elapsed() >= LOG_EVERY {
            eprintln!("{}/{} frames", written.len(), all.len());
            logged = Instant::now();
        }
        if is_interrupted() && number + 1 < all.end {
            let count =
                video.map(|video| video.finish().map(|()| format!("{} frames of ", written.len()))).transpose()?;
            bail!("interrupted after {}{}", count.unwrap_or_default(), path.display());
        }
    }
    video.map(Video::finish).transpose()?;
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
        if bar.is_hidden() && logged.elapsed() >= LOG_EVERY {
            let left = started.elapsed().as_secs_f64() * f64::from(wanted - done) / f64::from(done.max(1));
            match done {
                0 => eprintln!("preparing the first sample"),
                _ => eprintln!("{done}/{wanted} samples, {left:.0} s left"),
            }
            logged = Instant::now();
        }
        let out_of_time = time_limit.is_some_and(|limit| started.elapsed().as_secs_f64() >= limit);
        stopped = (out_of_time || is_interrupted()).then_some(wanted);
        stopped.is_none()
    })?;
    bar.finish_and_clear();
    if let Some(wanted) = stopped {
        eprintln!("warning: stopped at {} of {wanted} samples", still.frames);
    }
    Ok(still)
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
