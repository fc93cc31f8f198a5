//! USD, as text, as a crate or as a package. openusd composes the stage, and this walks it.

mod counts;
mod geometry;
mod instancer;
mod layers;
mod lights;
mod material;
mod prim;
mod reader;
mod skeleton;
mod walk;
mod xform;

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use openusd::usd::Stage;

use self::layers::Layers;
use self::reader::Reader;
use super::error::{InFile, contained};
use super::geometry::report_dropped;
use super::{Error, Report, draft};
use crate::scene::{Animation, Scene};

/// Parsing, composing and walking all recurse, as deep as `limits::NESTING`. Only what is used is ever mapped.
const STACK_BYTES: usize = 256 << 20;

pub(super) fn load(path: &Path, report: &mut Report) -> Result<Scene, Error> {
    report.progress.set("Composing", 0.1);
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let reading = thread.spawn_scoped(scope, || contained(|| Ok(read(path, report))).in_file(path)?);
        reading.in_file(path)?.join().unwrap_or_else(|_| Err(Error::new(path, "the data is corrupt")))
    })
}

fn read(path: &Path, report: &mut Report) -> Result<Scene, Error> {
    let layers = Layers::default();
    let stage = open(path, &layers).map_err(|fault| layers.explain(path, fault));
    let walked = stage.and_then(|stage| {
        let mut reader = Reader::new(path, stage, layers.clone(), report);
        walk::stage(&mut reader).map_err(|fault| layers.explain(path, fault))?;
        for fault in reader.stage.composition_errors() {
            reader.report.warn(Error::new(path, fault));
        }
        let Reader { scene, keys, materials, left_out, dropped, .. } = reader;
        Ok((scene, keys, materials, left_out, dropped))
    });
    layers.note_files(path, report);
    let (mut scene, keys, materials, left_out, dropped) = walked?;
    if scene.meshes.is_empty() && dropped == 0 {
        let reasons =
            report.warnings.iter().cloned().chain(left_out.iter().map(|thing| format!("{thing} are not read")));
        let reason = reasons.take(1).map(|reason| format!(" ({reason})")).collect::<String>();
        return Err(Error::new(path, format!("the stage has nothing to show{reason}")));
    }
    report.warn_left_out(path, left_out);
    report_dropped(path, dropped, scene.meshes.len(), report)?;
    if !keys.channels.is_empty() {
        scene.animations.push(Animation { name: "Timeline".into(), enabled: true, channels: keys.channels });
    }
    draft::finish(path, materials.drafts, materials.images, &mut scene, report);
    Ok(scene)
}

fn open(path: &Path, layers: &Layers) -> Result<Stage> {
    let name = path.to_str().context("USD needs a path that is valid Unicode")?;
    contained(|| Ok(Stage::builder().resolver(layers.clone()).open(name)))?
        .map_err(|fault| anyhow!("this is not valid USD: {}", fault.root_cause()))
}
