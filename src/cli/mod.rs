//! The command line: one file a command.

// First, so that its `eprintln!` is the one that the others use.
#[macro_use]
mod terminal;

mod bench;
mod bench_motion;
mod camera_options;
mod compare;
mod device_report;
mod devices;
mod export;
mod graph;
mod info;
mod input;
mod json;
mod merge;
mod options;
mod parse;
mod render;
mod resume;
mod settings;
mod signals;
mod stage_options;
mod techniques;
mod view;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  halation model.glb                                      Open the viewer
  halation render model.obj -o out.png                    Render with no window
  halation render vase.glb --env studio --ground --turntable 60 -o spin.mp4
  halation render room.glb --mode path --spp 1024 -o truth.exr
  halation render room.glb --set shadows=vsm -o vsm.exr
  halation compare vsm.exr truth.exr -o error.png         How far is it from ground truth?
  halation compare --techniques room.glb -o report.html   How far is every technique?
  halation bench room.glb --set pipeline=tiled            Time each pass";

#[derive(Parser)]
#[command(version, about, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    viewer: options::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Render to a file, with no window or display
    Render(render::Args),
    /// Describe a file, with no need for Vulkan
    Info(info::Args),
    /// Print the compiled frame graph
    Graph(graph::Args),
    /// Time frames, in total and by pass
    Bench(bench::Args),
    /// Measure FLIP and relative MSE between two images, or every technique against ground truth
    Compare(compare::Args),
    /// Write geometry, materials and textures as OBJ
    Export(export::Args),
    /// Join path-traced sample ranges
    Merge(merge::Args),
    /// List the Vulkan devices
    Devices(devices::Args),
    /// List every setting, with its values and default
    Settings(settings::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the `halation` program on the process's arguments.
pub fn main() -> ExitCode {
    let cli: Cli = terminal::parse_arguments();
    crate::formats::silence_caught_panics();
    if log::set_logger(&Log).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
    let result = signals::handle().and_then(|()| match cli.command {
        None => view::run(cli.viewer),
        Some(Command::Render(args)) => render::run(args),
        Some(Command::Info(args)) => info::run(args),
        Some(Command::Graph(args)) => graph::run(args),
        Some(Command::Bench(args)) => bench::run(args),
        Some(Command::Compare(args)) => compare::run(args),
        Some(Command::Export(args)) => export::run(args),
        Some(Command::Merge(args)) => merge::run(args),
        Some(Command::Devices(args)) => devices::run(args),
        Some(Command::Settings(args)) => settings::run(args),
        Some(Command::Completions { shell }) => completions(shell),
    });
    // The viewer does not wait for a load, which may be unpacking a zip.
    crate::formats::remove_all_scratch();
    match result {
        Ok(()) => ExitCode::SUCCESS,
        // A reader such as `head` has seen enough.
        Err(error)
            if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "halation", &mut script);
    Ok(terminal::stdout().write_all(&script)?)
}

/// Prints this crate's warnings, such as validation messages, to standard error.
struct Log;

impl log::Log for Log {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with(env!("CARGO_CRATE_NAME"))
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            eprintln!("warning: {}", record.args());
        }
    }

    fn flush(&self) {}
}
