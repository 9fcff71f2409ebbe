//! Picks the choice for a state: one with as few steps as it can find, and then the one that has waited longest.
//!
//! Taking the least used threads first completes one round of the whole model before the next begins. So the search
//! soon comes back to a state that it knows.

use super::grow::{Chosen, SIZES, everything, smallest_from};
use crate::base::{Numbered, Stop};
use crate::kernel::ThreadId;
use crate::kernel::reduced::{Firing, Marking, Search};
use crate::model::Action;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The most threads from which a choice of each size is tried. A larger choice costs more.
const SEEDS: [usize; 3] = [128, 32, 4];

/// How often the threads of its least used step have moved, and when it was entered.
type Rank = (u32, Reverse<usize>);

#[derive(Default)]
pub struct Chooser {
    /// How often each thread has moved on the way to the state in hand.
    moved: FxHashMap<ThreadId, u32>,
    /// The threads that moved in each step of that way.
    way: Vec<Vec<ThreadId>>,
    /// Threads that may be able to move, the most urgent first. It is checked as it is read.
    agenda: BTreeSet<(Rank, ThreadId)>,
    ranks: FxHashMap<ThreadId, Rank>,
    entries: usize,
}

impl Chooser {
    /// A valid choice with a step, or else the choice of everything.
    pub fn choose(&mut self, search: &mut Search) -> Result<Chosen, Stop> {
        self.catch_up(search);
        match self.single_step(search)? {
            Some(chosen) => Ok(chosen),
            None => self.fewest_steps(search),
        }
    }

    /// Takes back the steps that the search has taken back, and counts the last one.
    fn catch_up(&mut self, search: &Search) {
        let Some(undo) = search.way_back().next_back() else { return };
        for id in self.way.drain(search.way_back().len() - 1..).flatten() {
            self.moved.entry(id).and_modify(|count| *count -= 1);
        }
        let left = undo.iter().filter(|&&(id, before)| search.marking.count(id) < before);
        let left: Vec<_> = left.map(|&(id, _)| id).collect();
        for &id in &left {
            *self.moved.entry(id).or_default() += 1;
        }
        self.way.push(left);
        for &(id, _) in undo {
            self.enter(&search.marking, id);
        }
    }

    /// Puts a thread on the agenda if it can move, and else takes it off.
    fn enter(&mut self, marking: &Marking, id: ThreadId) {
        if let Some(rank) = self.ranks.remove(&id) {
            self.agenda.remove(&(rank, id));
        }
        if let Some(uses) = self.uses(marking, id) {
            self.entries += 1;
            self.ranks.insert(id, (uses, Reverse(self.entries)));
            self.agenda.insert(((uses, Reverse(self.entries)), id));
        }
    }

    /// How often the threads of its least used step have moved, if it has an enabled step that is no tick.
    fn uses(&self, marking: &Marking, id: ThreadId) -> Option<u32> {
        let moved = |id| self.moved.get(&id).copied().unwrap_or(0);
        let mut least = None;
        // A few partners are enough to go by.
        for other in partners(marking, id).take(4) {
            let uses = moved(id).max(moved(other));
            least = Some(least.map_or(uses, |least: u32| least.min(uses)));
        }
        least
    }

    /// The first choice of a single step that the agenda gives. Mostly its first thread has one.
    fn single_step(&mut self, search: &mut Search) -> Result<Option<Chosen>, Stop> {
        let mut tried = Numbered::default();
        while tried.len() < SEEDS[0] {
            search.marking.calculus.watch.spend(4 + tried.len())?;
            let Some(&((uses, _), id)) = self.agenda.iter().find(|(_, id)| !tried.contains(id)) else { break };
            if self.uses(&search.marking, id) != Some(uses) {
                self.enter(&search.marking, id);
                continue;
            }
            tried.insert(id);
            if let Some(single) = smallest_from(search, id, SIZES[0])?.filter(|found| found.followed.steps.len() == 1) {
                return Ok(Some(single));
            }
        }
        Ok(None)
    }

    fn fewest_steps(&mut self, search: &mut Search) -> Result<Chosen, Stop> {
        let seeds = self.all_seeds(search);
        for (size, most) in SIZES.into_iter().zip(SEEDS) {
            let mut best: Option<Chosen> = None;
            for &(id, known) in seeds.iter().take(most) {
                // A thread of the agenda has no small choice of one step, so it cannot beat two.
                if known && size == SIZES[0] && best.as_ref().is_some_and(|best| best.followed.steps.len() == 2) {
                    continue;
                }
                let Some(found) = smallest_from(search, id, size)? else { continue };
                if found.followed.steps.len() == 1 {
                    return Ok(found);
                } else if best.as_ref().is_none_or(|best| found.followed.steps.len() < best.followed.steps.len()) {
                    best = Some(found);
                }
            }
            if let Some(best) = best {
                return Ok(best);
            }
        }
        everything(search)
    }

    /// Each thread that can move, the least used first, and whether the agenda had it.
    fn all_seeds(&mut self, search: &Search) -> Vec<(ThreadId, bool)> {
        let marking = &search.marking;
        let known = std::mem::take(&mut self.ranks);
        self.agenda.clear();
        let mut present = Vec::from_iter(marking.present().iter().copied());
        present.sort_unstable();
        for &id in present.iter().rev() {
            self.enter(marking, id);
        }
        let mut seeds: Numbered<_> = self.agenda.iter().map(|&(_, id)| id).collect();
        // One holder of each clock will do, since a tick takes them all.
        let mut horizons = Numbered::default();
        let clocked = present.into_iter().filter(|&id| horizons.insert(marking.calculus.thread(id).horizon.clone()));
        seeds.extend(clocked.filter(|&id| can_tick(marking, id)));
        seeds.into_iter().map(|id| (id, known.contains_key(&id))).collect()
    }
}

/// The partner of a thread in each enabled step that is no tick. In a lone step it is its own.
fn partners<'a>(marking: &'a Marking, id: ThreadId) -> impl Iterator<Item = ThreadId> + 'a {
    let calculus = marking.calculus;
    let thread = calculus.thread(id);
    let branches = if marking.count(id) > 0 { thread.branches.len() } else { 0 };
    (0..branches as u32).filter_map(move |number| {
        calculus.watch.charge(2);
        let action = thread.branches[number as usize].action;
        let own = Firing { thread: id, branch: number, copies: 1 };
        if marking.goes_alone(action) && marking.bystander_against(&[own]).is_none() {
            return Some(id);
        }
        let wanted = action.label().filter(|_| action.is_rendezvous())?.co();
        marking.predictors(wanted, &Default::default()).find(|&other| {
            let partner = calculus.thread(other);
            partner.initial.contains(wanted)
                && (0..).zip(&partner.branches).any(|(number, branch)| {
                    branch.action == Action::Label(wanted)
                        && marking.handshake(own, Firing { thread: other, branch: number, copies: 1 }).is_some()
                })
        })
    })
}

/// Whether a thread offers a tick that all who have the clock offer too.
fn can_tick(marking: &Marking, id: ThreadId) -> bool {
    let thread = marking.calculus.thread(id);
    let clocks: Numbered<_> = thread.branches.iter().filter_map(|branch| branch.action.clock()).collect();
    clocks
        .into_iter()
        .any(|clock| marking.holders(clock).all(|other| marking.calculus.thread(other).initial.contains(clock.label())))
}
