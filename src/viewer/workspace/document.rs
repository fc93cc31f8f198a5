//! The scene as a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use super::first_look::dress;
use crate::formats::{Inputs, ModelOptions, Report, read_file, scene_file};
use crate::render::setup;
use crate::scene::Scene;
use crate::viewer::edit::Revision;

/// Applies the rest of the command line to a scene that has just been opened.
pub(crate) type Prepare = dyn Fn(&mut Scene) -> anyhow::Result<()> + Send + Sync;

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

#[derive(Default)]
pub(crate) struct Document {
    pub name: String,
    /// Absolute. `None` until the scene has been saved.
    pub path: Option<PathBuf>,
    /// Whether there is a scene yet.
    pub is_open: bool,
    pub is_showcase: bool,
    /// Its files, and the scene that they give when they are opened with no options.
    pub(super) source: Option<(Vec<PathBuf>, Scene)>,
    /// `None` for a restored autosave, which is unsaved from the start.
    pub(super) saved: Option<Revision>,
    /// The file as this viewer last read or wrote it, to tell other programs' changes from its own.
    pub(super) on_disk: Vec<u8>,
    /// The revision that files were last watched and an autosave was last planned for.
    pub(super) tended: Option<Revision>,
    pub autosave_at: Option<Instant>,
    /// The command line's options, which a reload applies again until a save has put them in the file.
    pub(super) prepare: Option<Arc<Prepare>>,
}

impl Document {
    pub(super) fn untitled() -> Self {
        Self { name: "Untitled".into(), is_open: true, saved: Some(Revision::default()), ..Self::default() }
    }

    /// The files that no render or export of `scene` may replace.
    pub(super) fn inputs(&self, scene: &Scene) -> Inputs {
        let opened = self.source.iter().flat_map(|(files, _)| files);
        Inputs::new(&Vec::from_iter(opened.chain(&self.path).cloned())).with_scene(scene)
    }
}

/// Something that ends the work on the present scene.
#[derive(Clone, Debug)]
pub(crate) enum Leave {
    Quit,
    New,
    /// With no files, the showcase.
    Open(Vec<PathBuf>),
}

/// A scene that has been read and prepared.
pub(super) struct Opened {
    pub scene: Scene,
    pub document: Document,
}

impl Opened {
    pub fn read(
        files: &[PathBuf],
        options: &ModelOptions,
        prepare: Option<Arc<Prepare>>,
        chooses_light: bool,
        report: &mut Report,
    ) -> anyhow::Result<Self> {
        let path = files.first().filter(|path| files.len() == 1 && scene_file::is_scene_file(path));
        let on_disk = path.map(|path| contents(path)).unwrap_or_default();
        let mut scene = scene_file::open(files, options, report)?;
        let is_plain = (&options.scene, &options.variant, &options.animation, options.up)
            == (&None, &None, &None, Default::default());
        let source = is_plain.then(|| (files.iter().map(|file| scene_file::absolute(file)).collect(), scene.clone()));
        if setup::are_models(files) {
            dress(&mut scene, chooses_light);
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

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into()
}

pub(super) fn contents(path: &Path) -> Vec<u8> {
    read_file(path, &mut Report::default()).unwrap_or_default()
}
