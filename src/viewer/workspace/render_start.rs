//! From the Render dialog to a running render.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::anyhow;

use super::document::file_name;
use super::path_dialog::typed_path;
use super::render_form::Subject;
use super::render_job::{Order, Watch};
use super::state::Workspace;
use crate::formats::{Error, Report, Video, VideoFormat, check_writable, extension_of, scene_file};
use crate::gpu::release_freed_memory;
use crate::render::{Movement, check_size};
use crate::viewer::system::JobKind;

impl Workspace {
    /// The file that the dialog names. A name that is only a name is beside the scene's file, or in the working folder.
    pub fn render_path(&self) -> PathBuf {
        let (form, beside) = (&self.render_form, self.document.path.as_deref().and_then(Path::parent));
        let base = beside.map_or_else(|| scene_file::absolute(Path::new(".")), Path::to_owned);
        let own = format!("{}-render", Path::new(&self.document.name).with_extension("").display());
        let path = typed_path(&base, if form.name.trim().is_empty() { &own } else { &form.name });
        let path = if path.is_dir() { path.join(own) } else { path };
        match form.formats().contains(&extension_of(&path).as_str()) {
            true => path,
            false => path.with_file_name(format!("{}.{}", file_name(&path), form.extension())),
        }
    }

    pub(super) fn order(&self) -> Order {
        let (form, scene) = (&self.render_form, self.editor.scene().clone());
        let (settings, time_limit) = form.settings(&scene);
        Order {
            settings,
            camera: self.rig.camera,
            size: form.size,
            time: if form.subject == Subject::Animation || !scene.is_animated() { 0.0 } else { self.time },
            movement: form.movement(&scene),
            fps: form.fps.into(),
            time_limit,
            path: self.render_path(),
            scene,
        }
    }

    /// Why the dialog's render cannot be made of this scene, if it cannot.
    pub fn render_obstacle(&self) -> Option<String> {
        let frames = self.render_form.movement(self.editor.scene()).numbers().end;
        match self.render_form.subject {
            Subject::Tour if self.pose().cameras.len() < 2 => {
                Some("A tour goes through the saved views, and needs two. B saves one.".into())
            }
            Subject::Animation if !self.editor.scene().is_animated() => {
                Some("Nothing in this scene is animated.".into())
            }
            _ if frames > Movement::MAX_FRAMES => Some(format!("That is over {} frames.", Movement::MAX_FRAMES)),
            _ => check_size(self.render_form.size).err().map(|why| format!("That is too large: {why}.")),
        }
    }

    /// Why the dialog's file must not or cannot be written, which would else show only after the rendering.
    pub fn check_render_path(&self) -> Result<(), Error> {
        let path = self.render_path();
        self.document.inputs(self.editor.scene()).check_outputs([&path])?;
        VideoFormat::of(&path).map_or_else(|| check_writable(&path), |format| Video::check(&path, format))
    }

    pub fn start_render(&mut self) {
        let order = self.order();
        if let Err(error) = self.check_render_path() {
            return self.messages.failed_load(error.to_string());
        }
        self.messages.settle_failed_loads();
        let (watch, device, path) =
            (self.render.insert(Arc::new(Watch::start())).clone(), self.device.clone(), order.path.clone());
        let label = format!("Rendering {}", file_name(&path));
        let work = move |report: &mut Report| {
            // The dialog must learn that it has ended, however it does.
            let result = catch_unwind(AssertUnwindSafe(|| order.carry_out(&device, &watch, report)))
                .unwrap_or_else(|_| Err(anyhow!("the renderer stopped on an internal error")));
            release_freed_memory();
            let seconds = watch.started.elapsed().as_secs_f32();
            watch.status().outcome = Some(match &result {
                Ok(true) => format!("Saved {} in {seconds:.0} s", file_name(&path)),
                Ok(false) => "Cancelled. Nothing was written.".into(),
                Err(_) => "It failed.".into(),
            });
            Ok(result?.then_some(path))
        };
        self.spawn(label, JobKind::Write, work, |workspace, path| {
            path.into_iter().for_each(|path| workspace.messages.note(format!("Saved {}", path.display())))
        });
    }
}
