//! Looking into a frame: any image of the graph in place of the final one, the values that it holds, and heat maps.

mod channels;
mod heat;
mod readout;
mod show;

pub(crate) use channels::Inspected;
pub(crate) use heat::{heat, heat_color, heat_colors};
pub(crate) use readout::Readout;
pub(crate) use show::{export_values, find, inspect};
