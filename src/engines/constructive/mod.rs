//! Decides a property of the instants of an Esterel circuit, by IC3 over its registers. Inputs and
//! tests on data are variables of the formulas, so the cost does not double with each.

mod plan;
mod realise;

pub use plan::Need;

use super::ic3::{Outcome, Reasons, Search, System, Valuation, refute};
use super::{Answer, Bounds, Failure, Finding, Method, Note};
use crate::base::{Stop, Watch};
use crate::input::Module;
use crate::kernel::Refusal;
use crate::kernel::constructive::{self, Instant, InstantProperty, exactly};
use crate::kernel::format::{Bound, Evidence, Registers};
use crate::kernel::invariant::OBLIGATIONS;
use crate::kernel::invariant::circuit::{Circuit, Wire};
use crate::kernel::invariant::guard::Guard;
use crate::model::esterel::{self, Clash, Halt, Reaction};
use plan::Step;
use realise::Realiser;

/// A fault that the open tests allow, and that no run was found to have.
pub struct Suspicion {
    pub module: Module,
    pub instants: usize,
    /// Of the last instant, which is stuck unless it has a clash.
    pub reaction: Reaction,
    pub clash: Option<Clash>,
    pub needs: Vec<Need>,
    /// What has stopped a run.
    pub halt: Option<Halt>,
}

enum Found {
    Proof(Registers),
    Plan(Vec<Step>),
}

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

pub fn check(module: &Module, property: InstantProperty, certify: bool, bounds: &Bounds, watch: &Watch) -> Answer {
    let program = &module.circuit;
    let mut depth = 0;
    let answer = search(program, property, certify, bounds, watch, &mut depth).and_then(|found| match found {
        Found::Proof(invariant) => Ok(proved(program, property, invariant)),
        Found::Plan(steps) => refuted(module, property, &steps, watch),
    });
    answer.unwrap_or_else(|stop| Answer {
        notes: Vec::from_iter((depth > 0).then_some(Note::Instants(depth))),
        ..Answer::unknown(Method::Symbolic, stop)
    })
}

fn proved(program: &esterel::Circuit, property: InstantProperty, invariant: Registers) -> Answer {
    const OTHER: &str = "--property single-emission checks that no signal gets two values in one instant";
    let clauses = invariant.clauses.len();
    let size = Note::Circuit { wires: program.wires.len(), registers: program.registers.len(), clauses };
    let has_other = property == InstantProperty::Constructive && program.singles().next().is_some();
    Answer {
        notes: vec![size],
        hint: has_other.then(|| OTHER.to_owned()),
        ..Answer::new(Method::Symbolic, Finding::Holds(Some(Evidence::Registers(invariant))))
    }
}

/// A failure, if there are values that lead to one.
fn refuted(module: &Module, property: InstantProperty, steps: &[Step], watch: &Watch) -> Result<Answer, Stop> {
    let program = &module.circuit;
    let failure = |run| Answer::new(Method::Symbolic, Finding::Fails(Failure::Instants(run)));
    if !program.has_data() {
        return Ok(failure(steps.iter().map(|step| names(program, &step.inputs)).collect()));
    }
    let mut realiser = Realiser::new(program, property, watch);
    if let Some(run) = realiser.realise(steps)? {
        return Ok(failure(run));
    }
    let last = &steps[steps.len() - 1];
    let reaction = last.react(program);
    let clash = reaction.clash(program, &last.inputs).filter(|_| property == InstantProperty::SingleEmission);
    let is_other_fault = property == InstantProperty::SingleEmission && clash.is_none();
    let needs = if is_other_fault { Vec::new() } else { plan::needs(program, property, steps, watch)? };
    let (reason, hint) = if is_other_fault {
        ("it has no proof while an instant may get stuck", "check `constructive` first")
    } else {
        (
            "it has no proof with tests on data left open, and no inputs were found that lead to the fault",
            "if you know such inputs, give them to `react`; if there are none, let a signal or a `pause` rule the fault out",
        )
    };
    let halt = realiser.halt.filter(|halt| needs.is_empty() || matches!(halt, Halt::Host(..)));
    let suspicion = Suspicion { module: module.clone(), instants: steps.len(), reaction, clash, needs, halt };
    Ok(Answer {
        method: Method::Symbolic,
        notes: vec![Note::Suspicion(Box::new(suspicion))],
        ..Answer::unsupported(reason, hint)
    })
}

/// Also sets `depth` to the number of instants that are known to be free of fault.
fn search(
    program: &esterel::Circuit,
    property: InstantProperty,
    certify: bool,
    bounds: &Bounds,
    watch: &Watch,
    depth: &mut usize,
) -> Result<Found, Stop> {
    let instant = Instant::new(program, property, watch)?;
    let initial = exactly(&program.first_state());
    let fault = instant.fault;
    let mut search = Search::new(instant, &initial, bounds, watch)?;
    let outcome = search.run(fault);
    *depth = search.frames.top();
    let outcome = outcome?;
    watch.renew();
    let mut invariant = match outcome {
        Outcome::Invariant(clauses) => Registers { clauses, proofs: Default::default() },
        Outcome::Alarm(leads) => {
            return plan::plan(&mut search.frames.system, property, &leads, watch).map(Found::Plan);
        }
    };
    let obligations = constructive::obligations(program, property, &invariant, watch).map_err(Refusal::into_stop)?;
    for (name, clauses) in OBLIGATIONS.into_iter().zip(obligations) {
        invariant.proofs.insert(name.into(), refute(clauses, certify, watch)?);
    }
    Ok(Found::Proof(invariant))
}

fn names(program: &esterel::Circuit, present: &[bool]) -> Vec<String> {
    let inputs = program.inputs.iter().zip(present).filter(|&(_, &present)| present);
    inputs.map(|(&wire, _)| program.name(wire).to_owned()).collect()
}
