//! What someone who is new to the viewer tries first.

use std::fs;

use crate::desktop::{Desktop, changed};
use crate::places::*;
use crate::scenes::{STILL_LIFE, still_life};
use crate::servers::until;

const BROKEN: &str = "version = 1\n[veiw]";
const ITS_ERROR: &str = "scene.toml:2: there is no key `veiw`";

#[test]
fn escape_closes_a_menu_before_it_drops_the_selection() {
    let mut desktop = still_life();
    let unselected = desktop.picture();
    desktop.click(MIDDLE);
    desktop.act("mousemove 1 1");
    let selected = desktop.picture();
    assert!(changed(&unselected, &selected) > 0.0);
    desktop.click(ADD);
    assert!(changed(&selected, &desktop.picture()) > 0.1);
    desktop.act("key Escape");
    assert_eq!(changed(&selected, &desktop.picture()), 0.0);
    desktop.act("key alt");
    desktop.act("key Escape");
    assert_eq!(changed(&selected, &desktop.picture()), 0.0);
    desktop.act("key Escape");
    assert_eq!(changed(&unselected, &desktop.picture()), 0.0);
    desktop.quit("ctrl+q");
}

#[test]
fn a_narrow_window_keeps_its_whole_toolbar() {
    let mut desktop = Desktop::new();
    fs::write(desktop.path("scene.toml"), STILL_LIFE).unwrap();
    desktop.start(&["scene.toml", "--spp", "1", "--bounces", "1"], "scene.toml");
    // The last button is Heat map: at the right edge, or at the end of a second row. It is orange while it is on.
    for (width, (x, y)) in [(960, (948, 39)), (800, (788, 39)), (500, (354, 67))] {
        desktop.act(&format!("windowsize --sync WINDOW {width} 480"));
        for on in [true, false] {
            desktop.click((x, y));
            assert_eq!(
                desktop.region((x + 2, y - 6), (1, 1)).get_pixel(0, 0).0 == [0x8a, 0x4f, 0x22],
                on,
                "at {width}"
            );
        }
    }
    desktop.quit("ctrl+q");
}

#[test]
fn a_new_texture_goes_on_the_selected_object() {
    let mut desktop = still_life();
    image::RgbImage::from_pixel(2, 2, [0, 255, 0].into()).save(desktop.path("green.png")).unwrap();
    desktop.click(MIDDLE);
    let red = |desktop: &Desktop| desktop.region((MIDDLE.0 + 50, MIDDLE.1 + 50), (1, 1)).get_pixel(0, 0)[0];
    let before = red(&desktop);
    desktop.click(ADD);
    desktop.click(ADD_TEXTURE);
    desktop.enter("green.png");
    until("the cube has lost its red", || red(&desktop) < before / 2);
    desktop.act("key ctrl+z");
    assert_eq!(red(&desktop), before);
    desktop.quit("ctrl+q");
}

#[test]
fn search_finds_the_camera_and_says_when_it_finds_nothing() {
    let mut desktop = still_life();
    desktop.click(SEARCH);
    desktop.enter("zzz");
    let results = desktop.region((970, 113), (290, 20));
    assert!(results.pixels().any(|pixel| pixel != results.get_pixel(0, 0)));

    let before = desktop.picture();
    desktop.click(SEARCH);
    desktop.enter("fov");
    desktop.click((1200, 126));
    desktop.enter("90");
    assert!(changed(&before, &desktop.picture()) > 0.1);
    desktop.quit("ctrl+q");
}

#[test]
fn a_broken_file_is_explained_in_a_window_and_can_be_tried_again() {
    let mut desktop = Desktop::new();
    fs::write(desktop.path("scene.toml"), BROKEN).unwrap();
    desktop.start(&["scene.toml"], "Untitled");
    assert!(desktop.read("log").contains(ITS_ERROR));
    let explained = desktop.picture();
    desktop.act("key Escape");
    assert!(changed(&explained, &desktop.picture()) > 0.1);
    assert_eq!(desktop.end("ctrl+q"), Some(1));
    assert_eq!(desktop.read("scene.toml"), BROKEN);

    desktop.start(&["scene.toml"], "Untitled");
    fs::write(desktop.path("scene.toml"), STILL_LIFE).unwrap();
    // Try again, whether the error takes one line or two.
    desktop.click((690, 390));
    assert_eq!(desktop.title(), "scene.toml - Halation");
    desktop.quit("ctrl+q");
}

#[test]
fn with_no_display_a_broken_file_fails_with_its_own_error() {
    let desktop = Desktop::new();
    for (text, error) in [(BROKEN, ITS_ERROR), (STILL_LIFE, "no display")] {
        fs::write(desktop.path("scene.toml"), text).unwrap();
        let output = desktop.halation().env_remove("DISPLAY").arg("scene.toml").output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains(error));
    }
}

/// A cube that is seen from inside, with no lamp.
const CLOSED_ROOM: &str = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1\nv -1 1 1
f 1 2 3 4\nf 8 7 6 5\nf 1 5 6 2\nf 4 3 7 8\nf 1 4 8 5\nf 2 6 7 3";

#[test]
fn a_closed_room_opens_with_ambient_light_and_is_offered_a_lamp_when_traced() {
    let mut desktop = Desktop::new();
    fs::write(desktop.path("room.obj"), CLOSED_ROOM).unwrap();
    let cheap = ["--set=gi.frames=2", "--set=aa.frames=2", "--set=gi.rays=1024", "--spp=1", "--bounces=1"];
    desktop.start(&[&["room.obj", "--eye=0,0,0.9", "--target=0,0,0"], &cheap[..]].concat(), "room.obj");
    let brightness = |desktop: &Desktop| desktop.region((400, 200), (1, 1)).get_pixel(0, 0).0[1];
    assert!(desktop.read("log").contains("No light reaches this room") && brightness(&desktop) > 60);
    desktop.act("key m");
    assert!(brightness(&desktop) < 30);
    desktop.act("key Return");
    assert!(brightness(&desktop) > 60);
    desktop.kill();
}
