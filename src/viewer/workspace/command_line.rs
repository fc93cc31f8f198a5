//! The `halation render` command that gives what the viewer shows.

use std::path::{Path, PathBuf};

use glam::DVec3;

use super::messages::Messages;
use super::render_job::RenderSpec;
use super::session::Session;
use crate::catalog::catalog;
use crate::formats::{EnvironmentName, scene_file};
use crate::passes::exposure;
use crate::render::{Movement, setup};
use crate::scene::{Camera, Environment, Projection, Scene};
use crate::settings::EXPOSURE;
use crate::settings::Settings;
use crate::viewer::system::Clipboard;

/// Copies the command that renders `spec`, and tells the user.
pub(super) fn copy(spec: &RenderSpec, session: &Session, clipboard: &Clipboard, messages: &mut Messages) {
    let copied = command(spec, session).and_then(|(command, is_snapshot)| {
        clipboard
            .copy(&command)
            .map_err(|error| anyhow::anyhow!("the clipboard cannot be used: {error}. It is: {command}"))?;
        Ok(is_snapshot)
    });
    match copied {
        Ok(false) => messages.note("Copied the command."),
        Ok(true) => messages.note("Copied the command. It names a copy of the scene as it is now, with its edits."),
        Err(error) => messages.error(format!("The command was not copied: {error:#}")),
    }
}

/// The command, and whether it names a snapshot of the scene because options cannot express all the edits.
fn command(spec: &RenderSpec, session: &Session) -> anyhow::Result<(String, bool)> {
    let described = session.document.source.as_ref().and_then(|(files, source)| scene_arguments(spec, files, source));
    let (is_snapshot, arguments) = match described {
        Some(arguments) => (false, arguments),
        None => {
            let copy =
                Scene { view: Some(spec.camera), settings: spec.settings.changes(), ..Scene::clone(&spec.scene) };
            (true, vec![session.storage.snapshot(&scene_file::with_own_lights(copy))?.to_string_lossy().into()])
        }
    };
    let quoted = arguments.into_iter().chain(output_arguments(spec)).map(|word| quoted(&word));
    Ok((format!("halation render {}", Vec::from_iter(quoted).join(" ")), is_snapshot))
}

/// The files and the options that turn `source` into the scene of `spec`, if options can.
fn scene_arguments(spec: &RenderSpec, files: &[PathBuf], source: &Scene) -> Option<Vec<String>> {
    let mut arguments = files.iter().map(|file| file.to_str().map(String::from)).collect::<Option<Vec<_>>>()?;
    let mut option = |name: &str, value: String| arguments.extend([format!("--{name}"), value]);
    let (scene, mut made) = (&*spec.scene, source.clone());
    let Environment { surroundings, haze, .. } = &scene.environment;
    if *surroundings == made.environment.surroundings {
        setup::light_if_dark(&mut made);
    } else {
        option("env", EnvironmentName::text_of(surroundings));
        (made.environment.surroundings, made.environment.intensity) = (surroundings.clone(), 1.0);
    }
    if std::mem::replace(&mut made.environment.haze, *haze) != *haze {
        option("haze", haze.to_string());
    }
    if let Some(section) = scene.section.filter(|_| scene.section != made.section) {
        option("section", comma_separated(&section.to_array()));
        made.section = scene.section;
    }

    let Camera { eye, target, lens, .. } = spec.camera.at_aspect(spec.size.x as f32 / spec.size.y as f32);
    option("eye", comma_separated(&eye.to_array()));
    option("target", comma_separated(&target.to_array()));
    match lens.projection {
        Projection::Perspective { fov } => option("fov", fov.to_string()),
        Projection::Orthographic { height } => option("ortho", height.to_string()),
    }
    let is_upright = Camera { up: DVec3::Y, ..spec.camera }.basis().abs_diff_eq(spec.camera.basis(), 1e-6);

    let own = Settings::of(source);
    for setting in &catalog().settings {
        // Unless it is given, `render` may choose a model's exposure.
        let is_open =
            setting.key == EXPOSURE.name && setup::are_models(files, source) && !spec.settings[exposure::AUTO];
        // Another that is given would turn it off, as an exposure does the meter.
        let is_needed = setting.off_once_given.as_ref().is_some_and(|key| spec.settings.get(key) != own.get(key));
        if is_open || is_needed || setting.get(&spec.settings) != setting.get(&own) {
            option("set", format!("{}={}", setting.key, setting.get(&spec.settings)));
        }
    }

    // Two scenes are the same if saving them would write the same file.
    let bare = |scene: Scene| {
        scene_file::fingerprint(&scene_file::with_own_lights(Scene {
            view: None,
            settings: Default::default(),
            ..scene
        }))
    };
    let has_lens = lens.near == source.view.map_or(0.0, |view| view.lens.near);
    (is_upright && has_lens && bare(made) == bare(scene.clone())).then_some(arguments)
}

fn output_arguments(spec: &RenderSpec) -> Vec<String> {
    let mut options = vec![("--size", format!("{}x{}", spec.size.x, spec.size.y))];
    options.extend((spec.time != 0.0).then(|| ("--time", spec.time.to_string())));
    options.extend(spec.time_limit.map(|seconds| ("--time-limit", seconds.to_string())));
    options.extend(match &spec.movement {
        Movement::Still => None,
        Movement::Turntable(count) => Some(("--turntable", count.to_string())),
        Movement::Tour(count) => Some(("--tour", count.to_string())),
        Movement::Animation(numbers) => Some(("--frames", format!("{}..{}", numbers.start, numbers.end - 1))),
    });
    options.extend((spec.movement != Movement::Still).then(|| ("--fps", spec.fps.to_string())));
    options.push(("-o", Path::to_string_lossy(&spec.path).into()));
    options.into_iter().flat_map(|(name, value)| [name.into(), value]).collect()
}

/// Joins `numbers` with commas, to twelve digits, as a scene file has them.
fn comma_separated(numbers: &[f64]) -> String {
    let largest = numbers.iter().fold(f64::MIN_POSITIVE, |most, number| most.max(number.abs()));
    let digits = (11.0 - largest.log10().floor()).clamp(0.0, 30.0) as usize;
    let short = |number: &f64| (format!("{number:.digits$}").parse().unwrap_or(*number) + 0.0).to_string();
    Vec::from_iter(numbers.iter().map(short)).join(",")
}

/// Quotes `word` as one literal argument for a POSIX shell, or for PowerShell on Windows.
fn quoted(word: &str) -> String {
    let plain = if cfg!(windows) { "-_./=:\\" } else { "-_./=:,+" };
    match word.chars().all(|letter| letter.is_ascii_alphanumeric() || plain.contains(letter)) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', if cfg!(windows) { "''" } else { r"'\''" })),
    }
}
