//! The command line. The library parses and checks the values of its own options.

use std::path::PathBuf;

use clap::{Args, Parser};
use lowbound::{Format, Options};

/// Proved bounds for pairwise graphical models: weighted CSP, MAP, QUBO and Max-Cut
#[derive(Parser)]
#[command(name = "lowbound", version)]
pub enum Command {
    /// Prove a bound on the optimum, and look for a good assignment
    #[command(allow_negative_numbers = true)]
    Bound {
        /// auto, orthogonal, bcd, lasserre or lp [default: auto]
        #[arg(long, value_name = "NAME")]
        relaxation: Option<String>,
        /// The length of the relaxation's vectors [default: chosen for the model]
        #[arg(long, value_name = "R")]
        rank: Option<String>,
        /// Stop after this many sweeps
        #[arg(long, value_name = "N")]
        sweeps: Option<String>,
        /// Stop when about this share of the bound is left to gain [default: 1e-4]
        #[arg(long, value_name = "E")]
        tolerance: Option<String>,
        /// Stop as soon as the proved bound reaches this
        #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
        target: Option<String>,
        /// How many roundings to try; 0 looks for no assignment [default: chosen for the model]
        #[arg(long, value_name = "N")]
        roundings: Option<String>,
        #[command(flatten)]
        common: Common,
    },
    /// Find an optimal assignment and prove it, by branch and bound
    #[command(allow_negative_numbers = true)]
    Solve {
        /// Stop after this many nodes
        #[arg(long, value_name = "N")]
        nodes: Option<String>,
        /// Count an assignment as optimal when the bound is within this share of its cost
        /// [default: 0, or 1e-12 for real costs]
        #[arg(long, value_name = "E")]
        gap: Option<String>,
        #[command(flatten)]
        common: Common,
    },
}

#[derive(Args)]
pub struct Common {
    /// The model, plain or compressed by gzip, xz or bzip2; `-` reads standard input
    pub file: PathBuf,
    /// wcsp, cfn, uai, lg, qpbo or maxcut [default: the file's suffix]
    #[arg(long, value_name = "NAME")]
    pub format: Option<Format>,
    /// Observed values [default: for uai and lg, FILE.evid if it exists]
    #[arg(long, value_name = "FILE")]
    pub evidence: Option<PathBuf>,
    /// Stop this many seconds after the file is read
    #[arg(long, value_name = "S")]
    time_limit: Option<String>,
    /// The solver's working memory, in bytes or with K, M, G or T [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<usize>,
    /// How many threads to use [default: 1]
    #[arg(long, value_name = "N")]
    threads: Option<String>,
    /// Seeds every random choice [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// Write the best assignment here, as toulbar2 does
    #[arg(long, value_name = "FILE")]
    pub solution: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Command {
    pub fn common(&self) -> &Common {
        let (Self::Bound { common, .. } | Self::Solve { common, .. }) = self;
        common
    }

    pub fn options(&self) -> Result<Options, String> {
        let Common { time_limit, memory_limit, threads, seed, .. } = self.common();
        let mut flags = vec![("time_limit", time_limit), ("threads", threads), ("seed", seed)];
        match self {
            Self::Bound { relaxation, rank, sweeps, tolerance, target, roundings, .. } => flags.extend([
                ("relaxation", relaxation),
                ("rank", rank),
                ("sweeps", sweeps),
                ("tolerance", tolerance),
                ("target", target),
                ("roundings", roundings),
            ]),
            Self::Solve { nodes, gap, .. } => flags.extend([("nodes", nodes), ("gap", gap)]),
        }
        let mut options = Options::default();
        options.memory_limit = memory_limit.unwrap_or(options.memory_limit);
        for (name, value) in flags {
            let Some(value) = value else { continue };
            options.set(name, value).map_err(|error| {
                error.to_string().replacen(
                    &format!("option {name}"),
                    &format!("--{}", name.replace('_', "-")),
                    1,
                )
            })?;
        }
        Ok(options)
    }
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
