//! The things that a file defines, which may hold or refer to each other.

use super::notes::Notes;
use super::place::Place;
use crate::error::quoted;

/// A shape, a light, a material or the like.
pub trait Item {
    /// What such a thing is called, and its type.
    fn class_and_kind(&self) -> [&str; 2];

    fn place(&self) -> &Place;

    /// Called once it has been read, when it is known which of its parameters were not.
    fn finish(&self, notes: &mut Notes);

    /// As a message names it.
    fn described(&self) -> String {
        let [class, kind] = self.class_and_kind();
        format!("the {class} {}", quoted(kind))
    }
}
