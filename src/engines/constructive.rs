//! Decides whether an Esterel circuit is constructive, by IC3 over its registers. Inputs are
//! variables of the formulas, so the cost does not double with each.

use super::ic3::{Lead, Outcome, Reasons, Search, Solver, System, Valuation, refute};
use super::{Answer, Bounds, Failure, Finding, Method, Note};
use crate::base::{Stop, Watch};
use crate::kernel::Refusal;
use crate::kernel::constructive::{self, Instant, exactly, input};
use crate::kernel::format::{Bound, Evidence, Registers};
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

pub fn check(program: &esterel::Circuit, certify: bool, bounds: &Bounds, watch: &Watch) -> Answer {
    let mut depth = 0;
    let finding = decide(program, certify, bounds, watch, &mut depth).unwrap_or_else(Finding::Unknown);
    let note = match &finding {
        Finding::Holds(Some(Evidence::Registers(invariant))) => Some(Note::Circuit {
            wires: program.wires.len(),
            registers: program.registers.len(),
            clauses: invariant.clauses.len(),
        }),
        Finding::Unknown(_) if depth > 0 => Some(Note::Instants(depth)),
        _ => None,
    };
    Answer { notes: Vec::from_iter(note), ..Answer::new(Method::Symbolic, finding) }
}

/// Also sets `depth` to the number of instants that are known to be constructive.
fn decide(
    program: &esterel::Circuit,
    certify: bool,
    bounds: &Bounds,
    watch: &Watch,
    depth: &mut usize,
) -> Result<Finding, Stop> {
    let instant = Instant::new(program, watch)?;
    let initial = exactly(&program.first_state());
    let stuck = instant.stuck;
    let mut search = Search::new(instant, &initial, bounds, watch)?;
    let outcome = search.run(stuck);
    *depth = search.frames.top();
    let outcome = outcome?;
    watch.renew();
    let mut invariant = match outcome {
        Outcome::Invariant(clauses) => Registers { clauses, proofs: Default::default() },
        Outcome::Alarm(leads) => {
            let instants = inputs(&mut search.frames.system, &leads, watch)?;
            return Ok(Finding::Fails(Failure::Instants(
                instants.iter().map(|present| names(program, present)).collect(),
            )));
        }
    };
    let obligations = constructive::obligations(program, &invariant, watch).map_err(Refusal::into_stop)?;
    for (name, clauses) in OBLIGATIONS.into_iter().zip(obligations) {
        invariant.proofs.insert(name.into(), refute(clauses, certify, watch)?);
    }
    Ok(Finding::Holds(Some(Evidence::Registers(invariant))))
}

fn names(program: &esterel::Circuit, present: &[bool]) -> Vec<String> {
    let inputs = program.inputs.iter().zip(present).filter(|&(_, &present)| present);
    inputs.map(|(&wire, _)| program.name(wire).to_owned()).collect()
}

/// Inputs that follow the leads, as few as will do in each instant.
fn inputs(instant: &mut Instant, leads: &[Lead], watch: &Watch) -> Result<Vec<Vec<bool>>, Stop> {
    let program = instant.program;
    let mut solver = Solver::new(watch);
    let mut instants = Vec::new();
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
    Err(Stop::Fault("a counterexample did not replay".into()))
}
