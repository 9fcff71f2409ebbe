//! The value of a formula under a valuation, and the bounds on places that account for it.

use super::solver::Valuation;
use crate::kernel::invariant::circuit::{Circuit, Counter, Gate, Wire};
use crate::kernel::invariant::guard::{Guard, MANY};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Reasons<'a, 'w> {
    circuit: &'a Circuit<'w>,
    valuation: &'a Valuation,
    known: FxHashMap<usize, bool>,
}

impl<'a, 'w> Reasons<'a, 'w> {
    pub fn new(circuit: &'a Circuit<'w>, valuation: &'a Valuation) -> Self {
        Self { circuit, valuation, known: FxHashMap::default() }
    }

    pub fn holds(&mut self, wire: Wire) -> bool {
        let value = match (self.circuit.gate(wire), self.known.get(&wire.gate())) {
            (Gate::AtLeast(counter, bound), _) => {
                self.valuation.get(counter).is_some_and(|&value| value >= *bound as i64)
            }
            (_, Some(&value)) => value,
            (Gate::And(inputs), None) => {
                let value = inputs.iter().all(|&input| self.holds(input));
                self.known.insert(wire.gate(), value);
                value
            }
        };
        value != wire.is_negated()
    }

    /// Ranges round the valuation within which `wire`, which holds, still holds.
    pub fn cube(&mut self, wire: Wire) -> Guard {
        let mut pending = vec![wire];
        let mut met = FxHashSet::from_iter([wire]);
        let mut ranges = Vec::new();
        while let Some(wire) = pending.pop() {
            match (self.circuit.gate(wire), wire.is_negated()) {
                (&Gate::AtLeast(Counter::Place(place), bound), false) => ranges.push((place, bound as i64, MANY)),
                (&Gate::AtLeast(Counter::Place(place), bound), true) => ranges.push((place, 0, bound as i64 - 1)),
                // Other counters are chosen anew in each step. Shares add up to their place, whose bounds are among the reasons.
                (Gate::AtLeast(..), _) => {}
                (Gate::And(inputs), false) => pending.extend(inputs.iter().filter(|&&input| met.insert(input))),
                (Gate::And(inputs), true) if inputs.iter().any(|&input| met.contains(&!input)) => {}
                (Gate::And(inputs), true) => {
                    let reason = inputs.iter().map(|&input| !input).find(|&reason| self.holds(reason));
                    met.extend(reason);
                    pending.extend(reason);
                }
            }
        }
        ranges.into_iter().collect()
    }
}
