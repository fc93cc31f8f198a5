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

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use sources::{Build, Sources};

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
    let shaders = glsl::compile_all(&sources, |build| kept_spirv(&sources, build, &out))?;
    glsl::in_parallel(&shaders, |shader| write_spirv(&sources, shader, &out).map_err(|error| error.to_string()))?;
    let mut module = bindings::Module::default();
    shaders.iter().try_for_each(|shader| module.add(shader))?;
    std::fs::write(out.join("shaders.rs"), module.text())?;
    Ok(std::fs::write(out.join("variants.rs"), bindings::variants(&sources)?)?)
}

/// Changes with all that a shader is compiled from.
fn stamp(sources: &Sources, build: &Build) -> String {
    let mut hasher = DefaultHasher::new();
    (sources.with_includes(&build.file), &sources.variants, include_str!("build/glsl.rs")).hash(&mut hasher);
    hasher.finish().to_string()
}

fn output(out: &Path, build: &Build, ending: &str) -> PathBuf {
    out.join(format!("{}.{ending}", bindings::binary(build)))
}

/// The SPIR-V of the last build, if the shader is unchanged. Compiling them all takes most of a build.
fn kept_spirv(sources: &Sources, build: &Build, out: &Path) -> Option<Vec<u32>> {
    std::fs::read_to_string(output(out, build, "stamp")).ok().filter(|old| *old == stamp(sources, build))?;
    let bytes = std::fs::read(output(out, build, "spv")).ok()?;
    Some(bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())
}

/// Writes a shader as it is and optimised, unless it is unchanged.
fn write_spirv(sources: &Sources, shader: &glsl::Compiled, out: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let bytes = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let [plain, optimized, stamped] = ["spv", "opt.spv", "stamp"].map(|ending| output(out, &shader.build, ending));
    if std::fs::read(&plain).ok() != Some(bytes(&shader.spirv)) {
        // Optimising takes minutes. A build that does not optimise the Rust wants to be quick, and clippy, which has
        // an output folder of its own, runs no shader.
        let optimizes = std::env::var("OPT_LEVEL")? != "0" && !cfg!(clippy);
        let optimized_spirv =
            if optimizes { glsl::to_spirv(sources, &shader.build, true)? } else { shader.spirv.clone() };
        // A build that is stopped halfway must not leave a stamp that vouches for the wrong files.
        std::fs::write(&stamped, "")?;
        std::fs::write(optimized, bytes(&optimized_spirv))?;
        std::fs::write(plain, bytes(&shader.spirv))?;
    }
    Ok(std::fs::write(stamped, stamp(sources, &shader.build))?)
}
