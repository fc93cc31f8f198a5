//! Reading a prim's attributes, whatever precision they were written in. One that cannot be read is as if absent.

use glam::{DAffine3, DMat4, DVec3};
use openusd::sdf::{self, Value};
use openusd::usd::{Attribute, Prim, TimeCode};

/// A prim at one time.
#[derive(Clone)]
pub(super) struct At {
    pub prim: Prim,
    pub time: f64,
}

impl At {
    pub fn when(&self, time: f64) -> Self {
        Self { prim: self.prim.clone(), time }
    }

    pub fn other(&self, path: sdf::Path) -> Self {
        Self { prim: self.prim.stage().prim(path), time: self.time }
    }

    pub fn path(&self) -> &sdf::Path {
        self.prim.path()
    }

    pub fn name(&self) -> &str {
        self.path().name().unwrap_or_default()
    }

    pub fn kind(&self) -> String {
        self.prim.type_name().ok().flatten().map(Into::into).unwrap_or_default()
    }

    /// This prim and those above it, nearest first.
    pub fn lineage(&self) -> impl Iterator<Item = Self> {
        self.path().ancestors_below_root().map(|path| self.other(path))
    }

    pub fn children(&self) -> impl Iterator<Item = Self> {
        let children = self.prim.children().unwrap_or_default().into_iter();
        children.filter(|child| child.is_active().unwrap_or(false)).map(|prim| Self { prim, time: self.time })
    }

    pub fn attribute(&self, name: &str) -> Attribute {
        self.prim.attribute(name)
    }

    pub fn value(&self, name: &str) -> Option<Value> {
        self.attribute(name).get_at(TimeCode::new(self.time)).ok()?
    }

    pub fn times(&self, name: &str) -> Vec<f64> {
        self.attribute(name).time_sample_times().unwrap_or_default()
    }

    pub fn targets(&self, name: &str) -> Vec<Self> {
        let paths = self.prim.relationship(name).forwarded_targets().unwrap_or_default();
        paths.into_iter().map(|path| self.other(path)).collect()
    }

    /// All its numbers in a row. A quaternion's real part comes last.
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        self.value(name).map(numbers).unwrap_or_default()
    }

    /// Its first `N` numbers, if they are finite.
    pub fn first<const N: usize>(&self, name: &str) -> Option<[f64; N]> {
        self.numbers(name).first_chunk().copied().filter(|all| all.iter().all(|number| number.is_finite()))
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.first(name).map(|[number]| number)
    }

    pub fn vectors(&self, name: &str) -> Vec<DVec3> {
        self.numbers(name).as_chunks().0.iter().copied().map(DVec3::from).collect()
    }

    /// A negative one becomes too large for any list.
    pub fn indices(&self, name: &str) -> Vec<usize> {
        self.numbers(name).into_iter().map(|number| number as i32 as u32 as usize).collect()
    }

    pub fn matrices(&self, name: &str) -> Vec<DAffine3> {
        // USD's rows are our columns.
        let affine =
            |rows: &[f64; 16]| Some(DAffine3::from_mat4(DMat4::from_cols_array(rows))).filter(DAffine3::is_finite);
        self.numbers(name).as_chunks().0.iter().map(|rows| affine(rows).unwrap_or_default()).collect()
    }

    pub fn words(&self, name: &str) -> Vec<String> {
        self.value(name).map(words).unwrap_or_default()
    }

    pub fn word(&self, name: &str) -> String {
        self.words(name).into_iter().next().unwrap_or_default()
    }

    pub fn metadata(&self, name: &str, key: &str) -> Option<Value> {
        self.attribute(name).get_metadata(key).ok()?
    }
}

pub(super) fn words(value: Value) -> Vec<String> {
    match value {
        Value::Token(word) => vec![word.into()],
        Value::String(word) => vec![word],
        Value::TokenVec(words) => words.into_iter().map(Into::into).collect(),
        Value::StringVec(words) => words,
        _ => Vec::new(),
    }
}

pub(super) fn numbers(value: Value) -> Vec<f64> {
    /// Matches a kind of value, alone or in an array, by the fields that hold its numbers.
    macro_rules! by_fields {
        ($($one:ident $many:ident [$($field:ident)*])*) => {
            match value {
                $(Value::$one(it) => vec![$(f64::from(it.$field)),*],
                Value::$many(all) => all.iter().flat_map(|it| [$(f64::from(it.$field)),*]).collect(),)*
                other => plain_numbers(other),
            }
        };
    }
    by_fields! {
        Vec2h Vec2hVec [x y] Vec2f Vec2fVec [x y] Vec2d Vec2dVec [x y]
        Vec3h Vec3hVec [x y z] Vec3f Vec3fVec [x y z] Vec3d Vec3dVec [x y z]
        Vec4h Vec4hVec [x y z w] Vec4f Vec4fVec [x y z w] Vec4d Vec4dVec [x y z w]
        Quath QuathVec [x y z w] Quatf QuatfVec [x y z w] Quatd QuatdVec [x y z w]
    }
}

fn plain_numbers(value: Value) -> Vec<f64> {
    match value {
        Value::Bool(it) => vec![it.into()],
        Value::Int(it) => vec![it.into()],
        Value::Half(it) => vec![it.into()],
        Value::Float(it) => vec![it.into()],
        Value::Double(it) => vec![it],
        Value::Matrix4d(it) => <[f64; 16]>::from(it).into(),
        Value::IntVec(all) => all.into_iter().map(Into::into).collect(),
        Value::UintVec(all) => all.into_iter().map(Into::into).collect(),
        Value::Int64Vec(all) => all.into_iter().map(|it| it as f64).collect(),
        Value::HalfVec(all) => all.into_iter().map(Into::into).collect(),
        Value::FloatVec(all) => all.into_iter().map(Into::into).collect(),
        Value::DoubleVec(all) => all,
        Value::Matrix4dVec(all) => all.into_iter().flat_map(<[f64; 16]>::from).collect(),
        _ => Vec::new(),
    }
}

/// Where on a mesh a value is wanted.
#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    pub face: usize,
    pub corner: usize,
    pub point: usize,
}

/// An attribute that varies over a mesh, with `N` numbers in each value.
pub(super) struct Primvar<const N: usize> {
    values: Vec<[f64; N]>,
    indices: Vec<usize>,
    interpolation: Interpolation,
}

#[derive(Clone, Copy, PartialEq)]
enum Interpolation {
    Constant,
    Face,
    Corner,
    Point,
}

impl<const N: usize> Primvar<N> {
    /// `last` is past the mesh's last face, corner and point. It tells what an attribute that does not say varies by.
    pub fn read(prim: &At, name: &str, last: Site) -> Option<Self> {
        let values = Some(prim.numbers(name).as_chunks().0.to_vec()).filter(|values| !values.is_empty())?;
        let indices = prim.indices(&format!("{name}:indices"));
        let count = if indices.is_empty() { values.len() } else { indices.len() };
        let interpolation = match prim.metadata(name, "interpolation").map(words).unwrap_or_default().concat().as_str()
        {
            "uniform" => Interpolation::Face,
            "faceVarying" => Interpolation::Corner,
            "vertex" | "varying" => Interpolation::Point,
            "" if count > 1 && count == last.point => Interpolation::Point,
            "" if count > 1 && count == last.corner => Interpolation::Corner,
            _ => Interpolation::Constant,
        };
        Some(Self { values, indices, interpolation })
    }

    pub fn is_constant(&self) -> bool {
        self.interpolation == Interpolation::Constant
    }

    pub fn at(&self, site: Site) -> Option<[f64; N]> {
        let index = match self.interpolation {
            Interpolation::Constant => 0,
            Interpolation::Face => site.face,
            Interpolation::Corner => site.corner,
            Interpolation::Point => site.point,
        };
        self.values.get(if self.indices.is_empty() { index } else { *self.indices.get(index)? }).copied()
    }
}
