//! Skins and animation clips.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use glam::Mat4;

use super::asset::Asset;
use super::lookup::{entry, name_or};
use super::schema;
use crate::formats::geometry::finite;
use crate::formats::{Report, limits};
use crate::scene::{Animation, Channel, Interpolation, Mesh, Node, Property, Skin};

/// The skins that `nodes` use. Their `skin` goes from the file's index to one into the result.
pub(super) fn skins(
    asset: &Asset,
    places: &[Option<usize>],
    nodes: &mut [Node],
    meshes: &[Arc<Mesh>],
) -> Result<Vec<Skin>> {
    let joints_needed = |mesh: &Arc<Mesh>| mesh.joints.as_flattened().iter().max().map(|&last| usize::from(last) + 1);
    let joints_needed: Vec<_> = meshes.iter().map(joints_needed).collect();
    let mut skins = Vec::new();
    let mut indices = BTreeMap::new();
    for node in nodes {
        let Some((index, needed)) = node.skin.take().zip(node.mesh.and_then(|mesh| joints_needed[mesh])) else {
            continue;
        };
        let source = entry(&asset.document.skins, "skin", index)?;
        ensure!(
            needed <= source.joints.len(),
            "skin {index} has {} joints, and its mesh uses {needed}",
            source.joints.len()
        );
        let place = *indices.entry(index).or_insert(skins.len());
        if place == skins.len() {
            skins.push(skin(asset, source, places).with_context(|| format!("skin {index}"))?);
        }
        node.skin = Some(place);
    }
    Ok(skins)
}

fn skin(asset: &Asset, source: &schema::Skin, places: &[Option<usize>]) -> Result<Skin> {
    let place = |&joint: &usize| entry(places, "node", joint)?.context("a joint is outside the scene");
    let joints: Vec<_> = source.joints.iter().map(place).collect::<Result<_>>()?;
    let inverse_binds = match source.inverse_bind_matrices.map(|index| asset.accessor(index)).transpose()? {
        Some(matrices) => {
            ensure!(matrices.width == 16 && matrices.count >= joints.len(), "it needs a matrix for each joint");
            (0..joints.len()).map(|joint| Mat4::from_cols_array(&matrices.get(joint, 0.0).map(finite))).collect()
        }
        None => vec![Mat4::IDENTITY; joints.len()].into(),
    };
    Ok(Skin { joints, inverse_binds })
}

/// The clips that move this scene. They all play if none disturbs another, and otherwise only the first does.
pub(super) fn clips(
    asset: &Asset,
    places: &[Option<usize>],
    nodes: &[Node],
    report: &mut Report,
) -> Result<Vec<Animation>> {
    let mut reader = KeyReader { asset, read: HashMap::new(), total: 0 };
    let mut clips = Vec::new();
    for (index, source) in asset.document.animations.iter().enumerate() {
        let mut channels = Vec::new();
        for channel in &source.channels {
            let Some(channel) =
                reader.channel(source, channel, places).with_context(|| format!("animation {index}"))?
            else {
                continue;
            };
            match check_keys(&channel, &nodes[channel.node]) {
                Ok(()) => channels.push(channel),
                Err(cause) => asset.warn(report, format!("animation {index}: skipped a channel, as {cause}")),
            }
        }
        if !channels.is_empty() {
            clips.push(Animation { name: name_or(&source.name, "animation", index), channels, ..Animation::default() });
        }
    }
    let mut driven = HashSet::new();
    let disjoint = clips.iter().flat_map(|clip| &clip.channels).all(|c| driven.insert((c.node, c.property as u8)));
    for (index, clip) in clips.iter_mut().enumerate() {
        clip.enabled = disjoint || index == 0;
    }
    Ok(clips)
}

/// Reads each accessor once, since channels share their times.
struct KeyReader<'a> {
    asset: &'a Asset<'a>,
    read: HashMap<usize, Arc<[f32]>>,
    total: usize,
}

impl KeyReader<'_> {
    /// `None` if the channel drives nothing in this scene.
    fn channel(
        &mut self,
        clip: &schema::Animation,
        source: &schema::Channel,
        places: &[Option<usize>],
    ) -> Result<Option<Channel>> {
        let property = match source.target.path.as_str() {
            "translation" => Property::Translation,
            "rotation" => Property::Rotation,
            "scale" => Property::Scale,
            "weights" => Property::Weights,
            _ => return Ok(None),
        };
        let Some(&Some(node)) = source.target.node.map(|node| entry(places, "node", node)).transpose()? else {
            return Ok(None);
        };
        let sampler = entry(&clip.samplers, "sampler", source.sampler)?;
        let interpolation = match sampler.interpolation.as_deref() {
            None | Some("LINEAR") => Interpolation::Linear,
            Some("STEP") => Interpolation::Step,
            Some("CUBICSPLINE") => Interpolation::CubicSpline,
            Some(other) => bail!("\"{other}\" is not a kind of interpolation"),
        };
        Ok(Some(Channel {
            node,
            property,
            interpolation,
            times: self.keys(sampler.input)?,
            values: self.keys(sampler.output)?,
        }))
    }

    fn keys(&mut self, index: usize) -> Result<Arc<[f32]>> {
        if let Some(keys) = self.read.get(&index) {
            return Ok(keys.clone());
        }
        let accessor = self.asset.accessor(index)?;
        self.total += accessor.count * accessor.width;
        limits::ANIMATION_VALUES.check(self.total)?;
        Ok(self.read.entry(index).or_insert(accessor.floats().into()).clone())
    }
}

fn check_keys(channel: &Channel, node: &Node) -> Result<()> {
    let width = match channel.property {
        Property::Translation | Property::Scale => 3,
        Property::Rotation => 4,
        Property::Weights => node.morph_weights.len(),
    };
    let per_key = if channel.interpolation == Interpolation::CubicSpline { 3 * width } else { width };
    let (times, values) = (&channel.times, &channel.values);
    ensure!(!values.is_empty() && values.len() == times.len() * per_key, "its times and values differ in number");
    ensure!(times.iter().chain(&**values).all(|number| number.is_finite()), "a key is not a finite number");
    ensure!(times.is_sorted(), "its times run backward");
    Ok(())
}
