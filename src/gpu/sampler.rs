//! Samplers, as plain descriptions. The device makes each once and keeps it.

use ash::vk::{self, SamplerAddressMode as Address};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerDesc {
    pub magnify: vk::Filter,
    pub minify: vk::Filter,
    pub mips: vk::SamplerMipmapMode,
    /// Whether any mip but the first is read.
    pub has_mips: bool,
    pub address: [Address; 2],
    pub anisotropy: u32,
}

impl SamplerDesc {
    pub const LINEAR: Self = Self {
        magnify: vk::Filter::LINEAR,
        minify: vk::Filter::LINEAR,
        mips: vk::SamplerMipmapMode::NEAREST,
        has_mips: true,
        address: [Address::CLAMP_TO_EDGE; 2],
        anisotropy: 1,
    };
    pub const NEAREST: Self = Self { magnify: vk::Filter::NEAREST, minify: vk::Filter::NEAREST, ..Self::LINEAR };
    pub const TRILINEAR: Self = Self { mips: vk::SamplerMipmapMode::LINEAR, ..Self::LINEAR };

    /// The samplers of `lib/common.glsl`, which passes need not bind.
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "nearestSampler" => Some(Self::NEAREST),
            "linearSampler" => Some(Self::LINEAR),
            "trilinearSampler" => Some(Self::TRILINEAR),
            _ => None,
        }
    }
}
