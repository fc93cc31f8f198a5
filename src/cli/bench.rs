//! `halation bench`.

use std::io::{self, Write};
use std::time::Instant;

use glam::{DQuat, Vec3};
use serde::Serialize;

use super::bench_motion;
use super::json::print_json;
use super::options::{Options, print_notices};
use super::terminal::stdout;
use crate::formats::compare::compare;
use crate::gpu::{self, Capture};
use crate::passes::{draw, gbuffer, path_trace, shadow};
use crate::render::{Frame, Output, Renderer, frames_wanted};
use crate::scene::{Pixels, Scene};
use crate::settings::{LOD, MODE, Mode, Settings, When};

/// These compile shaders and fill caches, and are not timed.
pub(super) const WARM_UP_FRAMES: u32 = 2;
const DEGREES_A_FRAME: f64 = 0.2;

#[derive(clap::Args)]
pub(super) struct Args {
    /// How many frames to time
    #[arg(long, value_name = "N", default_value = "20", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// Also draw the frames with no levels of detail and no culling, and print how far apart the last two are
    #[arg(long, conflicts_with = "edit")]
    flip: bool,
    /// Make one small edit before each frame, to the object in the middle of the scene's list
    #[arg(long, value_name = "WHAT")]
    edit: Option<Edit>,
    #[command(flatten)]
    motion: bench_motion::Args,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Edit {
    /// Turn it a little
    Move,
    /// Darken its first material a little
    Material,
}

impl Edit {
    fn apply(self, scene: &mut Scene, node: usize) {
        match (self, scene.nodes[node].materials.first()) {
            (Self::Move, _) => {
                scene.nodes[node].transform.rotation *= DQuat::from_rotation_y(DEGREES_A_FRAME.to_radians())
            }
            (Self::Material, Some(&material)) => scene.materials[material].base_color *= Vec3::splat(0.99).extend(1.0),
            (Self::Material, None) => {}
        }
    }
}

#[derive(Serialize)]
struct Results {
    device: String,
    size: [u32; 2],
    frames: u32,
    frame_ms: Spread,
    /// The median time to copy a finished image to the host, which is not part of `frame_ms`.
    read_back_ms: f32,
    /// The median time that the host takes to edit, pose, cull and record, which is part of `frame_ms`.
    host_ms: f32,
    /// How far the last frame is from the same one with every shortcut off. Only with `--flip`.
    #[serde(skip_serializing_if = "Option::is_none")]
    flip: Option<f32>,
    passes: Vec<PassTime>,
}

#[derive(Serialize)]
pub(super) struct Spread {
    pub median: f32,
    min: f32,
    max: f32,
}

#[derive(Serialize)]
struct PassTime {
    name: String,
    /// The median over the frames that ran it, on the device.
    ms: f32,
}

impl Spread {
    pub fn of(mut times: Vec<f32>) -> Self {
        times.sort_by(f32::total_cmp);
        let count = times.len();
        Self { median: (times[(count - 1) / 2] + times[count / 2]) / 2.0, min: times[0], max: times[count - 1] }
    }
}

/// The settings that so many frames are timed with.
pub(super) fn as_timed(settings: &Settings, frames: u32, may_keep_shadows: bool) -> Settings {
    let shadow_cache = settings[shadow::CACHE] && may_keep_shadows;
    settings.clone().with_value(shadow::CACHE, shadow_cache).with_value(path_trace::SPP, WARM_UP_FRAMES + frames)
}

/// Draws the frame of this number. The camera turns, but for the path tracer.
pub(super) fn timed_frame(renderer: &mut Renderer, frame: &Frame, number: u32) -> gpu::Result<Output> {
    let turn = if frame.settings[MODE] == Mode::Path { 0.0 } else { DEGREES_A_FRAME * f64::from(number) };
    renderer.begin(&Frame { camera: frame.camera.orbited(turn), ..*frame })?;
    renderer.finish()
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    if args.motion.motion {
        return bench_motion::run(&args.motion, &args.options, args.frames);
    }
    let (options, mut session) = (&args.options, args.options.open()?);
    session.settings = as_timed(&options.frame(&session).chosen_settings(), args.frames, options.sets("shadows.cache"))
        .for_many_frames();
    let (mut renderer, mut recorder) = (options.renderer(&session)?, options.recorder()?);
    renderer.prepare(&options.frame(&session), || true)?;

    let (mut totals, mut passes) = (Vec::new(), Vec::<(String, Vec<f32>)>::new());
    let (mut read_backs, mut hosts, mut last) = (Vec::new(), Vec::new(), None);
    let objects =
        Vec::from_iter((0..session.scene.nodes.len()).filter(|&node| session.scene.nodes[node].mesh.is_some()));
    for number in 0..WARM_UP_FRAMES + args.frames {
        // The last frame of the warm-up is like those that are timed.
        let mut capture = recorder.take_if(|_| number + 1 == WARM_UP_FRAMES);
        capture.iter_mut().for_each(Capture::begin);
        let started = Instant::now();
        if let Some((edit, &node)) = args.edit.zip(objects.get(objects.len() / 2)) {
            edit.apply(&mut session.scene, node);
        }
        let editing = started.elapsed().as_secs_f32() * 1000.0;
        let output = timed_frame(&mut renderer, &options.frame(&session), number)?;
        capture.iter_mut().for_each(Capture::end);
        if number < WARM_UP_FRAMES {
            continue;
        }
        totals.push(editing + output.milliseconds);
        hosts.push(editing + output.host_milliseconds);
        let started = Instant::now();
        last = Some(renderer.read_pixels(&output)?);
        read_backs.push(started.elapsed().as_secs_f32() * 1000.0);
        for pass in renderer.report().passes.into_iter().filter(|pass| !pass.culled) {
            match passes.iter_mut().find(|(name, _)| *name == pass.name) {
                Some((_, times)) => times.extend(pass.milliseconds),
                None => passes.push((pass.name, vec![pass.milliseconds.unwrap_or(0.0)])),
            }
        }
    }
    print_notices(&renderer);
    let measure = |last| flip_from_plain(&mut renderer, &options.frame(&session), args.frames, &last);
    let flip = last.filter(|_| args.flip).map(measure).transpose()?;
    session.device.instance.check_validation()?;

    let results = Results {
        device: session.device.adapter.name.clone(),
        size: options.size.into(),
        frames: args.frames,
        frame_ms: Spread::of(totals),
        read_back_ms: Spread::of(read_backs).median,
        host_ms: Spread::of(hosts).median,
        flip,
        passes: passes.into_iter().map(|(name, times)| PassTime { name, ms: Spread::of(times).median }).collect(),
    };
    if options.json { print_json(&results) } else { Ok(table(&results, &mut stdout())?) }
}

/// Compares the `last` of so many timed `frames` with the same frame, drawn with every shortcut off.
fn flip_from_plain(renderer: &mut Renderer, frame: &Frame, frames: u32, last: &Pixels) -> anyhow::Result<f32> {
    let settings = &frame
        .settings
        .clone()
        .with_value(LOD, When::Off)
        .with_value(gbuffer::PREPASS, When::Off)
        .with_value(draw::CULLING, false);
    let (frame, end) = (&Frame { settings, ..*frame }, WARM_UP_FRAMES + frames - 1);
    renderer.start_over()?;
    renderer.prepare(frame, || true)?;
    // Where frames are averaged, those before it matter too.
    for number in (0..end).filter(|_| frames_wanted(settings) > 1) {
        timed_frame(renderer, frame, number)?;
    }
    let output = timed_frame(renderer, frame, end)?;
    let plain = renderer.read_pixels(&output)?;
    Ok(compare(last, &plain)?.mean_flip)
}

fn table(results: &Results, out: &mut impl Write) -> io::Result<()> {
    let ([width, height], Spread { median, min, max }) = (results.size, &results.frame_ms);
    writeln!(out, "{}, {width}x{height}, {} frames", results.device, results.frames)?;
    results.passes.iter().try_for_each(|pass| writeln!(out, "{:10.2} ms  {}", pass.ms, pass.name))?;
    writeln!(out, "{median:10.2} ms  a frame (median; {min:.2} to {max:.2})")?;
    writeln!(out, "{:10.2} ms  of that on the host", results.host_ms)?;
    writeln!(out, "{:10.2} ms  more to read it back", results.read_back_ms)?;
    results
        .flip
        .iter()
        .try_for_each(|flip| writeln!(out, "{flip:10.4}     FLIP from the same frame with every shortcut off"))
}
