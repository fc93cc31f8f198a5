//! Brings models and images into the scene, in the background.

use std::path::Path;

use super::document::{Leave, file_name};
use super::state::{Panel, Workspace};
use crate::formats::{self, ModelOptions, Report, scene_file};
use crate::scene::{Environment, Scene, Slot, Surroundings};
use crate::viewer::camera::Rig;
use crate::viewer::edit::Edit;
use crate::viewer::system::Access;

impl Workspace {
    /// Adds a model under `name`, or under its file's if that is empty. With `alone`, it replaces an untouched
    /// showcase, which is only there until the user has something of their own.
    pub fn load_model(&mut self, path: &Path, name: &str, alone: bool) {
        let (file, name) = (path.to_owned(), name.to_owned());
        let work = move |report: &mut Report| Ok(scene_file::open(&[file], &ModelOptions::default(), report)?);
        self.spawn(format!("Loading {}", file_name(path)), Access::Reads, work, move |workspace, model| {
            if alone && workspace.document.is_showcase && !workspace.has_unsaved_work() {
                workspace.leave_now(Leave::New);
            }
            workspace.insert_loaded(model, name);
        });
    }

    pub fn load_series(&mut self, path: &Path, name: &str) {
        let (file, name) = (path.to_owned(), name.to_owned());
        let work = move |report: &mut Report| Ok(scene_file::open_series(&file, report)?);
        self.spawn(format!("Loading {}", file_name(path)), Access::Reads, work, |workspace, series| {
            workspace.insert_loaded(series, name)
        });
    }

    fn insert_loaded(&mut self, mut loaded: Scene, name: String) {
        let was_empty = self.editor.scene().meshes.is_empty();
        loaded.nodes.first_mut().filter(|_| !name.is_empty()).into_iter().for_each(|root| root.name.clone_from(&name));
        self.editor.apply_alone(Edit::Insert(loaded.into()));
        self.reveal = Some(Panel::Object);
        if was_empty {
            self.frame(false);
            self.rig = Rig::new(self.rig.camera, self.rig.steering);
        }
    }

    /// Adds a texture, and puts it in a slot of a material if one is given.
    pub fn load_texture(&mut self, path: &Path, name: &str, place: Option<(usize, Slot)>) {
        let (file, name) = (scene_file::absolute(path), name.to_owned());
        let material = place.and_then(|(index, _)| self.editor.scene().materials.get(index).cloned());
        let work = move |report: &mut Report| Ok(formats::load_texture(&file, report)?);
        self.spawn(format!("Loading {}", file_name(path)), Access::Reads, work, move |workspace, mut texture| {
            if !name.is_empty() {
                texture.name = name;
            }
            // Materials may have been renumbered meanwhile.
            let place = place.filter(|(index, _)| {
                material.is_some() && workspace.editor.scene().materials.get(*index) == material.as_ref()
            });
            workspace.messages.note(format!("Loaded the texture {}", texture.name));
            workspace.editor.apply_alone(Edit::AddTexture(texture, place));
        });
    }

    pub fn load_panorama(&mut self, path: &Path) {
        let (file, path) = (path.to_owned(), scene_file::absolute(path));
        let work = move |report: &mut Report| Ok(formats::load_panorama(&file, report)?);
        self.spawn(format!("Loading {}", file_name(&path)), Access::Reads, work, |workspace, image| {
            let surroundings = Surroundings::File { path, image: Some(image.into()) };
            workspace
                .editor
                .apply_alone(Edit::Environment(Environment { surroundings, ..workspace.editor.scene().environment }));
            workspace.reveal = Some(Panel::Environment);
        });
    }
}
