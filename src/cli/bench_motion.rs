//! `halation bench --motion`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::json::print_json;
use super::options::{Options, print_notices};
use super::render::with_progress;
use super::terminal::stdout;
use crate::formats::{Layers, Report, read_picture, write_display};
use crate::passes::denoise::{self, Denoiser};
use crate::passes::{exposure, path_trace, tonemap};
use crate::render::{FlyBy, Frame, Renderer, radiance_signature};
use crate::scene::Pixels;
use crate::settings::{MODE, Mode};

#[derive(clap::Args)]
#[group(id = "motion-options")]
pub(super) struct Args {
    /// In place of timing, move the camera, and measure each frame's FLIP and flicker against the path tracer
    #[arg(long, conflicts_with_all = ["edit", "flip", "view"])]
    pub motion: bool,
    /// The samples of each true picture, which is then denoised
    #[arg(long, value_name = "N", default_value = "64", requires = "motion")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1 << 24))]
    truth_spp: u32,
    /// Draw the moving frames at this percentage of the width, and upscale them, as the viewer does in a drag
    #[arg(long, value_name = "PERCENT", default_value = "100", requires = "motion")]
    #[arg(value_parser = clap::value_parser!(u32).range(10..=100))]
    render_scale: u32,
    /// Write the frames and their truths here. Truths that an earlier run left there are used again
    #[arg(long, value_name = "FOLDER", requires = "motion")]
    pictures: Option<PathBuf>,
}

#[derive(Serialize)]
struct Results {
    device: String,
    size: [u32; 2],
    settled_flip: f32,
    flip: f32,
    flicker: f32,
    frame_flips: Vec<f32>,
}

pub(super) fn run(args: &Args, options: &Options, frames: u32) -> Result<()> {
    let mut session = options.open()?;
    ensure!(session.settings[MODE] != Mode::Path, "`--motion` measures the raster and hybrid modes against `path`");
    session.settings = options.frame(&session).chosen_settings();
    let mut renderer = options.renderer(&session)?;
    if session.settings[exposure::AUTO] {
        // Every picture has one exposure, or adaptation would count as flicker.
        let metering = renderer.still(&options.frame(&session), false, |_, _| true)?.metering;
        session.settings = exposure::held(&session.settings, metering.map_or(0.0, |metering| metering.stops));
    }
    let start = options.frame(&session);
    let fly_by = FlyBy::draw(&mut renderer, &start, frames, args.render_scale as f32 / 100.0)?;
    print_notices(&renderer);
    if let Some(folder) = &args.pictures {
        std::fs::create_dir_all(folder).with_context(|| format!("{} could not be made", folder.display()))?;
        for (number, pixels) in std::iter::once(&fly_by.settled).chain(&fly_by.moving).enumerate() {
            write_display(&folder.join(format!("frame-{number:04}.png")), pixels, false)?;
        }
    }
    let truths = (0..=frames).map(|number| args.truth(&mut renderer, &start, number)).collect::<Result<Vec<_>>>()?;
    session.device.instance.check_validation()?;
    let error = fly_by.error(&truths)?;
    let results = Results {
        device: session.device.adapter.name.clone(),
        size: options.size.into(),
        settled_flip: error.settled_flip,
        flip: error.flip,
        flicker: error.flicker,
        frame_flips: error.frame_flips,
    };
    if options.json { print_json(&results) } else { Ok(table(&results, &mut stdout())?) }
}

impl Args {
    /// The path tracer's picture for the frame of this `number`.
    fn truth(&self, renderer: &mut Renderer, start: &Frame, number: u32) -> Result<Pixels> {
        let settings = &(start.settings.clone())
            .with_value(MODE, Mode::Path)
            .with_value(path_trace::SPP, self.truth_spp)
            .with_value(denoise::ON, true)
            .with_value(denoise::METHOD, Denoiser::Oidn);
        let frame = &Frame { settings, camera: FlyBy::camera(start.camera, number), ..*start };
        let name = format!("truth-{number:04}-{}-{}.exr", radiance_signature(frame), self.truth_spp);
        let file = self.pictures.as_ref().map(|folder| folder.join(name));
        if let Some(file) = file.as_ref().filter(|file| file.exists()) {
            return Ok(read_picture(file, &mut Report::default())?.for_display(tonemap::tone_mapping(settings, 0.0)));
        }
        eprintln!("Ground truth of frame {number}");
        let still = with_progress(renderer, frame, true, None)?;
        ensure!(still.is_complete, "interrupted");
        file.iter().try_for_each(|file| still.save(file, frame, settings, &Layers::default()))?;
        Ok(still.into_display(frame))
    }
}

fn table(results: &Results, out: &mut impl Write) -> std::io::Result<()> {
    let Results { device, size: [width, height], settled_flip, flip, flicker, frame_flips } = results;
    writeln!(out, "{device}, {width}x{height}, {} frames", frame_flips.len())?;
    (1..).zip(frame_flips).try_for_each(|(number, flip)| writeln!(out, "{flip:8.4}  FLIP of frame {number}"))?;
    writeln!(out, "{settled_flip:8.4}  FLIP at rest")?;
    writeln!(out, "{flip:8.4}  FLIP in motion, {:.2} times that", flip / settled_flip)?;
    writeln!(out, "{flicker:8.4}  flicker, as a fraction of white")
}
