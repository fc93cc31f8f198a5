//! What dragging a handle does to the selection.

use std::f64::consts::{PI, TAU};

use glam::{DAffine3, DQuat, DVec3, Vec2};

use super::handle::{GizmoFrame, Handle};
use crate::scene::{Screen, Transform};
use crate::viewer::edit::topmost;
use crate::viewer::workspace::{Tool, Workspace};

/// Below this cosine between a ring's axis and the view, following the mouse round it would be too twitchy.
const EDGE_ON: f64 = 0.45;
/// Doublings of scale for each handle length dragged right or up. About 1/√2, so that one length along the diagonal
/// doubles the size.
const DOUBLINGS: f64 = 0.7;

pub(super) struct Drag {
    pub handle: Handle,
    tool: Tool,
    frame: GizmoFrame,
    start: Vec2,
    nodes: Vec<DraggedNode>,
    selection: Vec<usize>,
    /// The radians turned so far, which may be more than a circle.
    turned: f64,
}

impl Drag {
    pub fn new(workspace: &Workspace, handle: Handle, frame: GizmoFrame, start: Vec2) -> Self {
        let selection = workspace.editor.selection().into();
        Self {
            handle,
            tool: workspace.tools.gizmo,
            frame,
            start,
            nodes: dragged_nodes(workspace),
            selection,
            turned: 0.0,
        }
    }

    /// False once a key or a finished load has changed what is being dragged.
    pub fn is_valid(&self, workspace: &Workspace) -> bool {
        self.tool == workspace.tools.gizmo && self.selection == workspace.editor.selection()
    }

    /// The new transforms, and a few words that say how far the drag has gone.
    pub fn follow(&mut self, screen: &Screen, mouse: Vec2, snap: bool) -> Option<(Vec<(usize, Transform)>, String)> {
        // Values are rounded to less than a pixel, which keeps them short in the panels and in the file.
        let fine = 10_f64.powf(screen.pixel_size(self.frame.pivot).log10().floor());
        let pivot = self.frame.pivot;
        Some(match self.tool {
            Tool::Move => {
                let step = if snap { 10_f64.powf(self.frame.handle_length.log10().round() - 1.0) } else { fine };
                let along = (self.frame.axes.transpose()
                    * (self.point_under(screen, mouse)? - self.point_under(screen, self.start)?))
                .map(|v| round(v, step));
                (self.each(|dragged| dragged.moved(self.frame.axes * along)), format!("{:.3} m", along.length()))
            }
            Tool::Rotate => {
                let axis = self.axis(screen);
                let angle = self.angle(screen, mouse, axis)?;
                self.turned += (angle - self.turned + PI).rem_euclid(TAU) - PI;
                let degrees = round(self.turned.to_degrees(), if snap { 15.0 } else { 0.1 });
                (self.each(|dragged| dragged.turned(pivot, axis, degrees.to_radians())), format!("{degrees:.1}°"))
            }
            Tool::Scale => {
                let factor = round(self.factor(screen, mouse)?, if snap { 0.1 } else { 0.01 }).max(0.01);
                let mut factors = DVec3::splat(factor);
                if let Handle::Axis(axis) = self.handle {
                    factors = DVec3::ONE;
                    factors[axis] = factor;
                }
                (self.each(|dragged| dragged.scaled(pivot, factors)), format!("× {factor:.2}"))
            }
        })
    }

    fn each(&self, change: impl Fn(&DraggedNode) -> Transform) -> Vec<(usize, Transform)> {
        self.nodes.iter().map(|dragged| (dragged.node, change(dragged))).collect()
    }

    fn axis(&self, screen: &Screen) -> DVec3 {
        match self.handle {
            Handle::Axis(axis) | Handle::Plane(axis) => self.frame.axes.col(axis),
            Handle::Center => screen.toward_viewer(self.frame.pivot),
        }
    }

    /// The point of the handle's line or plane that is under `mouse`.
    fn point_under(&self, screen: &Screen, mouse: Vec2) -> Option<DVec3> {
        let (ray, pivot, axis) = (screen.ray(mouse), self.frame.pivot, self.axis(screen));
        match self.handle {
            Handle::Axis(_) => {
                let point = ray.on_plane(pivot, screen.toward_viewer(pivot).reject_from(axis))?;
                Some(pivot + (point - pivot).project_onto(axis))
            }
            Handle::Plane(_) | Handle::Center => ray.on_plane(pivot, axis),
        }
    }

    /// The radians about `axis` from where the drag began. A ring that is seen from its edge rolls like a wheel.
    fn angle(&self, screen: &Screen, mouse: Vec2, axis: DVec3) -> Option<f64> {
        let (pivot, toward) = (self.frame.pivot, screen.toward_viewer(self.frame.pivot));
        let [from, to] =
            [self.start, mouse].map(|pixel| screen.ray(pixel).on_plane(pivot, toward).map(|point| point - pivot));
        let (from, to) = (from?, to?);
        if axis.dot(toward).abs() < EDGE_ON {
            return Some((to - from).dot(axis.cross(toward).normalize()) / self.frame.handle_length);
        }
        let [from, to] = [from, to].map(|offset| offset - toward * offset.dot(axis) / toward.dot(axis));
        Some(from.cross(to).dot(axis).atan2(from.dot(to)))
    }

    fn factor(&self, screen: &Screen, mouse: Vec2) -> Option<f64> {
        let travel = self.point_under(screen, mouse)? - self.point_under(screen, self.start)?;
        Some(match self.handle {
            Handle::Axis(_) => 1.0 + travel.dot(self.axis(screen)) / self.frame.handle_length,
            Handle::Plane(_) | Handle::Center => {
                (travel.dot(screen.basis.x_axis + screen.basis.y_axis) / self.frame.handle_length * DOUBLINGS).exp2()
            }
        })
    }
}

fn round(value: f64, step: f64) -> f64 {
    (value / step).round() * step
}

/// A node as it was when a drag began.
struct DraggedNode {
    node: usize,
    transform: Transform,
    parent: DAffine3,
}

fn dragged_nodes(workspace: &Workspace) -> Vec<DraggedNode> {
    let (scene, pose) = (workspace.editor.scene(), workspace.posed().undeformed());
    let dragged = |node: usize| {
        let parent = scene.nodes[node].parent.map_or(DAffine3::IDENTITY, |parent| pose.world[parent]);
        DraggedNode { node, transform: scene.nodes[node].transform, parent }
    };
    topmost(scene, workspace.editor.selection()).into_iter().map(dragged).collect()
}

impl DraggedNode {
    fn moved(&self, offset: DVec3) -> Transform {
        Transform {
            translation: self.transform.translation + self.parent.inverse().transform_vector3(offset),
            ..self.transform
        }
    }

    fn turned(&self, pivot: DVec3, axis: DVec3, angle: f64) -> Transform {
        let arm = self.parent.transform_point3(self.transform.translation) - pivot;
        // A mirrored parent turns its children the other way.
        let own_axis =
            self.parent.inverse().transform_vector3(axis).normalize() * self.parent.matrix3.determinant().signum();
        let rotation = DQuat::from_axis_angle(own_axis, angle) * self.transform.rotation;
        Transform { rotation, ..self.moved(DQuat::from_axis_angle(axis, angle) * arm - arm) }
    }

    fn scaled(&self, pivot: DVec3, factors: DVec3) -> Transform {
        let Transform { translation, rotation, scale } = self.transform;
        let arm = rotation.inverse() * (self.parent.inverse().transform_point3(pivot) - translation);
        Transform { translation: translation + rotation * (arm - arm * factors), rotation, scale: scale * factors }
    }
}

#[cfg(test)]
mod tests {
    use glam::DMat3;

    use super::*;
    use crate::scene::Camera;

    /// Drags a handle from over one point to over another. Returns what that does in the world to a node whose parent
    /// is turned, scaled and mirrored.
    fn dragged(tool: Tool, handle: Handle, from: DVec3, to: DVec3) -> DAffine3 {
        let screen =
            Screen::new(Camera::look_at(DVec3::new(0.0, 0.0, 9.0), DVec3::ZERO, 45.0), Vec2::ZERO, Vec2::splat(4000.0));
        let parent = DAffine3::from_scale_rotation_translation(
            DVec3::new(-2.0, 2.0, 2.0),
            DQuat::from_rotation_y(1.0),
            DVec3::Y,
        );
        let transform = Transform::at(DVec3::X).with_angles(DVec3::splat(20.0));
        let frame = GizmoFrame { pivot: DVec3::ZERO, axes: DMat3::IDENTITY, handle_length: 1.0 };
        let nodes = vec![DraggedNode { node: 0, transform, parent }];
        let mut drag =
            Drag { handle, tool, frame, start: screen.project(from).unwrap(), nodes, selection: vec![0], turned: 0.0 };
        let after = drag.follow(&screen, screen.project(to).unwrap(), false).unwrap().0[0].1;
        parent * after.matrix() * (parent * transform.matrix()).inverse()
    }

    #[test]
    fn an_arrow_moves_along_its_axis_alone() {
        let change = dragged(Tool::Move, Handle::Axis(0), DVec3::X, DVec3::new(3.0, 1.0, 0.0));
        assert!(change.abs_diff_eq(DAffine3::from_translation(DVec3::X * 2.0), 1e-9));
    }

    #[test]
    fn a_ring_turns_about_the_pivot() {
        let change = dragged(Tool::Rotate, Handle::Axis(2), DVec3::X, DVec3::Y);
        assert!(change.abs_diff_eq(DAffine3::from_rotation_z(PI / 2.0), 1e-9));
    }

    #[test]
    fn the_middle_scales_about_the_pivot() {
        let change = dragged(Tool::Scale, Handle::Center, DVec3::ZERO, DVec3::X / DOUBLINGS);
        assert!(change.abs_diff_eq(DAffine3::from_scale(DVec3::splat(2.0)), 1e-9));
    }
}
