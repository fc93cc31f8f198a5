//! Projects between world space and the view's pixels.

use glam::{DMat3, DVec3, Vec2};

use super::{Camera, Projection, Ray};

/// A camera's image, as a rectangle of a window or a picture.
#[derive(Clone, Copy)]
pub struct Screen {
    pub camera: Camera,
    pub basis: DMat3,
    center: Vec2,
    height: f64,
}

impl Screen {
    pub fn new(camera: Camera, origin: Vec2, size: Vec2) -> Self {
        let camera = camera.at_aspect(size.x.max(1.0) / size.y.max(1.0));
        Self { camera, basis: camera.basis(), center: origin + size / 2.0, height: size.y.max(1.0).into() }
    }

    fn depth(&self, point: DVec3) -> f64 {
        (self.camera.eye - point).dot(self.basis.z_axis)
    }

    /// The metres that one pixel spans at `point`.
    pub fn pixel_size(&self, point: DVec3) -> f64 {
        match self.camera.lens.projection {
            Projection::Perspective { fov } => {
                2.0 * self.depth(point) * (f64::from(fov).to_radians() / 2.0).tan() / self.height
            }
            Projection::Orthographic { height } => f64::from(height) / self.height,
        }
    }

    /// `None` behind the camera.
    pub fn project(&self, point: DVec3) -> Option<Vec2> {
        let offset = self.basis.transpose() * (point - self.camera.eye) / self.pixel_size(point);
        (self.depth(point) > 0.0 && offset.is_finite())
            .then(|| self.center + Vec2::new(offset.x as f32, -offset.y as f32))
    }

    /// Projects the part of a line segment that is in front of the camera.
    pub fn segment(&self, a: DVec3, b: DVec3) -> Option<[Vec2; 2]> {
        let (near, far) = if self.depth(a) < self.depth(b) { (a, b) } else { (b, a) };
        // The line is cut at a hundredth of its far end's depth, where it is off the screen but still projects.
        let least = self.depth(far) * 0.01;
        let cut = (least - self.depth(near)) / (self.depth(far) - self.depth(near));
        Some([self.project(if self.depth(near) < least { near.lerp(far, cut) } else { near })?, self.project(far)?])
    }

    pub fn ray(&self, pixel: Vec2) -> Ray {
        let (offset, forward) = ((pixel - self.center).as_dvec2(), -self.basis.z_axis);
        let aside = self.basis * DVec3::new(offset.x, -offset.y, 0.0) * self.pixel_size(self.camera.eye + forward);
        match self.camera.lens.projection {
            Projection::Perspective { .. } => Ray { origin: self.camera.eye, direction: (forward + aside).normalize() },
            Projection::Orthographic { .. } => Ray { origin: self.camera.eye + aside, direction: forward },
        }
    }

    /// The unit direction from `point` to the viewer.
    pub fn toward_viewer(&self, point: DVec3) -> DVec3 {
        match self.camera.lens.projection {
            Projection::Perspective { .. } => (self.camera.eye - point).normalize_or(self.basis.z_axis),
            Projection::Orthographic { .. } => self.basis.z_axis,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ray_projects_to_the_pixel_that_it_went_through() {
        for (_, projection) in Projection::KINDS {
            let mut camera = Camera::look_at(DVec3::new(1.0, 2.0, 3.0), DVec3::ZERO, 45.0);
            camera.lens.projection = projection;
            let (screen, pixel) =
                (Screen::new(camera, Vec2::new(30.0, 10.0), Vec2::new(400.0, 300.0)), Vec2::new(77.0, 250.0));
            let ray = screen.ray(pixel);
            assert!(screen.project(ray.origin + ray.direction * 5.0).unwrap().abs_diff_eq(pixel, 1e-3));
            assert_eq!(screen.project(ray.origin - ray.direction), None);
        }
    }
}
