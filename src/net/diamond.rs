//! Observability and the diamond property on markings, for the pairs of steps that share a thread.

use super::{Firing, Marking, Net, Step, count_of};
use crate::base::Stop;
use crate::kernel::StateProperty;
use crate::model::Action;

/// A reconvergence of two steps: what follows the first in place of the second, and the reverse.
pub struct Closing {
    pub divergence: [Step; 2],
    pub residuals: [Step; 2],
}

/// A marking with its steps and their targets.
pub struct Inspection {
    pub marking: Marking,
    pub steps: Vec<Step>,
    pub targets: Vec<Marking>,
}

impl Net<'_, '_> {
    pub fn inspect(&mut self, marking: Marking) -> Result<Inspection, Stop> {
        let steps = self.steps(&marking, true)?;
        let targets = steps.iter().map(|step| self.fire(&marking, step)).collect::<Result<_, _>>()?;
        Ok(Inspection { marking, steps, targets })
    }

    /// Clause 1 of independence, for two ticks of one clock or two steps that are not ticks.
    pub fn non_blocking(&self, first: &Step, second: &Step) -> bool {
        let blocks = |one: &Step, other: &Step| other.action.is_in(&self.blocking(one).within(&self.calculus.clocks));
        first.action.clock() == second.action.clock()
            && [first.action, second.action] != [Action::Tau; 2]
            && !blocks(first, second)
            && !blocks(second, first)
    }

    /// Whether a step only shares threads that it leaves as they are. It is then as good as disjoint.
    ///
    /// A tick never is, even a hidden one: it brings out labels that the shared thread's horizon kept
    /// from its view, and those may block it.
    pub fn only_reads(&mut self, step: &Step, other: &Step) -> Result<bool, Stop> {
        let ticks =
            |one: &Firing| self.calculus.thread(one.place).branches[one.branch as usize].action.clock().is_some();
        if step.firings.first().is_some_and(ticks) {
            return Ok(false);
        }
        for one in step.firings.iter().filter(|one| other.takes(one.place) > 0) {
            if self.spawn(one.place, one.branch as usize)?.is_none_or(|spawn| spawn != [(one.place, 1)]) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether two steps with one visible action and different targets predict each other.
    pub fn predict_each_other(&self, marking: &Marking, pair: [&Step; 2]) -> bool {
        pair.iter().all(|step| step.action.is_in(self.prediction(marking, step).at(&self.calculus.clocks)))
    }

    /// Whether `residual`, in the marking `after`, may stand for `step` in the marking `before`.
    pub fn is_monotonic(
        &self,
        (before, step): (&Marking, &Step),
        (after, residual): (&Marking, &Step),
        steady: bool,
    ) -> Result<bool, Stop> {
        if residual.action != step.action || !self.blocking(residual).is_below(&self.blocking(step)) {
            return Ok(false);
        }
        let bounded = step.action.is_rendezvous() || steady && step.action.clock().is_some();
        Ok(!bounded || self.predicts_no_more((before, step), (after, residual))?)
    }

    /// ι′ ⊑ ι at every horizon.
    fn predicts_no_more(
        &self,
        (before, step): (&Marking, &Step),
        (after, residual): (&Marking, &Step),
    ) -> Result<bool, Stop> {
        let calculus = self.calculus;
        let growth =
            || calculus.growth_between_extremes((before, &step.moves(before)), (after, &residual.moves(after)));
        Ok(self.prediction(after, residual).is_below(&self.prediction(before, step))
            && (calculus.clocks.len() <= 1 || growth()?.is_empty()))
    }

    /// Whether a marking passes `observable` or `coherent` with equality for ≡. If so, it gives the
    /// reconvergences that it had to look for.
    pub fn passes(
        &mut self,
        here: &Inspection,
        property: StateProperty,
        steady: bool,
    ) -> Result<Option<Vec<Closing>>, Stop> {
        let Inspection { marking, steps, targets } = here;
        let mut next = Vec::from_iter(steps.iter().map(|_| None));
        let mut closings = Vec::new();
        // Two steps that only read have one target and commute, so a wide sum of those needs no pairs.
        let mut all = Vec::new();
        let mut writers = Vec::new();
        for (j, second) in steps.iter().enumerate() {
            let reads = targets[j] == *marking && self.only_reads(second, second)?;
            all.push(j);
            if !reads {
                writers.push(j);
            }
            let partners = if reads { &writers } else { &all };
            self.calculus.watch.spend(partners.len())?;
            for (i, first) in partners.iter().map(|&i| (i, &steps[i])) {
                if first.action.clock() != second.action.clock()
                    || first.is_disjoint(second, |place| count_of(marking, place))
                {
                    continue;
                }
                self.calculus.watch.spend(8 + first.firings.len() + second.firings.len())?;
                // Steps with different visible actions always predict each other.
                let rivals = first.action == second.action && targets[i] != targets[j];
                if rivals && first.action != Action::Tau && !self.predict_each_other(marking, [first, second]) {
                    return Ok(None);
                }
                if property != StateProperty::Coherent
                    || !rivals && !self.non_blocking(first, second)
                    || self.only_reads(first, second)? && self.only_reads(second, first)?
                {
                    continue;
                }
                for index in [i, j] {
                    if next[index].is_none() {
                        next[index] = Some(self.steps(&targets[index], true)?);
                    }
                }
                let sides = [(i, second), (j, first)]
                    .map(|(taken, postponed)| (&targets[taken], next[taken].as_deref().unwrap_or_default(), postponed));
                let Some(residuals) = self.reconvergence(marking, sides, steady)? else { return Ok(None) };
                closings.push(Closing { divergence: [first.clone(), second.clone()], residuals });
            }
        }
        Ok(Some(closings))
    }

    /// Each side is a target, its steps, and the step that was postponed.
    fn reconvergence(
        &mut self,
        before: &Marking,
        sides: [(&Marking, &[Step], &Step); 2],
        steady: bool,
    ) -> Result<Option<[Step; 2]>, Stop> {
        let mut ends = [Vec::new(), Vec::new()];
        for ((after, steps, postponed), ends) in sides.into_iter().zip(&mut ends) {
            self.calculus.watch.spend(steps.len() / 8)?;
            for step in steps.iter().filter(|step| step.action == postponed.action) {
                self.calculus.watch.spend(8 + 4 * after.len() + self.calculus.visible_labels.len() / 32)?;
                if self.is_monotonic((before, postponed), (after, step), steady)? {
                    ends.push((self.fire(after, step)?, step));
                }
            }
        }
        self.calculus.watch.spend(ends[0].len() * ends[1].len())?;
        let meeting = |(end, left): &(Marking, &Step)| {
            ends[1].iter().find(|(other, _)| other == end).map(|(_, right)| [(*left).clone(), (*right).clone()])
        };
        Ok(ends[0].iter().find_map(meeting))
    }
}
