//! Compiles `shaders/` to SPIR-V, and writes a Rust module that describes each shader and mirrors its blocks.

#[path = "build/bindings.rs"]
mod bindings;
#[path = "build/glsl.rs"]
mod glsl;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=shaders");
    println!("cargo::rerun-if-changed=build");
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    let root = Path::new("shaders");
    let mut module = bindings::Module::default();
    for (file, shader) in glsl::compile_all(root, true)? {
        for (words, extension) in [(&shader.spirv, "spv"), (&shader.optimized, "opt.spv")] {
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
            std::fs::write(out.join(format!("{}.{extension}", file.replace('/', "_"))), bytes)?;
        }
        module.add(&file, &shader)?;
    }
    Ok(std::fs::write(out.join("shaders.rs"), module.text())?)
}
