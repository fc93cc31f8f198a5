//! Renders what each pixel shows, for the layers of an EXR.

use std::collections::BTreeMap;

use super::request::Product;
use super::{Frame, Renderer};
use crate::formats::{Layer, Layers};
use crate::gpu::{self, Result};
use crate::oidn::Texels;
use crate::passes::features::FEATURE_SAMPLES;
use crate::settings::{Mode, Settings};

/// The depth of the background, as in Blender. Infinity would upset a compositor's filters.
const FAR_AWAY: f32 = 1e10;

impl Renderer {
    /// They are traced, whatever the mode, from the same samples whatever range the picture has.
    pub fn layers(&mut self, frame: &Frame, wanted: &[Layer]) -> Result<Layers> {
        let Settings { backend, clay, tangents, aperture, focus, mode, .. } = *frame.settings;
        let aperture = if mode == Mode::Path { aperture } else { 0.0 };
        let settings = Settings { backend, clay, tangents, aperture, focus, ..Settings::default() };
        let settings = &Settings { mode: Mode::Path, spp: FEATURE_SAMPLES, guiding: false, ..settings };
        let frame = &Frame { settings, inspected: None, ..*frame };
        self.restart();
        while self.history.still_frames() < FEATURE_SAMPLES {
            self.record(frame, Product::Features, FEATURE_SAMPLES)?;
        }
        self.record(frame, Product::Features, 0)?;
        let output = self.finish()?;
        self.restart();
        let images = [&output.image].into_iter().chain(&output.values).map(|image| gpu::download(&self.device, image));
        let images = images.collect::<Result<Vec<Texels>>>()?;

        // An id is one more than the object's place in the scene, so it stays the same through an animation.
        let nodes = Vec::from_iter(self.scene.objects.iter().map(|object| object.node));
        let id = |object: f32| (object as usize).checked_sub(1).map_or(0.0, |object| nodes[object] as f32 + 1.0);
        let mut layers = Layers::default();
        for layer in Layer::ALL.into_iter().filter(|layer| wanted.contains(layer)) {
            for (at, &name) in layer.channels().iter().enumerate() {
                let values = match layer {
                    Layer::Albedo | Layer::Normal => images[layer as usize].iter().map(|texel| texel[at]).collect(),
                    Layer::Depth => images[2].iter().map(|it| if it[1] > 0.0 { it[0] } else { FAR_AWAY }).collect(),
                    Layer::Id => images[2].iter().map(|texel| id(texel[1])).collect(),
                };
                layers.channels.push((name, values));
            }
        }
        let names = BTreeMap::from_iter(nodes.iter().map(|&node| (node + 1, &frame.scene.nodes[node].name)));
        layers.objects = serde_json::to_string(&names).ok().filter(|_| wanted.contains(&Layer::Id));
        Ok(layers)
    }
}
