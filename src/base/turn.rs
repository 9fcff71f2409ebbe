//! Lets a job on another thread run for a counted effort, and then wait where it is.

use super::stop::Stop;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Shared by a job and whoever grants it effort. One of the two always waits for the other.
#[derive(Debug, Default)]
pub struct Turn {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Debug, Default)]
struct State {
    used: u64,
    granted: u64,
    running: bool,
    ended: bool,
    cancelled: Option<Stop>,
}

impl Turn {
    /// Lets the job run until it has ended, or has used more than `effort` since it began.
    pub fn grant(&self, effort: u64) {
        let mut state = self.state();
        state.granted = effort;
        if state.used <= effort {
            self.resume(state);
        }
    }

    /// Lets the job run to its end, with this stop at each look at its watch.
    pub fn cancel(&self, stop: Stop) {
        let mut state = self.state();
        state.cancelled = Some(stop);
        self.resume(state);
    }

    pub fn used(&self) -> u64 {
        self.state().used
    }

    pub fn has_ended(&self) -> bool {
        self.state().ended
    }

    /// For the job: counts effort, and waits unless that much has been granted.
    pub fn count(&self, units: u64) -> Result<(), Stop> {
        let mut state = self.state();
        state.used = state.used.saturating_add(units);
        if state.running && state.used > state.granted && state.cancelled.is_none() {
            state.running = false;
            self.changed.notify_all();
        }
        let state = self.changed.wait_while(state, |state| !state.running).unwrap_or_else(PoisonError::into_inner);
        state.cancelled.clone().map_or(Ok(()), Err)
    }

    /// For the job: it has returned, or panicked.
    pub fn end(&self) {
        self.state().ended = true;
        self.changed.notify_all();
    }

    fn resume(&self, mut state: MutexGuard<State>) {
        state.running = true;
        self.changed.notify_all();
        drop(self.changed.wait_while(state, |state| state.running && !state.ended));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
