//! `halation devices --report`: what a bug report needs.

use std::io::Write;
use std::time::Instant;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use super::json::print_json;
use super::terminal::stdout;
use crate::gpu::{Adapter, Device, DeviceOptions, Instance, version_text};
use crate::render::self_test;
use crate::settings::{Backend, Mode};

/// Rounding to 16-bit floats and 8-bit colours costs a few tenths of this.
const TOLERANCE: f32 = 0.02;
/// They choose the driver and its layers. Their values are paths, which may be private, so only their names are shown.
const VARIABLES: [&str; 5] =
    ["VK_ICD_FILENAMES", "VK_DRIVER_FILES", "VK_LAYER_PATH", "VK_INSTANCE_LAYERS", "VULKAN_SDK"];

/// Facts in order. Text is printed as it is found, so that a driver that crashes leaves word of how far it got.
struct Facts {
    as_json: bool,
    indent: &'static str,
    found: serde_json::Map<String, Value>,
}

impl Facts {
    fn add(&mut self, key: &str, value: impl serde::Serialize) -> Result<()> {
        let value = serde_json::to_value(value)?;
        if !self.as_json {
            writeln!(stdout(), "{}{}: {}", self.indent, key.replace('_', " "), plain(&value))?;
        }
        self.found.insert(key.into(), value);
        Ok(())
    }
}

fn plain(value: &Value) -> String {
    let joined = |items: Vec<String>| if items.is_empty() { "none".into() } else { items.join(", ") };
    match value {
        Value::Null => "none".into(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.into(),
        Value::String(text) => text.clone(),
        Value::Array(items) => joined(items.iter().map(plain).collect()),
        Value::Object(map) => {
            joined(map.iter().map(|(key, it)| format!("{} {}", key.replace('_', " "), plain(it))).collect())
        }
        Value::Number(number) => number.to_string(),
    }
}

/// Fails, after printing all of it, if a self-test did.
pub(super) fn report(instance: &Instance, adapters: &[Adapter], as_json: bool) -> Result<()> {
    let is_set = |name: &&str| std::env::var_os(name).is_some();
    let mut facts = Facts { as_json, indent: "", found: Default::default() };
    facts.add("halation", env!("CARGO_PKG_VERSION"))?;
    facts.add("system", format!("{} {}", std::env::consts::OS, std::env::consts::ARCH))?;
    facts.add("cores", std::thread::available_parallelism().map_or(1, usize::from))?;
    facts.add("vulkan_loader", version_text(instance.loader_version()))?;
    facts.add("validation_layer", instance.layer_version.map(version_text))?;
    facts.add("variables_set", Vec::from_iter(VARIABLES.into_iter().filter(is_set)))?;

    let (mut devices, mut failures) = (Vec::new(), 0);
    for adapter in adapters {
        if !as_json {
            writeln!(stdout(), "\nDevice {}", adapter.index)?;
        }
        let mut own = Facts { as_json, indent: "  ", found: Default::default() };
        describe(adapter, &mut own)?;
        if adapter.lacks.is_empty() {
            failures += test(adapter, instance.layer_version.is_some(), &mut own)?;
        }
        devices.push(own.found);
    }
    if as_json {
        facts.add("devices", devices)?;
        print_json(&facts.found)?;
    }
    ensure!(failures == 0, "{failures} self-test(s) failed");
    Ok(())
}

fn describe(adapter: &Adapter, facts: &mut Facts) -> Result<()> {
    let Adapter { abilities, heaps, limits, .. } = adapter;
    facts.add("name", &adapter.name)?;
    facts.add("type", adapter.kind_name())?;
    facts.add("id", format!("{:04x}:{:04x}", adapter.vendor, adapter.model))?;
    facts.add("driver", format!("{} ({:#x})", adapter.driver, adapter.driver_version))?;
    facts.add("vulkan", version_text(adapter.api_version))?;
    facts.add("lacks", &adapter.lacks)?;
    facts.add("portability_subset", adapter.portability_subset)?;
    facts
        .add("memory_mib", json!({ "heap": heaps.size >> 20, "largest_allocation": heaps.largest_allocation >> 20 }))?;
    facts.add("reports_a_memory_budget", heaps.reports_budget)?;
    facts.add("ray_queries", abilities.rays.is_some())?;
    facts.add("indexable_images", abilities.array_images)?;
    facts.add("tables", if abilities.storage_tables { "storage buffers" } else { "texel buffers" })?;
    facts.add("queues", adapter.queues)?;
    facts.add("timestamps", adapter.timestamp_bits > 0)?;
    let largest = json!({
        "image_side": limits.max_image_dimension2_d,
        "texel_buffer": limits.max_texel_buffer_elements,
        "storage_buffer": limits.max_storage_buffer_range,
    });
    facts.add("largest", largest)?;
    let a_stage = json!({
        "images": limits.max_per_stage_descriptor_sampled_images,
        "samplers": limits.max_per_stage_descriptor_samplers,
        "storage_buffers": limits.max_per_stage_descriptor_storage_buffers,
    });
    facts.add("most_in_a_stage", a_stage)
}

/// Renders in each mode with each back end, and returns how many of those failed.
fn test(adapter: &Adapter, validate: bool, facts: &mut Facts) -> Result<u32> {
    let options = DeviceOptions { choice: Some(adapter.index.to_string()), validate, ..DeviceOptions::default() };
    let device = Device::headless(&options);
    let backends = [Backend::Compute].into_iter().chain(adapter.abilities.rays.map(|_| Backend::Hardware));
    let traced = backends.flat_map(|backend| [Mode::Hybrid, Mode::Path].map(|mode| (mode, backend)));
    let mut failures = 0;
    for (mode, backend) in [(Mode::Raster, Backend::Auto)].into_iter().chain(traced) {
        let started = Instant::now();
        let verdict = match device.clone().and_then(|device| self_test(&device, mode, backend)) {
            Ok(error) if error <= TOLERANCE => Ok(format!("passed in {:.1} s", started.elapsed().as_secs_f32())),
            Ok(error) => Err(format!("FAILED: the picture is {:.0}% off", 100.0 * error)),
            Err(error) => Err(format!("FAILED: {error}")),
        };
        failures += u32::from(verdict.is_err());
        let by = if mode == Mode::Raster { String::new() } else { format!("_by_{}", backend.name()) };
        facts.add(&format!("test_of_{}{by}", mode.name()), verdict.unwrap_or_else(|why| why))?;
    }
    Ok(failures)
}
