//! What one thread can do by itself, whatever state it is in: the facts that the rule for hubs needs.

use super::marking::{Marking, Question};
use crate::base::{Stop, deep};
use crate::kernel::ThreadId;
use crate::model::{Action, Horizon, Label, Labels};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How a thread, with all that it becomes, can take one label before a clock ticks.
#[derive(Default)]
pub struct Uses {
    /// How often at most, if there is a bound.
    pub most: Option<u64>,
    /// Those of all its prefixes with that label.
    pub blockers: Labels,
    /// Whether such a prefix stands in a sum.
    pub chosen: bool,
}

/// The branches of a thread, as moves to another single thread.
pub struct Moves {
    /// By branch.
    pub next: Vec<Option<ThreadId>>,
    /// By action: its branch, if it has only one.
    pub branch: FxHashMap<Action, Option<u32>>,
}

#[derive(Default)]
pub struct Futures {
    moves: FxHashMap<ThreadId, Rc<Moves>>,
    conflicts: FxHashMap<ThreadId, Rc<[[u32; 2]]>>,
    uses: FxHashMap<Question, Option<Rc<Uses>>>,
    most: FxHashMap<Question, Option<u64>>,
}

impl Futures {
    pub fn moves(&mut self, marking: &Marking, id: ThreadId) -> Result<Rc<Moves>, Stop> {
        if let Some(known) = self.moves.get(&id) {
            return Ok(known.clone());
        }
        let mut moves = Moves { next: Vec::new(), branch: FxHashMap::default() };
        for (number, branch) in (0..).zip(&marking.calculus.thread(id).branches) {
            marking.calculus.watch.spend(10)?;
            moves.next.push(match marking.spawn(id, number)?.as_deref().map(Vec::as_slice) {
                Some(&[(next, 1)]) => Some(next),
                _ => None,
            });
            moves.branch.entry(branch.action).and_modify(|known| *known = None).or_insert(Some(number));
        }
        Ok(self.moves.entry(id).or_insert(Rc::new(moves)).clone())
    }

    /// The pairs of branches, ticks aside, that do not commute. A branch pairs with itself too.
    ///
    /// Two commute if each leads to a thread that has the other's action once, with no more blockers, and both
    /// orders end in one thread.
    pub fn conflicts(&mut self, marking: &Marking, id: ThreadId) -> Result<Rc<[[u32; 2]]>, Stop> {
        if let Some(known) = self.conflicts.get(&id) {
            return Ok(known.clone());
        }
        let calculus = marking.calculus;
        let thread = calculus.thread(id);
        let mut sides = Vec::new();
        for (number, &next) in self.moves(marking, id)?.next.iter().enumerate() {
            if thread.branches[number].action.clock().is_none() {
                let after = next.map(|next| Ok((calculus.thread(next), self.moves(marking, next)?))).transpose()?;
                sides.push((number, after));
            }
        }
        let end = |taken: usize, postponed: usize| {
            let (after, moves) = sides[taken].1.as_ref()?;
            let earlier = &thread.branches[sides[postponed].0];
            let later = (*moves.branch.get(&earlier.action)?)? as usize;
            moves.next[later].filter(|_| after.branches[later].blockers.is_subset(&earlier.blockers))
        };
        let mut conflicts = Vec::new();
        for second in 0..sides.len() {
            calculus.watch.spend(2 * second + 2)?;
            let open =
                (0..=second).filter(|&first| end(first, second).is_none_or(|one| Some(one) != end(second, first)));
            conflicts.extend(open.map(|first| [sides[first].0 as u32, sides[second].0 as u32]));
        }
        Ok(self.conflicts.entry(id).or_insert(conflicts.into()).clone())
    }

    /// Nothing is known if a binder is opened on the way to the label.
    pub fn uses(
        &mut self,
        marking: &Marking,
        id: ThreadId,
        label: Label,
        clocks: &Horizon,
    ) -> Result<Option<Rc<Uses>>, Stop> {
        let question = (id, label, clocks.clone());
        if !self.uses.contains_key(&question) {
            let mut uses = prefixes(marking, id, label, clocks)?;
            if let Some(uses) = &mut uses {
                uses.most = self.most(marking, id, label, clocks)?;
            }
            self.uses.insert(question.clone(), uses.map(Rc::new));
        }
        Ok(self.uses[&question].clone())
    }

    fn most(&mut self, marking: &Marking, id: ThreadId, label: Label, clocks: &Horizon) -> Result<Option<u64>, Stop> {
        let calculus = marking.calculus;
        let thread = calculus.thread(id);
        let question = (id, label, clocks.clone());
        if !calculus.potential(&thread, clocks).contains(label) {
            return Ok(Some(0));
        } else if let Some(&known) = self.most.get(&question) {
            return Ok(known);
        }
        // A thread that is met again on the way is on a cycle, so it has no bound.
        self.most.insert(question.clone(), None);
        let mut most = 0;
        for number in marking.before_tick(id, clocks) {
            calculus.watch.spend(10)?;
            let Some(spawn) = marking.spawn(id, number)? else { return Ok(None) };
            let mut total = u64::from(thread.branches[number as usize].action == Action::Label(label));
            for &(next, copies) in spawn.iter() {
                let Some(each) = deep(|| self.most(marking, next, label, clocks))? else { return Ok(None) };
                total = total.saturating_add(each.saturating_mul(copies.into()));
            }
            most = total.max(most);
        }
        self.most.insert(question, Some(most));
        Ok(Some(most))
    }
}

/// All of `Uses` but its bound.
fn prefixes(marking: &Marking, first: ThreadId, label: Label, clocks: &Horizon) -> Result<Option<Uses>, Stop> {
    let Some(offerers) = marking.offerers(first, label, clocks)? else { return Ok(None) };
    let mut uses = Uses::default();
    for &id in offerers.iter() {
        let thread = marking.calculus.thread(id);
        uses.chosen |= thread.branches.len() > 1;
        for branch in thread.branches.iter().filter(|branch| branch.action == Action::Label(label)) {
            uses.blockers = uses.blockers.union(&branch.blockers);
        }
    }
    Ok(Some(uses))
}
