//! A net as a system for IC3.
//!
//! A cube does not tell apart the counts from a place's threshold on, so there are finitely many.
//! A threshold is raised when that has caused a false alarm.

use super::flows::Flows;
use crate::base::Stop;
use crate::engines::ic3::{Advice, Reasons, System, Valuation};
use crate::kernel::format::Bound;
use crate::kernel::invariant::circuit::{Circuit, Counter, Wire};
use crate::kernel::invariant::formulas::{Formulas, When};
use crate::kernel::invariant::guard::{Guard, MANY, Range};
use crate::kernel::invariant::net::StaticNet;

const FIRST_THRESHOLD: i64 = 2;
const MOST_THRESHOLD: i64 = 1 << 16;
const FEW_REASONS: usize = 8;

pub struct Counting<'n, 'c, 'm> {
    pub formulas: Formulas<'n, 'c, 'm>,
    flows: Flows<'n, 'c, 'm>,
    thresholds: Vec<i64>,
    guessed: bool,
    /// How many more place invariants may be drawn from single markings.
    allowance: usize,
}

impl<'n, 'c, 'm> Counting<'n, 'c, 'm> {
    pub fn new(net: &'n StaticNet<'c, 'm>, initial: &'n Guard) -> Result<Self, Stop> {
        let formulas = Formulas::new(net, FIRST_THRESHOLD as u32 + 1);
        let places = net.places.list.len();
        let thresholds = vec![FIRST_THRESHOLD; places];
        Ok(Self { formulas, flows: Flows::new(net, initial)?, thresholds, guessed: false, allowance: 2 * places })
    }

    /// Doubles the thresholds of some places, or of all. That changes the formula of a step.
    pub fn raise(&mut self, places: &[u32]) -> Result<(), Stop> {
        for (place, threshold) in (0..).zip(&mut self.thresholds) {
            *threshold *= if places.is_empty() || places.contains(&place) { 2 } else { 1 };
        }
        let most = self.thresholds.iter().copied().max().unwrap_or(0);
        if most > MOST_THRESHOLD {
            return Err(Stop::TooLarge("it would have to count threads without bound".into()));
        }
        self.formulas.shares = self.formulas.shares.max(most as u32 + 1);
        Ok(())
    }

    fn fact(&mut self, bound: Bound) -> Advice {
        // A tick keeps the bound only if shares are known to add up beyond it.
        let needed = bound.at_most.map_or(0, |most| most + 1);
        let new_step = needed > self.formulas.shares;
        self.formulas.shares = self.formulas.shares.max(needed);
        Advice::Fact { bound, new_step }
    }
}

fn when<'n>(next: bool) -> When<'n> {
    if next { When::Next } else { When::Now }
}

impl<'m> System<'m> for Counting<'_, '_, 'm> {
    fn circuit(&mut self) -> &mut Circuit<'m> {
        &mut self.formulas.circuit
    }

    fn guard(&mut self, next: bool, guard: &Guard) -> Wire {
        self.formulas.guard(when(next), guard)
    }

    fn clause(&mut self, next: bool, bounds: &[Bound]) -> Wire {
        self.formulas.clause(when(next), bounds)
    }

    fn step(&mut self) -> Result<Wire, Stop> {
        self.formulas.step()
    }

    fn predecessors(&mut self, cube: &Guard, entry: &Valuation) -> Result<Guard, Stop> {
        let formulas = &mut self.formulas;
        let choice = entry.get(&Counter::Choice).copied().unwrap_or(0) as usize;
        let net = formulas.net;
        if let Some(rule) = net.rules.get(choice) {
            return Ok(rule.guard.meet(&cube.before(&rule.change)));
        }
        let clock = &net.clocks[choice - net.rules.len()];
        let both = [formulas.tick(clock)?, formulas.guard(When::AfterTick(clock), cube)];
        let wire = formulas.circuit.and(both);
        formulas.circuit.status().map(|()| Reasons::new(&formulas.circuit, entry).cube(wire))
    }

    fn blurred(&self, exact: &Guard) -> Guard {
        let blurred = |&(place, least, most): &Range| {
            let threshold = self.thresholds[place as usize];
            (place, least.min(threshold), if most < threshold { most } else { MANY })
        };
        exact.ranges().iter().map(blurred).collect()
    }

    fn advise(&mut self, cube: &Guard, marking: Option<&Valuation>) -> Result<Option<Advice>, Stop> {
        if let Some(bound) = self.flows.refute(cube)? {
            return Ok(Some(self.fact(bound)));
        } else if !std::mem::replace(&mut self.guessed, true) {
            return Ok(Some(Advice::Guesses(self.flows.components()?)));
        }
        // A fault such as deadlock has many reasons, and one marking may break an invariant that its cube does not.
        let Some(marking) = marking.filter(|_| cube.ranges().len() > FEW_REASONS && self.allowance > 0) else {
            return Ok(None);
        };
        let point = |place| marking.get(&Counter::Place(place)).map_or((place, 0, 0), |&count| (place, count, MANY));
        let bound = self.flows.refute(&self.formulas.net.numbers().map(point).collect())?;
        self.allowance -= usize::from(bound.is_some());
        Ok(bound.map(|bound| self.fact(bound)))
    }
}
