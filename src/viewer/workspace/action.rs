//! What menus, buttons and keys can ask for.

use super::add::Addition;
use super::dialog::Dialog;
use super::document::Leave;
use super::path_dialog::Purpose;
use super::state::{Comparison, Panel, Tool, Workspace};
use crate::scene::Side;
use crate::settings::Mode;
use crate::viewer::camera::Steering;
use crate::viewer::edit::Edit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    New,
    Open,
    Showcase,
    Save,
    SaveAs,
    AddModel,
    AddSeries,
    AddTexture,
    AddPanorama,
    Export,
    Render,
    CopyCommand,
    Screenshot,
    Quit,
    Undo,
    Redo,
    Duplicate,
    Delete,
    Rename,
    Hide,
    SelectAll,
    Deselect,
    Use(Tool),
    LocalAxes,
    Steer(Steering),
    FrameSelection,
    FrameScene,
    LookFrom(Side),
    StepInside,
    SaveView,
    Grid,
    Wireframe,
    Section,
    Measure,
    NextMode,
    NextComparison,
    Play,
    Markers,
    Panels,
    Fullscreen,
    Capture,
    Keys,
    Messages,
    Add(Addition),
}

/// Each action's name and key. Menus, tooltips and the list of keys all come from here.
pub(crate) const COMMANDS: &[(Action, &str, &str)] = &[
    (Action::New, "New scene", "Ctrl+N"),
    (Action::Open, "Open…", "Ctrl+O"),
    (Action::Showcase, "Open the showcase", ""),
    (Action::Save, "Save", "Ctrl+S"),
    (Action::SaveAs, "Save as…", "Ctrl+Shift+S"),
    (Action::AddModel, "Add a model…", "Ctrl+I"),
    (Action::AddSeries, "Add a numbered series…", ""),
    (Action::AddTexture, "Add a texture…", ""),
    (Action::AddPanorama, "Use a panorama…", ""),
    (Action::Export, "Export as OBJ…", "Ctrl+E"),
    (Action::Render, "Render a picture or video…", "Ctrl+R"),
    (Action::CopyCommand, "Copy the render command", "Ctrl+K"),
    (Action::Screenshot, "Take a screenshot", "F12"),
    (Action::Quit, "Quit", "Ctrl+Q"),
    (Action::Undo, "Undo", "Ctrl+Z"),
    (Action::Redo, "Redo", "Ctrl+Shift+Z"),
    (Action::Redo, "Redo", "Ctrl+Y"),
    (Action::Duplicate, "Duplicate", "Ctrl+D"),
    (Action::Delete, "Delete", "Delete"),
    (Action::Rename, "Rename", "F2"),
    (Action::Hide, "Hide or show", "H"),
    (Action::SelectAll, "Select all", "Ctrl+A"),
    (Action::Deselect, "Select nothing", "Escape"),
    (Action::Use(Tool::Move), "Move", "G"),
    (Action::Use(Tool::Rotate), "Rotate", "R"),
    (Action::Use(Tool::Scale), "Scale", "T"),
    (Action::LocalAxes, "Use the object's axes", "X"),
    (Action::Steer(Steering::Orbit), "Orbit", "1"),
    (Action::Steer(Steering::Fly), "Fly", "2"),
    (Action::Steer(Steering::Walk), "Walk", "3"),
    (Action::FrameSelection, "Frame the selection", "F"),
    (Action::FrameScene, "Frame the scene", "Home"),
    (Action::LookFrom(Side::Front), "From the front", "4"),
    (Action::LookFrom(Side::Right), "From the side", "5"),
    (Action::LookFrom(Side::Top), "From the top", "6"),
    (Action::StepInside, "Step inside", "I"),
    (Action::SaveView, "Save this view", "B"),
    (Action::Grid, "Grid", "Shift+G"),
    (Action::Wireframe, "Wireframe", "K"),
    (Action::Section, "Section", "Shift+X"),
    (Action::Measure, "Measure", "N"),
    (Action::NextMode, "Next render mode", "M"),
    (Action::NextComparison, "Compare with the reference", "V"),
    (Action::Play, "Play or pause", "P"),
    (Action::Markers, "Light markers", "L"),
    (Action::Panels, "Panels", "F10"),
    (Action::Fullscreen, "Full screen", "F11"),
    (Action::Capture, "Capture in RenderDoc", "F9"),
    (Action::Keys, "Keys", "F1"),
    (Action::Messages, "Messages", ""),
];

impl Action {
    /// Its name and its key.
    pub fn describe(self) -> (&'static str, &'static str) {
        COMMANDS.iter().find(|command| command.0 == self).map_or(("", ""), |command| (command.1, command.2))
    }
}

impl Workspace {
    pub fn can(&self, action: Action) -> bool {
        match action {
            Action::Quit => true,
            _ if !self.document.is_open => false,
            Action::Undo => self.editor.undo_label().is_some(),
            Action::Redo => self.editor.redo_label().is_some(),
            Action::Deselect if self.measured.is_some() => true,
            Action::Duplicate | Action::Delete | Action::Rename | Action::Hide | Action::Deselect => {
                !self.editor.selection().is_empty()
            }
            Action::Play => self.editor.scene().is_animated(),
            Action::Capture => self.can_capture,
            _ => true,
        }
    }

    /// Whether an action that chooses or switches something has it on.
    pub fn is_on(&self, action: Action) -> bool {
        match action {
            Action::Use(tool) => self.tool == tool,
            Action::Steer(steering) => self.rig.steering == steering,
            Action::LocalAxes => self.local_axes,
            Action::Markers => self.markers,
            Action::Render => self.render_form.is_open,
            Action::Grid => self.settings().grid,
            Action::Wireframe => self.settings().wireframe,
            Action::Section => self.editor.scene().section.is_some(),
            Action::Measure => self.measured.is_some(),
            Action::Panels => self.panels,
            Action::NextComparison => self.comparison != Comparison::Off,
            _ => false,
        }
    }

    pub fn perform(&mut self, action: Action) {
        if !self.can(action) {
            return;
        }
        let (scene, selection) = (self.editor.scene().clone(), self.editor.selection().to_vec());
        match action {
            Action::New => self.leave(Leave::New),
            Action::Open => self.ask_path(Purpose::Open),
            Action::Showcase => self.leave(Leave::Open(Vec::new())),
            Action::Save => self.save(None),
            Action::SaveAs => self.ask_path(Purpose::Save(None)),
            Action::AddModel => self.ask_path(Purpose::Model),
            Action::AddSeries => self.ask_path(Purpose::Series),
            Action::AddTexture => self.ask_path(Purpose::Texture(self.selected_color_map())),
            Action::AddPanorama => self.ask_path(Purpose::Panorama),
            Action::Export => self.ask_path(Purpose::Export { selection: false, raw: false }),
            Action::Render => {
                (self.render_form.is_open, self.panels) = (!self.render_form.is_open || !self.panels, true)
            }
            Action::CopyCommand => self.copy_command(),
            Action::LookFrom(side) => self.look_from(side),
            Action::StepInside => self.step_inside(),
            Action::SaveView => self.save_view(),
            Action::Grid | Action::Wireframe => {
                let key = if action == Action::Grid { "examine.grid" } else { "examine.wireframe" };
                self.set(key, Some(if self.is_on(action) { "off" } else { "on" }));
            }
            Action::Section => self.switch_section(),
            Action::Measure => self.switch_measuring(),
            Action::Screenshot => self.screenshot = true,
            Action::Quit => self.leave(Leave::Quit),
            Action::Undo => self.editor.undo(),
            Action::Redo => self.editor.redo(),
            Action::Duplicate => self.editor.apply_alone(Edit::Duplicate(selection)),
            Action::Delete => self.editor.apply_alone(Edit::Delete(selection)),
            Action::Rename => self.reveal = Some(Panel::Name),
            Action::Hide => {
                let any_shown = selection.iter().any(|&node| !scene.nodes[node].hidden);
                self.editor.apply_alone(Edit::Hide(selection, any_shown));
            }
            Action::SelectAll => {
                self.editor.select((0..scene.nodes.len()).filter(|&node| scene.nodes[node].parent.is_none()))
            }
            Action::Deselect if self.measured.is_some() => self.measured = None,
            Action::Deselect => self.editor.select([]),
            Action::Use(tool) => (self.tool, self.measured) = (tool, None),
            Action::LocalAxes => self.local_axes ^= true,
            Action::Steer(steering) => self.rig.steering = steering,
            Action::FrameSelection => self.frame(true),
            Action::FrameScene => self.frame(false),
            Action::NextMode => {
                self.set("mode", Some(Mode::NAMES[(self.settings().mode as usize + 1) % Mode::NAMES.len()]))
            }
            Action::NextComparison => {
                self.comparison = [Comparison::Split, Comparison::HeatMap, Comparison::Off][self.comparison as usize]
            }
            Action::Play => self.play(!self.is_playing()),
            Action::Markers => self.markers ^= true,
            Action::Panels => {
                self.panels ^= true;
                if !self.panels {
                    self.messages.dismiss(|_| true);
                }
            }
            Action::Fullscreen => self.toggle_fullscreen = true,
            Action::Capture => self.capture = true,
            Action::Keys => self.dialog = Some(Dialog::Keys),
            Action::Messages => self.dialog = Some(Dialog::Messages),
            Action::Add(addition) => self.add(addition),
        }
    }
}
