//! What a recipe is asked to make of a frame.

use crate::passes::View;
use crate::passes::taa::Continuity;

/// What is wanted of an inspected image.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Inspection {
    /// The one channel to show.
    pub channel: Option<usize>,
    /// Whether `Renderer::read_values` will be called.
    pub values: bool,
}

/// What a frame hands back.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Product {
    /// It only adds to what is being averaged, and the graph culls the rest.
    Nothing,
    Display(Inspection),
    /// Radiance in nits.
    Linear,
}

pub(super) struct Request<'a> {
    pub product: Product,
    pub past: Continuity,
    pub previous: View,
    /// Whether the path tracer adds a sample, and does not only show those it has.
    pub traces: bool,
    /// The share of the way that automatic exposure goes toward what it meters.
    pub adaptation: f32,
    pub inspected: Option<&'a str>,
    /// Sorted.
    pub selection: &'a [usize],
}
