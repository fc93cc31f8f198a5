//! The `halation render` command that gives what the viewer shows.

use std::path::{Path, PathBuf};

use glam::{DVec3, UVec2};

use super::render_form::RenderForm;
use super::render_job::Order;
use super::state::Workspace;
use crate::formats::{EnvironmentName, scene_file};
use crate::render::{Movement, setup};
use crate::scene::{Camera, Environment, Projection, Scene};
use crate::settings::ALL;

/// The height of the picture of a view, which has the view's own shape.
const VIEW_HEIGHT: f32 = 1080.0;

impl Workspace {
    /// Copies the command for what the Render dialog asks if that is open, and otherwise for the view.
    pub fn copy_command(&mut self) {
        let copied = self.command().and_then(|(command, is_copy)| {
            self.clipboard
                .copy(&command)
                .map_err(|error| anyhow::anyhow!("the clipboard cannot be used: {error}. It is: {command}"))?;
            Ok(is_copy)
        });
        match copied {
            Ok(false) => self.messages.note("Copied the command."),
            Ok(true) => {
                self.messages.note("Copied the command. It names a copy of the scene as it is now, with its edits.")
            }
            Err(error) => self.messages.error(format!("The command was not copied: {error:#}")),
        }
    }

    /// With whether it names a copy of the scene, since options cannot say all that was changed.
    fn command(&mut self) -> anyhow::Result<(String, bool)> {
        let order = if self.render_form.is_open { self.order() } else { self.order_of_view() };
        let described = self.document.source.as_ref().and_then(|(files, source)| words(&order, files, source));
        let (is_copy, words) = match described {
            Some(words) => (false, words),
            None => {
                let copy = Scene {
                    view: Some(order.camera),
                    settings: order.settings.changes(),
                    ..Scene::clone(&order.scene)
                };
                (true, vec![self.storage.snapshot(&scene_file::with_own_lights(copy))?.to_string_lossy().into()])
            }
        };
        let quoted = words.into_iter().chain(output_words(&order)).map(|word| quoted(&word));
        Ok((format!("halation render {}", Vec::from_iter(quoted).join(" ")), is_copy))
    }

    fn order_of_view(&mut self) -> Order {
        let size = UVec2::new(((VIEW_HEIGHT * self.aspect).round() as u32).max(1), VIEW_HEIGHT as u32);
        let form = std::mem::replace(&mut self.render_form, RenderForm { size, ..RenderForm::default() });
        let order = self.order();
        self.render_form = form;
        order
    }
}

/// The files and the options that make the order's scene of `source`, if options can.
fn words(order: &Order, files: &[PathBuf], source: &Scene) -> Option<Vec<String>> {
    let mut words = files.iter().map(|file| file.to_str().map(String::from)).collect::<Option<Vec<_>>>()?;
    let mut option = |name: &str, value: String| words.extend([format!("--{name}"), value]);
    let (scene, mut made) = (&*order.scene, source.clone());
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
        option("section", listed(&section.to_array()));
        made.section = scene.section;
    }

    let Camera { eye, target, lens, .. } = order.camera;
    option("eye", listed(&eye.to_array()));
    option("target", listed(&target.to_array()));
    match lens.projection {
        Projection::Perspective { fov } => option("fov", fov.to_string()),
        Projection::Orthographic { height } => option("ortho", height.to_string()),
    }
    let is_upright = Camera { up: DVec3::Y, ..order.camera }.basis().abs_diff_eq(order.camera.basis(), 1e-6);

    let own = source.settings();
    for setting in ALL {
        // Unless it is given, `render` may choose a model's exposure.
        let is_open = setting.key == "exposure" && setup::are_models(files) && !order.settings.auto_exposure;
        // A given exposure would turn the meter off.
        let is_needed = setting.key == "exposure.auto" && order.settings.exposure != own.exposure;
        if is_open || is_needed || setting.get(&order.settings) != setting.get(&own) {
            option("set", format!("{}={}", setting.key, setting.get(&order.settings)));
        }
    }

    // What a save would write tells whether they are the same scene.
    let bare = |scene: Scene| {
        scene_file::fingerprint(&scene_file::with_own_lights(Scene {
            view: None,
            settings: Default::default(),
            ..scene
        }))
    };
    let has_lens = lens.near == source.view.map_or(0.0, |view| view.lens.near);
    (is_upright && has_lens && bare(made) == bare(scene.clone())).then_some(words)
}

fn output_words(order: &Order) -> Vec<String> {
    let mut options = vec![("--size", format!("{}x{}", order.size.x, order.size.y))];
    options.extend((order.time != 0.0).then(|| ("--time", order.time.to_string())));
    options.extend(order.time_limit.map(|seconds| ("--time-limit", seconds.to_string())));
    options.extend(match &order.movement {
        Movement::Still => None,
        Movement::Turntable(count) => Some(("--turntable", count.to_string())),
        Movement::Tour(count) => Some(("--tour", count.to_string())),
        Movement::Animation(numbers) => Some(("--frames", format!("{}..{}", numbers.start, numbers.end - 1))),
    });
    options.extend((order.movement != Movement::Still).then(|| ("--fps", order.fps.to_string())));
    options.push(("-o", Path::to_string_lossy(&order.path).into()));
    options.into_iter().flat_map(|(name, value)| [name.into(), value]).collect()
}

/// To twelve digits, as a scene file has them.
fn listed(numbers: &[f64]) -> String {
    let largest = numbers.iter().fold(f64::MIN_POSITIVE, |most, number| most.max(number.abs()));
    let digits = (11.0 - largest.log10().floor()).clamp(0.0, 30.0) as usize;
    let short = |number: &f64| (format!("{number:.digits$}").parse().unwrap_or(*number) + 0.0).to_string();
    Vec::from_iter(numbers.iter().map(short)).join(",")
}

/// So that a POSIX shell, or PowerShell on Windows, takes it as one word and acts on none of it.
fn quoted(word: &str) -> String {
    let plain = if cfg!(windows) { "-_./=:\\" } else { "-_./=:,+" };
    match word.chars().all(|letter| letter.is_ascii_alphanumeric() || plain.contains(letter)) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', if cfg!(windows) { "''" } else { r"'\''" })),
    }
}
