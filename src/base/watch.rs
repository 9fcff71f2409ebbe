//! The bounds on a run, which every long loop reports to.

use super::budget;
use super::memory::Memory;
use super::stop::Stop;
#[cfg(feature = "prover")]
use super::turn::Turn;
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Units of effort between two looks at the clock. A unit is some tens of nanoseconds.
const STRIDE: u64 = 1 << 16;
/// A thread's stack and heap take address space that no job can use. So a thread needs this much to spare.
#[cfg(feature = "prover")]
const ROOM_FOR_A_THREAD: u64 = 512 << 20;

/// Counts effort, and ends a computation at a deadline, a bound or an interrupt.
///
/// Effort is counted, not timed, so that a bound on it gives the same answer on every machine.
#[derive(Clone, Debug)]
pub struct Watch {
    deadline: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
    memory: u64,
    baseline: u64,
    effort: Cell<u64>,
    /// No allowance that is drawn from this watch is larger.
    cap: u64,
    spent: Cell<u64>,
    next_look: Cell<u64>,
    /// Where the effort is counted too, if the job takes turns with others.
    #[cfg(feature = "prover")]
    turn: Option<Arc<Turn>>,
    /// How much of `spent` has been counted there.
    #[cfg(feature = "prover")]
    counted: Cell<u64>,
}

impl Default for Watch {
    fn default() -> Self {
        Self::new(None, None, None)
    }
}

impl Watch {
    /// Both bounds count from now on, or from the start of a running budget.
    /// `memory` is on the growth of the process's resident set.
    pub fn new(time: Option<Duration>, memory: Option<u64>, interrupt: Option<Arc<AtomicBool>>) -> Self {
        Self {
            deadline: time.and_then(|time| budget::start().checked_add(time)),
            interrupt,
            memory: memory.unwrap_or(u64::MAX),
            baseline: memory.map_or(0, |_| budget::baseline()),
            effort: Cell::new(u64::MAX),
            cap: u64::MAX,
            spent: Cell::new(0),
            next_look: Cell::new(0),
            #[cfg(feature = "prover")]
            turn: None,
            #[cfg(feature = "prover")]
            counted: Cell::new(0),
        }
    }

    /// The same deadline, memory and interrupt, with a fresh allowance of effort.
    pub fn allowing(&self, effort: u64) -> Self {
        Self {
            effort: Cell::new(effort.min(self.cap)),
            spent: Cell::new(0),
            next_look: Cell::new(0),
            #[cfg(feature = "prover")]
            counted: Cell::new(0),
            ..self.clone()
        }
    }

    /// For a job that takes turns, on at most `effort` of what is left. `None` if there is no room for its thread.
    #[cfg(feature = "prover")]
    pub fn for_thread(&self, turn: Arc<Turn>, effort: u64) -> Option<Self> {
        let roomy = Memory::now().near_cap(ROOM_FOR_A_THREAD).is_none();
        roomy.then(|| Self { turn: Some(turn), ..self.allowing(effort.min(self.left())) })
    }

    /// The same with an earlier deadline, `time` from now.
    #[cfg(feature = "prover")]
    pub fn for_time(&self, time: Duration) -> Self {
        let deadline = Instant::now().checked_add(time).into_iter().chain(self.deadline).min();
        Self { deadline, ..self.allowing(self.left()) }
    }

    #[cfg(feature = "prover")]
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    #[cfg(feature = "prover")]
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    #[cfg(feature = "prover")]
    fn left(&self) -> u64 {
        self.effort.get().saturating_sub(self.spent.get())
    }

    /// For work that nobody has asked for: each of its stages gets at most `effort`.
    #[cfg(feature = "prover")]
    pub fn capped(&self, effort: u64) -> Self {
        Self { cap: effort, ..self.allowing(effort) }
    }

    /// Starts the allowance afresh, and a generous one: what has been found is worth writing out.
    #[cfg(feature = "prover")]
    pub fn renew(&self) {
        self.effort.set(self.effort.get().max(2_000_000_000).min(self.cap).saturating_add(self.spent.get()));
    }

    /// Runs a job on at most `effort` of what is left, and is charged for it.
    #[cfg(feature = "prover")]
    pub fn lend<T>(&self, effort: u64, job: impl FnOnce(&Self) -> T) -> T {
        let loan = self.allowing(effort.min(self.left()));
        let result = job(&loan);
        self.spent.set(self.spent.get() + loan.spent.get());
        self.counted.set(self.counted.get() + loan.counted.get());
        result
    }

    /// The stop for an allocation that the system has refused.
    #[cfg(feature = "prover")]
    pub fn out_of_memory(&self) -> Stop {
        Stop::System(Memory::now().resident)
    }

    /// Counts effort where no error can be returned. The next `spend` meets any bound.
    #[inline]
    pub fn charge(&self, units: usize) {
        self.spent.set(self.spent.get() + units as u64);
    }

    #[inline]
    pub fn spend(&self, units: usize) -> Result<(), Stop> {
        let spent = self.spent.get() + units as u64;
        self.spent.set(spent);
        if spent < self.next_look.get() { Ok(()) } else { self.look() }
    }

    #[cfg(feature = "prover")]
    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// Whether a bound has been met, now.
    #[cold]
    pub fn look(&self) -> Result<(), Stop> {
        self.may_go_on()?;
        self.reserve(0)?;
        // Effort ends at the very unit, however the work is cut into charges.
        self.next_look.set((self.spent.get() + STRIDE).min(self.effort.get().saturating_add(1)));
        Ok(())
    }

    /// Whether a bound other than that on memory has been met.
    pub fn may_go_on(&self) -> Result<(), Stop> {
        #[cfg(feature = "prover")]
        self.take_turns()?;
        if self.spent.get() > self.effort.get() {
            return Err(Stop::Effort);
        }
        self.in_time()
    }

    /// If the job has used up its turn, waits for the next.
    #[cfg(feature = "prover")]
    pub fn take_turns(&self) -> Result<(), Stop> {
        let fresh = self.spent.get() - self.counted.replace(self.spent.get());
        self.turn.as_ref().map_or(Ok(()), |turn| turn.count(fresh))
    }

    pub fn in_time(&self) -> Result<(), Stop> {
        if self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Stop::Interrupted)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }

    /// Charges for building a list, and asks for room if it is a long one.
    pub fn reserve_items<T>(&self, count: usize) -> Result<(), Stop> {
        self.spend(count)?;
        self.reserve_if_large(count.saturating_mul(size_of::<T>()))
    }

    pub fn reserve_if_large(&self, bytes: usize) -> Result<(), Stop> {
        if bytes < 1 << 18 { Ok(()) } else { self.reserve(bytes) }
    }

    /// Makes room for more items in a list that may come to fill the memory.
    #[cfg(feature = "prover")]
    #[inline]
    pub fn make_room<T>(&self, list: &mut Vec<T>, count: usize) -> Result<(), Stop> {
        if list.capacity() - list.len() >= count {
            return Ok(());
        }
        // Growing by a quarter keeps the address space close to the memory in use.
        let more = count.max(list.len() / 4);
        self.reserve_if_large(more.saturating_mul(size_of::<T>()))?;
        list.try_reserve_exact(more).map_err(|_| self.out_of_memory())
    }

    /// Asks for room before a large allocation.
    pub fn reserve(&self, bytes: usize) -> Result<(), Stop> {
        let now = Memory::now();
        let bytes = bytes as u64;
        if now.resident.saturating_sub(self.baseline).saturating_add(bytes) > self.memory {
            return Err(Stop::Memory(self.memory));
        }
        now.near_cap(bytes).map_or(Ok(()), |cap| Err(Stop::System(cap)))
    }
}
