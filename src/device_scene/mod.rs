//! The scene on the device: one moment of it, flattened, in render space.
//!
//! [`DeviceScene::sync`] finds what has changed since the last frame, and makes and uploads only that.

mod block;
mod built_in;
mod cuts;
mod environment;
mod extents;
mod floor;
mod focus;
mod glass_table;
mod highlights;
mod keys;
mod light;
mod lod;
mod material;
mod materials;
mod mesh;
mod object;
mod objects;
mod panorama;
mod proxies;
mod rebasing;
mod shading;
mod skinning;
mod sky;
mod sky_rays;
mod space;
mod textures;
mod traced;
mod vertex;
mod vicinity;

use std::sync::Arc;

use glam::{UVec2, Vec3};

pub(crate) use environment::{Environment, Origin};
pub(crate) use keys::{bits, key_of};
pub(crate) use light::{Light, LightShadow, Probe, key_radiance};
pub(crate) use material::Material;
pub(crate) use materials::Materials;
pub(crate) use mesh::{Mesh, Triangles};
pub(crate) use object::Object;
pub(crate) use objects::Objects;
pub(crate) use sky::DEFAULT_SUN;
pub(crate) use space::Space;

use crate::gpu::{self, Device, Format, ImageDesc, Queue, Result, TABLE_USAGE, Uploader};
use crate::graph::Table;
use crate::scene::{Bounds, Camera, CrossSection, LightKind, List, Poser, Scene, Section, sun_among};
use crate::settings::{BACKEND, BACKGROUND, Background, CAPS, Needs, Resolved, TANGENTS, Tangents};
use crate::shared::{Features, MAX_USUAL_NITS, MIN_USUAL_NITS, TABLE_SIZE};

pub(crate) struct DeviceScene {
    pub space: Space,
    /// The pre-exposure, or stored value of one nit: a power of two that keeps this scene's light within 16-bit floats.
    pub pre_exposure: f32,
    /// Roughly the stored radiance that a well-exposed picture of the scene shows as white.
    pub white: f32,
    pub objects: Objects,
    /// The bounds of all objects.
    pub bounds: Bounds<Vec3>,
    /// What to fit anything of limited precision to: the `bounds`, or in a wide scene the part near what is looked at.
    pub vicinity: Bounds<Vec3>,
    /// The part of the vicinity that the ground lies under.
    pub grounded: Bounds<Vec3>,
    /// The height of the ground and of the grid, while either is on.
    pub floor: f32,
    pub materials: Materials,
    /// The union of the features of all objects' materials.
    pub features: Features,
    pub lights: Vec<Light>,
    pub probes: Vec<Probe>,
    pub environment: Environment,
    /// Up to date only while frames cast rays.
    pub traced: traced::Traced,
    pub ltc_table: Arc<gpu::Image>,
    pub glass_table: Arc<gpu::Image>,
    /// A hash that changes with anything that can be seen.
    pub key: u64,
    /// The bytes of the device's memory that this scene and its frames may plan on.
    pub allowance: u64,
    probe_notice: Option<String>,
    poser: Poser,
    extents: extents::Extents,
    near_camera: vicinity::Vicinity,
    /// The world bounds of the meshes, before the section cuts them and without the proxies of points and lines.
    world_bounds: Bounds,
    /// The inputs that every object depends on: a change rebuilds them all. `None` until a `sync` has built them.
    basis: Option<(Space, Option<Section>, Tangents, [bool; 3])>,
    /// Empty while there is no section, or caps are off.
    cross_section: CrossSection,
    /// Those that it was found with. Which of them are two-sided tells solids from shells.
    cut_materials: List<crate::scene::Material>,
    lowest: floor::FloorHeight,
    /// The bounds without outliers (`Pose::subject`), if there are outliers. They are found again only when render
    /// space moves.
    subject: Option<(Space, Option<Bounds>)>,
    /// The `Summary::meshes_key` whose meshes have been uploaded, and the one whose levels of detail have been started.
    uploaded: Option<u64>,
    simplified: Option<u64>,
    levels: lod::LodBuilder,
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
            pre_exposure: 1.0,
            white: 1.0,
            objects: Objects::default(),
            bounds: Bounds::EMPTY,
            vicinity: Bounds::EMPTY,
            grounded: Bounds::EMPTY,
            floor: 0.0,
            poser: Poser::default(),
            extents: extents::Extents::default(),
            near_camera: vicinity::Vicinity::default(),
            world_bounds: Bounds::EMPTY,
            basis: None,
            cross_section: CrossSection::default(),
            cut_materials: List::default(),
            lowest: floor::FloorHeight::default(),
            subject: None,
            materials: Materials::default(),
            features: Features::NONE,
            lights: Vec::new(),
            probes: Vec::new(),
            environment: Environment::default(),
            ltc_table: uploader.image("ltc", desc, &[bytemuck::cast_slice(&halves)])?,
            glass_table: glass_table::upload(&mut uploader)?,
            traced: traced::Traced::new(),
            key: 0,
            allowance: device.allowance(),
            probe_notice: None,
            uploaded: None,
            simplified: None,
            levels: lod::LodBuilder::default(),
            uploader,
        })
    }

    /// Brings the device up to date with `scene` at `time`. All earlier frames must have been submitted. Points and
    /// lines are sized for a `view`: a camera, and the size of its image.
    pub fn sync(
        &mut self,
        (scene, time): (&Scene, f64),
        view: (Camera, UVec2),
        settings: &Resolved,
        outlines: bool,
    ) -> Result<()> {
        self.traced.hardware_for(&self.uploader.device().adapter, settings[BACKEND])?;
        self.sync_objects((scene, time), view, settings)?;
        if settings.needs(Needs::RASTERIZER) || outlines {
            self.upload_meshes()?;
        }
        self.sync_lights(scene, settings)?;

        let lights: Vec<_> = self.lights.iter().map(|light| (light.rows(None), light.casts)).collect();
        let lights: Vec<_> = lights.iter().map(|(rows, casts)| (bits(rows), casts)).collect();
        self.key =
            key_of((self.objects.all.key, self.materials.key, lights, bits(&self.probes), self.environment.key()));
        if settings.needs(Needs::TRIANGLES) {
            let lights = (&self.lights[..], self.pre_exposure, &self.environment);
            self.traced.sync(&mut self.uploader, &self.objects, &self.materials, lights, settings)?;
        }
        self.uploader.flush()
    }

    fn sync_objects(&mut self, (scene, time): (&Scene, f64), view: (Camera, UVec2), settings: &Resolved) -> Result<()> {
        let (before, mut nodes) = (self.basis.take(), self.poser.follow(scene, time));
        if !nodes.is_empty() || before.is_none() {
            self.world_bounds = self.extents.update(&self.poser, &nodes);
            self.lowest.update(scene);
        }
        self.near_camera.update(&view.0, &self.poser, (&self.extents.of_nodes, self.world_bounds), &nodes);
        self.space.update(self.world_vicinity(), self.world_bounds.or_unit());
        if settings.needs(Needs::FLOOR) {
            let height = self.lowest.height(scene, &self.poser);
            self.floor = self.space.point(glam::DVec3::Y * height).y;
        }
        let (poser, extents, space) = (&self.poser, &self.extents.of_nodes[..], self.space);
        let materials = cuts::two_sided_where_cut(scene, extents, poser.materials().clone());
        let changed = self.materials.sync(&mut self.uploader, (scene, materials), settings, self.allowance)?;

        let is_wide = self.is_wide();
        let switches = [objects::deforms_on_host(settings), is_wide, settings[CAPS]];
        let basis = (space, scene.section, settings[TANGENTS], switches);
        if before != Some(basis) {
            nodes.extend((0..scene.nodes.len()).chain(self.objects.iter().map(|object| object.node)));
        } else if changed.contains(&true) {
            let affected = self.objects.iter().filter(|object| object.materials.iter().any(|&it| changed[it]));
            nodes.extend(affected.map(|object| object.node));
        }
        let same_materials = std::mem::replace(&mut self.cut_materials, poser.materials().clone());
        if !nodes.is_empty() || !same_materials.is_shared_with(poser.materials()) {
            let cut = if settings[CAPS] { cuts::cross_section(scene, poser, extents) } else { CrossSection::default() };
            nodes.extend(cuts::recapped([&self.cross_section, &cut]));
            self.cross_section = cut;
        }
        let (materials, adapter, cross_section) =
            (&self.materials, &self.uploader.device().adapter, &self.cross_section);
        let sources = objects::Sources {
            scene,
            poser,
            extents,
            cross_section,
            space,
            is_wide,
            materials,
            settings,
            view,
            adapter,
        };
        self.objects.replace(nodes, &sources, before.is_some_and(|before| before.0 == space));
        self.features = self.objects.all.features.simplified();
        let own = space.bounds(self.world_bounds.or_unit());
        self.bounds = self
            .objects
            .proxy_bounds()
            .map_or(own, |points_and_lines| space.bounds(self.world_bounds).union(points_and_lines));
        self.vicinity = self.near_camera.bounds.map_or(self.bounds, |bounds| space.bounds(bounds));
        let subject = self.lowest.subject.map(|subject| space.bounds(subject).intersection(self.vicinity));
        self.grounded = subject.filter(|part| !part.is_empty() && part.min != part.max).unwrap_or(self.vicinity);
        self.basis = Some(basis);
        Ok(())
    }

    /// The section's plane, and what it meets.
    pub fn cross_section(&self) -> Option<(Section, &CrossSection)> {
        Some((self.basis?.1?, &self.cross_section))
    }

    fn world_vicinity(&self) -> Bounds {
        self.near_camera.bounds.unwrap_or(self.world_bounds.or_unit())
    }

    /// Whether the scene is far larger than its vicinity.
    pub fn is_wide(&self) -> bool {
        self.near_camera.bounds.is_some()
    }

    /// In a wide scene whose camera has a far target, the distance to the small object that it looks past.
    pub fn foreground(&self) -> Option<f32> {
        self.near_camera.focus?.foreground.map(|metres| (metres * self.space.scale) as f32)
    }

    /// The bounds of what fills the picture, if that may be a small part of the vicinity. A lamp may be far brighter
    /// there.
    fn close_up(&mut self) -> Option<Bounds> {
        if self.subject.is_none_or(|(space, _)| space != self.space) {
            let pose = self.poser.pose(Poser::undeformed);
            self.subject = Some((self.space, Some(pose.subject()).filter(|&subject| subject != pose.bounds)));
        }
        self.near_camera.focus.map(focus::Focus::close_up).or(self.subject?.1)
    }

    /// In a wide scene, the metres from its eye at which an orthographic view of this `size` starts and ends.
    pub fn depth_range(&self, camera: &Camera, size: UVec2) -> Option<[f64; 2]> {
        let aspect = f64::from(size.x) / f64::from(size.y);
        self.is_wide().then(|| vicinity::depth_range(camera, aspect, &self.extents.of_nodes))
    }

    fn upload_meshes(&mut self) -> Result<()> {
        if self.uploaded != Some(self.objects.all.meshes_key) {
            self.objects.iter().try_for_each(|object| mesh::upload(&mut self.uploader, &object.drawn))?;
            self.objects.deformed().try_for_each(|object| skinning::upload(&mut self.uploader, &object.drawn))?;
            self.uploaded = Some(self.objects.all.meshes_key);
        }
        self.levels.receive(&mut self.uploader)
    }

    fn sync_lights(&mut self, scene: &Scene, settings: &Resolved) -> Result<()> {
        let has_lamps = self.poser.lights.values().any(|it| !matches!(it.item.kind, LightKind::Directional { .. }));
        let close_up = has_lamps.then(|| self.close_up()).flatten();
        let (lights, probes) = (self.poser.lights.values(), Vec::from_iter(self.poser.probes.values().copied()));
        self.environment.sync(&mut self.uploader, &scene.environment, sun_among(lights.clone()))?;
        if settings[BACKGROUND] == Background::Blurred {
            self.environment.blur(&mut self.uploader)?;
        }
        let lit = close_up.into_iter().chain([self.world_vicinity()]);
        let brightest = lit.map(|bounds| key_radiance(lights.clone(), bounds)).fold(0.0, f32::max);
        let brightest = brightest.max(self.environment.mean()).max(self.materials.key_radiance);
        // In steps of sixteen, so that it seldom changes.
        self.pre_exposure =
            if brightest > 0.0 { (-4.0 * (brightest.log2() / 4.0).round().clamp(-20.0, 20.0)).exp2() } else { 1.0 };
        let is_usual = brightest == 0.0 || (MIN_USUAL_NITS..MAX_USUAL_NITS).contains(&brightest);
        self.white = self.pre_exposure * if is_usual { 1.0 } else { brightest };
        self.lights =
            lights.filter_map(|light| Light::new(light, &self.space, self.pre_exposure, self.bounds)).collect();
        if self.is_wide() {
            let vicinity = self.vicinity;
            self.lights.iter_mut().for_each(|light| light.end_where_dim(vicinity));
        }
        self.probes = Probe::all(&probes, &self.space);
        self.probe_notice = (probes.len() > light::MAX_PROBES)
            .then(|| format!("only the {} smallest of {} probes are used", light::MAX_PROBES, probes.len()));
        Ok(())
    }

    /// Frees the ray tracers' data. The next `sync` that needs it builds it again.
    pub fn forget_traced(&mut self) {
        self.traced = traced::Traced::new();
    }

    /// Starts to build levels of detail for the meshes that have none. Later frames use each once it is there.
    pub fn begin_levels(&mut self) {
        if self.simplified.replace(self.objects.all.meshes_key) != Some(self.objects.all.meshes_key) {
            self.levels.begin(&self.objects, self.allowance);
        }
    }

    /// Uploads the levels of detail that have been built, and returns whether more are to come.
    pub fn awaits_levels(&mut self) -> Result<bool> {
        self.levels.receive(&mut self.uploader)?;
        self.uploader.flush().map(|()| self.levels.is_busy())
    }

    pub fn has_levels(&self) -> bool {
        self.levels.version > 0
    }

    /// Changes when more levels of detail have come.
    pub fn levels_version(&self) -> u64 {
        self.levels.version
    }

    /// Uploads an image that the next frame may read.
    pub fn upload(&mut self, name: &str, desc: ImageDesc, texels: &[[f32; 4]]) -> Result<Arc<gpu::Image>> {
        let image = self.uploader.image(name, desc, &[bytemuck::cast_slice(texels)])?;
        self.uploader.flush().map(|()| image)
    }

    /// Uploads a table that the next frame may read.
    pub fn upload_table(&mut self, name: &str, texel: Format, bytes: &[u8]) -> Result<Table> {
        let buffer = self.uploader.buffer(name, TABLE_USAGE, &[bytes])?;
        self.uploader.flush().map(|()| Table { range: 0..buffer.size, buffer, texel })
    }

    /// Notices of what was reduced to fit the scene on the device.
    pub fn notices(&self) -> impl Iterator<Item = String> {
        self.materials
            .notice
            .iter()
            .chain(&self.probe_notice)
            .chain(&self.levels.notice)
            .cloned()
            .chain(self.traced.notices())
    }

    /// A key that changes when the scene's cost may have changed severalfold, and not with every edit or pose.
    pub fn scale_key(&self) -> u64 {
        key_of((
            [self.objects.all.triangles, self.objects.len(), self.lights.len()].map(usize::checked_ilog2),
            self.features,
        ))
    }
}
