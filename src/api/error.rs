//! Why a question about a process has no answer.

use crate::base::Stop;
use crate::report::advice;
use crate::syntax::{Cause, Diagnostic};

/// Why a question about a process has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The process is not valid.
    #[error(transparent)]
    Input(Diagnostic),
    /// A bound was met.
    #[error("unknown: {reason}\n  = hint: {hint}")]
    #[non_exhaustive]
    Unknown {
        /// Which bound, and how far the work had got.
        reason: String,
        /// What to try.
        hint: String,
    },
    /// Coherer has found a fault in itself.
    #[error(transparent)]
    Fault(Diagnostic),
}

impl From<Diagnostic> for Error {
    fn from(error: Diagnostic) -> Self {
        match error.cause() {
            Cause::Input => Self::Input(error),
            Cause::Resources => Self::Unknown { reason: error.message, hint: error.hint },
            Cause::Fault => Self::Fault(error),
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self::after(stop, "")
    }
}

impl Error {
    /// A stop, with what was known by then.
    pub(super) fn after(stop: Stop, progress: &str) -> Self {
        match stop {
            Stop::Fault(what) => Self::Fault(Diagnostic::fault(&what)),
            stop => Self::Unknown { reason: format!("{stop}{progress}"), hint: advice(&stop).to_owned() },
        }
    }
}
