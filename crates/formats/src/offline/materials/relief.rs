//! Bump maps and normal maps, as the normals that Halation's tangent frame needs.

use glam::{Mat2, Vec2, Vec3};

use super::pattern::Pattern;
use crate::scene::Texture;

#[derive(Clone)]
pub enum Relief {
    /// In the scene's units.
    Heights(Pattern),
    /// Colours that stand for vectors, in a frame whose Y is the normal times the tangent.
    Normals(Pattern),
}

/// What a material needs to know of a shape that it is put on.
#[derive(Clone, Copy)]
pub struct Fit {
    /// How long a unit of u and a unit of v are on it.
    pub lengths: Vec2,
    /// Whether the normal times the tangent points down the image. Halation's bitangent always points up it.
    pub is_mirrored: bool,
    /// The radius of its mesh.
    pub radius: f32,
}

impl Relief {
    pub(super) fn pattern(&self) -> &Pattern {
        let (Self::Heights(pattern) | Self::Normals(pattern)) = self;
        pattern
    }

    /// What a shape's fit changes: the factor on slopes along u and along v. Its sizes are rounded to quarters of an
    /// octave and its ratio to whole ones, so that like shapes share a material and a map.
    pub(super) fn gains(&self, fit: Fit) -> (f32, Vec2) {
        match self {
            Self::Normals(_) => (1.0, Vec2::new(1.0, if fit.is_mirrored { -1.0 } else { 1.0 })),
            Self::Heights(_) => {
                let octaves = -fit.lengths.map(f32::log2);
                let skew = (octaves.x - octaves.y).round() / 2.0;
                (((octaves.element_sum() * 2.0).round() / 4.0).exp2(), Vec2::new(skew.exp2(), (-skew).exp2()))
            }
        }
    }

    /// The tangent of the normal's tilt, toward +u and up the image. `texel` holds the steps in UVs from one texel of
    /// the map to the next.
    pub(super) fn tilt(&self, images: &[Texture], uv: Vec2, texel: Mat2) -> Vec2 {
        /// Keeps a normal that lies in the surface from giving an infinite slope.
        const MIN_Z: f32 = 0.01;
        match self {
            Self::Normals(colors) => {
                let normal = colors.at(images, uv) * 2.0 - Vec3::ONE;
                normal.truncate() / normal.z.max(MIN_Z)
            }
            Self::Heights(heights) => {
                let rise = |step: Vec2| (heights.at(images, uv + step).x - heights.at(images, uv - step).x) / 2.0;
                let gradient = texel.transpose().inverse() * Vec2::new(rise(texel.x_axis), rise(texel.y_axis));
                gradient * Vec2::new(-1.0, 1.0)
            }
        }
    }
}
