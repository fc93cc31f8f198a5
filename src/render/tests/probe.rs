//! Runs parts of the renderer by themselves.

use std::cell::RefCell;
use std::sync::Arc;

use super::support::*;
use crate::device_scene::DeviceScene;
use crate::gpu::{self, Device, Format, Shader, shaders, variant};
use crate::graph::{Data, Executor, Graph, Inputs};
use crate::passes::draw::DrawSetup;
use crate::passes::draw::cull::DrawList;
use crate::passes::gbuffer::{DEPTH, WRITE_DEPTH};
use crate::passes::host::HostStates;
use crate::passes::occlusion::{Target, draw_unhidden};
use crate::passes::{Context, Limits, View, WaveSize};
use crate::scene::{Bounds, Camera};
use crate::settings::{BACKEND, Backend, Resolved};

/// Runs test shaders that take three rows a query and give three.
/// A probe traces no paths.
const NO_WAVE: WaveSize = WaveSize { in_flight: 0, in_all: 0 };

pub struct Probe {
    device: Arc<Device>,
    executor: Executor,
    host: HostStates,
    pub device_scene: DeviceScene,
    /// As on a CPU, and not as on a GPU.
    pub shifted_stack: bool,
    /// As for the path tracer, which builds a small scene into one level.
    pub may_flatten: bool,
    pub backend: Backend,
    /// What else the shader is given.
    pub inputs: Inputs,
    /// Declares what it needs from other passes.
    pub before: fn(&mut Graph, &Context) -> Inputs,
}

impl Probe {
    pub fn new() -> Self {
        #[cfg(feature = "reload")]
        gpu::reload::refresh();
        let device = device();
        Self {
            executor: Executor::new(&device).unwrap(),
            device_scene: DeviceScene::new(&device).unwrap(),
            device,
            shifted_stack: true,
            may_flatten: false,
            backend: Backend::Compute,
            inputs: Inputs::default(),
            host: HostStates(Vec::new()),
            before: |_, _| Inputs::default(),
        }
    }

    pub fn load(&mut self, scene: &Scene) {
        let mode = settings(if self.may_flatten { "mode=path" } else { "mode=hybrid" });
        self.device_scene
            .sync(
                (scene, 0.0),
                (Camera::framing(Bounds::EMPTY, 45.0, 1.0), UVec2::ONE),
                &mode.with_value(BACKEND, self.backend).resolved(),
                false,
            )
            .unwrap();
    }

    /// How many triangles the passes are given to draw, for a view of `scene` with the `changes` to the settings.
    pub fn triangles_drawn(&mut self, scene: &Scene, camera: &Camera, changes: &str) -> usize {
        self.triangles_drawn_at(scene, (camera, 1), changes)
    }

    /// The same, for a square picture of some `side`.
    pub fn triangles_drawn_at(&mut self, scene: &Scene, (camera, side): (&Camera, u32), changes: &str) -> usize {
        let (settings, outbox, mut indices) = (settings(changes).resolved(), RefCell::default(), 0);
        let view = self.view(scene, (camera, side), &settings);
        let declare = |graph: &mut Graph| {
            let context = Context::new(
                graph,
                &self.device_scene,
                (&settings, &self.host),
                view,
                Limits::of(&self.device, NO_WAVE),
                &outbox,
            );
            indices = DrawList::new(&context).opaque.iter().map(|item| item.indices.len()).sum();
        };
        self.executor.plan(declare).unwrap();
        indices / 3
    }

    fn view(&mut self, scene: &Scene, (camera, side): (&Camera, u32), settings: &Resolved) -> View {
        self.device_scene.sync((scene, 0.0), (*camera, UVec2::splat(side)), settings, false).unwrap();
        if settings.allowed_error() > 0.0 {
            self.device_scene.begin_levels();
            while self.device_scene.awaits_levels().unwrap() {
                std::thread::yield_now();
            }
        }
        View { lod_error: settings.allowed_error(), ..View::new(camera, &self.device_scene, UVec2::splat(side)) }
    }

    /// The fraction of the clusters in view that the device does not find hidden.
    pub fn share_unhidden(&mut self, scene: &Scene, camera: &Camera) -> f32 {
        let (settings, outbox, mut count) = (settings("").resolved(), RefCell::default(), 0);
        let view = self.view(scene, (camera, 256), &settings);
        let running = self.executor.record(|graph| {
            let context = &Context::new(
                graph,
                &self.device_scene,
                (&settings, &self.host),
                view,
                Limits::of(&self.device, NO_WAVE),
                &outbox,
            );
            let (items, depth) = (DrawList::new(context).opaque, graph.image("depth", view.size, DEPTH));
            let target = Target { name: "depth", depth, world_to_clip: view.world_to_clip(), read: None };
            let occlusion =
                draw_unhidden(graph, context, target, &items, DrawSetup::depth(WRITE_DEPTH), |graph, name, _| {
                    graph.raster(name).with(&context.inputs).depth(depth)
                });
            let commands = occlusion.unwrap().commands(graph, "commands", None);
            count = items.len() as u32;
            let answers = graph.export("answers", UVec2::new(count, 1), Format::R32G32B32A32_SFLOAT).image;
            let pass = graph.compute("test", &shaders::TESTS_COMMANDS).read("commands", commands);
            pass.write("answers", answers).dispatch([count, 1, 1].into());
        });
        let answers = &self.executor.finish(running.unwrap()).unwrap().exports.first().clone();
        gpu::download::<Vec4>(&self.device, answers).unwrap().iter().map(|answer| answer.x).sum::<f32>() / count as f32
    }

    /// There must be a multiple of 64 queries.
    pub fn ask(&mut self, shader: &'static Shader, queries: &[[Vec4; 3]]) -> Vec<[Vec4; 3]> {
        let (device_scene, settings, outbox, rows) =
            (&self.device_scene, settings("").resolved(), RefCell::default(), queries.len() as u32 / 64);
        let running = self.executor.record(|graph| {
            let context = Context::new(
                graph,
                device_scene,
                (&settings, &self.host),
                View::square(Vec3::ZERO, Vec3::Z, Vec3::Y, 1),
                Limits::of(&self.device, NO_WAVE),
                &outbox,
            );
            let declared = (self.before)(graph, &context);
            let answers = graph.export("answers", UVec2::new(3 * 64, rows), Format::R32G32B32A32_SFLOAT).image;
            let pass = graph
                .compute("test", shader)
                .with(&context.inputs)
                .with(&device_scene.traced.inputs)
                .with(&self.inputs)
                .with(&declared)
                .specialize(variant::FEATURES, device_scene.features)
                .specialize(variant::SHIFTED_STACK, self.shifted_stack);
            pass.read("queries", Data::rows(queries)).write("answers", answers).dispatch([rows, 1, 1].into());
        });
        let answers =
            gpu::download(&self.device, &self.executor.finish(running.unwrap()).unwrap().exports.first().clone())
                .unwrap();
        self.device.instance.check_validation().unwrap();
        answers
    }
}
