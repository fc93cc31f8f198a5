//! Compiles `shaders/` to SPIR-V, and writes the code that keeps Rust and GLSL in step: `src/shared/` as GLSL, and as
//! Rust each shader's description, its blocks and its specialisation constants.

#[path = "build/bindings.rs"]
mod bindings;
#[path = "build/glsl.rs"]
mod glsl;
#[allow(dead_code, unused_imports, reason = "only its GLSL is wanted here")]
#[path = "src/shared/mod.rs"]
mod shared;
#[path = "build/sources.rs"]
mod sources;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use sources::Sources;

fn main() -> ExitCode {
    for folder in ["shaders", "build", "src/shared"] {
        println!("cargo::rerun-if-changed={folder}");
    }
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
    let sources = Sources::read(Path::new("shaders"), shared::glsl())?;
    let shaders = glsl::compile_all(&sources)?;
    glsl::in_parallel(&shaders, |shader| write_spirv(&sources, shader, &out).map_err(|error| error.to_string()))?;
    let mut module = bindings::Module::default();
    shaders.iter().try_for_each(|shader| module.add(shader))?;
    std::fs::write(out.join("shaders.rs"), module.text())?;
    Ok(std::fs::write(out.join("variants.rs"), bindings::variants(&sources)?)?)
}

/// Writes a shader as it is and optimised. Optimising takes most of the build, so one that is unchanged is left.
fn write_spirv(sources: &Sources, shader: &glsl::Compiled, out: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let bytes = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let [plain, optimized] =
        ["spv", "opt.spv"].map(|ending| out.join(format!("{}.{ending}", bindings::binary(shader))));
    if std::fs::read(&plain).ok() != Some(bytes(&shader.spirv)) {
        // A build that does not optimise the Rust wants to be quick.
        let optimizes = std::env::var("OPT_LEVEL")? != "0";
        std::fs::write(optimized, bytes(&glsl::to_spirv(sources, &shader.build, optimizes)?))?;
        std::fs::write(plain, bytes(&shader.spirv))?;
    }
    Ok(())
}
