//! Finds the nearest fault of a graph, from its quotient.

use super::distinguish;
use super::refine::Reduction;
use crate::base::{Numbered, Ordered, Stop, Watch};
use crate::kernel::GraphProperty;
use crate::kernel::format::Step;
use crate::kernel::graph::strategic::{self, Flaw, Strategic};
use crate::kernel::graph::{Edge, Graph, TAU, milner};
use crate::model::ccs::{Id, Program};

/// A whole graph, with its quotient.
pub struct Reduced<'a> {
    pub graph: &'a Graph,
    pub roots: &'a [u32],
    pub reduction: &'a Reduction,
    /// For a strategic property: what its labels stand for.
    pub labels: &'a Numbered<Strategic>,
    /// A label as a formula has it.
    pub spell: &'a dyn Fn(u32) -> String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Bisimilarity,
    Determinacy,
    Confluence,
    Observability,
    Diamond,
}

/// The way to a state, and then each of its two steps. A weak step is any number of transitions.
#[derive(Default)]
pub struct Fork<T> {
    pub trace: Vec<T>,
    pub steps: [Vec<T>; 2],
}

/// Why a property fails, as edges of the whole graph.
pub struct Fault {
    pub kind: Kind,
    pub fork: Fork<Edge>,
    /// Those of the two steps.
    pub labels: [u32; 2],
    pub difference: Difference,
}

pub enum Difference {
    /// The two targets, or the two processes, are not bisimilar. A formula holds of the first only.
    Targets(Option<String>),
    /// After the step on this side, nothing can stand for the other.
    NoStep(usize),
    /// Each can follow the other, but the results are not bisimilar.
    Ends(Option<String>),
}

/// A fault, in terms that outlive its graph.
pub struct Told {
    pub kind: Kind,
    pub property: GraphProperty,
    pub runs: Runs,
    /// Those of the two steps.
    pub actions: [String; 2],
    pub difference: Difference,
}

pub enum Runs {
    /// By the exact rules, from the first process.
    Process(Fork<Step>),
    /// Each step is an action and its target.
    Agent { program: Box<Program>, start: Id, fork: Fork<(String, Id)> },
}

/// A shortest way from a state to one that is `wanted`, where `next` moves a small automaton along.
fn path(
    graph: &Graph,
    from: u32,
    next: impl Fn(bool, u32) -> Option<bool>,
    wanted: impl Fn(u32, bool) -> bool,
) -> Option<Vec<Edge>> {
    let mut met = Ordered::<(u32, bool), (usize, u32)>::from_iter([((from, false), (0, TAU))]);
    let mut done = 0;
    loop {
        let (&(state, phase), _) = met.get_index(done)?;
        if wanted(state, phase) {
            let numbers =
                std::iter::successors(Some(done), |&number| Some(met[number].0)).take_while(|&number| number > 0);
            let mut edges: Vec<_> =
                numbers.filter_map(|number| met.get_index(number)).map(|(key, value)| (value.1, key.0)).collect();
            edges.reverse();
            return Some(edges);
        }
        for &(label, target) in graph.edges(state) {
            next(phase, label).map(|phase| met.entry((target, phase)).or_insert((done, label)));
        }
        done += 1;
    }
}

impl Reduced<'_> {
    /// The nearest fault, if there is one.
    pub fn fault(&self, property: GraphProperty, watch: &Watch) -> Result<Option<Fault>, Stop> {
        let small = &self.reduction.graph;
        let found = match property {
            GraphProperty::Bisimilar { weak } => return Ok(self.separation(weak, watch)),
            GraphProperty::Determinate { confluence, .. } => self.nearest(|block| {
                let kind =
                    |[first, second]: [Edge; 2]| if first.0 == second.0 { Kind::Determinacy } else { Kind::Confluence };
                Ok(milner::fault(small, block, confluence, watch)?.map(|pair| (pair, kind(pair))))
            })?,
            GraphProperty::Strategic { diamonds } => self.nearest(|block| {
                Ok(strategic::fault(small, self.labels, block, diamonds, watch)?.map(|flaw| match flaw {
                    Flaw::Unobservable(pair) => (pair, Kind::Observability),
                    Flaw::OpenDiamond(pair) => (pair, Kind::Diamond),
                }))
            })?,
        };
        let Some((state, (pair, kind))) = found else { return Ok(None) };
        watch.renew();
        let weak = property.is_weak();
        let fork =
            self.fork(state, pair, weak).ok_or_else(|| Stop::Fault("a fault of a graph did not replay".into()))?;
        Ok(Some(Fault {
            kind,
            fork,
            labels: pair.map(|edge| edge.0),
            difference: self.difference(pair, kind, weak, watch),
        }))
    }

    fn block(&self, state: u32) -> u32 {
        self.reduction.blocks[state as usize]
    }

    fn formula(&self, blocks: [u32; 2], weak: bool, watch: &Watch) -> Option<String> {
        distinguish::formula(&self.reduction.graph, blocks, weak, self.spell, watch)
    }

    fn separation(&self, weak: bool, watch: &Watch) -> Option<Fault> {
        let blocks = [self.block(self.roots[0]), self.block(self.roots[1])];
        (blocks[0] != blocks[1]).then(|| Fault {
            kind: Kind::Bisimilarity,
            fork: Fork::default(),
            labels: [TAU; 2],
            difference: Difference::Targets(self.formula(blocks, weak, watch)),
        })
    }

    /// The first state in whose block `look` finds something. States are numbered breadth first.
    fn nearest<T>(&self, look: impl Fn(u32) -> Result<Option<T>, Stop>) -> Result<Option<(u32, T)>, Stop> {
        let mut checked = vec![false; self.reduction.graph.states().len()];
        for state in self.graph.states() {
            let block = self.block(state);
            if !std::mem::replace(&mut checked[block as usize], true)
                && let Some(found) = look(block)?
            {
                return Ok(Some((state, found)));
            }
        }
        Ok(None)
    }

    /// `pair` is two edges of the quotient.
    fn fork(&self, state: u32, pair: [Edge; 2], weak: bool) -> Option<Fork<Edge>> {
        let step = |(label, target): Edge| {
            let next = |taken: bool, own| {
                if weak && own == TAU { Some(taken) } else { (!taken && own == label).then_some(true) }
            };
            path(self.graph, state, next, |end, taken| self.block(end) == target && (taken || weak && label == TAU))
        };
        let trace = path(self.graph, self.roots[0], |_, _| Some(false), |end, _| end == state)?;
        Some(Fork { trace, steps: [step(pair[0])?, step(pair[1])?] })
    }

    fn difference(&self, pair: [Edge; 2], kind: Kind, weak: bool, watch: &Watch) -> Difference {
        let alike = |earlier: u32, later: u32| match kind {
            Kind::Diamond => self.labels[later as usize].may_stand_for(&self.labels[earlier as usize]),
            _ => earlier == later,
        };
        let end = |side: usize| {
            let edges = self.reduction.graph.edges(pair[side].1);
            edges.iter().find(|edge| alike(pair[1 - side].0, edge.0)).map(|edge| edge.1)
        };
        match (kind, end(0), end(1)) {
            (Kind::Determinacy | Kind::Observability, ..) => {
                Difference::Targets(self.formula([pair[0].1, pair[1].1], weak, watch))
            }
            (_, Some(left), Some(right)) => Difference::Ends(self.formula([left, right], weak, watch)),
            (_, first, _) => Difference::NoStep(usize::from(first.is_some())),
        }
    }
}
