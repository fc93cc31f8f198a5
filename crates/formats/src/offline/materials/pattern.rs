//! A value that may vary over a surface: a constant, an image, a procedural texture, or any function of those.

use std::sync::{Arc, OnceLock};

use glam::{Affine2, Vec2, Vec3};

use crate::scene::color::luminance;
use crate::scene::{Pixels, Sampler, Texture, Wrap, srgb_to_linear};

/// Textures that refer to each other can double in size with each line of a file. One of more steps becomes a constant.
const MAX_STEPS: usize = 256;
/// What an image that could not be read is taken to hold.
const MISSING: Vec3 = Vec3::splat(0.5);

/// How an image's bytes stand for linear values.
#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Srgb,
    Gamma(f32),
}

impl Encoding {
    pub const LINEAR: Self = Self::Gamma(1.0);
}

/// What is read of a texel.
#[derive(Clone, Copy, PartialEq)]
pub enum Channel {
    Rgb,
    One(usize),
    /// Of red, green and blue.
    Mean,
    /// Alpha, unless the image is opaque throughout.
    AlphaOrMean,
}

/// From a mesh's UVs to an image's, whose origin is its top left corner.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Lookup {
    pub transform: Affine2,
    pub sampler: Sampler,
}

/// An image or a procedural texture that a pattern reads.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub lookup: Lookup,
    pub image: Option<usize>,
    /// How many texels a procedural texture needs on each side.
    pub side: u32,
}

/// A pattern that is only an image times a factor, which a map can show without a copy.
#[derive(Clone, Copy)]
pub(super) struct ScaledImage {
    pub image: usize,
    pub lookup: Lookup,
    pub encoding: Encoding,
    pub factor: Vec3,
}

type Function = dyn Fn(&[Texture], Vec2) -> Vec3 + Send + Sync;

#[derive(Clone)]
enum Value {
    Constant(Vec3),
    Varying { function: Arc<Function>, leaves: Arc<[Leaf]>, steps: usize },
}

#[derive(Clone)]
pub struct Pattern {
    value: Value,
    pub(super) scaled_image: Option<ScaledImage>,
    /// Whether the mesh's vertex colours multiply it.
    pub is_painted: bool,
}

impl From<Vec3> for Pattern {
    fn from(value: Vec3) -> Self {
        Self { value: Value::Constant(value), scaled_image: None, is_painted: false }
    }
}

impl From<f32> for Pattern {
    fn from(value: f32) -> Self {
        Vec3::splat(value).into()
    }
}

impl Pattern {
    pub fn vertex_colors() -> Self {
        Self { is_painted: true, ..1.0.into() }
    }

    /// The `image` of this index.
    pub(super) fn image(image: usize, lookup: Lookup, encoding: Encoding, channel: Channel) -> Self {
        let decoded: [f32; 256] = std::array::from_fn(|byte| match encoding {
            Encoding::Srgb => srgb_to_linear(byte as f32 / 255.0),
            Encoding::Gamma(gamma) => (byte as f32 / 255.0).powf(gamma),
        });
        let has_alpha = OnceLock::new();
        let function = move |images: &[Texture], uv| {
            let Some(pixels) = images.get(image).and_then(|it| it.pixels.as_deref()) else { return MISSING };
            let has_alpha = || *has_alpha.get_or_init(|| pixels.texels().iter().any(|texel| texel[3] < u8::MAX));
            filtered(pixels, lookup, uv, |[r, g, b, alpha]| {
                let rgb = Vec3::from([r, g, b].map(|byte| decoded[usize::from(byte)]));
                let alpha = f32::from(alpha) / 255.0;
                match channel {
                    Channel::Rgb => rgb,
                    Channel::One(index @ ..3) => Vec3::splat(rgb[index]),
                    Channel::One(_) => Vec3::splat(alpha),
                    Channel::AlphaOrMean if has_alpha() => Vec3::splat(alpha),
                    Channel::Mean | Channel::AlphaOrMean => Vec3::splat(rgb.element_sum() / 3.0),
                }
            })
        };
        let scaled_image =
            (channel == Channel::Rgb).then_some(ScaledImage { image, lookup, encoding, factor: Vec3::ONE });
        Self { scaled_image, ..Self::leaf(Leaf { lookup, image: Some(image), side: 1 }, function) }
    }

    /// A function over the unit square, which repeats. An image that is `side` texels across shows it well enough.
    pub fn procedural(lookup: Lookup, side: u32, function: impl Fn(Vec2) -> Vec3 + Send + Sync + 'static) -> Self {
        Self::leaf(Leaf { lookup, image: None, side }, move |_, uv| {
            function(lookup.transform.transform_point2(uv).fract_gl())
        })
    }

    /// Two squares by two in the unit square. Those on its diagonal are `even`.
    pub fn checkerboard(transform: Affine2, even: &Self, odd: &Self) -> Self {
        /// Fewer repeats than this are seen so large that their edges must stay sharp. More are seen from afar, where
        /// they need the anisotropic filter that square texels lack.
        const MANY: f32 = 8.0;
        /// Filtering then blurs an edge over a 64th of a square.
        const SIDE: u32 = 128;
        let sampler = Sampler { nearest: transform.matrix2.determinant().abs() < MANY * MANY, ..Sampler::default() };
        let is_odd = |at: Vec2| Vec3::splat(f32::from((at.x < 0.5) != (at.y < 0.5)));
        even.mix(odd, &Self::procedural(Lookup { transform, sampler }, SIDE, is_odd))
    }

    fn leaf(leaf: Leaf, function: impl Fn(&[Texture], Vec2) -> Vec3 + Send + Sync + 'static) -> Self {
        Self { value: Value::Varying { function: Arc::new(function), leaves: [leaf].into(), steps: 1 }, ..0.0.into() }
    }

    /// A function of `inputs`, point by point.
    pub fn combine<const N: usize>(
        inputs: [&Self; N],
        function: impl Fn([Vec3; N]) -> Vec3 + Send + Sync + 'static,
    ) -> Self {
        let is_painted = inputs.iter().any(|input| input.is_painted);
        let steps = inputs.iter().map(|input| input.steps()).sum::<usize>();
        let value = if (1..MAX_STEPS).contains(&steps) {
            let (leaves, inputs) =
                (inputs.iter().flat_map(|it| it.leaves()).copied().collect(), inputs.map(Self::clone));
            let function = move |images: &[Texture], uv| function(inputs.each_ref().map(|input| input.at(images, uv)));
            Value::Varying { function: Arc::new(function), leaves, steps: steps + 1 }
        } else {
            Value::Constant(function(inputs.map(|input| input.at(&[], Vec2::ZERO))))
        };
        Self { value, scaled_image: None, is_painted }
    }

    pub fn map(&self, function: impl Fn(Vec3) -> Vec3 + Send + Sync + 'static) -> Self {
        Self::combine([self], move |[value]| function(value))
    }

    pub fn times(&self, other: &Self) -> Self {
        let scaled = |image: &Self, by: &Self| {
            image.scaled_image.zip(by.constant()).map(|(image, by)| ScaledImage { factor: image.factor * by, ..image })
        };
        match [self, other].map(Self::constant) {
            [Some(Vec3::ZERO), _] | [_, Some(Vec3::ZERO)] => 0.0.into(),
            _ => Self {
                scaled_image: scaled(self, other).or(scaled(other, self)),
                ..Self::combine([self, other], |[a, b]| a * b)
            },
        }
    }

    pub fn scaled(&self, factor: impl Into<Self>) -> Self {
        self.times(&factor.into())
    }

    /// This pattern where `weight` is 0, and the `other` where it is 1.
    pub fn mix(&self, other: &Self, weight: &Self) -> Self {
        match weight.constant() {
            Some(Vec3::ZERO) => self.clone(),
            Some(Vec3::ONE) => other.clone(),
            _ if self.constant().is_some() && self.constant() == other.constant() => self.clone(),
            _ => Self::combine([self, other, weight], |[a, b, weight]| a + (b - a) * weight),
        }
    }

    /// Its luminance, in every channel.
    pub fn grey(&self) -> Self {
        self.map(|color| if color == Vec3::splat(color.x) { color } else { Vec3::splat(luminance(color)) })
    }

    pub fn constant(&self) -> Option<Vec3> {
        if let Value::Constant(value) = self.value { Some(value) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        self.constant() == Some(Vec3::ZERO)
    }

    pub(super) fn at(&self, images: &[Texture], uv: Vec2) -> Vec3 {
        match &self.value {
            Value::Constant(value) => *value,
            Value::Varying { function, .. } => function(images, uv),
        }
    }

    /// Its values at points spread evenly over the unit square of UVs.
    pub(super) fn samples(&self, images: &[Texture]) -> impl Iterator<Item = Vec3> {
        /// A Fibonacci lattice, whose points no tiling lines up with.
        const LATTICE: [u16; 2] = [987, 610];
        let [count, step] = LATTICE.map(f32::from);
        let point = move |index: u16| ((Vec2::new(1.0, step) * f32::from(index) + 0.5) / count).fract();
        (0..if self.constant().is_some() { 1 } else { LATTICE[0] }).map(move |index| self.at(images, point(index)))
    }

    pub(super) fn mean(&self, images: &[Texture]) -> Vec3 {
        let (sum, count) = self.samples(images).fold((Vec3::ZERO, 0.0), |(sum, count), it| (sum + it, count + 1.0));
        sum / count
    }

    pub(super) fn leaves(&self) -> &[Leaf] {
        if let Value::Varying { leaves, .. } = &self.value { leaves } else { &[] }
    }

    /// The work of one evaluation.
    pub(super) fn steps(&self) -> usize {
        if let Value::Varying { steps, .. } = self.value { steps } else { 0 }
    }

    /// Whether all of its images could be read.
    pub(super) fn is_whole(&self, images: &[Texture]) -> bool {
        self.leaves().iter().filter_map(|leaf| leaf.image).all(|image| images[image].pixels.is_some())
    }
}

fn filtered(pixels: &Pixels, lookup: Lookup, uv: Vec2, decode: impl Fn([u8; 4]) -> Vec3) -> Vec3 {
    /// Within this fraction of a texel from its centre, the neighbours would not change a byte.
    const CENTRED: f32 = 2e-3;
    let size = [pixels.width, pixels.height].map(i64::from);
    let texel = |at: Vec2| {
        let [x, y] = [0, 1].map(|axis| match (at[axis] as i64, size[axis], lookup.sampler.wrap[axis]) {
            (index, size, _) if (0..size).contains(&index) => index,
            (index, size, Wrap::Repeat) => index.rem_euclid(size),
            (index, size, Wrap::Clamp) => index.clamp(0, size - 1),
            (index, size, Wrap::Mirror) => index.rem_euclid(2 * size).min(2 * size - 1 - index.rem_euclid(2 * size)),
        });
        decode(pixels.texels()[(y * size[0] + x) as usize])
    };
    let at = lookup.transform.transform_point2(uv) * Vec2::new(pixels.width as f32, pixels.height as f32) - 0.5;
    if lookup.sampler.nearest || at.abs_diff_eq(at.round(), CENTRED) {
        return texel(at.round());
    }
    let (corner, weight) = (at.floor(), at.fract_gl());
    let row = |start: Vec2| texel(start).lerp(texel(start + Vec2::X), weight.x);
    row(corner).lerp(row(corner + Vec2::Y), weight.y)
}
