//! Fresnel's equations, and Schlick's curve fitted to them.

use glam::Vec3;

/// The reflectance of a dielectric whose index over that of the incident side is `eta`, and the cosine of the refracted
/// ray. That is 0 on total internal reflection.
pub(super) fn dielectric(cosine: f32, eta: f32) -> (f32, f32) {
    let inside = (1.0 - (1.0 - cosine * cosine) / (eta * eta)).max(0.0).sqrt();
    let (s, p) = ((cosine - eta * inside) / (cosine + eta * inside), (eta * cosine - inside) / (eta * cosine + inside));
    (if inside > 0.0 { 0.5 * (s * s + p * p) } else { 1.0 }, inside)
}

/// The index at which one face reflects as much as both faces of a pane of index `eta` do: 2R / (1 + R). They are
/// matched at 45°, the median angle of diffuse light.
pub(super) fn pane_ior(eta: f32) -> f32 {
    let reflectance = |eta| dielectric(std::f32::consts::FRAC_1_SQRT_2, eta).0;
    let wanted = 2.0 * reflectance(eta) / (1.0 + reflectance(eta));
    let halve = |[low, high]: [f32; 2], _| match (low + high) / 2.0 {
        middle if reflectance(middle) < wanted => [middle, high],
        middle => [low, middle],
    };
    // The answer is under twice the index, and twenty halvings reach single precision.
    (0..20).fold([eta, 2.0 * eta], halve)[0]
}

/// A conductor's index of refraction and extinction coefficient.
#[derive(Clone, Copy)]
pub struct ComplexIor {
    pub eta: Vec3,
    pub k: Vec3,
}

impl ComplexIor {
    /// Reflects all light at every angle.
    pub const MIRROR: Self = Self { eta: Vec3::ZERO, k: Vec3::ONE };

    /// A measured conductor, by Mitsuba's name for it, in any case.
    pub fn named(name: &str) -> Option<Self> {
        let mut rows = include_str!("../../../assets/conductors.txt").lines().filter_map(|line| line.split_once(' '));
        let (_, numbers) = rows.find(|(own, _)| own.eq_ignore_ascii_case(name))?;
        let numbers = Vec::from_iter(numbers.split(' ').filter_map(|number| number.parse().ok()));
        (numbers.len() == 6).then(|| Self { eta: Vec3::from_slice(&numbers), k: Vec3::from_slice(&numbers[3..]) })
    }

    /// This conductor under a dielectric of index `outside`.
    pub fn within(self, outside: f32) -> Self {
        Self { eta: self.eta / outside, k: self.k / outside }
    }

    /// For unpolarised light. Born and Wolf, "Principles of Optics", section 14.2.
    fn reflectance(self, cosine: f32) -> Vec3 {
        let (cosine, sine2) = (f64::from(cosine), f64::from(1.0 - cosine * cosine));
        let channel = |eta: f64, k: f64| {
            let real = eta * eta - k * k - sine2;
            let modulus = real.hypot(2.0 * eta * k);
            let cross = 2.0 * cosine * (0.5 * (modulus + real)).max(0.0).sqrt();
            let ratio = |sum: f64, cross: f64| if sum > 0.0 { (sum - cross) / (sum + cross) } else { 1.0 };
            let s = ratio(modulus + cosine * cosine, cross);
            0.5 * s * (1.0 + ratio(modulus * cosine * cosine + sine2 * sine2, cross * sine2))
        };
        std::array::from_fn(|at| channel(self.eta[at].into(), self.k[at].into()) as f32).into()
    }

    /// Its reflectance head on, and the F90 with which Schlick's curve has the least squared error over diffuse light.
    pub(super) fn schlick(self) -> [Vec3; 2] {
        /// Both curves are smooth.
        const STEPS: u8 = 32;
        let f0 = self.reflectance(1.0);
        let (mut sum, mut total) = (Vec3::ZERO, 0.0);
        for cosine in (0..STEPS).map(|step| (f32::from(step) + 0.5) / f32::from(STEPS)) {
            let weight = (1.0 - cosine).powi(5);
            sum += (self.reflectance(cosine) - f0) * weight * cosine;
            total += weight * weight * cosine;
        }
        [f0, (f0 + sum / total).clamp(Vec3::ZERO, Vec3::ONE)]
    }
}
