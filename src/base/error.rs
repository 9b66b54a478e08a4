//! The one error type of the library.

/// What went wrong, for callers that react by kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An index, length, cost or option is not acceptable.
    Argument,
    /// The call does not fit the object's state, such as `pop` without `push`.
    State,
    /// A file cannot be opened or read.
    Io,
    /// A file or buffer does not follow its format.
    Parse,
    /// The input is well formed, but is no model that lowbound takes.
    Unsupported,
    /// The input passes one of the stated limits.
    Limit,
    /// An allocation failed.
    Memory,
    /// A snapshot is damaged, of a later format, or of another model.
    Snapshot,
}

/// A failed call. Its text names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    is_halt: bool,
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), is_halt: false }
    }

    /// No failure, but the way out of a set-up that a stop or the memory limit has cut short. Each call of a bounder
    /// ends it with [`unless_halted`], so no host sees it.
    pub(crate) const HALT: Self = Self { kind: ErrorKind::Limit, message: String::new(), is_halt: true };

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Puts `place` in front of the message.
    #[cold]
    pub(crate) fn at(self, place: impl std::fmt::Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }

    #[cold]
    pub(crate) fn on_pair(self, first: usize, second: usize) -> Self {
        self.at(format_args!("table on variables {first} and {second}"))
    }
}

/// Returns an error of the given kind, with a formatted message, unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::base::Error::new($crate::base::ErrorKind::$kind, format!($($message)+)));
        }
    };
}
pub(crate) use ensure;

/// `None` after a [halt](Error::HALT).
pub(crate) fn unless_halted<T>(result: Result<T>) -> Result<Option<T>> {
    result.map(Some).or_else(|error| if error.is_halt { Ok(None) } else { Err(error) })
}

/// Checks that a caller's array has the length that the call needs.
pub(crate) fn check_length(name: &str, given: usize, needed: usize) -> Result<()> {
    ensure!(given == needed, Argument, "{name} has length {given}, but {needed} is needed");
    Ok(())
}
