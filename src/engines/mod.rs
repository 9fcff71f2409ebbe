//! The engines, which search for a proof or a counterexample and return it as data.

mod auto;
pub(crate) mod compose;
pub(crate) mod constructive;
mod explicit;
pub(crate) mod graph;
mod growth;
mod ic3;
mod replay;
mod symbolic;
mod walk;

pub use auto::Engine;
pub(crate) use auto::Job;
pub(crate) use explicit::Space;
pub(crate) use growth::{Growth, may_grow};
pub(crate) use ic3::{Solver, Valuation};
pub(crate) use replay::Replay;

use crate::base::Stop;
use crate::kernel::Demand;
use crate::kernel::format::{Evidence, Refutation, Step};
use crate::model::Term;
use std::sync::Arc;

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

/// A proof as a short tree.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Outline {
    /// What is shown here.
    pub claim: String,
    /// What that rests on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub because: Vec<Outline>,
}

impl Outline {
    pub(crate) fn leaf(claim: String) -> Self {
        Self { claim, because: Vec::new() }
    }
}

pub(crate) type Listener = Arc<dyn Fn(&Progress) + Send + Sync>;

#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub demand: Demand,
    /// Whether a proof must come with its evidence, which can be large.
    pub certify: bool,
}

/// The bounds that are not the watch's, and who hears of progress.
#[derive(Clone)]
pub(crate) struct Bounds {
    pub states: usize,
    pub depth: Option<usize>,
    /// For the explicit engine: at least one.
    pub threads: usize,
    pub listener: Option<Listener>,
    /// Whether the user has set no bound on time or depth, so that the default ones on effort apply.
    pub default: bool,
}

impl Bounds {
    /// The effort for a search that would go on for ever.
    pub fn brief(&self) -> u64 {
        auto::BRIEF
    }

    /// The effort for an engine after which another is still to be tried.
    pub fn turn(&self) -> u64 {
        auto::PATIENT / 3
    }

    pub fn effort(&self, may_grow: bool) -> u64 {
        // A bound on states alone would not end the work within one state, so each state buys some effort.
        let bought = if self.states == usize::MAX { 0 } else { (self.states as u64).saturating_mul(EFFORT_A_STATE) };
        match (self.default, may_grow) {
            (true, true) => auto::BRIEF.saturating_add(bought),
            (true, false) => auto::PATIENT.saturating_add(bought),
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

pub(crate) enum Finding {
    Holds(Option<Evidence>),
    Fails(Refutation),
    Unknown(Stop),
}

/// How many copies of some threads a state has, in all.
pub(crate) struct Fact {
    pub threads: Vec<Term>,
    pub at_least: u32,
    pub at_most: Option<u32>,
}

pub(crate) struct Answer {
    pub engine: &'static str,
    pub finding: Finding,
    /// The size of the class, or of as much of it as was built.
    pub states: Option<usize>,
    /// After a bound: the depth up to which every state has passed, and the same in words.
    pub depth: Option<usize>,
    pub progress: Option<String>,
    pub notes: Vec<String>,
    /// Clauses that every derivative meets, if they are the proof.
    pub invariant: Option<Vec<Vec<Fact>>>,
    /// The proof, if it is by composition.
    pub proof: Option<Outline>,
    /// A trace to a priority lock.
    pub lock: Option<Vec<Step>>,
    /// Whether the process has the clock, and every tick is known to block itself.
    pub guarded: bool,
}

impl Answer {
    pub fn new(engine: &'static str, finding: Finding) -> Self {
        let (states, depth, progress, notes, invariant, proof, lock) = Default::default();
        Self { engine, finding, states, depth, progress, notes, invariant, proof, lock, guarded: false }
    }

    /// Whether there is no point in another engine.
    pub fn is_final(&self) -> bool {
        !matches!(&self.finding, Finding::Unknown(stop) if !matches!(stop, Stop::Time | Stop::Interrupted))
    }
}
