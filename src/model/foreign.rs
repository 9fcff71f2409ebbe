//! Models in other tools' languages. Their goals name agents, and reach the calculus by translation.

use super::ccs::{self, Ccs, Program};
use super::{Goal, Model, Subject};
use crate::syntax::{Diagnostic, Language, Property, Source};
use std::sync::Arc;

#[derive(Debug)]
pub enum Foreign {
    Ccs(Ccs),
}

impl Foreign {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        match self {
            Self::Ccs(ccs) => ccs.warnings.clone(),
        }
    }

    /// Checks a process that a goal is to be about.
    pub fn check(&self, process: &str) -> Result<(), Diagnostic> {
        match self {
            Self::Ccs(ccs) => ccs.program(&[process]).map(drop),
        }
    }
}

impl Model {
    /// Its only node is a zero, which stands in for every subject.
    pub(super) fn read_foreign(source: Source, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let mut model = Self::with_parameters(Source::new(source.name(), "0")?.in_language(Language::Spt), values)?;
        let ccs = Ccs::new(&source)?;
        let subject = ccs.last_agent().map(|name| Subject { text: Some(name.to_owned()), node: super::NodeId(0) });
        let goal = |subject| Goal {
            prove: true,
            property: Property::WeaklyConfluent,
            subjects: vec![subject],
            for_all: Vec::new(),
        };
        (model.goals, model.default_goal) = (Vec::from_iter(subject.map(goal)), true);
        (model.sources, model.main, model.foreign) = (vec![source], None, Some(Arc::new(Foreign::Ccs(ccs))));
        Ok(model)
    }

    /// The subjects as agents, if this is a CCS file.
    pub(crate) fn agents(&self, subjects: &[Subject]) -> Option<Result<Program, Diagnostic>> {
        let Foreign::Ccs(ccs) = self.foreign.as_deref()?;
        Some(
            ccs.program(
                &subjects.iter().map(|subject| subject.text.as_deref().unwrap_or_default()).collect::<Vec<_>>(),
            ),
        )
    }

    /// A foreign process as the text of an `.spt` file, whose places lead back to this one.
    pub(crate) fn translation(&self, subject: &Subject) -> Option<Result<Source, Diagnostic>> {
        let Foreign::Ccs(ccs) = self.foreign.as_deref()?;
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
