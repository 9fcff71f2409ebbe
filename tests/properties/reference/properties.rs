//! Definitions 3 to 5 of the paper, and the other properties, on every pair at every derivative.

use super::{Reference, TooLarge, Transition, milner, subsets};
use crate::term::{Action, Horizon, Term};
use coherer::{Property, Verdict};
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

const MOST_STATES: usize = 80;
const MOST_THREADS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding {
    Holds,
    /// The length of a shortest trace to a state that is at fault.
    FailsAt(usize),
    /// Every shorter trace is fine, and then the model became too large.
    FineBelow(usize),
}

impl Finding {
    pub fn verdict(self) -> Verdict {
        match self {
            Self::Holds => Verdict::Holds,
            Self::FailsAt(_) => Verdict::Fails,
            Self::FineBelow(_) => Verdict::Unknown,
        }
    }
}

/// A transition, and the number of its target's class.
type Edge<'r> = (Transition<'r>, usize);

/// The derivatives of the main process modulo ≡, found as they are needed. The first is the process.
pub struct Derivatives<'r> {
    reference: &'r Reference<'r>,
    pub clocks: Horizon,
    states: Vec<Term>,
    by_outline: HashMap<Vec<Vec<(Action, usize)>>, Vec<usize>>,
    edges: HashMap<usize, Rc<[Edge<'r>]>>,
}

impl<'r> Derivatives<'r> {
    pub fn new(reference: &'r Reference<'r>) -> Self {
        let main = &reference.program.main;
        let (clocks, by_outline) = (reference.horizon(main), [(reference.outline(main), vec![0])].into());
        Self { reference, clocks, states: vec![main.clone()], by_outline, edges: HashMap::new() }
    }

    fn number(&mut self, term: &Term) -> Result<usize, TooLarge> {
        let outline = self.reference.outline(term);
        let room = self.states.len() < MOST_STATES && outline.len() <= MOST_THREADS;
        let alike = self.by_outline.entry(outline).or_default();
        for &known in alike.iter() {
            if self.reference.congruent(term, &self.states[known])? {
                return Ok(known);
            }
        }
        room.then_some(()).ok_or(TooLarge)?;
        alike.push(self.states.len());
        self.states.push(term.clone());
        Ok(self.states.len() - 1)
    }

    fn edges(&mut self, state: usize) -> Result<Rc<[Edge<'r>]>, TooLarge> {
        if !self.edges.contains_key(&state) {
            let steps = self.reference.transitions(&self.states[state]).into_iter();
            let edges = steps.map(|step| self.number(&step.target).map(|to| (step, to))).collect::<Result<_, _>>()?;
            self.edges.insert(state, edges);
        }
        Ok(self.edges[&state].clone())
    }

    /// Every state, with its edges.
    pub fn whole(&mut self) -> Result<Vec<Rc<[Edge<'r>]>>, TooLarge> {
        (0..self.size()?.0).map(|state| self.edges(state)).collect()
    }

    /// The same process, where each step leads to the first state that is strategically bisimilar to its target.
    pub fn modulo_bisimilarity(mut self) -> Result<Self, TooLarge> {
        let (whole, horizons) = (self.whole()?, subsets(&self.clocks));
        let label = |step: &Transition| {
            (step.action, Vec::from_iter(horizons.iter().map(|c| (step.blockers(c), (step.prediction)(c)))))
        };
        let graph: Vec<_> =
            whole.iter().map(|edges| edges.iter().map(|(step, target)| (label(step), *target)).collect()).collect();
        let potentials = |state| Vec::from_iter(horizons.iter().map(|c| self.reference.potential(state, c)));
        let potentials = Vec::from_iter(self.states.iter().map(potentials));
        let first = milner::bisimilarity(&graph, &graph, |one, other| potentials[one] == potentials[other]);
        for edges in self.edges.values_mut() {
            *edges = edges.iter().map(|(step, target)| (step.clone(), first[*target])).collect();
        }
        Ok(self)
    }

    /// The number of states, and of distinct triples of source, action and target.
    pub fn size(&mut self) -> Result<(usize, usize), TooLarge> {
        let (mut source, mut triples) = (0, BTreeSet::new());
        while source < self.states.len() {
            triples.extend(self.edges(source)?.iter().map(|(step, target)| (source, step.action, *target)));
            source += 1;
        }
        Ok((source, triples.len()))
    }

    /// Whether the process can reach a state other than itself.
    pub fn moves(&mut self) -> bool {
        self.edges(0).map_or(true, |edges| edges.iter().any(|(_, target)| *target != 0))
    }

    pub fn decide(&mut self, property: Property) -> Finding {
        let (mut seen, mut layer, mut depth) = (BTreeSet::from([0]), vec![0], 0);
        while !layer.is_empty() {
            let results: Vec<_> = layer.iter().map(|&state| self.passes(state, property)).collect();
            if results.iter().any(|result| matches!(result, Ok(false))) {
                return Finding::FailsAt(depth);
            }
            if results.iter().any(Result::is_err) {
                return Finding::FineBelow(depth);
            }
            let targets = layer.iter().flat_map(|state| self.edges[state].iter().map(|(_, target)| *target));
            (layer, depth) = (targets.filter(|&target| seen.insert(target)).collect(), depth + 1);
        }
        Finding::Holds
    }

    fn passes(&mut self, state: usize, property: Property) -> Result<bool, TooLarge> {
        let edges = self.edges(state)?;
        let mut pairs = edges.iter().flat_map(|one| edges.iter().map(move |other| (one, other)));
        match property {
            Property::Observable => Ok(pairs.all(|(one, other)| self.observable(one, other))),
            Property::Coherent => pairs.try_fold(self.passes(state, Property::Observable)?, |fine, (one, other)| {
                Ok(fine && (!self.independent(one, other) || self.reconverge(one, other)?))
            }),
            Property::DeadlockFree => Ok(!edges.is_empty() || self.reference.all_zeros(&self.states[state])),
            Property::UniqueNormalForm => Ok(self.normal_forms(state)? <= 1),
            _ => unreachable!("the reference does not decide {property}"),
        }
    }

    fn observable(&self, (one, q1): &Edge, (other, q2): &Edge) -> bool {
        let (distinct, actions) = (one.action != other.action || q1 != q2, [one.action, other.action]);
        let predicts = |step: &Transition, action| (step.prediction)(&self.clocks).contains(&action);
        !distinct || actions.contains(&Action::Tau) || predicts(other, one.action) && predicts(one, other.action)
    }

    fn independent(&self, (one, q1): &Edge, (other, q2): &Edge) -> bool {
        let blocks = |step: &Transition, action| step.blockers(&self.clocks).contains(&action);
        let unblocked = !blocks(other, one.action) && !blocks(one, other.action);
        (one.action == other.action || !one.action.is_tick() && !other.action.is_tick())
            && ([one.action, other.action] != [Action::Tau; 2] && unblocked || one.action == other.action && q1 != q2)
    }

    fn reconverge(&mut self, (one, q1): &Edge, (other, q2): &Edge) -> Result<bool, TooLarge> {
        Ok(!self.residuals(other, *q1)?.is_disjoint(&self.residuals(one, *q2)?))
    }

    /// Where `state` can go by the action of `step`, with no more blocking and prediction than it had.
    fn residuals(&mut self, step: &Transition, state: usize) -> Result<BTreeSet<usize>, TooLarge> {
        let (edges, horizons) = (self.edges(state)?, subsets(&self.clocks));
        let rendezvous = matches!(step.action, Action::Input(_) | Action::Output(_));
        let within = |again: &Transition, horizon| {
            again.blockers(horizon).is_subset(&step.blockers(horizon))
                && (!rendezvous || (again.prediction)(horizon).is_subset(&(step.prediction)(horizon)))
        };
        let fits = |again: &Transition| again.action == step.action && horizons.iter().all(|c| within(again, c));
        Ok(edges.iter().filter(|(again, _)| fits(again)).map(|(_, target)| *target).collect())
    }

    fn normal_forms(&mut self, state: usize) -> Result<usize, TooLarge> {
        let (mut seen, mut pending, mut count) = (BTreeSet::from([state]), vec![state], 0);
        while let Some(state) = pending.pop() {
            let edges = self.edges(state)?;
            let silent = edges.iter().filter(|(step, _)| step.action == Action::Tau).map(|(_, target)| *target);
            count += usize::from(silent.clone().next().is_none());
            pending.extend(silent.filter(|&target| seen.insert(target)));
        }
        Ok(count)
    }
}
