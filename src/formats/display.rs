//! Shows stored radiance with no device, for `merge` and `compare`.

use glam::Vec3;

use super::Picture;
use crate::scene::{Pixels, encode_srgb};

impl Picture {
    /// For display, through Khronos PBR Neutral at an exposure of `stops`.
    pub fn tone_mapped(&self, stops: f32) -> Pixels {
        self.encoded(|color| pbr_neutral(color * stops.exp2()))
    }

    pub(super) fn encoded(&self, curve: impl Fn(Vec3) -> Vec3) -> Pixels {
        let encode = |&[red, green, blue, alpha]: &[f32; 4]| {
            let straight = Vec3::new(red, green, blue) / if alpha > 0.0 { alpha } else { 1.0 };
            encode_srgb(curve(straight.max(Vec3::ZERO).min(Vec3::splat(1e9))).extend(alpha))
        };
        Pixels { width: self.width, height: self.height, rgba: self.pixels.iter().flat_map(encode).collect() }
    }
}

/// The tone curve of github.com/KhronosGroup/ToneMapping, PBR_Neutral.
fn pbr_neutral(color: Vec3) -> Vec3 {
    const FRESNEL: f32 = 0.04;
    const KNEE: f32 = 0.8 - FRESNEL;
    const DESATURATION: f32 = 0.15;
    let darkest = color.min_element();
    let color = color - if darkest <= 2.0 * FRESNEL { darkest - darkest * darkest / (4.0 * FRESNEL) } else { FRESNEL };
    let peak = color.max_element();
    if peak <= KNEE {
        return color;
    }
    let new_peak = 1.0 - (1.0 - KNEE).powi(2) / (peak + 1.0 - 2.0 * KNEE);
    Vec3::splat(new_peak).lerp(color * new_peak / peak, 1.0 / (DESATURATION * (peak - new_peak) + 1.0))
}
