//! Runs parts of the renderer by themselves.

use std::cell::RefCell;
use std::sync::Arc;

use super::support::*;
use crate::device_scene::DeviceScene;
use crate::gpu::{self, Device, Format, Shader, variant};
use crate::graph::{Data, Executor, Graph, Inputs};
use crate::passes::cull::DrawList;
use crate::passes::{Context, Limits, View};
use crate::scene::{Bounds, Camera};
use crate::settings::{Backend, Settings};

/// Runs test shaders that take three rows a query and give three.
pub struct Probe {
    device: Arc<Device>,
    executor: Executor,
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
            before: |_, _| Inputs::default(),
        }
    }

    pub fn load(&mut self, scene: &Scene) {
        let mode = settings(if self.may_flatten { "mode=path" } else { "mode=hybrid" });
        self.device_scene
            .sync(
                (scene, 0.0),
                (Camera::framing(Bounds::EMPTY, 45.0, 1.0), UVec2::ONE),
                &Settings { backend: self.backend, ..mode },
                false,
            )
            .unwrap();
    }

    /// How many triangles the passes are given to draw, for a view of `scene` with the `changes` to the settings.
    pub fn triangles_drawn(&mut self, scene: &Scene, camera: &Camera, changes: &str) -> usize {
        let (settings, notices, mut indices) = (settings(changes), RefCell::default(), 0);
        self.device_scene
            .sync((scene, 0.0), (Camera::framing(Bounds::EMPTY, 45.0, 1.0), UVec2::ONE), &settings, false)
            .unwrap();
        let view = View::new(camera, &self.device_scene, UVec2::ONE);
        let declare = |graph: &mut Graph| {
            let context =
                Context::new(graph, &self.device_scene, &settings, view, Limits::of(&self.device, 0), &notices);
            indices = DrawList::new(&context).opaque.iter().map(|item| item.indices.len()).sum();
        };
        self.executor.plan(declare).unwrap();
        indices / 3
    }

    /// There must be a multiple of 64 queries.
    pub fn ask(&mut self, shader: &'static Shader, queries: &[[Vec4; 3]]) -> Vec<[Vec4; 3]> {
        let (device_scene, settings, notices, rows) =
            (&self.device_scene, settings(""), RefCell::default(), queries.len() as u32 / 64);
        let running = self.executor.record(|graph| {
            let context = Context::new(
                graph,
                device_scene,
                &settings,
                View::square(Vec3::ZERO, Vec3::Z, Vec3::Y, 1),
                Limits::of(&self.device, 0),
                &notices,
            );
            let declared = (self.before)(graph, &context);
            let answers = graph.export("answers", UVec2::new(3 * 64, rows), Format::R32G32B32A32_SFLOAT);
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
        let answers = gpu::download(&self.device, &self.executor.finish(running.unwrap()).unwrap().exports[0]).unwrap();
        self.device.instance.check_validation().unwrap();
        answers
    }
}
