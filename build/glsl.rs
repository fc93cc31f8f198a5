//! GLSL to SPIR-V, and what reflection says of it. Shared by the build script and the `reload` feature.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use halation_shaderc_link as _;
use shaderc::{CompileOptions, Compiler, ResolvedInclude, ResourceKind, ShaderKind};
use spirq::ty::{AccessType, DescriptorType, ScalarType, StructType, Type};
use spirq::var::Variable;

use super::sources::{Build, Sources};

/// Shaders give no binding numbers. Those of a vertex shader start here, clear of its fragment shader's. Not the other
/// way round, since this also moves the numbers that `rays/ray_maps.glsl` does give.
const VERTEX_BINDINGS: u32 = 96;

pub struct Binding {
    pub name: String,
    pub index: u32,
    /// A variant of `gpu::Descriptor`.
    pub descriptor: &'static str,
    /// A variant of `gpu::View`.
    pub view: &'static str,
    pub integer: bool,
    pub writes: bool,
}

#[derive(Default)]
pub struct Compiled {
    pub build: Build,
    /// With its source, for RenderDoc.
    pub spirv: Vec<u32>,
    pub bindings: Vec<Binding>,
    pub specializations: Vec<(String, u32)>,
    /// The locations of its inputs.
    pub inputs: Vec<u32>,
    pub constants: Option<StructType>,
    pub uniforms: Vec<StructType>,
}

impl Compiled {
    /// Changes when a block does.
    pub fn block_layout(&self) -> String {
        let members = self.constants.iter().chain(&self.uniforms).flat_map(|block| &block.members);
        members
            .map(|member| {
                format!("{} {} {};", member.ty, member.name.as_deref().unwrap_or_default(), member.offset.unwrap_or(0))
            })
            .collect()
    }
}

/// Each shader of `sources`, as written and with what reflection says of it. `kept` may have its SPIR-V already.
pub fn compile_all(
    sources: &Sources,
    kept: impl Fn(&Build) -> Option<Vec<u32>> + Sync,
) -> Result<Vec<Compiled>, String> {
    in_parallel(&sources.builds(), |build| {
        let spirv = kept(build).map_or_else(|| to_spirv(sources, build, false), Ok)?;
        let reflected = reflect(&spirv).map_err(|error| format!("shaders/{}: {error}", build.file))?;
        Ok(Compiled { build: build.clone(), ..reflected })
    })
}

/// `work` on each of `items`, on all cores, or the first error.
pub fn in_parallel<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<U, String> + Sync,
) -> Result<Vec<U>, String> {
    let (next, results) = (AtomicUsize::new(0), Mutex::new(BTreeMap::new()));
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for at in taken.take_while(|&at| at < items.len()) {
                    let result = work(&items[at]);
                    results.lock().unwrap_or_else(PoisonError::into_inner).insert(at, result);
                }
            });
        }
    });
    results.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect()
}

/// Optimised, or else with its source.
pub fn to_spirv(sources: &Sources, build: &Build, optimize: bool) -> Result<Vec<u32>, String> {
    let file = &build.file;
    let kind = match file.rsplit('.').next() {
        Some("vert") => ShaderKind::Vertex,
        Some("frag") => ShaderKind::Fragment,
        _ => ShaderKind::Compute,
    };
    let read = |name: &str| sources.files.get(name).cloned().ok_or(format!("there is no shaders/{name}"));
    let compiler = Compiler::new().map_err(|error| format!("shaderc did not start: {error}"))?;
    let mut options = CompileOptions::new().map_err(|error| error.to_string())?;
    // SPIR-V 1.5 keeps `discard` as OpKill, and work group sizes literal.
    options.set_target_env(shaderc::TargetEnv::Vulkan, shaderc::EnvVersion::Vulkan1_2 as u32);
    match optimize {
        true => options.set_optimization_level(shaderc::OptimizationLevel::Performance),
        false => options.set_generate_debug_info(),
    }
    for (id, name) in sources.variants.keys().enumerate() {
        options.add_macro_definition(&format!("ID_OF_{name}"), Some(&id.to_string()));
    }
    build.defined().for_each(|name| options.add_macro_definition(name, None));
    options.set_warnings_as_errors();
    options.set_auto_bind_uniforms(true);
    if kind == ShaderKind::Vertex {
        use ResourceKind::{Buffer, Image, Sampler, StorageBuffer, Texture};
        for resource in [Image, Sampler, Texture, Buffer, StorageBuffer] {
            options.set_binding_base(resource, VERTEX_BINDINGS);
        }
    }
    options.set_include_callback(|name, _, _, _| {
        Ok(ResolvedInclude { resolved_name: format!("shaders/{name}"), content: read(name)? })
    });
    let artifact = compiler
        .compile_into_spirv(&read(file)?, kind, &format!("shaders/{file}"), "main", Some(&options))
        .map_err(|error| match error {
            shaderc::Error::CompilationError(_, message) => message,
            other => format!("shaders/{file}: {other}"),
        })?;
    Ok(artifact.as_binary().into())
}

/// spirq fails on expressions over Boolean specialisation constants. No interface depends on one, so they are left out.
fn without_constant_expressions(spirv: &[u32]) -> Vec<u32> {
    use spirq::spirv::Op;
    let (header, mut rest) = spirv.split_at(5);
    let mut kept = header.to_vec();
    while let Some(&first) = rest.first() {
        let instruction;
        (instruction, rest) = rest.split_at((first >> 16) as usize);
        if ![Op::SpecConstantOp as u32, Op::SpecConstantComposite as u32].contains(&(first & 0xffff)) {
            kept.extend(instruction);
        }
    }
    kept
}

fn reflect(spirv: &[u32]) -> Result<Compiled, String> {
    let entries = spirq::ReflectConfig::new()
        .spv(without_constant_expressions(spirv))
        .reflect()
        .map_err(|error| error.to_string())?;
    let mut shader = Compiled { spirv: spirv.to_vec(), ..Compiled::default() };
    for variable in entries.into_iter().flat_map(|entry| entry.vars) {
        match variable {
            Variable::Input { location, .. } => shader.inputs.push(location.loc()),
            Variable::SpecConstant { name: Some(name), spec_id, .. } => shader.specializations.push((name, spec_id)),
            Variable::PushConstant { ty: Type::Struct(block), .. } => shader.constants = Some(block),
            // The second set is a `gpu::ImageArray`, which is bound whole by the name of its first binding.
            Variable::Descriptor { name, desc_bind, .. } if desc_bind.set() == 1 => {
                let (name, descriptor) = (name.unwrap_or_default(), "ImageArray");
                let array = Binding { name, index: 0, descriptor, view: "Flat", integer: false, writes: false };
                shader.bindings.extend((desc_bind.bind() == 0).then_some(array));
            }
            Variable::Descriptor { name, desc_bind, desc_ty, ty, .. } => {
                let name = name.filter(|name| !name.is_empty()).ok_or("a block needs an instance name")?;
                if let (DescriptorType::UniformBuffer(), Type::Struct(block)) = (&desc_ty, &ty) {
                    shader.uniforms.push(block.clone());
                }
                shader.bindings.push(binding(name, desc_bind.bind(), &desc_ty, &ty)?);
            }
            _ => {}
        }
    }
    shader.bindings.sort_by_key(|binding| binding.index);
    shader.specializations.sort();
    shader.inputs.sort_unstable();
    Ok(shader)
}

fn binding(name: String, index: u32, descriptor: &DescriptorType, ty: &Type) -> Result<Binding, String> {
    let (descriptor, writes) = match descriptor {
        DescriptorType::Sampler() => ("Sampler", false),
        DescriptorType::SampledImage() => ("SampledImage", false),
        DescriptorType::StorageImage(access) => ("StorageImage", *access != AccessType::ReadOnly),
        DescriptorType::UniformTexelBuffer() => ("TexelBuffer", false),
        DescriptorType::UniformBuffer() => ("UniformBuffer", false),
        DescriptorType::StorageBuffer(access) => ("StorageBuffer", *access != AccessType::ReadOnly),
        DescriptorType::AccelStruct() => ("AccelerationStructure", false),
        other => return Err(format!("`{name}` is a {other:?}; declare textures and samplers apart")),
    };
    let cube = spirq::spirv::Dim::DimCube;
    let (is_cube, is_array, integer) = match ty {
        Type::SampledImage(image) => {
            (image.dim == cube, image.is_array, matches!(image.scalar_ty, ScalarType::Integer { .. }))
        }
        Type::StorageImage(image) => (image.dim == cube, image.is_array, false),
        _ => (false, false, false),
    };
    let view = [["Flat", "Array"], ["Cube", "CubeArray"]][usize::from(is_cube)][usize::from(is_array)];
    Ok(Binding { name, index, descriptor, view, integer, writes })
}
