//! The scene as rays need it: something to find hits in, and everything that a hit looks up.

mod arena;
mod casters;
mod compute;
mod emitters;
mod geometry;
mod hardware;
mod importance;
mod texels;

use std::collections::HashSet;
use std::sync::Arc;

use glam::Vec4;

use self::arena::{Arena, owned};
use self::compute::Compute;
use self::emitters::Emitters;
use self::geometry::Geometry;
use self::hardware::Hardware;
use self::texels::Texels;
use super::{Environment, Light, Materials, Mesh, Object, key_of};
use crate::gpu::{Adapter, Error, Format, RayLimits, Result, Uploader, variant};
use crate::graph::Inputs;
use crate::settings::{Backend, Mode, Settings};

/// What finds the hits.
enum Finder {
    Compute(Compute),
    Hardware(Box<Hardware>),
}

pub(crate) struct Traced {
    /// All that `shaders/rays/` and the samplers of `shaders/path_trace/` read.
    pub inputs: Inputs,
    /// The part of that which does not change with the lamps.
    surfaces: Inputs,
    pub has_emitters: bool,
    /// Whether the environment is uneven enough to be worth sampling.
    pub has_highlights: bool,
    /// Spheres round the glass and mirrors, while photons are sent; and the `key` that they were found for.
    pub casters: Vec<Vec4>,
    casters_key: Option<u64>,
    /// What `inputs` was made from.
    key: Option<u64>,
    /// The ids of the meshes that are in the tables.
    meshes: HashSet<u64>,
    finder: Finder,
    /// Why `auto` no longer takes the hardware.
    hardware_failure: Option<Error>,
    geometry: Geometry,
    emitters: Emitters,
    texels: Texels,
    importance: Arena,
}

impl Traced {
    pub(super) fn new() -> Self {
        Self {
            inputs: Inputs::default(),
            surfaces: Inputs::default(),
            has_emitters: false,
            has_highlights: false,
            casters: Vec::new(),
            casters_key: None,
            key: None,
            meshes: HashSet::new(),
            finder: Finder::Compute(Compute::new()),
            hardware_failure: None,
            geometry: Geometry::new(),
            emitters: Emitters::new(),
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
        (self.finder, self.key) = (Finder::Compute(Compute::new()), None);
        (self.inputs, self.surfaces) = Default::default();
        self.hardware_failure = failure;
    }

    /// What the last `sync` had the hardware build, if it used that.
    #[cfg(test)]
    pub fn hardware_work(&self) -> Option<[usize; 4]> {
        let Finder::Hardware(hardware) = &self.finder else { return None };
        let hardware::Work { compacted, bendable, refitted, top_refitted } = hardware.work;
        Some([compacted, bendable, refitted, top_refitted.into()])
    }

    /// The glowing triangles' areas times their nits.
    pub fn emitted_power(&self) -> f32 {
        self.emitters.power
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
        (objects, meshes): (&[Object], Vec<Arc<Mesh>>),
        materials: &Materials,
        (lights, light_scale, environment): (&[Light], f32, &Environment),
        settings: &Settings,
    ) -> Result<()> {
        let hardware = self.hardware_for(&uploader.device().adapter, settings.backend)?;
        self.sync_surfaces(uploader, (objects, meshes), materials, hardware, settings)?;
        self.emitters.sync(uploader, (objects, materials), (lights, light_scale), settings)?;
        let wanted = self.key.filter(|_| settings.sends_photons());
        if std::mem::replace(&mut self.casters_key, wanted) != wanted {
            self.casters = wanted.map(|_| casters::caster_spheres(objects, materials)).unwrap_or_default();
        }
        let uneven = environment.map.as_ref().filter(|map| !map.highlights.is_empty());
        let importance = uneven.map(|map| {
            let pyramid = |_| owned(importance::pyramid(&map.source, map.mean));
            self.importance.sync(uploader, vec![(map.id, importance::BYTES)], pyramid)
        });
        (self.has_emitters, self.has_highlights) = (self.emitters.power > 0.0, uneven.is_some());
        self.inputs = self.surfaces.clone().with(&self.emitters.inputs).read("importance", importance.transpose()?);
        Ok(())
    }

    fn sync_surfaces(
        &mut self,
        uploader: &mut Uploader,
        (objects, mut meshes): (&[Object], Vec<Arc<Mesh>>),
        materials: &Materials,
        hardware: Option<RayLimits>,
        settings: &Settings,
    ) -> Result<()> {
        // Only the path tracer casts enough rays at one moment to repay a tree that is built again at the next.
        let may_flatten = settings.mode == Mode::Path;
        let placed = key_of(objects.iter().map(|object| (object.key, &object.materials)).collect::<Vec<_>>());
        let key = key_of((placed, materials.key, hardware.is_some(), may_flatten, settings.casts_rays()));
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
            _ if !settings.casts_rays() => Inputs::default(),
            Finder::Compute(compute) => compute.sync(uploader, objects, &meshes, placed, may_flatten)?,
            Finder::Hardware(hardware) => hardware.sync(objects, &meshes, materials)?,
        };
        let used = objects.iter().flat_map(|object| &object.materials);
        self.surfaces = finder
            .with(&self.geometry.sync(uploader, objects, &meshes, key)?)
            .with(&self.sync_maps(uploader, materials)?)
            .specialize(variant::MAPS, used.fold(0, |all, &material| all | materials.list[material].maps));
        self.key = Some(key);
        Ok(())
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
