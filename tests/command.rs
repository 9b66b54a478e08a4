//! The command, run as its users run it.
#![cfg(feature = "cli")]

use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use lowbound::{Format, Model};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Its only optimum is 3, at (1, 2).
const SMALL: &str = "m 2 3 2 50\n2 3\n1 0 4 1 1 1\n2 0 1 5 1 1 2 2\n";
/// Its best cut is 4, and the bounds of the plain relaxations are above that.
const PENTAGON: &str = "5 5\n1 2 1\n2 3 1\n3 4 1\n4 5 1\n5 1 1\n";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lowbound"));
        command.args(line.split(' ')).current_dir(&self.0).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn json(&self, line: &str) -> Value {
        parsed(&self.command(line).arg("--json").output().unwrap())
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    #[track_caller]
    fn assert_fails(&self, line: &str, cause: &str) {
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains(cause), "`{message}` does not say `{cause}`");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    }
}

fn parsed(output: &Output) -> Value {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn assert_has(result: &Value, expected: Value) {
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(result.get(key), Some(value), "{key} in {result}");
    }
}

/// A dense graph that no search closes soon.
fn hard_graph() -> String {
    let pairs = (1..=120u64).flat_map(|first| (1..first).map(move |second| (first, second)));
    let weight = |first: u64, second: u64| (first * second).pow(3) % 1009 % 21;
    let lines =
        pairs.map(|(first, second)| format!("{first} {second} {}\n", weight(first, second) as i64 - 10));
    format!("120 7140\n{}", lines.collect::<String>())
}

#[test]
fn both_commands_close_an_easy_model() {
    let folder = Folder::with(&[("m.WCSP", SMALL)]);
    let (bound, solve) = (folder.json("bound m.WCSP"), folder.json("solve m.WCSP --threads 2 --seed 5"));
    for result in [&bound, &solve] {
        assert_has(
            result,
            json!({"sense": "min", "status": "optimal", "bound": 3, "cost": 3, "assignment": [1, 2]}),
        );
        assert!(result["seconds"].is_f64());
    }
    assert!(bound["estimate"].is_number() && bound.get("nodes").is_none());
    assert!(solve["nodes"].is_u64() && solve.get("estimate").is_none());
}

#[test]
fn people_get_a_short_report_and_nothing_else() {
    let output = Folder::with(&[("m.wcsp", SMALL)]).command("solve m.wcsp").output().unwrap();
    assert!(output.stdout.starts_with(b"status  optimal\nbound   3 (proved"));
    assert!(output.stderr.is_empty());
}

#[test]
fn the_json_repeats_the_options_in_force() {
    let folder = Folder::with(&[("m.wcsp", SMALL)]);
    let result = folder.json("bound m.wcsp --relaxation lp --time-limit 2.5 --memory-limit 1M");
    assert_has(
        &result["options"],
        json!({"relaxation": "lp", "time_limit": 2.5, "memory_limit": 1 << 20, "rank": null, "threads": 1}),
    );
    assert_has(&result["engines"]["sdp"], json!({"calls": 0, "prunes": 0, "seconds": 0.0}));
    assert_has(&result["engines"]["lp"], json!({"calls": 1}));
}

#[test]
fn the_log_goes_through_a_pipe_and_leaves_the_result_alone() {
    let folder = Folder::with(&[("g", &hard_graph())]);
    let output = folder.command("solve g --format maxcut --nodes 400 --verbose --json").output().unwrap();
    let (result, log) = (parsed(&output), String::from_utf8(output.stderr).unwrap());
    let table =
        |text: &str| text.lines().map(|line| line.split_whitespace().map(String::from).collect()).collect();
    let [rows, engines]: [Vec<Vec<String>>; 2] =
        <[&str; 2]>::from(log.split_once("\n\n").unwrap()).map(table);
    assert_eq!(rows[0], ["seconds", "bound", "cost", "gap", "nodes", "cause"]);
    assert!(rows.iter().all(|row| row.len() == 6) && rows.iter().any(|row| row[5] == "branching"));
    assert_eq!(rows.last().unwrap()[1..3], [result["bound"].to_string(), result["cost"].to_string()]);
    let sdp = engines.iter().find(|row| row[0] == "sdp").unwrap();
    assert_eq!(sdp[1..3], ["calls", "prunes"].map(|key| result["engines"]["sdp"][key].to_string()));
}

#[test]
fn a_maximisation_keeps_its_sign() {
    let folder = Folder::with(&[("g", PENTAGON)]);
    assert_has(&folder.json("solve g --format maxcut"), json!({"sense": "max", "bound": 4, "cost": 4}));
    let weak = folder.json("bound g --format maxcut --relaxation lp");
    assert_has(&weak, json!({"status": "converged", "bound": 5, "cost": 4}));
}

#[test]
fn numbers_are_exact_or_on_the_safe_side() {
    let folder = Folder::with(&[
        ("big.wcsp", "m 1 1 1 9000000000000000000 1 1 0 1152921504606846977 0"),
        ("min.cfn", "[[m <9.0] [1] [[[0] [0.1]]]]"),
        ("max.cfn", "[[m >-9.0] [1] [[[0] [0.3]]]]"),
    ]);
    assert_has(&folder.json("solve big.wcsp"), json!({"bound": (1u64 << 60) + 1, "cost": (1u64 << 60) + 1}));
    // The double 0.1 is above one tenth, and the double 0.3 is below three tenths.
    assert_has(&folder.json("solve min.cfn"), json!({"bound": 0.1f64.next_down(), "cost": 0.1}));
    assert_has(&folder.json("solve max.cfn"), json!({"bound": 0.3f64.next_up(), "cost": 0.3}));
}

#[test]
fn an_infeasible_model_is_a_result_and_empties_the_solution() {
    let folder = Folder::with(&[("m.wcsp", "m 1 2 1 5 2 1 0 5 0"), ("out", "0\n")]);
    for line in ["bound m.wcsp", "solve m.wcsp --solution out"] {
        let expected = json!({"status": "infeasible", "bound": null, "cost": null, "assignment": null});
        assert_has(&folder.json(line), expected);
    }
    assert_eq!(folder.text("out"), "");
}

#[test]
fn a_negative_target_ends_the_run() {
    let folder = Folder::with(&[("m.qpbo", "-3 3  1 2 1  2 3 1  1 3 1")]);
    for target in ["-100", "-1e2", "-.1e+3"] {
        let result = folder.json(&format!("bound m.qpbo --target {target} --roundings 0"));
        assert_has(&result, json!({"status": "target", "cost": null, "assignment": null}));
    }
}

#[test]
fn a_limit_still_gives_a_bound_and_an_assignment() {
    let graph = hard_graph();
    let model = Model::read_bytes(graph.as_bytes(), Format::MaxCut, None).unwrap();
    let folder = Folder::with(&[("g", &graph)]);
    for line in
        ["bound --time-limit 0", "bound --sweeps 1 --roundings 1", "solve --time-limit 0", "solve --nodes 1"]
    {
        let result = folder.json(&format!("{line} g --format maxcut"));
        let assignment: Vec<usize> = serde_json::from_value(result["assignment"].clone()).expect(line);
        assert_has(
            &result,
            json!({"status": "limit", "cost": model.evaluate(&assignment).unwrap().to_integer()}),
        );
        assert!(result["bound"].as_i64() > result["cost"].as_i64());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_best_so_far() {
    let folder = Folder::with(&[("g", &hard_graph())]);
    let child = folder.command("solve g --format maxcut --json --time-limit 600").spawn().unwrap();
    let catches_interrupt = || {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("zombie"), "the command ended by itself");
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_interrupt() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    let result = parsed(&child.wait_with_output().unwrap());
    assert_has(&result, json!({"status": "limit"}));
    assert!(result["cost"].is_number() && result["bound"].is_number());
}

#[test]
fn it_works_in_a_pipe_even_if_the_reader_has_left() {
    let folder = Folder::with(&[]);
    let run = |keep_reader: bool| {
        let mut child = folder.command("solve - --format wcsp --json").stdin(Stdio::piped()).spawn().unwrap();
        child.stdout = child.stdout.take().filter(|_| keep_reader);
        child.stdin.take().unwrap().write_all(SMALL.as_bytes()).unwrap();
        child.wait_with_output().unwrap()
    };
    assert_has(&parsed(&run(true)), json!({"cost": 3}));
    let unread = run(false);
    assert!(unread.status.success() && unread.stderr.is_empty());
}

#[test]
fn evidence_beside_the_model_is_used_and_announced() {
    let model = "MARKOV 1 3 1 1 0 3 -1 -2 -3";
    let folder = Folder::with(&[
        ("m.LG", model),
        ("m.LG.gz", model),
        ("m.LG.evid", "1 0 2"),
        ("e", "1 0 1"),
        ("no", ""),
    ]);
    for line in ["solve m.LG", "solve m.LG.gz"] {
        let output = folder.command(line).arg("--json").output().unwrap();
        assert_has(&parsed(&output), json!({"cost": 3, "evidence": "m.LG.evid"}));
        assert!(String::from_utf8_lossy(&output.stderr).contains("using the evidence in m.LG.evid"));
    }
    assert_has(&folder.json("solve m.LG --evidence e"), json!({"cost": 2}));
    assert_has(&folder.json("solve m.LG --evidence no"), json!({"cost": 1}));
}

#[test]
fn the_solution_replaces_an_old_one_but_never_an_input() {
    let folder = Folder::with(&[("m.wcsp", SMALL), ("seen", "0"), ("out", "a longer text")]);
    folder.json("solve m.wcsp --solution out");
    assert_eq!(folder.text("out"), "1 2\n");
    folder.assert_fails("solve m.wcsp --solution ./m.wcsp", "would overwrite an input");
    folder.assert_fails("solve m.wcsp --evidence seen --solution seen", "would overwrite an input");
    folder.assert_fails("solve m.wcsp --solution missing/out", "--solution missing/out");
    assert_eq!(folder.text("m.wcsp"), SMALL);
}

#[test]
fn bad_input_and_usage_exit_with_2_and_the_cause() {
    let folder = Folder::with(&[("m.wcsp", SMALL), ("bad.wcsp", "m 1 2 0 9\nx"), ("g", PENTAGON)]);
    for (line, cause) in [
        ("bound absent.wcsp", "absent.wcsp"),
        ("bound bad.wcsp", "bad.wcsp: line 2: expected a domain size, found `x`"),
        ("bound g", "--format maxcut"),
        ("bound -", "needs --format"),
        ("info g --format qubo", "this looks like a header `n m`"),
        ("info m.wcsp --start g", "--start"),
        ("bound m.wcsp --format dimacs", "no format `dimacs`"),
        ("bound m.wcsp --relaxation best", "--relaxation: `best`"),
        ("bound m.wcsp --rank 0", "--rank: 0 is not from 1"),
        ("bound m.wcsp --time-limit -1", "--time-limit: -1"),
        ("solve m.wcsp --memory-limit lots", "--memory-limit"),
        ("solve m.wcsp --target 3", "--target"),
    ] {
        folder.assert_fails(line, cause);
    }
}

/// Its optimum is 1, at `door=blue wall=1`, and `door=red wall=0` is infeasible.
const NAMED: &str = r#"{"problem": {"mustbe": "<9", "by": "me"}, "variables": {"door": ["red", "blue"], "wall": 2},
    "functions": [{"scope": ["door", "wall"], "costs": ["inf", 5, 3, 1]}]}"#;

impl Folder {
    /// Standard output and standard error.
    fn printed(&self, line: &str) -> [String; 2] {
        let output = self.command(line).output().unwrap();
        assert!(output.status.success());
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    }
}

#[test]
fn the_answer_is_in_the_users_terms() {
    let uai = "MARKOV 1 2 2 1 0 1 0 2 0.1 0.5 2 1 0.25";
    let folder = Folder::with(&[("m", NAMED), ("m.uai", uai), ("m.wcsp", SMALL)]);
    let warning = "line 1: the field `by` is ignored";
    assert_has(
        &folder.json("solve m"),
        json!({"format": "cfn", "named_assignment": {"door": "blue", "wall": "1"}, "warnings": [warning]}),
    );
    assert_eq!(folder.printed("solve m --json")[1], format!("warning: {warning}\n"));
    for (line, part) in [
        ("solve m", "\nvalues  door=blue wall=1\n"),
        ("solve m.wcsp", "\nvalues  1 2\n"),
        ("solve m.uai", "-ln of the product of the weights; the best product is 0.125\n"),
    ] {
        assert!(folder.printed(line)[0].contains(part), "{line}");
    }
    let long = Folder::with(&[("g.maxcut", "500 0")]).printed("solve g.maxcut");
    assert!(long[0].contains("values  500 of them; --solution FILE"));
}

#[test]
fn names_cannot_act_on_a_terminal_and_can_be_read_back() {
    let names = ["\u{1b}[2J\"\\", "a\u{9b}\u{202e}=é b", "007"];
    let text = format!("\"\u{1b}[2J\"\"\\\",{},1\n007,{},1\n007,007,\u{7}", names[1], names[1]);
    let folder = Folder::with(&[("g.edges", &text.replace('\u{7}', "1")), ("bad.edges", &text)]);
    let refusal = String::from_utf8(folder.command("info bad.edges").output().unwrap().stderr).unwrap();
    let [report, _] = folder.printed("solve g.edges");
    for printed in [&report, &folder.printed("solve g.edges --json")[0], &refusal] {
        assert!(printed.chars().all(|letter| matches!(letter, ' '..='~' | '\n' | 'é')), "{printed:?}");
    }
    assert!(folder.json("solve g.edges")["named_assignment"].as_object().unwrap().keys().eq(names));
    let values = report.lines().find_map(|line| line.strip_prefix("values")).unwrap();
    fs::write(folder.0.path().join("s"), values).unwrap();
    assert_has(&folder.json("solve g.edges --start s"), json!({"start_cost": 2}));
}

#[test]
fn a_start_is_read_in_any_style_and_evaluated() {
    let earlier = Folder::with(&[("m.cfn", &NAMED.replace(", 1]", ", 8]"))]).json("solve m.cfn").to_string();
    for start in [
        "1 0\n",
        "\u{feff}[1,0]",
        "blue 0",
        "# old\nwall = v0; door=blue",
        r#"{"door": "blue", "wall": 0}"#,
        &earlier,
    ] {
        let folder = Folder::with(&[("m.cfn", NAMED), ("s", start)]);
        assert_has(
            &folder.json("solve m.cfn --start s"),
            json!({"start_cost": 3, "cost": 1, "status": "optimal"}),
        );
        let kept = folder.json("bound m.cfn --start s --solution s --roundings 0 --time-limit 0");
        assert!(kept["cost"].as_i64().is_some_and(|cost| cost <= 3) && !folder.text("s").is_empty());
    }
    for (start, cost) in [("1 -1", -3), ("0 1", -3), ("5=-1 2=1", -3), ("+1 +1", 3)] {
        let folder = Folder::with(&[("m.coo", "# vartype=SPIN\n2 5 3"), ("s", start)]);
        assert_has(&folder.json("solve m.coo --start s"), json!({"start_cost": cost}));
    }
}

#[test]
fn a_bad_start_is_refused_and_an_infeasible_one_is_not_used() {
    for (start, cause) in [
        ("1", "--start s: it has 1 values, but the model has 2 variables; --evidence"),
        ("1 2", "value 2 is out of range"),
        ("green 0", "variable door has no value green"),
        ("door=red", "variable wall has no value"),
        ("door=red roof=0", "there is no variable roof"),
        ("door=red door=blue", "variable door is there twice"),
        ("door=red 0", "no NAME=VALUE pair"),
        ("door=", "lacks a name or a value"),
        (r#"{"assignment": null}"#, "found no assignment"),
    ] {
        Folder::with(&[("m.cfn", NAMED), ("s", start)]).assert_fails("solve m.cfn --start s", cause);
    }
    let result = Folder::with(&[("m.cfn", NAMED), ("s", "0 0")]).json("solve m.cfn --start s");
    assert_has(&result, json!({"cost": 1, "start_cost": null}));
    assert!(result["warnings"][1].as_str().unwrap().contains("infeasible"));
}

#[test]
fn info_shows_how_a_file_is_read() {
    let folder = Folder::with(&[("g", "p edge 5 3\ne 1 2\ne 2 1\ne 4 5\n")]);
    let result = folder.json("info g");
    assert_has(
        &result,
        json!({"format": "maxcut", "sense": "max", "variables": 5, "pairs": 2, "density": 0.2, "components": 3, "rows": 0}),
    );
    let [text, warnings] = folder.printed("info g");
    assert!(
        text.contains("\ndensity           20.00%\n") && text.ends_with("warnings          1\n"),
        "{text}"
    );
    assert_eq!(warnings, format!("warning: {}\n", result["warnings"][0].as_str().unwrap()));
}

#[test]
fn a_stored_model_is_known_by_its_content() {
    let folder = Folder::with(&[]);
    let bytes = Model::read_bytes(PENTAGON.as_bytes(), Format::MaxCut, None).unwrap().to_bytes().unwrap();
    fs::write(folder.0.path().join("saved"), &bytes).unwrap();
    fs::write(folder.0.path().join("short"), &bytes[..30]).unwrap();
    assert_has(&folder.json("solve saved --nodes 1e6"), json!({"cost": 4, "format": "maxcut"}));
    let saved = fs::File::open(folder.0.path().join("saved")).unwrap();
    let piped = folder.command("solve - --json").stdin(saved).output();
    assert_has(&parsed(&piped.unwrap()), json!({"cost": 4}));
    folder.assert_fails("solve saved --format wcsp", "saved: a stored model takes neither");
    folder.assert_fails("solve short", "short: the stored model is damaged");
}

#[test]
fn the_row_tolerance_is_a_flag_and_shows_when_it_was_used() {
    let thirds = "max\n a + b\nst\n 0.333333333333 a + 0.666666666666 b = 1\nbin\n a b\nend\n";
    let folder = Folder::with(&[("t.lp", thirds)]);
    assert_has(&folder.json("solve t.lp"), json!({"status": "optimal", "cost": 2}));
    assert_has(&folder.json("bound t.lp --row-tolerance 0"), json!({"status": "infeasible", "warnings": []}));
    assert_has(&folder.json("info t.lp --row-tolerance 0"), json!({"tolerant_rows": 0}));
    let file = fs::File::open(folder.0.path().join("t.lp")).unwrap();
    let piped = parsed(&folder.command("info - --json --row-tolerance 1e-6").stdin(file).output().unwrap());
    assert!(piped["tolerant_rows"] == 1 && piped["warnings"][0].as_str().unwrap().contains("of 1e-6"));
    let [text, warnings] = folder.printed("info t.lp");
    assert!(text.contains("\ntolerant rows     1\n") && warnings.contains("--row-tolerance"), "{text}");
    folder.assert_fails("solve t.lp --row-tolerance -1e-3", "must be at least 0 and below 1");

    let bytes = Model::read_bytes(thirds.as_bytes(), Format::Lp, None).unwrap().to_bytes().unwrap();
    fs::write(folder.0.path().join("saved"), bytes).unwrap();
    assert_eq!(folder.json("info saved"), folder.json("info t.lp"));
    folder.assert_fails("info saved --row-tolerance 0", "takes no --row-tolerance");
}

#[test]
fn a_graph_is_cut_into_parts() {
    let folder = Folder::with(&[("p.maxcut", PENTAGON), ("m.wcsp", SMALL), ("start", "8 0 8 0 5")]);
    for (parts, cut) in [("1", 0), ("2", 4), ("3", 5), ("99999999999999999999999", 5)] {
        let result = folder.json(&format!("solve p.maxcut --parts {parts}"));
        assert_has(&result, json!({"status": "optimal", "bound": cut, "cost": cut}));
    }
    assert_has(&folder.json("info p.maxcut --parts 9"), json!({"largest_domain": 3}));
    assert_has(&folder.json("bound p.maxcut --parts 9 --start start --roundings 0"), json!({"cost": 5}));
    folder.assert_fails("solve p.maxcut --parts 0", "from 1 up");
    folder.assert_fails("bound m.wcsp --parts 3", "--parts: only a graph has parts");
}

#[test]
fn many_roundings_fill_a_time_limit() {
    let folder = Folder::with(&[("g.maxcut", &hard_graph())]);
    let result = folder.json("bound g.maxcut --relaxation lp --sweeps 0 --roundings 1e9 --time-limit 0.5");
    assert!(result["seconds"].as_f64().unwrap() >= 0.5 && result["cost"].is_number(), "{result}");
}

#[test]
fn lists_come_in_order_with_their_ties() {
    let folder = Folder::with(&[("p.maxcut", PENTAGON), ("m.wcsp", SMALL), ("g.maxcut", &hard_graph())]);
    let costs = |line: &str| {
        let result = folder.json(line);
        let solutions = result["solutions"].as_array().unwrap();
        assert_has(&result, json!({"status": "optimal", "solutions_proved": solutions.len()}));
        Vec::from_iter(solutions.iter().map(|solution| solution["cost"].as_i64().unwrap()))
    };
    assert_eq!(costs("solve m.wcsp --best 99"), [3, 6, 6, 9, 9, 9]);
    assert_eq!(costs("solve m.wcsp --within 3"), [3, 6, 6]);
    assert_eq!(costs("solve m.wcsp --distance 2"), [3, 9]);
    assert_eq!(costs("solve p.maxcut --best 11"), [[4; 10].as_slice(), &[2]].concat());
    assert_has(
        &folder.json("solve m.wcsp --best 1"),
        json!({"solutions": [{"cost": 3, "assignment": [1, 2]}]}),
    );
    assert!(folder.printed("solve m.wcsp --best 2")[0].starts_with("3: 1 2\n6: 1 "));
    assert_has(
        &folder.json("solve g.maxcut --best 5 --nodes 1"),
        json!({"status": "limit", "solutions_proved": 0}),
    );
    folder.assert_fails("solve m.wcsp --best 0", "from 1 up");
    folder.assert_fails("solve m.wcsp --within nan", "from 0 up");
}

#[test]
fn each_value_gets_its_best_total_and_its_term() {
    let folder = Folder::with(&[("m.wcsp", SMALL)]);
    assert_has(&folder.json("solve m.wcsp --min-marginals"), json!({"min_marginals": [[9, 3], [6, 6, 3]]}));
    let result = folder.json("bound m.wcsp --duals");
    assert_eq!((&result["underestimate"]["constant"], &result["multipliers"]), (&json!(3), &json!([])));
    let term = |variable: usize, value: usize| result["underestimate"]["terms"][variable][value].as_f64();
    assert_eq!((term(0, 1), term(1, 2)), (Some(0.0), Some(0.0)));
}

#[test]
fn a_converted_file_has_the_same_optimum() {
    let folder = Folder::with(&[("p.maxcut", PENTAGON), ("m.wcsp", SMALL), ("kept.wcsp", "kept")]);
    for (file, output, cost) in [
        ("m.wcsp", "a.cfn", 3),
        ("a.cfn", "a.wcsp", 3),
        ("a.wcsp", "a.lp", 3),
        ("p.maxcut", "p.cfn", 4),
        ("p.maxcut", "p.lp", 4),
    ] {
        assert_has(&folder.json(&format!("convert {file} {output}")), json!({"rounding": 0.0}));
        assert_has(&folder.json(&format!("solve {output}")), json!({"status": "optimal", "cost": cost}));
    }
    assert_eq!(folder.printed("convert m.wcsp - --to cfn")[0], folder.text("a.cfn"));
    folder.assert_fails("convert p.maxcut kept.wcsp", "kept.wcsp");
    assert_eq!(folder.text("kept.wcsp"), "kept");
    folder.assert_fails("convert m.wcsp m.wcsp", "would overwrite an input");
    folder.assert_fails("convert m.wcsp m.uai", "read, but not written");
}

#[test]
fn a_proof_is_written_whole_even_at_a_limit() {
    let folder = Folder::with(&[("p.maxcut", PENTAGON), ("hard.maxcut", &hard_graph())]);
    for (line, status) in [
        ("solve p.maxcut", "optimal"),
        ("bound p.maxcut --relaxation lp", "converged"),
        ("solve hard.maxcut --time-limit 0.05", "limit"),
        ("solve hard.maxcut --nodes 1", "limit"),
    ] {
        assert_has(&folder.json(&format!("{line} --proof proof")), json!({"status": status}));
        let proof = fs::read(folder.0.path().join("proof")).unwrap();
        assert!(proof.starts_with(b"lowproof") && proof.ends_with(b"proofend"), "{line}");
    }
    folder.assert_fails("solve p.maxcut --proof p.maxcut", "would overwrite");
    folder.assert_fails("solve p.maxcut --proof absent/proof", "--proof absent/proof");
    folder.assert_fails("solve p.maxcut --proof proof --best 2", "cannot be used with");
}
