//! Where in a text file something was said.

use std::fmt::Display;
use std::path::Path;
use std::rc::Rc;

use crate::Error;
use crate::error::quoted;

#[derive(Clone)]
pub struct Place {
    pub file: Rc<Path>,
    pub line: usize,
}

impl Place {
    pub fn error(&self, cause: impl Display) -> Error {
        Error::at_line(&self.file, self.line, cause)
    }
}

/// Names the place in any other error.
pub trait At<T> {
    fn at(self, place: &Place) -> Result<T, Error>;
}

impl<T, E: Display> At<T> for Result<T, E> {
    fn at(self, place: &Place) -> Result<T, Error> {
        self.map_err(|cause| place.error(cause))
    }
}

/// A number that single precision holds.
pub fn parse_finite(word: &str) -> Result<f64, String> {
    match word.trim().parse::<f64>() {
        Ok(number) if (number as f32).is_finite() => Ok(number),
        Ok(_) => Err(format!("{} is not a finite number", quoted(word))),
        Err(_) => Err(format!("{} is not a number", quoted(word))),
    }
}
