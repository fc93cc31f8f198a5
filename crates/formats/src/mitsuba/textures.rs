//! Colours, spectra and textures, as patterns.

use glam::{Affine2, DVec2, Vec2, Vec3};

use super::element::{Element, numbers_in};
use super::reader::Reader;
use crate::Error;
use crate::error::quoted;
use crate::offline::materials::{Channel, Encoding, Lookup, Pattern};
use crate::offline::spectrum::{self, Spectrum};
use crate::offline::{At, ItemReader, parse_finite};
use crate::scene::{Sampler, Wrap, srgb_to_linear};

impl<'a> Reader<'a> {
    /// A reflectance, or any other colour that is not light.
    pub fn color(&mut self, plugin: &'a Element, name: &str, default: f32) -> Result<Pattern, Error> {
        plugin.property(name).map_or(Ok(default.into()), |property| self.pattern(property, false))
    }

    /// Mitsuba reads a colour by its luminance where it wants one number.
    pub fn scalar(&mut self, plugin: &'a Element, name: &str, default: f32) -> Result<Pattern, Error> {
        Ok(self.color(plugin, name, default)?.grey())
    }

    /// A colour that cannot vary here.
    pub fn uniform(&mut self, plugin: &'a Element, name: &str, default: f32) -> Result<Vec3, Error> {
        let pattern = self.color(plugin, name, default)?;
        Ok(self.builder.averaged(&pattern, plugin, name))
    }

    pub fn light(&mut self, plugin: &'a Element, name: &str) -> Result<Pattern, Error> {
        plugin.property(name).map_or(Ok(1.0.into()), |property| self.pattern(property, true))
    }

    pub fn pattern(&mut self, element: &'a Element, is_light: bool) -> Result<Pattern, Error> {
        let element = self.resolved(element)?;
        if let Some(known) = self.patterns.get(&(element, is_light)) {
            return Ok(known.clone());
        }
        let pattern = match &*element.tag {
            "texture" | "spectrum" if element.attribute("type").is_some() => {
                self.within(element, |this| this.texture(element, is_light))?
            }
            _ => self.literal(element, is_light)?.into(),
        };
        Ok(self.patterns.entry((element, is_light)).or_insert(pattern).clone())
    }

    fn literal(&mut self, element: &Element, is_light: bool) -> Result<Vec3, Error> {
        let (place, value) = (&element.place, element.attribute("value").unwrap_or_default().trim());
        Ok(match (&*element.tag, element.attribute("filename")) {
            ("rgb" | "srgb", _) if value.starts_with('#') => {
                let packed = u32::from_str_radix(&value[1..], 16).ok().filter(|_| value.len() == "#rrggbb".len());
                let [_, bytes @ ..] =
                    packed.ok_or_else(|| place.error(format!("{} is not a colour", quoted(value))))?.to_be_bytes();
                let color = Vec3::from(bytes.map(f32::from)) / 255.0;
                if element.tag == "srgb" { color.map(srgb_to_linear) } else { color }
            }
            ("srgb", _) => element.triple("value")?.as_vec3().map(srgb_to_linear),
            ("rgb" | "float" | "integer", _) => element.triple("value")?.as_vec3(),
            ("blackbody", _) => {
                let kelvins = parse_finite(element.required("temperature")?.trim_end_matches(['K', 'k'])).at(place)?;
                spectrum::blackbody(kelvins)
                    * element.attribute("scale").map_or(Ok(1.0), parse_finite).at(place)? as f32
            }
            ("spectrum", Some(name)) => match self.builder.files.find("spectrum", name, place, self.builder.report) {
                Some(path) => Spectrum::read(&path, self.builder.report)?.color(is_light),
                None => Vec3::splat(0.5),
            },
            ("spectrum", None) if value.contains(':') => {
                Spectrum::from_pairs(&numbers_in(&value.replace(':', " ")).at(place)?).at(place)?.color(is_light)
            }
            ("spectrum", None) => element.triple("value")?.as_vec3() * self.flat_spectrum(is_light),
            (other, _) => return Err(place.error(format!("a <{other}> is not a colour or a texture"))),
        })
    }

    /// The colour of a spectrum that is 1 throughout. Mitsuba 0.6 takes such light as white, and Mitsuba 3 as it is.
    fn flat_spectrum(&self, is_light: bool) -> Vec3 {
        if is_light && !self.is_legacy { spectrum::emitted(|_| 1.0) } else { Vec3::ONE }
    }

    fn texture(&mut self, plugin: &'a Element, is_light: bool) -> Result<Pattern, Error> {
        let scale = || Ok::<_, Error>(plugin.number_or("scale", 1.0)? as f32);
        Ok(match plugin.kind() {
            "bitmap" => self.bitmap(plugin)?,
            "checkerboard" => {
                let colors = [self.color(plugin, "color0", 0.4)?, self.color(plugin, "color1", 0.2)?];
                Pattern::checkerboard(uv_transform(plugin)?, &colors[0], &colors[1])
            }
            "gridtexture" => {
                /// Lines of the default width are then ten texels wide.
                const SIDE: u32 = 512;
                let (width, transform) = (plugin.number_or("line_width", 0.01)? as f32, uv_transform(plugin)?);
                let is_line = move |at: Vec2| Vec3::splat(f32::from(at.min(1.0 - at).min_element() < width));
                let lines = Pattern::procedural(Lookup { transform, ..Lookup::default() }, SIDE, is_line);
                self.color(plugin, "color0", 0.2)?.mix(&self.color(plugin, "color1", 0.4)?, &lines)
            }
            "scale" => {
                let factor = self.color(plugin, "scale", 1.0)?;
                let is_factor = |it: &&Element| plugin.property("scale").is_some_and(|own| std::ptr::eq(own, *it));
                let inner = plugin.children.iter().find(|child| !is_factor(child)).inspect(|it| it.is_read.set(true));
                inner.map_or(Ok(1.0.into()), |inner| self.pattern(inner, is_light))?.times(&factor)
            }
            "vertexcolors" => Pattern::vertex_colors(),
            "mesh_attribute" if plugin.text("name")?.is_some_and(|name| name.ends_with("_color")) => {
                Pattern::vertex_colors().scaled(scale()?)
            }
            "srgb" => self.color(plugin, "color", 1.0)?,
            "rawconstant" => self.color(plugin, "value", 1.0)?,
            "uniform" => self.color(plugin, "value", 1.0)?.scaled(self.flat_spectrum(is_light)),
            "d65" => {
                let inner = self.nested(plugin, "texture")?.first().copied().or(plugin.property("color"));
                inner.map_or(Ok(1.0.into()), |inner| self.pattern(inner, false))?.scaled(scale()?)
            }
            "blackbody" => (spectrum::blackbody(plugin.number_or("temperature", 0.0)?) * scale()?).into(),
            "regular" | "irregular" => sampled_spectrum(plugin)?.color(is_light).into(),
            _ => {
                self.leave_out(plugin);
                0.5.into()
            }
        })
    }

    fn bitmap(&mut self, plugin: &Element) -> Result<Pattern, Error> {
        const WRAPS: [(&str, Option<Wrap>); 7] = [
            ("repeat", Some(Wrap::Repeat)),
            ("mirror", Some(Wrap::Mirror)),
            ("clamp", Some(Wrap::Clamp)),
            ("zero", None),
            ("black", None),
            ("one", None),
            ("white", None),
        ];
        let both = plugin.choice("wrap_mode", &WRAPS)?.unwrap_or(Some(Wrap::Repeat));
        let wrap = [
            plugin.choice("wrap_mode_u", &WRAPS)?.unwrap_or(both),
            plugin.choice("wrap_mode_v", &WRAPS)?.unwrap_or(both),
        ];
        if wrap.contains(&None) {
            self.builder.notes.approximate("a plain border around a texture");
        }
        let nearest = plugin.text("filter_type")?.is_some_and(|filter| filter.eq_ignore_ascii_case("nearest"));
        let sampler = Sampler { wrap: wrap.map(|wrap| wrap.unwrap_or(Wrap::Clamp)), nearest, ..Sampler::default() };
        let encoding = match (plugin.switch("raw")?, plugin.number("gamma")?) {
            (Some(true), _) => Encoding::LINEAR,
            (_, Some(gamma)) if gamma > 0.0 => Encoding::Gamma(gamma as f32),
            _ => Encoding::Srgb,
        };
        let channel = plugin.choice("channel", &[("r", 0), ("g", 1), ("b", 2), ("a", 3), ("y", 1)])?;
        let lookup = Lookup { transform: uv_transform(plugin)?, sampler };
        Ok(self.builder.image(
            plugin.file_name()?,
            lookup,
            encoding,
            channel.map_or(Channel::Rgb, Channel::One),
            &plugin.place,
        ))
    }
}

fn sampled_spectrum(plugin: &Element) -> Result<Spectrum, Error> {
    let list = |name| numbers_in(plugin.text(name)?.unwrap_or_default()).at(&plugin.place);
    let (values, mut wavelengths) = (list("values")?, list("wavelengths")?);
    if plugin.kind() == "regular" {
        // The defaults are the ends of the CIE's tables.
        let (first, last) = (plugin.number_or("wavelength_min", 360.0)?, plugin.number_or("wavelength_max", 830.0)?);
        let step = (last - first) / (values.len().max(2) - 1) as f64;
        wavelengths = (0..values.len()).map(|index| first + step * index as f64).collect();
    }
    let pairs = wavelengths.into_iter().zip(values).flat_map(<[f64; 2]>::from);
    Spectrum::from_pairs(&Vec::from_iter(pairs)).at(&plugin.place)
}

/// Mitsuba 3's `to_uv`, and the scales and offsets of 0.6.
fn uv_transform(plugin: &Element) -> Result<Affine2, Error> {
    let (to_uv, both) = (plugin.transform("to_uv")?, plugin.number_or("uvscale", 1.0)?);
    let scale = DVec2::new(plugin.number_or("uscale", both)?, plugin.number_or("vscale", both)?);
    let offset = DVec2::new(plugin.number_or("uoffset", 0.0)?, plugin.number_or("voffset", 0.0)?);
    let [u, v, origin] = [to_uv.x_axis, to_uv.y_axis, to_uv.translation].map(|column| column.truncate() * scale);
    Ok(Affine2::from_cols(u.as_vec2(), v.as_vec2(), (origin + offset).as_vec2()))
}
