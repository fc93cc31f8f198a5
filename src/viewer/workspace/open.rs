//! Reads a scene to replace the open one.

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;

use super::document::{Document, Prepare, contents, file_name};
use super::model_defaults::apply_model_defaults;
use crate::catalog::open_scene;
use crate::formats::{ModelOptions, Report, scene_file};
use crate::render::setup::{self, FOV};
use crate::scene::{Camera, Scene};
use crate::viewer::system::{Autosave, Job, JobKind};

/// What follows the closing of the open scene.
#[derive(Clone, Debug)]
pub(crate) enum AfterClose {
    Quit,
    New,
    /// With no files, opens the showcase.
    Open(Vec<PathBuf>),
}

/// What the command line asks to have opened.
#[derive(Clone)]
pub(crate) struct Start {
    /// With none, the last saved scene is opened, or else the showcase.
    pub files: Vec<PathBuf>,
    pub options: ModelOptions,
    pub prepare: Arc<Prepare>,
    /// Seconds into the animation.
    pub time: f64,
    /// Whether `prepare` lights the scene, so that the viewer should not.
    pub chooses_light: bool,
}

impl Start {
    /// Fails as opening the files would, for when there is no window to show why.
    pub fn check(&self) -> anyhow::Result<()> {
        self.read(&self.files, &mut Report::default()).map(drop)
    }

    /// Opens `last_scene` if it is given and can be read, or else the files. The job itself always succeeds, so that
    /// its caller gets the error and can offer to try again.
    pub(super) fn job(self, last_scene: Option<PathBuf>) -> Job<anyhow::Result<Opened>> {
        let label = opening(if last_scene.is_some() { last_scene.as_slice() } else { &self.files });
        Job::new(label, JobKind::Load, move |report| {
            let last = last_scene.map(|last| self.read(&[last], report));
            let last = last.and_then(|last| last.map_err(|error| report.warnings.push(format!("{error:#}"))).ok());
            Ok(last.map_or_else(|| self.read(&self.files, report), Ok))
        })
    }

    fn read(&self, files: &[PathBuf], report: &mut Report) -> anyhow::Result<Opened> {
        Opened::read(files, &self.options, Some(self.prepare.clone()), self.chooses_light, report)
    }
}

/// A scene that has been read and prepared.
pub(super) struct Opened {
    pub scene: Scene,
    pub document: Document,
}

impl Opened {
    /// A new scene, with only the default light.
    pub fn empty() -> Self {
        let mut scene = Scene::default();
        setup::light_if_dark(&mut scene);
        scene.view = Some(Camera::look_at(DVec3::new(3.0, 2.5, 5.0), DVec3::ZERO, FOV));
        Self { scene, document: Document::untitled() }
    }

    /// Opens `files` with no options, or with none the showcase.
    pub fn job(files: Vec<PathBuf>) -> Job<Self> {
        Job::new(opening(&files), JobKind::Load, move |report| {
            Self::read(&files, &ModelOptions::default(), None, false, report)
        })
    }

    /// Opens an autosave as unsaved changes to the file that it was made from.
    pub fn restore_job(autosave: &Autosave) -> Job<Self> {
        let (file, original) = (autosave.scene.clone(), autosave.original());
        Job::new("Restoring unsaved work", JobKind::Load, move |report| {
            let scene = open_scene(&[file], &ModelOptions::default(), report)?;
            let document = Document { saved: None, ..original.map_or_else(Document::untitled, Document::of_file) };
            Ok(Self { scene, document })
        })
    }

    pub fn read(
        files: &[PathBuf],
        options: &ModelOptions,
        prepare: Option<Arc<Prepare>>,
        chooses_light: bool,
        report: &mut Report,
    ) -> anyhow::Result<Self> {
        let path = files.first().filter(|path| files.len() == 1 && scene_file::is_scene_file(path));
        let on_disk = path.map(|path| contents(path)).unwrap_or_default();
        let mut scene = open_scene(files, options, report)?;
        let is_plain = (&options.scene, &options.variant, &options.animation, options.up)
            == (&None, &None, &None, Default::default());
        let source = is_plain.then(|| (files.iter().map(|file| scene_file::absolute(file)).collect(), scene.clone()));
        if setup::are_models(files, &scene) {
            apply_model_defaults(&mut scene, chooses_light);
        }
        match &prepare {
            Some(prepare) => prepare(&mut scene)?,
            None => setup::complete(&mut scene, files),
        }
        let (name, path) = (
            files.first().map_or("Showcase".into(), |path| file_name(path)),
            path.map(|path| scene_file::absolute(path)),
        );
        Ok(Self {
            scene,
            document: Document {
                name,
                path,
                is_showcase: files.is_empty(),
                on_disk,
                prepare,
                source,
                ..Document::untitled()
            },
        })
    }
}

fn opening(files: &[PathBuf]) -> String {
    format!("Opening {}", files.first().map_or("the showcase".into(), |path| file_name(path)))
}
