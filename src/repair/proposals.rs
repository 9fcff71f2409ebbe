//! varisat proposes sets of edits that meet every clause learnt so far.

use super::candidates::{Edit, Literal};
use crate::base::{Numbered, Stop, Watch};
use crate::engines::Solver;
use crate::kernel::invariant::circuit::{Circuit, Counter, Sum, Wire};

pub struct Proposals<'w> {
    /// Only the edits that some clause names. Each is a counter that is one if it is made.
    edits: Numbered<Edit>,
    circuit: Circuit<'w>,
    solver: Solver<'w>,
    /// Each clause is switched on by being assumed.
    clauses: Vec<Wire>,
}

impl<'w> Proposals<'w> {
    pub fn new(watch: &'w Watch) -> Self {
        Self {
            edits: Numbered::default(),
            circuit: Circuit::new(watch),
            solver: Solver::new(watch),
            clauses: Vec::new(),
        }
    }

    fn wire(&mut self, (edit, made): Literal) -> Wire {
        let wire = self.circuit.at_least(&[(Counter::Place(self.edits.insert_full(edit).0 as u32), 1)], 1);
        if made { wire } else { !wire }
    }

    pub fn learn(&mut self, clause: &[Literal]) {
        let wires: Vec<_> = clause.iter().map(|&literal| self.wire(literal)).collect();
        self.clauses.push(self.circuit.or(wires));
    }

    fn satisfy(&mut self, wires: &[Wire]) -> Result<Option<Vec<Edit>>, Stop> {
        let valuation = self.solver.satisfy(&self.circuit, wires)?;
        let made = |valuation: &crate::engines::Valuation, number: usize| {
            valuation.contains_key(&Counter::Place(number as u32))
        };
        Ok(valuation.map(|valuation| {
            let mut edits: Vec<_> = (0..self.edits.len())
                .filter(|&number| made(&valuation, number))
                .map(|number| self.edits[number])
                .collect();
            edits.sort_unstable();
            edits
        }))
    }

    /// A set of at most `most` edits.
    pub fn within(&mut self, most: usize, excluded: &[Vec<Edit>]) -> Result<Option<Vec<Edit>>, Stop> {
        let all: Sum = (0..self.edits.len() as u32).map(|number| (Counter::Place(number), 1)).collect();
        let mut wires = [&self.clauses[..], &[!self.circuit.at_least(&all, most as i64 + 1)]].concat();
        for edits in excluded {
            let made: Vec<_> = edits.iter().map(|&edit| self.wire((edit, true))).collect();
            wires.push(!self.circuit.and(made));
        }
        self.satisfy(&wires)
    }

    /// A set from which no edit can be left out. That is quicker to find than a smallest one.
    pub fn minimal(&mut self) -> Result<Option<Vec<Edit>>, Stop> {
        let mut wires = self.clauses.clone();
        let mut best = None;
        while let Some(edits) = self.satisfy(&wires)? {
            let (made, unmade): (Vec<_>, Vec<_>) =
                self.edits.clone().into_iter().partition(|edit| edits.contains(edit));
            let made: Vec<_> = made.into_iter().map(|edit| self.wire((edit, true))).collect();
            wires = [&self.clauses[..], &[!self.circuit.and(made)]].concat();
            wires.extend(unmade.into_iter().map(|edit| self.wire((edit, false))));
            best = Some(edits);
        }
        Ok(best)
    }

    /// When no set is left: the positions of clauses that together allow none, and each of which is needed for that.
    pub fn conflict(&mut self) -> Result<Vec<usize>, Stop> {
        let mut needed: Vec<_> = (0..self.clauses.len()).collect();
        for clause in (0..self.clauses.len()).rev() {
            let rest: Vec<_> = needed.iter().copied().filter(|&other| other != clause).collect();
            if self.satisfy(&rest.iter().map(|&other| self.clauses[other]).collect::<Vec<_>>())?.is_none() {
                needed = rest;
            }
        }
        Ok(needed)
    }
}
