//! The command line. The flags for the library's options come from its own table, and it checks their values.

use std::num::{IntErrorKind, NonZeroUsize};
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, CommandFactory, FromArgMatches, Parser};
use lowbound::{Format, ModelBuilder, OptionInfo, Options, Selection};

/// Proved bounds and exact optima for graphical models with linear rows: weighted CSP, MAP, QUBO and Max-Cut
#[derive(Parser)]
#[command(name = "lowbound", version)]
pub enum Command {
    /// Prove a bound on the optimum, and look for a good assignment
    Bound(Bounding),
    /// Find an optimal assignment and prove it, by branch and bound
    Solve(Solving),
    /// Show how a file is read: its sizes, structure, sense and warnings
    Info(Common),
    /// Write the model as a file that toulbar2 or SCIP reads, with the same totals
    Convert(Conversion),
}

#[derive(Args)]
pub struct Common {
    /// The model, plain or compressed by gzip, xz or bzip2; `-` reads standard input
    pub file: PathBuf,
    #[arg(long, value_name = "NAME", help = formats_help())]
    pub format: Option<Format>,
    /// Observed values [default: for uai and lg, FILE.evid if it exists]
    #[arg(long, value_name = "FILE")]
    pub evidence: Option<PathBuf>,
    #[arg(long, value_name = "SHARE", help = tolerance_help(), value_parser = tolerance, allow_hyphen_values = true)]
    pub row_tolerance: Option<f64>,
    /// For a graph: the greatest cut into at most K parts. A K past its vertices allows any number [default: 2]
    #[arg(long, value_name = "K", value_parser = count, allow_hyphen_values = true)]
    pub parts: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Work {
    #[command(flatten)]
    pub common: Common,
    /// Start from the assignment here: value indices, names, NAME=VALUE pairs, or the JSON of an earlier run
    #[arg(long, value_name = "FILE")]
    pub start: Option<PathBuf>,
    /// Write the best assignment here, as toulbar2 does
    #[arg(long, value_name = "FILE")]
    pub solution: Option<PathBuf>,
    /// Log each better bound or cost to standard error, and then the time that each engine took
    #[arg(long, short)]
    pub verbose: bool,
    /// Write a proof of the reported bound, for lowbound-check
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
}

#[derive(Args)]
pub struct Bounding {
    #[command(flatten)]
    pub work: Work,
    /// Also give a proved linear underestimate of the cost, and the multipliers of the rows
    #[arg(long, conflicts_with = "proof")]
    pub duals: bool,
}

#[derive(Args)]
pub struct Solving {
    #[command(flatten)]
    pub work: Work,
    /// List the N best assignments, in order
    #[arg(long, value_name = "N", value_parser = count, conflicts_with = "proof")]
    best: Option<usize>,
    /// List the assignments within D of the optimum, in order
    #[arg(long, value_name = "D", value_parser = width, conflicts_with = "proof")]
    within: Option<f64>,
    /// List assignments that each differ from all before them in at least K variables
    #[arg(long, value_name = "K", value_parser = count, conflicts_with = "proof")]
    distance: Option<usize>,
    /// Give for each value the best total of the assignments that take it
    #[arg(long, conflicts_with_all = ["best", "within", "distance", "proof"])]
    pub min_marginals: bool,
}

#[derive(Args)]
pub struct Conversion {
    #[command(flatten)]
    pub common: Common,
    /// The file to write; `-` is standard output
    pub output: PathBuf,
    /// cfn or wcsp for toulbar2, or lp for SCIP [default: the suffix of OUTPUT]
    #[arg(long, value_name = "NAME")]
    pub to: Option<Format>,
}

impl Solving {
    /// `None` unless a list is asked for.
    pub fn selection(&self) -> Option<Selection> {
        let mut selection = Selection::default();
        selection.best = self.best.map_or(selection.best, |best| best as u64);
        selection.within = self.within.unwrap_or(selection.within);
        selection.distance = self.distance.unwrap_or(selection.distance);
        (self.best.is_some() || self.within.is_some() || self.distance.is_some()).then_some(selection)
    }
}

impl Command {
    /// Reads the process's arguments. It exits after the help, or if clap refuses them.
    pub fn read() -> crate::Result<(Self, Options)> {
        let parser = Self::command().mut_subcommands(|subcommand| {
            let flags = options_of(subcommand.get_name()).map(flag).collect::<Vec<_>>();
            subcommand.next_help_heading("Solver options").args(flags)
        });
        let matches = parser.get_matches();
        let (name, given) = matches.subcommand().ok_or("no subcommand")?;
        Ok((Self::from_arg_matches(&matches)?, options(name, given)?))
    }

    pub fn common(&self) -> &Common {
        match self {
            Self::Bound(Bounding { work, .. }) | Self::Solve(Solving { work, .. }) => &work.common,
            Self::Info(common) | Self::Convert(Conversion { common, .. }) => common,
        }
    }
}

fn formats_help() -> String {
    let names: Vec<_> = Format::LIST.iter().map(|format| format.name()).collect();
    format!("One of {} [default: the file's suffix, or else its content]", names.join(", "))
}

fn tolerance_help() -> String {
    let default = ModelBuilder::DEFAULT_ROW_TOLERANCE;
    format!(
        "How far a row with long decimals may be missed, as a share of its numbers; 0 is exact [default: {default:e}]"
    )
}

fn tolerance(text: &str) -> Result<f64, String> {
    let tolerance = text.parse().map_err(|_| "expected a number such as 1e-6")?;
    ModelBuilder::new().set_row_tolerance(tolerance).map(|()| tolerance).map_err(|error| error.to_string())
}

fn width(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&width| width >= 0.0).ok_or("expected a number from 0 up")
}

fn count(text: &str) -> Result<usize, &'static str> {
    match text.parse::<NonZeroUsize>() {
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(usize::MAX),
        parsed => parsed.map(usize::from).map_err(|_| "expected a whole number from 1 up"),
    }
}

fn options_of(subcommand: &str) -> impl Iterator<Item = &'static OptionInfo> {
    Options::LIST.iter().filter(move |option| option.commands.contains(&subcommand))
}

fn flag(option: &OptionInfo) -> Arg {
    let flag = Arg::new(option.name).long(option.name.replace('_', "-")).value_name(option.placeholder);
    let (help, default) = (option.help, option.default);
    match option.placeholder {
        "SIZE" => flag
            .help(format!("{help} K, M, G or T may follow [default: {default}]"))
            .value_parser(|text: &str| bytes(text).map(|count| count.to_string())),
        // A total can be `-inf` or `-1e-3`, which clap does not take for numbers.
        placeholder => {
            flag.help(format!("{help} [default: {default}]")).allow_hyphen_values(placeholder == "VALUE")
        }
    }
}

fn options(subcommand: &str, given: &ArgMatches) -> Result<Options, String> {
    let mut options = Options::default();
    for &OptionInfo { name, .. } in options_of(subcommand) {
        let Some(value) = given.get_one::<String>(name) else { continue };
        options.set(name, value).map_err(|error| {
            error.to_string().replacen(&format!("option {name}"), &format!("--{}", name.replace('_', "-")), 1)
        })?;
    }
    Ok(options)
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_uppercase();
    let number = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let power = match text[number.len()..].trim_end_matches("IB").trim_end_matches('B') {
        "" => 0,
        "K" => 1,
        "M" => 2,
        "G" => 3,
        "T" => 4,
        _ => return Err("the units are K, M, G and T"),
    };
    let count = number.trim().parse().ok().filter(|&count: &f64| count >= 0.0);
    count
        .map(|count| (count * (1u64 << (10 * power)) as f64) as usize)
        .ok_or("expected a size such as 500M or 1.5G")
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_take_binary_units() {
        for (text, size) in [("1000", 1000), ("2k", 2048), ("3MB", 3 << 20), ("1.5GiB", 3 << 29)] {
            assert_eq!(super::bytes(text), Ok(size));
        }
        assert!(["", "G", "-1", "2X", "nan"].iter().all(|text| super::bytes(text).is_err()));
    }
}
