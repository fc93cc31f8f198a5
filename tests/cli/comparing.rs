//! `compare`, of pictures that were exposed and tone mapped in different ways.

use crate::folder::Folder;

/// A dim scene, which metering brightens by several stops.
const DIM: &str = "--mode path --spp 2 --env 0.01,0.01,0.02 --sun 1,1,1,0.05";

fn flip(folder: &Folder, arguments: &str) -> f64 {
    folder.json(&format!("compare {arguments}"))["flip"].as_f64().unwrap()
}

#[test]
fn a_picture_matches_its_own_radiance_however_it_was_shown() {
    let folder = Folder::new();
    for (look, name) in [
        ("--set exposure.auto=on", "a.png"),
        ("--set exposure=5 --set tonemap=agx --transparent", "a.ppm"),
        ("--set exposure=4 --set tonemap=aces --background 80c0ff", "a.png"),
    ] {
        [name, "a.exr"].into_iter().for_each(|name| _ = folder.render(&format!("{DIM} {look} -o {name}")));
        folder.run("merge a.exr -o merged.png", 0);
        for (test, reference) in [(name, "a.exr"), ("a.exr", name), ("merged.png", name)] {
            let error = flip(&folder, &format!("{test} {reference} --as-shown"));
            assert!(error < 0.005 && flip(&folder, &format!("{test} {reference}")) == error, "{look}: {error}");
        }
        assert!(folder.difference(name, "a.exr") < 1e-5, "{look}");
    }
    ["c.png", "c.exr"].into_iter().for_each(|name| _ = folder.render(&format!("--set gi=off --set aa=fxaa -o {name}")));
    assert!(flip(&folder, "c.png c.exr") < 0.005);

    // The picture for display decides, whatever the radiance records.
    folder.render(&format!("{DIM} --set exposure=4 --set tonemap=reinhard -o b.png"));
    folder.render(&format!("{DIM} --set exposure=0 -o b.exr"));
    assert!(flip(&folder, "b.png b.exr") < 0.005 && flip(&folder, "b.exr b.png") < 0.005);
    assert!(flip(&folder, "b.png b.exr --as-shown") > 0.3);
}

#[test]
fn radiance_is_shown_as_the_reference_records_or_else_as_the_test_does() {
    let folder = Folder::new();
    for (name, seed, stops) in [("dark", 0, 0), ("bright", 0, 5), ("dark-truth", 1, 0), ("bright-truth", 1, 5)] {
        folder.render(&format!("{DIM} --seed {seed} --set exposure={stops} -o {name}.exr"));
    }
    folder.image("dark-truth.exr").save(folder.0.path().join("foreign.exr")).unwrap();
    let [dark, bright] = ["dark", "bright"].map(|it| flip(&folder, &format!("{it}.exr {it}-truth.exr")));
    assert!(bright > 2.0 * dark, "{dark} {bright}");
    assert_eq!([flip(&folder, "bright.exr dark-truth.exr"), flip(&folder, "dark.exr foreign.exr")], [dark; 2]);
    assert_eq!([flip(&folder, "dark.exr bright-truth.exr"), flip(&folder, "bright.exr foreign.exr")], [bright; 2]);
}

#[test]
fn two_pictures_for_display_are_brought_to_one_exposure_and_still_differ_by_their_light() {
    let folder = Folder::new();
    // One camera ray a sample. More would mix more of this small picture's pixels with the background.
    let scene = format!("{DIM} --set path.splitting=off --background 80c0ff");
    folder.render(&format!("{scene} --set exposure=5 -o truth.png"));
    for look in ["exposure=4.5", "exposure=6.5 --set tonemap=agx", "exposure=5 --set tonemap=none"] {
        folder.render(&format!("{scene} --set {look} -o a.png"));
        let [alike, as_shown] = ["", " --as-shown"].map(|it| flip(&folder, &format!("a.png truth.png{it}")));
        assert!(alike < 0.05 && as_shown > 4.0 * alike, "{look}: {alike} {as_shown}");
        assert!(folder.run("compare a.png truth.png", 0).contains("exposure=5.00 tonemap=neutral"));
    }
    assert!(!folder.run("compare truth.png truth.png", 0).contains("note"));

    // Half the light at twice the exposure looks the same, and is not.
    folder.render("--mode path --spp 2 --env 0.02,0.02,0.02 --set exposure=4 -o full.png");
    folder.render("--mode path --spp 2 --env 0.01,0.01,0.01 --set exposure=5 -o half.png");
    assert!(flip(&folder, "half.png full.png") > 0.2 && flip(&folder, "half.png full.png --as-shown") < 0.01);
}
