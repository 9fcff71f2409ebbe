//! Why the kernel does not accept some evidence.

use crate::base::Stop;
use crate::syntax::{Cause, Diagnostic};
use std::fmt;

/// The most characters of a reason. It may quote a certificate, which may be huge.
const LONGEST: usize = 1000;

/// Why a certificate does not prove its claims.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Refusal {
    /// The first thing that the kernel found wrong.
    pub reason: String,
    /// Whether it was time or memory that ran out, so that the certificate may well be valid.
    pub undecided: bool,
    /// What ended the check before it found anything wrong.
    stop: Option<Stop>,
}

impl Refusal {
    /// What a reason quotes cannot start a line of its own, nor move the cursor.
    pub(crate) fn new(reason: impl AsRef<str>) -> Self {
        let mut plain = String::new();
        for (index, character) in reason.as_ref().chars().enumerate() {
            match character {
                _ if index == LONGEST => {
                    plain.push('…');
                    break;
                }
                '"' | '\'' | '\\' => plain.push(character),
                _ => plain.extend(character.escape_debug()),
            }
        }
        Self { reason: plain, undecided: false, stop: None }
    }

    pub(super) fn wrong_kind() -> Self {
        Self::new("its evidence is of the wrong kind")
    }

    /// Says where it was found.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { reason: format!("{place}: {self}"), ..self }
    }

    /// What is to blame: the certificate, a lack of time or memory, or Coherer.
    pub fn cause(&self) -> Cause {
        match self.stop {
            Some(Stop::Fault(_)) => Cause::Fault,
            _ if self.undecided => Cause::Resources,
            _ => Cause::Input,
        }
    }

    /// For evidence that an engine has built. Unless the check was cut short, the engine is at fault.
    #[cfg(feature = "prover")]
    pub(crate) fn into_stop(self) -> Stop {
        self.stop.unwrap_or_else(|| Stop::Fault(format!("the kernel refused an engine's evidence: {}", self.reason)))
    }
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        let undecided = matches!(stop, Stop::Time | Stop::Memory(_) | Stop::System(_));
        let reason = Self::new(format!("it could not be checked: {stop}")).reason;
        Self { reason, undecided, stop: Some(stop) }
    }
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        match error.stop {
            Some(stop) => Self::from(*stop),
            None => Self::new(format!("its model or process is not valid: {}", error.message)),
        }
    }
}

pub fn require(condition: bool, reason: impl FnOnce() -> String) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(Refusal::new(reason())) }
}
