//! pbrt's materials, as surfaces.

use std::rc::Rc;

use glam::Vec3;

use super::parameters::Definition;
use super::reader::{MaterialRef, Placed, Reader};
use crate::Error;
use crate::error::quoted;
use crate::offline::materials::{
    ComplexIor, Distribution, Encoding, Interreflection, Microfacets, Pattern, Relief, Surface,
};
use crate::offline::{Item, ItemReader, Place, Shape};

const OLD_MATERIALS: [&str; 11] = [
    "matte",
    "plastic",
    "metal",
    "mirror",
    "glass",
    "substrate",
    "uber",
    "translucent",
    "disney",
    "fourier",
    "kdsubsurface",
];

/// The default index of glass and of coats.
const GLASS: f32 = 1.5;

impl Reader<'_> {
    /// A shape with its surface.
    pub fn dressed(&mut self, placed: Placed) -> Result<Shape, Error> {
        let Placed { geometry, to_world, flipped, material, alpha, emission, place: _ } = placed;
        let mut surface = match &material {
            MaterialRef::Default => self.grey.clone(),
            MaterialRef::Named(name, place) => self.named_surface(name, place)?,
            MaterialRef::Given(material) => self.surface(material, &material.kind)?,
        };
        if let Some(alpha) = alpha {
            let key = (Rc::as_ptr(&surface), format!("{:?}{:?}", alpha.strings, alpha.numbers));
            let opacity = self.pattern(&alpha, true)?;
            surface =
                self.masked.entry(key).or_insert_with(|| Surface::clone(&surface).masked(&opacity).into()).clone();
        }
        Ok(Shape { name: geometry.mesh.name.as_str().into(), geometry, to_world, flipped, surface, emission })
    }

    fn named_surface(&mut self, name: &str, place: &Place) -> Result<Rc<Surface>, Error> {
        let material = self.materials.get(name).cloned();
        self.surface(&material.ok_or_else(|| place.error(format!("there is no material {}", quoted(name))))?, name)
    }

    fn surface(&mut self, material: &Rc<Definition>, name: &str) -> Result<Rc<Surface>, Error> {
        if let Some((known, _)) = self.surfaces.get(&Rc::as_ptr(material)) {
            return Ok(known.clone());
        }
        // Those that it mixes are read first. Making a surface takes too much of the stack to recurse from there.
        let surface = self.within(&**material, |this| {
            let mut parts = Vec::new();
            if let Some(names) = (material.kind == "mix").then(|| material.get("materials")).flatten() {
                for name in &names.strings {
                    parts.push(this.named_surface(name, &names.place)?);
                }
            }
            this.material(material, name, &parts)
        })?;
        self.surfaces.insert(Rc::as_ptr(material), (surface.clone(), material.clone()));
        Ok(surface)
    }

    /// `parts` are the materials that it mixes. Numbers that are given to `color` and the like are pbrt's defaults.
    #[inline(never)]
    fn material(&mut self, material: &Definition, name: &str, parts: &[Rc<Surface>]) -> Result<Rc<Surface>, Error> {
        let white = &Pattern::from(1.0);
        let surface = match &*material.kind {
            "diffuse" => Surface::diffuse(self.color(material, "reflectance", 0.5)?),
            "diffusetransmission" => {
                let scale = material.number("scale", 1.0)? as f32;
                let reflectance = self.color(material, "reflectance", 0.25)?.scaled(scale);
                Surface::translucent(&reflectance, &self.color(material, "transmittance", 0.25)?.scaled(scale))
            }
            "conductor" => self.conductor(material, "", 1.0)?,
            kind @ ("dielectric" | "thindielectric") => {
                let interface = (self.index(material, "eta", GLASS)?, &self.microfacets(material, "")?);
                self.builder.workshop.dielectric((white, white), interface, kind == "thindielectric")
            }
            "coateddiffuse" => {
                let base = Surface::diffuse(self.color(material, "reflectance", 0.5)?);
                self.coated(material, &base, "")?
            }
            "coatedconductor" => {
                let outside = self.index(material, "interface.eta", GLASS)?;
                let base = self.conductor(material, "conductor.", outside)?;
                self.builder.notes.approximate(material.described());
                self.coated(material, &base, "interface.")?
            }
            "mix" => {
                let names = material.get("materials").ok_or_else(|| material.lacks("materials"))?;
                let [first, second] = parts else { return Err(names.expected("two names")) };
                if parts.iter().any(|part| !part.is_lambert()) {
                    self.builder.notes.approximate("mixes of materials, by blending their parameters");
                }
                let amount = self.scalar(material, "amount", 0.5)?;
                self.builder.workshop.blend(first, second, &amount)
            }
            "" | "none" | "interface" => Surface::null(),
            "subsurface" | "hair" => {
                /// Pale skin or wax, and brown hair, with their indices.
                const LOOKS: [(Vec3, f32); 2] = [(Vec3::splat(0.8), 1.33), (Vec3::new(0.15, 0.07, 0.02), 1.55)];
                /// About that of hair's own highlight.
                const HAIR_ALPHA: f32 = 0.1;
                let is_hair = material.kind == "hair";
                let (color, index) = LOOKS[usize::from(is_hair)];
                let given = material.get("reflectance").or(material.get("color"));
                let color = given.map_or(Ok(color.into()), |given| self.pattern(given, false))?;
                let microfacets = if is_hair { Microfacets::ggx(HAIR_ALPHA) } else { self.microfacets(material, "")? };
                let coat = (self.index(material, "eta", index)?, &microfacets);
                self.builder.notes.approximate(format!("{}, by plastic", material.skipped()));
                self.builder.workshop.plastic((&color, white), coat, Interreflection::Linear)
            }
            old if OLD_MATERIALS.contains(&old) => {
                let advice = "convert the file by `pbrt --upgrade`";
                return Err(material.place.error(format!("{} is of pbrt-v3: {advice}", material.described())));
            }
            _ => {
                self.builder.notes.leave_out(material.skipped());
                Surface::diffuse(0.5)
            }
        };
        let heights = material.get("displacement").map(|it| self.pattern(it, true)).transpose()?.map(Relief::Heights);
        let normals = self.image(material, "normalmap", Encoding::LINEAR)?.map(Relief::Normals);
        Ok(Surface { relief: normals.or(heights).or(surface.relief.clone()), ..surface }.named(name).into())
    }

    fn index(&mut self, material: &Definition, name: &str, default: f32) -> Result<f32, Error> {
        if material.get(name).is_some_and(|parameter| parameter.kind == "spectrum") {
            self.builder.notes.leave_out("dispersion");
        }
        Ok(Some(self.uniform(material, name, Vec3::splat(default))?.y).filter(|&index| index > 0.0).unwrap_or(1.0))
    }

    /// The parameters' names start with `prefix`.
    fn microfacets(&mut self, material: &Definition, prefix: &str) -> Result<Microfacets, Error> {
        let (remaps, both) = (material.switch("remaproughness", true)?, material.get(&format!("{prefix}roughness")));
        let mut alpha = |axis: &str| {
            let given = material.get(&format!("{prefix}{axis}roughness")).or(both);
            let roughness = given.map_or(Ok(0.0.into()), |given| self.pattern(given, true))?;
            Ok::<_, Error>(if remaps { roughness.map(|it| it.max(Vec3::ZERO).powf(0.5)) } else { roughness })
        };
        Ok(Microfacets { distribution: Distribution::Ggx, alpha: (alpha("u")?, Some(alpha("v")?)) })
    }

    /// `outside` is the index of what lies on it.
    fn conductor(&mut self, material: &Definition, prefix: &str, outside: f32) -> Result<Surface, Error> {
        /// A reflectance of 1 would need an infinite extinction.
        const BRIGHTEST: f32 = 0.9999;
        let microfacets = self.microfacets(material, prefix)?;
        let reflectance = material.get("reflectance").map(|given| self.pattern(given, false)).transpose()?;
        let ior = match &reflectance {
            Some(reflectance) => {
                let mean = self.builder.workshop.mean(reflectance).clamp(Vec3::ZERO, Vec3::splat(BRIGHTEST));
                ComplexIor { eta: Vec3::ONE, k: 2.0 * (mean / (1.0 - mean)).powf(0.5) }
            }
            None => {
                let copper = ComplexIor::named("Cu").unwrap_or(ComplexIor::MIRROR);
                let eta = self.uniform(material, &format!("{prefix}eta"), copper.eta)?;
                ComplexIor { eta, k: self.uniform(material, &format!("{prefix}k"), copper.k)? }
            }
        };
        let surface = self.builder.workshop.conductor(ior.within(outside), &1.0.into(), &microfacets);
        let Some(texture) = reflectance.filter(|it| it.constant().is_none()) else { return Ok(surface) };
        let mean = self.builder.workshop.mean(&texture).max(Vec3::splat(f32::EPSILON));
        Ok(Surface { color: texture.times(&surface.color.scaled(mean.recip())), ..surface })
    }

    fn coated(&mut self, material: &Definition, base: &Surface, prefix: &str) -> Result<Surface, Error> {
        /// pbrt's default, which absorbs next to nothing.
        const CLEAR: f32 = 0.01;
        let (albedo, thickness) =
            (self.uniform(material, "albedo", Vec3::ZERO)?, self.uniform(material, "thickness", Vec3::ZERO)?);
        if albedo != Vec3::ZERO {
            material.get("g");
            self.builder.notes.approximate("scattering within a coat");
        }
        let depth = (thickness - CLEAR).max(Vec3::ZERO) * (1.0 - albedo);
        let coat = (self.index(material, &format!("{prefix}eta"), GLASS)?, &self.microfacets(material, prefix)?);
        Ok(self.builder.workshop.coated(base, &depth.into(), coat, Interreflection::Nonlinear))
    }
}
