//! Why a computation ends without an answer.

use super::text::grouped;

/// A bound that was met, something that cannot be done, or a fault of ours.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the bound of {} states was met", grouped(.0))]
    States(usize),
    #[cfg(feature = "prover")]
    #[error("the bound on depth, {}, was met", grouped(.0))]
    Depth(usize),
    #[error("the default bound on effort was met")]
    Effort,
    #[error("the time ran out")]
    Time,
    #[error("the bound of {} MiB of memory was met", grouped(.0 >> 20))]
    Memory(u64),
    /// The system has too little memory to give.
    #[error("memory is running out: the system allows about {} MiB", grouped(.0 >> 20))]
    System(u64),
    #[error("the run was interrupted")]
    Interrupted,
    /// The method does not apply to this model.
    #[error("{0}")]
    Unsupported(String),
    /// The model is beyond a stated limit.
    #[error("{0}")]
    TooLarge(String),
    /// A bug. No caller may drop it, or try another method in its place.
    #[error("{0}")]
    Fault(String),
}

#[cfg(feature = "prover")]
impl Stop {
    /// Whether it ends the whole run, so that no other method is to be tried.
    pub fn is_final(&self) -> bool {
        matches!(self, Self::Time | Self::Interrupted | Self::Fault(_))
    }
}

/// The result of work that one can do without. Only a fault is passed on.
#[cfg(feature = "prover")]
pub fn optional<T>(result: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(fault @ Stop::Fault(_)) => Err(fault),
        Err(_) => Ok(None),
    }
}
