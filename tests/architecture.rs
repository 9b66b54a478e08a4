//! The rules of `docs/architecture.md` on what may import what. The layers are read from that page.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module's path below the crate, such as `["relaxations", "lp"]`.
type Module = Vec<String>;

/// The library's modules, without their tests and comments.
struct Sources(BTreeMap<Module, String>);

impl Sources {
    fn read() -> Self {
        let mut sources = Self(BTreeMap::new());
        sources.add(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
        sources
    }

    fn add(&mut self, folder: &Path, parent: &[String]) {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let module = [parent, &[name.to_owned()][..usize::from(name != "mod" && name != "lib")]].concat();
            if path.is_file() {
                let text = fs::read_to_string(&path).unwrap();
                let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
                self.0.insert(module, lines.filter(|line| !line.trim().starts_with("//")).collect());
            } else if name != "tests" && name != "bin" {
                self.add(&path, &module);
            }
        }
    }

    /// The paths in a module that start at `crate`, `super` or `self`, and those that it re-exports.
    fn paths(&self, module: &Module) -> [Vec<Module>; 2] {
        let (text, mut paths) = (&self.0[module], [Vec::new(), Vec::new()]);
        let mut at = 0;
        while let Some(rest) = text.get(at..).filter(|rest| !rest.is_empty()) {
            let export = ["pub use ", "pub(crate) use ", "pub(super) use "]
                .iter()
                .find_map(|word| rest.strip_prefix(word));
            let start = export.or(rest.strip_prefix("use ")).filter(|_| !text[..at].ends_with(is_in_name));
            let is_rooted = ["crate::", "super::", "self::"].iter().any(|root| rest.starts_with(root));
            at = match start.or(is_rooted.then_some(rest)) {
                Some(start) => {
                    text.len()
                        - expand(start, module.clone(), &mut paths[usize::from(export.is_some())]).len()
                }
                None => at + rest.chars().next().unwrap().len_utf8(),
            };
        }
        paths
    }

    /// The module that defines what `path` names, through any re-exports.
    fn home(&self, path: &[String]) -> Module {
        let length = (0..=path.len()).rfind(|&length| self.0.contains_key(&path[..length])).unwrap();
        let module = path[..length].to_vec();
        let [_, exports] = self.paths(&module);
        let export =
            exports.iter().find(|export| export.last() == path.get(length) && export[..] != path[..]);
        export.map_or(module, |export| self.home(export))
    }

    /// For each module, the others that it uses.
    fn imports(&self) -> BTreeMap<&Module, BTreeSet<Module>> {
        let used = |module| {
            let [paths, _] = self.paths(module);
            paths.iter().map(|path| self.home(path)).filter(|home| home != module).collect()
        };
        self.0.keys().map(|module| (module, used(module))).collect()
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Collects the paths of a tree such as `super::a::{b, c::d}`, and returns the text after it.
fn expand<'a>(text: &'a str, mut path: Module, paths: &mut Vec<Module>) -> &'a str {
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.starts_with('}') {
            rest = expand(rest.trim_start(), path.clone(), paths);
            rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches([',', ' ']);
        }
        return &rest[1..];
    }
    let (name, rest) = text.split_at(text.find(|letter| !is_in_name(letter)).unwrap());
    match name {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        "self" => {}
        _ => path.push(name.to_owned()),
    }
    match rest.strip_prefix("::") {
        Some(rest) => expand(rest, path, paths),
        None => {
            paths.push(path);
            rest
        }
    }
}

/// The folders in the page's order, and whether each is in the trusted core.
fn layers() -> Vec<(&'static str, bool)> {
    let page = include_str!("../docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| Folder | Trusted")).skip(2);
    let cells =
        rows.take_while(|row| row.starts_with('|')).map(|row| row.split('|').map(str::trim).collect());
    cells.map(|cells: Vec<_>| (cells[1].trim_matches('`'), !cells[2].is_empty())).collect()
}

#[test]
fn a_folder_uses_only_those_above_it() {
    let (sources, layers) = (Sources::read(), layers());
    let row = |module: &Module| {
        layers
            .iter()
            .position(|layer| layer.0 == module[0])
            .unwrap_or_else(|| panic!("{module:?} has no row"))
    };
    let imports = sources.imports();
    assert!(imports[&vec!["bounder".to_owned()]].contains(&vec!["state".to_owned(), "ledger".to_owned()]));
    for (module, used) in imports.iter().filter(|import| !import.0.is_empty()) {
        for other in used {
            assert!(row(other) <= row(module), "{module:?} uses {other:?}");
        }
    }
}

#[test]
fn all_that_the_proofs_use_is_listed_as_trusted() {
    let layers = layers();
    let last = layers.iter().position(|layer| layer.0 == "state").unwrap();
    assert!(layers[..=last].iter().all(|layer| layer.1));
    assert!(layers[..last].iter().all(|layer| layer.0 != "relaxations" && layer.0 != "round"));
}

#[test]
fn no_engine_uses_another() {
    let sources = Sources::read();
    let is_engine =
        |name: &String| sources.0[&vec!["relaxations".to_owned(), name.clone()]].contains("impl Engine for");
    let engine = |module: &Module| {
        module.get(1).filter(|&name| module[0] == "relaxations" && is_engine(name)).cloned()
    };
    assert!(sources.0.keys().filter_map(engine).collect::<BTreeSet<_>>().len() >= 2);
    for (module, used) in sources.imports() {
        for other in used.iter().filter(|other| engine(other).is_some()) {
            assert!(
                module[0] == "subsolvers" || engine(module) == engine(other),
                "{module:?} uses {other:?}"
            );
        }
    }
}

#[test]
fn no_files_from_the_node_to_the_search_import_each_other_in_a_circle() {
    let (sources, layers) = (Sources::read(), layers());
    let folders = || {
        layers
            .iter()
            .map(|layer| layer.0)
            .skip_while(|&name| name != "node")
            .take_while(|&name| name != "ffi")
    };
    let mut left = sources.imports();
    left.retain(|module, _| module.first().is_some_and(|first| folders().any(|name| name == first)));
    // Only a circle, and what uses one, outlasts taking away the files that use no other.
    while let Some(&leaf) =
        left.keys().find(|&module| left[module].iter().all(|other| !left.contains_key(other)))
    {
        left.remove(leaf);
    }
    assert!(left.is_empty(), "{:?}", left.keys());
}

#[test]
fn only_the_ledger_makes_an_outcome() {
    for (module, text) in Sources::read().0.iter().filter(|source| source.0[..] != ["state", "ledger"]) {
        for (at, _) in text.match_indices("Outcome::") {
            let after = text[at + "Outcome::".len()..].trim_start_matches(is_in_name);
            assert!(text[..at].ends_with("== ") || after.starts_with(" =>"), "{module:?} makes one");
        }
    }
}

/// Whoever owns a subject can prove anything about it. The compiler keeps a ledger's own out of reach.
#[test]
fn only_the_ledger_makes_a_subject_and_no_seal_leaves_its_folder() {
    for (module, text) in &Sources::read().0 {
        let names = |word: &str| text.split(|letter| !is_in_name(letter)).any(|name| name == word);
        let folder = module.first().map_or("", String::as_str);
        let makes = text.contains("Subject::") || text.contains(".relative(");
        assert!(!makes || module[..] == ["state", "ledger"], "{module:?} makes one");
        assert!(!names("Seal") || ["certify", "state"].contains(&folder), "{module:?} names a seal");
        let leaks = text.contains("-> Seal") || text.contains("DerefMut");
        assert!(!(leaks && folder == "state"), "{module:?} hands out a seal");
    }
}

/// Ledgers of different families are told apart only while both live, so a search takes its own from `Ledger::beside`.
#[test]
fn only_a_new_bounder_starts_a_family_of_ledgers() {
    for (module, text) in &Sources::read().0 {
        assert!(!text.contains("Ledger::new") || module[..] == ["bounder"], "{module:?} starts one");
    }
}

#[test]
fn the_checkers_use_nothing_that_searches() {
    for (module, used) in Sources::read().imports() {
        let searches = used.iter().any(|other| other.first().is_some_and(|folder| folder == "exact"));
        assert!(!(searches && module.first().is_some_and(|folder| folder == "certify")), "{module:?}");
    }
}
