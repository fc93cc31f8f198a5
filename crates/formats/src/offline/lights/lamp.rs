//! Point, spot and distant lights.

use glam::{DMat3, DVec3, Vec3};

use crate::geometry::is_usable;
use crate::scene::{Light, LightKind, Node, Transform};

pub struct Lamp {
    pub name: String,
    pub kind: LightKind,
    /// In candela, or in lux for a distant light.
    pub intensity: Vec3,
    pub position: DVec3,
    /// The way that it shines.
    pub direction: DVec3,
}

impl Lamp {
    pub fn point(name: &str, intensity: Vec3, position: DVec3) -> Self {
        Self { name: name.into(), kind: LightKind::Point { radius: 0.0 }, intensity, position, direction: DVec3::NEG_Z }
    }

    /// `angle` is its disc's diameter in degrees.
    pub fn distant(name: &str, irradiance: Vec3, direction: DVec3, angle: f64) -> Self {
        let kind = LightKind::Directional { angle: angle.clamp(0.0, 90.0) as f32 };
        Self { kind, direction, ..Self::point(name, irradiance, DVec3::ZERO) }
    }

    /// This point light as a spot that is full within the `inner` angle and dark past the `outer`, in degrees from its
    /// axis. `mean` is its mean over the solid angle between them, as a fraction of full.
    pub fn spot(self, direction: DVec3, [inner, outer]: [f64; 2], mean: f64) -> Self {
        /// Halation's falloff is the square of a ramp in the cosine, whose mean is a third. Moving the ramp's dark and
        /// bright ends outward by these multiples of what is lacking gives the same power, and nearly the same curve.
        const SHIFTS: [f64; 2] = [2.4, 0.3];
        let [bright, dark] = [inner.min(outer), outer].map(|angle| angle.clamp(0.0, 180.0).to_radians().cos());
        let lacking = (mean - 1.0 / 3.0) * (bright - dark);
        let [outer, inner] = [dark - SHIFTS[0] * lacking, bright - SHIFTS[1] * lacking]
            .map(|cosine| cosine.clamp(0.0, 1.0).acos().to_degrees() as f32);
        Self { kind: LightKind::Spot { radius: 0.0, inner, outer }, direction, ..self }
    }

    /// Its node in a world with these `axes`, unless it is dark or nowhere.
    pub fn node(&self, axes: DMat3) -> Option<Node> {
        let intensity = self.intensity.max_element();
        (intensity > 0.0 && self.intensity.is_finite() && is_usable(self.position)).then(|| Node {
            name: self.name.clone(),
            transform: Transform::at(axes * self.position).facing(axes * self.direction),
            light: Some(Light {
                color: self.intensity.max(Vec3::ZERO) / intensity,
                ..Light::new(self.kind, intensity)
            }),
            ..Node::default()
        })
    }
}
