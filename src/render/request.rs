//! What a recipe is asked to make of a frame.

use crate::passes::View;
use crate::passes::taa::Continuity;

/// What a frame hands back.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Product {
    /// It only adds to what is being averaged, and the graph culls the rest.
    Nothing,
    Display,
    /// Radiance in nits.
    Linear,
}

pub(super) struct Request<'a> {
    pub product: Product,
    pub past: Continuity,
    pub previous: View,
    /// Whether the path tracer adds a sample, and does not only show those it has.
    pub traces: bool,
    pub inspected: Option<&'a str>,
    /// Sorted.
    pub selection: &'a [usize],
}
