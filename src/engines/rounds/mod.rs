//! Shares effort among several jobs in growing rounds, until one of them settles the question.
//!
//! A job keeps its place on a thread of its own. Only one runs at a time, and its turn ends at a counted effort, so
//! the outcome does not depend on the machine.

use crate::base::{Stop, Turn, Watch};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// A full share of the first round. Each round is a quarter longer than the last, so that few turns start cold.
const FIRST_ROUND: u64 = 500_000;
/// Longer rounds would only make the winner wait.
const LONGEST_ROUND: u64 = 4_000_000;
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

pub struct Entrant<'a, T> {
    pub job: Box<dyn Fn(&Watch) -> T + Sync + 'a>,
    /// Effort that it gets in the first round, beyond its share.
    pub head_start: u64,
    /// The most effort that it gets in all.
    pub limit: u64,
    /// Whether it is a long shot: it then gets a quarter of a share, and is not waited for.
    pub minor: bool,
}

pub struct Results<T> {
    /// By entrant: what it has returned, perhaps on being stopped. `None` if it had no turn.
    pub all: Vec<Option<T>>,
    /// The entrant that has settled the question.
    pub winner: Option<usize>,
    /// The bound of the whole that has ended the rounds.
    pub stop: Option<Stop>,
}

/// An entrant, and how far it has got.
struct Runner<'s, 'a, T> {
    entrant: &'s Entrant<'a, T>,
    thread: Option<(Arc<Turn>, ScopedJoinHandle<'s, T>)>,
    /// The effort of its last run without a thread.
    tried: u64,
    result: Option<T>,
    ended: bool,
}

/// The entrants take their turns in order, and `watch` is charged for all of them.
pub fn share<T: Send>(watch: &Watch, entrants: &[Entrant<T>], settles: impl Fn(&T) -> bool) -> Results<T> {
    std::thread::scope(|scope| {
        let mut runners: Vec<_> = entrants.iter().map(Runner::new).collect();
        let outcome = take_turns(scope, watch, &mut runners, settles);
        let stop = outcome.clone().err();
        // With neither a bound nor a winner, only long shots are left, and they have had their share.
        let reason = stop.clone().unwrap_or(if outcome == Ok(None) { Stop::Effort } else { Stop::Interrupted });
        let all = runners.iter_mut().map(|runner| runner.finish(&reason)).collect();
        Results { all, winner: outcome.ok().flatten(), stop }
    })
}

fn take_turns<'s, T: Send>(
    scope: &'s Scope<'s, '_>,
    watch: &Watch,
    runners: &mut [Runner<'s, '_, T>],
    settles: impl Fn(&T) -> bool,
) -> Result<Option<usize>, Stop> {
    let mut round = FIRST_ROUND;
    let mut share = round;
    while runners.iter().any(|runner| !runner.ended && !runner.entrant.minor) {
        for index in 0..runners.len() {
            let alone = runners.iter().filter(|runner| !runner.ended).count() == 1;
            let runner = &mut runners[index];
            if runner.ended {
                continue;
            }
            watch.may_go_on()?;
            runner.take_turn(scope, watch, share, alone);
            if runner.result.as_ref().is_some_and(&settles) {
                return Ok(Some(index));
            }
        }
        round = LONGEST_ROUND.min(round + round / 4);
        share = share.saturating_add(round);
    }
    Ok(None)
}

impl<'s, 'a, T: Send> Runner<'s, 'a, T> {
    fn new(entrant: &'s Entrant<'a, T>) -> Self {
        Self { entrant, thread: None, tried: 0, result: None, ended: false }
    }

    /// `share` is a full share of all the rounds so far.
    fn take_turn(&mut self, scope: &'s Scope<'s, '_>, watch: &Watch, share: u64, alone: bool) {
        let Entrant { head_start, limit, minor, .. } = *self.entrant;
        let effort = head_start.saturating_add(if minor { share / 4 } else { share });
        if self.thread.is_none() && alone && !minor {
            return self.start_afresh(watch, limit);
        }
        if self.thread.is_none() && self.tried == 0 {
            self.thread = self.spawn(scope, watch);
        }
        let Some((turn, _)) = &self.thread else { return self.start_afresh(watch, effort.min(limit)) };
        let before = turn.used();
        turn.grant(effort);
        watch.charge(usize::try_from(turn.used() - before).unwrap_or(usize::MAX));
        if turn.has_ended() {
            self.join();
        }
    }

    /// `None` if the system has no thread to spare.
    fn spawn(&self, scope: &'s Scope<'s, '_>, watch: &Watch) -> Option<(Arc<Turn>, ScopedJoinHandle<'s, T>)> {
        let turn = Arc::new(Turn::default());
        let watch = watch.for_thread(turn.clone(), self.entrant.limit)?;
        let job = &*self.entrant.job;
        let own = turn.clone();
        let run = move || {
            let result = catch_unwind(AssertUnwindSafe(|| {
                // A stop shows again at the job's first look.
                let _ = own.count(0);
                let result = job(&watch);
                // The round in which it ends then depends only on its total, however that was cut into charges.
                let _ = watch.take_turns();
                result
            }));
            own.end();
            result.unwrap_or_else(|panic| resume_unwind(panic))
        };
        Some((turn, Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run).ok()?))
    }

    /// Without a thread it cannot resume. So it starts again only when its effort has doubled.
    fn start_afresh(&mut self, watch: &Watch, effort: u64) {
        let last = effort == self.entrant.limit;
        if last || effort / 2 >= self.tried {
            self.tried = effort;
            let (result, spent) = watch.lend(effort, |watch| ((self.entrant.job)(watch), watch.spent()));
            self.result = Some(result);
            self.ended = last || spent <= effort;
        }
    }

    fn join(&mut self) {
        if let Some((_, handle)) = self.thread.take() {
            self.result = Some(handle.join().unwrap_or_else(|panic| resume_unwind(panic)));
            self.ended = true;
        }
    }

    fn finish(&mut self, stop: &Stop) -> Option<T> {
        if let Some((turn, _)) = &self.thread {
            turn.cancel(stop.clone());
        }
        self.join();
        self.result.take()
    }
}

/// After a panic the scope would wait for ever for the jobs that wait for their turn.
impl<T> Drop for Runner<'_, '_, T> {
    fn drop(&mut self) {
        if let Some((turn, _)) = &self.thread {
            turn.cancel(Stop::Interrupted);
        }
    }
}

#[cfg(test)]
mod tests;
