//! How openusd reaches files: within the limits, and only after each layer has been vetted.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Cursor};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Result, ensure};
use openusd::ar::{self, Asset, DefaultResolver, ResolvedPath, Resolver};

use super::counts;
use crate::formats::archive::{self, Archive};
use crate::formats::file::read_bytes;
use crate::formats::text::Text;
use crate::formats::{Error, Report, limits};

#[derive(Clone, Default)]
pub(super) struct Layers(Rc<RefCell<Seen>>);

#[derive(Default)]
struct Seen {
    packages: HashMap<String, Archive<BufReader<File>>>,
    read: Vec<PathBuf>,
    missing: Vec<PathBuf>,
    /// Why the latest layer to be refused was.
    refusal: Option<String>,
    /// The latest layer of text, in case it does not parse.
    text: Option<String>,
}

impl Layers {
    /// The bytes of a file, or of one in a package: `package.usdz[file]`.
    pub fn bytes(&self, path: &str) -> Result<Vec<u8>> {
        let seen = &mut *self.0.borrow_mut();
        let Some((package, inner)) = ar::split_package_relative_path_outer(path) else {
            seen.read.push(path.into());
            return read_bytes(Path::new(path));
        };
        ensure!(!ar::is_package_relative_path(&inner), "a USDZ within a USDZ is not read");
        seen.package(&package)?.read(&inner)
    }

    fn vetted(&self, path: &str) -> Result<Vec<u8>> {
        let bytes = self.bytes(path)?;
        self.0.borrow_mut().text = None;
        if bytes.starts_with(counts::SIGNATURE) {
            counts::vet(&bytes)?;
        } else if bytes.starts_with(archive::SIGNATURE) || path.to_lowercase().ends_with(".usdz") {
            Archive::new(Cursor::new(&bytes))?;
        } else {
            let text = Text::decode(bytes).string;
            ensure!(text.trim_start().starts_with("#usda"), "this is not USD");
            limits::NESTING.check(deepest_bracket(&text))?;
            self.0.borrow_mut().text = Some(text.clone());
            return Ok(text.into());
        }
        Ok(bytes)
    }

    /// A `fault` of openusd's in plainer words, and with its line if it has one.
    pub fn explain(&self, path: &Path, fault: anyhow::Error) -> Error {
        let seen = self.0.borrow();
        if let Some(refusal) = &seen.refusal {
            return Error::new(path, refusal);
        }
        let line = seen.text.as_deref().filter(|_| seen.read.len() == 1).and_then(|text| {
            let mut parser = openusd::usda::parser::Parser::new(text);
            parser.parse().err().and(parser.last_error_highlight()).map(|place| place.line)
        });
        line.map_or(Error::new(path, &fault), |line| Error::at_line(path, line, &fault))
    }

    pub fn note_files(&self, root: &Path, report: &mut Report) {
        let (seen, root) = (self.0.borrow(), root.canonicalize().unwrap_or_default());
        seen.read.iter().filter(|&path| *path != root).for_each(|path| report.note_read(path));
        let is_layer = |path: &&PathBuf| crate::formats::file::extension_of(path).starts_with("usd");
        seen.missing.iter().filter(is_layer).for_each(|path| report.note_missing(path));
    }
}

impl Seen {
    fn package(&mut self, path: &str) -> Result<&mut Archive<BufReader<File>>> {
        use std::collections::hash_map::Entry;
        Ok(match self.packages.entry(path.into()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                ensure!(Path::new(path).is_file(), "there is no such file");
                place.insert(Archive::new(BufReader::new(File::open(path)?))?)
            }
        })
    }
}

impl Resolver for Layers {
    fn create_identifier(&self, asset: &str, anchor: Option<&ResolvedPath>) -> String {
        let asset = if anchor.is_some() { asset.replace('\\', "/") } else { asset.into() };
        DefaultResolver::new().create_identifier(&asset, anchor)
    }

    fn resolve(&self, asset: &str) -> Option<ResolvedPath> {
        let seen = &mut *self.0.borrow_mut();
        let is_there = match ar::split_package_relative_path_outer(asset) {
            Some((package, inner)) => seen.package(&package).is_ok_and(|package| package.find(&inner).is_some()),
            None => Path::new(asset).is_file(),
        };
        if !is_there && seen.missing.len() < limits::WARNINGS {
            seen.missing.push(asset.into());
        }
        // Where a map should have been is still the best clue to where it is.
        let is_image = !crate::formats::file::extension_of(Path::new(asset.trim_end_matches(']'))).starts_with("usd");
        (is_there || is_image && !asset.is_empty()).then(|| ResolvedPath::new(asset))
    }

    fn resolve_for_new_asset(&self, _: &str) -> Option<ResolvedPath> {
        None
    }

    fn open_asset(&self, path: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        let bytes = self.vetted(&path.to_string_lossy()).map_err(|fault| format!("{fault:#}"));
        self.0.borrow_mut().refusal = bytes.as_ref().err().cloned();
        Ok(Box::new(Cursor::new(bytes.map_err(io::Error::other)?)))
    }
}

/// Brackets in strings and comments count too, which real files keep balanced.
fn deepest_bracket(text: &str) -> usize {
    let step = |depth: &mut usize, byte: u8| {
        match byte {
            b'(' | b'[' | b'{' => *depth += 1,
            b')' | b']' | b'}' => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some(*depth)
    };
    text.bytes().scan(0, step).max().unwrap_or(0)
}
