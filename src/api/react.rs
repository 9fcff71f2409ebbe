//! Runs an Esterel module instant by instant, and decides whether it is constructive.

use super::check::Case;
use crate::base::{Stop, counted};
use crate::engines::Engine;
use crate::engines::constructive::{Decision, decide};
use crate::kernel::format::Evidence;
use crate::kernel::{Verdict, constructive};
use crate::model::Model;
use crate::model::esterel::{Circuit, Relation};
use crate::report::{Causality, Counterexample, TraceStep};
use crate::syntax::esterel::parse_instants;
use crate::syntax::{Diagnostic, Source, nearest};

/// Why an instant has no reaction. The module stays as it was before it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoReaction {
    /// A name is no input, or the inputs break a relation.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// The reaction is not constructive.
    #[error("{0}")]
    Stuck(Causality),
}

/// An Esterel module between two instants.
#[derive(Clone, Debug)]
pub struct Reactor {
    source: Source,
    circuit: Circuit,
    state: Vec<bool>,
}

impl Reactor {
    /// Starts the named module of an Esterel file, or its main one.
    pub fn new(model: &Model, module: Option<&str>) -> Result<Self, Diagnostic> {
        let subject = model.clone().subject(module)?;
        let circuit = model.circuit(&subject)?;
        Ok(Self { source: model.source().clone(), state: circuit.first_state(), circuit })
    }

    /// The names of its inputs, in the order of their declarations.
    pub fn inputs(&self) -> Vec<&str> {
        self.circuit.inputs.iter().map(|&wire| self.circuit.name(wire)).collect()
    }

    /// The names of its outputs, in the order of their declarations.
    pub fn outputs(&self) -> Vec<&str> {
        self.circuit.outputs.iter().map(|&wire| self.circuit.name(wire)).collect()
    }

    fn present(&self, names: &[impl AsRef<str>]) -> Result<Vec<bool>, (usize, Diagnostic)> {
        let (inputs, mut present) = (self.inputs(), vec![false; self.circuit.inputs.len()]);
        for (index, name) in names.iter().map(AsRef::as_ref).enumerate() {
            let Some(position) = inputs.iter().position(|input| *input == name) else {
                let all = format!(
                    "the module has {}: {}",
                    counted(inputs.len(), "input"),
                    inputs[..inputs.len().min(20)].join(", ")
                );
                let hint = nearest(name, inputs).map_or(all, |other| format!("did you mean `{other}`?"));
                return Err((index, Diagnostic::error(format!("`{name}` is not an input")).hint(hint)));
            };
            present[position] = true;
        }
        let relation = match self.circuit.broken(&present) {
            None => return Ok(present),
            Some(Relation::Exclusive(members)) => {
                members.iter().map(|&member| inputs[member]).collect::<Vec<_>>().join(" # ")
            }
            Some(Relation::Implies(pair)) => pair.map(|member| inputs[member]).join(" => "),
        };
        Err((
            0,
            Diagnostic::error(format!("these inputs break the relation `{relation}`"))
                .hint("change them, or drop the relation"),
        ))
    }

    /// Reads whole instants in the form `A B; ; B;`, each as its inputs, and checks them against the interface.
    pub fn read(&self, source: &Source) -> Result<Vec<Vec<String>>, Diagnostic> {
        let at = |word: &crate::syntax::ast::Word| source.place(word.span.start as usize, word.span.end as usize);
        let (instants, open) = parse_instants(source)?;
        if let Some(last) = open.last() {
            return Err(Diagnostic::error("this instant has no end").at(at(last)).hint("end each instant with `;`"));
        }
        let check = |words: Vec<crate::syntax::ast::Word>| {
            let names: Vec<_> = words.iter().map(|word| word.text.to_string()).collect();
            self.present(&names).map(|_| names.clone()).map_err(|(index, error)| error.at(at(&words[index])))
        };
        instants.into_iter().map(check).collect()
    }

    /// Runs one instant with these inputs present, and returns the outputs that are.
    pub fn react(&mut self, inputs: &[impl AsRef<str>]) -> Result<Vec<String>, NoReaction> {
        let reaction = self.circuit.react(&self.state, &self.present(inputs).map_err(|(_, error)| error)?);
        if !reaction.is_constructive() {
            return Err(NoReaction::Stuck(Causality::new(&self.circuit, &self.source, &reaction)));
        }
        self.state = reaction.next_state(&self.circuit);
        let present = self.circuit.outputs.iter().filter(|&&wire| reaction.is_present(wire));
        Ok(present.map(|&wire| self.circuit.name(wire).to_owned()).collect())
    }
}

impl Case<'_> {
    pub(super) fn decide_constructive(&mut self) -> Result<(), Stop> {
        let mut reactor = Reactor::new(self.model, self.goal.subjects[0].text.as_deref()).map_err(|error| {
            self.outcome.hint = Some(error.hint);
            Stop::Beyond(error.message)
        })?;
        if matches!(self.options.engine, Engine::Explicit | Engine::Compose) {
            self.outcome.hint = Some("try --engine auto".into());
            return Err(Stop::Beyond("only the symbolic engine decides `constructive`".into()));
        }
        let (bounds, circuit, mut depth) = (self.options.bounds(), &reactor.circuit, 0);
        self.outcome.engine = "symbolic";
        let decision =
            decide(circuit, self.options.certify, &bounds, &self.watch.allowing(bounds.effort(false)), &mut depth);
        let decision = decision.inspect_err(|_| {
            self.outcome
                .notes
                .extend((depth > 0).then(|| format!("all is well for the first {}", counted(depth, "instant"))));
        });
        let instants = match decision? {
            Decision::Constructive(invariant) => {
                let size = [
                    (circuit.wires.len(), "wire"),
                    (circuit.registers.len(), "register"),
                    (invariant.clauses.len(), "clause"),
                ];
                let [wires, registers, clauses] = size.map(|(count, noun)| counted(count, noun));
                self.outcome.notes.push(format!("{wires}, {registers}, and an invariant of {clauses}"));
                (self.outcome.verdict, self.evidence) = (Verdict::Holds, Some(Evidence::Registers(invariant)));
                return Ok(());
            }
            Decision::Stuck(instants) => instants,
        };
        let names = |inputs: Vec<bool>| {
            reactor.inputs().into_iter().zip(inputs).filter(|input| input.1).map(|input| input.0.to_owned()).collect()
        };
        let instants: Vec<Vec<String>> = instants.into_iter().map(names).collect();
        constructive::replay(circuit, &instants)
            .map_err(|refusal| Stop::Beyond(format!("the kernel refused a counterexample: {refusal}")))?;
        let mut found = Counterexample { kind: "causality", ..Counterexample::default() };
        let line = |names: &[String]| format!("{};", names.join(" "));
        for inputs in &instants {
            match reactor.react(inputs) {
                Ok(outputs) => found.trace.push(TraceStep::new(line(inputs), line(&outputs))),
                Err(NoReaction::Stuck(causality)) => found.causality = Some(causality),
                Err(NoReaction::Input(error)) => return Err(Stop::Beyond(error.message)),
            }
        }
        found.inputs = Some(instants.iter().map(|inputs| line(inputs) + "\n").collect());
        found.hint = Some("break the cycle with a `pause`, or decide one of these signals without the others; --witness OUT saves the inputs for `react`".into());
        (self.outcome.verdict, self.outcome.counterexample) = (Verdict::Fails, Some(found));
        self.evidence = Some(Evidence::Instants(instants));
        Ok(())
    }
}
