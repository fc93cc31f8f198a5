//! Batches meshes into draws, for every pass that draws them.

use std::collections::HashMap;

use ash::vk::VertexInputRate as Rate;
use glam::{UVec4, Vec4};

use super::cull::Item;
use crate::device_scene::{DeviceScene, Material, rows};
use crate::gpu::{Cull, Format, RasterState, Shader, VertexLayout, shaders, variant};
use crate::graph::{Data, Draw, Inputs, Pass, Style};
use crate::shared::Features;

/// Positions, packed attributes, each instance's transform, and the later UVs.
const VERTICES: VertexLayout = &[POSITIONS, ATTRIBUTES, (48, Rate::INSTANCE, Format::R32G32B32A32_SFLOAT), LATER_UVS];
/// The first three, with the transform of the last frame and where its vertices were.
const MOVING_VERTICES: VertexLayout = &[POSITIONS, ATTRIBUTES, (112, Rate::INSTANCE, Format::R32G32B32A32_SFLOAT)];
const POSITIONS: (u32, Rate, Format) = (12, Rate::VERTEX, Format::R32G32B32_SFLOAT);
const LATER_UVS: (u32, Rate, Format) = (16, Rate::VERTEX, Format::R32G32B32A32_SFLOAT);
const ATTRIBUTES: (u32, Rate, Format) = (32, Rate::VERTEX, Format::R32G32B32A32_UINT);

/// How a pass draws its items.
#[derive(Clone, Copy)]
pub(crate) struct Look {
    pub vertex: &'static Shader,
    pub fragment: Option<&'static Shader>,
    pub state: RasterState,
    /// Features that the pass has no use for.
    pub ignored: Features,
    /// Back faces are drawn even where the material is one-sided.
    pub every_face: bool,
}

impl Look {
    /// With each material's own maps and features.
    pub fn shaded(fragment: &'static Shader, state: RasterState) -> Self {
        Self {
            vertex: &shaders::MESH_VERT,
            fragment: Some(fragment),
            state,
            ignored: Features::NONE,
            every_face: false,
        }
    }

    /// Only depth, with masks cut out.
    pub fn depth(state: RasterState) -> Self {
        Self { vertex: &shaders::DEPTH_VERT, fragment: None, ..Self::shaded(&shaders::CUTOUT, state) }
    }

    /// The faces to cull in each drawing of an item. Sorting cannot order the two sides of a blended shell.
    fn culls(&self, item: &Item, material: &Material) -> &'static [Cull] {
        match item.features {
            features if features.any(Features::BACKED) => &[Cull::Back],
            _ if self.every_face => &[Cull::Nothing],
            features if features.any(Features::ONE_SIDED) => &[Cull::Back],
            features if features.without(self.ignored).any(Features::TRANSLUCENT) && material.solid => &[Cull::Back],
            features if features.without(self.ignored).any(Features::BLEND) => &[Cull::Front, Cull::Back],
            _ => &[Cull::Nothing],
        }
    }

    fn style(&self, scene: &DeviceScene, material: Option<&Material>, cull: Cull, mirrored: bool) -> Style {
        let vertices = if self.vertex == &shaders::OBJECT_MOTION_VERT { MOVING_VERTICES } else { VERTICES };
        let state = RasterState { vertices, cull, mirrored, ..self.state };
        let Some(material) = material else {
            return Style {
                shaders: [self.vertex].into_iter().chain(self.fragment).collect(),
                state,
                inputs: Inputs::default(),
            };
        };
        // Cheap features are the scene's, so that materials share pipelines.
        let shared = Features::SPECULAR | Features::TINTED_SPECULAR | Features::EMISSION | Features::EMITS_BEHIND;
        let own = material.features.without(shared | Features::DRAWN_FORWARD | Features::CASTS_CAUSTICS)
            | scene.features.only(shared);
        let inputs = material.inputs.clone().specialize(variant::FEATURES, own.without(self.ignored));
        match self.fragment {
            Some(fragment) => Style { shaders: vec![self.vertex, fragment], state, inputs },
            None => Style {
                shaders: vec![&shaders::CUTOUT_VERT, &shaders::CUTOUT],
                state,
                inputs: inputs.specialize(variant::MAPS, material.maps & 1),
            },
        }
    }
}

/// Ends `pass` by drawing `items` in their order, each as `look` says.
pub(crate) fn draw<'a>(
    pass: Pass,
    scene: &DeviceScene,
    items: impl IntoIterator<Item = &'a Item<'a>>,
    look: impl Fn(&Item) -> Look,
) {
    let (mut styles, mut known) = (Vec::new(), HashMap::new());
    let (mut draws, mut instances, mut last_batch) = (Vec::<Draw>::new(), Vec::new(), None);
    for (item, instance) in items.into_iter().zip(0..) {
        let (object, material, look) = (item.object, &scene.materials.list[item.material], look(item));
        instances.extend(rows(&object.world));
        if look.vertex == &shaders::OBJECT_MOTION_VERT {
            instances.extend(rows(&object.previous));
            // In two halves, since a float holds only 24 bits.
            instances.push(
                object.previous_vertex.map_or(Vec4::ZERO, |at| UVec4::new(at >> 16, at & 0xffff, 0, 1).as_vec4()),
            );
        }
        let cut_out = look.fragment.is_none() && item.features.any(Features::MASK);
        let textured =
            cut_out || look.fragment.is_some_and(|shader| shader.slots.iter().any(|slot| slot.name == "material"));
        for &cull in look.culls(item, material) {
            let key = (textured.then_some(item.material), cull, object.mirrored && (textured || cull != Cull::Nothing));
            let style = *known.entry(key).or_insert_with(|| {
                styles.push(look.style(scene, textured.then_some(material), cull, key.2));
                styles.len() - 1
            });
            match (draws.last_mut(), last_batch.replace((style, item.batch()))) {
                (Some(last), Some(batch)) if batch == (style, item.batch()) => last.instances.end += 1,
                _ => draws.push(Draw {
                    style,
                    geometry: object.mesh.raster.get().map(|mesh| mesh.geometry.clone()),
                    elements: item.indices.clone(),
                    instances: instance..instance + 1,
                }),
            }
        }
    }
    pass.draw(styles, Some(Data::rows(&instances)), draws);
}
