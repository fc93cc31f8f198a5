//! The viewer in a real window under Xvfb, driven by xdotool, with validation on.
#![cfg(target_os = "linux")]

mod desktop;
mod examining;
mod first_use;
mod graph_tab;
mod places;
#[path = "../cli/probe.rs"]
mod probe;
mod rendering;
mod scenes;
mod servers;

use std::fs;

use desktop::{Desktop, changed};
use places::*;
use scenes::{STILL_LIFE, still_life};
use servers::until;

#[test]
fn the_showcase_can_be_looked_at_changed_resized_and_photographed() {
    const SSR_ROW: u32 = 3;
    let mut desktop = Desktop::new();
    desktop.start(&[], "Showcase");
    let first = desktop.picture();
    desktop.drag(MIDDLE, (MIDDLE.0 + 60, MIDDLE.1 + 10));
    let orbited = desktop.picture();
    assert!(changed(&first, &orbited) > 0.2);

    // The noise of indirect light depends on the frames of the drag, until a change of settings starts it afresh.
    desktop.click(GRAPH_TAB);
    let [without, with, again] = [(); 3].map(|()| {
        desktop.click(technique(SSR_ROW));
        desktop.picture()
    });
    assert!(changed(&without, &with) > 0.01);
    assert_eq!(changed(&without, &again), 0.0);

    let large = desktop.screenshot("halation-001.png");
    desktop.act("windowsize --sync WINDOW 1 1");
    desktop.act("windowunmap --sync WINDOW");
    desktop.act("windowmap --sync WINDOW windowsize --sync WINDOW 900 500 windowfocus --sync WINDOW key F10");
    assert_eq!(desktop.screenshot("halation-002.png").dimensions(), (900, 500));
    assert!(image::open(desktop.path("halation-001.png")).unwrap().into_rgb8() == large);
    desktop.quit("ctrl+q");
}

#[test]
fn a_scene_is_built_saved_found_again_and_rendered_as_it_was_seen() {
    let mut desktop = Desktop::new();
    fs::write(desktop.path("scene.toml"), "version = 1\nview.eye = [0, 0, 6]\nsettings.ssr = 'off'").unwrap();
    desktop.start(&["scene.toml"], "scene.toml");
    desktop.click(CHEAPER_SETTINGS);
    desktop.click(ADD);
    desktop.click(ADD_CUBE);
    // The view is 2 * 6 * tan(22.5°) metres high and 641 pixels, so this is 1 m along the red arrow.
    desktop.drag((MIDDLE.0 + 60, MIDDLE.1), (MIDDLE.0 + 189, MIDDLE.1 + 30));
    for colour in ["20c040", "ff00ff"] {
        desktop.click(BASE_COLOUR);
        desktop.enter(colour);
    }
    desktop.act("key ctrl+z");
    assert_eq!(desktop.title(), "scene.toml* - Halation");
    desktop.act("key ctrl+shift+s");
    desktop.enter("built");
    assert_eq!(desktop.title(), "built.toml - Halation");
    desktop.quit("ctrl+q");

    let saved: toml_edit::DocumentMut = desktop.read("built.toml").parse().unwrap();
    let cube = saved["object"].as_array_of_tables().unwrap().iter().last().unwrap();
    assert_eq!(
        (cube["position"].to_string().trim(), cube["material"]["color"].as_str()),
        ("[1, 0, 0]", Some("#20c040"))
    );

    desktop.start(&[], "built.toml");
    desktop.click(CHEAPER_SETTINGS);
    desktop.click((MIDDLE.0 + 129, MIDDLE.1));
    let seen = desktop.screenshot("halation-001.png");
    desktop.quit("ctrl+q");
    let [red, green, _] = seen.get_pixel(seen.width() / 2 + 129, seen.height() / 2).0;
    assert!(green / 2 > red, "the cube should be green");
    let size = format!("{}x{}", seen.width(), seen.height());
    assert!(
        desktop
            .halation()
            .args(["render", "built.toml", "--size", &size, "-o", "built.png"])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(changed(&seen, &image::open(desktop.path("built.png")).unwrap().into_rgb8()), 0.0);
}

#[test]
fn unsaved_work_outlives_a_crash_and_is_asked_about_on_closing() {
    let mut desktop = still_life();
    desktop.click(MIDDLE);
    desktop.act("key F2");
    desktop.enter("Rescued");
    let autosaves = desktop.path("state/halation/autosave");
    let autosaved = || {
        fs::read_dir(&autosaves).unwrap().flatten().any(|file| {
            file.path().extension().is_some_and(|end| end == "toml")
                && fs::read_to_string(file.path()).is_ok_and(|text| text.contains("Rescued"))
        })
    };
    until("the autosave is written", autosaved);
    desktop.kill();
    assert_eq!(desktop.read("scene.toml"), STILL_LIFE);

    desktop.start(&["scene.toml"], "scene.toml");
    desktop.act("key Return");
    assert_eq!(desktop.title(), "scene.toml* - Halation");
    for key in ["ctrl+q", "Escape", "ctrl+q"] {
        desktop.act(&format!("key {key}"));
    }
    desktop.quit("Return");
    assert!(desktop.read("scene.toml").contains("name = \"Rescued\"") && !autosaved());
}

#[test]
fn alt_captures_the_cursor_and_frees_it_without_a_jump() {
    let mut desktop = still_life();
    desktop.act("mousemove 400 200");
    let before = desktop.picture();
    desktop.act("key alt");
    assert_eq!(changed(&before, &desktop.picture()), 0.0);
    desktop.act("mousemove_relative 1 0 mousemove_relative 80 0");
    let turned = desktop.picture();
    assert!(changed(&before, &turned) > 0.05);
    desktop.act("key alt");
    assert!(desktop.xdotool("getmouselocation").starts_with("x:400 y:200 "));
    desktop.act("mousemove_relative 80 0");
    assert_eq!(changed(&turned, &desktop.picture()), 0.0);

    desktop.xdotool("keydown w");
    until("the camera flies forward", || changed(&turned, &desktop.picture()) > 0.1);
    desktop.act("keyup w");
    desktop.quit("ctrl+q");
}

#[test]
fn a_model_reloads_with_the_camera_kept_unless_it_is_broken() {
    let mut desktop = Desktop::new();
    let model = desktop.path("sail.obj");
    let sail = |height: f32| format!("v -1 0 0\nv 1 0 0\nv 0 {height} 0\nf 1 2 3\n");
    fs::write(&model, sail(2.0)).unwrap();
    desktop
        .start(&["sail.obj", "--set=ssr=off", "--set=gi=off", "--set=aa=fxaa", "--set=exposure.auto=off"], "sail.obj");
    desktop.drag(MIDDLE, (MIDDLE.0 + 60, MIDDLE.1));
    let tall = desktop.picture();

    fs::write(&model, "").unwrap();
    until("the failure is reported", || desktop.read("log").contains("sail.obj: the file is empty"));
    desktop.settle();
    assert_eq!(changed(&tall, &desktop.picture()), 0.0);
    fs::write(&model, sail(1.0)).unwrap();
    until("the sail is lower", || changed(&tall, &desktop.picture()) > 0.05);
    fs::write(&model, sail(2.0)).unwrap();
    until("the first picture is back", || changed(&tall, &desktop.picture()) == 0.0);
    desktop.quit("ctrl+q");
}
