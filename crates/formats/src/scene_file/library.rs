//! The files that a scene is built from, each loaded once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::absolute;
use crate::file::{extension_of, is_staged, stem_of};
use crate::scene::{Model, ModelFile, Panorama, Scene, Surroundings, Texture};
use crate::{Error, ModelOptions, Report, is_skybox, load_model, load_panorama, load_texture};

/// Every path in it is absolute. A file that could not be loaded has an empty entry, so that it is not forgotten.
#[derive(Clone, Default)]
pub struct Library {
    models: HashMap<ModelFile, Arc<Model>>,
    textures: HashMap<PathBuf, Texture>,
    panoramas: HashMap<PathBuf, Option<Arc<Panorama>>>,
}

impl Library {
    /// What `scene` has loaded already.
    pub fn of(scene: &Scene) -> Self {
        let mut library = Self::default();
        for placement in scene.nodes.iter().filter_map(|node| node.placement.as_ref()) {
            library.models.entry(placement.model.file.clone()).or_insert_with(|| placement.model.clone());
        }
        library.textures.extend(scene.loose_textures().map(|(path, texture)| (path.to_owned(), texture.clone())));
        if let Surroundings::File { path, image } = &scene.environment.surroundings {
            library.panoramas.insert(path.clone(), image.clone());
        }
        library
    }

    /// The files that a scene file names.
    pub(super) fn named_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.models.keys().map(|file| &file.path).chain(self.textures.keys()).chain(self.panoramas.keys())
    }

    /// Every file whose change would matter, whether or not it exists.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.named_files().chain(self.models.values().flat_map(|model| &model.sources))
    }

    /// Loads again what depends on the `changed` files, and returns only that. Fails if any of it is now broken.
    pub fn reload(&self, changed: &[PathBuf], report: &mut Report) -> Result<Self, Error> {
        let mut fresh = Self::default();
        for old in self.models.values().filter(|model| model.sources.iter().any(|path| changed.contains(path))) {
            let new = fresh.load_model(&old.file, &old.file.path, report)?;
            let loaded = |model: &Model| model.content.textures.iter().filter(|image| image.pixels.is_some()).count();
            if loaded(&new) < loaded(old) && !changed.contains(&old.file.path) {
                let cause = report.warnings.first().map_or("some of its images are gone", String::as_str);
                return Err(Error::new(&old.file.path, cause));
            }
        }
        for path in changed {
            if self.textures.contains_key(path) {
                fresh.textures.insert(path.clone(), load_texture(path, report)?);
            }
            if self.panoramas.contains_key(path) && !names_model(path) {
                fresh.panoramas.insert(path.clone(), Some(load_panorama(path, report)?.into()));
            }
        }
        Ok(fresh)
    }

    pub(super) fn updated(mut self, fresh: &Self) -> Self {
        let fresh = fresh.clone();
        self.models.extend(fresh.models);
        self.textures.extend(fresh.textures);
        self.panoramas.extend(fresh.panoramas);
        self
    }

    /// Loads a model by `path`, which is how messages should name it.
    pub(super) fn load_model(
        &mut self,
        file: &ModelFile,
        path: &Path,
        report: &mut Report,
    ) -> Result<Arc<Model>, Error> {
        if let Some(model) = self.models.get(file).filter(|model| !model.is_missing()) {
            return Ok(model.clone());
        }
        // Files that two models share must be listed for each.
        let mut own = Report {
            warnings: std::mem::take(&mut report.warnings),
            progress: report.progress.clone(),
            ..Report::default()
        };
        let content = load_model(
            path,
            &ModelOptions { scene: file.scene.clone(), variant: file.variant.clone(), ..ModelOptions::default() },
            &mut own,
        );
        report.warnings = own.warnings;
        own.files.iter().for_each(|path| report.note_read(path));
        own.missing_files.iter().for_each(|path| report.note_missing(path));
        let sources = own.files.iter().chain(&own.missing_files).map(|path| absolute(path)).collect();
        let siblings = own.models.iter().map(|path| absolute(path)).collect();
        let model = Arc::new(Model { siblings, ..Model::new(file.clone(), sources, content?) });
        self.models.insert(file.clone(), model.clone());
        Ok(model)
    }

    /// The model, or a warning and an empty one.
    pub(super) fn model(&mut self, file: &ModelFile, report: &mut Report) -> Arc<Model> {
        if let Some(model) = self.models.get(file) {
            return model.clone();
        }
        or_warn(self.load_model(file, &file.path, report), &file.path, report).unwrap_or_else(|| {
            let empty = Model::new(file.clone(), vec![file.path.clone()], Scene::default());
            self.models.entry(file.clone()).or_insert(empty.into()).clone()
        })
    }

    /// The texture, or a warning and one with no pixels.
    pub(super) fn texture(&mut self, path: &Path, report: &mut Report) -> Texture {
        let load = || or_warn(load_texture(path, report), path, report).unwrap_or_default();
        Texture {
            name: stem_of(path),
            path: Some(path.into()),
            ..self.textures.entry(path.into()).or_insert_with(load).clone()
        }
    }

    /// An image, or the environment of a model that has its own.
    pub(super) fn panorama(&mut self, path: &Path, report: &mut Report) -> Option<Arc<Panorama>> {
        if names_model(path) {
            let model = self.model(&ModelFile { path: path.into(), ..ModelFile::default() }, report);
            return match &model.content.environment.surroundings {
                Surroundings::File { image, .. } => image.clone(),
                &Surroundings::Constant(color) => {
                    Some(Panorama { width: 2, height: 1, pixels: vec![color.into(); 2] }.into())
                }
                _ => None,
            };
        }
        let load = || or_warn(load_panorama(path, report), path, report).map(Arc::from);
        self.panoramas.entry(path.into()).or_insert_with(load).clone()
    }
}

/// Whether a panorama's path is that of a scene, or of a zip or a folder that may hold one.
fn names_model(path: &Path) -> bool {
    let is_package = extension_of(path) == "zip" || path.is_dir() && !is_skybox(path);
    is_staged(path) || is_package
}

fn or_warn<T>(result: Result<T, Error>, path: &Path, report: &mut Report) -> Option<T> {
    let warn = |error| {
        report.warn(error);
        if !path.exists() {
            report.note_missing(path);
        }
    };
    result.map_err(warn).ok()
}
