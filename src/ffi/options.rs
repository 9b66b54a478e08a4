//! Listing and setting options, and reading statistics.

use std::mem::MaybeUninit;

use libc::c_char;

use super::arguments::{give, string, text};
use super::bounder::{BounderHandle, BounderMut, with_engine};
use super::codes::Status;
use crate::{Error, ErrorKind, Options, Result, Statistics};

fn option_text(index: usize, field: usize) -> *const c_char {
    Options::LIST.get(index).map_or(std::ptr::null(), |option| option.c_texts[field].as_ptr())
}

/// The name of the option with this index, counted from 0, or null past the last. It is static: do not free it.
/// Later versions may add options, and so change their indices.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_option_name(index: usize) -> *const c_char {
    option_text(index, 0)
}

/// As lowbound_option_name, for the option's default. lowbound_bounder_set_option takes this text.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_option_default(index: usize) -> *const c_char {
    option_text(index, 1)
}

/// As lowbound_option_name, for a sentence or two on what the option does.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_option_help(index: usize) -> *const c_char {
    option_text(index, 2)
}

/// Sets an option from text, such as "0.5" whatever the locale; "default" resets it. No option can make a bound
/// wrong. lowbound_option_name lists the options, and so does docs/options.md.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_option(
    bounder: BounderMut,
    name: *const c_char,
    value: *const c_char,
) -> Status {
    // SAFETY: the caller passes strings or nulls.
    let (name, value) = unsafe { (string(name), string(value)) };
    with_engine(bounder, |engine| {
        let mut options = engine.options().clone();
        options.set(text("name", name)?, text("value", value)?)?;
        engine.set_options(options)
    })
}

/// A count over the bounder's life, such as "runs" or "sweeps"; or for one engine, such as "sdp.calls", "sdp.prunes"
/// or "sdp.nanoseconds". docs/options.md lists the names, and so does the message for an unknown one. Later versions
/// may add names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_statistic(
    bounder: Option<&BounderHandle>,
    name: *const c_char,
    count: Option<&mut MaybeUninit<u64>>,
) -> Status {
    // SAFETY: the caller passes a string or null.
    let name = unsafe { string(name) };
    with_engine(bounder, |engine| {
        let name = text("name", name)?;
        give("count", count, || statistic(&engine.statistics(), name))
    })
}

fn statistic(statistics: &Statistics, name: &str) -> Result<u64> {
    let count = match name.split_once('.') {
        None => statistics.iter().find(|known| known.0 == name).map(|known| known.1),
        Some((engine, field)) => {
            statistics.engines().find(|known| known.0.name() == engine).and_then(|(_, engine)| match field {
                "calls" => Some(engine.calls),
                "prunes" => Some(engine.prunes),
                "nanoseconds" => Some(engine.time.as_nanos() as u64),
                _ => None,
            })
        }
    };
    count.ok_or_else(|| {
        let counts = statistics.iter().map(|known| known.0).collect::<Vec<_>>().join(", ");
        let engines = statistics.engines().map(|known| known.0.name()).collect::<Vec<_>>().join(", ");
        let message = format!(
            "there is no statistic `{name}`; the statistics are {counts}, and `.calls`, `.prunes` or \
             `.nanoseconds` after one of {engines}"
        );
        Error::new(ErrorKind::Argument, message)
    })
}
