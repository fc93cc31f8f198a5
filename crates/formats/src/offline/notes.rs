//! What a scene has that Halation does not show as its own renderer would.

use std::collections::BTreeSet;
use std::path::Path;

use crate::{Error, Report};

/// More kinds than this would not be read, and a damaged file can name any number.
const MAX_KINDS: usize = 40;

#[derive(Default)]
pub struct Notes {
    approximated: BTreeSet<String>,
    left_out: BTreeSet<String>,
}

impl Notes {
    pub fn approximate(&mut self, what: impl Into<String>) {
        if self.approximated.len() < MAX_KINDS {
            self.approximated.insert(what.into());
        }
    }

    pub fn leave_out(&mut self, what: impl Into<String>) {
        if self.left_out.len() < MAX_KINDS {
            self.left_out.insert(what.into());
        }
    }

    /// Names all of them in one warning.
    pub fn warn(self, path: &Path, report: &mut Report) {
        let lists = [("approximated", self.approximated), ("left out", self.left_out)].into_iter();
        let lists = lists.filter(|(_, things)| !things.is_empty());
        let lists = Vec::from_iter(lists.map(|(how, things)| format!("{how}: {}", Vec::from_iter(things).join("; "))));
        if !lists.is_empty() {
            report.warn(Error::new(path, lists.join("; and ")));
        }
    }
}
