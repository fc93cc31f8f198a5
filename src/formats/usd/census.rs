//! Counts the nodes of a stage before any is made, so that one of too many is refused at once.
//!
//! Prims that get their children from the same sites are counted once, however many of them there are.

use anyhow::{Context, Result};
use foldhash::HashMap;

use super::compose::Source;
use super::instancer;
use super::prim::At;
use crate::formats::limits;

/// Prims that are read where they are used, or that have no look.
const UNSEEN: [&str; 7] = ["Material", "Shader", "NodeGraph", "GeomSubset", "SkelAnimation", "BlendShape", "Backdrop"];

/// Whether a prim of this `kind` becomes a node.
pub(super) fn is_shown(at: &At, kind: &str) -> bool {
    let is_unseen = UNSEEN.contains(&kind) || kind.starts_with("Physics") || kind.starts_with("Render");
    !is_unseen && !["guide", "proxy"].contains(&at.word("purpose").as_str())
}

pub(super) fn check(root: &At) -> Result<()> {
    Census::default().below(root, 0).map(drop)
}

#[derive(Default)]
struct Census {
    below: HashMap<Source, usize>,
    prototypes: HashMap<String, usize>,
}

impl Census {
    /// How many nodes a prim makes at least, with those below it.
    fn count(&mut self, at: &At, depth: usize) -> Result<usize> {
        let kind = at.kind();
        if !is_shown(at, &kind) {
            return Ok(0);
        }
        limits::NESTING.check(depth + 1)?;
        match kind.as_str() {
            "PointInstancer" => add(1, self.instances(at, depth + 1)?),
            "Skeleton" => add(1 + at.words("joints").len(), self.below(at, depth + 1)?),
            _ => add(1, self.below(at, depth + 1)?),
        }
    }

    fn below(&mut self, at: &At, depth: usize) -> Result<usize> {
        let source = at.prim.source_below().filter(|_| at.prim.is_active);
        if let Some(&known) = source.as_ref().and_then(|source| self.below.get(source)) {
            return Ok(known);
        }
        let mut children = at.children().filter(|child| child.prim.is_defined());
        let count = children.try_fold(0, |sum, child| add(sum, self.count(&child, depth)?))?;
        at.stage.library().check()?;
        self.below.extend(source.map(|source| (source, count)));
        Ok(count)
    }

    fn instances(&mut self, at: &At, depth: usize) -> Result<usize> {
        let (prototypes, mut sum) = (at.targets("prototypes"), 0);
        for (_, choice, _) in instancer::shown(at, prototypes.len()) {
            let prototype = &prototypes[choice];
            if !self.prototypes.contains_key(prototype.path()) {
                let count = self.count(prototype, depth)?;
                self.prototypes.insert(prototype.path().into(), count);
            }
            sum = add(sum, 1 + self.prototypes[prototype.path()])?;
        }
        Ok(sum)
    }
}

fn add(count: usize, more: usize) -> Result<usize> {
    limits::NODES.check(count + more).context("with all its copies counted, the stage is too large")?;
    Ok(count + more)
}
