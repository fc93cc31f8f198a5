//! The scene on the device: one moment of it, flattened, in render space.
//!
//! [`DeviceScene::sync`] poses and compares every object, and uploads only the meshes and textures that are new.

mod built_in;
mod cuts;
mod environment;
mod floor;
mod highlights;
mod keys;
mod light;
mod marks;
mod material;
mod materials;
mod mesh;
mod object;
mod panorama;
mod sky;
mod sky_rays;
mod space;
mod textures;
mod traced;

use std::collections::HashMap;
use std::sync::Arc;

use glam::{UVec2, Vec3, Vec4};

pub(crate) use environment::{Environment, Origin};
pub(crate) use keys::{bits, key_of};
pub(crate) use light::{Light, LightShadow, Probe, key_radiance};
pub(crate) use material::Material;
pub(crate) use materials::Materials;
pub(crate) use mesh::Mesh;
pub(crate) use object::{Object, rows};
pub(crate) use sky::DEFAULT_SUN;
pub(crate) use space::Space;

use crate::gpu::{self, Device, Format, ImageDesc, Queue, Result, TABLE_USAGE, Uploader};
use crate::graph::Table;
use crate::scene::{Bounds, Camera, Scene};
use crate::settings::{AntiAliasing, Background, Mode, Settings};
use crate::shared::{Features, TABLE_SIZE};

pub(crate) struct DeviceScene {
    pub space: Space,
    /// What a nit is stored as: a power of two that keeps this scene's light within 16-bit floats.
    pub light_scale: f32,
    pub objects: Vec<Object>,
    pub bounds: Bounds<Vec3>,
    /// The height of the ground and of the grid, while either is on.
    pub floor: f32,
    pub materials: Materials,
    /// What any object's material uses.
    pub features: Features,
    pub lights: Vec<Light>,
    pub probes: Vec<Probe>,
    pub environment: Environment,
    /// Up to date only while frames cast rays.
    pub traced: traced::Traced,
    pub ltc_table: Arc<gpu::Image>,
    /// Changes with anything that can be seen.
    pub key: u64,
    /// Where the vertices of objects that have bent were at the last `sync`.
    pub previous_vertices: Vec<Vec4>,
    /// The bytes of the device's memory that this scene and its frames may plan on.
    pub allowance: u64,
    probe_notice: Option<String>,
    solids: marks::Solids,
    cuts: cuts::Cuts,
    lowest: floor::Lowest,
    meshes: mesh::Cache,
    uploader: Uploader,
}

impl DeviceScene {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let mut uploader = Uploader::new(device, Queue::Frames)?;
        let fits: Vec<f32> = bytemuck::pod_collect_to_vec(include_bytes!("../../assets/ltc.bin"));
        let desc = ImageDesc::new([TABLE_SIZE; 2].into(), Format::R16G16B16A16_SFLOAT);
        let halves: Vec<_> = fits.into_iter().map(half::f16::from_f32).collect();
        Ok(Self {
            space: Space::default(),
            light_scale: 1.0,
            objects: Vec::new(),
            bounds: Bounds::EMPTY,
            floor: 0.0,
            cuts: cuts::Cuts::default(),
            lowest: floor::Lowest::default(),
            materials: Materials::default(),
            features: Features::NONE,
            lights: Vec::new(),
            probes: Vec::new(),
            environment: Environment::default(),
            ltc_table: uploader.image("ltc", desc, &[bytemuck::cast_slice(&halves)])?,
            traced: traced::Traced::new(),
            key: 0,
            previous_vertices: Vec::new(),
            allowance: device.allowance(),
            probe_notice: None,
            solids: marks::Solids::default(),
            meshes: mesh::Cache::default(),
            uploader,
        })
    }

    /// Brings the device up to date with `scene` at `time`. All earlier frames must have been submitted. Points and
    /// lines are sized for a `view`: a camera, and the size of its image.
    pub fn sync(
        &mut self,
        (scene, time): (&Scene, f64),
        view: (Camera, UVec2),
        settings: &Settings,
        outlines: bool,
    ) -> Result<()> {
        self.traced.hardware_for(&self.uploader.device().adapter, settings.backend)?;
        let mut pose = scene.pose(time);
        let moved_space = self.space.follow(pose.bounds);
        if settings.ground || settings.grid {
            self.floor = self.space.point(glam::DVec3::Y * self.lowest.height(scene, &pose)).y;
        }
        self.solids.replace_marks(&mut pose, view, settings);
        self.cuts.apply(scene, &mut pose);
        let materials = pose.materials.as_ref().unwrap_or(&scene.materials);
        self.materials.sync(&mut self.uploader, (scene, materials), settings, texture_share(self.allowance, scene))?;
        let parts: Vec<Vec<usize>> = (pose.instances.iter())
            .map(|instance| {
                (0..instance.mesh.parts.len()).map(|part| self.materials.index(scene, instance.node, part)).collect()
            })
            .collect();
        let wanted = pose.instances.iter().zip(&parts).map(|(instance, parts)| {
            (&instance.mesh, mesh::tangent_source(&instance.mesh, parts, &self.materials, settings.tangents))
        });
        let meshes = self.meshes.sync(wanted.collect(), &scene.meshes);
        if settings.mode != Mode::Path || outlines || settings.examines() {
            mesh::upload(&mut self.uploader, &meshes)?;
        }

        let before: HashMap<_, _> = self.objects.drain(..).filter(|_| !moved_space).map(|o| (o.node, o)).collect();
        let reprojects = settings.aa == AntiAliasing::Taa || settings.traces() && settings.mode != Mode::Path;
        self.previous_vertices.clear();
        self.objects = (pose.instances.iter().zip(meshes).zip(parts))
            .map(|((instance, mesh), materials)| {
                let world = self.space.transform(&instance.world);
                let looks: Vec<_> =
                    materials.iter().map(|&material| self.materials.list[material].shadow_key).collect();
                let before = before.get(&instance.node);
                let unbent = before.filter(|before| reprojects && mesh.is_bent_from(&before.mesh));
                let previous_vertex = unbent.map(|_| self.previous_vertices.len() as u32);
                self.previous_vertices
                    .extend(unbent.iter().flat_map(|o| &o.mesh.data.positions).map(|p| p.extend(1.0)));
                Object {
                    node: instance.node,
                    previous: before.map_or(world, |before| before.world),
                    previous_vertex,
                    mirrored: instance.world.matrix3.determinant() < 0.0,
                    bounds: self.space.bounds(instance.bounds()),
                    key: key_of((mesh.id, bits(&rows(&world)), looks)),
                    mesh,
                    world,
                    materials,
                }
            })
            .collect();
        self.bounds = self.space.bounds(pose.bounds.or_unit());
        let used = self.objects.iter().flat_map(|object| &object.materials);
        self.features =
            used.fold(Features::NONE, |all, &material| all | self.materials.list[material].features).simplified();
        if self.objects.iter().any(|object| !object.mesh.data.backed.is_empty()) {
            self.features = self.features | Features::BACKED;
        }

        self.environment.sync(&mut self.uploader, &scene.environment, pose.sun())?;
        if settings.background == Background::Blurred {
            self.environment.blur(&mut self.uploader)?;
        }
        let brightest = key_radiance(&pose).max(self.environment.mean()).max(self.materials.key_radiance());
        // In steps of sixteen, so that it seldom changes.
        self.light_scale =
            if brightest > 0.0 { (-4.0 * (brightest.log2() / 4.0).round().clamp(-20.0, 20.0)).exp2() } else { 1.0 };
        self.lights = pose
            .lights
            .iter()
            .filter_map(|light| Light::new(light, &self.space, self.light_scale, self.bounds))
            .collect();
        self.probes = Probe::all(&pose.probes, &self.space);
        self.probe_notice = (pose.probes.len() > light::MAX_PROBES)
            .then(|| format!("only the {} smallest of {} probes are used", light::MAX_PROBES, pose.probes.len()));

        let objects: Vec<_> = self.objects.iter().map(|object| (object.key, &object.materials)).collect();
        let lights: Vec<_> = self.lights.iter().map(|light| (light.rows(None), light.casts)).collect();
        let lights: Vec<_> = lights.iter().map(|(rows, casts)| (bits(rows), casts)).collect();
        self.key = key_of((objects, self.materials.key, lights, bits(&self.probes), self.environment.key()));
        if settings.reads_triangles() {
            self.traced.sync(
                &mut self.uploader,
                (&self.objects, self.meshes.all()),
                &self.materials,
                (&self.lights, self.light_scale, &self.environment),
                settings,
            )?;
        }
        self.uploader.flush()
    }

    /// An image that the next frame may read.
    pub fn upload(&mut self, name: &str, desc: ImageDesc, texels: &[[f32; 4]]) -> Result<Arc<gpu::Image>> {
        let image = self.uploader.image(name, desc, &[bytemuck::cast_slice(texels)])?;
        self.uploader.flush().map(|()| image)
    }

    /// A table that the next frame may read.
    pub fn upload_table(&mut self, name: &str, texel: Format, bytes: &[u8]) -> Result<Table> {
        let buffer = self.uploader.buffer(name, TABLE_USAGE, &[bytes])?;
        self.uploader.flush().map(|()| Table { range: 0..buffer.size, buffer, texel })
    }

    /// What had to be given up to fit the scene on the device.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        self.materials.notice.iter().chain(&self.probe_notice).cloned().chain(self.traced.notices())
    }

    /// Changes when the scene's cost may have changed severalfold, and not with every edit or pose.
    pub fn scale_key(&self) -> u64 {
        let triangles: usize = self.objects.iter().map(|object| object.mesh.data.triangles.len()).sum();
        key_of(([triangles, self.objects.len(), self.lights.len()].map(usize::checked_ilog2), self.features))
    }
}

/// How many bytes of an `allowance` the textures get: half of what the geometry leaves, since that cannot shrink. The
/// other half is for the frame's own images and the tracer's waves.
fn texture_share(allowance: u64, scene: &Scene) -> u64 {
    // Once for the rasteriser, and once more for rays, with about 50 bytes of BVH a triangle.
    const VERTEX_BYTES: usize = 44 + 48;
    const TRIANGLE_BYTES: usize = 12 + 16 + 50;
    let bytes =
        |mesh: &Arc<crate::scene::Mesh>| VERTEX_BYTES * mesh.positions.len() + TRIANGLE_BYTES * mesh.triangles.len();
    let left = allowance
        .saturating_sub(scene.meshes.iter().filter(|mesh| !mesh.triangles.is_empty()).map(bytes).sum::<usize>() as u64);
    left.max(allowance / 4) / 2
}
