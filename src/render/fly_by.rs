//! A short camera path, and how far the frames that are drawn along it are from the truth.

use anyhow::Result;
use glam::{DMat3, UVec2};

use super::{Frame, Inspection, Renderer};
use crate::formats::compare::{compare, flicker};
use crate::scene::{Camera, Pixels};

/// In each frame the camera orbits its target by this many degrees, which uncovers surfaces, and turns by as many,
/// which brings new ones on screen. At 30 frames a second that is a slow drag.
const DEGREES_A_FRAME: f64 = 0.5;

pub(crate) struct FlyBy {
    /// The picture at rest, before the camera starts.
    pub settled: Pixels,
    /// The frames in motion, from number 1.
    pub moving: Vec<Pixels>,
}

pub(crate) struct MotionError {
    pub settled_flip: f32,
    /// Of each frame in motion, and their mean.
    pub frame_flips: Vec<f32>,
    pub flip: f32,
    /// The mean of `formats::compare::flicker` over those frames.
    pub flicker: f32,
}

impl FlyBy {
    /// The camera of the frame of this `number`, on the path that begins at `start`.
    pub fn camera(start: Camera, number: u32) -> Camera {
        let degrees = DEGREES_A_FRAME * f64::from(number);
        let (camera, turn) = (start.orbited(degrees), DMat3::from_rotation_y(degrees.to_radians()));
        Camera { target: camera.eye + turn * (camera.target - camera.eye), up: turn * camera.up, ..camera }
    }

    /// Lets `start` settle as the viewer does, and then draws one frame at each of `count` steps. Those are drawn at
    /// `scale` times its size and upscaled, as in a drag.
    pub fn draw(renderer: &mut Renderer, start: &Frame, count: u32, scale: f32) -> Result<Self> {
        renderer.prepare(start, || true)?;
        renderer.restart();
        let settled = loop {
            renderer.begin(start)?;
            let output = renderer.finish()?;
            if output.converged {
                break renderer.read_pixels(&output)?;
            }
        };
        let size = (start.size.as_vec2() * scale).round().as_uvec2().max(UVec2::ONE);
        let inspection = Inspection { enlarged_to: (size != start.size).then_some(start.size), ..Default::default() };
        let step = |number| {
            let frame = Frame { camera: Self::camera(start.camera, number), size, ..*start };
            renderer.begin_inspecting(&frame, inspection)?;
            let output = renderer.finish()?;
            Ok(renderer.read_pixels(&output)?)
        };
        Ok(Self { settled, moving: (1..=count).map(step).collect::<Result<_>>()? })
    }

    /// `truths` has a picture for each camera of the path, from number 0.
    pub fn error(&self, truths: &[Pixels]) -> Result<MotionError> {
        let frames = Vec::from_iter(std::iter::once(&self.settled).chain(&self.moving));
        let flips = frames.iter().zip(truths).map(|(frame, truth)| Ok(compare(frame, truth)?.mean_flip));
        let mut flips = flips.collect::<Result<Vec<_>>>()?;
        let steps = frames.windows(2).zip(truths.windows(2));
        let flickers = steps.map(|(frames, truths)| flicker([frames[0], frames[1]], [&truths[0], &truths[1]]));
        let mean = |values: &[f32]| values.iter().sum::<f32>() / values.len() as f32;
        let (flicker, frame_flips) = (mean(&flickers.collect::<Result<Vec<_>>>()?), flips.split_off(1));
        Ok(MotionError { settled_flip: flips[0], flip: mean(&frame_flips), frame_flips, flicker })
    }
}
