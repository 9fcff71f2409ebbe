//! The state in hand, with an index of who may do what, so that a question about a few threads costs little.

use crate::base::{Numbered, Stop};
use crate::kernel::{Calculus, Move, State, Thread, ThreadId, Transition, sorted};
use crate::model::{Action, Branch, Horizon, Label, Name, too_many_copies};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Some copies of a thread take one branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Firing {
    pub thread: ThreadId,
    pub branch: u32,
    pub copies: u32,
}

/// A transition, apart from the state that it leaves. Its firings are in order.
pub type Step = SmallVec<[Firing; 2]>;

/// Puts a congruent thread in the place of each thread of a state, always the same one.
pub type Placing<'c> = &'c dyn Fn(State) -> Result<State, Stop>;

/// What has been worked out. There is no answer where a binder is opened.
type Answers<K, V> = RefCell<FxHashMap<K, Option<Rc<V>>>>;

pub struct Marking<'c, 'm> {
    pub calculus: &'c Calculus<'m>,
    pub place: Placing<'c>,
    counts: Vec<u32>,
    present: Numbered<ThreadId>,
    /// By label: the present threads that can ever take it.
    takers: FxHashMap<Label, Numbered<ThreadId>>,
    /// By clock: the present threads that have it.
    holders: FxHashMap<Name, Numbered<ThreadId>>,
    spawns: Answers<(ThreadId, u32), State>,
    offerers: Answers<Question, [ThreadId]>,
}

/// A thread, a label, and the clocks at whose ticks its future ends.
pub type Question = (ThreadId, Label, Horizon);

/// A transition of `state`, as a step.
pub fn step_of(state: &[(ThreadId, u32)], transition: &Transition) -> Step {
    let firing = |one: &Move| Firing { thread: state[one.position as usize].0, branch: one.branch, copies: one.copies };
    transition.moves.iter().map(firing).collect()
}

/// The moves of a step in a sorted state that has its threads.
pub fn moves_of(state: &[(ThreadId, u32)], step: &Step) -> Vec<Move> {
    let position = |thread| state.partition_point(|&(other, _)| other < thread) as u32;
    step.iter().map(|one| Move { position: position(one.thread), branch: one.branch, copies: one.copies }).collect()
}

/// How many copies of a thread take part in a step.
pub fn takes(step: &[Firing], thread: ThreadId) -> u32 {
    let first = step.partition_point(|one| one.thread < thread);
    step[first..].iter().take_while(|one| one.thread == thread).map(|one| one.copies).sum()
}

impl<'c, 'm> Marking<'c, 'm> {
    /// It has no thread.
    pub fn new(calculus: &'c Calculus<'m>, place: Placing<'c>) -> Self {
        Self {
            calculus,
            place,
            counts: Vec::new(),
            present: Numbered::default(),
            takers: FxHashMap::default(),
            holders: FxHashMap::default(),
            spawns: RefCell::default(),
            offerers: RefCell::default(),
        }
    }

    pub fn count(&self, thread: ThreadId) -> u32 {
        self.counts.get(thread.0 as usize).copied().unwrap_or(0)
    }

    pub fn present(&self) -> &Numbered<ThreadId> {
        &self.present
    }

    /// These threads with all their copies, in order.
    pub fn part(&self, threads: impl IntoIterator<Item = ThreadId>) -> State {
        sorted(&threads.into_iter().map(|id| (id, self.count(id))).collect::<State>())
    }

    pub fn state(&self) -> State {
        self.part(self.present.iter().copied())
    }

    /// Sets the counts of some threads, and returns the counts that they had.
    pub fn set(&mut self, counts: &[(ThreadId, u32)]) -> Result<State, Stop> {
        let mut before = State::with_capacity(counts.len());
        for &(id, count) in counts {
            self.counts.resize(self.counts.len().max(id.0 as usize + 1), 0);
            let old = std::mem::replace(&mut self.counts[id.0 as usize], count);
            before.push((id, old));
            if (old == 0) != (count == 0) {
                self.index(id, count > 0)?;
            }
        }
        Ok(before)
    }

    fn index(&mut self, id: ThreadId, present: bool) -> Result<(), Stop> {
        let thread = self.calculus.thread(id);
        let labels = self.calculus.potential(&thread, &Horizon::default());
        self.calculus.watch.spend(4 + 2 * labels.len())?;
        let update = |set: &mut Numbered<ThreadId>| if present { set.insert(id) } else { set.swap_remove(&id) };
        update(&mut self.present);
        for label in labels.iter() {
            update(self.takers.entry(label).or_default());
        }
        for clock in thread.horizon.iter() {
            update(self.holders.entry(clock).or_default());
        }
        Ok(())
    }

    /// The present threads whose iA* at `horizon` has the label. Each that is looked at is charged for.
    pub fn predictors<'a>(&'a self, label: Label, horizon: &'a Horizon) -> impl Iterator<Item = ThreadId> + 'a {
        self.takers.get(&label).into_iter().flatten().copied().filter(move |&id| {
            self.calculus.watch.charge(2);
            horizon.is_empty() || self.calculus.potential(&self.calculus.thread(id), horizon).contains(label)
        })
    }

    pub fn holders(&self, clock: Name) -> impl Iterator<Item = ThreadId> + '_ {
        self.holders.get(&clock).into_iter().flatten().copied().inspect(|_| self.calculus.watch.charge(1))
    }

    /// The present threads that block a branch of `thread` if they stand by.
    pub fn threats<'a>(&'a self, thread: &'a Thread, branch: &'a Branch) -> impl Iterator<Item = ThreadId> + 'a {
        let labels = branch.blockers.iter().inspect(|_| self.calculus.watch.charge(1));
        labels.flat_map(|label| self.predictors(label.co(), &thread.horizon))
    }

    /// A thread that blocks the step from outside it.
    pub fn bystander_against(&self, step: &[Firing]) -> Option<ThreadId> {
        let mut cleared = Numbered::default();
        step.iter().find_map(|one| {
            let thread = self.calculus.thread(one.thread);
            let branch = &thread.branches[one.branch as usize];
            // The many threads of a tick often have one and the same constraint.
            if step.len() > 2 && !cleared.insert((thread.horizon.clone(), branch.blockers.clone())) {
                return None;
            }
            self.threats(&thread, branch).find(|&other| self.count(other) > takes(step, other))
        })
    }

    /// The handshake of two present threads, if it is enabled.
    pub fn handshake(&self, one: Firing, other: Firing) -> Option<Step> {
        let blocks = |by: Firing, of: Firing| {
            let rivals = self.calculus.thread(by.thread).rivals(by.branch);
            self.calculus.thread(of.thread).branches[of.branch as usize]
                .blockers
                .iter()
                .any(|label| rivals.contains(label.co()))
        };
        let step = Step::from_slice(&[one.min(other), one.max(other)]);
        let apart = one.thread != other.thread || self.count(one.thread) > 1;
        (apart && !blocks(one, other) && !blocks(other, one) && self.bystander_against(&step).is_none()).then_some(step)
    }

    /// Whether a prefix with this action is a step without a partner.
    pub fn goes_alone(&self, action: Action) -> bool {
        action == Action::Tau || action.is_rendezvous() && action.is_in(&self.calculus.visible_labels)
    }

    /// The clock of a tick, visible or hidden.
    pub fn clock_of(&self, step: &Step) -> Option<Name> {
        self.calculus.thread(step[0].thread).branches[step[0].branch as usize].action.clock()
    }

    /// The threads that a branch leads to, unless it opens a binder.
    pub fn spawn(&self, thread: ThreadId, branch: u32) -> Result<Option<Rc<State>>, Stop> {
        if let Some(known) = self.spawns.borrow().get(&(thread, branch)) {
            return Ok(known.clone());
        }
        let spawn = self.calculus.spawn(&self.calculus.thread(thread), branch as usize)?.cloned();
        let spawn = spawn.map(self.place).transpose()?.map(Rc::new);
        self.spawns.borrow_mut().insert((thread, branch), spawn.clone());
        Ok(spawn)
    }

    /// The branches of a thread that are no tick of these clocks.
    pub fn before_tick(&self, id: ThreadId, clocks: &Horizon) -> Vec<u32> {
        let thread = self.calculus.thread(id);
        let early =
            |&number: &u32| thread.branches[number as usize].action.clock().is_none_or(|clock| !clocks.contains(clock));
        (0..thread.branches.len() as u32).filter(early).collect()
    }

    /// The threads that offer a label, among all that a thread can become before one of `clocks` ticks.
    /// They are not known if a binder is opened on the way.
    pub fn offerers(&self, first: ThreadId, label: Label, clocks: &Horizon) -> Result<Option<Rc<[ThreadId]>>, Stop> {
        let question = (first, label, clocks.clone());
        if let Some(known) = self.offerers.borrow().get(&question) {
            return Ok(known.clone());
        }
        let mut met = Numbered::from_iter([first]);
        let mut done = 0;
        let mut known = true;
        while let Some(&id) = met.get_index(done).filter(|_| known) {
            done += 1;
            if self.calculus.potential(&self.calculus.thread(id), clocks).contains(label) {
                for branch in self.before_tick(id, clocks) {
                    self.calculus.watch.spend(4)?;
                    match self.spawn(id, branch)? {
                        Some(spawn) => met.extend(spawn.iter().map(|&(next, _)| next)),
                        None => known = false,
                    }
                }
            }
        }
        let offerers =
            known.then(|| met.into_iter().filter(|&id| self.calculus.thread(id).initial.contains(label)).collect());
        Ok(self.offerers.borrow_mut().entry(question).or_insert(offerers).clone())
    }

    /// The new count of each thread that a step may change, in order, where `count` gives the old one.
    /// There is none if the step opens a binder.
    pub fn effect(
        &self,
        step: &Step,
        count: impl Fn(ThreadId) -> u32,
    ) -> Result<Option<BTreeMap<ThreadId, u32>>, Stop> {
        self.calculus.watch.spend(8 * step.len())?;
        let mut counts: BTreeMap<_, _> =
            step.iter().map(|one| (one.thread, count(one.thread) - takes(step, one.thread))).collect();
        for one in step {
            let Some(spawn) = self.spawn(one.thread, one.branch)? else { return Ok(None) };
            for &(id, each) in spawn.iter() {
                let total = counts.entry(id).or_insert_with(|| count(id));
                *total = each
                    .checked_mul(one.copies)
                    .and_then(|more| more.checked_add(*total))
                    .ok_or_else(too_many_copies)?;
            }
        }
        Ok(Some(counts))
    }

    /// The counts to set for the target of a step, in order.
    pub fn changes(&self, step: &Step) -> Result<State, Stop> {
        if let Some(counts) = self.effect(step, |id| self.count(id))? {
            return Ok(counts.into_iter().collect());
        }
        // The names that a binder opens depend on the whole state.
        let state = self.state();
        let mut counts: BTreeMap<_, _> = state.iter().map(|&(id, _)| (id, 0)).collect();
        counts.extend((self.place)(self.calculus.target(&state, &moves_of(&state, step))?)?);
        Ok(counts.into_iter().filter(|&(id, count)| count != self.count(id)).collect())
    }
}
