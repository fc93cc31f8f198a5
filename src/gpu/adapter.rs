//! The physical devices, what each lacks, and which to prefer.

use std::ffi::CStr;

use ash::{ext, khr, vk};

use super::{Abilities, Error, Heaps, Instance, Quirks, Result, Surface};

/// The extensions that hold all that Halation uses of Vulkan 1.3. RenderDoc reports some 1.3 devices as 1.2, and then
/// these are enabled instead.
pub(super) const BACKPORTS: [&CStr; 2] = [khr::dynamic_rendering::NAME, khr::synchronization2::NAME];

#[derive(Clone, Debug, Default)]
pub(crate) struct Adapter {
    pub raw: vk::PhysicalDevice,
    pub index: usize,
    pub name: String,
    pub driver: String,
    pub(super) driver_id: vk::DriverId,
    pub kind: vk::PhysicalDeviceType,
    pub api_version: u32,
    pub limits: vk::PhysicalDeviceLimits,
    pub vendor: u32,
    pub model: u32,
    pub driver_version: u32,
    /// Changes when the driver can no longer use the pipelines that it cached.
    pub cache_id: [u8; vk::UUID_SIZE],
    pub heaps: Heaps,
    pub abilities: Abilities,
    pub quirks: Quirks,
    pub queue_family: u32,
    /// How many queues that family has.
    pub queues: u32,
    pub timestamp_bits: u32,
    pub portability_subset: bool,
    /// What Halation needs and this device does not have.
    pub lacks: Vec<&'static str>,
}

impl Adapter {
    /// Every device. With a `surface`, one that cannot present to it lacks that.
    pub fn all(instance: &Instance, surface: Option<&Surface>) -> Result<Vec<Self>> {
        // SAFETY: a plain query.
        let devices = match unsafe { instance.raw.enumerate_physical_devices() } {
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
            other => other?,
        };
        if devices.is_empty() {
            return Err(Error::NoDriver);
        }
        devices.into_iter().enumerate().map(|(index, raw)| Self::describe(instance, surface, index, raw)).collect()
    }

    fn describe(instance: &Instance, surface: Option<&Surface>, index: usize, raw: vk::PhysicalDevice) -> Result<Self> {
        let vulkan = &instance.raw;
        // SAFETY: plain queries of a device that the instance listed.
        let (properties, memory, families, extensions) = unsafe {
            (
                vulkan.get_physical_device_properties(raw),
                vulkan.get_physical_device_memory_properties(raw),
                vulkan.get_physical_device_queue_family_properties(raw),
                vulkan.enumerate_device_extension_properties(raw)?,
            )
        };
        let offers = |name: &CStr| extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
        let recent = is_recent(properties.api_version, offers);
        let mut allocations = vk::PhysicalDeviceMaintenance3Properties::default();
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut subgroups = vk::PhysicalDeviceSubgroupProperties::default();
        let mut features = vk::PhysicalDeviceFeatures::default();
        if recent {
            // SAFETY: plain queries, of structures that Vulkan 1.2 has.
            unsafe {
                vulkan.get_physical_device_properties2(
                    raw,
                    &mut vk::PhysicalDeviceProperties2::default()
                        .push_next(&mut driver)
                        .push_next(&mut allocations)
                        .push_next(&mut subgroups),
                );
                features = vulkan.get_physical_device_features(raw);
            }
        }
        let presents = |family: usize| {
            // SAFETY: a plain query of a family that exists.
            surface.is_none_or(
                |s| unsafe { s.functions.get_physical_device_surface_support(raw, family as u32, s.raw) } == Ok(true),
            )
        };
        let works =
            |family: usize| families[family].queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE);
        let family = (0..families.len()).find(|&family| works(family) && presents(family));
        let needs = [
            (recent, if offers(khr::portability_subset::NAME) { "Vulkan 1.3 (MoltenVK 1.3)" } else { "Vulkan 1.3" }),
            ((0..families.len()).any(works), "a graphics and compute queue"),
            (surface.is_none() || family.is_some() && offers(khr::swapchain::NAME), "presenting to this window"),
            (!recent || features.image_cube_array != 0, "imageCubeArray"),
            (!recent || features.independent_blend != 0, "independentBlend"),
            (!recent || features.depth_clamp != 0, "depthClamp"),
            (!recent || features.shader_clip_distance != 0, "shaderClipDistance"),
            (!recent || features.full_draw_index_uint32 != 0, "fullDrawIndexUint32"),
            (!recent || subgroups.supported_operations.contains(vk::SubgroupFeatureFlags::BALLOT), "subgroup ballots"),
        ];
        let text = |name: std::result::Result<&CStr, _>| name.unwrap_or_default().to_string_lossy().into_owned();
        let (largest, reports_budget) = (allocations.max_memory_allocation_size, offers(ext::memory_budget::NAME));
        let driver_info = text(driver.driver_info_as_c_str());
        Ok(Self {
            quirks: Quirks::of(properties.device_type, driver.driver_id, &driver_info),
            raw,
            index,
            name: text(properties.device_name_as_c_str()),
            driver: if driver_info.is_empty() { text(driver.driver_name_as_c_str()) } else { driver_info },
            driver_id: driver.driver_id,
            kind: properties.device_type,
            api_version: properties.api_version,
            limits: properties.limits,
            vendor: properties.vendor_id,
            model: properties.device_id,
            driver_version: properties.driver_version,
            cache_id: properties.pipeline_cache_uuid,
            heaps: Heaps::of(&memory, properties.device_type, largest, reports_budget),
            abilities: if recent {
                Abilities::of(vulkan, raw, &properties.limits, offers)
            } else {
                Abilities::default()
            },
            queues: family.map_or(0, |family| families[family].queue_count),
            queue_family: family.unwrap_or(0) as u32,
            timestamp_bits: family.map_or(0, |family| families[family].timestamp_valid_bits),
            portability_subset: offers(khr::portability_subset::NAME),
            lacks: needs.into_iter().filter(|(has, _)| !has).map(|(_, need)| need).collect(),
        })
    }

    /// This device described as a discrete GPU, with a heap of `heap` bytes.
    pub(super) fn into_gpu(self, heap: u64) -> Self {
        let name = format!("{} as a GPU of {} MiB", self.name, heap >> 20);
        let kind = vk::PhysicalDeviceType::DISCRETE_GPU;
        let quirks = Quirks::of(kind, self.driver_id, &self.driver);
        Self { name, kind, heaps: self.heaps.limited_to(heap), quirks, ..self }
    }

    /// The most bytes that one table of a shader can have, with texels of this many bytes.
    pub fn largest_table(&self, texel: u64) -> u64 {
        let range = match self.abilities.storage_tables {
            true => self.limits.max_storage_buffer_range.into(),
            false => u64::from(self.limits.max_texel_buffer_elements) * texel,
        };
        range.min(self.heaps.largest_allocation)
    }

    /// Which queue of its family draws the overlay and presents. With one of its own, the window never waits behind
    /// a frame, and a present that blocks never holds one up.
    pub(super) fn window_queue(&self) -> u32 {
        u32::from(self.queues > 1)
    }

    pub fn kind_name(&self) -> &'static str {
        KINDS.get(self.preference()).map_or("other", |kind| kind.1)
    }

    fn preference(&self) -> usize {
        KINDS.iter().position(|kind| kind.0 == self.kind).unwrap_or(KINDS.len())
    }

    /// Calls `start` on each adapter in turn. Returns its first success, or else its last failure.
    pub(super) fn first_to_start<T>(adapters: Vec<Self>, mut start: impl FnMut(Self) -> Result<T>) -> Result<T> {
        let mut outcome = Err(Error::NoDriver);
        for adapter in adapters {
            outcome = outcome.or_else(|_| start(adapter));
        }
        outcome
    }

    /// The usable devices that match `choice` (an index, or part of a name), best first. Never empty.
    pub fn ranked(all: Vec<Self>, choice: Option<&str>) -> Result<Vec<Self>> {
        let list =
            |adapters: &[Self], line: fn(&Self) -> String| adapters.iter().map(line).collect::<Vec<_>>().join("; ");
        let index = choice.and_then(|choice| choice.parse().ok()).filter(|&index: &usize| index < all.len());
        let matches = |adapter: &&Self| match (index, choice) {
            (Some(index), _) => adapter.index == index,
            // A short number is an index that is out of range; a long one may be a model, as in "4090".
            (None, Some(choice)) if choice.len() < 3 && choice.parse::<usize>().is_ok() => false,
            (None, Some(choice)) => adapter.name.to_lowercase().contains(&choice.to_lowercase()),
            (None, None) => true,
        };
        let chosen: Vec<_> = all.iter().filter(matches).cloned().collect();
        if chosen.is_empty() {
            let known = list(&all, |adapter| format!("{}: {}", adapter.index, adapter.name));
            return Err(Error::Unsupported(format!("no device matches `{}` ({known})", choice.unwrap_or_default())));
        }
        let mut usable: Vec<_> = chosen.iter().filter(|adapter| adapter.lacks.is_empty()).cloned().collect();
        if usable.is_empty() {
            let why = list(&chosen, |adapter| format!("{} lacks {}", adapter.name, adapter.lacks.join(", ")));
            return Err(Error::Unsupported(format!("no suitable device: {why}. A newer driver may help")));
        }
        usable.sort_by_key(|adapter| (adapter.preference(), std::cmp::Reverse(adapter.heaps.size)));
        Ok(usable)
    }
}

/// Whether a device of this `version` has all that is used of Vulkan 1.3. A portability device must have 1.3 itself,
/// since MoltenVK before that mishandles `STORE_OP_NONE` and arrays whose size is a specialisation constant.
fn is_recent(version: u32, offers: impl Fn(&CStr) -> bool) -> bool {
    version >= vk::API_VERSION_1_3
        || version >= vk::API_VERSION_1_2 && !offers(khr::portability_subset::NAME) && BACKPORTS.into_iter().all(offers)
}

/// The device types in order of preference, with their names.
const KINDS: [(vk::PhysicalDeviceType, &str); 4] = [
    (vk::PhysicalDeviceType::DISCRETE_GPU, "discrete"),
    (vk::PhysicalDeviceType::INTEGRATED_GPU, "integrated"),
    (vk::PhysicalDeviceType::VIRTUAL_GPU, "virtual"),
    (vk::PhysicalDeviceType::CPU, "software"),
];

#[cfg(test)]
mod tests {
    use vk::PhysicalDeviceType as Kind;

    use super::*;

    fn machine() -> Vec<Adapter> {
        let made_up = [
            ("llvmpipe", Kind::CPU, vec![]),
            ("Iris Xe", Kind::INTEGRATED_GPU, vec![]),
            ("GeForce 4090", Kind::DISCRETE_GPU, vec![]),
            ("Old Radeon", Kind::DISCRETE_GPU, vec!["Vulkan 1.3"]),
        ];
        let adapter = |(index, (name, kind, lacks)): (_, (&str, _, _))| Adapter {
            index,
            name: name.into(),
            kind,
            lacks,
            ..Adapter::default()
        };
        made_up.into_iter().enumerate().map(adapter).collect()
    }

    fn ranked(choice: Option<&str>) -> Result<Vec<usize>> {
        Ok(Adapter::ranked(machine(), choice)?.iter().map(|adapter| adapter.index).collect())
    }

    #[test]
    fn discrete_comes_first_and_software_last() {
        assert_eq!(ranked(None), Ok(vec![2, 1, 0]));
    }

    #[test]
    fn a_choice_is_an_index_or_part_of_a_name() {
        assert_eq!(ranked(Some("0")), Ok(vec![0]));
        assert_eq!(ranked(Some("IRIS")), Ok(vec![1]));
        assert_eq!(ranked(Some("4090")), Ok(vec![2]));
        assert!(ranked(Some("9")).unwrap_err().to_string().contains("1: Iris Xe"));
    }

    #[test]
    fn extensions_stand_in_for_vulkan_1_3_except_on_a_portability_device() {
        assert!(is_recent(vk::API_VERSION_1_2, |name| BACKPORTS.contains(&name)));
        assert!(!is_recent(vk::API_VERSION_1_2, |_| false) && !is_recent(vk::API_VERSION_1_2, |_| true));
        assert!(is_recent(vk::API_VERSION_1_3, |_| true));
    }

    #[test]
    fn the_window_takes_the_second_queue_where_there_is_one() {
        assert_eq!([1, 2, 16].map(|queues| Adapter { queues, ..Adapter::default() }.window_queue()), [0, 1, 1]);
    }

    #[test]
    fn an_unsuitable_device_says_what_it_lacks() {
        assert!(ranked(Some("radeon")).unwrap_err().to_string().contains("Old Radeon lacks Vulkan 1.3"));
    }
}
