//! Models in other tools' languages. Their goals name agents, and reach the calculus by translation.

use super::ccs::{self, Ccs, Program};
use super::esterel::{self, Circuit, Esterel};
use super::{Goal, Model, Subject};
use crate::syntax::{Diagnostic, Language, Property, Source};
use std::sync::Arc;

#[derive(Debug)]
pub enum Foreign {
    Ccs(Ccs),
    Esterel(Esterel),
}

impl Foreign {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        match self {
            Self::Ccs(ccs) => ccs.warnings.clone(),
            Self::Esterel(_) => Vec::new(),
        }
    }

    pub fn default_property(&self) -> Property {
        match self {
            Self::Ccs(_) => Property::WeaklyConfluent,
            Self::Esterel(_) => Property::Constructive,
        }
    }

    /// The agents without parameters, or the modules.
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Ccs(ccs) => ccs.agents().collect(),
            Self::Esterel(esterel) => esterel.modules().collect(),
        }
    }

    /// Checks a process that a goal is to be about.
    pub fn check(&self, process: &str) -> Result<(), Diagnostic> {
        match self {
            Self::Ccs(ccs) => ccs.program(&[process]).map(drop),
            Self::Esterel(esterel) => esterel.circuit(process).map(drop),
        }
    }
}

impl Model {
    /// Its only node is a zero, which stands in for every subject.
    pub(super) fn read_foreign(source: Source, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let mut model = Self::with_parameters(Source::new(source.name(), "0")?.in_language(Language::Spt), values)?;
        let foreign = match source.language() {
            Language::Esterel => Foreign::Esterel(Esterel::new(&source)?),
            _ => Foreign::Ccs(Ccs::new(&source)?),
        };
        let (name, property) = match &foreign {
            Foreign::Ccs(ccs) => (ccs.agents().next_back(), foreign.default_property()),
            Foreign::Esterel(esterel) => (Some(esterel.main()), foreign.default_property()),
        };
        let subject = name.map(|name| Subject { text: Some(name.to_owned()), node: super::NodeId(0) });
        let goal = |subject| Goal { prove: true, property, subjects: vec![subject], for_all: Vec::new() };
        (model.goals, model.default_goal) = (Vec::from_iter(subject.map(goal)), matches!(foreign, Foreign::Ccs(_)));
        (model.sources, model.main, model.foreign) = (vec![source], None, Some(Arc::new(foreign)));
        Ok(model)
    }

    /// The subjects as agents, if this is a CCS file.
    pub(crate) fn agents(&self, subjects: &[Subject]) -> Option<Result<Program, Diagnostic>> {
        let Foreign::Ccs(ccs) = self.foreign.as_deref()? else { return None };
        Some(
            ccs.program(
                &subjects.iter().map(|subject| subject.text.as_deref().unwrap_or_default()).collect::<Vec<_>>(),
            ),
        )
    }

    /// The circuit of an Esterel module.
    pub(crate) fn circuit(&self, subject: &Subject) -> Result<Circuit, Diagnostic> {
        match self.foreign.as_deref() {
            Some(Foreign::Esterel(esterel)) => esterel.circuit(subject.text.as_deref().unwrap_or_default()),
            _ => Err(Diagnostic::error(format!("{} is not an Esterel program", self.source().name()))
                .hint("instants and `constructive` are about `.strl` files; for a process, try `deadlock-free`")),
        }
    }

    /// Whether a goal with this property is decided on the subject's translation.
    pub(crate) fn needs_translation(&self, property: Property) -> bool {
        match self.foreign.as_deref() {
            Some(Foreign::Ccs(_)) => !property.is_classical(),
            Some(Foreign::Esterel(_)) => property != Property::Constructive,
            None => false,
        }
    }

    /// A foreign process as the text of an `.spt` file. The places of an agent lead back to this one.
    pub(crate) fn translation(&self, subject: &Subject) -> Option<Result<Source, Diagnostic>> {
        let Foreign::Ccs(ccs) = self.foreign.as_deref()? else {
            let network =
                |circuit| esterel::network(&circuit, self.source(), subject.text.as_deref().unwrap_or_default());
            return Some(
                self.circuit(subject)
                    .and_then(|circuit| Source::new(&format!("{}.spt", self.source().name()), &network(circuit))),
            );
        };
        Some(self.agents(std::slice::from_ref(subject))?.and_then(|program| {
            let (text, origins) = ccs::translate(&program)?;
            Ok(Source::new(self.source().name(), &text)?.translated_from(&ccs.source, origins))
        }))
    }

    /// The process that `text` spells, or the one that the file is about, in a model of the calculus.
    pub(crate) fn in_calculus(&self, text: Option<&str>) -> Result<(Self, Subject), Diagnostic> {
        let mut model = self.clone();
        let subject = model.subject(text)?;
        match model.translation(&subject) {
            None => Ok((model, subject)),
            Some(source) => Self::new(source?)?.in_calculus(None),
        }
    }
}
