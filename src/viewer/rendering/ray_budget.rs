//! How many rays of indirect light a frame gets, by the device's measured speed.

use crate::graph::Report;
use crate::passes::gi::{self, MAX_RAYS, PIXEL_RAYS_PASS};
use crate::settings::Settings;

/// The time for the pixels' rays. The cache, the reflections and the filters take about twice as long again, and all of
/// it leaves a frame at 60 Hz most of its time.
const TARGET_MS: f32 = 2.0;

/// It moves in powers of two, since each change restarts what the frames have accumulated.
pub(crate) struct RayBudget {
    rays: u32,
}

impl Default for RayBudget {
    fn default() -> Self {
        Self { rays: gi::RAYS.default }
    }
}

impl RayBudget {
    /// `settings` with this budget, unless the user has chosen one.
    pub fn over(&self, settings: Settings) -> Settings {
        if settings[gi::RAYS] == gi::RAYS.default { settings.with_value(gi::RAYS, self.rays) } else { settings }
    }

    /// Learns from the `report` of a frame that had these `settings`, and as many rays as `pixels` at most. A slow
    /// device keeps the default, and dynamic resolution takes it from there.
    pub fn record(&mut self, settings: &Settings, pixels: u32, report: &Report) {
        let timed = report.passes.iter().find(|pass| pass.name == PIXEL_RAYS_PASS).and_then(|pass| pass.milliseconds);
        let Some(milliseconds) = timed.filter(|&time| time > 0.0 && settings[gi::RAYS] == self.rays) else { return };
        // A budget is kept while it takes between half and twice its time, so that it does not flicker between two.
        if milliseconds < TARGET_MS / 2.0 && self.rays < pixels {
            self.rays = (2 * self.rays).min(MAX_RAYS);
        } else if milliseconds > 2.0 * TARGET_MS {
            self.rays = (self.rays / 2).max(gi::RAYS.default);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::PassReport;

    /// The budgets of twelve frames, on a device that takes this long for a million rays.
    fn budgets(user: &Settings, pixels: u32, milliseconds: f32) -> [u32; 12] {
        let mut budget = RayBudget::default();
        [(); 12].map(|()| {
            let settings = budget.over(user.clone());
            let milliseconds = Some(milliseconds * settings[gi::RAYS] as f32 / (1 << 20) as f32);
            let pass = PassReport { name: PIXEL_RAYS_PASS.into(), milliseconds, ..PassReport::default() };
            budget.record(&settings, pixels, &Report { passes: vec![pass], ..Report::default() });
            settings[gi::RAYS]
        })
    }

    #[test]
    fn a_faster_device_settles_on_more_rays_unless_the_user_has_chosen() {
        let cases =
            [(8 << 20, 1000.0, 1 << 16), (8 << 20, 6.0, 1 << 18), (8 << 20, 0.1, MAX_RAYS), (500_000, 0.1, 1 << 19)];
        for (pixels, milliseconds, expected) in cases {
            assert_eq!(budgets(&Settings::default(), pixels, milliseconds)[6..], [expected; 6]);
        }
        assert_eq!(budgets(&Settings::default().with_value(gi::RAYS, 4096), 8 << 20, 0.1), [4096; 12]);
    }
}
