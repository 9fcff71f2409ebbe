//! Visits the states that some choices lead to, depth first, and asks for a choice wherever one is needed.

use super::choice::{Choice, Leak};
use super::futures::Futures;
use super::hub;
use super::marking::{Marking, Step};
use super::races::Races;
use super::store::{Key, Store};
use crate::base::{Numbered, Stop};
use crate::kernel::{Demand, State, StateProperty, ThreadId};
use crate::model::Action;
use rustc_hash::{FxHashMap, FxHashSet};

/// What the search needs next.
pub enum Need {
    /// A choice for a new state.
    Choice,
    /// One more for this state, since no cycle through it follows this step.
    Another(Step),
    /// Nothing: every state has passed.
    Nothing,
}

/// The steps that a valid choice follows.
pub struct Followed {
    pub steps: Vec<Step>,
    frozen: Vec<ThreadId>,
    moving_hubs: Vec<ThreadId>,
}

/// What is wrong with the steps of a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alarm {
    Deadlock,
    Suspect,
    Unguarded,
}

/// A state on the path from the process to the state in hand.
struct Frame {
    number: usize,
    /// The counts that lead back to the state before.
    undo: State,
    /// The steps that are still to be followed, the next one last.
    pending: Vec<Step>,
    /// The first state that it is known to reach and whose component is open, as in Tarjan's algorithm.
    low: usize,
}

/// A state whose strongly connected component is not finished.
#[derive(Default)]
struct Open {
    number: usize,
    frozen: Vec<ThreadId>,
    moving_hubs: Vec<ThreadId>,
    /// Whether it has a step to a finished component.
    leaves: bool,
}

pub struct Search<'c, 'm> {
    pub marking: Marking<'c, 'm>,
    demand: Demand,
    futures: Futures,
    races: Races,
    store: Store,
    states: Numbered<Key>,
    finished: Vec<bool>,
    path: Vec<Frame>,
    open: Vec<Open>,
    /// By thread: whether one copy of it stands for any number.
    idle: FxHashMap<ThreadId, bool>,
}

impl<'c, 'm> Search<'c, 'm> {
    /// The process is its first state, and needs a choice.
    pub fn new(marking: Marking<'c, 'm>, demand: Demand) -> Result<Self, Stop> {
        if demand.property == StateProperty::UniqueNormalForm {
            return Err(Stop::Unsupported("a reduced search does not compare normal forms".into()));
        }
        let mut first = (marking.place)(marking.calculus.initial()?)?;
        first.sort_unstable();
        let mut this = Self {
            marking,
            demand,
            futures: Futures::default(),
            races: Races::new(demand),
            store: Store::default(),
            states: Numbered::default(),
            finished: Vec::new(),
            path: Vec::new(),
            open: Vec::new(),
            idle: FxHashMap::default(),
        };
        this.enter(Key::default(), first)?;
        Ok(this)
    }

    pub fn states(&self) -> usize {
        self.states.len()
    }

    /// For each state after the first on the way here, the counts that lead back from it.
    #[cfg(feature = "prover")]
    pub fn way_back(&self) -> impl DoubleEndedIterator<Item = &State> + ExactSizeIterator {
        self.path[1..].iter().map(|frame| &frame.undo)
    }

    fn looks_for_races(&self) -> bool {
        self.demand.property != StateProperty::DeadlockFree
    }

    /// Keeps one copy of each idle thread. A diamond could rename a hidden clock, so that keeps its copies then.
    pub fn saturate(&mut self, counts: &mut State) -> Result<(), Stop> {
        let calculus = self.marking.calculus;
        for (id, count) in counts.iter_mut().filter(|(_, count)| *count > 1) {
            if !self.idle.contains_key(id) {
                let shown = !self.looks_for_races() || calculus.thread(*id).horizon.is_subset(&calculus.visible);
                self.idle.insert(*id, shown && calculus.is_idle(*id)?);
            }
            if self.idle[id] {
                *count = 1;
            }
        }
        Ok(())
    }

    /// The steps that a choice follows in the state in hand, in order, if it is valid there.
    pub fn steps(&mut self, choice: &Choice) -> Result<Result<Followed, Leak>, Stop> {
        let mut steps = match choice.own_steps(&self.marking)? {
            Ok(steps) => steps,
            Err(leak) => return Ok(Err(leak)),
        };
        let races = self.looks_for_races();
        let mut moving_hubs = Vec::new();
        for &id in &choice.hubs {
            let Some(served) = hub::serve(&self.marking, choice, &mut self.futures, id, races)? else {
                return Ok(Err(Leak::Hub));
            };
            steps.extend(served.steps);
            if served.moves {
                moving_hubs.push(id);
            }
        }
        steps.sort_unstable();
        Ok(Ok(Followed { steps, frozen: choice.frozen().iter().copied().collect(), moving_hubs }))
    }

    /// Whether the search may take these steps: there is one, or the state has none.
    pub fn may_follow(&self, followed: &Followed) -> bool {
        !followed.steps.is_empty() || followed.frozen.len() == self.marking.present().len()
    }

    /// Takes the steps of a choice for the state in hand, and says what is wrong with them.
    pub fn follow(&mut self, followed: Followed) -> Result<Option<Alarm>, Stop> {
        let alarm = self.alarm(&followed.steps)?;
        let Some(frame) = self.path.last_mut() else { return Err(Stop::Fault("a choice is for no state".into())) };
        frame.pending.extend(followed.steps.into_iter().rev());
        let own = self.open.partition_point(|open| open.number < frame.number);
        if let Some(open) = self.open.get_mut(own) {
            open.frozen.extend(followed.frozen);
            open.moving_hubs.extend(followed.moving_hubs);
        }
        Ok(alarm)
    }

    fn alarm(&mut self, steps: &[Step]) -> Result<Option<Alarm>, Stop> {
        let calculus = self.marking.calculus;
        if !self.looks_for_races() {
            let waits = |&id: &ThreadId| !calculus.thread(id).branches.is_empty();
            return Ok((steps.is_empty() && self.marking.present().iter().any(waits)).then_some(Alarm::Deadlock));
        }
        let unguarded = |step: &Step| {
            let Some(clock) = self.marking.clock_of(step).filter(|&clock| calculus.visible.contains(clock)) else {
                return false;
            };
            let tick = Action::Label(clock.label());
            !step.iter().any(|one| tick.is_in(&calculus.thread(one.thread).branches[one.branch as usize].blockers))
        };
        if self.demand.guarded && steps.iter().any(unguarded) {
            return Ok(Some(Alarm::Unguarded));
        }
        Ok(self.races.any_suspect(&self.marking, steps)?.then_some(Alarm::Suspect))
    }

    /// Goes on until a choice is needed.
    pub fn advance(&mut self) -> Result<Need, Stop> {
        while let Some(frame) = self.path.last_mut() {
            let number = frame.number;
            if let Some(step) = frame.pending.pop() {
                let changes = self.marking.changes(&step)?;
                match self.enter(self.states[number], changes)? {
                    None => return Ok(Need::Choice),
                    Some(known) => self.link(known, known),
                }
                continue;
            }
            let low = frame.low;
            if low == number {
                let first = self.open.partition_point(|open| open.number < number);
                if let Some(step) = self.put_off(first)? {
                    return Ok(Need::Another(step));
                }
                self.open.drain(first..).for_each(|open| self.finished[open.number] = true);
            }
            if let Some(frame) = self.path.pop() {
                self.marking.set(&frame.undo)?;
            }
            self.link(number, low);
        }
        Ok(Need::Nothing)
    }

    /// Goes to a state if it is new, and else gives its number.
    fn enter(&mut self, from: Key, mut changes: State) -> Result<Option<usize>, Stop> {
        self.saturate(&mut changes)?;
        self.marking.calculus.watch.spend(30 + 6 * changes.len())?;
        let (number, new) = self.states.insert_full(self.store.with(from, &changes));
        if !new {
            return Ok(Some(number));
        }
        self.finished.push(false);
        self.open.push(Open { number, ..Open::default() });
        self.path.push(Frame { number, undo: self.marking.set(&changes)?, pending: Vec::new(), low: number });
        Ok(None)
    }

    /// Records a step from the state in hand to `target`, which reaches `low`.
    fn link(&mut self, target: usize, low: usize) {
        let Some(frame) = self.path.last_mut() else { return };
        if self.finished[target] {
            let own = self.open.partition_point(|open| open.number < frame.number);
            self.open[own].leaves = true;
        } else {
            frame.low = frame.low.min(low);
        }
    }

    /// A step of the state in hand that its component would put off for ever, and a race behind it too.
    fn put_off(&self, first: usize) -> Result<Option<Step>, Stop> {
        let component = &self.open[first..];
        if !self.looks_for_races() || component.iter().any(|open| open.leaves) {
            return Ok(None);
        }
        self.marking.calculus.watch.spend(component.iter().map(|open| 1 + open.frozen.len()).sum())?;
        let mut reached: FxHashSet<_> = component.iter().flat_map(|open| &open.frozen).collect();
        // A hub may have moved on by the time that its thread is frozen.
        for hub in component.iter().flat_map(|open| &open.moving_hubs) {
            reached.remove(hub);
        }
        reached.extend(&component[0].frozen);
        let all = Choice::everything(&self.marking).own_steps(&self.marking)?.unwrap_or_default();
        Ok(all.into_iter().filter(|step| !step.iter().any(|one| reached.contains(&one.thread))).min())
    }
}
