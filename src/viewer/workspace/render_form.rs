//! What the Render dialog asks.

use glam::UVec2;

use crate::render::Movement;
use crate::scene::Scene;
use crate::settings::{Mode, Preset, Settings};

/// The frame's outline keeps this share of the view clear around it, so that it can be seen.
const FRAME_SHARE: f32 = 0.94;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    Picture,
    Turntable,
    Animation,
    Tour,
}

/// What ends each picture of a traced mode.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    Samples,
    Time,
}

pub(crate) struct RenderForm {
    pub is_open: bool,
    pub subject: Subject,
    pub size: UVec2,
    /// With none, the settings are those of the view.
    pub preset: Option<Preset>,
    pub limit: Limit,
    /// With none, as many as the settings say.
    pub samples: Option<u32>,
    pub seconds_a_picture: f32,
    /// Of a turntable or a tour, in seconds.
    pub length: f32,
    pub fps: u32,
    /// The file's, for a picture and for a video.
    pub extensions: [&'static str; 2],
    /// The file's path without its extension. It is filled in when it is empty.
    pub name: String,
}

impl Default for RenderForm {
    fn default() -> Self {
        Self {
            is_open: false,
            subject: Subject::Picture,
            size: UVec2::new(1920, 1080),
            preset: None,
            limit: Limit::Samples,
            samples: None,
            seconds_a_picture: 60.0,
            length: 5.0,
            fps: 30,
            extensions: ["png", "mp4"],
            name: String::new(),
        }
    }
}

impl RenderForm {
    pub fn is_video(&self) -> bool {
        self.subject != Subject::Picture
    }

    pub fn formats(&self) -> &'static [&'static str] {
        if self.is_video() { &["mp4", "webm", "gif"] } else { &["png", "jpg", "exr"] }
    }

    pub fn extension(&self) -> &'static str {
        self.extensions[usize::from(self.is_video())]
    }

    /// The frame's share of the height of a view of this `aspect`.
    pub fn share_of_view(&self, aspect: f32) -> f32 {
        FRAME_SHARE * (aspect * self.size.y as f32 / self.size.x as f32).min(1.0)
    }

    pub fn movement(&self, scene: &Scene) -> Movement {
        let count = ((self.length * self.fps as f32).round() as u32).max(2);
        match self.subject {
            Subject::Picture => Movement::Still,
            Subject::Turntable => Movement::Turntable(count),
            Subject::Animation => Movement::whole_animation(scene, self.fps.into()),
            Subject::Tour => Movement::Tour(count),
        }
    }

    /// The scene's own, without the viewer's cheaper ones, as the form changes them; and the time that each picture has.
    pub fn settings(&self, scene: &Scene) -> (Settings, Option<f64>) {
        /// The most that the setting `spp` takes.
        const ENDLESS: u32 = 1 << 24;
        let settings = self.preset.into_iter().fold(scene.settings(), |settings, preset| preset.over(settings));
        match self.limit {
            _ if settings.mode == Mode::Raster => (settings, None),
            Limit::Samples => (Settings { spp: self.samples.unwrap_or(settings.spp), ..settings }, None),
            Limit::Time => (Settings { spp: ENDLESS, ..settings }, Some(self.seconds_a_picture.into())),
        }
    }
}
