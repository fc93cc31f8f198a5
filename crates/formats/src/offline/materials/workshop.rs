//! What making surfaces needs at hand: their images, and the albedos of rough interfaces.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::Vec3;

use super::albedo::Albedos;
use super::pattern::{Channel, Encoding, Lookup, Pattern};
use crate::file::{extension_of, stem_of};
use crate::scene::Texture;
use crate::texture::{Request, Source, load_textures};
use crate::{Progress, Report};

pub struct Workshop {
    scene: PathBuf,
    pub(super) albedos: Albedos,
    images: Vec<Texture>,
    /// These follow `images`. They wait until one is looked at, so that most are decoded together.
    waiting: Vec<Request<'static>>,
    indices: HashMap<Option<PathBuf>, usize>,
    /// What decoding has had to tell.
    report: Report,
}

impl Workshop {
    pub fn new(scene: &Path, progress: Arc<Progress>) -> Self {
        Self {
            scene: scene.into(),
            albedos: Albedos::default(),
            images: Vec::new(),
            waiting: Vec::new(),
            indices: HashMap::new(),
            report: Report { progress, ..Report::default() },
        }
    }

    /// The image in a `file`, which is `None` if it is missing. `encoding` is that of an image of integers.
    pub fn image(&mut self, file: Option<PathBuf>, lookup: Lookup, encoding: Encoding, channel: Channel) -> Pattern {
        // The decoder stores floats as sRGB bytes.
        let has_floats = file.as_deref().is_some_and(|file| ["exr", "hdr", "pfm"].contains(&&*extension_of(file)));
        let index = *self.indices.entry(file).or_insert_with_key(|file| {
            let name = file.as_deref().map_or("missing".into(), stem_of);
            let source = file.clone().map_or(Source::Missing(None), Source::File);
            self.waiting.push(Request { name, source, is_color: true });
            self.images.len() + self.waiting.len() - 1
        });
        Pattern::image(index, lookup, if has_floats { Encoding::Srgb } else { encoding }, channel)
    }

    pub fn mean(&mut self, pattern: &Pattern) -> Vec3 {
        if pattern.leaves().iter().any(|leaf| leaf.image >= Some(self.images.len())) {
            self.decode();
        }
        pattern.mean(&self.images)
    }

    fn decode(&mut self) {
        self.images.extend(load_textures(&self.scene, std::mem::take(&mut self.waiting), &mut self.report));
    }

    /// All the images, by the indices that patterns have.
    pub fn take_images(&mut self, report: &mut Report) -> Vec<Texture> {
        self.decode();
        self.report.files.iter().for_each(|file| report.note_read(file));
        report.warnings.append(&mut self.report.warnings);
        std::mem::take(&mut self.images)
    }
}
