//! Definitions 3 to 5 of the paper, and deadlock, at one derivative.

use super::StateProperty;
use super::{Calculus, Move, State, ThreadId, Transition, sorted};
use crate::base::Stop;
use crate::model::{Action, Names};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

/// What is wrong with a state. The numbers are positions in its list of transitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Unobservable(usize, usize),
    OpenDiamond(usize, usize),
    Deadlock,
}

/// Up to this many ways to close a diamond are compared without weighing them first.
const FEW: usize = 16;

/// A state with its transitions. Their targets are made when they are asked for.
pub struct Derivative<'c, 'm> {
    pub calculus: &'c Calculus<'m>,
    pub state: State,
    pub transitions: Vec<Transition>,
    /// Bound names that ≡ may not rename. A refutation has none.
    pub pinned: Names,
    /// Whether a tick's prediction, too, must not grow across a diamond.
    pub steady: bool,
    targets: Vec<OnceCell<State>>,
    next: Vec<OnceCell<Box<Self>>>,
}

impl<'c, 'm> Derivative<'c, 'm> {
    pub fn new(calculus: &'c Calculus<'m>, state: State) -> Result<Self, Stop> {
        let transitions = calculus.transitions(&state)?;
        let targets = vec![OnceCell::new(); transitions.len()];
        let next = transitions.iter().map(|_| OnceCell::new()).collect();
        Ok(Self { calculus, state, transitions, targets, pinned: Names::default(), steady: false, next })
    }

    pub fn target(&self, transition: usize) -> Result<&State, Stop> {
        if let Some(known) = self.targets[transition].get() {
            return Ok(known);
        }
        let target = self.calculus.target(&self.state, &self.transitions[transition].moves)?;
        Ok(self.targets[transition].get_or_init(|| target))
    }

    /// The target of a transition, as a derivative.
    pub fn after(&self, transition: usize) -> Result<&Self, Stop> {
        if let Some(known) = self.next[transition].get() {
            return Ok(known);
        }
        let next = Self::new(self.calculus, self.target(transition)?.clone())?;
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
        // The transitions so far: the ticks, and by position the others that move a thread there.
        let mut all_ticks = Vec::new();
        let mut takers = vec![Vec::new(); self.state.len()];
        for (j, second) in self.transitions.iter().enumerate() {
            let mut partners = all_ticks.clone();
            if second.action.clock().is_some() {
                all_ticks.push(j);
                partners = Vec::from_iter(0..=j);
            } else {
                for one in &second.moves {
                    takers[one.position as usize].push(j);
                    partners.extend(&takers[one.position as usize]);
                }
            }
            self.calculus.watch.spend(partners.len())?;
            partners.sort();
            partners.dedup();
            for i in partners {
                let first = &self.transitions[i];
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
        let same_action = self.transitions[i].action == self.transitions[j].action;
        if (i == j || !same_action) && !self.non_blocking(i, j) {
            return Ok(false);
        }
        // After a loop every transition is there again, unchanged.
        if self.is_loop(i)? && self.is_loop(j)? {
            return Ok(false);
        }
        // ≡ takes a search, so it is asked only when identical targets do not settle the matter.
        let may_diverge = self.non_blocking(i, j) || sorted(self.target(i)?) != sorted(self.target(j)?);
        Ok(may_diverge
            && !self.reconverges(i, j, false)?
            && self.independent(i, j)?
            && !self.reconverges(i, j, true)?)
    }

    /// Whether each thread that moves becomes itself.
    fn is_loop(&self, transition: usize) -> Result<bool, Stop> {
        for one in &self.transitions[transition].moves {
            let id = self.state[one.position as usize].0;
            let thread = self.calculus.thread(id);
            if self.calculus.spawn(&thread, one.branch as usize)?.is_none_or(|spawn| *spawn != [(id, 1)]) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Definition 4.
    pub fn independent(&self, i: usize, j: usize) -> Result<bool, Stop> {
        let same_action = self.transitions[i].action == self.transitions[j].action;
        Ok(self.non_blocking(i, j) || same_action && !self.same_target(i, j)?)
    }

    /// Clause 1 of Definition 4, for two ticks of one clock or for two steps that are not ticks.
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
        Ok(i == j || self.calculus.congruent(self.target(i)?, self.target(j)?, &self.pinned)?)
    }

    /// The transitions after `taken` that may stand for `postponed`.
    pub fn residuals(&self, taken: usize, postponed: usize) -> Result<Vec<usize>, Stop> {
        let after = self.after(taken)?;
        let before = &self.transitions[postponed];
        self.calculus.watch.spend(after.transitions.len())?;
        let bounded = before.action.is_rendezvous() || self.steady && before.action.clock().is_some();
        let mut residuals = Vec::new();
        for (index, step) in after.transitions.iter().enumerate() {
            if step.action == before.action
                && step.blocking.is_below(&before.blocking)
                && (!bounded || self.calculus.predicts_no_more((&self.state, before), (&after.state, step))?)
            {
                residuals.push(index);
            }
        }
        Ok(residuals)
    }

    /// The weights of the targets of some transitions, from the threads that move.
    fn weights(&self, transitions: &[usize]) -> Result<Vec<u64>, Stop> {
        let calculus = self.calculus;
        let before = calculus.weight(&self.state)?;
        let weight = |&transition: &usize| {
            let mut weight = before;
            for one in &self.transitions[transition].moves {
                let id = self.state[one.position as usize].0;
                let thread = calculus.thread(id);
                let Some(spawn) = calculus.spawn(&thread, one.branch as usize)? else {
                    return calculus.weight(self.target(transition)?);
                };
                let gain = calculus.weight(spawn)?.wrapping_sub(calculus.weight(&[(id, 1)])?);
                weight = weight.wrapping_add(gain.wrapping_mul(one.copies.into()));
            }
            Ok(weight)
        };
        transitions.iter().map(weight).collect()
    }

    /// The states in which the two orders can end, but for some that are congruent to none on the other side.
    fn ends(&self, i: usize, j: usize) -> Result<[Vec<&State>; 2], Stop> {
        let after = [self.after(i)?, self.after(j)?];
        let mut steps = [self.residuals(i, j)?, self.residuals(j, i)?];
        if steps.iter().any(Vec::is_empty) {
            return Ok(Default::default());
        }
        if steps[0].len() * steps[1].len() > FEW {
            let weights = [after[0].weights(&steps[0])?, after[1].weights(&steps[1])?];
            for side in [0, 1] {
                let wanted: FxHashSet<_> = weights[1 - side].iter().collect();
                let mut own = weights[side].iter();
                steps[side].retain(|_| own.next().is_some_and(|weight| wanted.contains(weight)));
            }
        }
        let targets = |side: usize| steps[side].iter().map(|&step| after[side].target(step)).collect::<Result<_, _>>();
        Ok([targets(0)?, targets(1)?])
    }

    fn reconverges(&self, i: usize, j: usize, up_to_congruence: bool) -> Result<bool, Stop> {
        let [left, right] = self.ends(i, j)?;
        if !up_to_congruence {
            let left: FxHashSet<_> = left.iter().map(|state| sorted(state)).collect();
            return Ok(right.iter().any(|state| left.contains(&sorted(state))));
        }
        let mut alike = FxHashMap::<_, Vec<_>>::default();
        for state in right {
            alike.entry(self.calculus.fingerprint(state)?).or_default().push(state);
        }
        for one in left {
            for other in alike.get(&self.calculus.fingerprint(one)?).into_iter().flatten() {
                if self.calculus.congruent_by_search(one, other, &self.pinned)? {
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
