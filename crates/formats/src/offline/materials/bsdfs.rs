//! The surface that reflects as each BSDF of Mitsuba and pbrt does, using no lobe that it can do without.

use std::f32::consts::FRAC_PI_2;

use glam::Vec3;

use super::albedo::{Albedo, Distribution};
use super::fresnel::{self, ComplexIor};
use super::pattern::Pattern;
use super::surface::Surface;
use super::workshop::Workshop;

/// No real dielectric comes near, and the albedos' table stays small.
pub const MAX_IOR: f32 = 10.0;

#[derive(Clone)]
pub struct Microfacets {
    pub distribution: Distribution,
    /// Along u, and along v if that differs.
    pub alpha: (Pattern, Option<Pattern>),
}

impl Microfacets {
    pub fn ggx(alpha: impl Into<Pattern>) -> Self {
        Self { distribution: Distribution::Ggx, alpha: (alpha.into(), None) }
    }

    pub fn smooth() -> Self {
        Self::ggx(0.0)
    }
}

/// What becomes of the light that a coat reflects back onto a diffuse base.
#[derive(Clone, Copy)]
pub enum Interreflection {
    Lost,
    /// It all gets out in the end, so the colour stays as it is.
    Linear,
    /// The base absorbs some each time, which deepens its colour.
    Nonlinear,
}

impl Workshop {
    /// The root mean square of the two alphas.
    pub(super) fn mean_alpha(&mut self, microfacets: &Microfacets) -> f32 {
        let (u, v) = &microfacets.alpha;
        let [u, v] = [u, v.as_ref().unwrap_or(u)].map(|alpha| self.mean(alpha).x);
        (0.5 * (u * u + v * v)).sqrt().min(1.0)
    }

    pub fn albedo(&mut self, microfacets: &Microfacets, eta: f32) -> Albedo {
        let alpha = self.mean_alpha(microfacets);
        self.albedos.of(microfacets.distribution, alpha, eta)
    }

    /// Gives a `surface` the roughness and anisotropy of these `microfacets`.
    pub fn roughened(&mut self, mut surface: Surface, microfacets: &Microfacets) -> Surface {
        let Microfacets { distribution, alpha: (along_u, along_v) } = microfacets.clone();
        let along_v = along_v.as_ref().unwrap_or(&along_u);
        let ggx = move |alpha: f32| distribution.as_ggx(alpha).clamp(0.0, 1.0);
        let [u, v] = [&along_u, along_v].map(|alpha| ggx(self.mean(alpha).x));
        if (u - v).abs() > f32::EPSILON {
            // KHR_materials_anisotropy moves the rougher alpha toward 1 by the square of its strength.
            surface.material.anisotropy = ((u - v).abs() / (1.0 - u.min(v))).sqrt();
            surface.material.anisotropy_rotation = if v > u { FRAC_PI_2 } else { 0.0 };
        }
        let smoother = if u <= v { &along_u } else { along_v };
        Surface { roughness: smoother.map(move |alpha| Vec3::splat(ggx(alpha.x).sqrt())), ..surface }
    }

    /// A diffuse base under a dielectric coat. `specular` scales what the coat reflects, and not what it lets through.
    pub fn plastic(
        &mut self,
        (diffuse, specular): (&Pattern, &Pattern),
        (eta, microfacets): (f32, &Microfacets),
        interreflection: Interreflection,
    ) -> Surface {
        let eta = eta.clamp(1.0, MAX_IOR);
        let (outside, inside) = (self.albedo(microfacets, eta), self.albedo(microfacets, 1.0 / eta).reflected);
        let tint = self.mean(specular).clamp(Vec3::ZERO, Vec3::ONE);
        // Light crosses the coat twice, and spreads by η² on its way out. Halation's base gets all that the coat does
        // not reflect, so that share is divided out.
        let gain = (outside.transmitted / eta).powi(2) / (1.0 - tint.max_element() * outside.reflected);
        let color = match interreflection {
            Interreflection::Lost => diffuse.scaled(gain),
            Interreflection::Linear => diffuse.scaled(gain / (1.0 - inside)),
            Interreflection::Nonlinear => diffuse.map(move |base| base * gain / (1.0 - inside * base.min(Vec3::ONE))),
        };
        let mut surface =
            Surface { specular: specular.map(|it| Vec3::splat(it.max_element())), ..Surface::diffuse(color) };
        surface.material.ior = eta;
        let hue = if tint.max_element() > 0.0 { tint / tint.max_element() } else { Vec3::ONE };
        surface.material.specular_color = hue * self.schlick_gain(eta, microfacets);
        self.roughened(surface, microfacets)
    }

    /// Schlick's curve lies under Fresnel's at middling angles. This factor on its F0 gives both the same albedo.
    fn schlick_gain(&mut self, eta: f32, microfacets: &Microfacets) -> f32 {
        /// Near an index of 1 no F0 fits, and one that is far off would look wrong head on.
        const LIMITS: [f32; 2] = [0.5, 1.5];
        let alpha = microfacets.distribution.as_ggx(self.mean_alpha(microfacets));
        let (ours, theirs) = (self.albedos.of(Distribution::Ggx, alpha, eta), self.albedo(microfacets, eta));
        let f0 = (theirs.reflected - ours.schlick) / (ours.unshadowed - ours.schlick);
        (f0 / fresnel::dielectric(1.0, eta).0.max(f32::EPSILON)).clamp(LIMITS[0], LIMITS[1])
    }

    /// A metal whose reflectance is multiplied by `tint` at every angle. It scatters light once, as theirs do.
    pub fn conductor(&mut self, ior: ComplexIor, tint: &Pattern, microfacets: &Microfacets) -> Surface {
        let [f0, f90] = ior.schlick();
        // With a black mean, this is only for their distribution and masking.
        let gain = self.single_scattering_gain(Vec3::ZERO, microfacets);
        let mut surface =
            Surface { metallic: 1.0.into(), specular: 1.0.into(), ..Surface::diffuse(tint.scaled(f0 * gain)) };
        (surface.material.edge_color, surface.material.edge_tint) = match tint.constant() {
            Some(tint) => ((f90 * gain * tint).min(Vec3::ONE), 0.0),
            None => (f90 / f0.max(Vec3::splat(f32::EPSILON)), 1.0),
        };
        surface.material.multiple_scattering = f32::from(self.mean_alpha(microfacets) == 0.0);
        // Under half of a byte's step, a white edge is as good, and costs nothing.
        if surface.material.edge_color.abs_diff_eq(Vec3::ONE, 0.002) && surface.material.edge_tint == 0.0 {
            surface.material.edge_color = Vec3::ONE;
        }
        self.roughened(surface, microfacets)
    }

    /// Halation's metal gets back the light that scatters more than once, which Mitsuba's and pbrt's lose. This factor
    /// on a `mean` Fresnel term gives both the same albedo.
    pub fn single_scattering_gain(&mut self, mean: Vec3, microfacets: &Microfacets) -> Vec3 {
        let alpha = self.mean_alpha(microfacets);
        if alpha == 0.0 {
            return Vec3::ONE;
        }
        let theirs = self.albedo(microfacets, 1.0).unshadowed;
        let ours = self.albedos.of(Distribution::Ggx, microfacets.distribution.as_ggx(alpha), 1.0).unshadowed;
        // With Kulla and Conty's term the albedo is F E / (1 - F (1 - E)), which is solved for F.
        theirs / (ours + mean * theirs * (1.0 - ours))
    }

    /// Glass, whose `eta` is the index inside over that outside.
    pub fn dielectric(
        &mut self,
        (reflectance, transmittance): (&Pattern, &Pattern),
        (eta, microfacets): (f32, &Microfacets),
        is_thin: bool,
    ) -> Surface {
        let ior = eta.max(1.0 / eta).clamp(1.0, MAX_IOR);
        // Halation tints light once for both faces of a solid.
        let color = if is_thin { transmittance.clone() } else { transmittance.times(transmittance) };
        // Halation's rough glass keeps what scatters more than once on its way in and out, and theirs loses it.
        let kept = [ior, 1.0 / ior].map(|eta| self.albedo(microfacets, eta)).map(|it| it.reflected + it.transmitted);
        let color = if self.mean_alpha(microfacets) > 0.0 { color.scaled((kept[0] * kept[1]).sqrt()) } else { color };
        let mut surface = Surface {
            specular: reflectance.grey(),
            transmission: 1.0.into(),
            is_solid: !is_thin,
            is_inverted: !is_thin && eta < 1.0,
            ..Surface::diffuse(color)
        };
        surface.material.ior = if is_thin { fresnel::pane_ior(ior) } else { ior };
        self.roughened(surface, microfacets)
    }
}

impl Surface {
    /// Lambert's law on both sides.
    pub fn translucent(reflectance: &Pattern, transmittance: &Pattern) -> Self {
        let total = |[reflected, transmitted]: [Vec3; 2]| reflected.max_element() + transmitted.max_element();
        let share = move |both: [Vec3; 2]| both[1].max_element() / total(both).max(f32::MIN_POSITIVE);
        let color = |side: usize| {
            Pattern::combine([reflectance, transmittance], move |both| {
                both[side] * total(both) / both[side].max_element().max(f32::EPSILON)
            })
        };
        Self {
            diffuse_transmission: Pattern::combine([reflectance, transmittance], move |both| Vec3::splat(share(both))),
            diffuse_transmission_color: color(1),
            ..Self::diffuse(color(0))
        }
    }
}
