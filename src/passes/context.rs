//! What every pass of a frame starts from.

use std::any::TypeId;
use std::cell::RefCell;
use std::rc::Rc;

use ash::vk::{FormatFeatureFlags, SamplerAddressMode};
use foldhash::HashMap;
use glam::Vec3;

use super::brdf_table::brdf_tables;
use super::host::{HostState, HostStates, Readback};
use super::skinning::{Skinned, skin};
use super::{HDR, View};
use crate::device_scene::DeviceScene;
use crate::gpu::shaders::{ClassicUniforms, EnvironmentUniforms};
use crate::gpu::{Device, Format, Quirks, SamplerDesc, variant};
use crate::graph::{Binding, Data, Export, Graph, Inputs};
use crate::settings::{
    BACKGROUND, Background, EXPOSURE, Needs, PHONG_AMBIENT, PHONG_DIFFUSE, PHONG_SHININESS, PHONG_SPECULAR, Resolved,
    SHADING, TANGENTS, Tangents,
};
use crate::shared::Features;

/// The most paths that the tracer has in flight at once, and the most in one wave.
#[derive(Clone, Copy)]
pub(crate) struct WaveSize {
    pub in_flight: u32,
    pub in_all: u32,
}

/// What passes choose by the device.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// A colour format of 32-bit floats if the device can blend and filter one, and else of 16-bit.
    pub precise: Format,
    pub wave: WaveSize,
    /// Whether triangles can be drawn as their edges.
    pub draws_edges: bool,
    pub draws_indirectly: bool,
    pub quirks: Quirks,
}

impl Limits {
    pub fn of(device: &Device, wave: WaveSize) -> Self {
        let needs = FormatFeatureFlags::COLOR_ATTACHMENT_BLEND | FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR;
        Self {
            precise: Some(Format::R32G32B32A32_SFLOAT).filter(|&format| device.supports(format, needs)).unwrap_or(HDR),
            wave,
            draws_edges: device.adapter.abilities.wireframe,
            draws_indirectly: device.adapter.abilities.indirect_draws,
            quirks: device.adapter.quirks,
        }
    }
}

/// What passes hand the renderer, beside their images.
#[derive(Default)]
pub(crate) struct Outbox {
    pub notices: Vec<String>,
    pub readbacks: Vec<Readback>,
}

/// A scene, seen from one place with some settings.
#[derive(Clone)]
pub(crate) struct Context<'a> {
    pub scene: &'a DeviceScene,
    pub settings: &'a Resolved,
    pub host: &'a HostStates,
    pub view: View,
    /// The view, the materials, the environment and the BSDF's tables.
    pub inputs: Inputs,
    pub limits: Limits,
    /// The vertices of the skinned and morphed objects, by node.
    pub(super) skinned: Rc<HashMap<usize, Skinned>>,
    outbox: &'a RefCell<Outbox>,
}

impl<'a> Context<'a> {
    pub fn new(
        graph: &mut Graph,
        scene: &'a DeviceScene,
        (settings, host): (&'a Resolved, &'a HostStates),
        view: View,
        limits: Limits,
        outbox: &'a RefCell<Outbox>,
    ) -> Self {
        let classic = ClassicUniforms {
            ambient: settings[PHONG_AMBIENT],
            diffuse: settings[PHONG_DIFFUSE],
            specular: settings[PHONG_SPECULAR],
            shininess: settings[PHONG_SHININESS],
        };
        let address = [SamplerAddressMode::REPEAT, SamplerAddressMode::CLAMP_TO_EDGE];
        let map = scene.environment.map.as_ref();
        // Whatever is laid behind a transparent picture is taken to be white.
        let backdrop = settings.has_backdrop().then(|| settings.plain_background().unwrap_or(Vec3::ONE));
        let blurred = map.and_then(|map| map.blurred.clone()).filter(|_| settings[BACKGROUND] == Background::Blurred);
        let inputs = brdf_tables(graph, scene)
            .read("view", view.data(scene))
            .read("materials", scene.materials.table.clone())
            .read("classic", Data::block(&classic))
            .read("environment", environment(scene, scene.environment.visible, backdrop))
            .read("panorama", map.map(|map| map.image.clone()))
            .read("seenPanorama", blurred.or(map.map(|map| map.image.clone())))
            .read("ground", Binding::Absent)
            .read("groundLight", Binding::Absent)
            .read("panoramaSampler", SamplerDesc { address, ..SamplerDesc::LINEAR })
            .read("indirectDiffuse", Binding::Absent)
            .read("indirectGlossy", Binding::Absent)
            .read("indirectShadow", Binding::Absent)
            .read("indirectRefracted", Binding::Absent)
            .specialize(variant::ON_BACKDROP, backdrop.is_some() && scene.features.any(Features::TRANSMISSION))
            .specialize(variant::PANORAMA, map.is_some())
            .specialize(variant::SHADING, settings[SHADING] as u32);
        Self { scene, settings, host, view, inputs, limits, skinned: Rc::new(skin(graph, scene)), outbox }
    }

    /// The same, with more `inputs`.
    pub fn with(&self, inputs: &Inputs) -> Self {
        Self { inputs: self.inputs.clone().with(inputs), skinned: self.skinned.clone(), ..*self }
    }

    pub fn seen_by(&self, view: View) -> Self {
        Self {
            view,
            inputs: self.inputs.clone().read("view", view.data(self.scene)),
            skinned: self.skinned.clone(),
            ..*self
        }
    }

    /// The same scene from a probe, which always sees the environment as it is.
    pub fn captured(&self, view: View) -> Self {
        let inputs = Inputs::default()
            .read("environment", environment(self.scene, true, None))
            .read("seenPanorama", self.scene.environment.map.as_ref().map(|map| map.image.clone()))
            .specialize(variant::GROUND, false);
        self.seen_by(view).with(&inputs)
    }

    /// Its `inputs`, with the triangles and maps as compute shaders read them.
    pub fn triangles(&self) -> Inputs {
        (self.inputs.clone())
            .with(&self.scene.traced.inputs)
            .specialize(variant::FEATURES, self.scene.features)
            .specialize(variant::DERIVED_TANGENTS, self.settings[TANGENTS] == Tangents::Derivatives)
    }

    pub fn culls_hidden(&self) -> bool {
        self.settings.needs(Needs::SEPARATE_CLUSTERS) && self.limits.draws_indirectly
    }

    /// What takes stored radiance to exposed radiance.
    pub fn exposure(&self) -> f32 {
        self.settings[EXPOSURE].exp2() / self.scene.pre_exposure
    }

    /// Tells the user of something that was given up.
    pub fn notice(&self, text: String) {
        self.outbox.borrow_mut().notices.push(text);
    }

    /// Has these images given to the host state of type `T`, once the frame has run.
    pub fn read_back<T: HostState>(&self, images: Vec<Export>) {
        self.outbox.borrow_mut().readbacks.push(Readback { receiver: TypeId::of::<T>(), images });
    }
}

fn environment(scene: &DeviceScene, visible: bool, backdrop: Option<Vec3>) -> Data {
    let scale = scene.environment.scale * scene.pre_exposure;
    Data::block(&EnvironmentUniforms {
        scale,
        visible: visible.into(),
        rotation: scene.environment.turn,
        alpha: backdrop.is_none().into(),
        backdrop: backdrop.unwrap_or_default() * scene.white,
    })
}
