//! Curves as thin tubes.

use std::f64::consts::{PI, TAU};

use anyhow::{Result, ensure};
use glam::{DVec2, DVec3, DVec4};

use super::geometry::RawMesh;
use crate::limits;

/// Few, since hair has curves by the hundred thousand.
const SIDES: u32 = 4;
/// Straight pieces for each span of a spline.
const PIECES: u32 = 4;

#[derive(Clone, Copy)]
pub enum Basis {
    /// Of this degree.
    Bezier(usize),
    /// Uniform, of this degree.
    BSpline(usize),
}

impl Basis {
    pub const LINEAR: Self = Self::Bezier(1);

    /// Points along the curve of these `controls`.
    pub fn points(self, controls: &[DVec4]) -> Result<Vec<DVec4>> {
        let (Self::Bezier(degree) | Self::BSpline(degree)) = self;
        let step = if matches!(self, Self::Bezier(_)) { degree } else { 1 };
        let fits = controls.len() > degree && (controls.len() - 1 - degree).is_multiple_of(step);
        ensure!(fits, "a curve of degree {degree} cannot have {} control points", controls.len());
        let pieces = if degree == 1 { 1 } else { PIECES };
        let spans = controls.windows(degree + 1).step_by(step);
        let points = spans.flat_map(|span| (0..pieces).map(move |at| self.at(span, f64::from(at) / f64::from(pieces))));
        Ok(points.chain([self.at(&controls[controls.len() - 1 - degree..], 1.0)]).collect())
    }

    /// By de Casteljau's algorithm, or de Boor's.
    fn at(self, span: &[DVec4], t: f64) -> DVec4 {
        let mut points = span.to_vec();
        for left in (1..span.len()).rev() {
            for at in 0..left {
                let weight =
                    if matches!(self, Self::Bezier(_)) { t } else { (t + (left - 1 - at) as f64) / left as f64 };
                points[at] = points[at].lerp(points[at + 1], weight);
            }
        }
        points[0]
    }
}

#[derive(Default)]
pub struct Tubes(pub RawMesh);

impl Tubes {
    /// Adds one through at least two `points`, each with its radius in w.
    pub fn add(&mut self, points: &[DVec4]) -> Result<()> {
        let last = points.len() - 1;
        limits::TRIANGLES.check(self.0.triangles.len() + 2 * SIDES as usize * last)?;
        // A polygon with the circle's perimeter is as wide as the circle, on average over all sides.
        let widening = PI / (f64::from(SIDES) * (PI / f64::from(SIDES)).sin());
        let mut side = DVec3::ZERO;
        let frames = Vec::from_iter((0..=last).map(|at| {
            let along = (points[(at + 1).min(last)] - points[at.saturating_sub(1)]).truncate().normalize_or(DVec3::Z);
            side = side.reject_from_normalized(along).try_normalize().unwrap_or_else(|| along.any_orthonormal_vector());
            [side, along.cross(side)]
        }));
        self.0.add_patch([SIDES, last as u32], |uv| {
            let (at, turn) = ((uv.y * last as f64).round() as usize, DVec2::from_angle(uv.x * TAU));
            let normal = frames[at][0] * turn.x + frames[at][1] * turn.y;
            (points[at].truncate() + normal * points[at].w * widening, normal, uv)
        });
        Ok(())
    }
}
