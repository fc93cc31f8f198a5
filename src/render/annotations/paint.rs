//! Rasterises marks onto a picture. The typeface is built in, so that a picture is the same on every machine.

use glam::Vec2;
use tiny_skia::{Color, FillRule, LineCap, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::layout::{Mark, style};
use crate::scene::Pixels;

/// In pixels at a scale of one.
const EM: f32 = 15.0;
/// The typeface is monospaced. Its point and its space are set this much narrower, so that a number reads as one.
const NARROW: f32 = 0.55;

pub(super) struct Painter {
    face: Face<'static>,
    scale: f32,
}

impl Painter {
    pub fn new(scale: f32) -> Option<Self> {
        Some(Self { face: Face::parse(epaint_default_fonts::HACK_REGULAR, 0).ok()?, scale })
    }

    pub fn text_size(&self, text: &str) -> Vec2 {
        Vec2::new(self.glyphs(text).map(|(.., advance)| advance).sum(), EM * self.scale)
    }

    fn pixels_per_unit(&self) -> f32 {
        EM * self.scale / f32::from(self.face.units_per_em())
    }

    /// Each glyph, with its own width and the width that it is given, in pixels.
    fn glyphs(&self, text: &str) -> impl Iterator<Item = (GlyphId, f32, f32)> {
        text.chars().filter_map(|letter| {
            let glyph = self.face.glyph_index(letter)?;
            let width = f32::from(self.face.glyph_hor_advance(glyph)?) * self.pixels_per_unit();
            Some((glyph, width, if matches!(letter, '.' | ' ') { NARROW * width } else { width }))
        })
    }

    pub fn paint(&self, marks: &[Mark], pixels: &mut Pixels) {
        let Some(mut layer) = marks.first().and_then(|_| Pixmap::new(pixels.width, pixels.height)) else { return };
        marks.iter().for_each(|mark| self.draw(mark, &mut layer));
        // The layer's alpha is premultiplied, and the picture's is straight.
        let pairs = layer.pixels().iter().zip(pixels.rgba.as_chunks_mut::<4>().0);
        for (top, under) in pairs.filter(|(top, _)| top.alpha() > 0) {
            let kept = f32::from(under[3]) / 255.0 * (1.0 - f32::from(top.alpha()) / 255.0);
            let alpha = f32::from(top.alpha()) / 255.0 + kept;
            for (channel, added) in under.iter_mut().zip([top.red(), top.green(), top.blue()]) {
                *channel = ((f32::from(added) + f32::from(*channel) * kept) / alpha).round() as u8;
            }
            under[3] = (alpha * 255.0).round() as u8;
        }
    }

    fn draw(&self, mark: &Mark, layer: &mut Pixmap) {
        let with_halo = [(style::DARK, style::HALO * self.scale), (style::LINE, 0.0)];
        match mark {
            Mark::Line([from, to]) => {
                let mut path = PathBuilder::new();
                path.move_to(from.x, from.y);
                path.line_to(to.x, to.y);
                let Some(path) = path.finish() else { return };
                for (color, halo) in with_halo {
                    let width = style::LINE_WIDTH * self.scale + 2.0 * halo;
                    let stroke = Stroke { width, line_cap: LineCap::Round, ..Stroke::default() };
                    fill(layer, path.stroke(&stroke, 1.0), color);
                }
            }
            Mark::Dot(at) => with_halo.into_iter().for_each(|(color, halo)| {
                fill(layer, PathBuilder::from_circle(at.x, at.y, style::DOT_RADIUS * self.scale + halo), color);
            }),
            Mark::Block([min, max], color) => {
                fill(layer, Rect::from_ltrb(min.x, min.y, max.x, max.y).map(PathBuilder::from_rect), *color);
            }
            Mark::Label(corners, text) => {
                fill(layer, rounded(*corners, style::ROUNDING * self.scale), style::DARK);
                fill(layer, self.text(text, corners[0].midpoint(corners[1])), style::LIGHT);
            }
        }
    }

    fn text(&self, text: &str, middle: Vec2) -> Option<Path> {
        let (unit, digit) = (self.pixels_per_unit(), self.face.glyph_bounding_box(self.face.glyph_index('1')?)?);
        let baseline = (middle.y + f32::from(digit.y_max) * unit / 2.0).round();
        let mut left = middle.x - self.text_size(text).x / 2.0;
        let mut pen = Pen { path: PathBuilder::new(), origin: Vec2::ZERO, unit };
        for (glyph, width, advance) in self.glyphs(text) {
            pen.origin = Vec2::new(left + (advance - width) / 2.0, baseline);
            self.face.outline_glyph(glyph, &mut pen);
            left += advance;
        }
        pen.path.finish()
    }
}

fn fill(layer: &mut Pixmap, path: Option<Path>, [red, green, blue, alpha]: [f32; 4]) {
    let Some((path, color)) = path.zip(Color::from_rgba(red, green, blue, alpha)) else { return };
    let mut paint = Paint::default();
    paint.set_color(color);
    layer.fill_path(&path, &paint, FillRule::Winding, Transform::identity(), None);
}

fn rounded([min, max]: [Vec2; 2], radius: f32) -> Option<Path> {
    let mut path = PathBuilder::new();
    let corners = [min, Vec2::new(max.x, min.y), max, Vec2::new(min.x, max.y)];
    path.move_to(min.x, min.y + radius);
    for (corner, onward) in corners.into_iter().zip([Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y]) {
        let (before, after) = (corner + onward.perp() * radius, corner + onward * radius);
        path.line_to(before.x, before.y);
        path.quad_to(corner.x, corner.y, after.x, after.y);
    }
    path.close();
    path.finish()
}

/// Adds a glyph's outline to a path. A font's Y is up, and a picture's is down.
struct Pen {
    path: PathBuilder,
    origin: Vec2,
    unit: f32,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> Vec2 {
        self.origin + Vec2::new(x, -y) * self.unit
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        let to = self.at(x, y);
        self.path.move_to(to.x, to.y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let to = self.at(x, y);
        self.path.line_to(to.x, to.y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let [control, to] = [self.at(x1, y1), self.at(x, y)];
        self.path.quad_to(control.x, control.y, to.x, to.y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let [first, second, to] = [self.at(x1, y1), self.at(x2, y2), self.at(x, y)];
        self.path.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
