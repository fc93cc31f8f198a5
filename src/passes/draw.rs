//! Culls, sorts and batches meshes, for every pass that draws them.

use std::collections::HashMap;
use std::ops::Range;

use ash::vk::VertexInputRate as Rate;
use glam::{Mat4, Vec3, Vec4};

use super::Shot;
use crate::gpu::{Cull, Format, RasterState, Shader, VertexLayout, shaders};
use crate::graph::{Data, Draw, Inputs, Pass, Style};
use crate::stage::{Features, Material, Object, Stage, rows};

/// Positions, packed attributes, and each instance's transform.
const VERTICES: VertexLayout = &[POSITIONS, ATTRIBUTES, (48, Rate::INSTANCE, Format::R32G32B32A32_SFLOAT)];
/// The same, with the transform of the last frame too.
const MOVING_VERTICES: VertexLayout = &[POSITIONS, ATTRIBUTES, (96, Rate::INSTANCE, Format::R32G32B32A32_SFLOAT)];
const POSITIONS: (u32, Rate, Format) = (12, Rate::VERTEX, Format::R32G32B32_SFLOAT);
const ATTRIBUTES: (u32, Rate, Format) = (32, Rate::VERTEX, Format::R32G32B32A32_UINT);

/// Some triangles of one part of an object.
#[derive(Clone)]
pub(crate) struct Item<'a> {
    pub object: &'a Object,
    pub material: usize,
    pub features: Features,
    indices: Range<u32>,
    /// From the eye to the middle of its nearest cluster.
    pub distance: f32,
}

/// The sides of the frustum of a projection. Reversed depth has no far plane, and the near one is all but the eye.
pub(crate) fn frustum(world_to_clip: Mat4) -> [Vec4; 4] {
    let [x, y, w] = [0, 1, 3].map(|row| world_to_clip.row(row));
    [w + x, w - x, w + y, w - y]
}

/// The clusters of `objects` that are within all the `planes`, with neighbours joined unless they must be sorted.
pub(crate) fn visible<'a>(
    stage: &'a Stage,
    objects: impl Iterator<Item = &'a Object>,
    planes: &[Vec4],
    eye: Vec3,
) -> Vec<Item<'a>> {
    let mut items: Vec<Item> = Vec::new();
    for object in objects.filter(|object| object.bounds.is_within(planes)) {
        let Some(mesh) = object.mesh.raster.get() else { continue };
        let to_local = Mat4::from(object.world).transpose();
        let local: Vec<_> = planes.iter().map(|&plane| to_local * plane).collect();
        for (clusters, &material) in mesh.parts.iter().zip(&object.materials) {
            let (features, first) = (stage.materials.list[material].features, items.len());
            for cluster in clusters.iter().filter(|cluster| cluster.bounds.is_within(&local)) {
                let distance = object.world.transform_point3(cluster.bounds.center()).distance(eye);
                match items[first..].last_mut() {
                    Some(last) if last.indices.end == cluster.indices.start && !features.any(Features::TRANSLUCENT) => {
                        (last.indices.end, last.distance) = (cluster.indices.end, last.distance.min(distance));
                    }
                    _ => items.push(Item { object, material, features, indices: cluster.indices.clone(), distance }),
                }
            }
        }
    }
    items
}

/// What the camera sees.
pub(crate) struct DrawList<'a> {
    /// Roughly nearest first, and masked ones last, so that depth tests save shading.
    pub opaque: Vec<Item<'a>>,
    /// Farthest first.
    pub translucent: Vec<Item<'a>>,
}

impl<'a> DrawList<'a> {
    pub fn new(shot: &Shot<'a>) -> Self {
        let planes = frustum(shot.view.world_to_clip());
        let items = visible(
            shot.stage,
            shot.stage.objects.iter(),
            if shot.settings.culling { &planes } else { &[] },
            shot.view.eye,
        );
        let (mut translucent, mut opaque): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|item| item.features.any(Features::TRANSLUCENT));
        // Distances fall in bands, within which like draws come together.
        let band = |item: &Item| (item.distance.log2() * 2.0).floor() as i32;
        opaque.sort_by_cached_key(|item| (item.features.any(Features::MASK), band(item), item.material, item.batch()));
        translucent.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        Self { opaque, translucent }
    }
}

impl Item<'_> {
    /// Items that are alike in this and in their style are instances of one draw.
    pub fn batch(&self) -> (bool, u64, u32, u32) {
        (self.object.mirrored, self.object.mesh.id, self.indices.start, self.indices.end)
    }
}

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

    /// The faces to cull in each drawing of a material. Sorting cannot order the two sides of a blended shell.
    fn culls(&self, material: &Material) -> &'static [Cull] {
        match material.features {
            _ if self.every_face => &[Cull::Nothing],
            features if features.any(Features::ONE_SIDED) => &[Cull::Back],
            features if features.without(self.ignored).any(Features::TRANSLUCENT) && material.solid => &[Cull::Back],
            features if features.without(self.ignored).any(Features::BLEND) => &[Cull::Front, Cull::Back],
            _ => &[Cull::Nothing],
        }
    }

    fn style(&self, stage: &Stage, material: Option<&Material>, cull: Cull, mirrored: bool) -> Style {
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
        let own = material.features.without(shared | Features::DRAWN_FORWARD) | stage.features.only(shared);
        let inputs = material.inputs.clone().specialize("FEATURES", own.without(self.ignored));
        match self.fragment {
            Some(fragment) => Style { shaders: vec![self.vertex, fragment], state, inputs },
            None => Style {
                shaders: vec![&shaders::MESH_VERT, &shaders::CUTOUT],
                state,
                inputs: inputs.specialize("MAPS", material.maps & 1),
            },
        }
    }
}

/// Ends `pass` by drawing `items` in their order, each as `look` says.
pub(crate) fn draw<'a>(
    pass: Pass,
    stage: &Stage,
    items: impl IntoIterator<Item = &'a Item<'a>>,
    look: impl Fn(&Item) -> Look,
) {
    let (mut styles, mut known) = (Vec::new(), HashMap::new());
    let (mut draws, mut instances, mut last_batch) = (Vec::<Draw>::new(), Vec::new(), None);
    for (item, instance) in items.into_iter().zip(0..) {
        let (object, material, look) = (item.object, &stage.materials.list[item.material], look(item));
        instances.extend(rows(&object.world));
        if look.vertex == &shaders::OBJECT_MOTION_VERT {
            instances.extend(rows(&object.previous));
        }
        let cut_out = look.fragment.is_none() && item.features.any(Features::MASK);
        let textured =
            cut_out || look.fragment.is_some_and(|shader| shader.slots.iter().any(|slot| slot.name == "material"));
        for &cull in look.culls(material) {
            let key = (textured.then_some(item.material), cull, object.mirrored && (textured || cull != Cull::Nothing));
            let style = *known.entry(key).or_insert_with(|| {
                styles.push(look.style(stage, textured.then_some(material), cull, key.2));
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
