//! The tables of options and statistics agree with the parser and with `docs/options.md`.

use lowbound::{Cause, Options, Statistics};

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
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/options.md");
    let committed = std::fs::read_to_string(path).unwrap();
    let options = Options::LIST.iter().map(|option| {
        let commands = option.commands.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        format!("| `{}` | `{}` | {} | {commands} |", option.name, option.default, option.help)
    });
    let counts = Statistics::LIST.iter().map(|(name, help)| format!("| `{name}` | {help} |"));
    let causes = Cause::LIST.iter().map(|(cause, help)| format!("| `{}` | {help} |", cause.name()));
    let page = with_table(&committed, "| Option | Default | Meaning | A flag of |", options);
    let page = with_table(&page, "| Statistic | Meaning |", counts);
    let page = with_table(&page, "| Cause | Meaning |", causes);
    if std::env::var_os("LOWBOUND_WRITE_GENERATED").is_some() {
        std::fs::write(path, page).unwrap();
    } else {
        assert!(committed == page, "docs/options.md is stale: run `make header`");
    }
}
