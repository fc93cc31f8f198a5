//! Turns surfaces into materials. A pattern that is more than a scaled image is baked into one.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::Result;
use glam::{Affine2, Mat2, Vec2, Vec3, Vec4};

use super::pattern::{Encoding, Leaf, Lookup, Pattern};
use super::relief::{Fit, Relief};
use super::surface::{Emission, Surface};
use crate::geometry::finite;
use crate::limits;
use crate::offline::notes::Notes;
use crate::scene::{Alpha, Bitmap, Map, Material, Pixels, Slot, Texture, decode_srgb, encode_srgb};

/// A material, and what it asks of a mesh.
#[derive(Clone, Copy)]
pub struct Baked {
    pub material: usize,
    /// To be applied to the mesh's UVs. `None` if the material reads none.
    pub uv_transform: Option<Affine2>,
}

/// A texture by its index, and where it lies.
type Placed = (usize, Lookup);

/// With the factor that its slopes need.
type NormalMap = (Placed, f32);

/// The texels that patterns are baked at.
#[derive(Clone, Copy)]
struct Grid {
    lookup: Lookup,
    size: [u32; 2],
    /// The work of one texel.
    steps: usize,
}

pub struct Baker<'a> {
    images: &'a [Texture],
    notes: &'a mut Notes,
    /// These follow `images`.
    derived: Vec<Texture>,
    by_content: HashMap<(u64, u32), usize>,
    steps: usize,
    materials: Vec<Material>,
    /// The maps of each surface, but for its relief.
    drafts: HashMap<*const Surface, Draft>,
    /// Also by the gains along u and v, and the greatest factor.
    normal_maps: HashMap<(*const Surface, [u32; 3]), Option<NormalMap>>,
    done: HashMap<(*const Surface, Option<*const Emission>, [u32; 3]), Baked>,
}

#[derive(Clone)]
struct Draft {
    material: Material,
    maps: Vec<(Slot, Placed)>,
}

impl<'a> Baker<'a> {
    pub fn new(images: &'a [Texture], notes: &'a mut Notes) -> Self {
        let (by_content, drafts, normal_maps, done) = Default::default();
        Self {
            images,
            notes,
            derived: Vec::new(),
            by_content,
            steps: 0,
            materials: Vec::new(),
            drafts,
            normal_maps,
            done,
        }
    }

    /// The materials, and the textures that follow the images.
    pub fn finish(self) -> (Vec<Material>, Vec<Texture>) {
        (self.materials, self.derived)
    }

    pub fn material(&mut self, surface: &Rc<Surface>, emission: Option<&Rc<Emission>>, fit: Fit) -> Result<Baked> {
        /// How thick rasterisers take solid glass to be, over its mesh's radius. A pane must hardly shift the view.
        const THICKNESS: f32 = 0.02;
        let (strength, gains) = surface.relief.as_ref().map_or((1.0, Vec2::ONE), |relief| relief.gains(fit));
        let key = (Rc::as_ptr(surface), emission.map(Rc::as_ptr), gains.extend(strength).to_array().map(f32::to_bits));
        if let Some(&baked) = self.done.get(&key) {
            return Ok(baked);
        }
        let mut draft = self.drafts.get(&key.0).cloned().map_or_else(|| self.draft(surface), Ok)?;
        self.drafts.entry(key.0).or_insert_with(|| draft.clone());
        if let Some(relief) = &surface.relief {
            // No byte stands for a slope of zero. A `normal_scale` under 2 keeps level ground within a degree of level.
            let most = (-strength.log2().floor()).exp2();
            let key = (key.0, gains.extend(most).to_array().map(f32::to_bits));
            let map = self.normal_maps.get(&key).copied().map_or_else(|| self.normal_map(relief, gains, most), Ok)?;
            self.normal_maps.insert(key, map);
            if let Some((placed, scale)) = map {
                draft.maps.push((Slot::Normal, placed));
                draft.material.normal_scale = scale * strength;
            }
        }
        emission.map(|emission| self.emit(&mut draft, emission)).transpose()?;
        if surface.is_solid && draft.material.transmission > 0.0 {
            draft.material.thickness = (THICKNESS * fit.radius).max(f32::MIN_POSITIVE);
        }
        let baked = self.add(draft);
        Ok(*self.done.entry(key).or_insert(baked))
    }

    fn draft(&mut self, surface: &Surface) -> Result<Draft> {
        let mut draft = Draft { material: surface.material.clone(), maps: Vec::new() };
        // A surface that is only there to emit must not be cut away, and neither must one whose mask is missing.
        let has_mask = surface.opacity.is_whole(self.images) && !surface.is_null();
        let opacity = if has_mask { &surface.opacity } else { &1.0.into() };
        let (color, map) = self.color(&surface.color, opacity)?;
        let material = &mut draft.material;
        material.base_color = color;
        material.alpha = match map.filter(|_| opacity.constant().is_none()) {
            _ if color.w < 1.0 => Alpha::Blend,
            Some((texture, _)) => self.pixels(texture).map_or(Alpha::Opaque, |pixels| alpha_mode(pixels)),
            None => Alpha::Opaque,
        };
        draft.maps.extend(map.map(|map| (Slot::BaseColor, map)));

        let (factors, map) = self.scalars([&1.0.into(), &surface.roughness, &surface.metallic, &1.0.into()])?;
        (material.roughness, material.metallic) = (factors.y, factors.z);
        draft.maps.extend(map.map(|map| (Slot::MetallicRoughness, map)));
        for (slot, pattern) in surface.layers() {
            let (factor, map) =
                if slot.is_color() { self.color(pattern, &1.0.into())? } else { self.scalars([pattern; 4])? };
            for (_, numbers) in material.parameters_mut().filter(|(parameter, _)| parameter.slot() == Some(slot)) {
                numbers.copy_from_slice(&factor.to_array()[..numbers.len()]);
            }
            draft.maps.extend(map.map(|map| (slot, map)));
        }
        Ok(draft)
    }

    fn emit(&mut self, draft: &mut Draft, emission: &Emission) -> Result<()> {
        let radiance = &emission.radiance;
        let brightest = match radiance.scaled_image {
            Some(image) => image.factor.max_element(),
            None => radiance.samples(self.images).map(Vec3::max_element).fold(0.0, f32::max),
        };
        if brightest > 0.0 && brightest.is_finite() {
            let (color, map) = self.color(&radiance.scaled(1.0 / brightest), &1.0.into())?;
            let material = &mut draft.material;
            (material.emissive, material.emissive_strength) = (color.truncate(), brightest);
            material.emits_both_sides = emission.both_sides;
            draft.maps.extend(map.map(|map| (Slot::Emissive, map)));
        }
        Ok(())
    }

    /// The factor and the map of a colour with its opacity.
    fn color(&mut self, color: &Pattern, opacity: &Pattern) -> Result<(Vec4, Option<Placed>)> {
        let images = self.images;
        let value = move |uv| fractions(color.at(images, uv).extend(opacity.at(images, uv).x));
        let is_plain =
            |factor: Vec3, encoding| encoding == Encoding::Srgb && factor.max_element() <= 1.0 + f32::EPSILON;
        if let Some((image, opacity)) = color.scaled_image.zip(opacity.constant())
            && is_plain(image.factor, image.encoding)
            && let Some(pixels) = self.pixels(image.image).filter(|&pixels| !is_flat(pixels))
            // The image's own alpha would count in a blended material.
            && (opacity.x >= 1.0 || pixels.texels().iter().all(|texel| texel[3] == u8::MAX))
        {
            return Ok((fractions(image.factor.extend(opacity.x)), Some((image.image, image.lookup))));
        }
        let Some(grid) = self.grid(&[color, opacity]) else { return Ok((value(Vec2::ZERO), None)) };
        let factor = Vec3::ONE.extend(opacity.constant().map_or(1.0, |_| value(Vec2::ZERO).w));
        let has_alpha = opacity.constant().is_none();
        let pixels = self.bake(grid, |uv| encode_srgb(if has_alpha { value(uv) } else { value(uv).with_w(1.0) }))?;
        Ok(match is_flat(&pixels) {
            true => (factor * decode_srgb(pixels.texels()[0]), None),
            false => (factor, Some(self.keep(pixels, grid, &[color, opacity], "as colour"))),
        })
    }

    /// The factors and the map of a number for each channel.
    fn scalars(&mut self, channels: [&Pattern; 4]) -> Result<(Vec4, Option<Placed>)> {
        let images = self.images;
        let value = move |uv| {
            // Not by `Vec4::from`, whose array Rust 1.95 can pass on misaligned at opt-level 1.
            let [r, g, b, a] = channels.map(|channel| channel.at(images, uv).x);
            fractions(Vec4::new(r, g, b, a))
        };
        let Some(grid) = self.grid(&channels) else { return Ok((value(Vec2::ZERO), None)) };
        let varies = channels.map(|channel| channel.constant().is_none()).into();
        let pixels = self.bake(grid, |uv| bytes(Vec4::select(varies, value(uv), Vec4::ONE)))?;
        Ok(match is_flat(&pixels) {
            true => (value(Vec2::ZERO), None),
            false => (
                Vec4::select(varies, Vec4::ONE, value(Vec2::ZERO)),
                Some(self.keep(pixels, grid, &channels, "as data")),
            ),
        })
    }

    /// The factor that its slopes need is at `most` so large.
    fn normal_map(&mut self, relief: &Relief, gains: Vec2, most: f32) -> Result<Option<NormalMap>> {
        /// So many points on a side tell the usual slope.
        const PROBES: u16 = 48;
        let (images, pattern) = (self.images, relief.pattern());
        let Some(grid) = self.grid(&[pattern]).filter(|_| pattern.is_whole(images)) else { return Ok(None) };
        let to_uv = grid.lookup.transform.inverse();
        let texel = to_uv.matrix2 * Mat2::from_diagonal(Vec2::from(grid.size.map(|side| side as f32)).recip());
        let tilt = |uv| (relief.tilt(images, uv, texel) * gains).map(finite);
        // Heights have any unit, so their slopes are stored with a root mean square of a half, which bytes hold well.
        let scale = match relief {
            Relief::Normals(_) => 1.0,
            Relief::Heights(_) => {
                let point = |at: u16| Vec2::new(f32::from(at % PROBES), f32::from(at / PROBES)) / f32::from(PROBES);
                let squares = (0..PROBES * PROBES).map(|at| tilt(to_uv.transform_point2(point(at))).length_squared());
                let scale = 2.0 * squares.sum::<f32>().sqrt() / f32::from(PROBES);
                most.min(if scale.is_normal() { scale } else { 1.0 })
            }
        };
        let normal = |uv| (tilt(uv) / scale).extend(1.0).normalize_or(Vec3::Z);
        let pixels = self.bake(grid, |uv| bytes((normal(uv) * 0.5 + 0.5).extend(1.0)))?;
        let is_level = is_flat(&pixels) && pixels.texels()[0][2] == u8::MAX;
        Ok((!is_level).then(|| (self.keep(pixels, grid, &[pattern], "as normals"), scale)))
    }

    /// `None` if none of the `patterns` varies. It is that of the leaf that repeats least, made as fine as the rest.
    fn grid(&mut self, patterns: &[&Pattern]) -> Option<Grid> {
        /// How fine a grid is made for the sake of a leaf that repeats within it.
        const FINEST: f32 = 4096.0;
        let area = |leaf: &Leaf| leaf.lookup.transform.matrix2.determinant().abs();
        let size = |leaf: &Leaf| match leaf.image {
            Some(image) => self.pixels(image).map(|it| Vec2::new(it.width as f32, it.height as f32)),
            None => Some(Vec2::splat(leaf.side as f32)),
        };
        let leaves = patterns.iter().flat_map(|pattern| pattern.leaves()).filter(|leaf| area(leaf).is_normal());
        let leaves = Vec::from_iter(leaves.filter_map(|leaf| Some((leaf, size(leaf)?))));
        let mut lookup = leaves.iter().min_by(|a, b| area(a.0).total_cmp(&area(b.0)))?.0.lookup;
        lookup.sampler.nearest = leaves.iter().all(|(leaf, _)| leaf.lookup.sampler.nearest);
        let needed = leaves.iter().map(|&(leaf, size)| {
            let relative = leaf.lookup.transform.matrix2 * lookup.transform.matrix2.inverse();
            let texels = Vec2::new((relative.x_axis * size).length(), (relative.y_axis * size).length());
            texels.map(finite).round().min(size.max(Vec2::splat(FINEST)))
        });
        let size = needed.fold(Vec2::ONE, Vec2::max).as_uvec2().into();
        if leaves.iter().any(|(leaf, _)| leaf.lookup.transform != lookup.transform) {
            self.notes.approximate("textures of different tilings in one map");
        }
        Some(Grid { lookup, size, steps: patterns.iter().map(|pattern| pattern.steps()).sum() })
    }

    fn bake(&mut self, grid: Grid, texel: impl Fn(Vec2) -> [u8; 4] + Sync) -> Result<Pixels> {
        limits::check_image(grid.size[0], grid.size[1])?;
        let texels = grid.size[0] as usize * grid.size[1] as usize;
        self.steps += texels * grid.steps;
        limits::BAKING_STEPS.check(self.steps)?;
        limits::check_memory(texels * size_of::<u32>())?;
        let to_uv = grid.lookup.transform.inverse();
        Ok(Pixels::from_fn(grid.size, |at| texel(to_uv.transform_point2(at))))
    }

    /// Adds a texture, unless the same has been baked before. It is named after its first image and its `role`.
    fn keep(&mut self, pixels: Pixels, grid: Grid, patterns: &[&Pattern], role: &str) -> Placed {
        let image = patterns.iter().flat_map(|pattern| pattern.leaves()).find_map(|leaf| leaf.image);
        let name = format!("{} {role}", image.map_or("pattern", |image| &self.images[image].name));
        let bitmap = Bitmap::from(pixels);
        let index = *self.by_content.entry((bitmap.checksum, bitmap.width)).or_insert_with(|| {
            self.derived.push(Texture::new(name, bitmap));
            self.images.len() + self.derived.len() - 1
        });
        (index, grid.lookup)
    }

    fn pixels(&self, texture: usize) -> Option<&Bitmap> {
        self.images.get(texture).or_else(|| self.derived.get(texture - self.images.len()))?.pixels.as_deref()
    }

    /// A transform that all of a material's maps share is left to the mesh, which spares every shader the work.
    fn add(&mut self, Draft { mut material, maps }: Draft) -> Baked {
        let has_tangents = material.anisotropy > 0.0 || maps.iter().any(|(slot, _)| *slot == Slot::Normal);
        let keeps_tangents = |it: &Affine2| {
            let [a, b, c, d] = it.matrix2.to_cols_array();
            a > 0.0 && d > 0.0 && (b, c) == (0.0, 0.0)
        };
        let shared = maps.first().map(|(_, (_, lookup))| lookup.transform).filter(|first| {
            maps.iter().all(|(_, (_, lookup))| lookup.transform == *first) && (!has_tangents || keeps_tangents(first))
        });
        for &(slot, (texture, Lookup { transform, sampler })) in &maps {
            let own = if shared.is_some() { Affine2::IDENTITY } else { transform };
            let (scale, angle) = (own.matrix2.x_axis.length(), own.matrix2.x_axis.to_angle());
            let scale = Vec2::new(scale, own.matrix2.determinant() / scale).map(finite);
            // A thousandth of the scale is under a texel of most images.
            if !Mat2::from_scale_angle(scale, angle).abs_diff_eq(own.matrix2, 1e-3 * scale.length()) {
                self.notes.approximate("sheared UV transforms");
            }
            let (offset, rotation) = (own.translation.map(finite), finite(0.0 - angle));
            material.maps[slot as usize] = Some(Map { sampler, offset, rotation, scale, ..Map::new(texture) });
        }
        for (parameter, numbers) in
            material.parameters_mut().filter(|(parameter, numbers)| parameter.default != *numbers)
        {
            numbers.iter_mut().for_each(|number| *number = parameter.domain.clamp(finite(*number)));
        }
        let reads_uvs = has_tangents || !maps.is_empty();
        self.materials.push(material);
        Baked { material: self.materials.len() - 1, uv_transform: reads_uvs.then(|| shared.unwrap_or_default()) }
    }
}

fn fractions(values: Vec4) -> Vec4 {
    values.map(|value| finite(value).clamp(0.0, 1.0))
}

fn bytes(fractions: Vec4) -> [u8; 4] {
    (fractions * 255.0 + 0.5).to_array().map(|value| value as u8)
}

/// Whether no texel is more than a step from the first.
fn is_flat(pixels: &Pixels) -> bool {
    let first = pixels.texels()[0];
    pixels.texels().iter().all(|texel| texel.iter().zip(first).all(|(own, first)| own.abs_diff(first) <= 1))
}

/// An image is a cut-out if the texels that are neither clear nor solid are few enough to be only its soft edges.
fn alpha_mode(pixels: &Pixels) -> Alpha {
    /// Soft edges are under one part in this many of what they surround.
    const PER_EDGE: usize = 4;
    let count =
        |alphas: std::ops::RangeInclusive<u8>| pixels.texels().iter().filter(|it| alphas.contains(&it[3])).count();
    let (clear, partial, solid) = (count(0..=15), count(16..=239), count(240..=255));
    match (clear, partial) {
        (0, 0) => Alpha::Opaque,
        _ if partial * PER_EDGE <= clear.min(solid) => Alpha::Mask(0.5),
        _ => Alpha::Blend,
    }
}
