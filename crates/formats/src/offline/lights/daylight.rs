//! The sky and the sun of a clear day, in Mitsuba's units: watts, where a spectrum of 1 has a luminance of 1.

use std::f32::consts::FRAC_PI_2;
use std::f64::consts::TAU;

use glam::Vec3;

use crate::offline::spectrum::emitted;

/// As seen from the Earth, in degrees.
pub const SUN_DIAMETER: f64 = 0.5358;

/// Floats, by turbidity from 1 to 10, ground albedo 0 and 1, control point, colour, and coefficient. The tenth
/// coefficient is the radiance that scales the rest. `assets/hosek_wilkie.LICENSE` has their terms.
const COEFFICIENTS: &[u8; 4 * 10 * 2 * 6 * 3 * 10] = include_bytes!("../../../assets/hosek_wilkie.bin");

/// The sky's radiance by the cosines of a direction's angles to the zenith and to the sun. Hosek and Wilkie 2012, "An
/// Analytic Model for Full Spectral Sky-Dome Radiance". `elevation` is the sun's, in radians.
pub fn hosek_wilkie(turbidity: f32, albedo: Vec3, elevation: f32) -> impl Fn(f32, f32) -> Vec3 {
    /// The integral of the CIE's luminance curve over nanometres.
    const LUMINANCE_INTEGRAL: f32 = 106.857;
    let (turbidity, t) = (turbidity.clamp(1.0, 10.0) - 1.0, (elevation / FRAC_PI_2).clamp(0.0, 1.0).cbrt());
    let coefficient = |color: usize, which: usize| {
        let mut sum = 0.0;
        for (row, value) in COEFFICIENTS.as_chunks().0.iter().skip(10 * color + which).step_by(30).enumerate() {
            let (level, is_white, point) = (row / 12, row / 6 % 2 == 1, row % 6);
            // The elevation follows a quintic Bézier curve, and the rest straight lines.
            let bernstein =
                [1.0, 5.0, 10.0, 10.0, 5.0, 1.0][point] * t.powi(point as i32) * (1.0 - t).powi(5 - point as i32);
            let ground = if is_white { albedo[color] } else { 1.0 - albedo[color] };
            sum += f32::from_le_bytes(*value) * bernstein * ground * (1.0 - (level as f32 - turbidity).abs()).max(0.0);
        }
        sum
    };
    let colors: [[f32; 10]; 3] = std::array::from_fn(|color| std::array::from_fn(|which| coefficient(color, which)));
    move |to_zenith, to_sun| {
        let (angle, squared) = (to_sun.clamp(-1.0, 1.0).acos(), to_sun * to_sun);
        Vec3::from(colors.map(|[a, b, c, d, e, f, g, i, h, radiance]| {
            // The paper's equations 8 and 9.
            let aureole = (1.0 + squared) / (1.0 + h * h - 2.0 * h * to_sun).powf(1.5);
            let around_sun = c + d * (e * angle).exp() + f * squared + g * aureole + i * to_zenith.sqrt();
            ((1.0 + a * (b / (to_zenith + 0.01)).exp()) * around_sun * radiance / LUMINANCE_INTEGRAL).max(0.0)
        }))
    }
}

/// What the sun gives a surface that faces it from this `elevation`, in radians. Hosek and Wilkie 2013, "Adding a
/// Solar-Radiance Function to the Hosek-Wilkie Skylight Model".
pub fn hosek_wilkie_sun(turbidity: f64, elevation: f64) -> Vec3 {
    /// Their model as Mitsuba 3.9 evaluates it, integrated over the disc: floats by turbidity from 1 to 10, by even
    /// steps in the square root of the elevation, and by colour.
    const IRRADIANCE: &[u8; 4 * 10 * STEPS * 3] = include_bytes!("../../../assets/hosek_wilkie_sun.bin");
    const STEPS: usize = 24;
    let turbidity = turbidity.clamp(1.0, 10.0) as f32 - 1.0;
    let step = (elevation as f32 / FRAC_PI_2).clamp(0.0, 1.0).sqrt() * (STEPS - 1) as f32;
    let tent = |index: usize, at: f32| (1.0 - (index as f32 - at).abs()).max(0.0);
    let colors = IRRADIANCE.as_chunks().0.as_chunks().0.iter().map(|color| Vec3::from(color.map(f32::from_le_bytes)));
    colors.enumerate().map(|(row, color)| color * tent(row / STEPS, turbidity) * tent(row % STEPS, step)).sum()
}

/// The same by the appendix of Preetham et al. 1999, "A Practical Analytic Model for Daylight", without the bands of
/// water and oxygen, which lie in the deep red.
pub fn preetham_sun(turbidity: f64, elevation: f64) -> Vec3 {
    /// From 380 to 740 nm in steps of 20: the sun's radiance above the air, in kW / (m² sr nm), and ozone's absorption
    /// for each centimetre. Both are from the paper's table 2.
    const SOLAR: [f64; 19] = [
        16.56, 21.13, 25.83, 26.76, 30.55, 30.66, 28.71, 27.10, 26.36, 25.06, 25.36, 24.63, 23.69, 22.83, 21.97, 21.10,
        20.24, 19.43, 18.63,
    ];
    const OZONE: [f64; 19] = [
        0.0, 0.0, 0.0, 0.002, 0.006, 0.014, 0.03, 0.048, 0.075, 0.103, 0.12, 0.125, 0.105, 0.079, 0.057, 0.036, 0.023,
        0.014, 0.01,
    ];
    const OZONE_CENTIMETRES: f64 = 0.35;
    let air_mass = 1.0 / (elevation.sin() + 0.15 * (3.885 + elevation.to_degrees()).powf(-1.253));
    let aerosols = 0.046_08 * turbidity.clamp(1.0, 10.0) - 0.045_86;
    let radiance = emitted(|nanometres| {
        let (at, micrometres) = (((nanometres - 380.0) / 20.0).clamp(0.0, 17.999), nanometres / 1000.0);
        let table =
            |values: &[f64; 19]| values[at as usize] * (1.0 - at.fract()) + values[at as usize + 1] * at.fract();
        let depth =
            0.008_735 * micrometres.powf(-4.08) + aerosols * micrometres.powf(-1.3) + OZONE_CENTIMETRES * table(&OZONE);
        1000.0 * table(&SOLAR) * (-air_mass * depth).exp()
    });
    radiance * (TAU * (1.0 - (SUN_DIAMETER / 2.0).to_radians().cos())) as f32
}
