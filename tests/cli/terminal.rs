//! Names are only text to the terminal.

use crate::folder::Folder;

/// Sets the title, clears the screen by the one-byte form of `ESC [`, and goes back over the line.
const NAME: &str = "a\x1b]0;title\x07\u{9b}2J\r\x7f";
const ESCAPED: &str = r"a\u001b]0;title\u0007\u009b2J\u000d\u007f";
const MODEL: &str = "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

#[test]
fn errors_warnings_and_results_escape_control_characters() {
    let folder = Folder::new();
    folder.zip("set.zip", [(format!("{NAME}.obj"), MODEL)]);
    folder.write("named.toml", format!("version = 1\n[[object]]\nname = \"{ESCAPED}\"\ncamera = {{}}\nshape = 'cube'"));
    for (line, status) in [
        ("info set.zip".into(), 0),
        ("info named.toml --object other".into(), 1),
        ("render named.toml --camera other -o a.png".into(), 1),
        (format!("info {NAME}.glb"), 1),
        (format!("export scene.toml -o {NAME}.obj"), 0),
        (format!("compare {NAME}.png b.png"), 1),
        (format!("merge {NAME}.exr -o b.exr"), 1),
        (format!("devices {NAME}"), 2),
    ] {
        // Clap strips escape codes by itself, but only when it prints no colours.
        let output = folder.command(&line).env("CLICOLOR_FORCE", "1").output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.code() == Some(status) && said.contains("]0;title"), "{line:?}: {said:?}");
        assert!(!said.contains("\x1b]") && !said.contains(['\x07', '\u{9b}', '\r', '\x7f']), "{line:?}: {said:?}");
    }
}

#[test]
fn json_keeps_a_name_as_it_is() {
    let folder = Folder::new();
    folder.write("named.toml", format!("version = 1\n[[object]]\nname = \"{ESCAPED}\"\ncamera = {{}}"));
    assert!(!folder.run("info named.toml --json", 0).contains(|c: char| c.is_control() && c != '\n'));
    assert_eq!(folder.json("info named.toml")["camera_names"][0], NAME);
}
