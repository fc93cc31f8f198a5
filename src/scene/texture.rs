//! Images that materials use.

use std::sync::Arc;

/// Eight-bit RGBA with straight alpha, top row first, and at least one pixel.
#[derive(Clone, PartialEq)]
pub(crate) struct Pixels {
    pub width: u32,
    pub height: u32,
    pub rgba: Vec<u8>,
}

impl std::fmt::Debug for Pixels {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Pixels({}x{})", self.width, self.height)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture {
    pub name: String,
    /// `None` when the file is missing or broken: maps that use it then act as if they were off.
    pub pixels: Option<Arc<Pixels>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Wrap {
    #[default]
    Repeat,
    Clamp,
    Mirror,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Sampler {
    pub wrap: [Wrap; 2],
    /// Magnified texels stay square.
    pub nearest: bool,
}
