//! The bounds on a search, and who hears of its progress.

use crate::base::Stop;
use std::sync::Arc;

/// Effort for a model that may be infinite, which is some seconds.
pub const BRIEF: u64 = 250_000_000;
/// Effort for a goal with the default engine, which must give up within half a minute.
const PROMPT: u64 = 600_000_000;
const PATIENT: u64 = 3_000_000_000;
const EFFORT_A_STATE: u64 = 20_000;

/// What a long run is doing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The engine at work.
    pub engine: &'static str,
    /// How far it has got.
    pub message: String,
}

impl Progress {
    pub(crate) fn new(engine: &'static str, message: String) -> Self {
        Self { engine, message }
    }
}

pub type Listener = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The bounds that are not the watch's, and who hears of progress.
#[derive(Clone)]
pub struct Bounds {
    pub states: usize,
    pub depth: Option<usize>,
    /// For the explicit engine: at least one.
    pub threads: usize,
    pub listener: Option<Listener>,
    /// Whether the user has set no bound on time or depth, so that the default ones on effort apply.
    pub default: bool,
    /// Whether the user has asked for one piece of work: a named engine, or a command other than `check`.
    pub patient: bool,
}

impl Bounds {
    /// The effort for a search that would go on for ever.
    pub fn brief(&self) -> u64 {
        BRIEF
    }

    /// The effort for a search that no bound on states or depth would end.
    pub fn turn(&self) -> u64 {
        if self.patient { PATIENT / 3 } else { PROMPT / 2 }
    }

    pub fn effort(&self, may_grow: bool) -> u64 {
        // A bound on states alone would not end the work within one state, so each state buys some effort.
        let bought = if self.states == usize::MAX { 0 } else { (self.states as u64).saturating_mul(EFFORT_A_STATE) };
        match (self.default, may_grow) {
            (true, true) => BRIEF.saturating_add(bought),
            (true, false) => if self.patient { PATIENT } else { PROMPT }.saturating_add(bought),
            (false, _) => u64::MAX,
        }
    }

    /// Whether a state at this depth may be explored, with so many states found.
    pub fn admit(&self, states: usize, depth: usize) -> Result<(), Stop> {
        match self.depth {
            Some(most) if depth > most => Err(Stop::Depth(most)),
            _ if states > self.states => Err(Stop::States(self.states)),
            _ => Ok(()),
        }
    }

    pub fn report(&self, progress: impl FnOnce() -> Progress) {
        if let Some(listener) = &self.listener {
            listener(&progress());
        }
    }
}
