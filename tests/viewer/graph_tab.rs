//! The Graph tab.

use std::fs;

use crate::desktop::{Desktop, changed};
use crate::places::*;
use crate::scenes::STILL_LIFE;

/// Its floor is glossy, and its shadows are not the default ones.
const POLISHED: &str = "version = 1
view = { eye = [0, 2, 5], target = [0, 0.5, 0] }
settings = { shadows = 'hard', 'shadows.size' = 128, 'ssao.radius' = 1, 'ssao.samples' = 4 }
object = [
    { shape = { type = 'plane', size = 9 }, material = { color = '#808080', metallic = 0.5, roughness = 0.25 } },
    { shape = 'cube', position = [0, 0.5, 0], rotation = [0, 30, 0], material = { color = '#c04020' } },
    { light = 'directional', rotation = [-35, 70, 0] },
]";

#[test]
fn the_switches_turn_each_technique_off_and_on_again() {
    let mut desktop = Desktop::new();
    fs::write(desktop.path("scene.toml"), POLISHED).unwrap();
    desktop.start(&["scene.toml"], "scene.toml");
    desktop.click(GRAPH_TAB);
    let switch = |desktop: &mut Desktop, rows: &[(&str, u32)]| {
        let first = desktop.picture();
        for &(key, row) in rows {
            desktop.click(technique(row));
            let share = changed(&first, &desktop.picture());
            assert!(share > 0.003, "turning {key} off changed {share} of the picture");
            desktop.act("key ctrl+s");
            let saved: toml_edit::DocumentMut = desktop.read("scene.toml").parse().unwrap();
            assert_eq!(saved["settings"][key].as_str(), Some("off"));

            desktop.click(technique(row));
            assert_eq!(changed(&first, &desktop.picture()), 0.0, "{key} was not restored");
        }
    };
    switch(&mut desktop, &[("shadows", 0)]);
    // Traced light leaves the screen-space effects little to add, so it is turned off for them.
    desktop.click(technique(1));
    switch(&mut desktop, &[("ssao", 2), ("ssr", 3), ("bilateral", 5)]);
    desktop.act("key ctrl+s");
    assert!(desktop.read("scene.toml").contains("hard"));
    desktop.quit("ctrl+q");
}

#[test]
fn an_image_is_shown_a_channel_at_a_time_with_its_values_under_the_cursor() {
    let mut desktop = Desktop::new();
    fs::write(desktop.path("scene.toml"), STILL_LIFE).unwrap();
    desktop.start(&["scene.toml", "--view", "gbuffer.material"], "scene.toml");
    desktop.click(GRAPH_TAB);
    desktop.click(CHANNEL_LIST);
    // The first after "All channels" is roughness, which is 0.6 unless a material says otherwise.
    desktop.click((CHANNEL_LIST.0, CHANNEL_LIST.1 + 46));
    assert_eq!(desktop.region(MIDDLE, (1, 1)).get_pixel(0, 0).0, [153; 3]);

    let plain = desktop.picture();
    desktop.act(&format!("mousemove {} {}", MIDDLE.0, MIDDLE.1));
    assert!(changed(&plain, &desktop.picture()) > 0.02, "the values should be beside the cursor");
    desktop.click(IMAGE_LIST);
    desktop.click((IMAGE_LIST.0, IMAGE_LIST.1 + 26));
    assert!(changed(&plain, &desktop.picture()) > 0.9);
    desktop.quit("ctrl+q");
}

#[test]
fn heat_maps_have_a_scale_in_their_own_colours() {
    let mut desktop = Desktop::new();
    let lit = STILL_LIFE.replace("object = [", "object = [{ light = 'point', position = [1, 2, 1] },");
    fs::write(desktop.path("scene.toml"), lit).unwrap();
    desktop.start(&["scene.toml", "--spp", "1", "--bounces", "1"], "scene.toml");
    let has = |wanted: fn([u8; 3]) -> bool| desktop.region((720, 630), (230, 60)).pixels().any(|pixel| wanted(pixel.0));
    let (full_tile, middling_error) =
        (|[r, g, b]: [u8; 3]| r > 230 && g < 30 && b < 30, |[r, g, b]: [u8; 3]| r > 150 && g < 70 && b > 110);
    assert!(!has(full_tile) && !has(middling_error));
    desktop.click(GRAPH_TAB);
    desktop.click(technique(11));
    assert!(has(full_tile));
    desktop.click(technique(11));
    desktop.act("key v v");
    assert!(!has(full_tile) && has(middling_error));
    desktop.act("key ctrl+s");
    desktop.quit("ctrl+q");
}
