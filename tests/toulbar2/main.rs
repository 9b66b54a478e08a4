//! Agreement with toulbar2 on what a file means. The tests are skipped where it is not installed.

#[path = "../formats/exhaustive.rs"]
mod exhaustive;
mod files;

use std::fs;
use std::process::Command;

use lowbound::{Format, Model, Sense};
use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use tempfile::TempDir;

use files::{Writer, quadratic};

const FILES: u64 = 200;

struct Toulbar2(TempDir);

impl Toulbar2 {
    fn find() -> Option<Self> {
        let found = Command::new("toulbar2").output().is_ok();
        if !found {
            let is_required =
                std::env::var_os("LOWBOUND_REQUIRE_INPUTS").is_some_and(|value| !value.is_empty());
            assert!(!is_required, "toulbar2 is not installed");
            eprintln!("skipped: toulbar2 is not installed");
        }
        found.then(|| Self(tempfile::tempdir().unwrap()))
    }

    fn run(&self, name: &str, text: &str, arguments: &[&str]) -> String {
        fs::write(self.0.path().join(name), text).unwrap();
        let output =
            Command::new("toulbar2").arg(name).args(arguments).current_dir(&self.0).output().unwrap();
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    /// `None` if it proves that there is no solution.
    fn optimum(&self, name: &str, text: &str) -> Option<f64> {
        let output = self.run(name, text, &[]);
        let line = output.lines().find(|line| line.starts_with("Optimum:"));
        assert!(line.is_some() || output.contains("No solution"), "{text}\n{output}");
        line.and_then(|line| number_after(line, "energy:").or(number_after(line, "Optimum:")))
    }
}

fn number_after(output: &str, label: &str) -> Option<f64> {
    output.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

fn writers(count: u64) -> impl Iterator<Item = Writer> {
    (0..count).map(|seed| Writer(Xoshiro256PlusPlus::seed_from_u64(seed)))
}

fn optimum(format: Format, text: &str, evidence: Option<&str>) -> Option<f64> {
    let model = Model::read_bytes(text.as_bytes(), format, evidence.map(str::as_bytes)).expect(text);
    let feasible = exhaustive::totals(&model).map(|total| total.to_f64()).filter(|total| total.is_finite());
    feasible.reduce(if model.sense() == Sense::Maximize { f64::max } else { f64::min })
}

fn compare(name: &str, write: fn(&mut Writer) -> String, evidence: Option<&str>) {
    let Some(toulbar2) = Toulbar2::find() else { return };
    if let Some(evidence) = evidence {
        fs::write(toulbar2.0.path().join(format!("{name}.evid")), evidence).unwrap();
    }
    let mut feasible = 0;
    for text in writers(FILES).map(|mut writer| write(&mut writer)) {
        let ours = optimum(Format::from_path(name.as_ref()).unwrap(), &text, evidence);
        match (ours, toulbar2.optimum(name, &text)) {
            // Energies are printed with three decimals.
            (Some(ours), Some(theirs)) if (ours - theirs).abs() < 6e-4 => feasible += 1,
            (ours, theirs) => assert_eq!(ours, theirs, "{text}"),
        }
    }
    assert!(feasible > FILES / 3, "only {feasible} files have a solution");
}

#[test]
fn wcsp_tables() {
    compare("m.wcsp", Writer::wcsp, None);
}

#[test]
fn wcsp_formulas() {
    compare("m.wcsp", Writer::formulas, None);
}

#[test]
fn wcsp_global_functions() {
    compare("m.wcsp", Writer::wcsp_globals, None);
}

#[test]
fn cfn_global_functions() {
    compare("m.cfn", Writer::cfn_globals, None);
}

#[test]
fn cfn() {
    compare("m.cfn", Writer::cfn, None);
}

#[test]
fn uai() {
    compare("m.uai", Writer::uai, None);
}

#[test]
fn uai_with_evidence() {
    compare("m.uai", Writer::uai, Some("1\n2 1 0 0 0\n"));
}

#[test]
fn lg() {
    compare("m.LG", Writer::lg, None);
}

#[test]
fn qpbo() {
    compare("m.qpbo", Writer::qpbo, None);
}

#[test]
fn wcnf() {
    compare("m.wcnf", Writer::wcnf, None);
}

/// toulbar2 reads no edge lists, but a cut is an affine function of the same lines as a +1/-1 form.
#[test]
fn max_cut() {
    let Some(toulbar2) = Toulbar2::find() else { return };
    for (vertices, mut edges) in writers(FILES).map(|mut writer| writer.terms()) {
        edges.iter_mut().filter(|edge| edge[0] == edge[1]).for_each(|edge| edge[1] = edge[0] % vertices + 1);
        let weight: i32 = edges.iter().map(|edge| edge[2]).sum();
        let least = toulbar2.optimum("m.qpbo", &quadratic(-vertices, 1, &edges)).unwrap();
        let text = quadratic(vertices, 1, &edges);
        assert_eq!(
            optimum(Format::MaxCut, &text, None),
            Some(f64::from(weight) / 2.0 - least / 4.0),
            "{text}"
        );
    }
}

#[cfg(feature = "cli")]
#[test]
fn it_reads_back_our_solution_files() {
    let Some(toulbar2) = Toulbar2::find() else { return };
    for text in writers(30).map(|mut writer| writer.wcsp()) {
        let Some(best) = optimum(Format::Wcsp, &text, None) else { continue };
        fs::write(toulbar2.0.path().join("m.wcsp"), &text).unwrap();
        let mut solve = Command::new(env!("CARGO_BIN_EXE_lowbound"));
        solve.args(["solve", "m.wcsp", "--solution", "m.sol"]).current_dir(&toulbar2.0);
        assert!(solve.output().unwrap().status.success());
        let output = toulbar2.run("m.wcsp", &text, &["m.sol"]);
        assert_eq!(number_after(&output, "Input solution cost:"), Some(best), "{text}\n{output}");
    }
}
