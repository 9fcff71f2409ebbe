//! The whole graph of a process, up to idle copies, for the questions that single states do not answer.

use super::edges::Edges;
use super::layout::Layout;
use super::search::Search;
use super::store::Store;
use super::{Goal, class, reduced};
use crate::base::Stop;
use crate::engines::Bounds;
use crate::engines::replay::Replay;
use crate::kernel::StateProperty;
use crate::kernel::format::Class;
use crate::model::Action;
use crate::net::{Marking, Net};

/// The search keeps the edges, so it checks no state.
const GOAL: Goal = Goal { property: StateProperty::DeadlockFree, steady: false, pins: true, packed: true };

pub struct Space {
    pub edges: Edges,
    /// The class, if it was asked for, or why the graph is not whole.
    pub outcome: Result<Option<Class>, Stop>,
    layout: Layout,
    store: Store,
}

impl Space {
    pub fn new(net: &mut Net, bounds: &Bounds, certify: bool) -> Self {
        let mut search = Search::new(net, &GOAL, bounds);
        search.edges = Some(Edges::default());
        let outcome = search.run().and_then(|_| {
            search.net.calculus.watch.renew();
            certify.then(|| class(&search, &GOAL)).transpose()
        });
        let edges = search.edges.take().unwrap_or_default();
        let (layout, store) = search.into_states();
        Self { edges, outcome, layout, store }
    }

    /// How many states have been found.
    pub fn states(&self) -> usize {
        self.store.len()
    }

    pub fn marking(&self, state: u32) -> Marking {
        self.layout.unpack(self.store.get(state as usize))
    }

    /// Takes a step with the exact rules and exact counts.
    pub fn follow(&self, net: &mut Net, replay: &mut Replay, action: Action, target: u32) -> Result<(), Stop> {
        let view = |own, state: &_| (own == action).then(|| Ok(reduced(net, state, &GOAL)?.0)).transpose();
        replay.step_to(&self.marking(target), view)
    }
}
