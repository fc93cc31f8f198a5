//! Brings models and images into the scene, in the background.

use std::path::Path;

use super::document::file_name;
use super::state::{Panel, Workspace};
use crate::formats::{self, ModelOptions, Report, scene_file};
use crate::scene::{Environment, Scene, Slot, Surroundings};
use crate::viewer::camera::Rig;
use crate::viewer::edit::Edit;
use crate::viewer::system::JobKind;

impl Workspace {
    /// Adds a model under `name`, or under its file's if that is empty.
    pub fn load_model(&mut self, path: &Path, name: &str) {
        let (file, name) = (path.to_owned(), name.to_owned());
        let work = move |report: &mut Report| {
            Ok((scene_file::open(std::slice::from_ref(&file), &ModelOptions::default(), report)?, file))
        };
        self.spawn(format!("Loading {}", file_name(path)), JobKind::Load, work, move |workspace, (model, file)| {
            workspace.storage.add_recent(&file);
            workspace.insert_loaded(model, name);
        });
    }

    /// Puts another model in the place of the one at `node`.
    pub fn swap_model(&mut self, node: usize, path: &Path) {
        let (file, old) = (path.to_owned(), self.editor.scene().nodes[node].placement.clone());
        let work = move |report: &mut Report| Ok(scene_file::open(&[file], &ModelOptions::default(), report)?);
        self.spawn(format!("Loading {}", file_name(path)), JobKind::Load, work, move |workspace, model| {
            // Nodes may have been renumbered meanwhile.
            match workspace.editor.scene().nodes.get(node).is_some_and(|node| node.placement == old) {
                true => workspace.editor.apply_alone(Edit::Swap(node, model.into())),
                false => workspace.insert_loaded(model, String::new()),
            }
            // One download's models are often in different units.
            workspace.frame(true);
            workspace.rig = Rig::new(workspace.rig.camera, workspace.rig.steering);
        });
    }

    pub fn load_series(&mut self, path: &Path, name: &str) {
        let (file, name) = (path.to_owned(), name.to_owned());
        let work = move |report: &mut Report| Ok(scene_file::open_series(&file, report)?);
        self.spawn(format!("Loading {}", file_name(path)), JobKind::Load, work, |workspace, series| {
            workspace.insert_loaded(series, name)
        });
    }

    fn insert_loaded(&mut self, mut loaded: Scene, name: String) {
        let was_empty = self.editor.scene().meshes.is_empty();
        loaded.nodes.iter_mut().take(usize::from(!name.is_empty())).for_each(|root| root.name.clone_from(&name));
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
        self.spawn(format!("Loading {}", file_name(path)), JobKind::Load, work, move |workspace, mut texture| {
            if !name.is_empty() {
                texture.name = name;
            }
            // Materials may have been renumbered meanwhile.
            let place = place.filter(|(index, _)| {
                material.is_some() && workspace.editor.scene().materials.get(*index) == material.as_ref()
            });
            workspace.tell_of_texture(&texture.name, place);
            workspace.editor.apply_alone(Edit::AddTexture(texture, place));
        });
    }

    /// Says where a new texture went, and why it will not be seen if it will not.
    fn tell_of_texture(&mut self, name: &str, place: Option<(usize, Slot)>) {
        let Some((material, slot)) = place else {
            let how = "To use it, select an object and choose Add a map in the Object tab.";
            return self.messages.note(format!("Loaded the texture {name}. {how}"));
        };
        let scene = self.editor.scene();
        let users = Vec::from_iter(scene.nodes.iter().filter(|node| node.materials.contains(&material)));
        let user = match users[..] {
            [node] if node.name.is_empty() => node.kind_name(),
            [node] => node.name.clone(),
            _ => format!("{} objects", users.len()),
        };
        let told = format!("{name} is now the {} map of {user}", slot_name(slot));
        if users.iter().filter_map(|node| node.mesh).all(|mesh| scene.meshes[mesh].uvs[0].is_empty()) {
            self.messages.warnings([format!("{told}, but there are no texture coordinates to place it by.")]);
        } else {
            self.messages.note(told);
        }
        self.reveal = Some(Panel::Maps);
    }

    pub fn load_panorama(&mut self, path: &Path) {
        let (file, path) = (path.to_owned(), scene_file::absolute(path));
        let work = move |report: &mut Report| Ok(formats::load_panorama(&file, report)?);
        self.spawn(format!("Loading {}", file_name(&path)), JobKind::Load, work, |workspace, image| {
            let surroundings = Surroundings::File { path, image: Some(image.into()) };
            workspace
                .editor
                .apply_alone(Edit::Environment(Environment { surroundings, ..workspace.editor.scene().environment }));
            workspace.reveal = Some(Panel::Environment);
        });
    }
}

/// In the overlay's spelling, such as "base colour".
pub(crate) fn slot_name(slot: Slot) -> String {
    slot.key().replace('_', " ").replace("color", "colour")
}
