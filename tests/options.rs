//! The tables of options and statistics agree with the parser, `docs/options.md` and the help of the bindings.

use std::fs;

use lowbound::{Cause, OptionInfo, Options, Statistics};

#[test]
fn every_option_takes_its_own_default_and_its_own_text() {
    let mut options = Options::default();
    let samples =
        [("relaxation", "lp"), ("target", "9007199254740993"), ("time_limit", "0.25"), ("gap", "1e-30")];
    samples.iter().for_each(|(name, value)| options.set(name, value).unwrap());
    let mut copy = Options::default();
    options.iter().for_each(|(name, text)| copy.set(name, &text).unwrap());
    assert!(copy == options && copy != Options::default());

    Options::LIST.iter().for_each(|option| copy.set(option.name, option.default).unwrap());
    assert_eq!(copy, Options::default());
    assert_eq!((copy.tolerance, copy.memory_limit, copy.threads, copy.rank), (1e-4, 2 << 30, 1, None));
}

#[test]
fn a_whole_number_may_be_written_as_a_real() {
    let mut options = Options::default();
    for (text, nodes) in
        [("1e6", 1_000_000), ("1000000.0", 1_000_000), ("1.5e+19", 15 * 10u64.pow(18)), ("-0.0", 0)]
    {
        options.set("nodes", text).unwrap();
        assert_eq!(options.nodes, Some(nodes));
    }
    for text in ["1.5", "-1e3", "1e20", "inf", "NaN"] {
        assert!(options.set("nodes", text).unwrap_err().to_string().contains("not a whole number"));
    }
}

/// `page` with the table that starts with `head` replaced.
fn with_table(page: &str, head: &str, rows: impl Iterator<Item = String>) -> String {
    let (before, table) = page.split_once(head).unwrap();
    let after = table.find("\n\n").map_or("\n", |end| &table[end..]);
    let rule = "|---".repeat(head.matches('|').count() - 1);
    format!("{before}{head}\n{rule}|\n{}{after}", rows.collect::<Vec<_>>().join("\n"))
}

#[test]
fn the_page_is_current() {
    let committed = fs::read_to_string("docs/options.md").unwrap();
    let options = Options::LIST.iter().map(|option| {
        let commands = option.commands.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        format!("| `{}` | `{}` | {} | {commands} |", option.name, option.default, option.help)
    });
    let counts = Statistics::LIST.iter().map(|(name, help)| format!("| `{name}` | {help} |"));
    let causes = Cause::LIST.iter().map(|(cause, help)| format!("| `{}` | {help} |", cause.name()));
    let page = with_table(&committed, "| Option | Default | Meaning | A flag of |", options);
    let page = with_table(&page, "| Statistic | Meaning |", counts);
    let page = with_table(&page, "| Cause | Meaning |", causes);
    keep_current("docs/options.md", &committed, &page);
}

fn keep_current(path: &str, committed: &str, current: &str) {
    if std::env::var_os("LOWBOUND_WRITE_GENERATED").is_some() {
        fs::write(path, current).unwrap();
    } else {
        assert!(committed == current, "{path} is stale: run `make header`");
    }
}

/// Rewrites what lies between the two comments that mark the options.
fn list_options(path: &str, comment: &str, entry: impl Fn(&OptionInfo) -> String) {
    let committed = fs::read_to_string(path).unwrap();
    let (start, end) = (
        format!("{comment} The options, from `make header`.\n"),
        format!("{comment} The end of the options."),
    );
    let (before, after) = (committed.split_once(&start).unwrap().0, committed.split_once(&end).unwrap().1);
    let entries: String = Options::LIST.iter().map(entry).collect();
    keep_current(path, &committed, &format!("{before}{start}{entries}{end}{after}"));
}

#[test]
fn the_help_of_r_and_julia_is_current() {
    list_options("bindings/R/man/lb_bounder.Rd", "%", |OptionInfo { name, default, help, .. }| {
        let marked = help.split('`').enumerate().map(|(place, text)| match place % 2 {
            0 => text.to_owned(),
            _ => format!("\\code{{{text}}}"),
        });
        let help: String = marked.collect();
        format!("\\item{{\\code{{{name}}}, by default {default}}}{{{help}}}\n")
    });
    list_options("bindings/julia/src/options.jl", "#", |OptionInfo { name, default, help, .. }| {
        format!("    {name}=(default={default:?}, help={help:?}),\n")
    });
}
