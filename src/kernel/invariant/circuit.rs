//! Boolean formulas about natural numbers, as a shared graph of conjunctions.

use crate::base::{Numbered, Ordered, Stop, Watch, grouped};
use rustc_hash::FxHashMap;
use std::ops::Not;

/// The most inputs, over all gates, that one circuit may have.
const MOST_INPUTS: usize = 12_000_000;

/// A wide gate becomes a tree. Lists that begin alike then share gates, and a solver learns short clauses.
const FAN_IN: usize = 8;

/// A natural number that formulas speak of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Counter {
    /// The copies of the thread in a place.
    Place(u32),
    /// The copies of a place's thread that take one of several ticks of one clock.
    Share(u32, u32),
    /// The number of the step that is taken.
    Choice,
    /// An input or a test of an Esterel program, or what a wire on a cycle is assumed to be: a kind and a number.
    Free(u8, u32),
}

/// A sum of counters, each with a weight above zero.
pub type Sum = Vec<(Counter, u64)>;

/// Lists each counter once, in order.
pub fn sum(terms: impl IntoIterator<Item = (Counter, u64)>) -> Sum {
    let mut weights = Ordered::<Counter, u64>::default();
    for (counter, weight) in terms {
        let total = weights.entry(counter).or_default();
        *total = total.saturating_add(weight);
    }
    weights.sort_keys();
    weights.into_iter().collect()
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    And(Box<[Wire]>),
    /// The counter is at least this number, which is above zero.
    AtLeast(Counter, u64),
}

/// A gate or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Wire(u32);

impl Wire {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

impl Not for Wire {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Once a bound is met its wires mean nothing, and `status` says so. Whoever reads gates asks first.
pub struct Circuit<'w> {
    pub watch: &'w Watch,
    gates: Numbered<Gate>,
    sums: FxHashMap<Sum, FxHashMap<u64, Wire>>,
    inputs: usize,
    stop: Option<Stop>,
}

impl<'w> Circuit<'w> {
    pub fn new(watch: &'w Watch) -> Self {
        let gates = Numbered::from_iter([Gate::And(Box::default())]);
        Self { watch, gates, sums: FxHashMap::default(), inputs: 0, stop: None }
    }

    pub fn status(&self) -> Result<(), Stop> {
        self.stop.clone().map_or(Ok(()), Err)
    }

    pub fn gate(&self, wire: Wire) -> &Gate {
        &self.gates[wire.gate()]
    }

    fn add(&mut self, gate: Gate, inputs: usize) -> Wire {
        let (index, new) = self.gates.insert_full(gate);
        self.charge(if new { inputs } else { 0 }, 4 + inputs);
        Wire(2 * index as u32)
    }

    fn charge(&mut self, inputs: usize, effort: usize) {
        self.inputs = self.inputs.saturating_add(inputs);
        if self.inputs > MOST_INPUTS {
            self.stop = Some(Stop::TooLarge(format!("its formulas have more than {} literals", grouped(MOST_INPUTS))));
        } else if let Err(stop) = self.watch.spend(effort) {
            self.stop = Some(stop);
        }
    }

    pub fn and(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        let mut wires: Vec<_> = wires.into_iter().filter(|&wire| wire != Wire::TRUE).collect();
        wires.sort_unstable();
        wires.dedup();
        match wires[..] {
            [Wire::FALSE, ..] => Wire::FALSE,
            [only] => only,
            _ if self.stop.is_some() || wires.windows(2).any(|pair| pair[0] == !pair[1]) => Wire::FALSE,
            _ if wires.len() > FAN_IN => {
                let parts: Vec<_> = wires.chunks(FAN_IN).map(|part| self.and(part.iter().copied())).collect();
                self.and(parts)
            }
            _ => self.add(Gate::And(wires.as_slice().into()), wires.len()),
        }
    }

    pub fn or(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        !self.and(wires.into_iter().map(Not::not))
    }

    /// The weighted sum is at least `least`.
    pub fn at_least(&mut self, terms: &[(Counter, u64)], least: i64) -> Wire {
        let Ok(bound @ 1..) = u64::try_from(least) else { return Wire::TRUE };
        match terms {
            [] => return Wire::FALSE,
            [(counter, weight)] => return self.add(Gate::AtLeast(*counter, bound.div_ceil(*weight)), 1),
            _ => {}
        }
        if let Some(&known) = self.sums.get(terms).and_then(|known| known.get(&bound)) {
            return known;
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        // With large weights many splits are one gate, so the gates alone would not bound this loop.
        self.charge(usize::try_from(bound).unwrap_or(usize::MAX), terms.len());
        let mut splits = Vec::new();
        for part in 0..=least {
            if self.stop.is_some() {
                return Wire::FALSE;
            }
            let both = [self.at_least(left, part), self.at_least(right, least - part)];
            splits.push(self.and(both));
        }
        let wire = self.or(splits);
        self.sums.entry(terms.to_vec()).or_default().insert(bound, wire);
        wire
    }
}
