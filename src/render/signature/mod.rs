//! Tells whether two runs rendered the same thing.

mod digest;
mod scene;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use self::digest::Digest;
use self::scene::write_scene;
use super::Frame;
use crate::catalog::catalog;
use crate::formats::Layer;
use crate::settings::{Effect, MODE, Setting, Settings};

/// Raise it with any change to what the path tracer makes of the same scene and settings, so that parts from before and
/// after the change never merge. The signatures of revision 1 did not name it.
const TRACER_REVISION: u32 = 3;

/// The tracer's revision, a dash, and a digest of all that decides a frame's radiance but which samples are taken.
/// Renders that share it may be merged. Paths and names play no part.
pub(crate) fn radiance_signature(frame: &Frame) -> String {
    // A frame that shows an image of the graph is never merged, and an outline is not in the radiance.
    let Frame { scene, settings, camera, size, time, inspected: _, selection: _ } = *frame;
    let (mut digest, settings) = (Digest::default(), catalog().without(settings, &[Effect::Display, Effect::Samples]));
    digest.write(&values(&settings, |setting| setting.applies_in(settings[MODE])));
    digest.write(&(camera, size));
    write_scene(&mut digest, scene, time, &settings);
    format!("r{TRACER_REVISION}-{:016x}", digest.finish())
}

/// A digest of all that decides the file of a frame with these `layers`, which is known before it is rendered. It has
/// every setting, whether or not its mode uses it, since a picture that is wrongly kept costs more than one that is
/// rendered twice.
pub(crate) fn picture_signature(frame: &Frame, layers: &[Layer]) -> String {
    let Frame { scene, settings, camera, size, time, inspected, selection } = *frame;
    let mut digest = Digest::default();
    digest.write(&(env!("CARGO_PKG_VERSION"), TRACER_REVISION));
    digest.write(&values(settings, |_| true));
    digest.write(&(camera, size));
    digest.write(&(time, (inspected, selection)));
    digest.write(&Vec::from_iter(scene.measurements.iter().map(|it| (it.from, it.to))));
    digest.write(Layer::ALL.map(|layer| layers.contains(&layer)).as_slice());
    if layers.contains(&Layer::Id) {
        // That layer holds the objects' places in the scene, and their names.
        digest.write(&Vec::from_iter(scene.nodes.iter().map(|node| (&node.name, node.mesh))));
    }
    write_scene(&mut digest, scene, time, settings);
    format!("{:016x}", digest.finish())
}

/// Each setting that passes a `test` with its value, by key, so that the order of the techniques plays no part.
fn values(settings: &Settings, test: impl Fn(&Setting) -> bool) -> Vec<(&'static str, String)> {
    let chosen = catalog().settings.iter().filter(|setting| test(setting));
    BTreeMap::from_iter(chosen.map(|setting| (&*setting.key, setting.get(settings)))).into_iter().collect()
}
