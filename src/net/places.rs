//! Which thread stands for each e-class, and markings over those.

use crate::base::{Numbered, Stop, Watch};
use crate::congruence::{GRAPH_EFFORT, Graph, Mode};
use crate::kernel::format::ClassThread;
use crate::kernel::{Calculus, Sites, State, ThreadId};
use crate::model::too_many_copies;
use egg::Id;
use rustc_hash::FxHashMap;

/// A state whose threads are places, in order.
pub type Marking = State;

pub struct Net<'c, 'm> {
    pub calculus: &'c Calculus<'m>,
    /// `None` once it has grown too large. Every new thread is then a place of its own.
    graph: Option<Graph<'m>>,
    effort: Watch,
    classes: FxHashMap<Id, ThreadId>,
    /// By thread: its place, and whether that is idle.
    places: Vec<Option<(ThreadId, bool)>>,
}

impl<'c, 'm> Net<'c, 'm> {
    pub fn new(calculus: &'c Calculus<'m>) -> Self {
        let graph = Some(Graph::new(calculus.model, Mode::Exact));
        let effort = calculus.watch.allowing(GRAPH_EFFORT / 2);
        Self { calculus, graph, effort, classes: FxHashMap::default(), places: Vec::new() }
    }

    pub fn initial(&mut self) -> Result<Marking, Stop> {
        self.marking(self.calculus.initial()?)
    }

    /// Puts each thread of a state in its place.
    pub fn marking(&mut self, mut state: State) -> Result<Marking, Stop> {
        if state.iter().any(|&(id, _)| self.entry(id).is_none()) {
            self.classify(state.iter().map(|&(id, _)| id).filter(|&id| self.entry(id).is_none()).collect())?;
        }
        for (id, _) in &mut state {
            *id = self.entry(*id).map_or(*id, |(place, _)| place);
        }
        add(state)
    }

    fn entry(&self, id: ThreadId) -> Option<(ThreadId, bool)> {
        self.places.get(id.0 as usize).copied().flatten()
    }

    pub fn is_idle(&self, place: ThreadId) -> bool {
        self.entry(place).is_some_and(|(_, idle)| idle)
    }

    /// Every thread that has been met, with its place.
    pub fn threads(&self) -> impl Iterator<Item = (ThreadId, ThreadId)> + '_ {
        (0..self.places.len() as u32).filter_map(|id| Some((ThreadId(id), self.entry(ThreadId(id))?.0)))
    }

    /// Those threads as a certificate lists them, and the position of each.
    pub fn table(&self) -> (Vec<ClassThread>, FxHashMap<ThreadId, u32>) {
        let sites = Sites::of(self.calculus);
        let numbers: FxHashMap<_, _> = self.threads().map(|(id, _)| id).zip(0..).collect();
        let entry = |(id, place)| ClassThread {
            same_as: (place != id).then(|| numbers[&place]),
            ..sites.entry(&self.calculus.thread(id).term)
        };
        (self.threads().map(entry).collect(), numbers)
    }

    /// All at once, because each rebuild of the e-graph visits all of it.
    fn classify(&mut self, threads: Numbered<ThreadId>) -> Result<(), Stop> {
        let terms: Vec<_> = threads.iter().map(|&id| self.calculus.thread(id).term.clone()).collect();
        let mut classes = Vec::new();
        if let Some(graph) = &mut self.graph {
            match graph.add_all(&terms, &self.effort) {
                Ok((ids, rebuilt)) => {
                    if rebuilt {
                        self.classes = self.classes.iter().map(|(&id, &place)| (graph.find(id), place)).collect();
                    }
                    classes.extend(ids.into_iter().map(|id| graph.find(id)));
                }
                Err(Stop::Effort) => self.graph = None,
                Err(stop) => return Err(stop),
            }
        }
        for (index, id) in threads.into_iter().enumerate() {
            let place = classes.get(index).map_or(id, |&class| *self.classes.entry(class).or_insert(id));
            let idle = if place == id { self.calculus.is_idle(id)? } else { self.is_idle(place) };
            self.places.resize(self.places.len().max(id.0 as usize + 1), None);
            self.places[id.0 as usize] = Some((place, idle));
        }
        Ok(())
    }

    /// The places that a branch fills, unless it opens a binder.
    pub fn spawn(&mut self, place: ThreadId, branch: usize) -> Result<Option<Marking>, Stop> {
        let thread = self.calculus.thread(place);
        self.calculus.spawn(&thread, branch)?.map(|state| self.marking(state.clone())).transpose()
    }
}

/// Sorts counts by place, adds those of one place, and drops the zeros.
pub fn add(mut counts: State) -> Result<Marking, Stop> {
    counts.retain(|&(_, count)| count > 0);
    counts.sort_by_key(|&(place, _)| place);
    let mut overflow = false;
    counts.dedup_by(|(place, count), (kept, total)| {
        if place == kept {
            overflow |= total.checked_add(*count).is_none();
            *total = total.wrapping_add(*count);
        }
        place == kept
    });
    if overflow { Err(too_many_copies()) } else { Ok(counts) }
}
