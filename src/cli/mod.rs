//! The command line.

mod compare;
mod export;
mod info;
mod input;
mod merge;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Describe a file, with no need for Vulkan
    Info(info::Args),
    /// Measure FLIP and relative MSE between two images
    Compare(compare::Args),
    /// Write geometry, materials and textures as OBJ
    Export(export::Args),
    /// Join path-traced sample ranges
    Merge(merge::Args),
}

/// Runs the `halation` program on the process's arguments.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Info(args) => info::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Export(args) => export::run(args),
        Command::Merge(args) => merge::run(args),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
