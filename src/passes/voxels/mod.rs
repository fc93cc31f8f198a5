//! Lit voxels, for cone tracing (Crassin et al. 2011) and for shading the hits of rays through the distance field.
//! `shaders/voxels/faces.glsl` has their layout.

mod technique;

pub(crate) use technique::*;

use glam::{UVec2, Vec4};

use crate::gpu::shaders::{self, VoxelLightConstants, VoxelStoreConstants};
use crate::gpu::{Blend, DepthTest, Format, ImageDesc, variant};
use crate::graph::{Buffer, Graph, Image, Inputs, Pass};
use crate::passes::gi::{Gatherer, Points};
use crate::passes::lights::Lights;
use crate::passes::rays::{light_queues, queue_bits, scene_for_rays};
use crate::passes::reflections::{ReflectionRays, Reflector};
use crate::passes::sdf::without_field;
use crate::passes::taa::HistoryAge;
use crate::passes::volume::{Cascades, Triangles};
use crate::passes::{Context, HDR};
use crate::shared::{Features, Gather, Queue, VOXEL_MIPS, VOXEL_SIDE, VOXEL_TILES};

/// A frame lights one cascade, which adds a bounce to it. Without earlier light, the finest gets this many rounds at
/// once.
const FIRST_ROUNDS: u32 = 12;
/// After a change, a face's history grows by one round every `SETTLING_ROUNDS`, up to `MAX_ROUNDS`. Averaging removes
/// the noise of its one cone, but slows the spread of bounces.
const SETTLING_ROUNDS: f32 = 6.0;
const MAX_ROUNDS: f32 = 8.0;

pub(crate) struct Voxels {
    /// The inputs for gathering from the voxels, with the tracers' lights.
    inputs: Inputs,
    /// The inputs for injecting light, with the shadow maps.
    lighting: Inputs,
    /// A depth mask of the faces that have a surface.
    occupancy: Image,
    surfaces: Image,
    light: Image,
}

impl Voxels {
    /// The voxels after this frame's light. With a distance `field`, it is traced in place of cones.
    pub fn lit(
        graph: &mut Graph,
        context: &Context,
        lights: &Lights,
        field: Option<&Inputs>,
        past: HistoryAge,
    ) -> Self {
        let cascades = Cascades::new(context);
        let (size, layers) = (VOXEL_SIDE * VOXEL_TILES * UVec2::new(3, 2), cascades.list.len() as u32);
        let mips = if field.is_some() { 1 } else { VOXEL_MIPS };
        let mut atlas =
            |name, format, mips| graph.cache(name, ImageDesc { layers, mips, ..ImageDesc::new(size, format) });
        let (surfaces, light) = (atlas("voxels.surfaces", Format::R32G32_UINT, 1), atlas("voxels.light", HDR, mips));
        let occupancy = atlas("voxels.occupancy", Format::D16_UNORM, 1);
        let features = context.scene.features;
        let emission = (features.any(Features::EMISSION) && features.any(Features::SPECULAR))
            .then(|| atlas("voxels.emitted", HDR, mips));

        // No ray finds an emitter here, so they are sampled whatever the path tracer's settings say.
        let emitters = context.scene.traced.has_emitters.then_some(Queue::Emitters);
        // Shadows may trace a field that the voxels do not.
        let volume_inputs = (field.or(lights.field.as_ref()))
            .map_or_else(without_field, Inputs::clone)
            .with(&cascades.inputs)
            .read("voxelSurfaces", surfaces)
            .read("voxelLight", light)
            .read("voxelEmission", emission)
            .specialize(variant::EMISSIVE_VOXELS, emission.is_some())
            .specialize(variant::TRACE_SDF, field.is_some())
            .specialize(variant::SOLID_ANGLES, true)
            .specialize(variant::QUEUES, queue_bits(&light_queues(context)) | queue_bits(emitters.as_slice()));
        let scene = scene_for_rays(context);
        let lighting = scene.clone().with(&lights.inputs).with(&volume_inputs);
        let voxels = Self { inputs: scene.with(&volume_inputs), lighting, occupancy, surfaces, light };

        let (mut moved, mut changed) = (Vec::new(), Vec::new());
        for (&cascade, layer) in cascades.list.iter().zip(0..) {
            let key = cascade.contents_key(context);
            let stale = [Some(occupancy), Some(surfaces), emission]
                .map(|it| it.is_some_and(|it| graph.is_stale(it.layer(layer), key)));
            if stale.contains(&true) {
                let triangles = Triangles::within(context, cascade, layer);
                voxelise(
                    graph,
                    &triangles,
                    &cascades.inputs,
                    [occupancy, surfaces].map(|it| it.layer(layer)),
                    emission.map(|it| it.layer(layer)),
                );
            }
            moved.push(graph.is_stale(light.layer(layer), cascade.place_key()) || past.world_frames == 0);
            changed.push(stale.contains(&true));
        }
        for layer in (0..layers).filter(|&layer| moved[layer as usize]) {
            voxels.store(graph, layer, None, 0.0);
        }
        voxels.inject_light(graph, &moved, &changed, past);

        let shown = graph.image("voxels.view", context.view.size, HDR);
        graph.fullscreen("voxels.view", &shaders::VOXEL_VIEW).with(&voxels.inputs).draw_into(shown);
        voxels
    }

    /// Coarse cascades go first, since the finer ones' cones end in them.
    fn inject_light(&self, graph: &mut Graph, moved: &[bool], changed: &[bool], past: HistoryAge) {
        let (count, is_new) = (moved.len() as u32, moved[moved.len() - 1]);
        // The finest has every other frame, and the rest take turns.
        let in_turn =
            if count > 1 && past.world_frames.is_multiple_of(2) { 1 + past.world_frames / 2 % (count - 1) } else { 0 };
        for layer in (0..count).rev() {
            let period = if layer == 0 { count.min(2) } else { 2 * (count - 1) };
            let index = FIRST_ROUNDS + past.world_frames / period;
            if is_new {
                let rounds = if layer == 0 { FIRST_ROUNDS } else { FIRST_ROUNDS / 4 };
                (0..rounds).for_each(|round| self.round(graph, layer, layer, round, 0.0));
            } else if moved[layer as usize] {
                // A cascade that has moved has no light to gather yet, so it gathers from the next, which has all the
                // bounces.
                self.round(graph, layer, layer + 1, index, 0.0);
            } else if changed[layer as usize] || layer == in_turn {
                let averaged = (1.0 + (past.world_same_scene / period) as f32 / SETTLING_ROUNDS).min(MAX_ROUNDS);
                self.round(graph, layer, layer, index, 1.0 - 1.0 / averaged);
            }
        }
    }

    /// One round of light injection, which gathers from no cascade finer than `finest`.
    fn round(&self, graph: &mut Graph, layer: u32, finest: u32, round_index: u32, history_weight: f32) {
        let name = format!("voxels.{layer}.inject");
        let images =
            ["irradiance", "previous"].map(|what| graph.image(&format!("{name}.{what}"), self.light.size, HDR));
        let constants = VoxelLightConstants { cascade: layer as i32, finest: finest as i32, round_index };
        draw_faces(
            graph.fullscreen(&name, &shaders::VOXEL_LIGHT).with(&self.lighting).constants(constants),
            self.occupancy.layer(layer),
            &images,
        );
        self.store(graph, layer, Some(images), history_weight);
    }

    /// Blends a round's samples into a cascade's light. With no round, it clears the faces to black.
    fn store(&self, graph: &mut Graph, layer: u32, round: Option<[Image; 2]>, history_weight: f32) {
        let light = self.light.layer(layer);
        let pass = graph
            .fullscreen(&format!("voxels.{layer}.store"), &shaders::VOXEL_STORE)
            .read("irradiance", round.map(|[irradiance, _]| irradiance))
            .read("previous", round.map(|[_, previous]| previous))
            .read("surfaces", self.surfaces.layer(layer))
            .specialize(variant::CLEAR_FACES, round.is_none())
            .constants(VoxelStoreConstants { history_weight });
        draw_faces(pass, self.occupancy.layer(layer), &[light.mip(0)]);
        filter(graph, &format!("voxels.{layer}.filter"), light);
    }
}

impl Gatherer for Voxels {
    fn gather(&self, graph: &mut Graph, name: &str, points: &Points, purpose: Gather, lights: &Inputs) -> Buffer {
        points.gather_with(graph, name, &shaders::VOXEL_GATHER, &self.inputs.clone().with(lights), purpose)
    }
}

impl Reflector for Voxels {
    fn reflect(&self, graph: &mut Graph, name: &str, rays: &ReflectionRays) {
        rays.trace_with(graph, name, &shaders::VOXEL_REFLECT, &self.inputs);
    }
}

fn voxelise(
    graph: &mut Graph,
    triangles: &Triangles,
    volume: &Inputs,
    [occupancy, surfaces]: [Image; 2],
    emission: Option<Image>,
) {
    let name = format!("voxels.{}", triangles.constants.cascade);
    let frontmost = graph.buffer(
        &format!("{name}.frontmost"),
        2 * 4 * u64::from(surfaces.size.element_product()),
        Format::R32_UINT,
    );
    graph.reset(frontmost, &[]);
    triangles.scan(
        graph,
        &format!("{name}.voxelise"),
        &shaders::VOXELISE,
        &volume.clone().write("frontmost", frontmost),
    );
    graph
        .fullscreen(&format!("{name}.occupancy"), &shaders::VOXEL_OCCUPANCY)
        .read("frontmost", frontmost)
        .draw_into_depth(occupancy);
    let emission_target = emission
        .map_or_else(|| graph.image(&format!("{name}.unused"), surfaces.size, Format::R8_UNORM), |it| it.mip(0));
    let pass = graph
        .fullscreen(&format!("{name}.surfaces"), &shaders::VOXEL_SURFACES)
        .with(&triangles.inputs)
        .with(volume)
        .read("frontmost", frontmost)
        .constants(triangles.constants);
    draw_faces(pass, occupancy, &[surfaces, emission_target]);
    emission.into_iter().for_each(|emission| filter(graph, &format!("{name}.emitted"), emission));
}

fn filter(graph: &mut Graph, name: &str, faces: Image) {
    for mip in 1..faces.mips() {
        let pass = graph.fullscreen(&format!("{name}.{mip}"), &shaders::VOXEL_FILTER);
        pass.read("finer", faces.mip(mip - 1)).draw_into(faces.mip(mip));
    }
}

/// Ends a pass over the faces that have a surface. The rest are zero.
fn draw_faces(pass: Pass, occupancy: Image, targets: &[Image]) {
    let pass = targets.iter().fold(pass, |pass, &target| pass.cleared(target, Vec4::ZERO));
    pass.only_where(DepthTest::Farther, occupancy).draw_fullscreen(Blend::Off);
}
