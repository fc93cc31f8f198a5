//! Tells whether two runs rendered the same thing, so that their samples may be merged.

use super::Frame;
use crate::device_scene::bits;
use crate::scene::{Material, Surroundings};
use crate::settings::{Backend, Settings};

/// FNV-1a over eight bytes at a time. Unlike the standard hasher, it is the same in every build.
struct Digest(u64);

impl Digest {
    fn bytes(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let word = chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
            self.0 = (self.0 ^ word).wrapping_mul(0x100_0000_01b3).rotate_left(29);
        }
    }

    fn text(&mut self, value: impl std::fmt::Debug) {
        self.bytes(format!("{value:?}").as_bytes());
    }
}

/// A digest of all that decides a frame's radiance but which samples are taken. Paths and names play no part.
pub(crate) fn signature(frame: &Frame) -> String {
    let (scene, mut digest) = (frame.scene, Digest(0xcbf2_9ce4_8422_2325));
    let Settings { bloom, bloom_strength, .. } = *frame.settings;
    // Both back ends find the same light, so machines of either kind may share a render.
    digest.text(
        Settings { first_sample: 0, backend: Backend::Auto, bloom, bloom_strength, ..frame.settings.without_display() }
            .changes(),
    );
    digest.text((frame.camera, frame.size));

    let pose = scene.pose(frame.time);
    let mut seen = std::collections::HashMap::new();
    for instance in &pose.instances {
        let (mesh, count) = (&instance.mesh, seen.len());
        let index = *seen.entry(std::sync::Arc::as_ptr(mesh)).or_insert_with(|| {
            let pieces = [
                bits(&mesh.positions),
                bits(&mesh.normals),
                bits(&mesh.uvs[0]),
                bits(&mesh.colors),
                bits(&mesh.triangles),
            ];
            pieces.into_iter().for_each(|piece| digest.bytes(piece));
            mesh.marks
                .iter()
                .for_each(|it| [bits(&it.points), bits(&it.lines)].into_iter().for_each(|it| digest.bytes(it)));
            count
        });
        digest.text((index, instance.world, &scene.nodes[instance.node].materials));
    }
    pose.lights.iter().for_each(|light| digest.text((light.world, light.item)));
    pose.materials.iter().for_each(|material| digest.text(Material { name: String::new(), ..material.clone() }));
    scene
        .textures
        .iter()
        .filter_map(|texture| texture.pixels.as_ref())
        .for_each(|pixels| digest.bytes(&pixels.lend().rgba));

    let environment = &scene.environment;
    digest.text((environment.rotation, environment.intensity, environment.background));
    if environment.haze > 0.0 || scene.section.is_some() {
        digest.text((environment.haze, scene.section));
    }
    if let Some(color) = frame.settings.plain_background() {
        digest.text(color);
    }
    match &environment.surroundings {
        Surroundings::File { image: Some(image), .. } => digest.bytes(bits(&image.pixels)),
        other => digest.text(other),
    }
    format!("{:016x}", digest.0)
}
