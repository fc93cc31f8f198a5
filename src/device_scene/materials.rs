//! All of a scene's materials on the device, with their textures.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use ash::vk::BufferUsageFlags;
use glam::Vec3;

use super::keys::{bits, key_of, next_id};
use super::material::{Maps, Material, Options, bind_maps, describe, device_sampler, record, usable_maps};
use super::textures::{Key, TextureUse, Textures};
use crate::gpu::{Format, ImageArray, Result, SamplerDesc, TABLE_USAGE, Uploader, variant};
use crate::graph::{Inputs, Table};
use crate::scene::{self, Map, Pixels, Sampler, Scene};
use crate::settings::Settings;
use crate::shared::*;

/// The scene's materials in their order, and then one for parts that have none.
#[derive(Default)]
pub(crate) struct Materials {
    pub list: Vec<Material>,
    pub table: Option<Table>,
    /// Their maps as rays read them, if the device can choose among so many images.
    pub(super) array: Option<Arc<ImageArray>>,
    /// What their textures may take of the device's memory.
    pub(super) texture_bytes: u64,
    pub key: u64,
    pub(super) notice: Option<String>,
    source: Vec<scene::Material>,
    /// The scene's images, each with a number that changes when it does.
    pixels: Vec<(Option<Arc<Pixels>>, u64)>,
    in_use: HashSet<usize>,
    options: Option<Options>,
    textures: Textures,
}

impl Materials {
    /// The material of a part of a node's mesh.
    pub(super) fn index(&self, scene: &Scene, node: usize, part: usize) -> usize {
        scene.nodes[node].materials.get(part).map_or(self.list.len() - 1, |&index| index.min(self.list.len() - 1))
    }

    /// For each texture index of the records, its image and that image's number, if a map uses it.
    pub(super) fn textures_in_use(&self) -> impl Iterator<Item = Option<(&Pixels, u64)>> {
        self.pixels
            .iter()
            .enumerate()
            .map(|(index, (pixels, id))| Some((pixels.as_deref().filter(|_| self.in_use.contains(&index))?, *id)))
    }

    /// What each of the `list` was made from, and the images that their maps name.
    pub fn sources(&self) -> (Vec<scene::Material>, Vec<Option<Arc<Pixels>>>) {
        let images = self.pixels.iter().map(|(pixels, _)| pixels.clone());
        (self.in_force(self.options.is_some_and(|options| options.clay)), images.collect())
    }

    fn in_force(&self, clay: bool) -> Vec<scene::Material> {
        match clay {
            true => vec![scene::Material::lambert(Vec3::splat(0.6))],
            false => self.source.iter().cloned().chain([scene::Material::default()]).collect(),
        }
    }

    /// About how bright the materials make the scene by themselves, in nits.
    pub(super) fn key_radiance(&self) -> f32 {
        let own =
            |material: &Material| if material.features.any(Features::UNLIT) { 1.0 } else { material.emitted / 100.0 };
        self.list.iter().map(own).fold(0.0, f32::max)
    }

    pub(super) fn sync(
        &mut self,
        uploader: &mut Uploader,
        (scene, materials): (&Scene, &[scene::Material]),
        settings: &Settings,
        texture_bytes: u64,
    ) -> Result<()> {
        let software = uploader.device().adapter.is_software();
        let options = Options {
            clay: settings.clay,
            anisotropy: if software { 1 } else { settings.anisotropy },
            color_taps: if software { settings.anisotropy } else { 1 },
            derived_tangents: settings.tangents == Tangents::Derivatives,
            vertex_colors: scene.meshes.iter().any(|mesh| !mesh.colors.is_empty()),
            rasterised: settings.mode != Mode::Path || settings.examines(),
            traced: settings.reads_triangles(),
        };
        let address = |pixels: &Option<Arc<Pixels>>| pixels.as_ref().map(Arc::as_ptr);
        let same_pixels = scene
            .textures
            .iter()
            .map(|texture| address(&texture.pixels))
            .eq(self.pixels.iter().map(|(pixels, _)| address(pixels)));
        if self.options == Some(options) && same_pixels && self.source == materials {
            return Ok(());
        }
        self.options = None;
        self.source = materials.to_vec();
        let ids: HashMap<_, _> = self.pixels.iter().map(|(pixels, id)| (address(pixels), *id)).collect();
        let id = |pixels| ids.get(&address(pixels)).copied().unwrap_or_else(next_id);
        self.pixels = scene.textures.iter().map(|texture| (texture.pixels.clone(), id(&texture.pixels))).collect();

        let sources = self.in_force(options.clay);
        let maps: Vec<_> = sources.iter().map(|source| usable_maps(source, scene)).collect();
        self.in_use = maps.iter().flatten().map(|(_, map, _)| map.texture).collect();
        self.texture_bytes = texture_bytes;
        let places = self.sync_images(uploader, &maps, options)?;
        let image_of = |map: &Map, texture: &TextureUse| places.get(&texture.key()).copied().unwrap_or(map.texture);

        let mut records = Vec::with_capacity(sources.len());
        self.list.clear();
        for (index, (source, maps)) in sources.iter().zip(&maps).enumerate() {
            let material = describe(source, maps, index, options);
            let record = record(source, maps, index, &material, image_of);
            let shadow_key = match material.features.any(Features::MASK | Features::TRANSLUCENT) {
                true => key_of((bits(&record), maps.iter().map(|(.., texture)| texture.key()).collect::<Vec<_>>())),
                false => 0,
            };
            self.list.push(Material { shadow_key, ..material });
            records.push(record);
        }
        let usage = BufferUsageFlags::UNIFORM_BUFFER | TABLE_USAGE;
        let buffer = uploader.buffer("materials", usage, &[bits(&records)])?;
        let table = Table { range: 0..buffer.size, buffer, texel: Format::R32G32B32A32_SFLOAT };
        for ((material, maps), start) in self.list.iter_mut().zip(&maps).zip((0..).step_by(16 * MATERIAL_ROWS)) {
            let own = Inputs::default()
                .read("material", Table { range: start..start + 16 * MATERIAL_ROWS as u64, ..table.clone() });
            let unmipped =
                |(slot, map, _): &(Slot, &Map, _)| *slot == Slot::BaseColor && !map.sampler.minify.has_mips();
            material.inputs = bind_maps(own, maps, &self.textures, options)
                .specialize(variant::MAPS, material.maps)
                .specialize(variant::COLOR_TAPS, if maps.iter().any(unmipped) { 1 } else { options.color_taps })
                .specialize(variant::DERIVED_TANGENTS, options.derived_tangents);
        }
        (self.table, self.key, self.options) = (Some(table), next_id(), Some(options));
        Ok(())
    }

    /// Uploads the images that the rasteriser or rays will read, and gives the place of each in `array`.
    fn sync_images(&mut self, uploader: &mut Uploader, maps: &[Maps], options: Options) -> Result<HashMap<Key, usize>> {
        let mut seen = HashSet::new();
        let used: Vec<_> =
            maps.iter().flatten().map(|(.., texture)| texture).filter(|it| seen.insert(it.key())).collect();
        let room = uploader.device().adapter.abilities.array_images as usize;
        let arrayed = options.traced && (1..=room).contains(&used.len());
        (self.array, self.notice) = (None, None);
        if options.rasterised || arrayed {
            self.notice = self.textures.sync(uploader, used.iter().copied(), self.texture_bytes)?;
        }
        if !arrayed {
            return Ok(HashMap::new());
        }
        // A ray's footprint is taken as round, so it has no use for anisotropy.
        let samplers = std::array::from_fn(|at| {
            let wrap = [at % WRAPS, at / WRAPS].map(|wrap| Wrap::ALL[wrap]);
            SamplerDesc { anisotropy: 1, ..device_sampler(Sampler { wrap, ..Sampler::default() }, options) }
        });
        let images = used.iter().filter_map(|texture| self.textures.get(texture)).collect();
        self.array = Some(ImageArray::new(uploader.device(), images, samplers)?);
        Ok(used.iter().map(|texture| texture.key()).zip(0..).collect())
    }
}
