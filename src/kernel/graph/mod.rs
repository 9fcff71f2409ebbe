//! Finite transition systems, and the properties that are decided on them modulo a bisimilarity.

pub(crate) mod behaviour;
pub(crate) mod build;
pub(crate) mod check;
pub(crate) mod game;
pub(crate) mod milner;
pub(crate) mod partition;
pub(crate) mod preorder;
pub(crate) mod strategic;

use crate::base::{Numbered, Stop, Watch};

/// The label of silent steps.
pub const TAU: u32 = 0;

/// A label and a target.
pub type Edge = (u32, u32);

/// States are numbered from 0. The edges of each are sorted and distinct.
#[derive(Clone, Debug)]
pub struct Graph {
    starts: Vec<usize>,
    edges: Vec<Edge>,
}

impl Default for Graph {
    fn default() -> Self {
        Self { starts: vec![0], edges: Vec::new() }
    }
}

impl Graph {
    /// Adds the next state, and empties the list of its edges.
    pub fn push(&mut self, edges: &mut Vec<Edge>) {
        edges.sort_unstable();
        edges.dedup();
        self.edges.append(edges);
        self.starts.push(self.edges.len());
    }

    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.starts.len() as u32 - 1
    }

    /// How many edges it has.
    #[cfg(feature = "prover")]
    pub fn size(&self) -> usize {
        self.edges.len()
    }

    pub fn edges(&self, state: u32) -> &[Edge] {
        &self.edges[self.starts[state as usize]..self.starts[state as usize + 1]]
    }

    pub fn targets(&self, state: u32, label: u32) -> impl Iterator<Item = u32> + Clone + '_ {
        let edges = self.edges(state);
        edges[edges.partition_point(|edge| edge.0 < label)..]
            .iter()
            .take_while(move |edge| edge.0 == label)
            .map(|edge| edge.1)
    }

    /// The states that `from` leads to by edges that are `allowed`, nearest first.
    pub fn reach(&self, from: impl IntoIterator<Item = u32>, allowed: impl Fn(u32) -> bool) -> Numbered<u32> {
        let mut states = Numbered::from_iter(from);
        let mut done = 0;
        while let Some(&state) = states.get_index(done) {
            states.extend(self.edges(state).iter().filter(|edge| allowed(edge.0)).map(|edge| edge.1));
            done += 1;
        }
        states
    }

    /// One state for each block. With `weak`, silent steps within a block are dropped.
    pub fn quotient(&self, blocks: &[u32], weak: bool) -> Self {
        let mut members: Vec<_> = self.states().collect();
        members.sort_by_key(|&state| blocks[state as usize]);
        let mut quotient = Self::default();
        let mut edges = Vec::new();
        let mut members = members.into_iter().peekable();
        for block in 0..blocks.iter().max().map_or(0, |last| last + 1) {
            while let Some(state) = members.next_if(|&state| blocks[state as usize] == block) {
                edges.extend(self.edges(state).iter().map(|&(label, target)| (label, blocks[target as usize])));
            }
            edges.retain(|&edge| !weak || edge != (TAU, block));
            quotient.push(&mut edges);
        }
        quotient
    }

    /// The weak steps: any number of silent ones round at most one that is visible.
    pub fn saturated(&self, watch: &Watch) -> Result<Self, Stop> {
        let mut closures = Self::default();
        let mut saturated = Self::default();
        let mut edges = Vec::new();
        for state in self.states() {
            edges.extend(self.reach([state], |label| label == TAU).into_iter().map(|target| (TAU, target)));
            watch.spend(5 * edges.len())?;
            closures.push(&mut edges);
        }
        for state in self.states() {
            let visible =
                closures.targets(state, TAU).flat_map(|before| self.edges(before)).filter(|edge| edge.0 != TAU);
            for (label, after) in visible.copied().collect::<Numbered<_>>() {
                watch.spend(4 + closures.edges(after).len())?;
                edges.extend(closures.targets(after, TAU).map(|target| (label, target)));
            }
            edges.extend(closures.edges(state));
            saturated.push(&mut edges);
        }
        Ok(saturated)
    }

    /// The cycles of the silent steps that are `inert`, and the other states each by itself. No such
    /// step leads to a later one.
    pub fn silent_components(&self, inert: impl Fn(u32, u32) -> bool) -> Vec<Vec<u32>> {
        let mut silent = petgraph::graph::DiGraph::<(), ()>::new();
        self.states().for_each(|_| _ = silent.add_node(()));
        for state in self.states() {
            silent.extend_with_edges(
                self.targets(state, TAU).filter(|&target| inert(state, target)).map(|target| (state, target)),
            );
        }
        let members =
            |component: Vec<petgraph::graph::NodeIndex>| component.iter().map(|index| index.index() as u32).collect();
        petgraph::algo::kosaraju_scc(&silent).into_iter().map(members).collect()
    }
}
