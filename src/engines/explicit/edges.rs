//! The edges that a search has followed.

use crate::base::Numbered;
use crate::kernel::graph::{Edge, Graph};
use crate::model::Action;

pub struct Edges {
    pub graph: Graph,
    pub actions: Numbered<Action>,
    own: Vec<Edge>,
}

impl Edges {
    /// All those of the next state.
    pub fn record(&mut self, steps: impl IntoIterator<Item = (Action, u32)>) {
        self.own.extend(steps.into_iter().map(|(action, target)| (self.actions.insert_full(action).0 as u32, target)));
        self.graph.push(&mut self.own);
    }
}

impl Default for Edges {
    fn default() -> Self {
        Self { graph: Graph::default(), actions: Numbered::from_iter([Action::Tau]), own: Vec::new() }
    }
}
