//! Routes file operations to the parts of the workspace, and the results of background jobs back to them.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::dialog::Dialog;
use super::dropped::{self, DropAction};
use super::import::{Import, Refit};
use super::messages::Level;
use super::open::{AfterClose, Opened, Start};
use super::path_dialog::Purpose;
use super::state::Workspace;
use super::{export, reload, screenshot};
use crate::formats::ToneMapping;
use crate::render::annotations::annotate;
use crate::scene::Pixels;
use crate::settings::TRANSPARENT;
use crate::viewer::edit::Editor;
use crate::viewer::system::{Autosave, Job, JobKind};

impl Workspace {
    /// Runs `job` in the background, and later `finish` with its result. Its warnings are shown. If it fails, the error
    /// is shown and `finish` is not called.
    pub fn spawn<T: Send + 'static>(&mut self, job: Job<T>, finish: impl FnOnce(&mut Self, T) + Send + 'static) {
        let is_load = job.kind == JobKind::Load;
        if is_load {
            self.messages.dismiss_failed_loads();
        }
        self.jobs.spawn(job, move |workspace, result, warnings| match result {
            Ok(value) => {
                finish(workspace, value);
                workspace.messages.warnings(warnings);
            }
            Err(error) if is_load => workspace.messages.failed_load(format!("{error:#}")),
            Err(error) => workspace.messages.error(format!("{error:#}")),
        });
    }

    /// Finishes completed jobs, autosaves, and reloads changed files. Returns whether the overlay needs a redraw.
    pub fn update(&mut self) -> bool {
        let mut redraw = false;
        while let Some(ended) = self.jobs.finished() {
            match ended {
                Ok(finish) => finish(self),
                Err(label) => self.messages.error(format!("{label} failed")),
            }
            redraw = true;
        }
        if self.session.track_revision(self.editor.revision()) {
            self.reloader.watch(self.editor.scene(), &self.session.document);
        }
        let autosave_failed = self.session.is_autosave_due() && self.autosave().is_none() && self.has_unsaved_work();
        redraw | autosave_failed | self.reload_changed_files()
    }

    /// When `update` will next have something to do.
    pub fn deadline(&self) -> Option<Instant> {
        self.reloader.deadline().into_iter().chain(self.session.autosave_at()).min()
    }

    /// Opens the first scene. If that fails, an empty one takes its place, so that no save can overwrite the file.
    pub fn start(&mut self, start: Start) {
        let job = self.session.start_job(start.clone());
        self.spawn(job, |workspace, opened| match opened {
            // The user began a scene of their own while a second try was being read.
            _ if workspace.has_unsaved_work() => workspace.close_scene(AfterClose::Open(start.files)),
            Ok(opened) => {
                workspace.begin_scene(opened, start.time);
                workspace.offer_autosave();
            }
            Err(error) => {
                let error = format!("{error:#}");
                workspace.messages.failed_load(error.clone());
                workspace.close_scene_now(AfterClose::New);
                workspace.dialogs.open(Dialog::NotOpened(start));
                workspace.session.start_failure = Some(error);
            }
        });
    }

    /// Asks about unsaved work that an earlier run left, if there is any.
    pub fn offer_autosave(&mut self) {
        self.dialogs.current = self.session.storage.orphan().map(Dialog::Recover);
    }

    pub fn restore(&mut self, autosave: Autosave) {
        self.spawn(Opened::restore_job(&autosave), |workspace, opened| {
            workspace.begin_scene(opened, 0.0);
            workspace.session.storage.adopt(autosave);
        });
    }

    /// Asks first if there is unsaved work.
    pub fn close_scene(&mut self, then: AfterClose) {
        if self.has_unsaved_work() { self.dialogs.open(Dialog::Unsaved(then)) } else { self.close_scene_now(then) }
    }

    pub fn close_scene_now(&mut self, then: AfterClose) {
        let revision = self.editor.revision();
        match then {
            AfterClose::Quit if self.render.running().is_some() => self.dialogs.open(Dialog::Rendering),
            AfterClose::Quit => self.window.exit = Some(Ok(())),
            AfterClose::New => self.begin_scene(Opened::empty(), 0.0),
            AfterClose::Open(files) => self.spawn(Opened::job(files.clone()), move |workspace, opened| {
                match workspace.editor.revision() == revision {
                    true => workspace.begin_scene(opened, 0.0),
                    // The user went on editing while the files were read.
                    false => workspace.close_scene(AfterClose::Open(files)),
                }
            }),
        }
    }

    /// Switches to another scene, and has each part drop what it knew of the previous one.
    fn begin_scene(&mut self, opened: Opened, time: f64) {
        self.session.count_opened(&opened.document);
        self.view_settings.forget_scene();
        self.navigation.forget_scene();
        (self.display.unlit, self.display.metered_stops, self.entrance) = Default::default();
        self.tools.set_measuring(false);
        self.render.form.name.clear();
        self.messages.dismiss(|message| message.level != Level::Note);
        self.replace_scene(opened, time);
    }

    fn replace_scene(&mut self, Opened { scene, document }: Opened, time: f64) {
        self.navigation.show_scene(&scene, time);
        self.playback.pause_at(time);
        self.session.replace_document(document);
        self.editor = Editor::new(scene);
    }

    /// Returns whether any watched file had changed.
    fn reload_changed_files(&mut self) -> bool {
        let (scene_file, assets) = self.reloader.take_changes(&self.session.document);
        let changed = scene_file.is_some() || !assets.is_empty();
        let job = scene_file.and_then(|path| reload::scene_job(path, &self.session.document, &mut self.messages));
        if let Some(job) = job {
            self.spawn(job, Self::finish_scene_reload);
        }
        if let Some(job) = reload::assets_job(assets, self.editor.scene()) {
            self.spawn(job, |Self { editor, session, reloader, messages, .. }, assets| {
                reloader.apply(assets, editor, &session.document, messages)
            });
        }
        changed
    }

    /// A reload keeps the camera and the playback.
    fn finish_scene_reload(&mut self, mut opened: Opened) {
        if reload::accept_scene(&opened.document, &self.session.document, &self.editor, &mut self.messages) {
            opened.scene.view = Some(self.navigation.rig.camera);
            let playing = self.playback.is_playing();
            self.replace_scene(opened, self.playback.time);
            self.playback.set_playing(playing, self.editor.scene());
        }
    }

    /// Saves, asking where if the scene has no file, and then closes the scene if `then` is given.
    pub fn save(&mut self, then: Option<AfterClose>) {
        match self.session.document.path.clone() {
            Some(path) => self.save_as(&path, then),
            None => self.ask_path(Purpose::Save(then)),
        }
    }

    pub fn save_as(&mut self, path: &Path, then: Option<AfterClose>) {
        let saved = self.session.save_as(path, &mut self.editor, self.navigation.rig.camera, &mut self.messages);
        then.into_iter().filter(|_| saved).for_each(|then| self.close_scene_now(then));
    }

    /// Returns the autosave's path, if there was unsaved work and it was written.
    pub fn autosave(&mut self) -> Option<PathBuf> {
        self.session.autosave(&self.editor, self.navigation.rig.camera, &mut self.messages)
    }

    pub fn import(&mut self, path: &Path, import: Import) {
        self.spawn(import.job(path, self.editor.scene()), |workspace, loaded| {
            let Self { editor, session, window, messages, .. } = workspace;
            if let Some(refit) = loaded.apply(editor, &session.storage, window, messages) {
                workspace.frame(refit == Refit::Selection);
                workspace.navigation.reset_speed();
            }
        });
    }

    /// Opens or imports files that were dropped on the window together.
    pub fn take_dropped(&mut self, paths: &[PathBuf]) {
        for action in dropped::actions(paths, &self.session.document, &self.editor, &self.tools) {
            match action {
                DropAction::Open(files) => self.close_scene(AfterClose::Open(files)),
                DropAction::Import(path, import) => self.import(path, import),
                DropAction::Note(text) => self.messages.note(text),
            }
        }
    }

    pub fn export(&mut self, path: PathBuf, selection: bool, raw: bool) {
        let node = self.editor.selection().last().copied().filter(|_| selection);
        let job = export::job(path, &self.posed(), &self.session.document, node, raw);
        self.spawn(job, |workspace, path| workspace.messages.note(format!("Exported {}", path.display())));
    }

    pub fn save_screenshot(&mut self, mut pixels: Pixels, tone_mapping: Option<ToneMapping>) {
        // An image of the graph is not tone mapped, and is saved as it is.
        if tone_mapping.is_some() {
            annotate(&mut pixels, self.editor.scene(), &self.settings(), self.shown_camera());
        }
        let job = screenshot::job(pixels, self.settings()[TRANSPARENT], tone_mapping);
        self.spawn(job, |workspace, path| workspace.messages.saved(&path));
    }

    pub fn start_render(&mut self) {
        match self.render.start(&self.posed(), self.navigation.rig.camera, &self.session.document) {
            Ok(job) => {
                self.messages.dismiss_failed_loads();
                self.spawn(job, |workspace, path| path.iter().for_each(|path| workspace.messages.saved(path)));
            }
            Err(error) => self.messages.failed_load(error.to_string()),
        }
    }
}
