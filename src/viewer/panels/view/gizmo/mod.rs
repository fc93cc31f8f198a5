//! The handles that move, turn and scale the selection.

mod drag;
mod handle;
mod shapes;

use glam::{DMat3, Vec2};
use imgui::{DrawListMut, Key, MouseButton, Ui};

use self::drag::Drag;
use self::handle::GizmoFrame;
use crate::scene::{Screen, Transform};
use crate::viewer::edit::Edit;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::{Tool, Workspace};

/// The length of a handle on the screen, and from how far it can be grabbed.
const HANDLE_PIXELS: f32 = 84.0;
const GRAB_PIXELS: f32 = 7.0;
/// How far outside the selection its origin may lie and still be the pivot, as a fraction of its radius.
const PIVOT_TOLERANCE: f64 = 0.1;

#[derive(Default)]
pub(super) struct Gizmo {
    drag: Option<Drag>,
}

impl Gizmo {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Draws the gizmo and follows the mouse. Returns whether a handle is hovered or being dragged.
    pub fn show(
        &mut self,
        ui: &Ui,
        list: &DrawListMut,
        screen: &Screen,
        workspace: &mut Workspace,
        hovered: bool,
    ) -> bool {
        let (mouse, tool) = (Vec2::from(ui.io().mouse_pos), workspace.tools.gizmo);
        let frame = frame(workspace, screen, px(ui, HANDLE_PIXELS));
        let Some(frame) = frame.filter(|_| self.drag.as_ref().is_none_or(|drag| drag.is_valid(workspace))) else {
            self.drag = None;
            return false;
        };
        let handles = shapes::handles(tool, &frame, screen);
        let near = handles
            .iter()
            .map(|shape| (shape.distance(mouse), shape.handle))
            .filter(|near| near.0 < px(ui, GRAB_PIXELS));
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
fn frame(workspace: &Workspace, screen: &Screen, pixels: f32) -> Option<GizmoFrame> {
    let node = *workspace.editor.selection().last()?;
    let world = workspace.posed().undeformed().world[node] * workspace.editor.scene().nodes[node].up.matrix().inverse();
    let (origin, bounds) = (world.translation, workspace.posed().subtree_bounds(workspace.editor.selection()));
    let is_outside = !bounds.is_empty()
        && origin.distance(origin.max(bounds.min).min(bounds.max)) > bounds.radius() * PIVOT_TOLERANCE;
    let pivot = if is_outside { bounds.center() } else { origin };
    let own_axes =
        Transform::from_matrix(&world).filter(|_| workspace.tools.local_axes || workspace.tools.gizmo == Tool::Scale);
    let axes = own_axes.map_or(DMat3::IDENTITY, |own| DMat3::from_quat(own.rotation));
    screen.project(pivot).map(|_| GizmoFrame {
        pivot,
        axes,
        handle_length: screen.pixel_size(pivot) * f64::from(pixels),
    })
}
