//! Measurements and the scale bar. They are laid out once, for the viewer's overlay and for saved pictures.

mod layout;
mod paint;
#[cfg(test)]
mod tests;

pub(crate) use layout::{Canvas, Mark, style};

use glam::Vec2;

use self::paint::Painter;
use super::{Frame, Still, StillImage};
use crate::passes::examine;
use crate::scene::{Camera, Measurement, Pixels, Scene, Screen};
use crate::settings::{Settings, When};

/// A picture whose shorter side has so many pixels has marks of the overlay's size, and others in proportion.
const USUAL_SIDE: f32 = 720.0;
/// Smaller digits would not be legible.
const MIN_SCALE: f32 = 0.8;

pub(crate) fn shown_measurements<'a>(scene: &'a Scene, settings: &Settings) -> &'a [Measurement] {
    if settings[examine::MEASUREMENTS] { &scene.measurements } else { &[] }
}

/// Whether an orthographic picture gets a scale bar. Left to itself, only a drawing does: a plain render stays plain.
pub(crate) fn has_scale_bar(scene: &Scene, settings: &Settings) -> bool {
    match settings[examine::SCALE_BAR] {
        When::Auto => scene.section.is_some() || !shown_measurements(scene, settings).is_empty(),
        choice => choice == When::On,
    }
}

/// Draws the scene's annotations on a picture of it from `camera`.
pub(crate) fn annotate(pixels: &mut Pixels, scene: &Scene, settings: &Settings, camera: Camera) {
    let size = Vec2::new(pixels.width as f32, pixels.height as f32);
    let scale = (size.min_element() / USUAL_SIDE).max(MIN_SCALE);
    let Some(painter) = Painter::new(scale) else { return };
    let (screen, text_size) = (Screen::new(camera, Vec2::ZERO, size), &|text: &str| painter.text_size(text));
    let canvas = Canvas { screen, corners: [Vec2::ZERO, size], scale, text_size };
    let marks = canvas.marks(shown_measurements(scene, settings), has_scale_bar(scene, settings));
    painter.paint(&marks, pixels);
}

impl Still {
    /// With the annotations of the `frame` that it was drawn from. Radiance and images of the graph get none.
    pub fn annotated(mut self, frame: &Frame) -> Self {
        if let (StillImage::Display(pixels), None) = (&mut self.image, frame.inspected) {
            annotate(pixels, frame.scene, frame.settings, frame.camera);
        }
        self
    }
}
