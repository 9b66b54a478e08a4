//! The program, on the worked example of `docs/proofs.md`, and on proofs that releases have written.

use std::path::Path;
use std::process::Command;

use crate::script::assemble;

const PAGE: &str = include_str!("../../docs/proofs.md");

/// The exit code, and all that it prints.
fn run(folder: &Path, arguments: &[&str]) -> (i32, String) {
    let run = Command::new(env!("CARGO_BIN_EXE_lowbound-check"))
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    (run.status.code().unwrap(), String::from_utf8([run.stdout, run.stderr].concat()).unwrap())
}

fn block(kind: &str) -> &'static str {
    PAGE.split_once(&format!("```{kind}\n")).unwrap().1.split_once("```").unwrap().0
}

#[test]
fn the_worked_example_is_accepted_and_its_damaged_copies_are_not() {
    let (mut script, mut bytes) = (String::new(), Vec::new());
    for (hex, words) in block("proof").lines().map(|line| line.split_once('|').unwrap()) {
        bytes.extend(hex.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()));
        script += &format!("{} ", words.split('#').next().unwrap());
    }
    assert_eq!(assemble(&script), bytes);
    let folder = tempfile::tempdir().unwrap();
    let stronger = assemble(&script.replace("Goal -2", "Goal -1"));
    let graph = block("maxcut").as_bytes();
    for (name, bytes) in
        [("a.maxcut", graph), ("a", graph), ("p", &bytes), ("cut", &bytes[..30]), ("bad", &stronger)]
    {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let accepted = (0, "bound 2 (verified)\ncost 2 (verified)\n".to_owned());
    assert_eq!(run(folder.path(), &["a.maxcut", "p"]), accepted);
    assert_eq!(run(folder.path(), &["a", "p", "--format", "maxcut"]), accepted);
    for (arguments, reason) in [
        (&["a.maxcut", "bad"][..], "(Close), at byte"),
        (&["a.maxcut", "cut"], "cut: it is cut short"),
        (&["a.maxcut", "absent"], "absent: No such file"),
        (&["a", "p"], "the format `` is none of"),
        (&["a.maxcut"], "usage"),
    ] {
        let (code, text) = run(folder.path(), arguments);
        assert!(code == 1 && text.contains(reason), "{arguments:?}: {text}");
    }
}

#[test]
fn the_proofs_of_released_versions_are_still_accepted() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/samples");
    let list = std::fs::read_to_string(folder.join("bounds.txt")).unwrap();
    for line in list.lines() {
        let (model, bound) = line.split_once(' ').unwrap();
        let proof = &format!("{model}.proof");
        assert_eq!(
            run(&folder, &[model, proof]),
            (0, format!("bound {bound} (verified)\ncost {bound} (verified)\n"))
        );
    }
}
