//! Mitsuba's BSDFs, as surfaces.

use std::rc::Rc;

use glam::Vec3;

use super::element::{Element, numbers_in};
use super::reader::Reader;
use crate::Error;
use crate::error::quoted;
use crate::offline::materials::{ComplexIor, Distribution, Interreflection, Microfacets, Pattern, Relief, Surface};
use crate::offline::{At, Item, ItemReader};

/// The indices that Mitsuba knows by name, at 589 nm. Hecht, "Optics".
const INDICES: [(&str, f32); 23] = [
    ("vacuum", 1.0),
    ("helium", 1.000_036),
    ("hydrogen", 1.000_132),
    ("air", AIR),
    ("carbon dioxide", 1.000_45),
    ("water", 1.333),
    ("acetone", 1.36),
    ("ethanol", 1.361),
    ("carbon tetrachloride", 1.461),
    ("glycerol", 1.4729),
    ("benzene", 1.501),
    ("silicone oil", 1.520_45),
    ("bromine", 1.661),
    ("water ice", 1.31),
    ("fused quartz", 1.458),
    ("pyrex", 1.47),
    ("acrylic glass", 1.49),
    ("polypropylene", POLYPROPYLENE),
    ("bk7", BK7),
    ("sodium chloride", 1.544),
    ("amber", 1.55),
    ("pet", 1.575),
    ("diamond", 2.419),
];
const AIR: f32 = 1.000_277;
const POLYPROPYLENE: f32 = 1.49;
const BK7: f32 = 1.5046;

impl<'a> Reader<'a> {
    pub fn surface(&mut self, plugin: &'a Element) -> Result<Rc<Surface>, Error> {
        if let Some(known) = self.surfaces.get(&&raw const *plugin) {
            return Ok(known.clone());
        }
        // Those within are read first. Making a surface takes too much of the stack to recurse from there.
        let surface = self.within(plugin, |this| {
            let parts = this.nested(plugin, "bsdf")?.into_iter().map(|part| this.surface(part));
            let parts = parts.collect::<Result<Vec<_>, _>>()?;
            this.bsdf(plugin, &parts)
        })?;
        Ok(self.surfaces.entry(plugin).or_insert(surface).clone())
    }

    /// `parts` are the BSDFs within it. Numbers that are given to `color` and the like are Mitsuba's defaults.
    #[inline(never)]
    fn bsdf(&mut self, plugin: &'a Element, parts: &[Rc<Surface>]) -> Result<Rc<Surface>, Error> {
        let inner = || {
            let inner = parts.first().map(|it| Surface::clone(it));
            inner.ok_or_else(|| plugin.place.error(format!("{} needs a <bsdf> in it", plugin.described())))
        };
        let surface = match plugin.kind() {
            "diffuse" | "roughdiffuse" => {
                let name = plugin.property("diffuse_reflectance").map_or("reflectance", |_| "diffuse_reflectance");
                if plugin.kind() == "roughdiffuse" {
                    self.approximate(plugin);
                }
                Surface::diffuse(self.color(plugin, name, 0.5)?)
            }
            "difftrans" => Surface::translucent(&0.0.into(), &self.color(plugin, "transmittance", 0.5)?),
            "plastic" | "roughplastic" | "pplastic" => self.plastic(plugin)?,
            "conductor" | "roughconductor" => {
                let (ior, microfacets) = (self.complex_ior(plugin)?, self.microfacets(plugin)?);
                let tint = self.color(plugin, "specular_reflectance", 1.0)?;
                self.builder.workshop.conductor(ior, &tint, &microfacets)
            }
            kind @ ("dielectric" | "roughdielectric" | "thindielectric") => {
                let reflectance = self.color(plugin, "specular_reflectance", 1.0)?;
                let transmittance = self.color(plugin, "specular_transmittance", 1.0)?;
                let interface = (relative_ior(plugin, BK7)?, &self.microfacets(plugin)?);
                self.builder.workshop.dielectric((&reflectance, &transmittance), interface, kind == "thindielectric")
            }
            "principled" | "principledthin" => self.principled(plugin)?,
            "phong" | "ward" => self.glossy(plugin)?,
            "coating" | "roughcoating" => self.coating(plugin, &inner()?)?,
            "twosided" => {
                if matches!(parts, [front, back] if !Rc::ptr_eq(front, back)) {
                    self.builder.notes.leave_out("the back's own BSDF in \"twosided\"");
                }
                inner()?
            }
            "mask" => inner()?.masked(&self.scalar(plugin, "opacity", 0.5)?),
            "bumpmap" | "bump" | "normalmap" => Surface { relief: self.relief(plugin)?, ..inner()? },
            "blendbsdf" | "mixturebsdf" => self.blend(plugin, parts)?,
            "null" => Surface::null(),
            "polarizer" | "retarder" | "circular" => {
                self.leave_out(plugin);
                Surface::null()
            }
            _ => {
                self.leave_out(plugin);
                Surface::diffuse(0.5)
            }
        };
        Ok(surface.named(plugin.name()).into())
    }

    fn microfacets(&mut self, plugin: &'a Element) -> Result<Microfacets, Error> {
        use Distribution::{Beckmann, Ggx};
        if !plugin.kind().starts_with("rough") && !["pplastic", "ward"].contains(&plugin.kind()) {
            return Ok(Microfacets::smooth());
        }
        // Mitsuba 0.6 fits its Phong and Ashikhmin-Shirley lobes to Beckmann's alpha.
        let names = [("beckmann", Beckmann), ("ggx", Ggx), ("phong", Beckmann), ("as", Beckmann)];
        let distribution = plugin.choice("distribution", &names)?.unwrap_or(Beckmann);
        let alpha = match plugin.property("alpha_u").or(plugin.property("alpha_v")) {
            Some(_) => (self.scalar(plugin, "alpha_u", 0.1)?, Some(self.scalar(plugin, "alpha_v", 0.1)?)),
            None => (self.scalar(plugin, "alpha", 0.1)?, None),
        };
        if distribution == Beckmann {
            self.builder.notes.approximate("Beckmann's microfacets, by GGX");
        }
        Ok(Microfacets { distribution, alpha })
    }

    fn plastic(&mut self, plugin: &'a Element) -> Result<Surface, Error> {
        let (diffuse, specular) =
            (self.color(plugin, "diffuse_reflectance", 0.5)?, self.color(plugin, "specular_reflectance", 1.0)?);
        let is_nonlinear = plugin.switch("nonlinear")?.unwrap_or(false);
        let interreflection = if is_nonlinear { Interreflection::Nonlinear } else { Interreflection::Linear };
        let coat = (relative_ior(plugin, POLYPROPYLENE)?, &self.microfacets(plugin)?);
        Ok(self.builder.workshop.plastic((&diffuse, &specular), coat, interreflection))
    }

    fn complex_ior(&mut self, plugin: &'a Element) -> Result<ComplexIor, Error> {
        let named = match plugin.text("material")?.unwrap_or(if self.is_legacy { "Cu" } else { "none" }) {
            none if none.eq_ignore_ascii_case("none") => ComplexIor::MIRROR,
            name => ComplexIor::named(name)
                .ok_or_else(|| plugin.place.error(format!("there is no conductor {}", quoted(name))))?,
        };
        let mut part = |name, default| plugin.property(name).map_or(Ok(default), |_| self.uniform(plugin, name, 0.0));
        let ior = ComplexIor { eta: part("eta", named.eta)?, k: part("k", named.k)? };
        Ok(ior.within(index(plugin, "ext_eta", 1.0)?))
    }

    /// Phong's and Ward's models, which add a highlight with no Fresnel term to a diffuse colour.
    fn glossy(&mut self, plugin: &'a Element) -> Result<Surface, Error> {
        let (diffuse, specular) =
            (self.color(plugin, "diffuse_reflectance", 0.5)?, self.color(plugin, "specular_reflectance", 0.2)?);
        let mut microfacets = self.microfacets(plugin)?;
        if plugin.kind() == "phong" {
            // A lobe about the mirror direction is as wide as one about the half vector with four times the exponent,
            // which is Beckmann's by Walter et al. 2007.
            let alpha = self.scalar(plugin, "exponent", 30.0)?.map(|it| (2.0 / (4.0 * it + 2.0)).powf(0.5));
            microfacets = Microfacets { distribution: Distribution::Beckmann, alpha: (alpha, None) };
        }
        self.approximate(plugin);
        let total = Pattern::combine([&diffuse, &specular], |[diffuse, specular]| diffuse + specular);
        let share = Pattern::combine([&specular, &total], |[specular, total]| {
            Vec3::splat(specular.max_element() / total.max_element().max(f32::EPSILON))
        });
        let metal = self.builder.workshop.conductor(ComplexIor::MIRROR, &total, &microfacets);
        Ok(self.builder.workshop.blend(&Surface::diffuse(total), &metal, &share))
    }

    fn coating(&mut self, plugin: &'a Element, base: &Surface) -> Result<Surface, Error> {
        let depth = self.color(plugin, "sigma_a", 0.0)?.scaled(plugin.number_or("thickness", 1.0)? as f32);
        let coat = (relative_ior(plugin, BK7)?, &self.microfacets(plugin)?);
        if !base.is_lambert() {
            self.approximate(plugin);
        }
        Ok(self.builder.workshop.coated(base, &depth, coat, Interreflection::Lost))
    }

    fn relief(&mut self, plugin: &'a Element) -> Result<Option<Relief>, Error> {
        let Some(&texture) = self.nested(plugin, "texture")?.first() else { return Ok(None) };
        let pattern = self.pattern(texture, false)?;
        Ok(Some(match plugin.kind() {
            "normalmap" => Relief::Normals(pattern),
            _ => Relief::Heights(pattern.grey().scaled(plugin.number_or("scale", 1.0)? as f32)),
        }))
    }

    fn blend(&mut self, plugin: &'a Element, parts: &[Rc<Surface>]) -> Result<Surface, Error> {
        if parts.iter().any(|part| !part.is_lambert()) && !parts.iter().any(|part| part.is_null()) {
            self.builder.notes.approximate("blends of BSDFs, by blending their parameters");
        }
        if plugin.kind() == "blendbsdf" {
            let [first, second] = parts else { return Err(plugin.place.error("\"blendbsdf\" needs two BSDFs")) };
            let weight = self.scalar(plugin, "weight", 0.5)?;
            return Ok(self.builder.workshop.blend(first, second, &weight));
        }
        let weights = numbers_in(&plugin.text("weights")?.unwrap_or_default().replace(';', " ")).at(&plugin.place)?;
        if weights.len() != parts.len() {
            return Err(plugin.place.error(format!("there are {} weights for {} BSDFs", weights.len(), parts.len())));
        }
        let (mut mixed, mut total) = (Surface::diffuse(0.0), 0.0);
        for (part, weight) in parts.iter().zip(weights).filter(|&(_, weight)| weight > 0.0) {
            total += weight;
            mixed = self.builder.workshop.blend(&mixed, part, &((weight / total) as f32).into());
        }
        Ok(mixed.dimmed(total.min(1.0) as f32))
    }
}

/// An index of refraction, by number or by name.
fn index(plugin: &Element, name: &str, default: f32) -> Result<f32, Error> {
    match plugin.property(name) {
        Some(property) if property.tag == "string" => Ok(plugin.choice(name, &INDICES)?.unwrap_or(default)),
        _ => match plugin.number_or(name, default.into())? as f32 {
            index if index.is_normal() && index > 0.0 => Ok(index),
            _ => Err(plugin.place.error(format!("`{name}` must be above zero"))),
        },
    }
}

fn relative_ior(plugin: &Element, inside: f32) -> Result<f32, Error> {
    Ok(index(plugin, "int_ior", inside)? / index(plugin, "ext_ior", AIR)?)
}
