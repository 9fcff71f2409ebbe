//! A choice of threads whose steps are followed, and the conditions under which no other step need be.

use super::marking::{Marking, Step, step_of};
use crate::base::{Numbered, Stop};
use crate::kernel::{Thread, ThreadId};
use crate::model::{Branch, Horizon, Name};

/// An *outsider* is a thread that is not frozen, with all that it becomes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Choice {
    /// With all their copies. Every step that one of them can come to take part in is followed now.
    frozen: Numbered<ThreadId>,
    /// Outsiders that may be the partners of frozen threads, since the order of their steps does not matter.
    pub hubs: Numbered<ThreadId>,
    /// The clocks of the frozen threads. Outsiders cannot tick them alone.
    clocks: Horizon,
}

/// Why a choice is not valid.
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only the search mends a choice"))]
#[derive(Debug)]
pub enum Leak {
    /// This outsider may become the partner of a frozen thread.
    Partner(ThreadId),
    /// This outsider blocks a step of frozen threads, and may cease to.
    Blocker(ThreadId),
    /// The frozen threads are ready to tick, and outsiders have the clock too.
    Tick(Name),
    /// The order of a hub's steps may matter.
    Hub,
}

impl Choice {
    /// Says whether the thread is new.
    pub fn freeze(&mut self, marking: &Marking, id: ThreadId) -> bool {
        self.clocks = self.clocks.union(&marking.calculus.thread(id).horizon);
        self.frozen.insert(id)
    }

    /// Every thread is frozen, so every step is followed.
    pub fn everything(marking: &Marking) -> Self {
        let mut choice = Self::default();
        for &id in marking.present() {
            choice.freeze(marking, id);
        }
        choice
    }

    pub fn frozen(&self) -> &Numbered<ThreadId> {
        &self.frozen
    }

    pub fn clocks(&self) -> &Horizon {
        &self.clocks
    }

    /// Whether a frozen bystander blocks this branch. `own` is the thread that offers it, if that is frozen.
    pub fn blocks(&self, marking: &Marking, thread: &Thread, branch: &Branch, own: Option<ThreadId>) -> bool {
        let stands_by = |id: ThreadId| self.frozen.contains(&id) && (Some(id) != own || marking.count(id) > 1);
        marking.threats(thread, branch).any(stands_by)
    }

    /// The outsiders that may come to offer the partner of this branch, before a frozen clock ticks.
    pub fn partners<'a>(&'a self, marking: &'a Marking, branch: &Branch) -> impl Iterator<Item = ThreadId> + 'a {
        let label = branch.action.label().filter(|_| branch.action.is_rendezvous());
        let all = label.into_iter().flat_map(|label| marking.predictors(label.co(), &self.clocks));
        all.filter(|id| !self.frozen.contains(id))
    }

    /// An outsider, other than a hub, that may come to shake hands with this branch of a frozen thread.
    pub fn stray_partner(
        &self,
        marking: &Marking,
        id: ThreadId,
        thread: &Thread,
        branch: &Branch,
    ) -> Result<Option<ThreadId>, Stop> {
        let mut partners = self.partners(marking, branch).filter(|other| !self.hubs.contains(other)).peekable();
        let (Some(label), Some(_)) = (branch.action.label(), partners.peek()) else { return Ok(None) };
        if self.blocks(marking, thread, branch, Some(id)) {
            return Ok(None);
        }
        // An outsider that must first become a copy of a frozen partner adds no step.
        let is_followed = |&other: &ThreadId| self.frozen.contains(&other) && (other != id || marking.count(id) > 1);
        let offers = |other: ThreadId| marking.calculus.thread(other).initial.contains(label.co());
        if !marking.predictors(label.co(), &self.clocks).any(|other| is_followed(&other) && offers(other)) {
            return Ok(partners.next());
        }
        for partner in partners {
            if marking.offerers(partner, label.co(), &self.clocks)?.is_none_or(|all| !all.iter().all(is_followed)) {
                return Ok(Some(partner));
            }
        }
        Ok(None)
    }

    /// The transitions of the frozen threads taken alone, if each is enabled in the whole and no outsider
    /// but a hub can join them in another.
    pub fn own_steps(&self, marking: &Marking) -> Result<Result<Vec<Step>, Leak>, Stop> {
        let calculus = marking.calculus;
        let whole = self.frozen.len() == marking.present().len();
        for &id in self.frozen.iter().filter(|_| !whole) {
            let thread = calculus.thread(id);
            calculus.watch.spend(2 * thread.branches.len())?;
            for branch in &thread.branches {
                if let Some(partner) = self.stray_partner(marking, id, &thread, branch)? {
                    return Ok(Err(Leak::Partner(partner)));
                }
            }
        }
        let part = marking.part(self.frozen.iter().copied());
        calculus.watch.spend(20 * part.len())?;
        let steps: Vec<_> = calculus.derive(&part, &[], true)?.iter().map(|one| step_of(&part, one)).collect();
        for step in steps.iter().filter(|_| !whole) {
            if let Some(clock) = marking.clock_of(step)
                && marking.holders(clock).any(|id| !self.frozen.contains(&id))
            {
                return Ok(Err(Leak::Tick(clock)));
            }
            if let Some(blocker) = marking.bystander_against(step) {
                return Ok(Err(Leak::Blocker(blocker)));
            }
        }
        Ok(Ok(steps))
    }
}
