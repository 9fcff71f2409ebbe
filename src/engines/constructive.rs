//! Decides whether an Esterel circuit is constructive, by IC3 over its registers. Inputs are
//! variables of the formulas, so the cost does not double with each.

use super::Bounds;
use super::ic3::{Lead, Outcome, Reasons, Search, Solver, System, Valuation, refute};
use crate::base::{Stop, Watch};
use crate::kernel::constructive::{self, Instant, exactly, input};
use crate::kernel::format::{Bound, Registers};
use crate::kernel::invariant::OBLIGATIONS;
use crate::kernel::invariant::circuit::{Circuit, Wire};
use crate::kernel::invariant::guard::Guard;
use crate::model::esterel;

impl<'w> System<'w> for Instant<'_, 'w> {
    fn circuit(&mut self) -> &mut Circuit<'w> {
        &mut self.circuit
    }

    fn guard(&mut self, next: bool, guard: &Guard) -> Wire {
        Instant::guard(self, next, guard)
    }

    fn clause(&mut self, next: bool, bounds: &[Bound]) -> Wire {
        Instant::clause(self, next, bounds)
    }

    fn step(&mut self) -> Result<Wire, Stop> {
        Ok(self.step)
    }

    fn predecessors(&mut self, cube: &Guard, entry: &Valuation) -> Result<Guard, Stop> {
        let both = [self.step, self.guard(true, cube)];
        let wire = self.circuit.and(both);
        self.circuit.status().map(|()| Reasons::new(&self.circuit, entry).cube(wire))
    }
}

pub enum Decision {
    Constructive(Registers),
    /// The inputs of each instant, of which the last gets stuck.
    Stuck(Vec<Vec<bool>>),
}

/// Also sets `depth` to the number of instants that are known to be constructive.
pub fn decide(
    program: &esterel::Circuit,
    certify: bool,
    bounds: &Bounds,
    watch: &Watch,
    depth: &mut usize,
) -> Result<Decision, Stop> {
    let (instant, initial) = (Instant::new(program, watch)?, exactly(&program.first_state()));
    let (stuck, mut search) = (instant.stuck, Search::new(instant, &initial, bounds, watch)?);
    let outcome = search.run(stuck);
    *depth = search.frames.top();
    let outcome = outcome?;
    watch.renew();
    let mut invariant = match outcome {
        Outcome::Alarm(leads) => return inputs(&mut search.frames.system, &leads, watch).map(Decision::Stuck),
        Outcome::Invariant(clauses) => Registers { clauses, proofs: Default::default() },
    };
    let obligations = constructive::obligations(program, &invariant, watch);
    let obligations = obligations.map_err(|refusal| watch.look().err().unwrap_or(Stop::Beyond(refusal.reason)))?;
    for (name, clauses) in OBLIGATIONS.into_iter().zip(obligations) {
        invariant.proofs.insert(name.into(), refute(clauses, certify, watch)?);
    }
    Ok(Decision::Constructive(invariant))
}

/// Inputs that follow the leads, as few as will do in each instant.
fn inputs(instant: &mut Instant, leads: &[Lead], watch: &Watch) -> Result<Vec<Vec<bool>>, Stop> {
    let (program, mut solver, mut instants) = (instant.program, Solver::new(watch), Vec::new());
    let mut state = program.first_state();
    for next in leads[1..].iter().map(Some).chain([None]) {
        let mut wires = vec![instant.guard(false, &exactly(&state)), instant.stuck];
        // An instant on the way may itself get stuck, which is the shorter story.
        let mut found = solver.satisfy(&instant.circuit, &wires)?;
        if let (None, Some(next)) = (&found, next) {
            wires.splice(1.., [instant.step, instant.guard(true, &next.exact)]);
            found = solver.satisfy(&instant.circuit, &wires)?;
        }
        let Some(mut found) = found else { break };
        for position in 0..program.inputs.len() {
            wires.push(!instant.circuit.at_least(&[(input(position), 1)], 1));
            if found.contains_key(&input(position)) {
                match solver.satisfy(&instant.circuit, &wires)? {
                    Some(fewer) => found = fewer,
                    None => drop(wires.pop()),
                }
            }
        }
        let inputs: Vec<_> = (0..program.inputs.len()).map(|position| found.contains_key(&input(position))).collect();
        let reaction = program.react(&state, &inputs);
        instants.push(inputs);
        if !reaction.is_constructive() {
            return Ok(instants);
        }
        state = reaction.next_state(program);
    }
    Err(Stop::Beyond("a counterexample did not replay, which is a fault in Coherer".into()))
}
