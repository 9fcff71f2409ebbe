//! A run to a fault with the tests on data left open. Without data it is the counterexample.

use super::super::ic3::{Lead, Solver, Valuation};
use crate::base::{Stop, Watch};
use crate::kernel::constructive::{Instant, InstantProperty, exactly, input, outcome};
use crate::model::esterel::{Circuit, Reaction, Role};
use crate::syntax::Span;

/// How many of the last tests are asked whether the fault needs them.
const TESTS_TRIED: usize = 64;

#[derive(Clone)]
pub struct Step {
    /// The registers before it.
    pub state: Vec<bool>,
    pub inputs: Vec<bool>,
    /// The wires of the open tests that are true.
    true_tests: Vec<u32>,
}

/// A test on data that has to come out in one way.
pub struct Need {
    pub instant: usize,
    pub span: Span,
    pub outcome: bool,
}

impl Step {
    fn new(program: &Circuit, state: &[bool], found: &Valuation) -> Self {
        Self {
            state: state.to_vec(),
            inputs: (0..program.inputs.len()).map(|position| found.contains_key(&input(position))).collect(),
            true_tests: (0..program.wires.len() as u32).filter(|&wire| found.contains_key(&outcome(wire))).collect(),
        }
    }

    fn react_from(&self, program: &Circuit, state: &[bool]) -> Reaction {
        let open = |wire, action| program.data.outcome(action).or(Some(self.true_tests.contains(&wire)));
        program.react(state, &self.inputs, open)
    }

    pub fn react(&self, program: &Circuit) -> Reaction {
        self.react_from(program, &self.state)
    }

    fn violates(&self, program: &Circuit, reaction: &Reaction, property: InstantProperty) -> bool {
        match property {
            InstantProperty::Constructive => !reaction.is_constructive(),
            InstantProperty::SingleEmission => reaction.clash(program, &self.inputs).is_some(),
        }
    }
}

/// Follows the leads, with as few inputs as will do in each instant. It ends at the fault, or where it gets stuck.
pub fn plan(
    instant: &mut Instant,
    property: InstantProperty,
    leads: &[Lead],
    watch: &Watch,
) -> Result<Vec<Step>, Stop> {
    let program = instant.program;
    let mut solver = Solver::new(watch);
    let mut steps = Vec::new();
    let mut state = program.first_state();
    for next in leads[1..].iter().map(Some).chain([None]) {
        let mut wires = vec![instant.guard(false, &exactly(&state)), instant.fault];
        // An instant on the way may itself be at fault, which is the shorter story.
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
        let step = Step::new(program, &state, &found);
        let reaction = step.react(program);
        let is_last = !reaction.is_constructive() || step.violates(program, &reaction, property);
        steps.push(step);
        if is_last {
            return Ok(steps);
        }
        state = reaction.next_state(program);
    }
    Err(Stop::Fault("a counterexample did not replay".into()))
}

fn reaches_fault(program: &Circuit, property: InstantProperty, steps: &[Step]) -> bool {
    let mut state = steps[0].state.clone();
    steps.iter().any(|step| {
        let reaction = step.react_from(program, &state);
        state = reaction.next_state(program);
        step.violates(program, &reaction, property)
    })
}

/// The tests without whose outcome the plan misses its fault, the latest first.
pub fn needs(program: &Circuit, property: InstantProperty, steps: &[Step], watch: &Watch) -> Result<Vec<Need>, Stop> {
    let mut needs = Vec::new();
    let mut tried = 0;
    for (index, step) in steps.iter().enumerate().rev() {
        let reaction = step.react(program);
        for (wire, own) in (0..).zip(&program.wires) {
            let Role::Action(action) = own.role else { continue };
            let Some(&(_, span)) = program.data.test(action) else { continue };
            if program.data.outcome(action).is_some() || !reaction.holds(own.links[0].0) {
                continue;
            } else if tried == TESTS_TRIED {
                return Ok(needs);
            }
            tried += 1;
            watch.look()?;
            let outcome = reaction.is_present(wire);
            let mut other = steps[index..].to_vec();
            other[0].true_tests.retain(|&test| test != wire);
            if !outcome {
                other[0].true_tests.push(wire);
            }
            if !reaches_fault(program, property, &other) {
                needs.push(Need { instant: index + 1, span, outcome });
            }
        }
    }
    Ok(needs)
}
