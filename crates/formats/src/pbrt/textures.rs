//! pbrt's textures, as patterns.

use std::path::Path;

use glam::{Affine2, DVec2, Vec2, Vec3};

use super::parameters::{Definition, Parameter};
use super::reader::Reader;
use crate::Error;
use crate::error::quoted;
use crate::file::extension_of;
use crate::offline::ItemReader;
use crate::offline::materials::{Channel, Encoding, Lookup, Pattern};
use crate::scene::{Sampler, Wrap};

impl Reader<'_> {
    pub fn color(&mut self, owner: &Definition, name: &str, default: f32) -> Result<Pattern, Error> {
        self.value(owner, name, default, false)
    }

    pub fn scalar(&mut self, owner: &Definition, name: &str, default: f32) -> Result<Pattern, Error> {
        self.value(owner, name, default, true)
    }

    /// A value that cannot vary here.
    pub fn uniform(&mut self, owner: &Definition, name: &str, default: Vec3) -> Result<Vec3, Error> {
        let pattern = owner.get(name).map_or(Ok(default.into()), |parameter| self.pattern(parameter, false))?;
        Ok(self.builder.averaged(&pattern, owner, name))
    }

    fn value(&mut self, owner: &Definition, name: &str, default: f32, is_float: bool) -> Result<Pattern, Error> {
        owner.get(name).map_or(Ok(default.into()), |parameter| self.pattern(parameter, is_float))
    }

    pub fn pattern(&mut self, parameter: &Parameter, is_float: bool) -> Result<Pattern, Error> {
        if parameter.kind != "texture" {
            return Ok(self.spectrum(parameter, false)?.into());
        }
        let name = parameter.string()?;
        let of_kind = |is_float| Some((self.textures.get(&(name.into(), is_float))?.clone(), is_float));
        let (texture, is_float) = of_kind(is_float)
            .or_else(|| of_kind(!is_float))
            .ok_or_else(|| parameter.place.error(format!("there is no texture {}", quoted(name))))?;
        if let Some(known) = self.patterns.get(&&raw const *texture) {
            return Ok(known.clone());
        }
        let pattern = self.within(&*texture, |this| this.texture(&texture, is_float))?;
        Ok(self.patterns.entry(&*texture).or_insert(pattern).clone())
    }

    /// Numbers that are given to `value` are pbrt's defaults.
    fn texture(&mut self, texture: &Definition, is_float: bool) -> Result<Pattern, Error> {
        let mut value = |name, default| self.value(texture, name, default, is_float);
        Ok(match &*texture.kind {
            "constant" => value("value", 1.0)?,
            "scale" => value("tex", 1.0)?.times(&self.scalar(texture, "scale", 1.0)?),
            "mix" => value("tex1", 0.0)?.mix(&value("tex2", 1.0)?, &self.scalar(texture, "amount", 0.5)?),
            "imagemap" => self.image_map(texture, is_float)?,
            "checkerboard" if texture.number("dimension", 2.0)? == 2.0 => {
                let squares = [value("tex1", 1.0)?, value("tex2", 0.0)?];
                // Each square is a unit across.
                Pattern::checkerboard(
                    Affine2::from_scale(Vec2::splat(0.5)) * self.mapping(texture)?,
                    &squares[0],
                    &squares[1],
                )
            }
            "bilerp" => {
                /// A ramp then has a texel for each few levels of a byte.
                const SIDE: u32 = 64;
                let corners = [value("v00", 0.0)?, value("v10", 0.0)?, value("v01", 1.0)?, value("v11", 1.0)?];
                let sampler = Sampler { wrap: [Wrap::Clamp; 2], ..Sampler::default() };
                let lookup = Lookup { transform: self.mapping(texture)?, sampler };
                let [u, down] = [0, 1].map(|axis| Pattern::procedural(lookup, SIDE, move |at| Vec3::splat(at[axis])));
                corners[2].mix(&corners[3], &u).mix(&corners[0].mix(&corners[1], &u), &down)
            }
            kind => {
                let mean = match kind {
                    "checkerboard" | "directionmix" => value("tex1", 1.0)?.mix(&value("tex2", 0.0)?, &0.5.into()),
                    "dots" => value("outside", 0.0)?,
                    "fbm" | "windy" => 0.0.into(),
                    _ => 0.5.into(),
                };
                self.builder.notes.leave_out(texture.skipped());
                mean
            }
        })
    }

    fn image_map(&mut self, texture: &Definition, is_float: bool) -> Result<Pattern, Error> {
        let wrap = match texture.string("wrap")?.unwrap_or("repeat") {
            "repeat" => Wrap::Repeat,
            "clamp" => Wrap::Clamp,
            _ => {
                self.builder.notes.approximate("a plain border around a texture");
                Wrap::Clamp
            }
        };
        let name = texture.required("filename")?;
        let extension = extension_of(Path::new(name));
        // pbrt reads all other images of integers as sRGB, whatever it is told.
        let encoding = match texture.string("encoding")?.filter(|_| extension == "png") {
            None | Some("sRGB") => Encoding::Srgb,
            Some("linear") => Encoding::LINEAR,
            Some(other) => match other.strip_prefix("gamma").and_then(|gamma| gamma.trim().parse::<f32>().ok()) {
                Some(gamma) if gamma > 0.0 => Encoding::Gamma(gamma),
                _ => return Err(texture.place.error(format!("there is no encoding {}", quoted(other)))),
            },
        };
        let sampler =
            Sampler { wrap: [wrap; 2], nearest: texture.string("filter")? == Some("point"), ..Sampler::default() };
        let lookup = Lookup { transform: self.mapping(texture)?, sampler };
        let channel = match &*extension {
            _ if !is_float => Channel::Rgb,
            // pbrt drops the alpha of any other kind of image.
            "png" | "exr" => Channel::AlphaOrMean,
            _ => Channel::Mean,
        };
        let image = self
            .builder
            .image(name, lookup, encoding, channel, &texture.place)
            .scaled(texture.number("scale", 1.0)? as f32);
        Ok(if texture.switch("invert", false)? { image.map(|value| (1.0 - value).max(Vec3::ZERO)) } else { image })
    }

    /// The whole image in a file that a material or a light names.
    pub fn image(&mut self, owner: &Definition, name: &str, encoding: Encoding) -> Result<Option<Pattern>, Error> {
        Ok(owner
            .string(name)?
            .map(|name| self.builder.image(name, Lookup::default(), encoding, Channel::Rgb, &owner.place)))
    }

    /// pbrt's v runs up the image, and here it runs down both before and after the mapping.
    fn mapping(&mut self, texture: &Definition) -> Result<Affine2, Error> {
        if let Some(other) = texture.string("mapping")?.filter(|&mapping| mapping != "uv") {
            self.builder.notes.approximate(format!("the texture mapping {}, by UVs", quoted(other)));
            texture.skipped();
        }
        let scale = DVec2::new(texture.number("uscale", 1.0)?, texture.number("vscale", 1.0)?);
        let offset = DVec2::new(texture.number("udelta", 0.0)?, 1.0 - scale.y - texture.number("vdelta", 0.0)?);
        Ok(Affine2::from_translation(offset.as_vec2()) * Affine2::from_scale(scale.as_vec2()))
    }
}
