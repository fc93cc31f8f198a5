//! Surfaces made of other surfaces: masks, blends and coats.

use glam::Vec3;

use super::bsdfs::{Interreflection, Microfacets};
use super::pattern::Pattern;
use super::surface::Surface;
use super::workshop::Workshop;
use crate::scene::Slot;

impl Surface {
    pub fn masked(self, opacity: &Pattern) -> Self {
        Self { opacity: self.opacity.times(opacity), ..self }
    }

    /// This surface, reflecting only so much as it did.
    pub fn dimmed(self, factor: f32) -> Self {
        Self { color: self.color.scaled(factor), specular: self.specular.scaled(factor), ..self }
    }

    /// The share of it that has a specular lobe.
    fn gloss(&self) -> Pattern {
        Pattern::combine([&self.metallic, &self.specular], |[metallic, specular]| metallic.max(specular))
    }
}

impl Workshop {
    /// `first` where the `weight` is 0, and `second` where it is 1. Between, each parameter is blended by how much of
    /// its lobe each surface has.
    pub fn blend(&mut self, first: &Surface, second: &Surface, weight: &Pattern) -> Surface {
        let weight = weight.map(|weight| weight.clamp(Vec3::ZERO, Vec3::ONE));
        // The second's part of a weight that is scaled by a share of each surface.
        let among = |weight: &Pattern, shares: [&Pattern; 2]| match shares.map(Pattern::is_zero) {
            [_, true] => 0.0.into(),
            [true, false] => 1.0.into(),
            _ => Pattern::combine([weight, shares[0], shares[1]], |[weight, first, second]| {
                weight * second / (first + (second - first) * weight).max(Vec3::splat(f32::MIN_POSITIVE))
            }),
        };
        let opacity = first.opacity.mix(&second.opacity, &weight);
        let weight = among(&weight, [&first.opacity, &second.opacity]);
        let by = |share: &dyn Fn(&Surface) -> Pattern| among(&weight, [&share(first), &share(second)]);
        let rest = |share: &Pattern| share.map(|share| 1.0 - share);
        let (glossy, dielectric) = (by(&Surface::gloss), by(&|it| rest(&it.metallic)));
        let (metal, translucent) = (by(&|it| it.metallic.clone()), by(&|it| it.diffuse_transmission.clone()));
        let mut leading = |weight: &Pattern| if self.mean(weight).x > 0.5 { second } else { first };

        let mut material = leading(&glossy).material.clone();
        let (metal, glass) = (&leading(&metal).material, leading(&by(&|it| it.transmission.clone())));
        (material.edge_color, material.edge_tint) = (metal.edge_color, metal.edge_tint);
        material.multiple_scattering = metal.multiple_scattering;
        material.ior = leading(&by(&|it| it.specular.times(&rest(&it.metallic)))).material.ior;
        let blended_lobe = |slot| {
            let weights =
                [first, second].map(|it| it.more_lobes.iter().find(|lobe| lobe.0 == slot).map(|lobe| &lobe.1));
            let none = &Pattern::from(0.0);
            weights[0]
                .or(weights[1])
                .map(|_| (slot, weights[0].unwrap_or(none).mix(weights[1].unwrap_or(none), &weight)))
        };
        Surface {
            material,
            color: first.color.mix(&second.color, &by(&|it| rest(&it.diffuse_transmission))),
            opacity,
            metallic: first.metallic.mix(&second.metallic, &weight),
            roughness: first.roughness.mix(&second.roughness, &glossy),
            specular: first.specular.mix(&second.specular, &dielectric),
            transmission: first.transmission.mix(&second.transmission, &dielectric),
            diffuse_transmission: first.diffuse_transmission.mix(&second.diffuse_transmission, &dielectric),
            diffuse_transmission_color: first
                .diffuse_transmission_color
                .mix(&second.diffuse_transmission_color, &translucent),
            clearcoat: first.clearcoat.mix(&second.clearcoat, &weight),
            more_lobes: Slot::ALL.into_iter().filter_map(blended_lobe).collect(),
            relief: first.relief.clone().or(second.relief.clone()),
            is_solid: glass.is_solid,
            is_inverted: glass.is_inverted,
        }
    }

    /// A dielectric layer over `base`. `depth` is its thickness times what it absorbs in a unit of length.
    pub fn coated(
        &mut self,
        base: &Surface,
        depth: &Pattern,
        coat: (f32, &Microfacets),
        interreflection: Interreflection,
    ) -> Surface {
        /// Refracted diffuse light goes about this many thicknesses on its way down and up.
        const CROSSINGS: f32 = 2.3;
        let color = base.color.times(&depth.map(|depth| (-CROSSINGS * depth).exp()));
        if base.is_lambert() {
            let plastic = self.plastic((&color, &1.0.into()), coat, interreflection);
            return Surface { opacity: base.opacity.clone(), relief: base.relief.clone(), ..plastic };
        }
        // Refraction widens the base's highlight by the index. It also keeps light from grazing a metal, whose edge
        // is therefore of its own colour.
        let widening = coat.0.max(1.0).sqrt();
        let roughness = base.roughness.map(move |roughness| (roughness * widening).min(Vec3::ONE));
        let mut surface = Surface { color, roughness, clearcoat: 1.0.into(), ..base.clone() };
        if !base.metallic.is_zero() {
            (surface.material.edge_color, surface.material.edge_tint) = (Vec3::ONE, 1.0);
        }
        surface.material.clearcoat_roughness = coat.1.distribution.as_ggx(self.mean_alpha(coat.1)).sqrt();
        surface
    }
}
