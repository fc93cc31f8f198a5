//! Burley 2012, "Physically Based Shading at Disney", and its extension to glass of 2015.

use glam::Vec3;

use super::element::Element;
use super::reader::Reader;
use crate::Error;
use crate::offline::Item;
use crate::offline::materials::{Distribution, MAX_IOR, Microfacets, Pattern, Surface};
use crate::scene::Slot;
use crate::scene::color::luminance;

/// Disney's diffuse lobe has about this albedo, plus the second number times its roughness. It is not dimmed by the
/// specular lobe.
const DIFFUSE_ALBEDO: [f32; 2] = [0.953, 0.09];
/// Disney's clear coat at full weight, beside a real one, and its alpha from no gloss to full.
const COAT_WEIGHT: f32 = 0.25;
const COAT_ALPHAS: [f32; 2] = [0.1, 0.001];
/// With these, Halation's sheen spreads as far as Disney's and has its albedo.
const SHEEN_ROUGHNESS: f32 = 0.3;
const SHEEN_WEIGHT: f32 = 0.25;

impl<'a> Reader<'a> {
    pub fn principled(&mut self, plugin: &'a Element) -> Result<Surface, Error> {
        self.builder.notes.approximate(plugin.described());
        let is_thin = plugin.kind() == "principledthin";
        let mut number = |name, default| Ok::<_, Error>(self.uniform(plugin, name, default)?.x);
        // Disney's `specular` is the reflectance head on, in units of 8%.
        let root = (0.08 * number("specular", 0.5)?.clamp(0.0, 1.0)).sqrt();
        let eta = number("eta", (1.0 + root) / (1.0 - root))?;
        let aspect = (1.0 - 0.9 * number("anisotropic", 0.0)?.clamp(0.0, 1.0)).sqrt();
        let (specular_tint, sheen_tint) = (number("spec_tint", 0.0)?, number("sheen_tint", 0.0)?);
        let coat_alpha = COAT_ALPHAS[0] + (COAT_ALPHAS[1] - COAT_ALPHAS[0]) * number("clearcoat_gloss", 0.0)?;
        if number("flatness", 0.0)? > 0.0 {
            self.builder.notes.leave_out(format!("\"flatness\" of {}", plugin.described()));
        }
        let (color, roughness) = (self.color(plugin, "base_color", 0.5)?, self.scalar(plugin, "roughness", 0.5)?);
        let mut weight = |name| self.scalar(plugin, name, 0.0);
        let (metallic, transmission, sheen) = (weight("metallic")?, weight("spec_trans")?, weight("sheen")?);
        // `diff_trans` runs from 0 to 2.
        let (diffuse_transmission, clearcoat) = (weight("diff_trans")?.scaled(0.5), weight("clearcoat")?);

        let (workshop, ior) = (&mut self.builder.workshop, eta.max(1.0 / eta).clamp(1.0, MAX_IOR));
        let alpha = |scale: f32| roughness.map(move |roughness| roughness * roughness * scale);
        let microfacets =
            Microfacets { distribution: Distribution::Ggx, alpha: (alpha(1.0 / aspect), Some(alpha(aspect))) };
        // A thin surface has a specular lobe only as far as it is glass.
        let specular = if is_thin { transmission.clone() } else { 1.0.into() };
        let reflected = workshop.mean(&specular).x * workshop.albedo(&microfacets, ior).reflected;
        let diffuse = (DIFFUSE_ALBEDO[0] + DIFFUSE_ALBEDO[1] * workshop.mean(&roughness).x) / (1.0 - reflected);
        let mean = workshop.mean(&color).clamp(Vec3::ZERO, Vec3::ONE);
        let metal = workshop.single_scattering_gain(mean, &microfacets);
        let gain = Pattern::from(diffuse).mix(&1.0.into(), &transmission).mix(&metal.into(), &metallic);
        let hue = if luminance(mean) > 0.0 { mean / luminance(mean) } else { Vec3::ONE };
        let sheen = sheen.mix(&0.0.into(), &metallic).scaled(Vec3::ONE.lerp(hue, sheen_tint) * SHEEN_WEIGHT);
        let mut surface = Surface {
            diffuse_transmission_color: if diffuse_transmission.is_zero() { 1.0.into() } else { color.clone() },
            clearcoat: clearcoat.scaled(COAT_WEIGHT),
            more_lobes: vec![(Slot::SheenColor, sheen)],
            is_solid: !is_thin,
            is_inverted: !is_thin && eta < 1.0,
            metallic,
            specular,
            transmission,
            diffuse_transmission,
            ..Surface::diffuse(color.times(&gain))
        };
        let material = &mut surface.material;
        (material.ior, material.specular_color) = (ior, Vec3::ONE.lerp(hue, specular_tint));
        (material.clearcoat_roughness, material.sheen_roughness) = (coat_alpha.sqrt(), SHEEN_ROUGHNESS);
        Ok(workshop.roughened(surface, &microfacets))
    }
}
