//! All of a scene that decides its light. Every struct is taken apart with no `..`, so that a new field fails the build
//! until it is either written or named as having no effect.

use std::collections::HashMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::digest::{Digest, Digestible, by_fields, by_variants};
use crate::scene::{
    Alpha, Camera, Classic, Environment, Falloff, FovAxis, Instance, Lens, Light, LightKind, Map, Material, Mesh,
    Minify, Node, Panorama, Part, Placed, PointsAndLines, Pose, Probe, Projection, Sampler, Scene, Section, Slot,
    Surroundings, Texture, Wrap,
};
use crate::settings::Mode;
use crate::settings::{MODE, Needs, Settings};

/// What is shown of `scene` at `time`. Whatever is hidden or unused plays no part.
pub(super) fn write_scene(digest: &mut Digest, scene: &Scene, time: f64, settings: &Settings) {
    #[rustfmt::skip]
    let Scene {
        nodes, textures, environment, section,
        // These act through the pose.
        meshes: _, materials: _, skins: _, animations: _, step_rate: _, deform_cache: _,
        // These are drawn on the finished picture, and are in that one's signature.
        measurements: _,
        // A frame has its own camera and settings, and where an image came from changes nothing.
        view: _, settings: _, model_images: _, source: _,
    } = scene;
    let Pose { instances, lights, probes, materials, world: _, cameras: _, bounds: _, subject: _ } = scene.pose(time);

    let meshes = HashMap::<_, _>::from_iter(instances.iter().map(|it| (address(&it.mesh), &*it.mesh)));
    let meshes: HashMap<_, _> = meshes.into_par_iter().map(|(address, mesh)| (address, Digest::of(mesh))).collect();
    let materials = Vec::from_iter(materials.iter().map(|it| Digest::of(&(it, images_of(it, textures)))));
    digest.write(&instances.len());
    for Instance { node, mesh, world } in &instances {
        digest.write(&(meshes[&address(mesh)], world));
        digest.write(&Vec::from_iter(materials_of(&nodes[*node]).iter().map(|&index| materials.get(index))));
    }
    digest.write(&lights);
    digest.write(&(settings[MODE] == Mode::Raster).then_some(probes));
    digest.write(&(environment, section));
    // The ground and the grid lie under the whole animation, so other moments decide their height.
    let has_moving_floor = settings.resolved().needs(Needs::FLOOR) && scene.is_animated();
    digest.write(&has_moving_floor.then(|| scene.sampled_poses().filter_map(|pose| pose.lowest()).reduce(f64::min)));
}

fn address(mesh: &Arc<Mesh>) -> usize {
    Arc::as_ptr(mesh).addr()
}

fn materials_of(node: &Node) -> &[usize] {
    #[rustfmt::skip]
    let Node {
        materials,
        // These act through the pose.
        parent: _, transform: _, hidden: _, mesh: _, skin: _, morph_weights: _, light: _, camera: _, probe: _,
        step: _, spin: _, sway: _, sway_period: _, up: _,
        // These tell only where the node came from.
        name: _, shape: _, placement: _, part: _, source_index: _,
    } = node;
    materials
}

/// For each slot, its map and a digest of that map's image, if the map is on and the image was found.
fn images_of<'a>(material: &'a Material, textures: &[Texture]) -> Vec<Option<(&'a Map, u64)>> {
    let image = |slot| {
        let map = material.map(slot)?;
        let Texture { pixels, name: _, path: _ } = textures.get(map.texture)?;
        let bitmap = pixels.as_ref()?;
        Some((map, Digest::of(&((bitmap.width, bitmap.height), bitmap.checksum))))
    };
    Slot::ALL.map(image).into()
}

impl Digestible for Mesh {
    fn write_to(&self, digest: &mut Digest) {
        #[rustfmt::skip]
        let Self {
            positions, normals, tangents, uvs, colors, triangles, backed, parts, points_and_lines,
            // A posed mesh has been deformed by these already.
            joints: _, weights: _, morph_targets: _, faceted_parts: _,
            name: _, bounds: _,
        } = self;
        digest.write_plain(positions);
        digest.write_plain(normals);
        digest.write_plain(tangents);
        uvs.iter().for_each(|set| digest.write_plain(set));
        digest.write_plain(colors);
        digest.write_plain(triangles);
        digest.write_plain(bytemuck::cast_slice::<bool, u8>(backed));
        digest.write(&(parts, points_and_lines));
    }
}

impl Digestible for Part {
    fn write_to(&self, digest: &mut Digest) {
        let Self { triangles } = self;
        digest.write(&(triangles.start, triangles.end));
    }
}

impl Digestible for PointsAndLines {
    fn write_to(&self, digest: &mut Digest) {
        let Self { part, points, lines, has_normals } = self;
        digest.write(&(part, has_normals));
        digest.write_plain(points);
        digest.write_plain(lines);
    }
}

// `images_of` has the maps, since a map's index of a texture says nothing of the image.
impl Digestible for Material {
    fn write_to(&self, digest: &mut Digest) {
        let (alpha, switches, classic) = self.non_numeric();
        self.parameters().for_each(|(_, numbers)| numbers.iter().for_each(|number| digest.write(number)));
        digest.write(&alpha);
        switches.iter().for_each(|switch| digest.write(switch));
        digest.write(&classic);
    }
}

by_fields!(Map { sampler, uv_set, offset, rotation, scale } ignoring { texture, enabled });
by_fields!(Classic { ambient, specular, shininess });
by_variants!(Alpha { Opaque, Mask(cutoff), Blend });
by_variants!(Wrap { Repeat, Clamp, Mirror });
by_variants!(Minify { Nearest, Linear, NearestMipNearest, LinearMipNearest, NearestMipLinear, LinearMipLinear });

impl Digestible for Sampler {
    fn write_to(&self, digest: &mut Digest) {
        let Self { wrap, nearest, minify } = self;
        digest.write(&(wrap.as_slice(), (nearest, minify)));
    }
}

impl<T: Digestible> Digestible for Placed<T> {
    fn write_to(&self, digest: &mut Digest) {
        let Self { world, item, node: _ } = self;
        digest.write(&(world, item));
    }
}

by_fields!(Light { kind, color, intensity, range, falloff, shadows });
by_variants!(LightKind { Directional { angle }, Point { radius }, Spot { radius, inner, outer }, Area { size } });
by_variants!(Falloff { InverseSquare, Polynomial { constant, linear, quadratic } });
by_fields!(Probe { size, offset, blend });

by_fields!(Camera { eye, target, up, lens });
by_fields!(Lens { projection, axis, near });
by_variants!(FovAxis { Vertical, Horizontal, Diagonal, Smaller, Larger });
by_variants!(Projection { Perspective { fov }, Orthographic { height } });
by_fields!(Section { normal, offset });

// A default sun is among the lights by now.
by_fields!(Environment { surroundings, rotation, intensity, haze, background } ignoring { default_sun });

impl Digestible for Surroundings {
    fn write_to(&self, digest: &mut Digest) {
        match self {
            Self::Sky => digest.write("sky"),
            Self::BuiltIn(which) => digest.write(&("built-in", which.name())),
            Self::Constant(radiance) => digest.write(&("constant", radiance)),
            Self::File { image, path: _ } => digest.write(&("file", image.as_deref())),
        }
    }
}

impl Digestible for Panorama {
    fn write_to(&self, digest: &mut Digest) {
        let Self { width, height, pixels } = self;
        digest.write(&(width, height));
        digest.write_plain(pixels);
    }
}
