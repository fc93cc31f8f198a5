//! Compiles every kind of pipeline with AMD's compiler, and prints the heaviest. `tools/amd-registers` runs this.
//!
//! Frames are declared on lavapipe, taken for a GPU, and their pipelines are made on RADV's null device.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::support::*;
use crate::gpu::{Adapter, Device, DeviceOptions, Layout, Pipeline, PipelineDesc, shaders};
use crate::passes::gi::Gi;
use crate::passes::photons::Caustics;
use crate::passes::{gi, photons};
use crate::render::request::Product;
use crate::render::{Frame, Inspection, Renderer};
use crate::scene::{self, Node, Panorama, Sampler, Wrap};
use crate::shared::Features;

fn set_weights(material: &mut Material, lobes: Features, weight: f32) {
    let weights = material.parameters_mut().filter(|(parameter, _)| parameter.enables.any(lobes));
    weights.for_each(|(_, numbers)| numbers.fill(weight));
}

/// Every feature of the material model in one material, every kind of light, a probe, and a panorama with a sun.
fn everything() -> Scene {
    let mut scene = Scene::default();
    let pixels = (0..64 * 32).map(|at| [if at == 700 { 1000.0 } else { 0.1 }; 3]).collect();
    let image = Some(Arc::new(Panorama { width: 64, height: 32, pixels }));
    scene.environment.surroundings = Surroundings::File { path: "sun.exr".into(), image };
    let mut layered = Material { ior: 1.4, emissive: Vec3::ONE, edge_tint: 0.5, ..metal(0.5) };
    set_weights(&mut layered, Features::LAYERED | Features::NEED_VOLUME, 0.5);
    let mut layered =
        Slot::ALL.into_iter().fold(layered, |material, slot| with_map(&mut scene, material, slot, |_| [200; 4]));
    layered.maps[Slot::Specular as usize] = Some(Map {
        sampler: Sampler { wrap: [Wrap::Clamp; 2], nearest: true, ..Sampler::default() },
        rotation: 1.0,
        uv_set: 2,
        ..Map::new(0)
    });
    add_floor(&mut scene, 4.0, Material { alpha: Alpha::Mask(0.5), double_sided: false, ..layered.clone() });
    add_ball(&mut scene, DVec3::Y, 0.5, Material { alpha: Alpha::Blend, transmission: 1.0, thickness: 1.0, ..layered });
    add_box(&mut scene, DVec3::X, Vec3::splat(0.3), Material::default());
    add_box(&mut scene, DVec3::NEG_X, Vec3::splat(0.3), Material { unlit: true, ..matte(0.5) });
    let mirror = add_ball(&mut scene, DVec3::Z, 0.3, metal(0.0));
    scene.nodes[mirror].morph_weights = vec![0.5];
    let mesh = Arc::make_mut(&mut scene.meshes[scene.nodes[mirror].mesh.unwrap()]);
    mesh.morph_targets = vec![scene::MorphTarget { positions: mesh.positions.clone(), normals: Vec::new() }];
    // Many objects and a dense mesh make the traversal's stack as deep as a large scene's.
    let mut random = Random(1);
    (0..2000).for_each(|_| _ = add_box(&mut scene, random.point().as_dvec3(), Vec3::splat(0.01), Material::default()));
    let dense = Shape::Torus { radius: 1.0, tube: 0.3, sides: 512, rings: 256 };
    scene.add_shape("dense", dense, Transform::default(), Material::default());
    add_sun(&mut scene, DVec3::ONE, 3.0, 1.0, Vec3::ONE);
    let kinds = [
        LightKind::Point { radius: 0.1 },
        LightKind::Spot { radius: 0.1, inner: 20.0, outer: 40.0 },
        LightKind::Area { size: Vec2::ONE },
    ];
    for (kind, shadows) in kinds.into_iter().flat_map(|kind| [(kind, true), (kind, false)]) {
        add_lamp(&mut scene, DVec3::Y * 3.0, Light { shadows, ..Light::new(kind, 1.0) });
    }
    let probe = Some(scene::Probe { size: Vec3::splat(3.0), offset: Vec3::ZERO, blend: 0.5 });
    scene.add_node(Node { probe, ..Node::default() });
    scene
}

const CHANGES: [&str; 26] = [
    "pipeline=deferred ssao=on ssr=on ssgi=on aa=fxaa bloom=on pipeline.heatmap=on",
    "pipeline=tiled ssao=on aa=taa shadows=msm",
    "pipeline=tiled ssao=on shadows=pcss",
    "pipeline=light-prepass shadows=pcf",
    "pipeline=forward ssao=on shadows=vsm",
    "pipeline=forward-plus ssao=on aa=msaa",
    "pipeline=forward-plus shadows=hard shading=blinn-phong",
    "shading=gouraud",
    "mode=path path.guiding=on trace.backend=compute",
    "mode=path path.guiding=on trace.backend=compute denoise=on",
    "mode=hybrid trace.backend=compute",
    "mode=path path.guiding=on trace.backend=hardware",
    "mode=path path.guiding=on trace.backend=hardware denoise=on",
    "mode=hybrid trace.backend=hardware",
    "mode=path path.guiding=on trace.backend=compute denoise=on denoise.method=oidn path.first_sample=1",
    "gi=traced trace.backend=compute shadows.budget=6 ssao=on exposure.auto=on",
    "gi=traced trace.backend=hardware pipeline=forward shadows.budget=6",
    "mode=path path.guiding=on trace.backend=compute path.caustics=photons",
    "mode=path path.guiding=on trace.backend=hardware path.caustics=photons denoise=on",
    "gi=voxels shadows.budget=6",
    "gi=sdf shadows=sdf",
    "gi=sdf pipeline=forward",
    "gi=radiosity gi.patches=256",
    "ground=on trace.backend=compute exposure.auto=on examine.grid=on examine.wireframe=on examine.surfaces=checker",
    "ground=on transparent=on trace.backend=compute mode=path path.guiding=on denoise=on",
    "ground=on trace.backend=hardware mode=hybrid",
];

fn showcase() -> Scene {
    crate::Scene::open([] as [&str; 0]).unwrap().0.0
}

fn pipelines(adjust: fn(&mut Adapter), scenes: &[Scene], changes: &[&str]) -> HashSet<PipelineDesc> {
    let options = DeviceOptions { choice: Some("llvmpipe".into()), as_gpu: Some(4 << 30), ..DeviceOptions::default() };
    let mut renderer = Renderer::new(Device::headless_as(&options, adjust).unwrap()).unwrap();
    let (camera, mut all) = (Camera::look_at(dvec3(0.0, 2.0, 6.0), DVec3::ZERO, 50.0), HashSet::new());
    for mut scene in scenes.iter().cloned() {
        let upscaled = Product::Display(Inspection { enlarged_to: Some(UVec2::splat(99)), ..Default::default() });
        let both = changes.iter().flat_map(|it| [(it, Product::Display(Default::default())), (it, Product::Linear)]);
        for (changes, product) in both.chain([(&"ssr=on", upscaled)]) {
            // The second frame of each has something that has moved.
            scene.nodes[2].transform.translation.z += 0.01;
            let (settings, size) = (&settings(changes), UVec2::splat(64));
            let image = match gi::method(settings) {
                Gi::Off if settings[photons::CAUSTICS] == Caustics::Photons => "photons.view",
                Gi::Off => "color",
                Gi::Auto | Gi::Traced => "gi.cache.light",
                Gi::Voxels => "voxels.view",
                Gi::Sdf => "sdf.view",
                Gi::Radiosity => "radiosity.patches",
            };
            let inspected = (product == Product::Linear).then_some(image);
            let frame = Frame { scene: &scene, settings, camera, size, time: 0.0, inspected, selection: &[0] };
            all.extend(
                renderer
                    .declare(&frame, product, u32::from(product != Product::Linear), |executor, frame| {
                        executor.pipelines(frame)
                    })
                    .unwrap()
                    .0,
            );
        }
    }
    all
}

#[test]
#[ignore = "needs AMD's compiler"]
fn every_kind_of_pipeline_compiles_with_no_spill() {
    let scenes = [everything(), showcase()];
    let mut all = pipelines(|_| (), &scenes, &CHANGES);
    // One kernel that holds the whole tracer cannot also hold every lobe.
    all.extend(pipelines(|_| (), &[showcase()], &["mode=path path.tracer=plain trace.backend=compute"]));
    all.extend(pipelines(|adapter| adapter.abilities.array_images = 0, &scenes, &CHANGES[8..11]));
    let files: HashSet<_> = all.iter().flat_map(|desc| &desc.shaders).map(|shader| shader.file).collect();
    let is_for_gpus = |file: &str| !file.starts_with("tests/");
    let missed = shaders::ALL.iter().map(|shader| shader.file).filter(|it| is_for_gpus(it) && !files.contains(it));
    assert_eq!(Vec::from_iter(missed), [""; 0], "these shaders are in no frame");

    let options = DeviceOptions { choice: Some("navi".into()), ..DeviceOptions::default() };
    let device = Device::headless_as(&options, |adapter| adapter.abilities.statistics = true).unwrap();
    // The null device has no queue to wait for, and crashes when it is closed.
    let device = std::mem::ManuallyDrop::new(device);
    const FIGURES: [&str; 5] = ["VGPRs", "SGPRs", "Spilled VGPRs", "Spilled SGPRs", "Scratch size"];
    // The worst of each figure, over a shader's variants.
    let mut worst = BTreeMap::<String, [u64; 5]>::new();
    for desc in &all {
        let pipeline = Pipeline::new(&device, &Layout::new(&device, &desc.shaders).unwrap(), desc).unwrap();
        for (shader, figures) in desc.shaders.iter().zip(pipeline.statistics().unwrap()) {
            let known = worst.entry(shader.name()).or_default();
            *known = std::array::from_fn(|at| known[at].max(figures[FIGURES[at]]));
        }
    }
    let mut rows = Vec::from_iter(worst);
    rows.sort_by_key(|(_, figures)| std::cmp::Reverse(*figures));
    println!(
        "\n{} pipelines for {}\n\n| Shader | {} |\n{}|",
        all.len(),
        device.adapter.name,
        FIGURES.join(" | "),
        "|---".repeat(6)
    );
    for (name, figures) in &rows {
        println!("| `{name}` | {} |", figures.map(|figure| figure.to_string()).join(" | "));
    }
    rows.retain(|(_, figures)| figures[2] + figures[3] > 0);
    assert_eq!(rows, [], "these spill");
}
