//! The keys of the format that hold plain values. docs/scene-files.md describes each.
//!
//! Files leave out what has its default, so neither a key nor a default may ever change.

use std::mem::discriminant;

use glam::{DVec3, Vec2, Vec3};

use super::fields::{ANY, Entry, Field, Fields, Limits, POSITIVE, UNIT, choose};
use super::value::{Data, Parsed, Table, Value};
use crate::scene::{
    Alpha, Camera, Classic, Environment, Falloff, FovAxis, Lens, Light, LightKind, Map, Material, Measure, Measurement,
    Minify, Node, Probe, Projection, Shape, UV_SETS, UpAxis, Wrap,
};
use crate::shared::{Domain, Kind, Parameter};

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

pub(super) fn measurement(fields: &mut impl Fields, measurement: &mut Measurement) {
    fields.field("from", &mut measurement.from, ANY);
    fields.field("to", &mut measurement.to, ANY);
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
    material.parameters_mut().for_each(|(parameter, numbers)| material_parameter(f, parameter, numbers));
    f.choice("alpha", &mut material.alpha, &Alpha::KINDS);
    match &mut material.alpha {
        Alpha::Mask(cutoff) => f.field("cutoff", cutoff, POSITIVE),
        Alpha::Opaque | Alpha::Blend => f.field("cutoff", &mut 0.5_f32, POSITIVE),
    }
    f.plain("double_sided", &mut material.double_sided);
    f.plain("emits_both_sides", &mut material.emits_both_sides);
    f.plain("unlit", &mut material.unlit);
    f.plain("classic", &mut material.classic);
}

fn material_parameter(f: &mut impl Fields, parameter: &Parameter, numbers: &mut [f32]) {
    let limits = match parameter.domain {
        Domain::Fraction => UNIT,
        Domain::Albedo | Domain::NonNegative | Domain::RefractiveIndex => POSITIVE,
        Domain::Distance => 1e-9..=f64::INFINITY,
        Domain::Any => ANY,
    };
    match parameter.kind {
        Kind::Scalar => f.field(parameter.key, &mut numbers[0], limits),
        Kind::Angle => f.radians(parameter.key, &mut numbers[0]),
        Kind::Interval => f.field(parameter.key, &mut bytemuck::cast_slice_mut::<_, Vec2>(numbers)[0], limits),
        Kind::Color => {
            let (rgb, alpha) = numbers.split_at_mut(3);
            f.color(parameter.key, &mut bytemuck::cast_slice_mut(rgb)[0], limits);
            alpha.iter_mut().for_each(|opacity| f.field("opacity", opacity, UNIT));
        }
    }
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
    const QUIET: &[&str] = &["fov_axis", "near"];

    fn describe(&mut self, f: &mut impl Fields) {
        f.choice("type", &mut self.projection, &Projection::KINDS);
        match &mut self.projection {
            Projection::Perspective { fov } => f.field("fov", fov, 0.001..=179.0),
            Projection::Orthographic { height } => f.field("height", height, 1e-9..=1e15),
        }
        f.choice("fov_axis", &mut self.axis, &FovAxis::NAMED);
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
