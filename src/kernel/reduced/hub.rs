//! The rule for a hub: a thread, such as a store or a counter, that serves frozen threads and outsiders in any order.

use super::choice::Choice;
use super::futures::Futures;
use super::marking::{Firing, Marking, Step};
use crate::base::{Numbered, Ordered, Stop};
use crate::kernel::{Thread, ThreadId};
use crate::model::{Action, Branch, Label, Labels};

/// The handshakes of a hub with frozen threads.
pub struct Served {
    pub steps: Vec<Step>,
    /// Whether it can become another thread meanwhile. If not, it is only read.
    pub moves: bool,
}

pub struct Hub<'a, 'c, 'm> {
    marking: &'a Marking<'c, 'm>,
    choice: &'a Choice,
    futures: &'a mut Futures,
    id: ThreadId,
    /// Whether races are looked for, and not only deadlocks.
    races: bool,
    /// By action of the hub: the branches of frozen threads that wait for it.
    wanted: Ordered<Action, Vec<Firing>>,
    /// By action of the hub: how often outsiders can take part in it, if there is a bound.
    supply: Ordered<Action, Option<u64>>,
}

/// The handshakes of a hub with frozen threads, if they commute with all that outsiders can do.
pub fn serve(
    marking: &Marking,
    choice: &Choice,
    futures: &mut Futures,
    id: ThreadId,
    races: bool,
) -> Result<Option<Served>, Stop> {
    let thread = marking.calculus.thread(id);
    if marking.count(id) != 1 || choice.frozen().contains(&id) || !thread.horizon.is_subset(choice.clocks()) {
        return Ok(None);
    }
    let wanted = wanted(marking, choice, &thread);
    let mut hub = Hub { marking, choice, futures, id, races, wanted, supply: Ordered::default() };
    let Some(steps) = hub.steps()? else { return Ok(None) };
    if hub.is_only_read()? {
        return Ok(Some(Served { steps, moves: false }));
    }
    Ok((hub.serves_frozen_plainly() && hub.commutes()?).then_some(Served { steps, moves: true }))
}

fn wanted(marking: &Marking, choice: &Choice, hub: &Thread) -> Ordered<Action, Vec<Firing>> {
    let potential = marking.calculus.potential(hub, choice.clocks());
    let mut wanted = Ordered::<Action, Vec<Firing>>::default();
    for &id in choice.frozen() {
        let thread = marking.calculus.thread(id);
        for (number, branch) in (0..).zip(&thread.branches).filter(|(_, branch)| branch.action.is_rendezvous()) {
            if let Some(label) = branch.action.label().map(Label::co).filter(|&label| potential.contains(label))
                && !choice.blocks(marking, &thread, branch, Some(id))
            {
                wanted.entry(Action::Label(label)).or_default().push(Firing { thread: id, branch: number, copies: 1 });
            }
        }
    }
    wanted
}

impl Hub<'_, '_, '_> {
    /// The handshakes that it offers to frozen threads now, if all are enabled.
    fn steps(&mut self) -> Result<Option<Vec<Step>>, Stop> {
        let moves = self.futures.moves(self.marking, self.id)?;
        let mut steps = Vec::new();
        for (action, waiting) in &self.wanted {
            let Some(&branch) = moves.branch.get(action) else { continue };
            for &partner in waiting {
                steps.push(
                    branch.and_then(|branch| {
                        self.marking.handshake(partner, Firing { thread: self.id, branch, copies: 1 })
                    }),
                );
            }
        }
        Ok(steps.into_iter().collect())
    }

    /// Whether outsiders may come to take this branch, of a thread that the hub can become.
    fn is_live(&self, thread: &Thread, branch: &Branch) -> bool {
        let possible = self.marking.goes_alone(branch.action)
            || self.choice.partners(self.marking, branch).any(|other| other != self.id);
        possible && !self.choice.blocks(self.marking, thread, branch, None)
    }

    fn is_only_read(&mut self) -> Result<bool, Stop> {
        let thread = self.marking.calculus.thread(self.id);
        let moves = self.futures.moves(self.marking, self.id)?;
        let mut writes = thread.branches.iter().zip(&moves.next).filter(|&(_, &next)| next != Some(self.id));
        Ok(!writes.any(|(branch, _)| self.wanted.contains_key(&branch.action) || self.is_live(&thread, branch)))
    }

    /// Whether these blockers of a partner on `action` are never met by the hub's other branches.
    fn is_tame(&self, action: Action, blockers: &Labels) -> bool {
        let calculus = self.marking.calculus;
        let potential = calculus.potential(&calculus.thread(self.id), self.choice.clocks());
        blockers.iter().map(Label::co).all(|label| Action::Label(label) == action || !potential.contains(label))
    }

    /// Whether a partner on `action` has nobody else to go to, and cannot go alone.
    fn is_sole_server(&self, action: Action) -> bool {
        let others = |label| self.marking.predictors(label, self.choice.clocks()).any(|other| other != self.id);
        !self.marking.goes_alone(action) && !action.label().is_some_and(others)
    }

    fn serves_frozen_plainly(&self) -> bool {
        self.wanted.iter().all(|(&action, waiting)| {
            waiting.iter().all(|one| {
                let thread = self.marking.calculus.thread(one.thread);
                self.is_tame(action, &thread.branches[one.branch as usize].blockers)
                    && (!self.races || thread.branches.len() == 1 && self.is_sole_server(action))
            })
        })
    }

    /// Enters the supply for a live branch. Says whether its partners are as the rule needs them.
    fn count_supply(&mut self, branch: &Branch) -> Result<bool, Stop> {
        if self.supply.contains_key(&branch.action) {
            return Ok(true);
        } else if self.races && !self.is_sole_server(branch.action) {
            return Ok(false);
        }
        let mut total = (!self.marking.goes_alone(branch.action)).then_some(0u64);
        let partners = self.choice.partners(self.marking, branch).filter(|&other| other != self.id);
        for (other, label) in partners.zip(branch.action.label().into_iter().cycle()) {
            self.marking.calculus.watch.spend(6)?;
            let Some(uses) = self.futures.uses(self.marking, other, label.co(), self.choice.clocks())? else {
                return Ok(false);
            };
            if !self.is_tame(branch.action, &uses.blockers) || self.races && uses.chosen {
                return Ok(false);
            }
            let copies = u64::from(self.marking.count(other));
            total = total.zip(uses.most).map(|(total, each)| total.saturating_add(each.saturating_mul(copies)));
        }
        self.supply.insert(branch.action, total);
        Ok(true)
    }

    /// Follows all that outsiders can make of the hub. A layer has the threads that take so many bounded steps to reach.
    fn commutes(&mut self) -> Result<bool, Stop> {
        let calculus = self.marking.calculus;
        let first = calculus.thread(self.id);
        let mut met = Numbered::from_iter([self.id]);
        let mut done = 0;
        for depth in 0.. {
            let mut layer = Vec::new();
            let mut later = Vec::new();
            while let Some(&id) = met.get_index(done) {
                done += 1;
                let thread = calculus.thread(id);
                let moves = self.futures.moves(self.marking, id)?;
                calculus.watch.spend(10 + 4 * thread.branches.len())?;
                let live: Vec<_> = thread.branches.iter().map(|branch| self.is_live(&thread, branch)).collect();
                for (number, branch) in thread.branches.iter().enumerate() {
                    let wanted = self.wanted.contains_key(&branch.action);
                    if (wanted || live[number]) && moves.branch[&branch.action].is_none()
                        || wanted && !branch.action.is_in(&first.initial)
                        || live[number] && !self.count_supply(branch)?
                    {
                        return Ok(false);
                    }
                    match (live[number], self.supply.get(&branch.action), moves.next[number]) {
                        (false, ..) => {}
                        (true, Some(Some(_)), next) => later.push(next),
                        (true, _, Some(next)) => _ = met.insert(next),
                        (true, _, None) => return Ok(false),
                    }
                }
                layer.push((id, live));
            }
            // No run has more bounded steps than outsiders can supply for the actions met so far.
            let left =
                self.supply.values().flatten().fold(0u64, |sum, &more| sum.saturating_add(more)).saturating_sub(depth);
            for (id, live) in layer {
                if !self.is_orderless(id, &live, left)? {
                    return Ok(false);
                }
            }
            for next in later.into_iter().filter(|_| left > 0) {
                let Some(next) = next else { return Ok(false) };
                met.insert(next);
            }
            if done == met.len() {
                break;
            }
        }
        Ok(true)
    }

    /// Whether each pair of branches that matters commutes, where outsiders have `left` bounded steps left.
    fn is_orderless(&mut self, id: ThreadId, live: &[bool], left: u64) -> Result<bool, Stop> {
        let thread = self.marking.calculus.thread(id);
        let conflicts = self.futures.conflicts(self.marking, id)?;
        self.marking.calculus.watch.spend(conflicts.len())?;
        let branch = |number: u32| &thread.branches[number as usize];
        let waiting = |number: u32| {
            let waiting = self.wanted.get(&branch(number).action).into_iter().flatten();
            waiting.map(|one| u64::from(self.marking.count(one.thread))).sum::<u64>()
        };
        let outsiders = |number: u32| match self.supply.get(&branch(number).action) {
            _ if !live[number as usize] => 0,
            Some(Some(_)) => left,
            _ => u64::MAX,
        };
        let matters = |&[first, second]: &[u32; 2]| {
            let overtakes = waiting(first) > 0 && outsiders(second) > 0 || waiting(second) > 0 && outsiders(first) > 0;
            let two_frozen = waiting(first) > 0 && waiting(second) > u64::from(first == second);
            let two_outsiders =
                outsiders(first).min(outsiders(second)) > 0 && outsiders(first).max(outsiders(second)) > 1;
            // The partner of one stands by against the other.
            let exclusive = branch(first).action.is_in(&branch(second).blockers)
                || branch(second).action.is_in(&branch(first).blockers);
            overtakes || self.races && !exclusive && (two_frozen || two_outsiders)
        };
        Ok(!conflicts.iter().any(matters))
    }
}
