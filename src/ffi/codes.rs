//! The numbers of the interface. None may ever change.

use std::ffi::CStr;

use libc::c_char;

use crate::{Error, ErrorKind, Outcome, Relation, Result, Sense};

/// The version of this header: major * 1000000 + minor * 1000 + patch.
pub const LOWBOUND_VERSION: i32 = 1_000_000;

/// LOWBOUND_OK or a LOWBOUND_ERROR_ code. Later versions may add errors.
pub type Status = i32;

/// The call succeeded.
pub const LOWBOUND_OK: Status = 0;
/// A pointer, length, index, cost, name or option is not acceptable.
pub const LOWBOUND_ERROR_ARGUMENT: Status = 1;
/// The call does not fit the handle's state.
pub const LOWBOUND_ERROR_STATE: Status = 2;
/// A file cannot be opened or read.
pub const LOWBOUND_ERROR_IO: Status = 3;
/// A file or buffer does not follow its format.
pub const LOWBOUND_ERROR_PARSE: Status = 4;
/// The input is well formed, but is no model that lowbound takes.
pub const LOWBOUND_ERROR_UNSUPPORTED: Status = 5;
/// A size or a cost passes a stated limit, or a result is not an int64_t.
pub const LOWBOUND_ERROR_LIMIT: Status = 6;
/// An allocation failed.
pub const LOWBOUND_ERROR_MEMORY: Status = 7;
/// A snapshot is damaged, of a later format, or of another model.
pub const LOWBOUND_ERROR_SNAPSHOT: Status = 8;
/// A bug in the library was caught. A handle that it may have left half changed gives this status from then
/// on, and can only be asked for its message and freed. Other handles are unharmed.
pub const LOWBOUND_ERROR_INTERNAL: Status = 9;

/// Why a run ended: a LOWBOUND_OUTCOME_ code. Whatever it is, the bound is proved.
pub type OutcomeCode = i32;

/// No assignment of the node is better than the cutoff.
pub const LOWBOUND_OUTCOME_PRUNED: OutcomeCode = 1;
/// The cutoff is out of reach, or branching looks cheaper than proving it.
pub const LOWBOUND_OUTCOME_BRANCH: OutcomeCode = 2;
/// The best assignment is optimal at the node.
pub const LOWBOUND_OUTCOME_OPTIMAL: OutcomeCode = 3;
/// The node has no feasible assignment. With a cutoff set, this is reported as pruned.
pub const LOWBOUND_OUTCOME_INFEASIBLE: OutcomeCode = 4;
/// More sweeps would gain less than the option `tolerance`.
pub const LOWBOUND_OUTCOME_CONVERGED: OutcomeCode = 5;
/// The bound reached the option `target`.
pub const LOWBOUND_OUTCOME_TARGET: OutcomeCode = 6;
/// A limit on sweeps, nodes or time was reached, or the stop callback asked to stop.
pub const LOWBOUND_OUTCOME_LIMIT: OutcomeCode = 7;

/// LOWBOUND_MINIMIZE or LOWBOUND_MAXIMIZE.
pub type SenseCode = i32;

/// The least total is best.
pub const LOWBOUND_MINIMIZE: SenseCode = 1;
/// The greatest total is best.
pub const LOWBOUND_MAXIMIZE: SenseCode = -1;

/// How the sum of a row compares with its bound: LOWBOUND_AT_MOST, LOWBOUND_AT_LEAST or LOWBOUND_EQUAL.
pub type RelationCode = i32;

/// The sum is the bound or less.
pub const LOWBOUND_AT_MOST: RelationCode = 1;
/// The sum is the bound or more.
pub const LOWBOUND_AT_LEAST: RelationCode = 2;
/// The sum is the bound.
pub const LOWBOUND_EQUAL: RelationCode = 3;

/// The library's version, in the form of LOWBOUND_VERSION. It serves any header of the same major version
/// that is not newer.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_version() -> i32 {
    LOWBOUND_VERSION
}

/// A short text for any status, known or not. It is static: do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_status_text(status: Status) -> *const c_char {
    let text: &CStr = match status {
        LOWBOUND_OK => c"success",
        LOWBOUND_ERROR_ARGUMENT => c"invalid argument",
        LOWBOUND_ERROR_STATE => c"the call does not fit the handle's state",
        LOWBOUND_ERROR_IO => c"cannot read the file",
        LOWBOUND_ERROR_PARSE => c"malformed input",
        LOWBOUND_ERROR_UNSUPPORTED => c"unsupported model",
        LOWBOUND_ERROR_LIMIT => c"past a limit",
        LOWBOUND_ERROR_MEMORY => c"out of memory",
        LOWBOUND_ERROR_SNAPSHOT => c"unusable snapshot",
        LOWBOUND_ERROR_INTERNAL => c"internal error",
        _ => c"unknown status",
    };
    text.as_ptr()
}

pub(super) fn status_code(kind: ErrorKind) -> Status {
    match kind {
        ErrorKind::Argument => LOWBOUND_ERROR_ARGUMENT,
        ErrorKind::State => LOWBOUND_ERROR_STATE,
        ErrorKind::Io => LOWBOUND_ERROR_IO,
        ErrorKind::Parse => LOWBOUND_ERROR_PARSE,
        ErrorKind::Unsupported => LOWBOUND_ERROR_UNSUPPORTED,
        ErrorKind::Limit => LOWBOUND_ERROR_LIMIT,
        ErrorKind::Memory => LOWBOUND_ERROR_MEMORY,
        ErrorKind::Snapshot => LOWBOUND_ERROR_SNAPSHOT,
    }
}

pub(super) fn outcome_code(outcome: Outcome) -> OutcomeCode {
    match outcome {
        Outcome::Pruned => LOWBOUND_OUTCOME_PRUNED,
        Outcome::Branch => LOWBOUND_OUTCOME_BRANCH,
        Outcome::Optimal => LOWBOUND_OUTCOME_OPTIMAL,
        Outcome::Infeasible => LOWBOUND_OUTCOME_INFEASIBLE,
        Outcome::Converged => LOWBOUND_OUTCOME_CONVERGED,
        Outcome::Target => LOWBOUND_OUTCOME_TARGET,
        Outcome::Limit => LOWBOUND_OUTCOME_LIMIT,
    }
}

pub(super) fn sense_code(sense: Sense) -> SenseCode {
    match sense {
        Sense::Minimize => LOWBOUND_MINIMIZE,
        Sense::Maximize => LOWBOUND_MAXIMIZE,
    }
}

pub(super) fn sense_of(code: SenseCode) -> Result<Sense> {
    let known = [Sense::Minimize, Sense::Maximize].into_iter().find(|&sense| sense_code(sense) == code);
    let message = || format!("sense is {code}, not LOWBOUND_MINIMIZE or LOWBOUND_MAXIMIZE");
    known.ok_or_else(|| Error::new(ErrorKind::Argument, message()))
}

pub(super) fn relation_of(code: RelationCode) -> Result<Relation> {
    match code {
        LOWBOUND_AT_MOST => Ok(Relation::AtMost),
        LOWBOUND_AT_LEAST => Ok(Relation::AtLeast),
        LOWBOUND_EQUAL => Ok(Relation::Equal),
        _ => {
            let message =
                format!("relation is {code}, not LOWBOUND_AT_MOST, LOWBOUND_AT_LEAST or LOWBOUND_EQUAL");
            Err(Error::new(ErrorKind::Argument, message))
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_version_is_the_crates() {
        let parts = env!("CARGO_PKG_VERSION").split('.').map(|part| part.parse::<i32>().unwrap());
        assert_eq!(super::lowbound_version(), parts.fold(0, |number, part| number * 1000 + part));
    }
}
