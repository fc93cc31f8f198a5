//! What techniques keep on the host between frames, such as work on a thread of their own.

use std::any::{Any, TypeId};

use glam::UVec2;

use crate::device_scene::DeviceScene;
use crate::gpu::Result;
use crate::graph::Export;
use crate::settings::Settings;

/// How far the path-traced picture has come, with the frame that is being declared.
#[derive(Clone, Copy, Default)]
pub(crate) struct Accumulation {
    /// Tells the picture from every other.
    pub picture: u64,
    pub samples: u32,
    /// Whether it takes no more.
    pub is_final: bool,
    /// Whether anyone sees this frame.
    pub is_shown: bool,
}

/// Images that are copied to the host when their frame has run, before the next begins.
pub(crate) struct Readback {
    /// The type of the `HostState` that receives them.
    pub receiver: TypeId,
    pub images: Vec<Export>,
}

/// The renderer calls these in the order that they have here. Each does nothing unless a technique says.
pub(crate) trait HostState: Any + Send {
    /// Follows the scene, which has just been brought up to date on the device.
    fn sync(&mut self, _scene: &mut DeviceScene, _settings: &Settings) -> Result<()> {
        Ok(())
    }

    /// A change of this counts as a change of the scene.
    fn version(&self) -> u64 {
        0
    }

    /// The most samples that the path tracer may take in a frame of this size that starts with sample `first`.
    fn max_samples(&self, _settings: &Settings, _size: UVec2, _first: u32) -> u32 {
        u32::MAX
    }

    /// Is told of the frame's samples, before its passes are declared.
    fn begin_frame(&mut self, _scene: &mut DeviceScene, _accumulation: Accumulation) -> Result<()> {
        Ok(())
    }

    fn notices(&self) -> Vec<String> {
        Vec::new()
    }

    /// The fraction of its precomputation that frames show. It is 1 if no more will come.
    fn precomputed(&self) -> f32 {
        1.0
    }

    /// Whether the picture is not finished until this has worked on all its samples.
    fn owes_result(&self) -> bool {
        false
    }

    /// Whether a thread is at work, and has nothing new for the next frame yet.
    fn is_busy(&self) -> bool {
        false
    }

    /// Takes the RGBA texels of the images that its passes gave to `Context::read_back`.
    fn receive(&mut self, _size: UVec2, _images: Vec<Vec<[f32; 4]>>) {}
}

/// One renderer's.
pub(crate) struct HostStates(pub Vec<Box<dyn HostState>>);

impl HostStates {
    pub fn get<T: HostState>(&self) -> Option<&T> {
        self.iter().find_map(|state| (state as &dyn Any).downcast_ref())
    }

    pub fn receiver_of(&mut self, readback: &Readback) -> Option<&mut dyn HostState> {
        self.iter_mut().find(|state| (&**state as &dyn Any).type_id() == readback.receiver)
    }

    pub fn iter(&self) -> impl Iterator<Item = &dyn HostState> {
        self.0.iter().map(|state| &**state)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut dyn HostState> {
        self.0.iter_mut().map(|state| &mut **state)
    }

    pub fn precomputed(&self) -> f32 {
        self.iter().map(HostState::precomputed).fold(1.0, f32::min)
    }

    pub fn owes_result(&self) -> bool {
        self.iter().any(HostState::owes_result)
    }

    pub fn is_busy(&self) -> bool {
        self.iter().any(HostState::is_busy)
    }
}
