//! A run of an Esterel module to a fault, retold: one that is real, or one that needs tests to come out in some way.

use super::counterexample::Instant;
use super::{Causality, Counterexample, DoubleEmission, TraceStep, Violation};
use crate::engines::constructive::{Need, Suspicion};
use crate::input::Module;
use crate::model::esterel::Ending;
use std::fmt::{self, Display, Formatter};

const WITNESS: &str = "--witness OUT saves the inputs for `react`";
/// How many of the tests that a fault needs are shown.
const NEEDS: usize = 4;

impl Counterexample {
    /// The kernel has replayed `instants`.
    pub(crate) fn of_instants(Module { source, circuit, .. }: &Module, instants: &[Vec<String>]) -> Self {
        let line = |names: &[String]| format!("{};", names.join(" "));
        let mut this = Self::of(Violation::Causality);
        let mut state = circuit.start();
        for inputs in instants {
            let mut outputs = None;
            match circuit.read(inputs).map(|inputs| circuit.run(&state, &inputs)) {
                Ok(Ending::Tick(next, reaction)) => {
                    let emitted = outputs.insert(circuit.emitted(&next, &reaction));
                    this.trace.push(TraceStep::new(line(inputs), line(emitted)));
                    state = next;
                }
                Ok(Ending::Stuck(reaction)) => this.causality = Some(Causality::new(circuit, source, &reaction)),
                Ok(Ending::Clash(clash)) => this.emission = Some(DoubleEmission::new(circuit, source, &clash)),
                Ok(Ending::Halt(_)) | Err(_) => {}
            }
            this.instants.push(Instant { inputs: inputs.clone(), outputs });
        }
        if this.emission.is_some() {
            this.violation = Violation::DoubleEmission;
            this.kind = this.violation.name();
        }
        let advice = match &this.causality {
            None => "keep the emissions in different instants, or declare the signal with `combine`",
            Some(why) if why.has_values() => {
                "read the value of the instant before with `pre(?S)`, or break the cycle with a `pause`"
            }
            Some(_) => "break the cycle with a `pause`, or decide one of these signals without the others",
        };
        this.inputs = Some(instants.iter().map(|inputs| line(inputs) + "\n").collect());
        this.hint = Some(format!("{advice}; {WITNESS}"));
        this
    }

    /// What the last instant does, and the word for it in a table.
    pub(crate) fn last_instant(&self) -> [String; 2] {
        match &self.emission {
            Some(emission) => [format!("emits {} twice", emission.signal), "emitted twice".into()],
            None => ["gets stuck before its tick".into(), "stuck".into()],
        }
    }
}

impl Display for Suspicion {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Module { source, circuit, .. } = &self.module;
        write!(out, "with tests on data left open, instant {} ", self.instants)?;
        match &self.clash {
            Some(clash) => {
                let emission = DoubleEmission::new(circuit, source, clash);
                write!(out, "emits {} twice:\n{emission}", emission.signal)?;
            }
            None => write!(out, "gets stuck:\n{}", Causality::new(circuit, source, &self.reaction))?,
        }
        for &Need { instant, span, outcome } in self.needs.iter().take(NEEDS) {
            let place = source.place_of(span);
            write!(out, "{}", place.pointer(&format!("it needs this test to be {outcome} in instant {instant}")))?;
        }
        if let Some(halt) = &self.halt {
            let why = halt.diagnostic(source);
            why.place.iter().try_for_each(|place| {
                write!(out, "{}", place.pointer(&format!("a run stops here: {}", why.message)))
            })?;
        }
        Ok(())
    }
}
