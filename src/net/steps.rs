//! The steps of a marking, from an index of who offers what.

use super::{Marking, Net};
use crate::base::{Stop, deep};
use crate::kernel::{Blocking, Move, Prediction, Thread, ThreadId};
use crate::model::{Action, Label, Labels, too_many_copies};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;

/// Some copies of the thread in a place take one branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Firing {
    pub place: ThreadId,
    pub branch: u32,
    pub copies: u32,
}

pub type Firings = SmallVec<[Firing; 2]>;

/// A transition, apart from the marking that it leaves. Its firings are in order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub action: Action,
    pub firings: Firings,
}

pub fn count_of(marking: &[(ThreadId, u32)], place: ThreadId) -> u32 {
    marking.binary_search_by_key(&place, |&(place, _)| place).map_or(0, |index| marking[index].1)
}

impl Step {
    pub fn alone(action: Action, place: ThreadId, branch: usize) -> Self {
        Self { action, firings: smallvec![Firing { place, branch: branch as u32, copies: 1 }] }
    }

    pub fn handshake(one: Firing, other: Firing) -> Self {
        Self { action: Action::Tau, firings: smallvec![one.min(other), one.max(other)] }
    }

    /// How many copies it takes from a place.
    pub fn takes(&self, place: ThreadId) -> u32 {
        let first = self.firings.partition_point(|one| one.place < place);
        self.firings[first..].iter().take_while(|one| one.place == place).map(|one| one.copies).sum()
    }

    /// Whether there are enough copies for both steps to go with no thread in common.
    pub fn is_disjoint(&self, other: &Self, count: impl Fn(ThreadId) -> u32) -> bool {
        let needed = |place| u64::from(self.takes(place)) + u64::from(other.takes(place));
        self.firings.iter().all(|one| needed(one.place) <= u64::from(count(one.place)))
    }

    /// The moves of this step in the kernel's terms.
    pub fn moves(&self, marking: &[(ThreadId, u32)]) -> Vec<Move> {
        let position = |place| marking.partition_point(|&(other, _)| other < place) as u32;
        self.firings
            .iter()
            .map(|one| Move { position: position(one.place), branch: one.branch, copies: one.copies })
            .collect()
    }
}

/// A marking with its threads at hand.
struct View<'a> {
    marking: &'a [(ThreadId, u32)],
    threads: Vec<Rc<Thread>>,
}

impl Net<'_, '_> {
    /// Whether a prefix with this action is a step without a partner.
    pub fn goes_alone(&self, action: Action) -> bool {
        action == Action::Tau || action.is_rendezvous() && action.is_in(&self.calculus.visible_labels)
    }

    /// The enabled steps. Without `priorities` no step is blocked.
    pub fn steps(&self, marking: &[(ThreadId, u32)], priorities: bool) -> Result<Vec<Step>, Stop> {
        let calculus = self.calculus;
        let view = View { marking, threads: marking.iter().map(|&(place, _)| calculus.thread(place)).collect() };
        let mut steps = Vec::new();
        let mut offers = Vec::new();
        for (&(place, _), thread) in marking.iter().zip(&view.threads) {
            for (index, branch) in thread.branches.iter().enumerate() {
                if self.goes_alone(branch.action) {
                    steps.push(Step::alone(branch.action, place, index));
                }
                offers.extend(
                    branch.action.label().map(|label| (label, Firing { place, branch: index as u32, copies: 1 })),
                );
            }
        }
        calculus.watch.spend(8 + marking.len() + 2 * offers.len())?;
        offers.sort_unstable();
        for group in offers.chunk_by(|left, right| left.0.name() == right.0.name()) {
            if group[0].0.name().is_clock() {
                self.ticks(&view, group, priorities, &mut steps)?;
                continue;
            }
            let (inputs, outputs) = group.split_at(group.partition_point(|(label, _)| !label.is_output()));
            calculus.watch.reserve_items::<Step>(inputs.len() * outputs.len())?;
            for &(_, input) in inputs {
                let apart =
                    |(_, output): &&(Label, Firing)| output.place != input.place || count_of(marking, input.place) > 1;
                steps.extend(outputs.iter().filter(apart).map(|&(_, output)| Step::handshake(input, output)));
            }
        }
        let mut enabled = Vec::with_capacity(steps.len());
        for step in steps {
            if !priorities || !self.is_blocked(&view, &step, &step.firings)? {
                enabled.push(step);
            }
        }
        Ok(enabled)
    }

    /// Every way for all threads with a clock in their horizon to take one of their ticks of it.
    fn ticks(
        &self,
        view: &View,
        offers: &[(Label, Firing)],
        priorities: bool,
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        let clock = offers[0].0;
        let ready = offers.chunk_by(|left, right| left.1.place == right.1.place).count();
        if ready < view.threads.iter().filter(|thread| thread.horizon.contains(clock.name())).count() {
            return Ok(());
        }
        let action = if self.calculus.visible.contains(clock.name()) { Action::Label(clock) } else { Action::Tau };
        let mut step = Step { action, firings: Firings::new() };
        if !priorities || ready == offers.len() {
            return self.share(view, offers, None, &mut step, steps);
        }
        let open = self.unblocked(view, action, offers)?;
        if open.is_empty() { Ok(()) } else { self.share(view, &open, None, &mut step, steps) }
    }

    /// The offers of a tick that are not blocked, or none if some place has no such offer.
    ///
    /// All ticks of a thread have the same rivals, so this does not depend on how copies are shared
    /// out, and it spares listing the many ways to share them among blocked offers.
    fn unblocked(&self, view: &View, action: Action, offers: &[(Label, Firing)]) -> Result<Vec<(Label, Firing)>, Stop> {
        let places = offers.chunk_by(|left, right| left.1.place == right.1.place);
        let whole = |own: &[(Label, Firing)]| Firing { copies: count_of(view.marking, own[0].1.place), ..own[0].1 };
        let mut step = Step { action, firings: places.clone().map(whole).collect() };
        let mut open = Vec::new();
        for (index, own) in places.enumerate() {
            let before = open.len();
            for &offer in own {
                step.firings[index].branch = offer.1.branch;
                if !self.is_blocked(view, &step, &step.firings[index..=index])? {
                    open.push(offer);
                }
            }
            if open.len() == before {
                return Ok(Vec::new());
            }
        }
        Ok(open)
    }

    /// Shares out the copies of each place among its offers. `left` of the first place's are still to go.
    fn share(
        &self,
        view: &View,
        offers: &[(Label, Firing)],
        left: Option<u32>,
        step: &mut Step,
        steps: &mut Vec<Step>,
    ) -> Result<(), Stop> {
        let [(_, first), rest @ ..] = offers else {
            steps.push(step.clone());
            return self.calculus.watch.spend(4 + step.firings.len());
        };
        let left = left.unwrap_or_else(|| count_of(view.marking, first.place));
        let last = rest.first().is_none_or(|(_, next)| next.place != first.place);
        for copies in (if last { left } else { 0 }..=left).rev() {
            let before = step.firings.len();
            if copies > 0 {
                step.firings.push(Firing { copies, ..*first });
            }
            deep(|| self.share(view, rest, (!last).then_some(left - copies), step, steps))?;
            step.firings.truncate(before);
        }
        Ok(())
    }

    /// Whether one of `suspects`, which are firings of the step, is blocked.
    fn is_blocked(&self, view: &View, step: &Step, suspects: &[Firing]) -> Result<bool, Stop> {
        let thread = |place| &view.threads[view.marking.partition_point(|&(other, _)| other < place)];
        // Many threads of one tick often have the same constraint.
        let mut cleared = SmallVec::<[_; 2]>::new();
        for one in suspects {
            let own = thread(one.place);
            let blockers = &own.branches[one.branch as usize].blockers;
            if blockers.is_empty() || cleared.contains(&(&own.horizon, blockers)) {
                continue;
            }
            // The threads of a wide state do not fit the processor's cache.
            let weight = (1 + view.marking.len() / 500).min(4);
            self.calculus.watch.spend(weight * view.marking.len() * (1 + blockers.len()) / 2)?;
            let threats: Labels = blockers.iter().map(Label::co).collect();
            let threatens = |labels: &Labels| !threats.intersection(labels).is_empty();
            let rival = |other: &Firing| {
                (other != one || one.copies > 1) && threatens(&thread(other.place).rivals(other.branch))
            };
            let bystander = |(&(place, count), thread): (&(ThreadId, u32), &Rc<Thread>)| {
                count > step.takes(place) && threatens(&self.calculus.potential(thread, &own.horizon))
            };
            if step.firings.iter().any(rival) || view.marking.iter().zip(&view.threads).any(bystander) {
                return Ok(true);
            }
            // The next thread with this constraint has this one as a rival, which was not looked at here.
            if cleared.len() < 8 && !threatens(&own.rivals(one.branch)) {
                cleared.push((&own.horizon, blockers));
            }
        }
        Ok(false)
    }

    /// B, as it shows outside all binders.
    pub fn blocking(&self, step: &Step) -> Blocking {
        let constraint = |one: &Firing| {
            let thread = self.calculus.thread(one.place);
            let labels = thread.branches[one.branch as usize].blockers.intersection(&self.calculus.visible_labels);
            (thread.horizon.intersection(&self.calculus.clocks), labels)
        };
        step.firings.iter().map(constraint).collect()
    }

    /// ι at the empty and the full horizon, as it shows outside all binders.
    pub fn prediction(&self, marking: &[(ThreadId, u32)], step: &Step) -> Prediction {
        let calculus = self.calculus;
        let rivals = Labels::union_of(step.firings.iter().map(|one| calculus.thread(one.place).rivals(one.branch)));
        Prediction::new(&calculus.extremes(), |horizon| {
            let bystanders = marking.iter().filter(|&&(place, count)| count > step.takes(place));
            let potentials = bystanders.map(|&(place, _)| calculus.potential(&calculus.thread(place), horizon));
            Labels::union_of(potentials).union(&rivals).intersection(&calculus.visible_labels)
        })
    }

    /// The marking after a step, with exact counts.
    pub fn fire(&mut self, marking: &[(ThreadId, u32)], step: &Step) -> Result<Marking, Stop> {
        let calculus = self.calculus;
        calculus.watch.spend(4 + marking.len() / 2)?;
        let mut next = Vec::with_capacity(marking.len() + step.firings.len());
        next.extend(marking.iter().map(|&(place, count)| (place, count - step.takes(place))));
        for one in &step.firings {
            let thread = calculus.thread(one.place);
            let Some(spawn) = calculus.spawn(&thread, one.branch as usize)? else {
                return self.marking(calculus.target(marking, &step.moves(marking))?);
            };
            for &(id, count) in spawn {
                next.push((id, count.checked_mul(one.copies).ok_or_else(too_many_copies)?));
            }
        }
        self.marking(next)
    }
}
