//! File operations from start to finish, with no window and no device.

use std::fs;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{DVec2, DVec3};
use tempfile::TempDir;

use super::{Action, Addition, AfterClose, Dialog, Import, Workspace};
use crate::passes::exposure::Metering;
use crate::scene::{Light, Side};
use crate::viewer::edit::Edit;
use crate::viewer::system::{Storage, Waker};

fn scene_text(name: &str) -> String {
    format!("version = 1\nobject = [{{ name = '{name}', shape = 'cube' }}]")
}

/// Runs the workspace's upkeep until no job is running and `done` holds. The limit only ends a test that would hang.
#[track_caller]
fn update_until(workspace: &mut Workspace, done: impl Fn(&Workspace) -> bool) {
    let start = Instant::now();
    while workspace.jobs.is_busy() || !done(workspace) {
        assert!(start.elapsed() < Duration::from_secs(180));
        workspace.update();
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// A workspace with `scene.toml` open, which has a cube called First.
fn opened() -> (Workspace, TempDir) {
    let (folder, waker): (_, Waker) = (tempfile::tempdir().unwrap(), Arc::new(|| ()));
    let (mut workspace, path) =
        (Workspace::new(Storage::new(folder.path().join("state")), &waker), folder.path().join("scene.toml"));
    fs::write(&path, scene_text("First")).unwrap();
    workspace.close_scene(AfterClose::Open(vec![path]));
    update_until(&mut workspace, |workspace| workspace.session.document.is_open);
    (workspace, folder)
}

fn first_name(workspace: &Workspace) -> &str {
    &workspace.editor.scene().nodes[0].name
}

#[test]
fn a_changed_scene_file_reloads_with_the_camera_kept_but_never_over_unsaved_work() {
    let (mut workspace, folder) = opened();
    workspace.navigation.rig.turn(DVec2::X);
    let camera = workspace.navigation.rig.camera;
    fs::write(folder.path().join("scene.toml"), scene_text("Second")).unwrap();
    update_until(&mut workspace, |workspace| first_name(workspace) == "Second");
    assert!(workspace.navigation.rig.camera == camera && workspace.session.scenes_opened == 1);

    workspace.editor.apply_alone(Edit::Rename(0, "Edited".into()));
    fs::write(folder.path().join("scene.toml"), scene_text("Third")).unwrap();
    update_until(&mut workspace, |workspace| workspace.messages.log.iter().any(|it| it.text.contains("not reloaded")));
    assert_eq!(first_name(&workspace), "Edited");
}

#[test]
fn quitting_waits_for_a_save_that_succeeds() {
    let (mut workspace, folder) = opened();
    workspace.editor.apply_alone(Edit::Rename(0, "Edited".into()));
    let autosave = workspace.autosave().unwrap();
    workspace.perform(Action::Quit);
    assert!(matches!(workspace.dialogs.current, Some(Dialog::Unsaved(AfterClose::Quit))));

    // A file cannot be a folder.
    workspace.save_as(&folder.path().join("scene.toml/inside.toml"), Some(AfterClose::Quit));
    assert!(workspace.window.exit.is_none() && workspace.has_unsaved_work() && autosave.exists());
    workspace.save(Some(AfterClose::Quit));
    assert!(workspace.window.exit.is_some() && !workspace.has_unsaved_work() && !autosave.exists());
    assert!(fs::read_to_string(folder.path().join("scene.toml")).unwrap().contains("Edited"));
}

#[test]
fn a_replacement_model_takes_the_place_of_the_old_one_and_is_framed() {
    let (mut workspace, folder) = opened();
    let [small, large] = [1, 1000].map(|size| {
        let path = folder.path().join(format!("{size}.obj"));
        fs::write(&path, format!("v 0 0 0\nv {size} 0 0\nv 0 {size} 0\nf 1 2 3\n")).unwrap();
        path
    });
    let camera = workspace.navigation.rig.camera;
    workspace.take_dropped(&[small]);
    update_until(&mut workspace, |_| true);
    assert!(workspace.pose().instances.len() == 2 && workspace.navigation.rig.camera == camera);

    workspace.import(&large, Import::Replacement { node: workspace.editor.selection()[0] });
    update_until(&mut workspace, |_| true);
    assert_eq!(workspace.pose().instances.len(), 2);
    assert!(workspace.navigation.rig.camera.view_height() > 1000.0);
}

fn reopen(workspace: &mut Workspace, folder: &TempDir, text: &str) {
    let (path, before) = (folder.path().join("other.toml"), workspace.session.scenes_opened);
    fs::write(&path, text).unwrap();
    workspace.close_scene_now(AfterClose::Open(vec![path]));
    update_until(workspace, |workspace| workspace.session.scenes_opened > before);
}

#[test]
fn measurements_stay_are_undone_one_by_one_and_are_saved() {
    let (mut workspace, folder) = opened();
    let lengths = |it: &Workspace| Vec::from_iter(it.editor.scene().measurements.iter().map(|it| it.length()));
    workspace.perform(Action::Measure);
    [0.0, 0.0, 1.0, 5.0, 7.0, 9.0].into_iter().for_each(|x| workspace.measure_to(DVec3::X * x));
    workspace.perform(Action::Deselect);
    assert!(workspace.tools.is_measuring && workspace.tools.first_end.is_none());
    workspace.perform(Action::Deselect);
    assert!(!workspace.tools.is_measuring && workspace.has_unsaved_work() && lengths(&workspace) == [1.0, 2.0]);
    workspace.perform(Action::Undo);
    assert_eq!(lengths(&workspace), [1.0]);
    workspace.perform(Action::Redo);
    workspace.save(None);
    reopen(&mut workspace, &folder, &fs::read_to_string(folder.path().join("scene.toml")).unwrap());
    assert_eq!(lengths(&workspace), [1.0, 2.0]);
}

#[test]
fn stepping_inside_is_offered_only_outside_a_closed_building() {
    let (mut workspace, folder) = opened();
    let is_offered = |workspace: &mut Workspace| {
        workspace.offers_to_step_inside(false);
        update_until(workspace, |_| true);
        workspace.offers_to_step_inside(false)
    };
    assert!(!is_offered(&mut workspace));
    let room = "{ shape = { type = 'cube', size = [4, 3, 6] }, material.double_sided = true }";
    reopen(&mut workspace, &folder, &format!("version = 3\nobject = [{room}, {{ shape = 'sphere' }}]"));
    assert!(is_offered(&mut workspace));
    workspace.perform(Action::StepInside);
    assert!(!is_offered(&mut workspace));
    workspace.perform(Action::LookFrom(Side::Top));
    assert!(is_offered(&mut workspace));
    workspace.editor.apply_alone(Edit::Hide(vec![0], true));
    assert!(!is_offered(&mut workspace));
}

#[test]
fn a_new_lamp_follows_the_meter_or_else_the_exposure_that_is_given() {
    let (mut workspace, _folder) = opened();
    let added = |workspace: &mut Workspace| {
        workspace.perform(Action::Add(Addition::Light(Light::default())));
        workspace.editor.scene().nodes[workspace.editor.selection()[0]].light.unwrap().intensity.log2()
    };
    let usual = added(&mut workspace);
    workspace.check_unlit(Metering { stops: 1.0, unlit: 0.0, target: 5.0 }, &workspace.settings());
    assert!((added(&mut workspace) - usual + 5.0).abs() < 0.15);
    workspace.set("exposure.auto", Some("off"));
    workspace.set("exposure", Some("-8"));
    assert!((added(&mut workspace) - usual - 8.0).abs() < 0.15);
}
