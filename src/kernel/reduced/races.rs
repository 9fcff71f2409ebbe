//! Whether two steps are free of fault in every state that enables both.
//!
//! Only the threads that take part are looked at, and a blocker counts even if its channel is restricted.
//! A pair that does not pass is a *suspect*: bystanders may still close its diamond.

use super::marking::{Marking, Step, step_of, takes};
use crate::base::{Numbered, Stop};
use crate::kernel::{Blocking, Demand, State, StateProperty, ThreadId, Transition};
use crate::model::Action;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub struct Races {
    demand: Demand,
    /// Pairs without a tick that have passed.
    passed: FxHashSet<[Step; 2]>,
}

impl Races {
    pub fn new(demand: Demand) -> Self {
        Self { demand, passed: FxHashSet::default() }
    }

    /// Whether two of the steps, or one with itself, have a thread in common and are a suspect.
    pub fn any_suspect(&mut self, marking: &Marking, steps: &[Step]) -> Result<bool, Stop> {
        let mut users = FxHashMap::<ThreadId, Vec<usize>>::default();
        for (index, second) in steps.iter().enumerate() {
            for one in second {
                users.entry(one.thread).or_default().push(index);
            }
            let others: Numbered<_> = second.iter().flat_map(|one| &users[&one.thread]).copied().collect();
            marking.calculus.watch.spend(second.len() + 4 * others.len())?;
            for other in others {
                if !self.passes(marking, [&steps[other], second])? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn passes(&mut self, marking: &Marking, pair: [&Step; 2]) -> Result<bool, Stop> {
        let ticks = pair.iter().any(|step| marking.clock_of(step).is_some());
        // A handshake is silent, and has one target.
        if !ticks && (pair[0] == pair[1] && pair[0].len() == 2 || only_read(marking, pair)?) {
            return Ok(true);
        }
        let key = pair.map(Step::clone);
        if self.passed.contains(&key) {
            return Ok(true);
        }
        for state in overlaps(pair, ticks) {
            if !(Local { marking, demand: self.demand, state }).passes(pair)? {
                return Ok(false);
            }
        }
        if !ticks {
            self.passed.insert(key);
        }
        Ok(true)
    }
}

/// Whether each of the two leaves the threads that they have in common as they are.
fn only_read(marking: &Marking, pair: [&Step; 2]) -> Result<bool, Stop> {
    for (step, other) in [(pair[0], pair[1]), (pair[1], pair[0])] {
        for one in step.iter().filter(|one| takes(other, one.thread) > 0) {
            if marking.spawn(one.thread, one.branch)?.is_none_or(|spawn| **spawn != [(one.thread, 1)]) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Each state that has just the threads of the two steps, and too few copies for them to be disjoint.
fn overlaps([first, second]: [&Step; 2], ticks: bool) -> Vec<State> {
    let threads: BTreeMap<_, _> = first
        .iter()
        .chain(second)
        .map(|one| (one.thread, [takes(first, one.thread), takes(second, one.thread)]))
        .collect();
    // A tick takes every copy of its threads.
    if ticks {
        return vec![threads.into_iter().map(|(id, [one, other])| (id, one.max(other))).collect()];
    }
    let mut states = vec![State::new()];
    for (id, [one, other]) in threads {
        let extend =
            |state: State| (one.max(other)..=one + other).map(move |count| [&state[..], &[(id, count)]].concat());
        states = states.into_iter().flat_map(extend).collect();
    }
    // In the last, no copy is shared.
    states.pop();
    states
}

/// The participants of two steps, as a state of their own.
struct Local<'a, 'c, 'm> {
    marking: &'a Marking<'c, 'm>,
    demand: Demand,
    state: State,
}

impl Local<'_, '_, '_> {
    fn passes(&self, pair: [&Step; 2]) -> Result<bool, Stop> {
        let calculus = self.marking.calculus;
        let transitions = calculus.transitions(&self.state)?;
        let [Some(first), Some(second)] =
            pair.map(|step| transitions.iter().find(|one| step_of(&self.state, one) == *step))
        else {
            // They block each other, so no state with these counts enables both.
            return Ok(true);
        };
        let targets = [self.target(&self.state, pair[0])?, self.target(&self.state, pair[1])?];
        let differ = pair[0] != pair[1] && (targets[0].is_none() || targets[0] != targets[1]);
        let rivals = first.action == second.action && differ;
        let blocks = |one: &Transition, other: &Transition| other.action.is_in(&one.blocking.within(&calculus.clocks));
        let non_blocking = first.action.clock() == second.action.clock()
            && [first.action, second.action] != [Action::Tau; 2]
            && !blocks(first, second)
            && !blocks(second, first);
        if rivals && first.action != Action::Tau {
            return Ok(false);
        } else if self.demand.property != StateProperty::Coherent || !rivals && !non_blocking {
            return Ok(true);
        }
        let [Some(after_first), Some(after_second)] = &targets else { return Ok(false) };
        let ends = self.ends(after_first, pair[1], second)?;
        Ok(self.ends(after_second, pair[0], first)?.iter().any(|end| ends.contains(end)))
    }

    /// There is none if the step opens a binder.
    fn target(&self, state: &State, step: &Step) -> Result<Option<State>, Stop> {
        let mut counts = BTreeMap::from_iter(state.iter().copied());
        let Some(effect) = self.marking.effect(step, |id| counts.get(&id).copied().unwrap_or(0))? else {
            return Ok(None);
        };
        counts.extend(effect);
        Ok(Some(counts.into_iter().filter(|&(_, count)| count > 0).collect()))
    }

    /// The targets of the steps of `after` that may stand for `postponed` beside any bystanders.
    fn ends(&self, after: &State, postponed: &Step, earlier: &Transition) -> Result<Vec<State>, Stop> {
        let bounded = earlier.action.is_rendezvous() || self.demand.steady && earlier.action.clock().is_some();
        let blocking = self.blocking(postponed);
        let mut ends = Vec::new();
        for later in self.marking.calculus.transitions(after)? {
            let step = step_of(after, &later);
            // A bystander might have the clock of another tick.
            let clock = self.marking.clock_of(&step);
            if later.action == earlier.action
                && (clock.is_none() || clock == self.marking.clock_of(postponed))
                && self.blocking(&step).is_below(&blocking)
                && (!bounded || self.marking.calculus.predicts_no_more((&self.state, earlier), (after, &later))?)
            {
                ends.extend(self.target(after, &step)?);
            }
        }
        Ok(ends)
    }

    /// B, as it is inside all binders.
    fn blocking(&self, step: &Step) -> Blocking {
        let constraints = step.iter().map(|one| {
            let thread = self.marking.calculus.thread(one.thread);
            (thread.horizon.clone(), thread.branches[one.branch as usize].blockers.clone())
        });
        constraints.collect()
    }
}
