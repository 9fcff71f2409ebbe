//! A run of an Esterel module that gets stuck, retold.

use super::counterexample::Instant;
use super::{Causality, Counterexample, TraceStep, Violation};
use crate::input::Module;

impl Counterexample {
    /// The kernel has replayed `instants`.
    pub(crate) fn of_instants(Module { source, circuit, .. }: &Module, instants: &[Vec<String>]) -> Self {
        let line = |names: &[String]| format!("{};", names.join(" "));
        let mut this = Self::of(Violation::Causality);
        let mut state = circuit.first_state();
        for inputs in instants {
            let present = circuit.inputs.iter().map(|&wire| inputs.iter().any(|name| name == circuit.name(wire)));
            let reaction = circuit.react(&state, &Vec::from_iter(present));
            if !reaction.is_constructive() {
                this.causality = Some(Causality::new(circuit, source, &reaction));
                this.instants.push(Instant { inputs: inputs.clone(), outputs: None });
                break;
            }
            let emitted = circuit.outputs.iter().filter(|&&wire| reaction.is_present(wire));
            let outputs: Vec<_> = emitted.map(|&wire| circuit.name(wire).to_owned()).collect();
            this.trace.push(TraceStep::new(line(inputs), line(&outputs)));
            this.instants.push(Instant { inputs: inputs.clone(), outputs: Some(outputs) });
            state = reaction.next_state(circuit);
        }
        this.inputs = Some(instants.iter().map(|inputs| line(inputs) + "\n").collect());
        this.hint = Some("break the cycle with a `pause`, or decide one of these signals without the others; --witness OUT saves the inputs for `react`".into());
        this
    }
}
