//! Batches meshes into draws, for every pass that draws them.

pub(crate) mod cull;
mod technique;

pub(crate) use technique::*;

use std::rc::Rc;

use ash::vk::VertexInputRate as Rate;
use foldhash::HashMap;
use glam::Vec4;

use self::cull::Item;
use crate::device_scene::{DeviceScene, Material};
use crate::gpu::{Cull, Format, RasterState, Shader, VertexLayout, shaders, variant};
use crate::graph::{Data, Draw, Geometry, Inputs, Pass, Style};
use crate::passes::Context;
use crate::scene::rows;
use crate::shared::Features;

/// Positions, packed attributes, each instance's transform, and the third and fourth sets of UVs.
const VERTICES: VertexLayout = &[POSITIONS, ATTRIBUTES, (48, Rate::INSTANCE, Format::R32G32B32A32_SFLOAT), EXTRA_UVS];
/// The first three, with the transform of the last frame too, and the positions of the last frame.
const MOVING_VERTICES: VertexLayout =
    &[POSITIONS, ATTRIBUTES, (96, Rate::INSTANCE, Format::R32G32B32A32_SFLOAT), POSITIONS];
const POSITIONS: (u32, Rate, Format) = (12, Rate::VERTEX, Format::R32G32B32_SFLOAT);
const EXTRA_UVS: (u32, Rate, Format) = (16, Rate::VERTEX, Format::R32G32B32A32_SFLOAT);
const ATTRIBUTES: (u32, Rate, Format) = (32, Rate::VERTEX, Format::R32G32B32A32_UINT);

/// The most in one draw: few enough for `Commands::flush_draws` to come between, or what every device takes from a
/// buffer.
const INSTANCES_ON_CPU: usize = 128;
const INSTANCES_ON_GPU: usize = 65535;

/// How a pass draws its items.
#[derive(Clone, Copy)]
pub(crate) struct DrawSetup {
    pub vertex: &'static Shader,
    pub fragment: Option<&'static Shader>,
    pub state: RasterState,
    /// Features that the pass has no use for.
    pub ignored: Features,
    /// Back faces are drawn even where the material is one-sided.
    pub both_sides: bool,
    /// For a shadow map, as `Item::shadow_transform` takes it.
    pub light: Option<Vec4>,
}

impl DrawSetup {
    /// With each material's own maps and features.
    pub fn shaded(fragment: &'static Shader, state: RasterState) -> Self {
        Self {
            vertex: &shaders::MESH_VERT,
            fragment: Some(fragment),
            state,
            ignored: Features::NONE,
            both_sides: false,
            light: None,
        }
    }

    /// Only depth, with masks cut out.
    pub fn depth(state: RasterState) -> Self {
        Self { vertex: &shaders::DEPTH_VERT, fragment: None, ..Self::shaded(&shaders::CUTOUT, state) }
    }

    /// The faces to cull in each drawing of an item. Sorting cannot order the two sides of a blended shell.
    fn culls(&self, item: &Item, material: &Material) -> &'static [Cull] {
        match item.features {
            features if features.any(Features::COINCIDENT_BACK_FACE) => &[Cull::Back],
            _ if self.both_sides => &[Cull::Nothing],
            features if features.any(Features::ONE_SIDED) => &[Cull::Back],
            features if features.without(self.ignored).any(Features::TRANSLUCENT) && material.solid => &[Cull::Back],
            features if features.without(self.ignored).any(Features::BLEND) => &[Cull::Front, Cull::Back],
            _ => &[Cull::Nothing],
        }
    }

    fn shows_motion(&self) -> bool {
        std::ptr::eq(self.vertex, &shaders::OBJECT_MOTION_VERT)
    }

    fn reads_material(&self, item: &Item) -> bool {
        match self.fragment {
            Some(shader) => shader.slots.iter().any(|slot| slot.name == "material"),
            None => item.features.any(Features::MASK),
        }
    }

    fn geometry(&self, context: &Context, item: &Item) -> Option<Geometry> {
        let mesh = item.object.drawn.raster.get()?;
        let (positions, attributes, previous) =
            match context.skinned.get(&item.object.node).filter(|_| item.object.deform.is_some()) {
                Some(skinned) => (&skinned.positions, &skinned.attributes, &skinned.previous_positions),
                None => {
                    let earlier = item.object.previous_drawn.as_ref().and_then(|earlier| earlier.raster.get());
                    (&mesh.positions, &mesh.attributes, &earlier.unwrap_or(mesh).positions)
                }
            };
        let streams = [positions, attributes, if self.shows_motion() { previous } else { &mesh.extra_uvs }];
        Some(Geometry { streams: streams.map(Clone::clone), indices: item.triangles.indices.clone() })
    }

    fn style(&self, scene: &DeviceScene, material: Option<&Material>, cull: Cull, mirrored: bool) -> Style {
        let vertices = if self.shows_motion() { MOVING_VERTICES } else { VERTICES };
        let state = RasterState { vertices, cull, mirrored, ..self.state };
        let Some(material) = material else {
            return Style {
                shaders: [self.vertex].into_iter().chain(self.fragment).map(Into::into).collect(),
                state,
                inputs: Inputs::default(),
            };
        };
        // Cheap features are the scene's, so that materials share pipelines.
        let shared = Features::REFLECTANCE | Features::EMISSION | Features::EMITS_BEHIND;
        let own = material.features.without(shared | Features::DRAWN_FORWARD | Features::CASTERS)
            | scene.features.only(shared);
        let inputs = material.inputs.clone().specialize(variant::FEATURES, own.without(self.ignored));
        match self.fragment {
            Some(fragment) => Style { shaders: vec![self.vertex.into(), fragment.into()], state, inputs },
            None => Style {
                shaders: [&shaders::CUTOUT_VERT, &shaders::CUTOUT].map(Into::into).into(),
                state,
                inputs: inputs.specialize(variant::MAPS, material.maps & 1),
            },
        }
    }
}

/// Ends `pass` by drawing `items` in their order, each as `setup` says. Each is an instance, numbered in that order.
pub(crate) fn draw<'a>(
    pass: Pass,
    context: &Context,
    items: impl IntoIterator<Item = &'a Item<'a>>,
    setup: impl Fn(&Item) -> DrawSetup,
) {
    let (mut styles, mut known_styles, mut geometries) = (Vec::new(), HashMap::default(), HashMap::default());
    let (mut draws, mut instances, mut last_batch) = (Vec::<Draw>::new(), Vec::new(), None);
    let most_instances =
        if context.limits.quirks.rasterises_only_on_flush { INSTANCES_ON_CPU } else { INSTANCES_ON_GPU };
    for (item, instance) in items.into_iter().zip(0..) {
        let (object, material, setup) = (item.object, &context.scene.materials.list[item.material], setup(item));
        instances.push(rows(&setup.light.map_or(object.world, |light| item.shadow_transform(light))));
        instances.extend(setup.shows_motion().then(|| rows(&object.previous)));
        let (textured, (_, triangles, skinned, start, end)) = (setup.reads_material(item), item.batch());
        for &cull in setup.culls(item, material) {
            let key = (textured.then_some(item.material), cull, object.mirrored && (textured || cull != Cull::Nothing));
            let style = *known_styles.entry(key).or_insert_with(|| {
                styles.push(setup.style(context.scene, textured.then_some(material), cull, key.2));
                styles.len() - 1
            });
            // Indirect commands each have indices of their own.
            let batch = Some((style, triangles, skinned, (!pass.is_indirect()).then_some((start, end))));
            match draws.last_mut().filter(|last| last_batch == batch && last.instances.len() < most_instances) {
                Some(last) => last.instances.end += 1,
                None => {
                    let geometry = geometries
                        .entry((triangles, skinned))
                        .or_insert_with(|| setup.geometry(context, item).map(Rc::new));
                    draws.push(Draw {
                        style,
                        geometry: geometry.clone(),
                        elements: start..end,
                        instances: instance..instance + 1,
                    });
                }
            }
            last_batch = batch;
        }
    }
    pass.draw(styles, Some(Data::rows(&instances)), draws);
}
