//! Rewrites an OBJ file for tobj, and keeps what tobj would lose: line numbers, smoothing groups and material names.
//!
//! In the result every vertex comes before the first face, all vertices have a colour or none does, and every corner
//! has the same attributes, with indices that are positive and in range.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::statements::{polypaint, statements, values, without_comment};
use crate::formats::error::quoted;
use crate::formats::text::{parse_number, unquoted};
use crate::formats::{Error, Report, limits};
use crate::scene::Smoothing;

/// tobj holds over 100 bytes for each face of the object that it is reading, so objects reach it in batches.
const BATCH_FACES: usize = 1 << 18;

#[derive(Default)]
pub(super) struct Tidied {
    pub vertices: String,
    pub faces: String,
}

/// What the file says besides its geometry.
#[derive(Default)]
pub(super) struct Outline {
    pub objects: Vec<Object>,
    pub runs: Vec<Run>,
    /// The materials that faces use, in order of first use. `None` is for faces that name none.
    pub materials: Vec<Option<String>>,
    /// The argument of each `mtllib`.
    pub libraries: Vec<String>,
    pub has_colors: bool,
}

/// The faces between one `o` or `g` statement and the next.
pub(super) struct Object {
    pub name: String,
    pub faces: Vec<Face>,
}

impl Object {
    /// How many of tobj's models this object becomes.
    pub fn batches(&self) -> usize {
        self.faces.len().div_ceil(BATCH_FACES)
    }
}

/// Points and lines of one object and one material, by their vertices, counted from 0.
pub(super) struct Run {
    pub name: String,
    pub material: Option<u32>,
    pub points: Vec<u32>,
    pub lines: Vec<[u32; 2]>,
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    /// An index into `Outline::materials`.
    pub material: u32,
    pub smoothing: Smoothing,
}

pub(super) fn tidy(path: &Path, text: &str, report: &mut Report) -> Result<(Tidied, Outline), Error> {
    let mut tidier = Tidier::new(text);
    for statement in statements(text) {
        let (keyword, rest) = statement.split();
        match tidier.statement(&keyword, rest) {
            Ok(None) => {}
            Ok(Some(flaw)) => tidier.note(flaw, statement.line),
            Err(cause) => return Err(Error::at_line(path, statement.line, cause)),
        }
        if statement.line % BATCH_FACES == 0 {
            let written = tidier.out.vertices.len() + tidier.out.faces.len();
            report.progress.set("Reading", 0.25 * (written as f32 / text.len() as f32).min(1.0));
        }
    }
    for &(flaw, line, count) in &tidier.flaws {
        let others = if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };
        report.warn(Error::at_line(path, line, format!("{flaw}{others}")));
    }
    if tidier.total.positions == 0 {
        return Err(Error::new(path, "the file has no vertices or faces: it is not a Wavefront OBJ model"));
    }
    if tidier.has_curves && tidier.outline.objects.is_empty() && tidier.outline.runs.is_empty() {
        return Err(Error::new(path, "it has only free-form curves and surfaces: export it as polygons"));
    }
    Ok(tidier.finish())
}

/// Something wrong with a statement that the model can do without.
type Flaw = &'static str;

#[derive(Clone, Copy, Default)]
struct Counts {
    positions: usize,
    uvs: usize,
    normals: usize,
}

#[derive(Default)]
struct Tidier {
    out: Tidied,
    outline: Outline,
    /// In the whole file, since a face may come before its vertices.
    total: Counts,
    /// So far, which is what negative indices count back from.
    seen: Counts,
    triangles: usize,
    /// The name of the object that the next face starts.
    next_object: Option<String>,
    material_name: Option<String>,
    /// The index of `material_name`, once a face has used it.
    material: Option<u32>,
    material_indices: HashMap<Option<String>, u32>,
    smoothing: Smoothing,
    has_curves: bool,
    /// The colour of each vertex, where ZBrush has written them.
    paint: Vec<[u8; 3]>,
    /// Each kind, with its first line and its count.
    flaws: Vec<(Flaw, usize, usize)>,
}

impl Tidier {
    fn new(text: &str) -> Self {
        let mut tidier = Self { next_object: Some(String::new()), paint: polypaint(text), ..Self::default() };
        tidier.outline.has_colors = !tidier.paint.is_empty();
        for statement in statements(text) {
            let (keyword, rest) = statement.split();
            match &*keyword {
                "v" => {
                    tidier.total.positions += 1;
                    tidier.outline.has_colors = tidier.outline.has_colors || values(rest).count() >= 6;
                }
                "vt" => tidier.total.uvs += 1,
                "vn" => tidier.total.normals += 1,
                _ => {}
            }
        }
        tidier
    }

    fn statement(&mut self, keyword: &str, rest: &str) -> Result<Option<Flaw>> {
        match keyword {
            "v" => self.position(rest)?,
            "vt" => {
                self.seen.uvs += 1;
                return Ok(self.attribute::<2>("vt", rest));
            }
            "vn" => {
                self.seen.normals += 1;
                return Ok(self.attribute::<3>("vn", rest));
            }
            "f" | "fo" => return self.face(rest),
            "o" | "g" => self.name_object(unquoted(without_comment(rest))),
            "s" => self.smoothing = smoothing(values(rest).next().unwrap_or("off")),
            "usemtl" => {
                let name = unquoted(without_comment(rest));
                self.material_name = (!["", "(null)"].contains(&name)).then(|| name.to_owned());
                self.material = None;
            }
            "mtllib" => self.outline.libraries.push(without_comment(rest).to_owned()),
            "p" | "l" => return self.marks(keyword == "l", rest),
            "curv" | "curv2" | "surf" => {
                self.has_curves = true;
                return Ok(Some("skipped a free-form curve or surface"));
            }
            _ => {}
        }
        Ok(None)
    }

    fn note(&mut self, flaw: Flaw, line: usize) {
        match self.flaws.iter_mut().find(|known| known.0 == flaw) {
            Some((_, _, count)) => *count += 1,
            None => self.flaws.push((flaw, line, 1)),
        }
    }

    /// In `o Chair` followed by `g default`, the first is the better name.
    fn name_object(&mut self, name: &str) {
        if self.next_object.is_none() || !["", "default", "(null)"].contains(&name) {
            self.next_object = Some(name.to_owned());
        }
    }

    fn position(&mut self, rest: &str) -> Result<()> {
        self.seen.positions += 1;
        limits::VERTICES.check(self.seen.positions)?;
        let out = &mut self.out.vertices;
        let mut words = values(rest);
        out.push('v');
        for _ in 0..3 {
            let word = words.next().context("a vertex needs three coordinates")?;
            push_number(out, word).with_context(|| format!("{} is not a number", quoted(word)))?;
        }
        if let Some(paint) = self.paint.get(self.seen.positions - 1) {
            paint.iter().try_for_each(|&byte| write!(out, " {:.5}", f32::from(byte) / 255.0))?;
        } else if self.outline.has_colors {
            let color = match [words.next(), words.next(), words.next()] {
                [Some(red), Some(green), Some(blue)] => [red, green, blue],
                _ => ["nan"; 3],
            };
            for word in color {
                push_number(out, word).unwrap_or_else(|| out.push_str(" nan"));
            }
        }
        out.push('\n');
        Ok(())
    }

    /// A normal or texture coordinate. What is absent or unreadable is zero.
    fn attribute<const N: usize>(&mut self, keyword: &str, rest: &str) -> Option<Flaw> {
        let out = &mut self.out.vertices;
        let mut flaw = None;
        out.push_str(keyword);
        let mut words = values(rest);
        for _ in 0..N {
            if push_number(out, words.next().unwrap_or("0")).is_none() {
                out.push_str(" 0");
                flaw = Some("a normal or texture coordinate is not a number");
            }
        }
        out.push('\n');
        flaw
    }

    fn face(&mut self, rest: &str) -> Result<Option<Flaw>> {
        let start = self.out.faces.len();
        let continues_batch = self.outline.objects.last().is_some_and(|object| object.faces.len() % BATCH_FACES != 0);
        self.out.faces.push_str(if continues_batch && self.next_object.is_none() { "f" } else { "o\nf" });
        let (mut corners, mut flaw) = (0, None);
        for word in values(rest) {
            flaw = self.corner(word)?.or(flaw);
            corners += 1;
        }
        if corners < 3 {
            self.out.faces.truncate(start);
            return Ok(Some("skipped a face with fewer than three corners"));
        }
        self.out.faces.push('\n');
        self.triangles += corners - 2;
        limits::POLYGON_CORNERS.check(corners)?;
        limits::TRIANGLES.check(self.triangles)?;

        let face = Face { material: self.material_index(), smoothing: self.smoothing };
        match (self.next_object.take(), self.outline.objects.last_mut()) {
            (None, Some(object)) => object.faces.push(face),
            (name, _) => self.outline.objects.push(Object { name: name.unwrap_or_default(), faces: vec![face] }),
        }
        limits::NODES.check(self.outline.objects.len())?;
        Ok(flaw)
    }

    fn marks(&mut self, is_line: bool, rest: &str) -> Result<Option<Flaw>> {
        let index =
            |word| resolved(until_slash(word).0, self.seen.positions, self.total.positions).map(|it| it as u32 - 1);
        let Ok(vertices) = values(rest).map(index).collect::<Result<Vec<_>>>() else {
            return Ok(Some("skipped a point or line with a wrong vertex index"));
        };
        let material = self.material_name.is_some().then(|| self.material_index());
        let name = self.next_object.as_ref().or(self.outline.objects.last().map(|object| &object.name));
        let (name, runs) = (name.cloned().unwrap_or_default(), &mut self.outline.runs);
        if runs.last().is_none_or(|run| run.name != name || run.material != material) {
            runs.push(Run { name, material, points: Vec::new(), lines: Vec::new() });
        }
        limits::NODES.check(runs.len())?;
        match runs.last_mut() {
            Some(run) if is_line => run.lines.extend(vertices.windows(2).map(|ends| [ends[0], ends[1]])),
            run => run.into_iter().for_each(|run| run.points.extend(&vertices)),
        }
        Ok(None)
    }

    /// A missing or wrong attribute points at the zeros that `finish` puts after the file's own.
    fn corner(&mut self, word: &str) -> Result<Option<Flaw>> {
        let (seen, total, out) = (self.seen, self.total, &mut self.out.faces);
        let (position, mut rest) = until_slash(word);
        out.push(' ');
        push_index(out, position, seen.positions, total.positions).context("a face has a wrong vertex index")?;
        let mut flaw = None;
        for (seen, total) in [(seen.uvs, total.uvs), (seen.normals, total.normals)] {
            let index;
            (index, rest) = until_slash(rest);
            out.push('/');
            if !matches!(index, "" | "0") {
                if total > 0 && push_index(out, index, seen, total).is_ok() {
                    continue;
                }
                flaw = Some("a face refers to a normal or texture coordinate that does not exist");
            }
            if total > 0 {
                write!(out, "{}", total + 1)?;
            }
        }
        Ok(flaw)
    }

    fn material_index(&mut self) -> u32 {
        *self.material.get_or_insert_with(|| {
            *self.material_indices.entry(self.material_name.clone()).or_insert_with_key(|name| {
                self.outline.materials.push(name.clone());
                self.outline.materials.len() as u32 - 1
            })
        })
    }

    fn finish(mut self) -> (Tidied, Outline) {
        for (count, zeros) in [(self.total.uvs, "vt 0 0\n"), (self.total.normals, "vn 0 0 0\n")] {
            if count > 0 {
                self.out.vertices.push_str(zeros);
            }
        }
        (self.out, self.outline)
    }
}

fn smoothing(group: &str) -> Smoothing {
    match group.parse() {
        Ok(0) => Smoothing::Flat,
        Ok(group) => Smoothing::Group(group),
        Err(_) if group.eq_ignore_ascii_case("off") => Smoothing::Flat,
        Err(_) => Smoothing::Group(1),
    }
}

/// Appends a number in a spelling that Rust reads, if `word` is one.
fn push_number(out: &mut String, word: &str) -> Option<()> {
    out.push(' ');
    if word.parse::<f64>().is_ok() {
        out.push_str(word);
        return Some(());
    }
    write!(out, "{:e}", parse_number(word)?).ok()
}

fn until_slash(text: &str) -> (&str, &str) {
    text.bytes().position(|byte| byte == b'/').map_or((text, ""), |at| (&text[..at], &text[at + 1..]))
}

/// Appends an index counted from 1, given how many entries came before it and how many the file has.
fn push_index(out: &mut String, word: &str, seen: usize, total: usize) -> Result<()> {
    if word.parse().is_ok_and(|index: usize| 0 < index && index <= total) {
        out.push_str(word);
        return Ok(());
    }
    Ok(write!(out, "{}", resolved(word, seen, total)?)?)
}

fn resolved(word: &str, seen: usize, total: usize) -> Result<usize> {
    let whole = parse_number(word).filter(|number| number.fract() == 0.0);
    let index = whole.with_context(|| format!("{} is not a whole number", quoted(word)))? as i64;
    ensure!(index != 0, "indices start at 1, not 0");
    let resolved = if index < 0 { seen as i64 + 1 + index } else { index };
    ensure!((1..=total as i64).contains(&resolved), "{index} is out of range, with {total} vertices in the file");
    Ok(resolved as usize)
}
