//! Definitions 3 to 5 of the paper, and deadlock, at one derivative.

use super::StateProperty;
use super::{Calculus, Move, State, ThreadId, Transition, sorted};
use crate::base::Stop;
use crate::model::{Action, Names};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// What is wrong with a state. The numbers are positions in its list of transitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Unobservable(usize, usize),
    OpenDiamond(usize, usize),
    Deadlock,
}

/// A state with its transitions and their targets.
pub struct Derivative<'c, 'm> {
    pub calculus: &'c Calculus<'m>,
    pub state: State,
    pub transitions: Vec<Transition>,
    pub targets: Vec<State>,
    /// Bound names that ≡ may not rename. A refutation has none.
    pub pinned: Names,
    /// Whether a tick's prediction, too, must not grow across a diamond.
    pub steady: bool,
    next: Vec<OnceCell<Box<Self>>>,
}

impl<'c, 'm> Derivative<'c, 'm> {
    pub fn new(calculus: &'c Calculus<'m>, state: State) -> Result<Self, Stop> {
        let transitions = calculus.transitions(&state)?;
        let targets = transitions.iter().map(|step| calculus.target(&state, &step.moves)).collect::<Result<_, _>>()?;
        let next = transitions.iter().map(|_| OnceCell::new()).collect();
        Ok(Self { calculus, state, transitions, targets, pinned: Names::default(), steady: false, next })
    }

    /// The target of a transition, as a derivative.
    pub fn after(&self, transition: usize) -> Result<&Self, Stop> {
        if let Some(known) = self.next[transition].get() {
            return Ok(known);
        }
        let next = Self::new(self.calculus, self.targets[transition].clone())?;
        Ok(self.next[transition].get_or_init(|| Box::new(next)))
    }

    /// The first reason why `property` does not hold at this state.
    pub fn flaw(&self, property: StateProperty) -> Result<Option<Flaw>, Stop> {
        match property {
            StateProperty::Coherent | StateProperty::Observable => {}
            StateProperty::DeadlockFree => return Ok(self.deadlocked().then_some(Flaw::Deadlock)),
            StateProperty::UniqueNormalForm => {
                return Err(Stop::Fault("normal forms were asked of a single state".into()));
            }
        }
        for (j, second) in self.transitions.iter().enumerate() {
            self.calculus.watch.spend(j)?;
            for (i, first) in self.transitions[..=j].iter().enumerate() {
                let ticks = first.action.clock().is_some() || second.action.clock().is_some();
                // Disjoint steps commute: see docs/semantics.md.
                if !ticks && disjoint(&self.state, &first.moves, &second.moves) {
                    continue;
                }
                if self.unobservable(i, j)? {
                    return Ok(Some(Flaw::Unobservable(i, j)));
                }
                if property == StateProperty::Coherent && self.open_diamond(i, j)? {
                    return Ok(Some(Flaw::OpenDiamond(i, j)));
                }
            }
        }
        Ok(None)
    }

    /// It has no transition, though a thread is not a zero.
    pub fn deadlocked(&self) -> bool {
        self.transitions.is_empty() && self.state.iter().any(|&(id, _)| !self.calculus.thread(id).branches.is_empty())
    }

    /// Definition 3 fails: two visible transitions differ, and one does not predict the other.
    pub fn unobservable(&self, i: usize, j: usize) -> Result<bool, Stop> {
        let first = &self.transitions[i];
        let second = &self.transitions[j];
        let full = &self.calculus.clocks;
        let visible = first.action != Action::Tau && second.action != Action::Tau;
        let predicted =
            first.action.is_in(second.prediction.at(full)) && second.action.is_in(first.prediction.at(full));
        Ok(visible && !predicted && (first.action != second.action || !self.same_target(i, j)?))
    }

    /// Definition 5 fails: the two are independent, and have no reconvergence.
    pub fn open_diamond(&self, i: usize, j: usize) -> Result<bool, Stop> {
        // ≡ is slow to say no, so it is asked only when identical targets do not settle the matter.
        let same_action = self.transitions[i].action == self.transitions[j].action;
        let may_diverge =
            self.non_blocking(i, j) || same_action && sorted(&self.targets[i]) != sorted(&self.targets[j]);
        Ok(may_diverge
            && !self.reconverges(i, j, false)?
            && self.independent(i, j)?
            && !self.reconverges(i, j, true)?)
    }

    /// Definition 4.
    pub fn independent(&self, i: usize, j: usize) -> Result<bool, Stop> {
        let same_action = self.transitions[i].action == self.transitions[j].action;
        Ok(self.non_blocking(i, j) || same_action && !self.same_target(i, j)?)
    }

    /// Clause 1 of Definition 4, for two ticks or for two steps that are not ticks.
    pub fn non_blocking(&self, i: usize, j: usize) -> bool {
        let first = &self.transitions[i];
        let second = &self.transitions[j];
        let full = &self.calculus.clocks;
        first.action.clock() == second.action.clock()
            && [first.action, second.action] != [Action::Tau; 2]
            && !first.action.is_in(&second.blocking.within(full))
            && !second.action.is_in(&first.blocking.within(full))
    }

    fn same_target(&self, i: usize, j: usize) -> Result<bool, Stop> {
        self.calculus.congruent(&self.targets[i], &self.targets[j], &self.pinned)
    }

    /// The targets that are reached after `taken` by a step that may stand for `postponed`.
    pub fn residuals(&self, taken: usize, postponed: usize) -> Result<Vec<&State>, Stop> {
        let after = self.after(taken)?;
        let before = &self.transitions[postponed];
        self.calculus.watch.spend(after.transitions.len())?;
        let bounded = before.action.is_rendezvous() || self.steady && before.action.clock().is_some();
        let monotonic = |step: &Transition| {
            step.action == before.action
                && step.blocking.is_below(&before.blocking)
                && (!bounded || step.prediction.is_below(&before.prediction))
        };
        Ok(after.transitions.iter().zip(&after.targets).filter(|(step, _)| monotonic(step)).map(|(_, to)| to).collect())
    }

    fn reconverges(&self, i: usize, j: usize, up_to_congruence: bool) -> Result<bool, Stop> {
        let left = self.residuals(i, j)?;
        let right = self.residuals(j, i)?;
        if !up_to_congruence {
            let left: FxHashSet<_> = left.iter().map(|state| sorted(state)).collect();
            return Ok(right.iter().any(|state| left.contains(&sorted(state))));
        }
        for one in left {
            for other in &right {
                if self.calculus.congruent(one, other, &self.pinned)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Whether the state has enough copies for both steps to go with no thread in common.
pub fn disjoint(state: &[(ThreadId, u32)], first: &[Move], second: &[Move]) -> bool {
    let taken = |position| {
        first.iter().chain(second).filter(move |one| one.position == position).map(|one| u64::from(one.copies))
    };
    first.iter().all(|one| taken(one.position).sum::<u64>() <= u64::from(state[one.position as usize].1))
}
