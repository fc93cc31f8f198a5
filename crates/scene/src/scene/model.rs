//! Where things came from. A scene keeps each model as it was loaded, so that a scene file can hold a path and only
//! what was changed, and so that those changes outlive a reload.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::{Model, ModelFile, ModelImage, Node, Placement, Scene};

impl Model {
    pub fn new(file: ModelFile, sources: Vec<PathBuf>, mut content: Scene) -> Self {
        let mut key = keys("Node");
        content.nodes.iter_mut().for_each(|node| node.part = Some(key(&node.name)));
        let mut key = keys("Material");
        content.materials.iter_mut().for_each(|material| material.key = Some(key(&material.name)));
        let mut key = keys("Clip");
        content.animations.iter_mut().for_each(|clip| clip.name = key(&clip.name).to_string());
        let mut key = keys("Image");
        let images = content.textures.iter().map(|texture| ModelImage { file: file.clone(), key: key(&texture.name) });
        content.model_images = images.enumerate().collect();
        Self { file, sources, siblings: Vec::new(), content }
    }

    pub fn is_missing(&self) -> bool {
        self.content.nodes.is_empty()
    }

    /// Whether it is a whole scene, with its own environment, view and settings.
    pub fn is_staged(&self) -> bool {
        !self.content.environment.default_sun
    }

    pub fn part(&self, key: &str) -> Option<usize> {
        self.content.nodes.iter().position(|node| node.part.as_deref() == Some(key))
    }

    /// What a placement's topmost node is before any change: one part, or else an empty node named after the file.
    pub fn root(&self, part: Option<&str>) -> Node {
        match part.and_then(|key| self.part(key)) {
            Some(index) => self.content.nodes[index].clone(),
            None => {
                let stem = self.file.path.file_stem().unwrap_or_default().to_string_lossy();
                Node { name: part.unwrap_or(&stem).into(), part: part.map(Arc::from), ..Node::default() }
            }
        }
    }

    /// The nodes under `part`, itself first, or all the nodes.
    pub fn parts(&self, part: Option<&str>) -> Vec<usize> {
        match part {
            Some(key) => self.part(key).map_or(Vec::new(), |index| self.content.subtree(&[index])),
            None => (0..self.content.nodes.len()).collect(),
        }
    }
}

/// Gives out keys: the name itself, then `name #2` and so on. `fallback` stands in for an empty name.
fn keys(fallback: &'static str) -> impl FnMut(&str) -> Arc<str> {
    let (mut counts, mut taken) = (HashMap::<String, usize>::new(), HashSet::new());
    move |name| {
        let name = if name.is_empty() { fallback } else { name };
        let count = counts.entry(name.into()).or_default();
        loop {
            *count += 1;
            let key: Arc<str> = if *count == 1 { name.into() } else { format!("{name} #{count}").into() };
            if taken.insert(key.clone()) {
                return key;
            }
        }
    }
}

/// `name`, or else the first of `name 2`, `name 3`... that is not taken.
pub fn unique_name(name: &str, taken: impl Fn(&str) -> bool) -> String {
    if !taken(name) {
        return name.into();
    }
    let stem = name.rsplit_once(' ').filter(|(_, end)| end.parse::<u32>().is_ok()).map_or(name, |(stem, _)| stem);
    (2_u64..).map(|count| format!("{stem} {count}")).find(|name| !taken(name)).unwrap_or_default()
}

impl PartialEq for Placement {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.model, &other.model) && self.unmatched == other.unmatched
    }
}

impl std::fmt::Debug for Placement {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Placement({:?}, {:?})", self.model.file, self.unmatched)
    }
}

impl Scene {
    /// Adds a model, or one `part` of it with its descendants, leaving out the parts in `without`.
    /// Returns the topmost node, which the others follow.
    pub fn place(&mut self, model: &Arc<Model>, part: Option<&str>, without: &[usize], parent: Option<usize>) -> usize {
        let left_out: HashSet<usize> = model.content.subtree(without).into_iter().collect();
        let nodes: Vec<usize> = model.parts(part).into_iter().filter(|node| !left_out.contains(node)).collect();
        let root = self.nodes.len();
        if part.is_some() && !nodes.is_empty() {
            self.import(&model.content, &nodes, parent);
        } else {
            let name = model.root(part).name;
            self.nodes.push(Node { name, parent, part: part.map(Arc::from), ..Node::default() });
            self.import(&model.content, &nodes, Some(root));
        }
        self.nodes[root].placement = Some(Placement { model: model.clone(), unmatched: None });
        root
    }

    /// The object that a node belongs to: the topmost node of its placement if it is a model's part, or else itself.
    pub fn owner(&self, node: usize) -> usize {
        let stands_alone = |node: &Node| node.part.is_none() || node.placement.is_some();
        self.lineage(node).find(|&index| stands_alone(&self.nodes[index])).unwrap_or(node)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_are_unique_even_when_a_name_looks_like_one() {
        let mut key = keys("Node");
        assert_eq!(
            ["a", "a #2", "a", "", ""].map(|name| key(name).to_string()),
            ["a", "a #2", "a #3", "Node", "Node #2"]
        );
    }

    #[test]
    fn a_copy_of_a_numbered_name_counts_on() {
        assert_eq!(unique_name("Cube 2", |name| ["Cube", "Cube 2"].contains(&name)), "Cube 3");
    }
}
