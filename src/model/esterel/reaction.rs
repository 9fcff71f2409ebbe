//! One instant of a circuit, in three-valued logic. The network is coherent, so any order will do.

use super::{Circuit, Literal, Relation, Role};
use crate::syntax::Span;

/// The value of each wire, or `None` where it stays undecided.
pub struct Reaction(pub Vec<Option<bool>>);

/// Two values for one signal in one instant.
#[cfg_attr(not(feature = "prover"), expect(dead_code, reason = "only reports read it"))]
pub struct Clash {
    pub signal: u32,
    /// `None` is the environment.
    pub first: Option<Span>,
    pub second: Span,
}

impl Circuit {
    pub fn first_state(&self) -> Vec<bool> {
        (0..self.registers.len()).map(|register| register == 0).collect()
    }

    /// A relation that these inputs break.
    pub fn broken(&self, inputs: &[bool]) -> Option<&Relation> {
        self.relations.iter().find(|relation| match relation {
            Relation::Exclusive(members) => members.iter().filter(|&&input| inputs[input]).count() > 1,
            Relation::Implies([first, second]) => inputs[*first] && !inputs[*second],
        })
    }

    /// `perform` is given the wire and the number of each action that runs. Without an outcome the wire stays undecided.
    pub fn react(
        &self,
        state: &[bool],
        inputs: &[bool],
        mut perform: impl FnMut(u32, u32) -> Option<bool>,
    ) -> Reaction {
        // The readers of each wire are a chain through one list.
        let mut last_reader = vec![None; self.wires.len()];
        let mut readers = Vec::new();
        let mut pending = Vec::new();
        let mut open: Vec<_> = self.wires.iter().map(|wire| wire.links.len()).collect();
        let mut given: Vec<_> = self
            .wires
            .iter()
            .map(|wire| matches!(wire.role, Role::Now(register) if state[register as usize]))
            .collect();
        self.inputs.iter().zip(inputs).for_each(|(&wire, &present)| given[wire as usize] = present);
        for (number, wire) in self.wires.iter().enumerate() {
            for (Literal { wire, negated }, _) in &wire.links {
                match wire {
                    Some(source) => {
                        readers.push((number, *negated, last_reader[*source as usize].replace(readers.len())))
                    }
                    None => given[number] = true,
                }
            }
            if given[number] || open[number] == 0 {
                pending.push((number, given[number] || wire.role == Role::Value));
            }
        }
        let mut values = vec![None; self.wires.len()];
        pending.iter().for_each(|&(wire, value)| values[wire] = Some(value));
        while let Some((source, value)) = pending.pop() {
            for reader in std::iter::successors(last_reader[source], |&reader| readers[reader].2) {
                let (wire, negated, _) = readers[reader];
                let present = value != negated;
                open[wire] -= 1;
                if values[wire].is_some() {
                    continue;
                }
                values[wire] = match self.wires[wire].role {
                    Role::Value => (open[wire] == 0).then_some(true),
                    Role::Action(action) if present => perform(wire as u32, action),
                    _ => (present || open[wire] == 0).then_some(present),
                };
                pending.extend(values[wire].map(|value| (wire, value)));
            }
        }
        Reaction(values)
    }
}

impl Reaction {
    /// Whether the instant reaches its tick.
    pub fn is_constructive(&self) -> bool {
        self.0.iter().all(Option::is_some)
    }

    pub fn is_present(&self, wire: u32) -> bool {
        self.0[wire as usize] == Some(true)
    }

    pub fn holds(&self, Literal { wire, negated }: Literal) -> bool {
        wire.map_or(Some(false), |wire| self.0[wire as usize]) == Some(!negated)
    }

    /// A signal without `combine` of which two emissions have started, an input being one.
    pub fn clash(&self, circuit: &Circuit, inputs: &[bool]) -> Option<Clash> {
        circuit.singles().find_map(|(store, input)| {
            let given = input.is_some_and(|input| inputs[input]);
            let mut started = store.emitters.iter().filter(|&&(go, _)| self.holds(go)).map(|&(_, span)| span);
            let first = if given { None } else { Some(started.next()?) };
            Some(Clash { signal: store.signal, first, second: started.next()? })
        })
    }

    pub fn next_state(&self, circuit: &Circuit) -> Vec<bool> {
        circuit.registers.iter().map(|&[_, next]| self.is_present(next)).collect()
    }

    /// Undecided wires of which each waits for the next, and the last for the first, each with the
    /// statement that makes it wait. Every undecided wire waits for one, so there is such a cycle.
    #[cfg(feature = "prover")]
    pub fn cycle(&self, circuit: &Circuit) -> Vec<(u32, Span)> {
        let awaited = |wire: u32| {
            let links = circuit.wires[wire as usize].links.iter();
            links
                .filter_map(|&(literal, span)| {
                    Some((literal.wire.filter(|&source| self.0[source as usize].is_none())?, span))
                })
                .next()
        };
        let mut way = crate::base::Ordered::default();
        let mut wire = self.0.iter().position(Option::is_none).map(|wire| wire as u32);
        while let Some((own, (source, span))) = wire.and_then(|own| Some((own, awaited(own)?))) {
            if let Some(first) = way.get_index_of(&own) {
                return way.into_iter().skip(first).collect();
            }
            way.insert(own, span);
            wire = Some(source);
        }
        Vec::new()
    }
}
