//! What changes from one picture of a sequence to the next.

use std::ops::Range;

use super::Frame;
use crate::scene::Scene;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Movement {
    /// There is one picture.
    Still,
    /// The camera circles its target once in so many.
    Turntable(u32),
    /// These frames of the scene's animation.
    Animation(Range<u32>),
    /// The camera goes through the scene's cameras in so many.
    Tour(u32),
}

impl Movement {
    /// Over nine hours of video. More comes of a mistyped rate or a stray key, and would never end.
    pub const MAX_FRAMES: u32 = 1_000_000;

    /// One lap of the scene's animation.
    pub fn whole_animation(scene: &Scene, fps: f64) -> Self {
        Self::Animation(0..((scene.duration() * fps).round() as u32).max(1))
    }

    pub fn numbers(&self) -> Range<u32> {
        match self {
            Self::Still => 0..1,
            Self::Turntable(count) | Self::Tour(count) => 0..*count,
            Self::Animation(numbers) => numbers.clone(),
        }
    }

    /// Why it cannot be made of this scene, if it cannot.
    pub fn check(&self, scene: &Scene, time: f64) -> Result<(), String> {
        match self {
            Self::Tour(_) if scene.pose(time).cameras.len() < 2 => {
                Err("a tour needs a scene with two cameras or more; in the viewer, View, Save this view adds one"
                    .into())
            }
            Self::Animation(numbers) if numbers.end > Self::MAX_FRAMES => {
                Err(format!("the animation is more than {} frames long", Self::MAX_FRAMES))
            }
            _ => Ok(()),
        }
    }

    /// The picture of this `number`, in a sequence that starts from `first`.
    pub fn frame<'a>(&self, first: Frame<'a>, number: u32, fps: f64) -> Frame<'a> {
        let number = f64::from(number);
        match *self {
            Self::Turntable(count) if number > 0.0 => {
                Frame { camera: first.camera.orbited(360.0 * number / f64::from(count)), ..first }
            }
            Self::Still | Self::Turntable(_) => first,
            Self::Animation(_) => Frame { time: first.time + number / fps, ..first },
            Self::Tour(count) => {
                let view =
                    first.scene.pose(first.time).view_on_tour(number / f64::from(count.max(2) - 1), first.aspect());
                Frame { camera: view.unwrap_or(first.camera), ..first }
            }
        }
    }
}
