//! `halation devices`.

use std::io::{self, Write};

use ash::vk::{api_version_major, api_version_minor, api_version_patch};

use super::json::print_json;
use crate::gpu::{Adapter, Instance};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Print for machines
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let instance = Instance::new(false, None)?;
    let adapters = Adapter::all(&instance, None)?;
    let preferred = Adapter::ranked(adapters.clone(), None).ok().map(|ranked| ranked[0].index);
    let version = |a: &Adapter| {
        [api_version_major, api_version_minor, api_version_patch].map(|part| part(a.api_version).to_string()).join(".")
    };
    if args.json {
        let describe = |a: &Adapter| {
            serde_json::json!({
                "index": a.index, "name": a.name, "type": a.kind_name(), "vulkan": version(a), "driver": a.driver,
                "memory_bytes": a.memory, "lacks": a.lacks, "default": preferred == Some(a.index),
            })
        };
        return print_json(&adapters.iter().map(describe).collect::<Vec<_>>());
    }
    for a in &adapters {
        let remark = match a.lacks.is_empty() {
            true => if preferred == Some(a.index) { " (default)" } else { "" }.into(),
            false => format!(" (unusable: lacks {})", a.lacks.join(", ")),
        };
        let details = format!("{}, Vulkan {}, {}, {} MiB", a.kind_name(), version(a), a.driver, a.memory >> 20);
        writeln!(io::stdout(), "{}: {}{remark}\n   {details}", a.index, a.name)?;
    }
    Ok(())
}
