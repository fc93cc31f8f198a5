//! The gizmo's handles on the screen, for both drawing and hitting.

use std::f64::consts::TAU;

use glam::{DVec3, Vec2};
use imgui::{DrawListMut, Ui};

use super::handle::{GizmoFrame, Handle};
use crate::scene::Screen;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::Tool;

// Cosines between an axis and the view. A ring that faces the viewer is drawn whole; an arrow seen from its end and a
// plane seen from its edge are left out, as they could not be dragged.
const RING_FACE_ON: f64 = 0.9;
const ARROW_END_ON: f64 = 0.98;
const PLANE_EDGE_ON: f64 = 0.2;

pub(super) struct Shape {
    pub handle: Handle,
    line: Vec<Vec2>,
    /// A convex polygon.
    fill: Vec<Vec2>,
}

/// The sizes here are fractions of a handle's length. A whole circle has 48 sides.
pub(super) fn handles(tool: Tool, frame: &GizmoFrame, screen: &Screen) -> Vec<Shape> {
    let toward = screen.toward_viewer(frame.pivot);
    let right = screen.basis.y_axis.cross(toward).normalize_or(screen.basis.x_axis);
    let up = toward.cross(right);
    let project = |offsets: &[DVec3]| {
        Vec::from_iter(offsets.iter().filter_map(|&offset| screen.project(frame.pivot + offset * frame.handle_length)))
    };
    let arc = |a: DVec3, b: DVec3, fraction: f64| {
        let angles = (-24..=24).map(|step| f64::from(step) / 48.0 * fraction * TAU);
        project(&Vec::from_iter(angles.map(|angle| a * angle.cos() + b * angle.sin())))
    };
    let square =
        |center: DVec3, a: DVec3, b: DVec3| project(&[center - a - b, center + a - b, center + a + b, center - a + b]);

    let mut shapes = Vec::new();
    for index in 0..3 {
        let [axis, next, last] = [0, 1, 2].map(|offset| frame.axes.col((index + offset) % 3));
        let (handle, facing) = (Handle::Axis(index), axis.dot(toward).abs());
        if tool == Tool::Rotate {
            // The far half of a ring would only be in the way.
            let near = toward.reject_from(axis).normalize_or(next);
            shapes.push(Shape {
                handle,
                line: arc(near, axis.cross(near), if facing > RING_FACE_ON { 1.0 } else { 0.55 }),
                fill: Vec::new(),
            });
            continue;
        }
        if facing < ARROW_END_ON {
            let (side, ahead) = (axis.cross(toward).normalize() * 0.07, axis.reject_from(toward).normalize());
            let fill = match tool {
                Tool::Move => project(&[axis * 0.9 + side, axis * 0.9 + ahead * 0.22, axis * 0.9 - side]),
                _ => square(axis * 0.95, side, ahead * 0.07),
            };
            shapes.push(Shape { handle, line: project(&[axis * 0.16, axis * 0.92]), fill });
        }
        if tool == Tool::Move && facing > PLANE_EDGE_ON {
            let fill = square((next + last) * 0.38, next * 0.1, last * 0.1);
            shapes.push(Shape { handle: Handle::Plane(index), line: Vec::new(), fill });
        }
    }
    shapes.push(match tool {
        Tool::Rotate => Shape { handle: Handle::Center, line: arc(right * 1.2, up * 1.2, 1.0), fill: Vec::new() },
        Tool::Move | Tool::Scale => {
            Shape { handle: Handle::Center, line: Vec::new(), fill: arc(right * 0.07, up * 0.07, 47.0 / 48.0) }
        }
    });
    shapes
}

impl Shape {
    /// The distance to `point` in pixels, or zero inside the fill.
    pub fn distance(&self, point: Vec2) -> f32 {
        let outline = || self.fill.iter().zip(self.fill.iter().cycle().skip(1));
        let sides: Vec<bool> = outline().map(|(&a, &b)| (b - a).perp_dot(point - a) > 0.0).collect();
        if sides.len() > 2 && sides.iter().all(|&side| side == sides[0]) {
            return 0.0;
        }
        let to_edge = |(&a, &b): (&Vec2, &Vec2)| {
            point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b).max(1e-6)).clamp(0.0, 1.0)))
        };
        self.line.iter().zip(self.line.iter().skip(1)).chain(outline()).map(to_edge).fold(f32::INFINITY, f32::min)
    }

    pub fn draw(&self, ui: &Ui, list: &DrawListMut, hot: bool) {
        let color = match self.handle {
            _ if hot => theme::HIGHLIGHT,
            Handle::Axis(axis) => theme::AXES[axis],
            Handle::Plane(axis) => theme::faded(theme::AXES[axis], 0.6),
            Handle::Center => theme::TEXT,
        };
        let points = |points: &[Vec2]| Vec::from_iter(points.iter().map(Vec2::to_array));
        list.add_polyline(points(&self.line), theme::SHADE).thickness(px(ui, 4.0)).build();
        list.add_polyline(points(&self.line), color).thickness(px(ui, 2.5)).build();
        theme::polygon(list, &self.fill, color);
    }
}
