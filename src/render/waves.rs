//! Chooses the paths a wave, within the limits of memory and of the time of one dispatch.

use crate::gpu::Adapter;
use crate::graph::{Report, Workload};
use crate::passes::path_trace::buffers::RAY_BYTES;
use crate::passes::path_trace::is_wave_pass;

/// A new scene starts with this many, which the weakest GPU traces in a small part of its watchdog's time. A CPU, which
/// has no watchdog and needs few paths to be busy, stays there.
const FIRST: u32 = 1 << 16;
/// With fewer, dispatches are mostly overhead.
const LEAST: u32 = 1 << 12;
/// More than this keep no GPU busier.
const MOST: u32 = 1 << 20;
/// The most rays in a queue, which bounds memory at a few GiB. `path_trace/work_items.glsl` has 22 bits for an index.
const MOST_RAYS: u32 = 1 << 22;
/// A dispatch cannot be split once it is recorded, so it should fill no more than one submission.
const DISPATCH_MS: f32 = 30.0;
/// A wave takes at most one part in this many of the memory that a renderer may use.
const WAVES_IN_MEMORY: u64 = 4;

pub(super) struct Waves {
    /// The fewest paths and the most, and how many to start with.
    range: [u32; 2],
    first: u32,
    /// How many rays a queue may hold.
    pub room: u32,
    /// The last workload that was timed, with the wave that suits it.
    fitted: Option<Workload>,
}

impl Waves {
    pub fn new(adapter: &Adapter, allowance: u64) -> Self {
        let [in_all, largest_buffer] = RAY_BYTES.map(u64::from);
        let table = adapter.largest_table(16).min(adapter.limits.max_storage_buffer_range.into());
        let fitting = (allowance / WAVES_IN_MEMORY / in_all).min(table / largest_buffer);
        let room = 1 << fitting.clamp(LEAST.into(), MOST_RAYS.into()).ilog2();
        let most = MOST.min(room);
        let first = FIRST.min(most);
        let range = if adapter.quirks.saturated_by_small_waves { [first; 2] } else { [LEAST, most] };
        Self { range, first, room, fitted: None }
    }

    /// The wave for a frame of this `scene` and these `settings`, as `Workload` has them.
    pub fn paths(&self, scene: u64, settings: u64) -> u32 {
        match self.fitted.filter(|fitted| fitted.scene == scene) {
            Some(fitted) if fitted.settings == settings => fitted.wave,
            Some(fitted) => fitted.wave.min(self.first),
            None => self.first,
        }
    }

    /// Learns from a frame's times. The wave drops as far as it must, but only doubles, and only with room to spare.
    pub fn learn(&mut self, workload: Workload, report: &Report) {
        let times = report.passes.iter().filter(|pass| is_wave_pass(&pass.name)).filter_map(|pass| pass.milliseconds);
        let Some(slowest) = times.reduce(f32::max).filter(|&slowest| slowest > 0.0) else { return };
        // A small image does not fill its wave, and says nothing of a larger one.
        let traced = workload.wave.min(workload.pixels.next_power_of_two());
        let wave = match DISPATCH_MS / slowest {
            room if room < 1.0 => traced >> room.recip().log2().ceil().min(31.0) as u32,
            room if room > 3.0 => 2 * traced,
            _ => traced,
        };
        self.fitted = Some(Workload { wave: wave.clamp(self.range[0], self.range[1]), ..workload });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::PassReport;

    /// The waves of ten frames of 4 million pixels, on a GPU that takes this long for a million paths.
    fn waves(allowance: u64, milliseconds: f32) -> (Waves, [u32; 10]) {
        let mut adapter = Adapter::default();
        (adapter.limits.max_storage_buffer_range, adapter.limits.max_texel_buffer_elements) = (u32::MAX, u32::MAX);
        adapter.heaps.largest_allocation = u64::MAX;
        let mut waves = Waves::new(&adapter, allowance);
        let sizes = [(); 10].map(|()| {
            let wave = waves.paths(1, 1);
            let milliseconds = Some(milliseconds * wave as f32 / MOST as f32);
            let pass = PassReport { name: "trace.1#2".into(), milliseconds, ..PassReport::default() };
            let report = Report { passes: vec![pass], ..Report::default() };
            waves.learn(Workload { scene: 1, settings: 1, pixels: 4 << 20, wave }, &report);
            wave
        });
        (waves, sizes)
    }

    #[test]
    fn a_wave_settles_where_a_dispatch_is_short_and_starts_small_on_another_scene() {
        for (milliseconds, expected) in [(3.0, MOST), (100.0, 1 << 17), (2000.0, 1 << 13), (1e9, LEAST)] {
            let (waves, sizes) = waves(8 << 30, milliseconds);
            assert_eq!((sizes[0], &sizes[5..]), (FIRST, &[expected; 5][..]));
            assert_eq!([waves.paths(2, 1), waves.paths(1, 2)], [FIRST, FIRST.min(expected)]);
        }
    }

    #[test]
    fn a_wave_takes_at_most_a_quarter_of_a_small_heap() {
        let largest = waves(200 << 20, 1.0).1.into_iter().max().unwrap();
        assert!((25 << 20..=50 << 20).contains(&(largest * RAY_BYTES[0])));
    }
}
