//! The engines, which search for a proof or a counterexample and return it as data.

pub(crate) mod explicit;
mod growth;
mod replay;

pub(crate) use growth::may_grow;

use crate::base::Stop;
use crate::kernel::format::{Evidence, Refutation, Step};
use crate::syntax::Property;
use std::sync::Arc;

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

pub(crate) type Listener = Arc<dyn Fn(&Progress) + Send + Sync>;

#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub property: Property,
    /// Whether a tick's prediction, too, must not grow across a diamond.
    pub steady: bool,
    /// Whether a proof must come with its evidence, which can be large.
    pub certify: bool,
}

/// The bounds that are not the watch's, and who hears of progress.
#[derive(Clone)]
pub(crate) struct Bounds {
    pub states: usize,
    pub depth: Option<usize>,
    pub listener: Option<Listener>,
}

impl Bounds {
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

pub(crate) struct Answer {
    pub engine: &'static str,
    pub finding: Finding,
    /// The size of the class, or of as much of it as was built.
    pub states: Option<usize>,
    /// After a bound: the depth up to which every state has passed, and the same in words.
    pub depth: Option<usize>,
    pub progress: Option<String>,
    /// A trace to a priority lock.
    pub lock: Option<Vec<Step>>,
    /// Whether the process has the clock, and every tick is known to block itself.
    pub guarded: bool,
}

impl Answer {
    pub fn new(engine: &'static str, finding: Finding) -> Self {
        Self { engine, finding, states: None, depth: None, progress: None, lock: None, guarded: false }
    }
}
