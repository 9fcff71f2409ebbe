//! How a question is to be answered, and within which bounds.

use crate::base::Watch;
use crate::base::budget::Budget;
use crate::engines::{Bounds, Engine, Listener, Progress};
use crate::kernel::Modulo;
use crate::prover::Prover;
use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// The engine and the bounds. Start from `Options::default()` and set fields.
///
/// With no bound on depth or time, a default bound on effort ends an infinite model in seconds.
/// A bound on states adds to that effort. A bound never leads to a wrong verdict, only to `unknown`.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub engine: Engine,
    /// The congruence up to which diamonds close, unless it is the structural one.
    pub modulo: Option<Modulo>,
    /// Whether the report is to have a certificate.
    pub certify: bool,
    /// Whether a goal that fails to be coherent is to come with a repair, if one is found at once,
    /// and with the hint that it holds modulo bisimilarity, if that is seen at once.
    pub suggest: bool,
    /// The most states that a class may have.
    pub max_states: Option<usize>,
    /// The most steps from the process to a state that is explored.
    pub max_depth: Option<usize>,
    /// The time for the whole call. Each goal gets a share of it.
    /// Within [`Budget::run`] it counts from the start of that budget.
    pub timeout: Option<Duration>,
    /// How many bytes the process may grow by. The default is 1.5 GiB.
    pub max_memory: Option<u64>,
    /// The most threads that the explicit engine may use. The default is one. No proof or counterexample depends on it.
    pub threads: Option<NonZeroUsize>,
    /// Setting this flag ends the call soon after, as a bound does.
    pub interrupt: Option<Arc<AtomicBool>>,
    listener: Option<Listener>,
}

const MEMORY: u64 = 3 << 29;
const MOST_THREADS: usize = 64;

impl Options {
    /// Has `listener` called now and then during a long run.
    pub fn on_progress(&mut self, listener: impl Fn(&Progress) + Send + Sync + 'static) {
        self.listener = Some(Arc::new(listener));
    }

    /// Runs a call so that the bounds also hold while it reads or writes out a model.
    pub(crate) fn within<T>(&self, call: impl FnOnce() -> T) -> T {
        Budget::new(self.timeout, self.max_memory).interrupted_by(self.interrupt.clone()).run(call)
    }

    /// Starts the clock.
    pub(crate) fn watch(&self) -> Watch {
        Watch::new(self.timeout, Some(self.max_memory.unwrap_or(MEMORY)), self.interrupt.clone())
    }

    pub(crate) fn prover<'a>(&self, bounds: &'a Bounds, watch: &'a Watch) -> Prover<'a> {
        Prover { engine: self.engine, certify: self.certify, probing: true, generalising: true, bounds, watch }
    }

    pub(crate) fn effort(&self, may_grow: bool) -> u64 {
        self.patient_bounds().effort(may_grow)
    }

    pub(crate) fn patient_bounds(&self) -> Bounds {
        Bounds { patient: true, ..self.bounds() }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds {
            patient: self.engine != Engine::Auto,
            states: self.max_states.unwrap_or(usize::MAX),
            depth: self.max_depth,
            threads: self.threads.filter(|wanted| wanted.get() > 1).map_or(1, |wanted| {
                wanted.min(std::thread::available_parallelism().unwrap_or(wanted)).get().min(MOST_THREADS)
            }),
            listener: self.listener.clone(),
            default: (self.max_depth, self.timeout) == (None, None),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { engine, certify, max_states, max_depth, timeout, max_memory, .. } = self;
        let mut fields = out.debug_struct("Options");
        fields.field("engine", engine).field("certify", certify).field("max_states", max_states);
        fields
            .field("max_depth", max_depth)
            .field("timeout", timeout)
            .field("max_memory", max_memory)
            .finish_non_exhaustive()
    }
}
