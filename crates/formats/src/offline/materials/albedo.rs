//! How much of diffuse light a rough interface reflects and transmits, if it scatters once, as in Mitsuba and pbrt.

use std::collections::HashMap;
use std::f32::consts::TAU;

use glam::Vec3;

use super::fresnel;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Distribution {
    Beckmann,
    Ggx,
}

impl Distribution {
    /// The GGX alpha that looks most like this distribution's `alpha`.
    pub(super) fn as_ggx(self, alpha: f32) -> f32 {
        /// GGX's long tails make its highlights wider at the same alpha. With this ratio, images of Veach's plates
        /// differ least.
        const GGX_PER_BECKMANN: f32 = 0.75;
        match self {
            Self::Beckmann => alpha * GGX_PER_BECKMANN,
            Self::Ggx => alpha,
        }
    }

    /// The slope of a microfacet, sampled by its projected area. Walter et al. 2007, "Microfacet Models for Refraction
    /// through Rough Surfaces", equations 28 and 35.
    fn slope(self, alpha: f32, u: f32) -> f32 {
        match self {
            Self::Beckmann => alpha * (-(1.0 - u).ln()).sqrt(),
            Self::Ggx => alpha * (u / (1.0 - u)).sqrt(),
        }
    }

    /// Smith's G₁, by the same paper's equations 27 and 34.
    fn masking(self, alpha: f32, cosine: f32) -> f32 {
        let a = cosine / (alpha * (1.0 - cosine * cosine).max(f32::EPSILON).sqrt());
        match self {
            Self::Beckmann if a >= 1.6 => 1.0,
            Self::Beckmann => (3.535 * a + 2.181 * a * a) / (1.0 + 2.276 * a + 2.577 * a * a),
            Self::Ggx => 2.0 / (1.0 + (1.0 + 1.0 / (a * a)).sqrt()),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Albedo {
    /// What it would reflect with no Fresnel term.
    pub unshadowed: f32,
    /// That, under Schlick's weight (1 - cos θ)⁵.
    pub schlick: f32,
    pub reflected: f32,
    pub transmitted: f32,
}

/// Keeps each result, since a scene has many materials and few kinds of them.
#[derive(Default)]
pub(super) struct Albedos(HashMap<(Distribution, [u32; 2]), Albedo>);

impl Albedos {
    /// `eta` is the index behind the interface, over that in front.
    pub fn of(&mut self, distribution: Distribution, alpha: f32, eta: f32) -> Albedo {
        /// Values are rounded to so many steps in a unit, which changes an albedo by under 0.2%.
        const STEPS: f32 = 500.0;
        let key = [alpha.min(1.0), eta].map(|value| (value * STEPS).round().max(1.0) as u32);
        let [alpha, eta] = key.map(|steps| steps as f32 / STEPS);
        *self.0.entry((distribution, key)).or_insert_with(|| integrate(distribution, alpha, eta))
    }
}

/// Over the cosine-weighted direction of the light, and the microfacets that it sees.
fn integrate(distribution: Distribution, alpha: f32, eta: f32) -> Albedo {
    /// Enough for three digits.
    const SAMPLES: u32 = 8192;
    /// The steps of Roberts' R2 sequence: the inverse powers of the plastic number.
    const R2: [f64; 2] = [0.754_877_666_246_693, 0.569_840_290_998_053];
    let (mut sum, mut total) = (Albedo::default(), 0.0);
    for index in 0..SAMPLES {
        let [u, turn] = R2.map(|step| ((0.5 + step * f64::from(index)).fract() as f32).min(1.0 - f32::EPSILON));
        let cosine = ((index as f32 + 0.5) / SAMPLES as f32).sqrt();
        let light = Vec3::new((1.0 - cosine * cosine).sqrt(), 0.0, cosine);
        let normal = (glam::Vec2::from_angle(turn * TAU) * distribution.slope(alpha, u)).extend(1.0).normalize();
        let facing = light.dot(normal).clamp(0.0, 1.0);
        let weight = facing * distribution.masking(alpha, cosine) / (cosine * normal.z);
        let (reflectance, inside) = fresnel::dielectric(facing, eta);
        let escapes = |cosine: f32| if cosine > 0.0 { weight * distribution.masking(alpha, cosine) } else { 0.0 };
        let mirrored = escapes(2.0 * facing * normal.z - cosine);
        sum.unshadowed += mirrored;
        sum.schlick += mirrored * (1.0 - facing).powi(5);
        sum.reflected += mirrored * reflectance;
        sum.transmitted += escapes(cosine / eta - (facing / eta - inside) * normal.z) * (1.0 - reflectance);
        total += weight;
    }
    Albedo {
        unshadowed: sum.unshadowed / total,
        schlick: sum.schlick / total,
        reflected: sum.reflected / total,
        transmitted: sum.transmitted / total,
    }
}
