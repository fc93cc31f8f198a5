//! Measuring, cutting and walking.

use std::fs;

use crate::desktop::{Desktop, changed};
use crate::places::*;
use crate::scenes::still_life;
use crate::servers::until;

fn opened(scene: &str) -> Desktop {
    let mut desktop = Desktop::new();
    fs::write(
        desktop.path("scene.toml"),
        format!("version = 1\nsettings = {{ gi = 'off', ssr = 'off', ssao = 'off', shadows = 'off' }}\n{scene}"),
    )
    .unwrap();
    desktop.start(&["scene.toml"], "scene.toml");
    desktop
}

/// The numbers of an option in the command that renders the view.
fn option(desktop: &Desktop, name: &str) -> Vec<f64> {
    desktop.act("key ctrl+k");
    let command = desktop.clipboard();
    let value = command.split(' ').skip_while(|word| *word != name).nth(1).unwrap_or_else(|| panic!("{command}"));
    value.split(',').map(|number| number.parse().unwrap()).collect()
}

#[test]
fn the_edge_of_a_cube_is_measured_between_its_corners() {
    let mut desktop = opened("view.eye = [3, 2, 5]\n[[object]]\nshape = { type = 'cube', size = 1.25 }");
    desktop.act("key 4");
    desktop.act("key n");
    // From the front it fills ten elevenths of the view's 641 pixels. One click is inside a corner, and one outside.
    desktop.click((MIDDLE.0 - 286, MIDDLE.1 + 286));
    desktop.click((MIDDLE.0 + 296, MIDDLE.1 + 294));
    desktop.click(COPY_DISTANCE);
    assert_eq!(desktop.clipboard(), "1.25");

    // A second one stays beside it, and takes its place in the list when it is removed.
    desktop.click((MIDDLE.0 - 286, MIDDLE.1 + 286));
    desktop.click((MIDDLE.0 + 250, MIDDLE.1 - 200));
    let both = desktop.screenshot("halation-001.png");
    desktop.click(REMOVE_MEASUREMENT);
    desktop.click(COPY_DISTANCE);
    assert!(desktop.clipboard().parse::<f64>().unwrap() > 1.5);
    assert!(changed(&both, &desktop.screenshot("halation-002.png")) > 0.002);
    desktop.act("key ctrl+z");
    desktop.act("key ctrl+s");
    assert_eq!(desktop.read("scene.toml").matches("[[measurement]]").count(), 2);
    desktop.quit("ctrl+q");
}

#[test]
fn a_walker_goes_up_to_a_wall_and_no_farther() {
    let room =
        "[[object]]\nshape = { type = 'cube', size = [4, 3, 6] }\nposition = [0, 1.5, 0]\nmaterial.double_sided = true";
    let mut desktop = opened(&format!("view = {{ eye = [0, 2.5, -1], target = [0, 2.5, -9] }}\n{room}"));
    desktop.act("key 3");
    assert_eq!(option(&desktop, "--eye"), [0.0, 1.65, -1.0]);
    let step = || {
        desktop.act("keydown shift keydown w sleep 0.5 keyup w keyup shift");
        option(&desktop, "--eye")
    };
    until("the wall is reached", || step()[2] < -2.7);
    let eye = step();
    assert!((eye[2] + 2.75).abs() < 0.01 && eye[1] == 1.65, "{eye:?}");

    desktop.act("key Home");
    desktop.act("key i");
    let inside = option(&desktop, "--eye");
    assert!(inside[0].abs() < 2.0 && inside[1] == 1.65 && inside[2].abs() < 3.0, "{inside:?}");
    desktop.quit("ctrl+q");
}

#[test]
fn a_section_is_dragged_and_every_way_of_examining_switches_both_ways() {
    let mut desktop = still_life();
    let plain = desktop.picture();
    for key in ["k", "shift+g", "shift+x"] {
        desktop.act(&format!("key {key}"));
        assert!(changed(&plain, &desktop.picture()) > 0.001, "{key}");
        desktop.act(&format!("key {key}"));
        assert_eq!(changed(&plain, &desktop.picture()), 0.0, "{key}");
    }
    desktop.act("key shift+x");
    desktop.drag(MIDDLE, (MIDDLE.0, MIDDLE.1 + 40));
    let section = option(&desktop, "--section");
    assert!(section[..3] == [0.0, 0.0, 1.0] && (0.3..1.2).contains(&section[3]), "{section:?}");
    desktop.click(SECTION_POSITION);
    desktop.enter("0.25");
    assert_eq!(option(&desktop, "--section"), [0.0, 0.0, 1.0, 0.25]);
    desktop.kill();
}

#[test]
fn a_double_click_closes_in_on_the_spot_and_selects_nothing() {
    let mut desktop = opened("view.eye = [0, 0, 5.5]\nobject = [{ shape = 'cube' }]");
    // Clicks are timed by frames, which a busy machine can hold so far apart that they count as two.
    until("a double click is seen", || {
        desktop.act("key Escape");
        desktop.act(&format!("mousemove {} {} click --repeat 2 --delay 1 1", MIDDLE.0, MIDDLE.1));
        option(&desktop, "--eye")[2] < 5.0
    });
    assert!((option(&desktop, "--eye")[2] - 2.5).abs() < 0.01 && option(&desktop, "--target")[2] == 0.5);
    desktop.act("key Delete");
    assert_eq!(desktop.title(), "scene.toml - Halation");
    desktop.quit("ctrl+q");
}
