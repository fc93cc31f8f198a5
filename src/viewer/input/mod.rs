//! Keys and mouse motion.

mod controls;
mod shortcuts;

pub(crate) use controls::{Controls, Motion};
pub(crate) use shortcuts::pressed_action;
