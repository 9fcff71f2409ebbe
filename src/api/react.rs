//! Runs an Esterel module instant by instant.

use crate::base::counted;
use crate::input::{Model, Module};
use crate::model::esterel::{BadInput, Circuit, Ending, Halt, Inputs, Relation, State, Type, split_input};
use crate::report::{Causality, DoubleEmission};
use crate::syntax::esterel::parse_instants;
use crate::syntax::{Diagnostic, Source, nearest};

/// Why an instant has no reaction. The module stays as it was before it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoReaction {
    /// A name is no input, a value does not fit, or the inputs break a relation.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// The reaction is not constructive.
    #[error("{0}")]
    Stuck(Causality),
    /// A signal without `combine` gets two values.
    #[error("{0}")]
    EmittedTwice(Box<DoubleEmission>),
    /// The module reads an undefined value, or divides by zero.
    #[error(transparent)]
    Failed(Diagnostic),
    /// The module needs a constant, a function, a procedure or a task of its host.
    #[error(transparent)]
    Host(Diagnostic),
}

/// An Esterel module between two instants.
#[derive(Clone, Debug)]
pub struct Reactor {
    source: Source,
    circuit: Circuit,
    state: State,
}

impl Reactor {
    /// Starts the named module of an Esterel file, or its main one.
    pub fn new(model: &Model, module: Option<&str>) -> Result<Self, Diagnostic> {
        let Module { source, circuit, .. } = model.subject(module)?.into_module()?;
        Ok(Self { source, state: circuit.start(), circuit })
    }

    /// The names of its inputs and sensors, in the order of their declarations.
    pub fn inputs(&self) -> Vec<&str> {
        self.circuit.inputs.iter().map(|&wire| self.circuit.name(wire)).collect()
    }

    /// The names of its outputs, in the order of their declarations.
    pub fn outputs(&self) -> Vec<&str> {
        self.circuit.outputs.iter().map(|&wire| self.circuit.name(wire)).collect()
    }

    /// The name of the type of an input or an output, unless it is pure.
    pub fn type_of(&self, signal: &str) -> Option<&str> {
        let mut ports = self.circuit.inputs.iter().chain(&self.circuit.outputs);
        self.circuit.type_of(*ports.find(|&&wire| self.circuit.name(wire) == signal)?).map(Type::name)
    }

    /// An error comes with the position of the input that is to blame.
    fn given(&self, given: &[impl AsRef<str>]) -> Result<Inputs, (usize, Diagnostic)> {
        let name = |index: usize| split_input(given[index].as_ref()).0;
        let explain = |bad| match bad {
            BadInput::Unknown(index) => (index, self.no_input(name(index))),
            BadInput::Pure(index) => {
                let error = Diagnostic::error(format!("`{}` is pure, so it takes no value", name(index)));
                (index, error.hint("give its name alone"))
            }
            BadInput::Value(index, of) => {
                let error = Diagnostic::error(format!("`{}` needs a value of type `{}`", name(index), of.name()));
                (index, error.hint(format!("write it as `{}({})`", name(index), example(of))))
            }
            BadInput::Repeated(index) => {
                let error = Diagnostic::error(format!("`{}` is given two values in one instant", name(index)));
                (index, error.hint("end the first instant with `;`, or declare the signal with `combine`"))
            }
            BadInput::Breaks(relation) => (0, self.broken(relation)),
        };
        self.circuit.read(given).map_err(explain)
    }

    fn no_input(&self, name: &str) -> Diagnostic {
        let inputs = self.inputs();
        let listed = inputs[..inputs.len().min(20)].join(", ");
        let all = format!("the module has {}: {listed}", counted(inputs.len(), "input"));
        let hint = nearest(name, inputs).map_or(all, |other| format!("did you mean `{other}`?"));
        Diagnostic::error(format!("`{name}` is not an input")).hint(hint)
    }

    fn broken(&self, relation: &Relation) -> Diagnostic {
        let inputs = self.inputs();
        let relation = match relation {
            Relation::Exclusive(members) => {
                members.iter().map(|&member| inputs[member]).collect::<Vec<_>>().join(" # ")
            }
            Relation::Implies(pair) => pair.map(|member| inputs[member]).join(" => "),
        };
        Diagnostic::error(format!("these inputs break the relation `{relation}`"))
            .hint("change them, or drop the relation")
    }

    /// Reads whole instants in the form `A I(3); ; B;`, each as its inputs, and checks them against the interface.
    pub fn read(&self, source: &Source) -> Result<Vec<Vec<String>>, Diagnostic> {
        let at = |word: &crate::syntax::ast::Word| source.place_of(word.span);
        let (instants, open) = parse_instants(source)?;
        if let Some(last) = open.last() {
            return Err(Diagnostic::error("this instant has no end").at(at(last)).hint("end each instant with `;`"));
        }
        let check = |words: Vec<crate::syntax::ast::Word>| {
            let names: Vec<_> = words.iter().map(|word| word.text.to_string()).collect();
            self.given(&names).map(|_| names.clone()).map_err(|(index, error)| error.at(at(&words[index])))
        };
        instants.into_iter().map(check).collect()
    }

    /// Runs one instant with these inputs present, and returns the outputs that are. One with a value is `I(3)`.
    pub fn react(&mut self, inputs: &[impl AsRef<str>]) -> Result<Vec<String>, NoReaction> {
        let inputs = self.given(inputs).map_err(|(_, error)| error)?;
        let Self { source, circuit, state } = self;
        match circuit.run(state, &inputs) {
            Ending::Tick(next, reaction) => {
                *state = next;
                Ok(circuit.emitted(state, &reaction))
            }
            Ending::Stuck(reaction) => Err(NoReaction::Stuck(Causality::new(circuit, source, &reaction))),
            Ending::Clash(clash) => Err(NoReaction::EmittedTwice(DoubleEmission::new(circuit, source, &clash).into())),
            Ending::Halt(halt @ Halt::Host(..)) => Err(NoReaction::Host(halt.diagnostic(source))),
            Ending::Halt(halt) => Err(NoReaction::Failed(halt.diagnostic(source))),
        }
    }
}

fn example(of: &Type) -> &'static str {
    match of {
        Type::Boolean => "true",
        Type::Integer => "3",
        Type::Float | Type::Double => "1.5",
        Type::String | Type::Host(_) => "\"text\"",
    }
}
