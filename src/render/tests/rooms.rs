//! The rooms that the methods of indirect light are tested in.

use super::support::*;

/// Six slabs around a space of this `size`, whose floor is centred on the origin. The floor may be left out.
pub fn add_shell(scene: &mut Scene, size: Vec3, thickness: f32, material: Material, with_floor: bool) {
    for side in [Vec3::X, Vec3::Y, Vec3::Z].into_iter().flat_map(|axis| [axis, -axis]) {
        let center = Vec3::Y * size.y / 2.0 + side * (size + thickness) / 2.0;
        let slab = (size + 2.0 * thickness) * (1.0 - side.abs()) + side.abs() * thickness;
        if with_floor || side != Vec3::NEG_Y {
            add_box(scene, center.as_dvec3(), slab, material.clone());
        }
    }
}

pub fn closed_room(material: Material) -> Scene {
    let mut scene = surrounded(0.0);
    add_shell(&mut scene, vec3(4.0, 2.5, 4.0), 0.1, material, true);
    scene
}

pub fn inside(side: u32) -> Studio {
    let mut studio = Studio::new(DVec3::Z, DVec3::ZERO, side);
    studio.camera = Camera::look_at(dvec3(-0.6, 1.4, 1.8), dvec3(-0.9, 0.7, -2.0), 70.0);
    studio
}

pub fn bulb(candela: f32) -> Light {
    Light::new(LightKind::Point { radius: 0.02 }, candela)
}

pub fn brightness_error(image: &Image, truth: &Image) -> f32 {
    (image.mean() / truth.mean() - 1.0).abs().max_element()
}
