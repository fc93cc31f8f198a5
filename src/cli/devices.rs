//! `halation devices`.

use std::io::Write;

use super::device_report::report;
use super::json::print_json;
use super::terminal::stdout;
use crate::gpu::{Adapter, Instance, version_text};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print what a bug report needs, with a short self-test of each mode
    #[arg(long)]
    report: bool,
    /// Print for machines
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let instance = Instance::new(false, None)?;
    let adapters = Adapter::all(&instance, None)?;
    if args.report {
        return report(&instance, &adapters, args.json);
    }
    let preferred = Adapter::ranked(adapters.clone(), None).ok().map(|ranked| ranked[0].index);
    if args.json {
        let describe = |a: &Adapter| {
            serde_json::json!({
                "index": a.index, "name": a.name, "type": a.kind_name(), "vulkan": version_text(a.api_version), "driver": a.driver,
                "memory_bytes": a.heaps.size, "ray_queries": a.abilities.rays.is_some(),
                "lacks": a.lacks, "default": preferred == Some(a.index),
            })
        };
        return print_json(&adapters.iter().map(describe).collect::<Vec<_>>());
    }
    for a in &adapters {
        let remark = match a.lacks.is_empty() {
            true => if preferred == Some(a.index) { " (default)" } else { "" }.into(),
            false => format!(" (unusable: lacks {})", a.lacks.join(", ")),
        };
        let details = format!(
            "{}, Vulkan {}, {}, {} MiB",
            a.kind_name(),
            version_text(a.api_version),
            a.driver,
            a.heaps.size >> 20
        );
        let rays = if a.abilities.rays.is_some() { ", ray queries" } else { "" };
        writeln!(stdout(), "{}: {}{remark}\n   {details}{rays}", a.index, a.name)?;
    }
    Ok(())
}
