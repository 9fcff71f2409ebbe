//! Time and memory that count from one moment, and that bound the reading of models too.
//!
//! Texts are read at every depth of a run: files, terms, translations, parts and instances. So the front end finds
//! its budget on the thread. Reading is never charged as effort, and no answer depends on a budget that is not met.

use super::memory::Memory;
use super::stop::Stop;
use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Items between two looks. A small text is thus read even after a bound is met, as a report may need.
const STRIDE: usize = 1 << 12;

thread_local! {
    static CURRENT: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

/// Bounds on time and memory for several calls together, the reading of models included.
///
/// ```
/// use coherer::{Budget, Cause, Model, Source};
///
/// let source = Source::new("wide.spt", "par k in 1..100000 : ?a{k}. 0")?;
/// let budget = Budget::new(Some(std::time::Duration::ZERO), None);
/// assert_eq!(budget.run(|| Model::new(source)).unwrap_err().cause(), Cause::Resources);
/// # Ok::<(), coherer::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Budget {
    start: Instant,
    baseline: u64,
    time: Option<Duration>,
    pub(crate) memory: Option<u64>,
    interrupt: Option<Arc<AtomicBool>>,
}

/// Puts the outer budget back, even after a panic.
struct Outer(Option<Budget>);

impl Drop for Outer {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

fn least<T: Ord>(own: Option<T>, outer: Option<T>) -> Option<T> {
    own.into_iter().chain(outer).min()
}

impl Budget {
    /// Starts the clock. `memory` is how many bytes the process may grow by.
    ///
    /// Within [`run`](Self::run) it can only tighten the budget that is running.
    pub fn new(time: Option<Duration>, memory: Option<u64>) -> Self {
        let outer = CURRENT.with_borrow(Clone::clone);
        Self {
            start: start(),
            baseline: baseline(),
            time: least(time, outer.as_ref().and_then(|outer| outer.time)),
            memory: least(memory, outer.as_ref().and_then(|outer| outer.memory)),
            interrupt: outer.and_then(|outer| outer.interrupt),
        }
    }

    #[cfg(feature = "prover")]
    pub(crate) fn interrupted_by(self, flag: Option<Arc<AtomicBool>>) -> Self {
        Self { interrupt: flag.or(self.interrupt), ..self }
    }

    /// Runs a job on this thread. At a bound, reading a model ends with an error whose cause is `Resources`, and
    /// a list of warnings ends early. The bounds that the job gives to other calls count from this budget's start.
    pub fn run<T>(&self, job: impl FnOnce() -> T) -> T {
        let _outer = Outer(CURRENT.replace(Some(self.clone())));
        job()
    }

    /// The bound that is exceeded by more than this much, if one is.
    pub(crate) fn exceeded(&self, time: Duration, bytes: u64) -> Option<Stop> {
        if self.time.is_some_and(|most| self.start.elapsed() >= most.saturating_add(time)) {
            return Some(Stop::Time);
        }
        let most = self.memory?;
        let grown = Memory::now().resident.saturating_sub(self.baseline);
        (grown > most.saturating_add(bytes)).then_some(Stop::Memory(most))
    }
}

/// The moment from which a bound on time counts.
pub(super) fn start() -> Instant {
    CURRENT.with_borrow(|budget| budget.as_ref().map_or_else(Instant::now, |budget| budget.start))
}

/// The resident set from which a bound on memory counts.
pub(super) fn baseline() -> u64 {
    let bounded = CURRENT.with_borrow(|budget| Some(budget.as_ref().filter(|one| one.memory.is_some())?.baseline));
    bounded.unwrap_or_else(|| Memory::now().resident)
}

/// Whether the running budget is met, now.
#[cold]
pub fn look() -> Result<(), Stop> {
    CURRENT.with_borrow(|budget| {
        let Some(budget) = budget else { return Ok(()) };
        if budget.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Interrupted);
        }
        budget.exceeded(Duration::ZERO, 0).map_or(Ok(()), Err)
    })
}

/// Runs a job that is known to be short, whatever the running budget says.
#[cfg(feature = "prover")]
pub fn exempt<T>(job: impl FnOnce() -> T) -> T {
    let _outer = Outer(CURRENT.take());
    job()
}

/// Looks now and then, in a loop that has done `count` items.
#[inline]
pub fn pace(count: usize) -> Result<(), Stop> {
    if count % STRIDE == STRIDE - 1 { look() } else { Ok(()) }
}
