//! The commands that render, run as a user runs them.

mod comparing;
mod exports;
mod folder;
#[cfg(unix)]
mod full_disk;
mod inputs;
mod merging;
mod offline_scenes;
mod probe;
mod resuming;
#[cfg(target_os = "linux")]
mod signals;
mod staging;
#[cfg(unix)]
mod terminal;
mod video;

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use folder::{Folder, SCENE};
use serde_json::Value;

#[test]
fn every_output_format_is_written_and_the_same_arguments_give_the_same_image() {
    let folder = Folder::new();
    for name in ["a.png", "b.ppm", "c.jpg", "d.exr"] {
        folder.render(&format!("-o {name}"));
        assert_eq!(folder.image(name).to_rgb8().dimensions(), (48, 27));
    }
    assert!(folder.image("a.png").to_rgb8() == folder.image("b.ppm").to_rgb8());

    folder.render("--transparent -o clear.png");
    let clear = folder.image("clear.png").to_rgba8();
    assert_eq!((clear.get_pixel(0, 0)[3], clear.get_pixel(24, 26)[3]), (0, 255));
}

#[test]
fn a_scene_with_no_lights_gets_a_sun_unless_it_declines() {
    let folder = Folder::new();
    fs::write(folder.0.path().join("dark.toml"), format!("{SCENE}\nenvironment.default_sun = false")).unwrap();
    folder.render("-o sunny.exr");
    folder.render("--sun none -o none.exr");
    folder.run("render dark.toml --size 48x27 -o dark.exr", 0);
    assert!(folder.difference("dark.exr", "none.exr") == 0.0 && folder.difference("sunny.exr", "none.exr") > 0.1);
}

#[test]
fn wrong_usage_exits_with_2_and_a_failure_with_1() {
    let folder = Folder::new();
    assert!(folder.run("render -o a.png --set shadow=pcf", 2).contains("`shadows`"));
    assert!(folder.run("render -o a.png --set shadows=pfc", 2).contains("`pcf`"));
    for flags in ["--size 0x4", "--size 99999x99999", "--eye 1,2", "--sun 0,0,0", "--fov nan", "--frames 5..2"] {
        folder.run(&format!("render -o a.png {flags}"), 2);
    }
    assert!(folder.run("render absent.obj -o a.png", 1).contains("absent.obj"));
    assert!(folder.run("render scene.toml -o absent/a.png", 1).contains("absent"));
    assert!(folder.run("render scene.toml -o a.png --view nromals", 1).contains("`normals`"));
    assert!(folder.run("render scene.toml -o a.png --gpu 99", 1).contains("99"));
    assert!(folder.run("render scene.toml -o a.png --capture", 1).contains("RenderDoc"));
    assert!(folder.run("scene.toml", 1).contains("halation render"));
    assert!(!folder.0.path().join("a.png").exists());
}

#[test]
fn with_no_driver_the_error_says_what_to_install_and_info_still_works() {
    let folder = Folder::new();
    let driverless = |line| folder.command(line).env("VK_ICD_FILENAMES", "none.json").output().unwrap();
    let output = driverless("render scene.toml -o a.png");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("mesa-vulkan-drivers"));
    assert!(driverless("info scene.toml").status.success());
}

#[test]
fn merged_ranges_are_the_image_of_one_run() {
    let folder = Folder::new();
    folder.render("--mode path --spp 8 -o whole.exr");
    folder.render("--mode path --spp 3 -o first.exr");
    folder.render("--mode path --spp 5 --first-sample 3 -o rest.exr");
    assert!(folder.run("merge rest.exr first.exr -o merged.exr", 0).contains("8 samples"));
    assert!(folder.difference("merged.exr", "whole.exr") < 1e-10);
    assert!(folder.difference("first.exr", "whole.exr") > 1e-4);

    folder.render("--mode path --spp 2 --set exposure=-2 -o dim.exr");
    folder.render("--mode path --spp 2 --set exposure=-2 --set tonemap.dither=off -o direct.png");
    folder.run("merge dim.exr -o dim.png", 0);
    assert!(folder.difference("dim.png", "direct.png") < 1e-4);

    assert!(folder.run("merge whole.exr rest.exr -o twice.exr", 1).contains("overlap"));
    folder.render("--mode path --spp 5 --first-sample 3 --fov 30 -o other.exr");
    assert!(folder.run("merge first.exr other.exr -o mixed.exr", 1).contains("other.exr"));
}

#[test]
fn a_time_limit_writes_the_samples_so_far() {
    let folder = Folder::new();
    let result = folder.json("render scene.toml --size 48x27 --mode path --spp 10000000 --time-limit 2 -o part.exr");
    let samples = result["images"][0]["samples"].as_u64().unwrap();
    assert!((1..10_000_000).contains(&samples));
    folder.render(&format!("--mode path --spp {samples} -o same.exr"));
    assert_eq!(folder.difference("part.exr", "same.exr"), 0.0);
}

#[test]
fn resuming_renders_only_what_is_missing_or_different() {
    let folder = Folder::new();
    let written = |flags: &str| {
        let result = folder.json(&format!("render scene.toml --size 48x27 --mode path --resume -o f#.exr {flags}"));
        Vec::from_iter(result["images"].as_array().unwrap().iter().map(|it| it["file"].as_str().unwrap().to_owned()))
    };
    assert_eq!(written("--spp 2 --frames 0..1"), ["f0.exr", "f1.exr"]);
    fs::write(folder.0.path().join("f0.exr"), "cut short").unwrap();
    assert_eq!(written("--spp 2 --frames 0..2"), ["f0.exr", "f2.exr"]);
    assert_eq!(written("--spp 3 --frames 1..1"), ["f1.exr"]);
    assert_eq!(written("--spp 3 --frames 1..1 --seed 1"), ["f1.exr"]);
    assert_eq!(written("--spp 3 --frames 1..1 --seed 1 --layers=id"), ["f1.exr"]);
}

#[test]
fn a_resumed_turntable_has_the_exposure_of_its_first_picture() {
    let folder = Folder::new();
    let command = "render scene.toml --size 48x27 --turntable 3 --env none --sun 1,0.3,0,0.05 --set exposure.auto=on";
    let run = || folder.json(&format!("{command} --resume -o t#.jpg"));
    run();
    let path = folder.0.path().join("t1.jpg");
    let whole = fs::read(&path).unwrap();
    fs::write(&path, &whole[..whole.len() - 9]).unwrap();
    assert_eq!(run()["kept"], serde_json::json!(["t0.jpg", "t2.jpg"]));
    assert!(fs::read(&path).unwrap() == whole);
}

#[test]
fn layers_are_named_and_survive_a_merge() {
    let folder = Folder::new();
    folder.render("--mode path --spp 1 --layers -o a.exr");
    folder.render("--mode path --spp 1 --first-sample 1 --layers=depth -o b.exr");
    folder.run("merge b.exr a.exr -o both.exr", 0);
    let channels = |name: &str| {
        let image = exr::prelude::read_first_flat_layer_from_file(folder.0.path().join(name)).unwrap();
        Vec::from_iter(image.layer_data.channel_data.list.into_iter().map(|it| (it.name.to_string(), it.sample_data)))
    };
    assert_eq!(Vec::from_iter(channels("b.exr").into_iter().map(|(name, _)| name)), ["B", "G", "R", "depth.Z"]);
    assert!(channels("a.exr").len() == 11 && channels("a.exr")[3..] == channels("both.exr")[3..]);
    assert!(folder.run("render scene.toml --layers -o flat.png", 1).contains("only an .exr"));
}

#[test]
fn without_open_image_denoise_the_filter_is_used_with_a_notice() {
    let folder = Folder::new();
    let mut command = folder.command("render scene.toml --size 48x27 --preset final --spp 2 -o missing.exr");
    let output = command.env("HALATION_OIDN", "nowhere.so").output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && said.contains("HALATION_OIDN") && said.contains("nowhere.so"), "{said}");
    folder.render("--preset final --spp 2 --set denoise.method=filter -o filter.exr");
    assert_eq!(folder.difference("missing.exr", "filter.exr"), 0.0);
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_samples_so_far() {
    let folder = Folder::new();
    let mut command = folder.command("render scene.toml --size 48x27 --mode path --spp 10000000 -o part.png");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.ends_with("s left")));
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    assert!(lines.any(|line| line.contains("stopped at")));
    assert!(child.wait().unwrap().success());
    assert!(folder.image("part.png").to_rgb8().pixels().any(|pixel| pixel[0] / 2 > pixel[1]), "the cube is red");
}

#[test]
fn frames_and_turntables_are_numbered_and_match_single_renders() {
    let folder = Folder::new();
    folder.render("--frames 1..2 --fps 4 -o walk_##.exr");
    folder.render("--time 0.5 -o half.exr");
    assert!(folder.difference("walk_02.exr", "half.exr") < 1e-8);
    assert!(folder.difference("walk_01.exr", "half.exr") > 1e-4);

    // With no saved view, every moment is framed alike.
    fs::write(folder.0.path().join("bare.toml"), "version = 1\nobject = [{ shape = 'cube', sway = [1, 0, 0] }]")
        .unwrap();
    folder.run("render bare.toml --size 48x27 --frames 1..1 --fps 1 -o bare#.exr", 0);
    folder.run("render bare.toml --size 48x27 --time 1 -o bare.exr", 0);
    assert_eq!(folder.difference("bare1.exr", "bare.exr"), 0.0);

    folder.render("--turntable 2 -o turn.exr");
    folder.render("--eye 0,2,-5 -o behind.exr");
    assert!(folder.difference("turn-0001.exr", "behind.exr") < 1e-4);
    assert!(folder.difference("turn-0000.exr", "behind.exr") > 1e-3);
}

#[test]
fn a_preset_gives_way_to_other_options_and_a_turntable_shares_one_exposure() {
    let folder = Folder::new();
    let passes = |flags: &str| folder.run(&format!("graph scene.toml --size 48x27 {flags}"), 0);
    let realistic = passes("--preset realistic");
    assert!(["gi.resolve", "taa", "exposure.meter"].iter().all(|name| realistic.contains(name)));
    assert!(
        !passes("--set gi=off --preset realistic").contains("gi.resolve")
            && !passes("--mode raster").contains("gi.resolve")
    );
    assert!(passes("--preset final").contains("denoise.compose"));
    folder.run("render scene.toml --preset best -o x.png", 2);

    // The cube is lit in front, and far darker behind.
    let flags = "--env 0.002,0.002,0.002 --sun 0,0,1,0.1 --target 0.6,0.5,0 --fov 5 --set exposure.auto=on";
    folder.render(&format!("{flags} --eye 0.6,0.5,4 --turntable 2 -o turn.png"));
    folder.render(&format!("{flags} --eye 0.6,0.5,-4 -o behind.png"));
    let red = |name: &str| image::open(folder.0.path().join(name)).unwrap().into_rgb8().get_pixel(24, 13).0[0];
    assert!(red("turn-0000.png") > 150 && red("behind.png") > 150 && red("turn-0001.png") < 100);
}

#[test]
fn bench_measures_motion_and_uses_its_truths_again() {
    let folder = Folder::new();
    let line = "bench scene.toml --size 48x27 --motion --frames 2 --truth-spp 8 --pictures fly";
    let [first, second] = [(); 2].map(|()| folder.json(line));
    assert_eq!(first["frame_flips"].as_array().unwrap().len(), 2);
    for key in ["settled_flip", "flip", "flicker"] {
        assert!((0.001..0.3).contains(&first[key].as_f64().unwrap()) && first[key] == second[key], "{key}");
    }
    assert!(!folder.run(&format!("{line} --render-scale 50"), 0).contains("Ground truth"));
    assert_eq!(folder.image("fly/frame-0002.png").width(), 48);
    assert!(folder.run(&format!("{line} --mode path"), 1).contains("`--motion`"));
    folder.run("bench scene.toml --render-scale 50", 2);
}

#[test]
fn graph_and_bench_name_the_passes_that_run() {
    let folder = Folder::new();
    let running = |line: &str| -> Vec<String> {
        let result = folder.json(&format!("{line} scene.toml --size 48x27"));
        let passes = result["passes"].as_array().unwrap().iter().filter(|pass| pass["culled"] != true);
        passes.map(|pass| pass["name"].as_str().unwrap().to_owned()).collect()
    };
    for command in ["graph", "bench --frames 2"] {
        let (with, without) = (running(command), running(&format!("{command} --set ssao=off")));
        for name in ["shadow", "gbuffer", "ssao", "lighting", "ssr", "bilateral"] {
            assert!(with.iter().any(|pass| pass.contains(name)), "{command}: {name}");
        }
        assert!(!without.iter().any(|pass| pass.contains("ssao")));
    }
    assert!(folder.run("graph --dot --size 48x27", 0).starts_with("digraph"));
}

#[test]
fn listings_and_completions_print() {
    let folder = Folder::new();
    assert!(folder.run("settings", 0).contains("ssao.radius = 0"));
    assert!(folder.run("devices", 0).contains("Vulkan 1."));
    assert!(folder.run("completions bash", 0).contains("--turntable"));
    assert!(folder.run("--help", 0).contains("Examples:"));
}

#[test]
fn the_report_tests_each_mode_and_names_no_path() {
    let folder = Folder::new();
    let text = folder.run("devices --report", 0);
    for expected in ["vulkan loader: 1.", "ray queries: ", "test of raster: passed", "test of path by compute: passed"]
    {
        assert!(text.contains(expected) && !text.contains(".json"), "{text}");
    }
    let report: Value = serde_json::from_str(&folder.run("devices --report --json", 0)).unwrap();
    assert!(report["devices"][0]["test_of_hybrid_by_compute"].as_str().unwrap().starts_with("passed"));
}

#[test]
fn pipelines_are_kept_on_disk_and_a_damaged_or_unwritable_cache_does_no_harm() {
    let folder = Folder::new();
    let render = |cache: &str| {
        let mut command = folder.command("render scene.toml --size 8x8 --validate -o out.png");
        let output = command.env("XDG_CACHE_HOME", folder.0.path().join(cache)).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    render("cache");
    let files: Vec<_> = fs::read_dir(folder.0.path().join("cache/halation/pipelines")).unwrap().collect();
    let [Ok(file)] = &files[..] else { panic!("{files:?}") };
    let whole = fs::read(file.path()).unwrap();
    fs::write(file.path(), &whole[..whole.len() - 1]).unwrap();
    render("cache");
    assert_eq!(fs::read(file.path()).unwrap().len(), whole.len());
    render("scene.toml");
}

#[test]
fn techniques_are_compared_in_a_page_that_works_in_a_browser() {
    /// Moves the controls as a user would, and writes down what then shows.
    const VISITOR: &str = r##"<script>addEventListener("load", () => {
        const section = document.querySelector("#row2"), [map, slider] = section.querySelectorAll("input");
        const [picture, heat] = section.querySelectorAll("img"), seen = [document.querySelector("h1").textContent];
        const look = (input) => {
            input.dispatchEvent(new Event("input", { bubbles: true }));
            seen.push(getComputedStyle(picture).clipPath, getComputedStyle(heat).display);
        };
        slider.value = 20; look(slider); map.checked = true; look(map);
        seen.push(picture.naturalWidth, document.images.length, document.querySelectorAll("circle").length);
        document.documentElement.textContent = seen.join("|");
    })</script>"##;
    let (folder, name) = (Folder::new(), "<img&amp;'.toml");
    fs::write(folder.0.path().join(name), SCENE).unwrap();
    let rows = "--technique shadows=off --technique shadows=pcf";
    let found =
        folder.json(&format!("compare --techniques {name} --size 48x27 --spp 8 {rows} -o page.html --pictures out"));
    let figure = |row: usize, key: &str| found["techniques"][row][key].as_f64().unwrap();
    assert!(figure(1, "flip") < figure(0, "flip") && folder.0.path().join("out/2-flip.jpg").exists());
    assert!(["frame_ms", "setup_ms", "memory_bytes"].iter().all(|key| figure(1, key) > 0.0));

    let page = folder.0.path().join("page.html");
    fs::write(&page, fs::read_to_string(&page).unwrap() + VISITOR).unwrap();
    // Its sandbox cannot start as root, which CI may be.
    let mut browser = Command::new("chromium");
    browser.args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--dump-dom"]);
    let output = browser.arg(format!("--user-data-dir={}", folder.0.path().display())).arg(&page).output().unwrap();
    let (seen, wiped) = (String::from_utf8_lossy(&output.stdout), "inset(0px 80% 0px 0px)");
    assert!(seen.contains(&format!("&lt;img&amp;amp;'.toml|{wiped}|none|{wiped}|block|48|4|2")), "{seen:.600}");

    assert!(folder.run("compare --techniques scene.toml -o page.png", 1).contains(".html"));
    assert!(folder.run("compare --techniques scene.toml --technique gi=voxel", 2).contains("`voxels`"));
    folder.run("compare a.png", 2);
    folder.run("compare a.png b.png --size 8x8", 2);
}
