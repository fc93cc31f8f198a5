//! Samplers, which the device makes once and keeps.

use ash::vk::{self, SamplerAddressMode as Address};

use super::device::lock;
use super::{Device, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerDesc {
    pub magnify: vk::Filter,
    pub minify: vk::Filter,
    pub mips: vk::SamplerMipmapMode,
    pub address: [Address; 2],
    pub anisotropy: u32,
}

impl SamplerDesc {
    pub const LINEAR: Self = Self {
        magnify: vk::Filter::LINEAR,
        minify: vk::Filter::LINEAR,
        mips: vk::SamplerMipmapMode::NEAREST,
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

impl Device {
    /// A sampler that lives as long as the device.
    pub fn sampler(&self, desc: SamplerDesc) -> Result<vk::Sampler> {
        let mut samplers = lock(&self.samplers);
        if let Some(&known) = samplers.get(&desc) {
            return Ok(known);
        }
        let info = vk::SamplerCreateInfo::default()
            .mag_filter(desc.magnify)
            .min_filter(desc.minify)
            .mipmap_mode(desc.mips)
            .address_mode_u(desc.address[0])
            .address_mode_v(desc.address[1])
            .anisotropy_enable(self.adapter.anisotropy && desc.anisotropy > 1)
            .max_anisotropy((desc.anisotropy as f32).min(self.adapter.limits.max_sampler_anisotropy))
            .max_lod(vk::LOD_CLAMP_NONE);
        // SAFETY: anisotropy is within what the device has, and the device destroys the sampler.
        let sampler = unsafe { self.raw.create_sampler(&info, None) }?;
        self.name(sampler, &format!("{:?} {:?}", desc.magnify, desc.address).to_lowercase());
        samplers.insert(desc, sampler);
        Ok(sampler)
    }
}
