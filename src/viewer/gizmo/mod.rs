//! The handles that move, turn and scale the selection.

mod drag;
mod shapes;

use glam::{DAffine3, DMat3, DVec3, Vec2};
use imgui::{DrawListMut, Key, MouseButton, Ui};

use super::edit::{Edit, topmost};
use super::screen::Screen;
use super::theme::{self, px};
use super::workspace::Workspace;
use crate::scene::Transform;
use drag::Drag;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Tool {
    #[default]
    Move,
    Rotate,
    Scale,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Handle {
    Axis(usize),
    /// The plane that this axis is normal to.
    Plane(usize),
    Center,
}

/// Where the gizmo stands.
#[derive(Clone, Copy)]
struct Frame {
    pivot: DVec3,
    axes: DMat3,
    /// The length of a handle, in metres.
    reach: f64,
}

#[derive(Default)]
pub(super) struct Gizmo {
    drag: Option<Drag>,
}

impl Gizmo {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Draws the gizmo and follows the mouse. Returns whether the mouse is the gizmo's.
    pub fn show(
        &mut self,
        ui: &Ui,
        list: &DrawListMut,
        screen: &Screen,
        workspace: &mut Workspace,
        hovered: bool,
    ) -> bool {
        let (mouse, tool) = (Vec2::from(ui.io().mouse_pos), workspace.tool);
        let frame = frame(workspace, screen, px(ui, 84.0));
        let Some(frame) = frame.filter(|_| self.drag.as_ref().is_none_or(|drag| drag.fits(workspace))) else {
            self.drag = None;
            return false;
        };
        let handles = shapes::handles(tool, &frame, screen);
        let near =
            handles.iter().map(|shape| (shape.distance(mouse), shape.handle)).filter(|near| near.0 < px(ui, 7.0));
        let under = near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1).filter(|_| hovered);
        let hot = self.drag.as_ref().map(|drag| drag.handle).or(under);
        handles.iter().for_each(|shape| shape.draw(ui, list, hot == Some(shape.handle)));

        if let Some(handle) = under.filter(|_| ui.is_mouse_clicked(MouseButton::Left)) {
            self.drag = Some(Drag::new(workspace, handle, frame, mouse));
        }
        if let Some(drag) = &mut self.drag {
            if ui.is_key_pressed(Key::Escape) {
                workspace.editor.cancel_step();
                self.drag = None;
                return true;
            }
            if let Some((changes, caption)) = drag.follow(screen, mouse, ui.io().key_ctrl) {
                let scene = workspace.editor.scene();
                if changes.iter().any(|(node, transform)| scene.nodes[*node].transform != *transform) {
                    workspace.editor.apply(Edit::Transform(changes));
                }
                theme::caption(ui, list, mouse + px(ui, 16.0), &caption);
            }
            self.drag.take_if(|_| !ui.is_mouse_down(MouseButton::Left));
        }
        hot.is_some()
    }
}

/// The gizmo stands at the origin of the node selected last, unless that is outside what is selected.
fn frame(workspace: &Workspace, screen: &Screen, pixels: f32) -> Option<Frame> {
    let node = *workspace.editor.selection().last()?;
    let world = workspace.pose().world[node] * workspace.editor.scene().nodes[node].up.matrix().inverse();
    let (origin, bounds) = (world.translation, workspace.selection_bounds());
    let astray = !bounds.is_empty() && origin.distance(origin.max(bounds.min).min(bounds.max)) > bounds.radius() * 0.1;
    let pivot = if astray { bounds.center() } else { origin };
    let own_axes = Transform::from_matrix(&world).filter(|_| workspace.local_axes || workspace.tool == Tool::Scale);
    let axes = own_axes.map_or(DMat3::IDENTITY, |own| DMat3::from_quat(own.rotation));
    screen.project(pivot).map(|_| Frame { pivot, axes, reach: screen.pixel_size(pivot) * f64::from(pixels) })
}

/// A node as it was when a drag began.
struct Subject {
    node: usize,
    transform: Transform,
    parent: DAffine3,
}

fn subjects(workspace: &Workspace) -> Vec<Subject> {
    let (scene, pose) = (workspace.editor.scene(), workspace.pose());
    let subject = |node: usize| {
        let parent = scene.nodes[node].parent.map_or(DAffine3::IDENTITY, |parent| pose.world[parent]);
        Subject { node, transform: scene.nodes[node].transform, parent }
    };
    topmost(scene, workspace.editor.selection()).into_iter().map(subject).collect()
}
