//! Transitions as formulas over thread counts.

use super::circuit::{Circuit, Counter, Sum, Wire, sum};
use super::guard::{Guard, MANY};
use super::net::{Clock, Firing, StaticNet};
use crate::base::{Ordered, Stop};
use crate::kernel::format::Bound;
use std::collections::BTreeMap;

/// The marking that a formula is about.
#[derive(Clone, Copy)]
pub enum When<'n> {
    Now,
    AfterTick(&'n Clock),
    /// After the step that `Counter::Choice` numbers: first the rules, then the clocks.
    Next,
}

pub struct Formulas<'n, 'c, 'm> {
    pub net: &'n StaticNet<'c, 'm>,
    pub circuit: Circuit<'m>,
    /// The count up to which the shares of a place's ticks are known to add up to it.
    pub shares: u32,
}

impl<'n, 'c, 'm> Formulas<'n, 'c, 'm> {
    pub fn new(net: &'n StaticNet<'c, 'm>, shares: u32) -> Self {
        Self { net, circuit: Circuit::new(net.calculus.watch), shares }
    }

    /// The places hold at least `least` threads together.
    pub fn at_least(&mut self, when: When, places: &[u32], least: i64) -> Wire {
        let terms: Sum = match (when, places) {
            (When::Now, &[place]) => return self.circuit.at_least(&[(Counter::Place(place), 1)], least),
            (When::Now, _) => sum(places.iter().map(|&place| (Counter::Place(place), 1))),
            (When::AfterTick(clock), _) => sum(places.iter().flat_map(|&place| clock.after[place as usize].clone())),
            (When::Next, _) => return self.next(places, least),
        };
        self.circuit.at_least(&terms, least)
    }

    /// A rule adds a constant to a sum. So a sum that all rules keep is the same wire before and after.
    fn next(&mut self, places: &[u32], least: i64) -> Wire {
        let net = self.net;
        let mut changes = BTreeMap::<usize, i64>::new();
        for &(rule, by) in places.iter().flat_map(|&place| &net.changes[place as usize]) {
            *changes.entry(rule).or_default() += by;
        }
        let now = self.at_least(When::Now, places, least);
        let mut cases = Ordered::<Wire, Vec<usize>>::default();
        let mut shifted = BTreeMap::new();
        for (rule, by) in changes {
            let then = *shifted.entry(by).or_insert_with(|| self.at_least(When::Now, places, least - by));
            cases.entry(then).or_default().push(rule);
        }
        for (choice, clock) in (net.rules.len()..).zip(&net.clocks) {
            cases.entry(self.at_least(When::AfterTick(clock), places, least)).or_default().push(choice);
        }
        cases.shift_remove(&now);
        let mut otherwise = vec![now];
        let mut outcomes = Vec::new();
        for (then, choices) in cases {
            let chosen: Vec<_> = choices.into_iter().map(|choice| self.chosen(choice)).collect();
            let chosen = self.circuit.or(chosen);
            outcomes.push(self.circuit.and([chosen, then]));
            otherwise.push(!chosen);
        }
        outcomes.push(self.circuit.and(otherwise));
        self.circuit.or(outcomes)
    }

    fn chosen(&mut self, choice: usize) -> Wire {
        let [from, beyond] = [0, 1].map(|more| self.circuit.at_least(&[(Counter::Choice, 1)], choice as i64 + more));
        self.circuit.and([from, !beyond])
    }

    fn between(&mut self, when: When, places: &[u32], least: i64, most: i64) -> [Wire; 2] {
        let beyond = if most == MANY { Wire::FALSE } else { self.at_least(when, places, most + 1) };
        [self.at_least(when, places, least), !beyond]
    }

    pub fn guard(&mut self, when: When, guard: &Guard) -> Wire {
        let ranges = guard.ranges().iter();
        let wires: Vec<_> =
            ranges.flat_map(|&(place, least, most)| self.between(when, &[place], least, most)).collect();
        self.circuit.and(wires)
    }

    /// One of the bounds holds.
    pub fn clause(&mut self, when: When, bounds: &[Bound]) -> Wire {
        let mut wires = Vec::new();
        for Bound { of, at_least, at_most } in bounds {
            let both = self.between(when, of, i64::from(*at_least), at_most.map_or(MANY, i64::from));
            wires.push(self.circuit.and(both));
        }
        self.circuit.or(wires)
    }

    /// One of the places holds more threads than `spare` says.
    pub fn any(&mut self, when: When, places: impl IntoIterator<Item = u32>, spare: impl Fn(u32) -> i64) -> Wire {
        let wires: Vec<_> = places.into_iter().map(|place| self.at_least(when, &[place], spare(place) + 1)).collect();
        self.circuit.or(wires)
    }

    /// Some copy takes the tick that `copies` counts.
    pub fn fires(&mut self, copies: Counter) -> Wire {
        self.circuit.at_least(&[(copies, 1)], 1)
    }

    /// Nothing blocks this prefix in a tick. A thread that ticks too predicts its initial actions,
    /// whichever tick it takes; any other predicts its iA*.
    pub fn unblocked(&mut self, when: When, clock: &Clock, one: Firing) -> Result<Wire, Stop> {
        let net = self.net;
        // iA* has the initial actions, so the threats include all that block.
        let blocks = |place: &u32| match clock.members.get(place) {
            Some(ticks) => ticks.first().is_some_and(|&(other, _)| net.blocks(other, one)),
            None => true,
        };
        Ok(!self.any(when, net.threats(one)?.into_iter().filter(blocks), |place| i64::from(place == one.place)))
    }

    /// There is a tick, by prefixes that are `allowed`.
    pub fn can_tick(
        &mut self,
        when: When,
        clock: &Clock,
        allowed: impl Fn(&mut Self, Firing) -> Wire,
    ) -> Result<Wire, Stop> {
        let mut all = vec![self.any(when, clock.members.keys().copied(), |_| 0)];
        for (&place, ticks) in &clock.members {
            let mut ways = vec![!self.at_least(when, &[place], 1)];
            for &(one, _) in ticks {
                let both = [self.unblocked(when, clock, one)?, allowed(self, one)];
                ways.push(self.circuit.and(both));
            }
            all.push(self.circuit.or(ways));
        }
        Ok(self.circuit.and(all))
    }

    /// The shares describe a tick: every thread with the clock takes a prefix that nothing blocks.
    pub fn tick(&mut self, clock: &Clock) -> Result<Wire, Stop> {
        let mut all = vec![self.any(When::Now, clock.members.keys().copied(), |_| 0)];
        for (&place, ticks) in &clock.members {
            for &(one, copies) in ticks {
                let either = [!self.fires(copies), self.unblocked(When::Now, clock, one)?];
                all.push(self.circuit.or(either));
            }
            let shares = sum(ticks.iter().map(|&(_, copies)| (copies, 1)));
            for least in 1..=if ticks.len() > 1 { i64::from(self.shares) } else { 1 } {
                self.circuit.status()?;
                let parts = self.circuit.at_least(&shares, least);
                let whole = self.at_least(When::Now, &[place], least);
                all.extend([self.circuit.or([parts, !whole]), self.circuit.or([!parts, whole])]);
            }
        }
        Ok(self.circuit.and(all))
    }

    /// The choice is a step that is enabled.
    pub fn step(&mut self) -> Result<Wire, Stop> {
        let net = self.net;
        let mut enabled: Vec<_> = net.rules.iter().map(|rule| self.guard(When::Now, &rule.guard)).collect();
        for clock in &net.clocks {
            enabled.push(self.tick(clock)?);
        }
        let mut all = vec![!self.circuit.at_least(&[(Counter::Choice, 1)], enabled.len() as i64)];
        for (choice, enabled) in enabled.into_iter().enumerate() {
            let chosen = self.chosen(choice);
            all.push(self.circuit.or([!chosen, enabled]));
        }
        Ok(self.circuit.and(all))
    }
}
