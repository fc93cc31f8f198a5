//! The hierarchy of one scene, with its cameras, lights and instances.

use std::collections::BTreeMap;
use std::f32::consts::FRAC_PI_4;

use anyhow::{Context, Result, bail};
use glam::{DMat3, DMat4, DQuat, DVec3, Vec3, Vec4};

use super::asset::Asset;
use super::factor::amount;
use super::hierarchy::Hierarchy;
use super::lookup::{entry, name_or};
use super::schema::{self, Document};
use crate::geometry::finite;
use crate::polygons::Stored;
use crate::scene::{Lens, Light, LightKind, Node, Projection, Scene, Transform};
use crate::{Report, limits};

/// Adds the nodes to `scene`. Returns, for each of the file's nodes, its index there if it has one.
pub(super) fn load_all(
    asset: &Asset,
    hierarchy: &Hierarchy,
    meshes: &BTreeMap<usize, Stored>,
    scene: &mut Scene,
    report: &mut Report,
) -> Result<Vec<Option<usize>>> {
    let document = asset.document;
    let mut places = vec![None; document.nodes.len()];
    for &index in &hierarchy.order {
        let source = &document.nodes[index];
        let mut add = || {
            let mut node = convert(document, source, index)?;
            node.parent = hierarchy.parents[index].and_then(|parent| places[parent]);
            node.hidden |= hierarchy.skeletons.contains(&index);
            if source.matrix.is_some_and(|matrix| is_sheared(&matrix, &node.transform)) {
                asset
                    .warn(report, format!("node {index} has a matrix with shear, which glTF forbids; it was left out"));
            }
            let place = scene.nodes.len();
            scene.nodes.push(node);
            if let Some(mesh) = source.mesh.and_then(|mesh| meshes.get(&mesh)) {
                let instances =
                    source.extensions.instancing.as_ref().map(|i| instances(asset, &i.attributes)).transpose()?;
                attach(scene, place, mesh, instances)?;
            }
            anyhow::Ok(place)
        };
        places[index] = Some(add().with_context(|| format!("node {index}"))?);
    }
    if document.nodes.is_empty() {
        for stored in meshes.values() {
            scene.nodes.push(Node { name: scene.meshes[stored.mesh].name.clone(), ..Node::default() });
            attach(scene, scene.nodes.len() - 1, stored, None)?;
        }
    }
    limits::LIGHTS.check(scene.nodes.iter().filter(|node| node.light.is_some()).count())?;
    Ok(places)
}

/// A node without its parent and its mesh.
fn convert(document: &Document, source: &schema::Node, index: usize) -> Result<Node> {
    let mesh = source.mesh.map(|mesh| entry(&document.meshes, "mesh", mesh)).transpose()?;
    let camera = source.camera.map(|camera| entry(&document.cameras, "camera", camera)).transpose()?;
    let lights = &document.extensions.lights.lights;
    let lamp = source.extensions.light.as_ref().map(|used| entry(lights, "light", used.light)).transpose()?;
    let names = [Some(&source.name), camera.map(|c| &c.name), lamp.map(|l| &l.name), mesh.map(|m| &m.name)];
    let weights = source.weights.as_ref().or(mesh.map(|mesh| &mesh.weights));
    Ok(Node {
        name: name_or(names.into_iter().flatten().find(|name| !name.is_empty()).unwrap_or(&source.name), "node", index),
        transform: transform(source),
        hidden: source.extensions.visibility.visible == Some(false),
        skin: source.skin,
        morph_weights: weights.into_iter().flatten().copied().map(finite).collect(),
        camera: camera.map(lens),
        light: lamp.map(light).transpose()?,
        ..Node::default()
    })
}

/// Shows a mesh on the node at `place`, or on a child of it for each instance and where the mesh was recentred.
fn attach(scene: &mut Scene, place: usize, stored: &Stored, instances: Option<Vec<Transform>>) -> Result<()> {
    let owner = &mut scene.nodes[place];
    owner.morph_weights.resize(scene.meshes[stored.mesh].morph_targets.len(), 0.0);
    if instances.is_none() && stored.origin == DVec3::ZERO {
        (owner.mesh, owner.materials) = (Some(stored.mesh), stored.materials.clone());
        return Ok(());
    }
    let (name, weights) = (owner.name.clone(), owner.morph_weights.clone());
    let instances = instances.unwrap_or_else(|| vec![Transform::default()]);
    limits::NODES.check(scene.nodes.len() + instances.len())?;
    scene.nodes.extend(instances.into_iter().enumerate().map(|(number, instance)| Node {
        name: format!("{name} {number}"),
        parent: Some(place),
        transform: Transform { translation: instance.matrix().transform_point3(stored.origin), ..instance },
        mesh: Some(stored.mesh),
        materials: stored.materials.clone(),
        morph_weights: weights.clone(),
        ..Node::default()
    }));
    Ok(())
}

/// `EXT_mesh_gpu_instancing`.
fn instances(asset: &Asset, attributes: &schema::Attributes) -> Result<Vec<Transform>> {
    let open = |semantic| attributes.get(semantic).map(|&index| asset.accessor(index)).transpose();
    let (translations, rotations, scales) = (open("TRANSLATION")?, open("ROTATION")?, open("SCALE")?);
    let count = [&translations, &rotations, &scales].into_iter().flatten().map(|a| a.count).min().unwrap_or(1);
    limits::NODES.check(count)?;
    let instance = |index| Transform {
        translation: translations
            .as_ref()
            .map_or(DVec3::ZERO, |a| Vec3::from(a.get(index, 0.0).map(finite)).as_dvec3()),
        rotation: rotation(rotations.as_ref().map(|a| Vec4::from(a.get(index, 0.0)).as_dvec4().into())),
        scale: scales.as_ref().map_or(DVec3::ONE, |a| Vec3::from(a.get(index, 1.0).map(finite)).as_dvec3()),
    };
    Ok((0..count).map(instance).collect())
}

fn rotation(quaternion: Option<[f64; 4]>) -> DQuat {
    quaternion.and_then(|q| glam::DVec4::from(q).try_normalize()).map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

fn transform(node: &schema::Node) -> Transform {
    // Some exporters write an identity matrix beside the properties that count.
    let Some(matrix) = node.matrix.map(|m| DMat4::from_cols_array(&m)).filter(|&m| m != DMat4::IDENTITY) else {
        let scale = node.scale.map_or(DVec3::ONE, DVec3::from);
        return Transform { translation: node.translation.into(), rotation: rotation(node.rotation), scale };
    };
    let linear = DMat3::from_mat4(matrix);
    let mirror = if linear.determinant() < 0.0 { -1.0 } else { 1.0 };
    let axes = [linear.x_axis * mirror, linear.y_axis, linear.z_axis];
    // An axis that is scaled to nothing takes its direction from the other two.
    let [x, y, z] =
        [0, 1, 2].map(|i| axes[i].normalize_or(axes[(i + 1) % 3].cross(axes[(i + 2) % 3]).normalize_or_zero()));
    Transform {
        translation: matrix.w_axis.truncate(),
        rotation: rotation(Some(DQuat::from_rotation_axes(x, y, z).into())),
        scale: DVec3::new(axes[0].length() * mirror, axes[1].length(), axes[2].length()),
    }
}

fn is_sheared(matrix: &[f64; 16], decomposed: &Transform) -> bool {
    let linear = DMat3::from_mat4(DMat4::from_cols_array(matrix));
    linear != DMat3::IDENTITY
        && !linear.abs_diff_eq(decomposed.matrix().matrix3, 0.01 * decomposed.scale.abs().max_element())
}

fn lens(camera: &schema::Camera) -> Lens {
    match (&camera.perspective, &camera.orthographic) {
        (Some(view), _) if view.yfov > 0.0 => {
            let fov = view.yfov.to_degrees().clamp(0.01, 179.0);
            Lens { near: amount(view.znear), ..Projection::Perspective { fov }.into() }
        }
        (_, Some(view)) if (2.0 * view.ymag).is_normal() => {
            Lens { near: amount(view.znear), ..Projection::Orthographic { height: 2.0 * view.ymag.abs() }.into() }
        }
        _ => Lens::default(),
    }
}

fn light(source: &schema::Light) -> Result<Light> {
    let kind = match source.kind.as_str() {
        "directional" => LightKind::Directional { angle: 0.0 },
        "point" => LightKind::Point { radius: 0.0 },
        "spot" => {
            let outer = source.spot.outer_cone_angle.unwrap_or(FRAC_PI_4).to_degrees().clamp(0.01, 90.0);
            LightKind::Spot { radius: 0.0, inner: source.spot.inner_cone_angle.to_degrees().clamp(0.0, outer), outer }
        }
        kind => bail!("\"{kind}\" is not a type of light"),
    };
    Ok(Light {
        color: source.color.map_or(Vec3::ONE, |color| Vec3::from(color.map(finite)).max(Vec3::ZERO)),
        range: source.range.filter(|&range| range > 0.0 && range.is_finite()),
        ..Light::new(kind, finite(source.intensity.unwrap_or(1.0)).max(0.0))
    })
}
