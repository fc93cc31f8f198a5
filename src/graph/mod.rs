//! The frame graph.
//!
//! A recipe declares passes on a [`Graph`], each saying what it reads and writes. `compile` turns the declarations
//! into a plan with no device, and the [`Executor`] records the plan. No pass writes a barrier or allocates memory.

mod builder;
mod compile;
mod execute;
mod handle;
mod inputs;
mod pass;
mod record;
mod report;
mod resources;
#[cfg(test)]
mod tests;

pub(crate) use builder::Graph;
pub(crate) use execute::{Executor, Running};
pub(crate) use handle::{Buffer, Image, Size};
pub(crate) use inputs::{Binding, Data, Inputs, Table};
pub(crate) use pass::{Draw, Geometry, Pass, Style};
pub(crate) use report::{PassReport, Report};
