//! The derivatives of a term up to the laws, and the tests on each.

use super::Rehearsal;
use super::moves::{Bounded, Move};
use crate::base::{Numbered, Stop};
use crate::coq::plain::{LARGEST_NUMBER, PlainId};
use crate::kernel::StateProperty;
use crate::model::{Action, Name};

/// Moves, each with its canonical target.
type Ended = Vec<(Move, PlainId)>;

impl Rehearsal {
    pub fn by_class(&mut self, root: PlainId, property: StateProperty) -> Result<(), Stop> {
        let holds = match property {
            StateProperty::Coherent => self.class_summary(root)?.is_some_and(|summary| summary.is_settled()),
            StateProperty::Observable => self.throughout(root, Self::is_observable)?,
            StateProperty::DeadlockFree => self.throughout(root, |this, state| Ok(!this.is_deadlock(state)?))?,
            StateProperty::UniqueNormalForm => self.throughout(root, Self::has_one_normal_form)?,
        };
        if holds { Ok(()) } else { Err(Stop::Unsupported("it needs a law of ≡ that the library lacks".into())) }
    }

    fn throughout(&mut self, root: PlainId, test: fn(&mut Self, PlainId) -> Result<bool, Stop>) -> Result<bool, Stop> {
        let states = self.class(root, |_| true)?;
        self.every(&states, test)
    }

    pub(super) fn every(
        &mut self,
        states: &[PlainId],
        test: impl Fn(&mut Self, PlainId) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        for &state in states {
            if !test(self, state)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn class(&mut self, root: PlainId, follow: fn(Action) -> bool) -> Result<Vec<PlainId>, Stop> {
        let before = self.watch.spent();
        let mut states = Numbered::from_iter([self.canonical(root)?]);
        let mut done = 0;
        while let Some(&state) = states.get_index(done) {
            for one in self.moves(state)?.iter().filter(|one| follow(one.action)) {
                states.insert(self.canonical(one.target)?);
            }
            if states.len() > LARGEST_NUMBER {
                return Err(Stop::States(LARGEST_NUMBER));
            }
            done += 1;
        }
        // Coq goes through the class again, to check that it is closed.
        self.watch.spend((self.watch.spent() - before) as usize)?;
        self.largest_class = self.largest_class.max(states.len());
        Ok(states.into_iter().collect())
    }

    fn ended(&mut self, state: PlainId) -> Result<Ended, Stop> {
        self.moves(state)?.into_iter().map(|one| self.canonical(one.target).map(|end| (one, end))).collect()
    }

    pub(super) fn is_observable(&mut self, state: PlainId) -> Result<bool, Stop> {
        let moves = self.ended(state)?;
        self.watch.spend(moves.len() * moves.iter().map(|(one, _)| 1 + one.forecast.size()).sum::<usize>())?;
        Ok(moves.iter().all(|(one, end)| {
            let is_same = |other: &Move, other_end| one.action == other.action && end == other_end;
            moves.iter().all(|(other, other_end)| one.is_observable_with(other) || is_same(other, other_end))
        }))
    }

    /// The diamonds of the ticks of one clock, or of the other steps.
    pub(super) fn diamonds_close(
        &mut self,
        state: PlainId,
        clock: Option<Name>,
        bounded: Bounded,
    ) -> Result<bool, Stop> {
        let mut corners = Vec::new();
        for one in self.moves(state)?.into_iter().filter(|one| one.action.clock() == clock) {
            corners.push((self.canonical(one.target)?, self.ended(one.target)?, one));
        }
        for (end, after, one) in &corners {
            self.watch.spend(5 * corners.len())?;
            for (other_end, other_after, other) in &corners {
                if !one.is_non_blocking_with(other) && (one.action != other.action || end == other_end) {
                    continue;
                }
                let ends = self.residual_ends(one, other_after, bounded);
                let other_ends = self.residual_ends(other, after, bounded);
                let weight = self.facts(*end).weight;
                self.watch.spend(after.len() + other_after.len() + weight * (1 + ends.len() * other_ends.len() / 4))?;
                if !ends.iter().any(|end| other_ends.contains(end)) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn residual_ends(&self, first: &Move, after: &Ended, bounded: Bounded) -> Vec<PlainId> {
        after.iter().filter(|(later, _)| self.is_residual(later, first, bounded)).map(|&(_, end)| end).collect()
    }

    pub(super) fn is_self_blocking(&mut self, state: PlainId, clock: Name) -> Result<bool, Stop> {
        Ok(self.moves(state)?.iter().all(|one| one.action.clock() != Some(clock) || one.blocks(one.action)))
    }

    pub(super) fn is_deadlock(&mut self, state: PlainId) -> Result<bool, Stop> {
        Ok(self.moves(state)?.is_empty() && !self.offers(state).is_empty())
    }

    fn has_one_normal_form(&mut self, state: PlainId) -> Result<bool, Stop> {
        let mut normal_forms = 0;
        for reduct in self.class(state, |action| action == Action::Tau)? {
            normal_forms += usize::from(self.moves(reduct)?.iter().all(|one| one.action != Action::Tau));
        }
        Ok(normal_forms <= 1)
    }
}
