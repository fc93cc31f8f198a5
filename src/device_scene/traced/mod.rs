//! The scene for ray tracing: an acceleration structure, and the tables that a hit looks up.

mod arena;
mod compute;
mod emitters;
mod geometry;
mod hardware;
mod importance;
mod texels;

use std::collections::HashSet;

use self::arena::{Arena, owned};
use self::compute::Compute;
use self::emitters::Emitters;
use self::geometry::Geometry;
use self::hardware::Hardware;
use self::texels::Texels;
use super::{Environment, Light, Materials, Objects, key_of};
use crate::gpu::{Adapter, Error, Format, RayLimits, Result, Uploader, variant};
use crate::graph::Inputs;
use crate::settings::{BACKEND, Backend, MODE, Mode, Needs, Resolved};

/// The acceleration structure of either back end.
enum Accelerator {
    Compute(Box<Compute>),
    Hardware(Box<Hardware>),
}

/// Tells whether the objects are being moved about.
#[derive(Default)]
struct Stillness {
    key: Option<u64>,
    frames_to_wait: u32,
}

impl Stillness {
    /// After this many frames, tracing has taken about as long as building a tree for their pose would.
    const FRAMES: u32 = 16;

    /// Notes a frame whose objects have this key. The first pose counts as still.
    fn follow(&mut self, key: u64) -> bool {
        let has_moved = self.key.replace(key).is_some_and(|before| before != key);
        self.frames_to_wait = if has_moved { Self::FRAMES } else { self.frames_to_wait.saturating_sub(1) };
        self.frames_to_wait == 0
    }
}

pub(crate) struct Traced {
    /// All that `shaders/rays/` and the samplers of `shaders/path_trace/` read.
    pub inputs: Inputs,
    /// The part of `inputs` that does not depend on the lights.
    surfaces: Inputs,
    /// The part of `surfaces` that does not depend on the materials, with its key.
    shapes: Option<(u64, Inputs)>,
    pub has_emitters: bool,
    /// Whether the environment is uneven enough to be worth sampling.
    pub has_highlights: bool,
    /// Whether it has something as small and bright as a sun.
    pub has_sun: bool,
    /// The key of `surfaces`.
    key: Option<u64>,
    /// The ids of the meshes that are in the tables, and the `Summary::meshes_key` that was last looked through.
    meshes: HashSet<u64>,
    meshes_key: Option<u64>,
    accelerator: Accelerator,
    stillness: Stillness,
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
            shapes: None,
            has_emitters: false,
            has_highlights: false,
            has_sun: false,
            key: None,
            meshes: HashSet::new(),
            meshes_key: None,
            accelerator: Accelerator::Compute(Box::new(Compute::new())),
            stillness: Stillness::default(),
            hardware_failure: None,
            geometry: Geometry::new(),
            emitters: Emitters::new(),
            texels: Texels::new(),
            importance: Arena::new("panorama.importance", Format::R32G32B32A32_SFLOAT),
        }
    }

    /// The limits of hardware ray tracing, if `backend` resolves to that on this device.
    pub fn hardware_for(&self, adapter: &Adapter, backend: Backend) -> Result<Option<RayLimits>> {
        match (backend, adapter.abilities.rays) {
            (Backend::Hardware, None) => Err(Error::Unsupported(format!(
                "`trace.backend=hardware` needs ray queries (VK_KHR_ray_query), which {} does not have; use `auto`",
                adapter.name
            ))),
            (Backend::Hardware, rays) => Ok(rays),
            (Backend::Auto, rays) => {
                Ok(rays.filter(|_| !adapter.quirks.emulated_ray_queries && self.hardware_failure.is_none()))
            }
            (Backend::Compute, _) => Ok(None),
        }
    }

    /// Takes the objects' next pose to be a lasting one, whatever came before it.
    pub fn expect_stillness(&mut self) {
        self.stillness = Stillness::default();
    }

    /// Frees the back end. With a failure, `auto` takes the compute BVH from now on.
    pub fn reset_accelerator(&mut self, failure: Option<Error>) {
        (self.accelerator, self.key) = (Accelerator::Compute(Box::new(Compute::new())), None);
        (self.inputs, self.surfaces, self.shapes) = Default::default();
        self.hardware_failure = failure;
    }

    /// Counts of the structures that the last `sync` built, if it used the hardware back end.
    #[cfg(test)]
    pub fn hardware_work(&self) -> Option<[usize; 4]> {
        let Accelerator::Hardware(hardware) = &self.accelerator else { return None };
        let hardware::Work { compacted, updatable, refitted, top_refitted } = hardware.work;
        Some([compacted, updatable, refitted, top_refitted.into()])
    }

    #[cfg(test)]
    pub fn tops_built(&self) -> u64 {
        if let Accelerator::Compute(compute) = &self.accelerator { compute.tops_built } else { 0 }
    }

    /// The sum over emissive triangles of area times luminance.
    pub fn emitted_power(&self) -> f32 {
        self.emitters.power
    }

    /// Changes with the triangles and their materials.
    pub fn surfaces_key(&self) -> Option<u64> {
        self.key
    }

    pub(super) fn notices(&self) -> impl Iterator<Item = String> {
        let failure = self.hardware_failure.iter().filter(|_| matches!(self.accelerator, Accelerator::Compute(_)));
        let failure = failure.map(|why| format!("hardware ray tracing failed, so the compute BVH is used: {why}"));
        failure.chain(self.texels.notice.clone())
    }

    pub(super) fn sync(
        &mut self,
        uploader: &mut Uploader,
        objects: &Objects,
        materials: &Materials,
        (lights, pre_exposure, environment): (&[Light], f32, &Environment),
        settings: &Resolved,
    ) -> Result<()> {
        let hardware = self.hardware_for(&uploader.device().adapter, settings[BACKEND])?;
        self.sync_surfaces(uploader, objects, materials, hardware, settings)?;
        self.emitters.sync(uploader, (objects, materials), (lights, pre_exposure), settings)?;
        let uneven = environment.map.as_ref().filter(|map| !map.highlights.is_empty());
        let importance = uneven.map(|map| {
            let pyramid = |_| owned(importance::pyramid(&map.source, map.mean));
            self.importance.sync(uploader, vec![(map.id, importance::BYTES)], pyramid)
        });
        (self.has_emitters, self.has_highlights) = (self.emitters.power > 0.0, uneven.is_some());
        self.has_sun = uneven.is_some_and(|map| map.has_sun);
        self.inputs = (self.surfaces.clone().with(&self.emitters.inputs))
            .read("importance", importance.transpose()?)
            .specialize(variant::USED_LEVELS, importance::levels(self.has_sun));
        Ok(())
    }

    fn sync_surfaces(
        &mut self,
        uploader: &mut Uploader,
        objects: &Objects,
        materials: &Materials,
        hardware: Option<RayLimits>,
        settings: &Resolved,
    ) -> Result<()> {
        // Only the path tracer casts enough rays in one pose to repay a flattened BVH, which any move rebuilds.
        let may_flatten = settings[MODE] == Mode::Path;
        let may_flatten = (may_flatten, may_flatten && self.stillness.follow(objects.all.key));
        let shapes_key = key_of((objects.all.key, hardware.is_some(), may_flatten, settings.needs(Needs::RAYS)));
        let key = key_of((shapes_key, materials.key));
        if self.key == Some(key) {
            return Ok(());
        }
        self.key = None;
        let shapes = match self.shapes.take().filter(|known| known.0 == shapes_key) {
            Some((_, known)) => known,
            None => self.sync_shapes(uploader, objects, materials, (hardware, may_flatten), settings)?,
        };
        self.shapes = Some((shapes_key, shapes.clone()));
        self.surfaces =
            shapes.with(&self.sync_maps(uploader, materials)?).specialize(variant::MAPS, objects.all.shading.maps());
        self.key = Some(key);
        Ok(())
    }

    fn sync_shapes(
        &mut self,
        uploader: &mut Uploader,
        objects: &Objects,
        materials: &Materials,
        (hardware, may_flatten): (Option<RayLimits>, (bool, bool)),
        settings: &Resolved,
    ) -> Result<Inputs> {
        // Hidden objects' meshes are included, and the order is oldest first, so that showing one again moves nothing.
        let mut meshes = objects.meshes.all();
        // A mesh that has only ever been hidden is left out.
        if self.meshes_key.replace(objects.all.meshes_key) != Some(objects.all.meshes_key) {
            self.meshes.extend(objects.iter().map(|object| object.mesh.id));
        }
        meshes.retain(|mesh| self.meshes.contains(&mesh.id));
        self.meshes = meshes.iter().map(|mesh| mesh.id).collect();

        match (&self.accelerator, hardware) {
            (Accelerator::Compute(_), Some(limits)) => {
                self.accelerator = Accelerator::Hardware(Hardware::new(uploader.device(), limits)?.into());
            }
            (Accelerator::Hardware(_), None) => self.accelerator = Accelerator::Compute(Box::new(Compute::new())),
            _ => {}
        }
        let accelerator = match &mut self.accelerator {
            _ if !settings.needs(Needs::RAYS) => Inputs::default(),
            Accelerator::Compute(compute) => compute.sync(uploader, objects, &meshes, may_flatten)?,
            Accelerator::Hardware(hardware) => hardware.sync(objects, &meshes, materials)?,
        };
        Ok(accelerator.with(&self.geometry.sync(uploader, objects, &meshes)?))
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
