//! The settings of a bounder. One table gives the fields, the parser, the command's flags and `docs/options.md`.

use std::ffi::CStr;
use std::time::Duration;

use super::setting::{Relaxation, Setting, within};
use super::{Cost, Error, ErrorKind, Result, c_text};

/// The description of one option.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct OptionInfo {
    /// What [`Options::set`] calls it.
    pub name: &'static str,
    /// Its default, as text that [`Options::set`] takes.
    pub default: &'static str,
    /// What it does.
    pub help: &'static str,
    /// What the command's help calls its value.
    #[doc(hidden)]
    pub placeholder: &'static str,
    /// The subcommands that have it as a flag.
    #[doc(hidden)]
    pub commands: &'static [&'static str],
    /// The name, the default and the help for C.
    pub(crate) c_texts: [&'static CStr; 3],
}

/// A row is the help, `name: type = default`, perhaps a range, and the flag's placeholder and subcommands.
macro_rules! options {
    ($(
        #[doc = $help:literal] $(#[doc = $more:literal])*
        $name:ident: $type:ty = $default:literal $(in $range:expr)?, $placeholder:ident for $($command:ident)|+;
    )*) => {
        /// The settings of a [`Bounder`](crate::Bounder). No setting can make a bound wrong.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Options {$(
            #[doc = $help] $(#[doc = $more])*
            #[doc = concat!(" The default is `", $default, "`.")]
            pub $name: $type,
        )*}

        impl Default for Options {
            fn default() -> Self {
                Self { $($name: Setting::parse($default).expect("a default is valid"),)* }
            }
        }

        impl Options {
            /// Every option, with its default and its help. Later versions may add some.
            pub const LIST: &'static [OptionInfo] = &[$({
                const HELP: &str = concat!($help, $($more,)* "\0").trim_ascii_start();
                OptionInfo {
                    name: stringify!($name),
                    default: $default,
                    help: HELP.split_at(HELP.len() - 1).0,
                    placeholder: stringify!($placeholder),
                    commands: &[$(stringify!($command)),+],
                    c_texts: [c_text(concat!(stringify!($name), "\0")), c_text(concat!($default, "\0")), c_text(HELP)],
                }
            },)*];

            /// Every option's name and value, as text that [`Options::set`] takes.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, String)> + use<> {
                [$((stringify!($name), self.$name.text()),)*].into_iter()
            }

            fn parse_into(&mut self, name: &str, text: &str) -> Result<()> {
                $(if name == stringify!($name) {
                    self.$name = Setting::parse(text)?;
                })*
                Ok(())
            }

            pub(crate) fn check(&self) -> Result<()> {
                $(self.$name.check()
                    $(.and_then(|()| within(self.$name, $range)))?
                    .map_err(|error| error.at(concat!("option ", stringify!($name))))?;)*
                Ok(())
            }
        }
    };
}

options! {
    /// Which relaxation gives the bound: `auto`, `orthogonal`, `bcd`, `lasserre`, `lp`, `dnn` or `cycles`.
    relaxation: Relaxation = "auto", NAME for bound;
    /// The length of the relaxation's vectors, from 1 to 4096. With none, it is chosen for the node.
    rank: Option<usize> = "none" in 1..=4096, R for bound;
    /// The most sweeps in one run, or at one node of a search.
    sweeps: Option<u64> = "none", N for bound;
    /// A run has converged when about this share of the bound is left to gain.
    tolerance: f64 = "0.0001" in 0.0..=1.0, E for bound;
    /// A call stops as soon as its proved bound reaches this total.
    target: Option<Cost> = "none", VALUE for bound;
    /// The most seconds of wall time for one call. The command counts them from when the file is read.
    time_limit: Option<Duration> = "none", S for bound | solve;
    /// How many roundings to try; 0 looks for no assignment. With none, a node with a cutoff gets one, and any
    /// other a thorough search. Past 32, each only buys more local search, so 1e9 fills any time limit.
    roundings: Option<usize> = "none", N for bound;
    /// The most nodes in one search.
    nodes: Option<u64> = "none", N for solve;
    /// An assignment counts as optimal when the bound is within this share of its total. With none, integer and
    /// decimal costs are solved exactly, and real ones to 1e-12.
    gap: Option<f64> = "none" in 0.0..=1.0, E for solve;
    /// The most bytes that a bounder and its threads take beside the model. Past it, bounds get weaker or slower.
    memory_limit: usize = "2147483648", SIZE for bound | solve;
    /// The threads that a call may use, from 1 to 256, the caller's included. No thread outlives its call.
    threads: usize = "1" in 1..=256, N for bound | solve;
    /// Seeds every random choice.
    seed: u64 = "0", N for bound | solve;
}

impl Options {
    /// Sets the field called `name` from text: a number, a relaxation's name, `none` for a field that can be `None`,
    /// or `default`. `time_limit` is in seconds. On failure nothing changes.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let Some(option) = Self::LIST.iter().find(|option| option.name == name) else {
            let names = Self::LIST.iter().map(|option| option.name).collect::<Vec<_>>().join(", ");
            let message = format!("there is no option `{name}`; the options are {names}");
            return Err(Error::new(ErrorKind::Argument, message));
        };
        let text = if value.trim() == "default" { option.default } else { value.trim() };
        let mut next = self.clone();
        next.parse_into(name, text).map_err(|error| error.at(format_args!("option {name}")))?;
        next.check()?;
        *self = next;
        Ok(())
    }
}
