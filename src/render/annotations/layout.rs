//! Lays out measurements and the scale bar as lines, dots, blocks and labels.

use glam::Vec2;

use crate::scene::{Measurement, Projection, Screen, length_text};

/// How marks look. Lengths are pixels at a scale of one, chosen by eye, and colours are sRGB with straight alpha.
pub(crate) mod style {
    pub const LINE: [f32; 4] = [1.0, 0.886, 0.478, 1.0];
    pub const LIGHT: [f32; 4] = [0.96, 0.96, 0.97, 1.0];
    /// Behind labels, and round all else, so that it shows on any picture.
    pub const DARK: [f32; 4] = [0.078, 0.082, 0.094, 0.85];
    pub const LINE_WIDTH: f32 = 1.75;
    pub const DOT_RADIUS: f32 = 3.5;
    pub const HALO: f32 = 1.0;
    pub const ROUNDING: f32 = 4.0;
}

/// In pixels at a scale of one: round a label's text, from the picture's edge to the bar, and the bar's height.
const PADDING: Vec2 = Vec2::new(6.0, 3.0);
const MARGIN: f32 = 16.0;
const BAR_HEIGHT: f32 = 6.0;
/// The bar has the longest round length that is at most this share of the picture's width.
const BAR_SHARE: f64 = 0.3;
/// A label tries these shares of the way along its line, until it covers no other.
const LABEL_PLACES: [f32; 5] = [0.5, 0.35, 0.65, 0.2, 0.8];
/// Then it tries beside the middle, at these multiples of the distance that clears the line.
const LABEL_OFFSETS: [f32; 6] = [1.0, -1.0, 1.5, -1.5, 3.0, -3.0];

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Mark {
    Line([Vec2; 2]),
    Dot(Vec2),
    /// A rectangle, by its least and its greatest corner.
    Block([Vec2; 2], [f32; 4]),
    /// Text in the middle of a dark rectangle.
    Label([Vec2; 2], String),
}

/// The picture that marks are laid out on.
pub(crate) struct Canvas<'a> {
    pub screen: Screen,
    pub corners: [Vec2; 2],
    /// Multiplies the size of every mark.
    pub scale: f32,
    pub text_size: &'a dyn Fn(&str) -> Vec2,
}

impl Canvas<'_> {
    /// In the order to draw them. Only an orthographic view has one scale, and so a bar.
    pub fn marks(&self, measurements: &[Measurement], with_scale_bar: bool) -> Vec<Mark> {
        let (mut marks, mut on_top) = (Vec::new(), if with_scale_bar { self.scale_bar() } else { Vec::new() });
        for &measurement in measurements {
            let Some(line) = self.line(measurement) else { continue };
            let ends = [measurement.from, measurement.to].into_iter().filter_map(|end| self.screen.project(end));
            marks.push(Mark::Line(line));
            marks.extend(ends.filter(|&end| overlap([end; 2], self.corners)).map(Mark::Dot));
            on_top.push(self.label(line, measurement.label(), &on_top));
        }
        [marks, on_top].concat()
    }

    /// The part of a measurement that is in the picture.
    pub fn line(&self, Measurement { from, to }: Measurement) -> Option<[Vec2; 2]> {
        let [from, to] = self.screen.segment(from, to)?.map(|end| end.as_dvec2());
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for axis in 0..2 {
            // Along a side these are infinite, and of one sign if the line is outside it.
            let [a, b] = self.corners.map(|corner| (f64::from(corner[axis]) - from[axis]) / (to - from)[axis]);
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        let ends = [enter, leave].map(|share| from.lerp(to, share).as_vec2());
        (enter <= leave && ends.iter().all(|end| end.is_finite())).then_some(ends)
    }

    fn label_size(&self, text: &str) -> Vec2 {
        ((self.text_size)(text) + 2.0 * PADDING * self.scale).round()
    }

    /// On the line if that leaves its ends in sight, and otherwise beside it.
    fn label(&self, [from, to]: [Vec2; 2], text: String, others: &[Mark]) -> Mark {
        let (size, along) = (self.label_size(&text), (to - from).normalize_or(Vec2::X));
        let clearance = |direction: Vec2| direction.abs().dot(size) / 2.0 + 2.0 * style::DOT_RADIUS * self.scale;
        let upward = along.perp() * if along.perp().y > 0.0 { -1.0 } else { 1.0 };
        let fits = |share: &f32| share.min(1.0 - share) * from.distance(to) > clearance(along);
        let on_line = LABEL_PLACES.into_iter().filter(fits).map(|share| from.lerp(to, share));
        let beside = |rows: f32| from.midpoint(to) + upward * clearance(upward) * rows;
        let around = |middle: Vec2| {
            let corner = (middle - size / 2.0).min(self.corners[1] - size).max(self.corners[0]).round();
            [corner, corner + size]
        };
        let is_free = |&place: &[Vec2; 2]| {
            !others
                .iter()
                .any(|it| matches!(it, Mark::Label(taken, _) | Mark::Block(taken, _) if overlap(*taken, place)))
        };
        let mut places = on_line.chain(LABEL_OFFSETS.map(beside)).map(around);
        Mark::Label(places.find(is_free).unwrap_or(around(beside(1.0))), text)
    }

    /// Light and dark blocks in the bottom left corner, with their whole length beside them.
    fn scale_bar(&self) -> Vec<Mark> {
        let Projection::Orthographic { .. } = self.screen.camera.lens.projection else { return Vec::new() };
        let ([min, max], per_pixel) = (self.corners, self.screen.pixel_size(self.screen.camera.target));
        let most = BAR_SHARE * f64::from(max.x - min.x) * per_pixel;
        if !most.is_normal() || most < 0.0 {
            return Vec::new();
        }
        let power = 10_f64.powf(most.log10().floor());
        let (metres, blocks) = match most / power {
            5.0.. => (5.0 * power, 5),
            2.0.. => (2.0 * power, 4),
            _ => (power, 5),
        };
        let (text, halo) = (length_text(metres), (style::HALO * self.scale).round().max(1.0));
        let size = Vec2::new((metres / per_pixel) as f32, (BAR_HEIGHT * self.scale).round());
        let (start, label) =
            (Vec2::new(min.x + MARGIN * self.scale, max.y - MARGIN * self.scale), self.label_size(&text));
        let start = (start - Vec2::Y * size.y).round();
        let at = |block: u32| start + Vec2::X * size.x * block as f32 / blocks as f32;
        // A light bar on a dark one, with dark blocks inside it, shows its whole length on any picture.
        let mut marks = vec![
            Mark::Block([start - halo, start + size + halo], style::DARK),
            Mark::Block([start, start + size], style::LIGHT),
        ];
        let dark = |block| [at(block) + Vec2::Y * halo, at(block + 1) + Vec2::Y * (size.y - halo)];
        marks.extend((1..blocks).step_by(2).map(|block| Mark::Block(dark(block), style::DARK)));
        let corner = (start + Vec2::new(size.x + PADDING.x * self.scale, (size.y - label.y) / 2.0)).round();
        marks.push(Mark::Label([corner, corner + label], text));
        marks
    }
}

fn overlap(a: [Vec2; 2], b: [Vec2; 2]) -> bool {
    a[0].cmple(b[1]).all() && b[0].cmple(a[1]).all()
}
