//! Changes to a scene, with undo.

mod command;
mod history;
#[cfg(test)]
pub(super) mod random;
#[cfg(test)]
mod tests;

pub(crate) use command::{Assignment, Edit, topmost};
pub(crate) use history::{Editor, Revision};
