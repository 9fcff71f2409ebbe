//! Milner's transition rules. A state is an agent whose head is in normal form: names are unfolded,
//! `|` is flat and sorted, `0` is dropped, and restrictions and relabellings in a row are one.

use super::program::{Id, Map, Program, Term};
use crate::base::{Numbered, Stop, Watch, deep};
use crate::model::{Action, too_many_copies};
use rustc_hash::FxHashMap;
use std::rc::Rc;

type Steps = Rc<[(Action, Id)]>;

/// Effort for a new term, which is kept for good.
const EFFORT_A_TERM: usize = 300;

pub struct System<'w> {
    pub program: Program,
    pub(super) watch: &'w Watch,
    states: FxHashMap<Id, Id>,
    /// The steps of the parts of states, which recur.
    known: FxHashMap<Id, Steps>,
    composed: FxHashMap<(u32, u32), u32>,
    /// How many terms have been paid for.
    charged: usize,
}

impl<'w> System<'w> {
    pub fn new(program: Program, watch: &'w Watch) -> Self {
        Self {
            charged: program.terms.len(),
            program,
            watch,
            states: Default::default(),
            known: Default::default(),
            composed: Default::default(),
        }
    }

    /// The state that an agent of the text is.
    pub fn state(&mut self, id: Id) -> Result<Id, Stop> {
        if let Some(&state) = self.states.get(&id) {
            return Ok(state);
        }
        let state = deep(|| match self.program.term(id).clone() {
            Term::Agent(instance) => self.state(self.program.instances[instance as usize]),
            Term::Map(map, inner) => self.state(inner).map(|inner| self.mapped(map, inner)),
            Term::Par(parts) => {
                let parts =
                    parts.iter().map(|&(part, count)| Ok((self.state(part)?, count))).collect::<Result<_, Stop>>()?;
                self.parallel(parts)
            }
            _ => Ok(id),
        })?;
        self.states.insert(id, state);
        Ok(state)
    }

    pub(super) fn mapped(&mut self, outer: u32, state: Id) -> Id {
        let (map, inner) = match *self.program.term(state) {
            Term::Nil => return state,
            Term::Map(own, inner) => {
                let maps = &mut self.program.maps;
                let both = || maps.insert_full(maps[own as usize].then(&maps[outer as usize])).0 as u32;
                (*self.composed.entry((own, outer)).or_insert_with(both), inner)
            }
            _ => (outer, state),
        };
        if self.program.maps[map as usize].0.is_empty() { inner } else { self.program.add(Term::Map(map, inner)) }
    }

    pub(super) fn parallel(&mut self, mut pending: Vec<(Id, u32)>) -> Result<Id, Stop> {
        let mut parts = Vec::with_capacity(pending.len());
        while let Some((part, count)) = pending.pop() {
            match self.program.term(part) {
                _ if count == 0 => {}
                Term::Nil => {}
                Term::Par(inner) => {
                    for &(one, each) in inner {
                        parts.push((one, each.checked_mul(count).ok_or_else(too_many_copies)?));
                    }
                }
                _ => parts.push((part, count)),
            }
        }
        self.watch.spend(12 + 2 * parts.len())?;
        parts.sort_unstable();
        let mut merged: Vec<(Id, u32)> = Vec::with_capacity(parts.len());
        for (part, count) in parts {
            match merged.last_mut() {
                Some((last, total)) if *last == part => {
                    *total = total.checked_add(count).ok_or_else(too_many_copies)?
                }
                _ => merged.push((part, count)),
            }
        }
        Ok(match merged[..] {
            [] => self.program.add(Term::Nil),
            [(only, 1)] => only,
            _ => self.program.add(Term::Par(merged.into())),
        })
    }

    /// The transitions of a state. One may be listed twice.
    pub fn steps(&mut self, state: Id) -> Result<Vec<(Action, Id)>, Stop> {
        let steps = self.steps_under(state, &Map::default())?;
        let new = self.program.terms.len() - std::mem::replace(&mut self.charged, self.program.terms.len());
        self.watch.spend(EFFORT_A_TERM * new).map(|()| steps)
    }

    /// Those that `outer` does not restrict: it is cheaper not to build the others.
    fn steps_under(&mut self, state: Id, outer: &Map) -> Result<Vec<(Action, Id)>, Stop> {
        self.watch.spend(4)?;
        let mut steps = Vec::new();
        match self.program.term(state).clone() {
            Term::Prefix(action, then) => steps.push((action, self.state(then)?)),
            Term::Sum(parts) => {
                for part in parts {
                    let part = self.state(part)?;
                    steps.extend(self.remembered(part)?.iter());
                }
            }
            Term::Map(map, inner) => {
                let own = self.program.maps[map as usize].clone();
                self.watch.spend(own.0.len())?;
                for (action, target) in deep(|| self.steps_under(inner, &own))? {
                    steps.extend(own.apply(action).map(|action| (action, self.mapped(map, target))));
                }
            }
            Term::Par(parts) => return self.interleave(&parts, outer),
            Term::Nil | Term::Agent(_) => {}
        }
        self.watch.spend(steps.len()).map(|()| steps)
    }

    fn remembered(&mut self, state: Id) -> Result<Steps, Stop> {
        if !self.known.contains_key(&state) {
            let steps: Numbered<_> = deep(|| self.steps(state))?.into_iter().collect();
            self.known.insert(state, steps.into_iter().collect());
        }
        Ok(self.known[&state].clone())
    }

    fn interleave(&mut self, parts: &[(Id, u32)], outer: &Map) -> Result<Vec<(Action, Id)>, Stop> {
        let mut offers = Vec::new();
        let mut steps = Vec::new();
        for (position, &(part, _)) in parts.iter().enumerate() {
            offers.extend(self.remembered(part)?.iter().map(|&(action, target)| (action, position, target)));
        }
        self.watch.spend(offers.len())?;
        offers.sort_by_key(|&(action, ..)| action);
        let mut after = |moves: &[(Action, usize, Id)]| {
            let mut next = parts.to_vec();
            moves.iter().for_each(|&(_, position, _)| next[position].1 -= 1);
            next.extend(moves.iter().map(|&(.., target)| (target, 1)));
            self.parallel(next)
        };
        for &one in &offers {
            if outer.apply(one.0).is_some() {
                steps.push((one.0, after(&[one])?));
            }
            let Some(wanted) = one.0.label().filter(|label| !label.is_output()).map(|label| Action::Label(label.co()))
            else {
                continue;
            };
            let partners =
                offers[offers.partition_point(|other| other.0 < wanted)..].iter().take_while(|other| other.0 == wanted);
            for &other in partners.filter(|other| other.1 != one.1 || parts[one.1].1 > 1) {
                steps.push((Action::Tau, after(&[one, other])?));
            }
        }
        Ok(steps)
    }

    /// The part of a state that has most copies, with their number.
    #[cfg(feature = "prover")]
    pub fn most_copied(&self, state: Id) -> (u64, Id) {
        let mut counts = crate::base::Ordered::<Id, u64>::default();
        let mut pending = vec![(state, 1u64)];
        for _ in 0..100_000 {
            let Some((id, copies)) = pending.pop() else { break };
            match self.program.term(id) {
                Term::Par(parts) => {
                    pending.extend(parts.iter().map(|&(part, count)| (part, copies.saturating_mul(count.into()))))
                }
                Term::Map(_, inner) => pending.push((*inner, copies)),
                _ => *counts.entry(id).or_default() = counts.get(&id).unwrap_or(&0).saturating_add(copies),
            }
        }
        counts.into_iter().map(|(id, count)| (count, id)).max().unwrap_or((0, state))
    }

    /// Whether recursion passes through a `|`. Without that the states are finitely many.
    #[cfg(feature = "prover")]
    pub fn may_grow(&self) -> bool {
        let ids = || (0..self.program.terms.len() as u32).map(Id);
        let edges = ids().flat_map(|id| self.program.operands(id).into_iter().map(move |part| (id.0, part.0)));
        let cycles = petgraph::algo::kosaraju_scc(&petgraph::graph::DiGraph::<(), ()>::from_edges(edges));
        let mut members = cycles.into_iter().filter(|cycle| cycle.len() > 1).flatten();
        members.any(|index| matches!(self.program.term(Id(index.index() as u32)), Term::Par(_)))
    }
}
