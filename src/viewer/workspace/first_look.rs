//! How the viewer shows a model that brings no settings.

use crate::scene::{BuiltIn, Scene, Surroundings};
use crate::settings::{AntiAliasing, Gi, Settings};

/// With a floor of its own and this many metres across, a model is a place and not a thing.
const LEAST_PLACE: f64 = 1.5;

/// A place keeps the sky and the sun. A thing stands on the ground, in the studio unless the user `chooses_light`.
pub(super) fn dress(scene: &mut Scene, chooses_light: bool) {
    let pose = scene.pose(0.0);
    let is_place = pose.subject().size().max_element() >= LEAST_PLACE && pose.own_floor().is_some();
    if !is_place && !chooses_light {
        scene.environment.surroundings = Surroundings::BuiltIn(BuiltIn::Studio);
    }
    // Points and lines gain too little from bounced light and a shadow to wait for them.
    let settings = match scene.meshes.is_empty() || scene.meshes.iter().any(|mesh| !mesh.triangles.is_empty()) {
        true => Settings { aa: AntiAliasing::Taa, ground: !is_place, ..scene.settings() },
        false => Settings { gi: Gi::Off, ..scene.settings() },
    };
    scene.settings = settings.changes();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Material, Shape, Transform};

    #[test]
    fn a_thing_gets_the_studio_and_a_place_keeps_the_sky() {
        let look = |shapes: &[Shape], chooses_light| {
            let mut scene = Scene::default();
            for &shape in shapes {
                scene.add_shape(
                    "",
                    shape,
                    Transform::at(-shape.mesh().bounds().min.with_x(0.0).with_z(0.0)),
                    Material::default(),
                );
            }
            dress(&mut scene, chooses_light);
            (scene.environment.surroundings != Surroundings::Sky, scene.settings().ground)
        };
        let (block, floor) =
            (Shape::Cube { size: [50.0; 3].into(), bevel: 0.0 }, Shape::Plane { size: [9.0; 2].into() });
        assert_eq!([look(&[block], false), look(&[block], true)], [(true, true), (false, true)]);
        assert_eq!(look(&[floor, Shape::SPHERE], false), (false, false));
    }
}
