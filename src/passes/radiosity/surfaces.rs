//! The scene's triangles, in render space, and what they are like at a point.

use std::sync::Arc;

use glam::{Affine3A, Mat2, Vec2, Vec3A, Vec4};

use crate::bvh::{CpuBvh, CpuHit};
use crate::device_scene::DeviceScene;
use crate::scene::{Alpha, Bitmap, Bounds, Material, Mesh, Slot, decode_srgb};

/// A dielectric's mean specular albedo under diffuse light.
const MEAN_SPECULAR_ALBEDO: f32 = 0.06;

/// Rays start this fraction of the scene above their surface: some hundred times the rounding of a point.
const LIFT: f32 = 2e-5;

struct Placed {
    mesh: Arc<Mesh>,
    world: Affine3A,
    mirrored: bool,
    materials: Vec<usize>,
}

/// A copy of what a solution depends on, which outlasts edits.
pub(super) struct Geometry {
    objects: Vec<Placed>,
    materials: Vec<Material>,
    images: Vec<Option<Arc<Bitmap>>>,
    /// Clay takes no colours from the vertices.
    is_clay: bool,
    pre_exposure: f32,
    pub bounds: Bounds<Vec3A>,
}

/// Where a triangle is from.
#[derive(Clone, Copy)]
struct Origin {
    object: u32,
    triangle: u32,
    material: u32,
}

pub(super) struct Surfaces {
    pub geometry: Geometry,
    /// Its triangles are counter-clockwise from the front.
    pub tree: CpuBvh,
    origins: Vec<Origin>,
    /// How far vertices may have moved, if the scene had to be simplified.
    pub simplified_by: Option<f32>,
}

impl Geometry {
    pub fn of(scene: &DeviceScene, is_clay: bool) -> Self {
        let objects = scene.objects.iter().map(|object| Placed {
            mesh: object.mesh.data.clone(),
            world: object.world,
            mirrored: object.mirrored,
            materials: object.materials.clone(),
        });
        let (materials, images) = scene.materials.sources();
        let bounds = Bounds { min: scene.bounds.min.into(), max: scene.bounds.max.into() };
        Self { objects: objects.collect(), materials, images, is_clay, pre_exposure: scene.pre_exposure, bounds }
    }

    /// Those that block light. With a `grid`, vertices are snapped to it, and triangles that collapse are left out:
    /// Rossignac and Borrel 1993, "Multi-resolution 3D Approximations for Rendering Complex Scenes".
    fn triangles(&self, grid: Option<f32>) -> impl Iterator<Item = ([Vec3A; 3], Origin)> {
        let parts = self.objects.iter().zip(0..).flat_map(|(object, index)| {
            object
                .mesh
                .parts
                .iter()
                .zip(&object.materials)
                .map(move |(part, &material)| (object, index, part, material))
        });
        let opaque = parts.filter(|&(.., material)| self.materials[material].transmission <= 0.5);
        let all = opaque.flat_map(move |(object, index, part, material)| {
            part.triangles.clone().map(move |triangle| {
                let corners = object.vertices(triangle as u32).map(|vertex| {
                    let point = object.world.transform_point3a(object.mesh.positions[vertex].into());
                    grid.map_or(point, |grid| (point / grid).round() * grid)
                });
                (corners, Origin { object: index, triangle: triangle as u32, material: material as u32 })
            })
        });
        all.filter(|&(corners, _)| area_normal(corners).try_normalize().is_some())
    }
}

impl Placed {
    fn vertices(&self, triangle: u32) -> [usize; 3] {
        let [a, b, c] = self.mesh.triangles[triangle as usize].map(|vertex| vertex as usize);
        if self.mirrored { [a, c, b] } else { [a, b, c] }
    }
}

/// A triangle's normal, as long as its area.
pub(super) fn area_normal([a, b, c]: [Vec3A; 3]) -> Vec3A {
    (b - a).cross(c - a) / 2.0
}

pub(super) fn point_in([a, b, c]: [Vec3A; 3], at: Vec2) -> Vec3A {
    a + (b - a) * at.x + (c - a) * at.y
}

impl Surfaces {
    /// With at `most` so many triangles.
    pub fn new(geometry: Geometry, most: usize) -> Self {
        // From a grid that is finer than any patch.
        let finest = geometry.bounds.size().max_element() / 4096.0;
        let mut grids = [None].into_iter().chain((0..16).map(|doublings| Some(finest * (1 << doublings) as f32)));
        let simplified_by = grids.find(|&grid| geometry.triangles(grid).nth(most).is_none()).flatten();
        let (triangles, origins) = geometry.triangles(simplified_by).take(most).unzip();
        Self { tree: CpuBvh::new(triangles), origins, geometry, simplified_by }
    }

    pub fn corners(&self, triangle: u32) -> [Vec3A; 3] {
        self.tree.triangles[triangle as usize]
    }

    /// Of its front.
    pub fn normal(&self, triangle: u32) -> Vec3A {
        area_normal(self.corners(triangle)).normalize()
    }

    pub fn lift(&self) -> f32 {
        LIFT * self.geometry.bounds.size().max_element()
    }

    pub fn nearest(&self, origin: Vec3A, direction: Vec3A) -> Option<CpuHit> {
        self.tree.cast((origin, direction), f32::MAX, false, |hit| self.is_solid(hit))
    }

    pub fn is_clear(&self, origin: Vec3A, direction: Vec3A, distance: f32) -> bool {
        self.tree.cast((origin, direction), distance, true, |hit| self.is_solid(hit)).is_none()
    }

    pub fn are_in_sight(&self, a: Vec3A, b: Vec3A) -> bool {
        (b - a).try_normalize().is_none_or(|direction| self.is_clear(a, direction, a.distance(b)))
    }

    pub fn material(&self, triangle: u32) -> &Material {
        &self.geometry.materials[self.origins[triangle as usize].material as usize]
    }

    /// What a point bounces, as `gi/albedo.glsl` has it; and what it shows by itself, if it is unlit.
    pub fn albedo_and_own_light(&self, triangle: u32, at: Vec2) -> (Vec3A, Vec3A) {
        let material = self.material(triangle);
        let color = Vec3A::from_vec4(self.base_color(triangle, at)).clamp(Vec3A::ZERO, Vec3A::ONE);
        if material.unlit {
            return (Vec3A::ZERO, color * self.geometry.pre_exposure);
        }
        let blue = self.texel(triangle, at, Slot::MetallicRoughness).map_or(1.0, |texel| f32::from(texel[2]) / 255.0);
        let highlight = MEAN_SPECULAR_ALBEDO * material.specular * (1.0 - material.metallic * blue);
        (color.lerp(Vec3A::ONE, highlight.clamp(0.0, 1.0)), Vec3A::ZERO)
    }

    /// The most that a triangle emits.
    pub fn full_emission(&self, triangle: u32) -> Vec3A {
        let material = self.material(triangle);
        let strength = material.emissive_strength * self.geometry.pre_exposure * f32::from(!material.unlit);
        (Vec3A::from(material.emissive) * strength).max(Vec3A::ZERO)
    }

    pub fn emission(&self, triangle: u32, at: Vec2, front: bool) -> Vec3A {
        let full = self.full_emission(triangle);
        match full != Vec3A::ZERO && (front || self.material(triangle).emits_both_sides) {
            true => {
                full * self
                    .texel(triangle, at, Slot::Emissive)
                    .map_or(Vec3A::ONE, |it| Vec3A::from_vec4(decode_srgb(it)))
            }
            false => Vec3A::ZERO,
        }
    }

    fn is_solid(&self, hit: CpuHit) -> bool {
        match self.material(hit.triangle).alpha {
            Alpha::Opaque => true,
            Alpha::Mask(cutoff) => self.base_color(hit.triangle, hit.at).w >= cutoff,
            Alpha::Blend => self.base_color(hit.triangle, hit.at).w >= 0.5,
        }
    }

    fn base_color(&self, triangle: u32, at: Vec2) -> Vec4 {
        let (mesh, vertices) = self.vertices(triangle);
        let colors = (!mesh.colors.is_empty()).then(|| vertices.map(|vertex| Vec4::from(mesh.colors[vertex])));
        let painted = colors.map_or(Vec4::ONE, |[a, b, c]| a + (b - a) * at.x + (c - a) * at.y);
        let mapped = self.texel(triangle, at, Slot::BaseColor).map_or(Vec4::ONE, decode_srgb);
        self.material(triangle).base_color * mapped * if self.geometry.is_clay { Vec4::ONE } else { painted }
    }

    fn texel(&self, triangle: u32, at: Vec2, slot: Slot) -> Option<[u8; 4]> {
        let map = self.material(triangle).map(slot)?;
        let image = self.geometry.images.get(map.texture)?.as_ref()?;
        let (mesh, vertices) = self.vertices(triangle);
        let uvs = &mesh.uvs[(map.uv_set as usize).min(mesh.uvs.len() - 1)];
        let [a, b, c] = vertices.map(|vertex| uvs.get(vertex).copied().map_or(Vec2::ZERO, Vec2::from));
        let uv = a + (b - a) * at.x + (c - a) * at.y;
        Some(image.at(map.offset + Mat2::from_angle(-map.rotation) * (map.scale * uv)))
    }

    fn vertices(&self, triangle: u32) -> (&Mesh, [usize; 3]) {
        let origin = self.origins[triangle as usize];
        let object = &self.geometry.objects[origin.object as usize];
        (&object.mesh, object.vertices(origin.triangle))
    }
}
