//! Runs an Esterel module instant by instant.

use crate::base::counted;
use crate::input::{Model, Module};
use crate::model::esterel::{Circuit, Relation};
use crate::report::Causality;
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
        let Module { source, circuit, .. } = model.subject(module)?.into_module()?;
        Ok(Self { source, state: circuit.first_state(), circuit })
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
        let inputs = self.inputs();
        let mut present = vec![false; self.circuit.inputs.len()];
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
