//! The rules of the source tree that `docs/architecture.md` states.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A module's path from the crate's root.
type Module = Vec<String>;

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// That of the renderer, and that of each crate which has one.
fn source_folders() -> impl Iterator<Item = PathBuf> {
    let crates = std::fs::read_dir(root().join("crates")).unwrap().map(|entry| entry.unwrap().path());
    crates.chain([root().into()]).map(|folder| folder.join("src")).filter(|folder| folder.exists())
}

/// `a::{b, c::{d, e}}` as `a::b`, `a::c::d` and `a::c::e`.
fn expanded(tree: &str) -> Vec<String> {
    let Some((prefix, rest)) = tree.split_once('{') else { return vec![tree.trim().into()] };
    let mut depth = 0;
    let ends_branch = |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    };
    let branches = rest.trim_end().strip_suffix('}').unwrap().split(ends_branch);
    let leaves = branches.filter(|branch| !branch.trim().is_empty()).flat_map(expanded);
    leaves.map(|leaf| format!("{}{leaf}", prefix.trim())).collect()
}

struct Source {
    imports: Vec<String>,
    /// What other files can reach through this one. A private `use` hands a name on to its submodules.
    exports: Vec<String>,
}

impl Source {
    fn parse(text: &str) -> Self {
        let code = text.split("\nmod tests {").next().unwrap();
        let code = code.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n");
        let (mut imports, mut exports, mut body) = (Vec::new(), Vec::new(), String::new());
        for statement in code.split(';') {
            let words: Vec<_> = statement.split_whitespace().collect();
            match words.iter().position(|&word| word == "use") {
                Some(at) if at > 0 && words[at - 1].starts_with("pub") => {
                    exports.extend(expanded(&words[at + 1..].join(" ")));
                }
                Some(at) if !statement.contains('"') => imports.extend(expanded(&words[at + 1..].join(" "))),
                _ => body += &format!("{statement} "),
            }
        }
        let is_local = |path: &&String| !path.starts_with("crate::") && !path.starts_with("super::");
        let private_uses = Vec::from_iter(imports.iter().filter(is_local).cloned());
        let paths: Vec<_> = body.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':').collect();
        imports.extend(paths.iter().filter(|path| path.contains("::")).map(|path| path.to_string()));
        let is_used =
            |export: &&String| paths.iter().any(|path| path.split("::").next() == export.rsplit([':', ' ']).next());
        imports.extend(exports.iter().filter(is_used).cloned());
        exports.extend(private_uses);
        Self { imports, exports }
    }
}

struct Crate(BTreeMap<Module, Source>);

impl Crate {
    fn read(folder: &Path) -> Self {
        let module = |file: &Path| {
            let path = file.strip_prefix(folder).unwrap().with_extension("");
            path.iter()
                .map(|name| name.to_str().unwrap().to_owned())
                .filter(|name| name != "mod" && name != "lib")
                .collect()
        };
        let sources = files_in(folder).into_iter().map(|file| (module(&file), file));
        let shipped = sources.filter(|(module, _): &(Module, _)| !module.contains(&"tests".into()));
        Self(shipped.map(|(module, file)| (module, Source::parse(&std::fs::read_to_string(file).unwrap()))).collect())
    }

    /// The file that defines what `path` names in `from`, if it is this crate's.
    fn resolve(&self, from: &Module, path: &str) -> Option<Module> {
        let mut at = from.clone();
        for (index, name) in path.split(" as ").next().unwrap().split("::").enumerate() {
            let child = [at.clone(), vec![name.into()]].concat();
            match name {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => at = child,
                _ if index == 0 => return None,
                _ => {
                    let handed_on =
                        self.0[&at].exports.iter().find(|path| path.rsplit([':', ' ']).next() == Some(name));
                    return handed_on.map_or(Some(at.clone()), |path| self.resolve(&at, path));
                }
            }
        }
        Some(at)
    }

    /// Each import, between the two entries of a folder that it leads from and to.
    fn edges(&self) -> BTreeSet<(Module, Module)> {
        let mut edges = BTreeSet::new();
        for (from, source) in &self.0 {
            for to in source.imports.iter().filter_map(|path| self.resolve(from, path)).filter(|to| to != from) {
                let folder = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
                let entry = |module: &Module| match module.get(folder) {
                    Some(_) => module[..=folder].to_vec(),
                    None => [module.clone(), vec!["mod".into()]].concat(),
                };
                edges.insert((entry(from), entry(&to)));
            }
        }
        edges
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let ssao = (vec!["passes".into(), "ssao".into()], vec!["passes".into(), "gbuffer".into()]);
    assert!(Crate::read(&root().join("src")).edges().contains(&ssao));
    source_folders().for_each(|folder| assert_no_circles(Crate::read(&folder).edges()));
}

fn assert_no_circles(mut edges: BTreeSet<(Module, Module)>) {
    // Whatever nothing imports, or imports nothing, is in no circle.
    loop {
        let (starts, ends): (BTreeSet<_>, BTreeSet<_>) = edges.iter().cloned().unzip();
        let before = edges.len();
        edges.retain(|(from, to)| ends.contains(from) && starts.contains(to));
        if edges.len() == before {
            break;
        }
    }
    let circles: Vec<_> = edges.iter().map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/"))).collect();
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

#[test]
fn shader_lines_fit_120_columns() {
    let is_glsl = |file: &PathBuf| file.extension().is_some_and(|extension| extension != "md");
    for file in files_in(&root().join("shaders")).into_iter().filter(is_glsl) {
        for (line, number) in std::fs::read_to_string(&file).unwrap().lines().zip(1..) {
            assert!(line.chars().count() <= 120, "{}:{number}", file.display());
        }
    }
}

#[test]
fn only_one_file_writes_to_the_terminal() {
    let is_rust = |file: &PathBuf| file.extension().is_some_and(|extension| extension == "rs");
    // Build scripts talk to cargo by printing.
    let shipped = source_folders().filter(|folder| !folder.ends_with("shader-compiler/src"));
    for file in shipped.flat_map(|folder| files_in(&folder)).filter(is_rust) {
        let (text, name) = (std::fs::read_to_string(&file).unwrap(), file.strip_prefix(root()).unwrap());
        if name == Path::new("src/cli/terminal.rs") || name.with_extension("").iter().any(|part| part == "tests") {
            continue;
        }
        let code = text.split("\nmod tests {").next().unwrap();
        // In `cli`, `eprintln!` is that file's own.
        let code = if name.starts_with("src/cli") { code.replace("eprintln!", "") } else { code.into() };
        for way in ["print!", "println!", "io::stdout()", "io::stderr()"] {
            let uses = code.replace("io::stderr().is_terminal()", "").contains(way);
            assert!(!uses, "{} has {way}; print through cli/terminal.rs", name.display());
        }
    }
}

#[test]
fn a_technique_or_a_lobe_is_named_in_few_files() {
    let is_code = |file: &PathBuf| file.extension().is_some_and(|extension| extension != "md");
    let files = source_folders().chain([root().join("shaders")]).flat_map(|folder| files_in(&folder)).filter(is_code);
    let texts = Vec::from_iter(files.map(|file| (std::fs::read_to_string(&file).unwrap().to_lowercase(), file)));
    // A lobe has no folder, is tested from several sides, and is named by each format that has it.
    for (word, own, most) in [("radiosity", "radiosity", 4), ("photon", "photons", 6), ("sheen", "tests", 13)] {
        let is_outside =
            |file: &Path| !file.strip_prefix(root()).unwrap().with_extension("").iter().any(|part| part == own);
        let naming = texts.iter().filter(|(text, file)| text.contains(word) && is_outside(file));
        let naming = Vec::from_iter(naming.map(|(_, file)| file));
        assert!(naming.len() <= most, "{word} is in {naming:#?}");
    }
}
