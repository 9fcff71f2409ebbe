//! A circuit as clauses: Tseitin's encoding, and the order among the bounds on one counter.

use super::circuit::{Circuit, Counter, Gate, Wire};
use crate::base::Stop;
use std::collections::BTreeMap;

/// Variables count from 1, in the order in which their gates are first needed.
#[derive(Default)]
pub struct Clauses {
    pub list: Vec<Vec<i32>>,
    pub variables: i32,
    /// The variable of each bound on a counter.
    pub atoms: BTreeMap<(Counter, u64), i32>,
    /// By gate: its variable, or 0.
    numbers: Vec<i32>,
}

impl Clauses {
    /// Adds clauses that say that `wire` is true.
    pub fn assert(&mut self, circuit: &Circuit, wire: Wire) -> Result<(), Stop> {
        circuit.status()?;
        circuit.watch.spend(4)?;
        let clause = match (circuit.gate(wire), wire.is_negated()) {
            (Gate::And(inputs), false) => return inputs.iter().try_for_each(|&input| self.assert(circuit, input)),
            (Gate::And(inputs), true) => {
                inputs.iter().map(|&input| self.define(circuit, !input)).collect::<Result<_, _>>()?
            }
            (Gate::AtLeast(..), _) => vec![self.define(circuit, wire)?],
        };
        self.list.push(clause);
        Ok(())
    }

    /// A literal that is true exactly when `wire` is.
    #[cfg(feature = "prover")]
    pub fn literal(&mut self, circuit: &Circuit, wire: Wire) -> Result<i32, Stop> {
        circuit.status().and_then(|()| self.define(circuit, wire))
    }

    pub fn fresh(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    fn define(&mut self, circuit: &Circuit, wire: Wire) -> Result<i32, Stop> {
        self.numbers.resize(self.numbers.len().max(wire.gate() + 1), 0);
        if self.numbers[wire.gate()] == 0 {
            circuit.watch.spend(8)?;
            let own = self.fresh();
            self.numbers[wire.gate()] = own;
            match *circuit.gate(wire) {
                Gate::And(ref inputs) => {
                    let inputs: Vec<_> =
                        inputs.iter().map(|&input| self.define(circuit, input)).collect::<Result<_, _>>()?;
                    self.list.extend(inputs.iter().map(|&input| vec![-own, input]));
                    self.list.push(inputs.iter().map(|input| -input).chain([own]).collect());
                }
                Gate::AtLeast(counter, bound) => {
                    let below = self.atoms.range((counter, 0)..(counter, bound)).next_back();
                    let above = self.atoms.range((counter, bound)..=(counter, u64::MAX)).next();
                    self.list.extend(below.map(|(_, &weaker)| vec![-own, weaker]));
                    self.list.extend(above.map(|(_, &stronger)| vec![-stronger, own]));
                    self.atoms.insert((counter, bound), own);
                }
            }
        }
        Ok(if wire.is_negated() { -self.numbers[wire.gate()] } else { self.numbers[wire.gate()] })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Watch;

    #[test]
    fn writing_clauses_stops_at_a_bound() {
        let watch = Watch::default().allowing(1_000_000);
        let mut circuit = Circuit::new(&watch);
        let places: Vec<_> = (0..1000).map(|place| (Counter::Place(place), 1)).collect();
        let wire = circuit.at_least(&places, 3);
        assert_eq!(circuit.status(), Ok(()));
        let stop = (0..100).find_map(|_| Clauses::default().assert(&circuit, wire).err());
        assert_eq!(stop, Some(Stop::Effort));
    }
}
