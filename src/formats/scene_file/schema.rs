//! The keys of the format that hold plain values. docs/scene-files.md describes each.
//!
//! Files leave out what has its default, so neither a key nor a default may ever change.

use std::mem::discriminant;

use glam::{DVec3, Vec3};

use super::fields::{ANY, Entry, Field, Fields, Limits, POSITIVE, UNIT, choose};
use super::value::{Data, Parsed, Table, Value};
use crate::scene::{
    Alpha, Camera, Classic, Environment, Falloff, Lens, Light, LightKind, Map, Material, Measure, Minify, Node, Probe,
    Projection, Shape, UV_SETS, UpAxis, Wrap,
};

const LENGTH: Limits = 0.0..=1e9;

/// The table that `describe` gives for `value`, without what it gives for `base` too.
pub(super) fn changes<T: Clone>(value: &T, base: &T, describe: fn(&mut Table, &mut T)) -> Table {
    let [value, base] = [value, base].map(|item| {
        let mut table = Table::default();
        describe(&mut table, &mut item.clone());
        table
    });
    value.without(&base)
}

pub(super) fn view(f: &mut impl Fields, camera: &mut Camera) {
    f.field("eye", &mut camera.eye, ANY);
    f.field("target", &mut camera.target, ANY);
    f.field("up", &mut camera.up, ANY);
    camera.lens.describe(f);
}

pub(super) fn environment(f: &mut impl Fields, environment: &mut Environment) {
    f.field("rotation", &mut environment.rotation, ANY);
    f.field("intensity", &mut environment.intensity, POSITIVE);
    f.field("haze", &mut environment.haze, UNIT);
    f.plain("background", &mut environment.background);
    f.plain("default_sun", &mut environment.default_sun);
}

pub(super) fn node(f: &mut impl Fields, node: &mut Node) {
    f.field("position", &mut node.transform.translation, ANY);
    let transform = node.transform;
    f.converted(
        "rotation",
        &mut node.transform,
        ANY,
        (|_: &_| transform.angles(), |angles| transform.with_angles(angles)),
    );
    f.converted("scale", &mut node.transform.scale, ANY, (|scale: &DVec3| Scale(*scale), |scale: Scale| scale.0));
    f.choice("up", &mut node.up, &UpAxis::ALL);
    f.plain("hidden", &mut node.hidden);
    f.plain("light", &mut node.light);
    f.plain("camera", &mut node.camera);
    f.plain("probe", &mut node.probe);
    f.field("weights", &mut node.morph_weights, ANY);
    f.field("step", &mut node.step, 0.0..=u32::MAX.into());
    f.field("spin", &mut node.spin, ANY);
    f.field("sway", &mut node.sway, ANY);
    f.field("sway_period", &mut node.sway_period, POSITIVE);
}

pub(super) fn material(f: &mut impl Fields, material: &mut Material) {
    let (mut color, mut opacity) = (material.base_color.truncate(), material.base_color.w);
    f.color("color", &mut color, POSITIVE);
    f.field("opacity", &mut opacity, UNIT);
    material.base_color = color.extend(opacity);
    f.field("metallic", &mut material.metallic, UNIT);
    f.field("roughness", &mut material.roughness, UNIT);
    f.color("emission", &mut material.emissive, POSITIVE);
    f.field("emission_strength", &mut material.emissive_strength, POSITIVE);
    f.choice("alpha", &mut material.alpha, &Alpha::KINDS);
    match &mut material.alpha {
        Alpha::Mask(cutoff) => f.field("cutoff", cutoff, POSITIVE),
        Alpha::Opaque | Alpha::Blend => f.field("cutoff", &mut 0.5_f32, POSITIVE),
    }
    f.plain("double_sided", &mut material.double_sided);
    f.plain("emits_both_sides", &mut material.emits_both_sides);
    f.plain("unlit", &mut material.unlit);
    f.field("normal_scale", &mut material.normal_scale, ANY);
    f.field("occlusion_strength", &mut material.occlusion_strength, UNIT);
    f.field("ior", &mut material.ior, POSITIVE);
    f.field("specular", &mut material.specular, UNIT);
    f.color("specular_color", &mut material.specular_color, POSITIVE);
    f.field("transmission", &mut material.transmission, UNIT);
    f.field("thickness", &mut material.thickness, POSITIVE);
    f.color("attenuation_color", &mut material.attenuation_color, UNIT);
    f.field("attenuation_distance", &mut material.attenuation_distance, 1e-9..=f64::INFINITY);
    f.field("clearcoat", &mut material.clearcoat, UNIT);
    f.field("clearcoat_roughness", &mut material.clearcoat_roughness, UNIT);
    f.field("clearcoat_normal_scale", &mut material.clearcoat_normal_scale, ANY);
    f.color("sheen_color", &mut material.sheen_color, UNIT);
    f.field("sheen_roughness", &mut material.sheen_roughness, UNIT);
    f.field("anisotropy", &mut material.anisotropy, UNIT);
    f.radians("anisotropy_rotation", &mut material.anisotropy_rotation);
    f.field("iridescence", &mut material.iridescence, UNIT);
    f.field("iridescence_ior", &mut material.iridescence_ior, POSITIVE);
    f.field("iridescence_thickness", &mut material.iridescence_thickness, POSITIVE);
    f.field("dispersion", &mut material.dispersion, POSITIVE);
    f.field("diffuse_transmission", &mut material.diffuse_transmission, UNIT);
    f.color("diffuse_transmission_color", &mut material.diffuse_transmission_color, UNIT);
    f.plain("classic", &mut material.classic);
}

pub(super) fn map(f: &mut impl Fields, map: &mut Map) {
    f.plain("enabled", &mut map.enabled);
    f.field("tiling", &mut map.scale, ANY);
    f.field("offset", &mut map.offset, ANY);
    f.radians("rotation", &mut map.rotation);
    f.field("uv_set", &mut map.uv_set, 0.0..=UV_SETS as f64 - 1.0);
    f.plain("wrap", &mut map.sampler.wrap);
    f.plain("nearest", &mut map.sampler.nearest);
    f.choice("minify", &mut map.sampler.minify, &Minify::NAMED);
}

/// A value that is written whole, as a small table. A bare name stands for a table with only that `type`.
pub(super) trait Record: Copy + Default {
    /// The keys that are left out when they have their default.
    const QUIET: &[&str] = &[];

    fn describe(&mut self, f: &mut impl Fields);
}

macro_rules! record_fields {
    ($($record:ty),+) => {$(
        impl Field for $record {
            fn read(&mut self, value: &Value, _: &Limits) -> Parsed<()> {
                read_record(self, value)
            }

            fn write(&self, _: &Limits) -> Data {
                write_record(*self)
            }
        }
    )+};
}

record_fields!(Shape, Light, Lens, Probe, Classic);

fn read_record(record: &mut impl Record, value: &Value) -> Parsed<()> {
    let named = value.text().is_ok().then(|| Data::Table(Table(vec![("type".into(), value.clone())])).into());
    let mut entry = Entry::new(named.as_ref().unwrap_or(value))?;
    record.describe(&mut entry);
    entry.finish()
}

fn write_record<T: Record>(mut record: T) -> Data {
    let (mut table, mut quiet) = (Table::default(), Table::default());
    record.describe(&mut table);
    T::default().describe(&mut quiet);
    quiet.0.retain(|(key, _)| T::QUIET.contains(&key.as_str()));
    Data::Table(table.without(&quiet))
}

impl Record for Shape {
    const QUIET: &[&str] = &["bevel"];

    fn describe(&mut self, f: &mut impl Fields) {
        f.choice("type", self, &Self::KINDS);
        for (key, measure) in self.measures() {
            match measure {
                Measure::Length(length) => f.field(key, length, LENGTH),
                Measure::Area(size) => f.field(key, size, LENGTH),
                Measure::Volume(size) => f.field(key, size, LENGTH),
                Measure::Count(count) => f.field(key, count, Self::SIDES.0.into()..=Self::SIDES.1.into()),
                Measure::Switch(switch) => f.plain(key, switch),
            }
        }
    }
}

impl Record for Light {
    const QUIET: &[&str] = &["color", "range", "falloff", "shadows"];

    fn describe(&mut self, f: &mut impl Fields) {
        f.choice_by("type", self, &Self::KINDS, |a, b| discriminant(&a.kind) == discriminant(&b.kind));
        f.field("intensity", &mut self.intensity, POSITIVE);
        f.color("color", &mut self.color, POSITIVE);
        match &mut self.kind {
            LightKind::Directional { angle } => f.field("angle", angle, 0.0..=90.0),
            LightKind::Point { radius } => f.field("radius", radius, LENGTH),
            LightKind::Spot { radius, inner, outer } => {
                f.field("radius", radius, LENGTH);
                f.field("outer", outer, 0.0..=90.0);
                *inner = inner.min(*outer);
                f.field("inner", inner, 0.0..=f64::from(*outer) + 1e-5);
            }
            LightKind::Area { size } => f.field("size", size, 1e-9..=1e9),
        }
        f.field("range", &mut self.range, 1e-9..=1e15);
        let terms = |falloff: &Falloff| match *falloff {
            Falloff::InverseSquare => None,
            Falloff::Polynomial { constant, linear, quadratic } => Some(Vec3::new(constant, linear, quadratic)),
        };
        let polynomial = |terms: Vec3| Falloff::Polynomial { constant: terms.x, linear: terms.y, quadratic: terms.z };
        let falloff = |terms: Option<Vec3>| terms.map_or(Falloff::InverseSquare, polynomial);
        f.converted("falloff", &mut self.falloff, POSITIVE, (terms, falloff));
        f.plain("shadows", &mut self.shadows);
    }
}

impl Record for Lens {
    const QUIET: &[&str] = &["near"];

    fn describe(&mut self, f: &mut impl Fields) {
        f.choice("type", &mut self.projection, &Projection::KINDS);
        match &mut self.projection {
            Projection::Perspective { fov } => f.field("fov", fov, 0.001..=179.0),
            Projection::Orthographic { height } => f.field("height", height, 1e-9..=1e15),
        }
        f.field("near", &mut self.near, POSITIVE);
    }
}

impl Record for Probe {
    fn describe(&mut self, f: &mut impl Fields) {
        f.field("size", &mut self.size, 1e-9..=1e9);
        f.field("offset", &mut self.offset, ANY);
        f.field("blend", &mut self.blend, LENGTH);
    }
}

impl Record for Classic {
    fn describe(&mut self, f: &mut impl Fields) {
        f.field("ambient", &mut self.ambient, POSITIVE);
        f.color("specular", &mut self.specular, POSITIVE);
        f.field("shininess", &mut self.shininess, POSITIVE);
    }
}

/// One number where it is the same along every axis.
#[derive(Clone, PartialEq)]
struct Scale(DVec3);

impl Field for Scale {
    fn read(&mut self, value: &Value, limits: &Limits) -> Parsed<()> {
        self.0.read(value, limits)
    }

    fn write(&self, limits: &Limits) -> Data {
        if self.0 == DVec3::splat(self.0.x) { self.0.x.write(limits) } else { self.0.write(limits) }
    }
}

/// One name for both directions, or one for each.
impl Field for [Wrap; 2] {
    fn read(&mut self, value: &Value, _: &Limits) -> Parsed<()> {
        let ([across @ down] | [across, down]) = value.items() else { return Err(value.expected("one or two names")) };
        *self = [choose(across, &Wrap::NAMED)?, choose(down, &Wrap::NAMED)?];
        Ok(())
    }

    fn write(&self, _: &Limits) -> Data {
        let [across, down] = self.map(|wrap| Data::Text(Wrap::NAMED[wrap as usize].0.into()));
        if across == down { across } else { Data::list([across, down]) }
    }
}
