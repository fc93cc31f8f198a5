//! Tells whether two runs rendered the same thing.

mod digest;
mod scene;
#[cfg(test)]
mod tests;

use self::digest::Digest;
use self::scene::write_scene;
use super::Frame;
use crate::formats::Layer;
use crate::settings::{ALL, Backend, Settings};

/// Raise it with any change to what the path tracer makes of the same scene and settings, so that parts from before and
/// after the change never merge. The signatures of revision 1 did not name it.
const TRACER_REVISION: u32 = 2;

/// The tracer's revision, a dash, and a digest of all that decides a frame's radiance but which samples are taken.
/// Renders that share it may be merged. Paths and names play no part.
pub(crate) fn radiance_signature(frame: &Frame) -> String {
    // A frame that shows an image of the graph is never merged, and an outline is not in the radiance.
    let Frame { scene, settings, camera, size, time, inspected: _, selection: _ } = *frame;
    let (mut digest, settings) = (Digest::default(), for_radiance(settings));
    let heeded = ALL.iter().filter(|setting| settings.mode.heeds(setting.key));
    digest.write(&Vec::from_iter(heeded.map(|setting| (setting.key, setting.get(&settings)))));
    digest.write(&(camera, size));
    write_scene(&mut digest, scene, time, &settings);
    format!("r{TRACER_REVISION}-{:016x}", digest.finish())
}

/// A digest of all that decides the file of a frame with these `layers`, which is known before it is rendered. It has
/// every setting, heeded or not, since a picture that is wrongly kept costs more than one that is rendered twice.
pub(crate) fn picture_signature(frame: &Frame, layers: &[Layer]) -> String {
    let Frame { scene, settings, camera, size, time, inspected, selection } = *frame;
    let mut digest = Digest::default();
    digest.write(&(env!("CARGO_PKG_VERSION"), TRACER_REVISION));
    digest.write(&Vec::from_iter(ALL.iter().map(|setting| (setting.key, setting.get(settings)))));
    digest.write(&(camera, size));
    digest.write(&(time, (inspected, selection)));
    digest.write(Layer::ALL.map(|layer| layers.contains(&layer)).as_slice());
    if layers.contains(&Layer::Id) {
        // That layer holds the objects' places in the scene, and their names.
        digest.write(&Vec::from_iter(scene.nodes.iter().map(|node| (&node.name, node.mesh))));
    }
    write_scene(&mut digest, scene, time, settings);
    format!("{:016x}", digest.finish())
}

/// `settings`, with a fixed value for each that leaves the radiance as it is.
fn for_radiance(settings: &Settings) -> Settings {
    let mut kept = settings.without_display();
    kept.first_sample = 0;
    // Both back ends find the same light, so machines of either kind may share a render.
    kept.backend = Backend::Auto;
    // Bloom is added after sampling, but an EXR holds it.
    if settings.bloom {
        (kept.bloom, kept.bloom_strength) = (true, settings.bloom_strength);
    }
    kept
}
