//! The breadth-first search that builds the class.

use super::Goal;
use super::bits::sized;
use super::compile::compile;
use super::edges::Edges;
use super::frontier::Frontier;
use super::layout::Layout;
use super::parallel::{Parallel, Round};
use super::shard::hash;
use super::sieve::Sieve;
use super::store::Store;
use super::tables::{BATCH, Batch, Tables};
use crate::base::{Stop, grouped};
use crate::engines::{Bounds, Progress};
use crate::kernel::StateProperty;
use crate::kernel::{Derivative, Reductions, State, saturate};
use crate::model::Action;
use crate::net::{Inspection, Marking, Net};

/// Each change of layout packs all states again, so a model that keeps changing it gets lists.
const MOST_LAYOUTS: usize = 40;

pub struct Search<'a, 'c, 'm> {
    pub net: &'a mut Net<'c, 'm>,
    goal: &'a Goal,
    bounds: &'a Bounds,
    layout: Layout,
    layouts: usize,
    tables: Option<Tables>,
    store: Store,
    /// Made for each layout, once a layer is wide.
    sieve: Option<Sieve>,
    parents: Vec<u32>,
    /// Started at the first long run.
    parallel: Option<Parallel>,
    threads: usize,
    pub frontier: Frontier,
    /// The first state that is in a priority lock.
    pub lock: Option<u32>,
    pub reductions: Reductions,
    /// Set to have every edge kept. No state is then checked.
    pub edges: Option<Edges>,
    /// Whether every tick so far blocks itself.
    pub guarded: bool,
}

impl<'a, 'c, 'm> Search<'a, 'c, 'm> {
    pub fn new(net: &'a mut Net<'c, 'm>, goal: &'a Goal, bounds: &'a Bounds) -> Self {
        let store = Store::new(0, 1);
        let guarded = !net.calculus.clocks.is_empty();
        Self {
            net,
            goal,
            bounds,
            layout: Default::default(),
            layouts: 0,
            tables: None,
            store,
            parents: Default::default(),
            sieve: None,
            parallel: None,
            threads: bounds.threads,
            frontier: Frontier { layer: 1, ..Frontier::default() },
            lock: None,
            reductions: Default::default(),
            edges: None,
            guarded,
        }
    }

    pub fn len(&self) -> usize {
        self.store.len()
    }

    pub fn into_states(self) -> (Layout, Store) {
        (self.layout, self.store)
    }

    pub fn marking(&self, number: u32) -> Marking {
        self.layout.unpack(self.store.get(number as usize))
    }

    pub fn parent(&self, number: u32) -> u32 {
        self.parents[number as usize]
    }

    #[cfg(test)]
    pub fn is_parallel(&self) -> bool {
        self.parallel.is_some()
    }

    /// The markings on a shortest way to a state, without the first.
    pub fn path(&self, end: u32) -> Vec<Marking> {
        let numbers = std::iter::successors(Some(end), |&number| Some(self.parent(number)));
        let mut path: Vec<_> = numbers.take_while(|&number| number > 0).map(|number| self.marking(number)).collect();
        path.reverse();
        path
    }

    /// Builds the class, and returns the first state that does not pass.
    pub fn run(&mut self) -> Result<Option<u32>, Stop> {
        let mut initial = self.net.initial()?;
        saturate(&mut initial, |place| self.goal.keeps_one(self.net, place));
        // Only in a single shard is the address of a state its number.
        self.threads = if self.records() { 1 } else { self.threads };
        self.relayout(&initial)?;
        self.insert(&initial, 0)?;
        let mut batch = Batch::default();
        let mut hashes = Vec::new();
        let mut reported = 0;
        while self.frontier.left() > 0 {
            self.bounds.admit(self.len(), self.frontier.depth)?;
            if !self.expand_together()? && !self.expand_packed(&mut batch, &mut hashes)? {
                if !self.expand_general()? {
                    return Ok(Some(self.frontier.passed as u32));
                }
                self.frontier.advance(1, self.len());
                self.frontier.streak = 0;
            }
            if self.frontier.passed >= reported + 1024 {
                reported = self.frontier.passed;
                let message = || format!("{} states, depth {}", grouped(self.len()), self.frontier.depth);
                self.bounds.report(|| Progress::new("explicit", message()));
            }
        }
        Ok(None)
    }

    /// Whether the number of each successor is needed.
    fn records(&self) -> bool {
        self.goal.property == StateProperty::UniqueNormalForm || self.edges.is_some()
    }

    fn charge(&self, states: usize) -> Result<(), Stop> {
        self.net.calculus.watch.spend(states * (1 + self.layout.stride() / 2))
    }

    /// Expands runs of states by the tables, on several threads. Says whether any state has passed.
    fn expand_together(&mut self) -> Result<bool, Stop> {
        if self.threads == 1 || !Parallel::is_worth_it(&self.frontier) {
            return Ok(false);
        }
        self.parallel = self.parallel.take().or_else(|| Parallel::new(self.threads));
        let (Some(parallel), Some(tables)) = (&self.parallel, &self.tables) else {
            self.frontier.streak = 0;
            return Ok(false);
        };
        let store = &mut self.store;
        let parents = &mut self.parents;
        let frontier = &mut self.frontier;
        let round = Round { tables, stride: self.layout.stride(), store, parents, frontier, bounds: self.bounds };
        let handled = parallel.expand(round, self.net.calculus.watch)?;
        self.charge(handled).map(|()| handled > 0)
    }

    /// Expands a run of states by the tables. Says whether it got to the end of the run.
    fn expand_packed(&mut self, batch: &mut Batch, hashes: &mut Vec<u64>) -> Result<bool, Stop> {
        let Some(tables) = &self.tables else { return Ok(false) };
        let wanted = BATCH.min(self.frontier.left());
        let stride = self.layout.stride();
        let watch = self.net.calculus.watch;
        let passed = tables.expand(self.store.run(self.frontier.passed, wanted, stride, hashes), batch);
        self.charge(passed + batch.origins.len())?;
        if wanted == BATCH && !self.records() {
            let sieve = self.sieve.get_or_insert_with(|| Sieve::new(self.store.get(0)));
            sized!(stride, sieve.sift(batch, stride));
        }
        self.store.reserve(batch.origins.len(), batch.words.len(), watch)?;
        watch.make_room(&mut self.parents, batch.origins.len())?;
        hashes.clear();
        let mut numbers = Vec::new();
        let record = self.records();
        let first = self.frontier.passed as u32;
        let store = &mut self.store;
        let parents = &mut self.parents;
        let most = self.bounds.states;
        sized!(stride, {
            hashes.extend(batch.words.chunks_exact(stride).map(hash));
            store.insert_hashed(
                batch.words.chunks_exact(stride),
                hashes,
                #[inline(always)]
                |index, number, new| {
                    if record {
                        numbers.push(number);
                    }
                    if new {
                        parents.push(first + u32::from(batch.origins[index].0));
                    }
                    !new || parents.len() <= most
                },
            )
        });
        self.bounds.admit(self.len(), self.frontier.depth)?;
        let mut successors = batch.origins.iter().zip(numbers).peekable();
        for source in (first..).take(if record { passed } else { 0 }) {
            let own = std::iter::from_fn(|| successors.next_if(|((from, _), _)| first + u32::from(*from) == source));
            let steps = own.map(|(&(_, rule), target)| (tables.rules[usize::from(rule)].step.action, target));
            match &mut self.edges {
                Some(edges) => edges.record(steps),
                None => self
                    .reductions
                    .record(source, steps.filter(|step| step.0 == Action::Tau).map(|step| (step.1, State::new()))),
            }
        }
        self.frontier.advance(passed, self.len());
        Ok(passed == wanted)
    }

    /// Checks and expands the next state on the net. Says whether it passes.
    fn expand_general(&mut self) -> Result<bool, Stop> {
        let number = self.frontier.passed as u32;
        let here = self.net.inspect(self.marking(number))?;
        if here.steps.is_empty() && self.lock.is_none() && !self.net.steps(&here.marking, false)?.is_empty() {
            self.lock = Some(number);
        }
        if !self.passes(&here)? {
            return Ok(false);
        }
        let mut silent = Vec::new();
        let mut steps = Vec::new();
        for (step, mut target) in here.steps.iter().zip(here.targets) {
            let calculus = self.net.calculus;
            self.guarded &=
                step.action.clock().is_none() || step.action.is_in(&self.net.blocking(step).within(&calculus.clocks));
            let surplus = saturate(&mut target, |place| self.goal.keeps_one(self.net, place));
            if target.iter().any(|&(place, _)| {
                self.net.is_idle(place) && calculus.thread(place).horizon.intersection(&calculus.visible).is_empty()
            }) {
                calculus.sweep(&mut target);
            }
            let target = self.insert(&target, number)?;
            self.bounds.admit(self.len(), self.frontier.depth)?;
            if step.action == Action::Tau {
                silent.push((target, surplus));
            }
            steps.push((step.action, target));
        }
        if let Some(edges) = &mut self.edges {
            edges.record(steps);
        }
        if self.goal.property == StateProperty::UniqueNormalForm {
            self.reductions.record(number, silent);
        }
        Ok(true)
    }

    fn passes(&mut self, here: &Inspection) -> Result<bool, Stop> {
        let Goal { property, steady, .. } = *self.goal;
        if self.edges.is_some()
            || property == StateProperty::UniqueNormalForm
            || property == StateProperty::DeadlockFree && !here.steps.is_empty()
        {
            return Ok(true);
        }
        if property != StateProperty::DeadlockFree
            && let Some(closings) = self.net.passes(here, property, steady)?
        {
            if let Some(tables) = &mut self.tables {
                closings.iter().try_for_each(|closing| tables.learn(self.net, closing, steady))?;
            }
            return Ok(true);
        }
        // Markings may differ where states are congruent, so the kernel has the last word.
        let mut derivative = Derivative::new(self.net.calculus, here.marking.clone())?;
        derivative.pinned = self.net.calculus.pinned(&here.marking, |place| self.goal.keeps_one(self.net, place));
        derivative.steady = steady;
        Ok(derivative.flaw(property)?.is_none())
    }

    fn insert(&mut self, marking: &Marking, parent: u32) -> Result<u32, Stop> {
        if !self.layout.fits(marking) {
            self.relayout(marking)?;
        }
        let mut state = Vec::new();
        self.layout.pack(marking, &mut state);
        let (number, new) = self.store.insert(&state, self.net.calculus.watch)?;
        self.net.calculus.watch.make_room(&mut self.parents, 1)?;
        if new {
            self.parents.push(parent);
        }
        Ok(number)
    }

    fn relayout(&mut self, marking: &Marking) -> Result<(), Stop> {
        self.layouts += 1;
        let dense = self.goal.packed && self.layouts <= MOST_LAYOUTS;
        let layout = if dense { self.layout.widened(self.net, marking)? } else { Layout::default() };
        let mut store = Store::new(layout.stride(), self.threads);
        let mut state = Vec::new();
        let watch = self.net.calculus.watch;
        for number in 0..self.len() {
            layout.pack(&self.marking(number as u32), &mut state);
            watch.spend(4 + self.layout.bits / 16)?;
            store.insert(&state, watch)?;
        }
        self.tables = compile(self.net, &layout, self.goal)?;
        self.layout = layout;
        self.store = store;
        self.sieve = None;
        Ok(())
    }
}
