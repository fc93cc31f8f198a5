//! The things that a file defines, which may hold or refer to each other.

use super::builder::Builder;
use super::notes::Notes;
use super::place::{At, Place};
use crate::error::quoted;
use crate::{Error, limits};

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

pub trait ItemReader<'a>: Sized {
    fn builder(&mut self) -> &mut Builder<'a>;

    /// Reads an `item` that may lead to others, and so perhaps to itself.
    fn within<T>(&mut self, item: &impl Item, read: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let (open, address) = (&mut self.builder().open_items, std::ptr::from_ref(item).cast());
        if open.contains(&address) {
            return Err(item.place().error(format!("{} refers to itself", item.described())));
        }
        limits::SCENE_NESTING.check(open.len() + 1).at(item.place())?;
        open.push(address);
        let result = read(self);
        self.builder().open_items.pop();
        item.finish(&mut self.builder().notes);
        result
    }
}
