//! The scene as rays need it: something to find hits in, and everything that a hit looks up.

mod arena;
mod compute;
mod emitters;
mod geometry;
mod hardware;
mod importance;
mod texels;

use std::collections::HashSet;
use std::sync::Arc;

use self::arena::{Arena, WORDS, owned};
use self::compute::Compute;
use self::geometry::Geometry;
use self::hardware::Hardware;
use self::texels::Texels;
use super::{Environment, Materials, Mesh, Object, bits, key_of};
use crate::gpu::shaders::EmitterUniforms;
use crate::gpu::{Adapter, Error, Format, RayLimits, Result, Uploader, variant};
use crate::graph::{Data, Inputs};
use crate::settings::Backend;

/// What finds the hits.
enum Finder {
    Compute(Compute),
    Hardware(Box<Hardware>),
}

pub(crate) struct Traced {
    /// All that `shaders/rays/` and `path_trace/light_sampling.glsl` read.
    pub inputs: Inputs,
    pub has_emitters: bool,
    /// Whether the environment is uneven enough to be worth sampling.
    pub has_highlights: bool,
    /// What `inputs` was made from.
    key: Option<u64>,
    /// The ids of the meshes that are in the tables.
    meshes: HashSet<u64>,
    finder: Finder,
    /// Why `auto` no longer takes the hardware.
    hardware_failure: Option<Error>,
    geometry: Geometry,
    emitters: Arena,
    texels: Texels,
    importance: Arena,
}

impl Traced {
    pub(super) fn new() -> Self {
        Self {
            inputs: Inputs::default(),
            has_emitters: false,
            has_highlights: false,
            key: None,
            meshes: HashSet::new(),
            finder: Finder::Compute(Compute::new()),
            hardware_failure: None,
            geometry: Geometry::new(),
            emitters: Arena::new("emitters", WORDS),
            texels: Texels::new(),
            importance: Arena::new("panorama.importance", Format::R32G32B32A32_SFLOAT),
        }
    }

    /// The hardware's limits, if it is to be used. A CPU's ray queries are no quicker than the compute BVH.
    pub fn hardware_for(&self, adapter: &Adapter, backend: Backend) -> Result<Option<RayLimits>> {
        match (backend, adapter.abilities.rays) {
            (Backend::Hardware, None) => Err(Error::Unsupported(format!(
                "`trace.backend=hardware` needs ray queries (VK_KHR_ray_query), which {} does not have; use `auto`",
                adapter.name
            ))),
            (Backend::Hardware, rays) => Ok(rays),
            (Backend::Auto, rays) => Ok(rays.filter(|_| !adapter.is_software() && self.hardware_failure.is_none())),
            (Backend::Compute, _) => Ok(None),
        }
    }

    /// Frees the back end. With a failure, `auto` takes the compute BVH from now on.
    pub fn blame_hardware(&mut self, failure: Option<Error>) {
        (self.finder, self.inputs, self.key) = (Finder::Compute(Compute::new()), Inputs::default(), None);
        self.hardware_failure = failure;
    }

    /// What the last `sync` had the hardware build, if it used that.
    #[cfg(test)]
    pub fn hardware_work(&self) -> Option<[usize; 4]> {
        let Finder::Hardware(hardware) = &self.finder else { return None };
        let hardware::Work { compacted, bendable, refitted, top_refitted } = hardware.work;
        Some([compacted, bendable, refitted, top_refitted.into()])
    }

    pub(super) fn notices(&self) -> impl Iterator<Item = String> {
        let failure = self.hardware_failure.iter().filter(|_| matches!(self.finder, Finder::Compute(_)));
        let failure = failure.map(|why| format!("hardware ray tracing failed, so the compute BVH is used: {why}"));
        failure.chain(self.texels.notice.clone())
    }

    /// `meshes` has those of hidden objects too, oldest first, so that showing one again moves nothing.
    pub(super) fn sync(
        &mut self,
        uploader: &mut Uploader,
        (objects, mut meshes): (&[Object], Vec<Arc<Mesh>>),
        materials: &Materials,
        environment: &Environment,
        hardware: Option<RayLimits>,
    ) -> Result<()> {
        let placed = key_of(objects.iter().map(|object| (object.key, &object.materials)).collect::<Vec<_>>());
        let key = key_of((placed, materials.key, environment.map.as_ref().map(|map| map.id), hardware.is_some()));
        if self.key == Some(key) {
            return Ok(());
        }
        self.key = None;
        // A mesh that has only ever been hidden is left out.
        self.meshes.extend(objects.iter().map(|object| object.mesh.id));
        meshes.retain(|mesh| self.meshes.contains(&mesh.id));
        self.meshes = meshes.iter().map(|mesh| mesh.id).collect();

        match (&self.finder, hardware) {
            (Finder::Compute(_), Some(limits)) => {
                self.finder = Finder::Hardware(Hardware::new(uploader.device(), limits)?.into());
            }
            (Finder::Hardware(_), None) => self.finder = Finder::Compute(Compute::new()),
            _ => {}
        }
        let finder = match &mut self.finder {
            Finder::Compute(compute) => compute.sync(uploader, objects, &meshes, placed)?,
            Finder::Hardware(hardware) => hardware.sync(objects, &meshes, materials)?,
        };
        let used = objects.iter().flat_map(|object| &object.materials);
        self.inputs = finder
            .with(&self.geometry.sync(uploader, objects, &meshes, key)?)
            .with(&self.sync_lights(uploader, objects, materials, environment, key)?)
            .with(&self.sync_maps(uploader, materials)?)
            .specialize(variant::MAPS, used.fold(0, |all, &material| all | materials.list[material].maps));
        self.key = Some(key);
        Ok(())
    }

    fn sync_lights(
        &mut self,
        uploader: &mut Uploader,
        objects: &[Object],
        materials: &Materials,
        environment: &Environment,
        key: u64,
    ) -> Result<Inputs> {
        let (rows, power) = emitters::emitter_rows(objects, materials);
        let emitters = self.emitters.sync(uploader, vec![(key, bits(&rows).len())], |_| bits(&rows).into())?;
        let uneven = environment.map.as_ref().filter(|map| !map.highlights.is_empty());
        let importance = uneven.map(|map| {
            let pyramid = |_| owned(importance::pyramid(&map.source, map.mean));
            self.importance.sync(uploader, vec![(map.id, importance::BYTES)], pyramid)
        });
        (self.has_emitters, self.has_highlights) = (power > 0.0, uneven.is_some());
        Ok(Inputs::default()
            .read("emitting", Data::block(&EmitterUniforms { count: rows.len() as i32, power }))
            .read("emitters", emitters)
            .read("importance", importance.transpose()?))
    }

    fn sync_maps(&mut self, uploader: &mut Uploader, materials: &Materials) -> Result<Inputs> {
        Ok(match &materials.array {
            Some(array) => {
                self.texels = Texels::new();
                Inputs::default().read("images", array.clone()).specialize(variant::IMAGE_ARRAY, true)
            }
            None => Inputs::default().read("texels", self.texels.sync(uploader, materials)?),
        })
    }
}
