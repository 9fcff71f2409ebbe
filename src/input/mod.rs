//! A model in any of the languages, with its goals.
//!
//! Each language is one variant of [`Text`], and of [`Subjects`]. Nothing matches on them with a wildcard.

mod goal;
#[cfg(feature = "prover")]
mod questions;
mod select;
mod subject;

pub use goal::{Goal, Origin};
pub use subject::{Agents, Module, Process, Subjects};

use crate::model::ccs::Ccs;
use crate::model::esterel::Esterel;
use crate::model::{Enabling, Spt};
use crate::syntax::{Diagnostic, Language, Property, Source};
use std::collections::BTreeMap;
use std::sync::Arc;

/// What a file means, by its language.
#[derive(Clone, Debug)]
pub enum Text {
    Spt(Arc<Spt>),
    Ccs(Arc<Ccs>),
    Esterel(Arc<Esterel>),
}

/// A model file that has been read and checked, with its goals.
#[derive(Clone, Debug)]
pub struct Model {
    source: Source,
    pub(crate) text: Text,
    pub(crate) goals: Vec<Goal>,
    /// If the goals are the stored questions: the commands that are none.
    #[cfg(feature = "prover")]
    pub(crate) unanswered: Vec<crate::syntax::questions::Unanswered>,
}

impl Text {
    fn read(source: &Source, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let without_parameters = || match values.first() {
            None => Ok(()),
            Some((name, _)) => Err(Diagnostic::error(format!("{} has no parameter `{name}`", source.name()))
                .hint("only `.spt` files have parameters")),
        };
        Ok(match source.language() {
            Language::Spt => Self::Spt(Arc::new(Spt::read(source.clone(), values)?)),
            Language::Ccs | Language::Caal | Language::Aut => {
                without_parameters()?;
                Self::Ccs(Arc::new(Ccs::new(source)?))
            }
            Language::Esterel => {
                without_parameters()?;
                Self::Esterel(Arc::new(Esterel::new(source)?))
            }
        })
    }

    fn goals(&self, property: Property) -> Vec<Goal> {
        let about = |name: &str, origin| Goal::new(property, vec![Some(name.to_owned())], origin);
        match self {
            Self::Spt(model) => Goal::stated(&model.syntax.file, model.source()),
            Self::Ccs(ccs) => {
                // A graph names its initial state.
                let origin = if ccs.source.language() == Language::Aut { Origin::File } else { Origin::Guessed };
                Vec::from_iter(ccs.agents().next_back().map(|name| about(name, origin)))
            }
            Self::Esterel(esterel) => vec![about(esterel.main(), Origin::File)],
        }
    }
}

impl Model {
    /// Reads a model with the file's own values for its parameters.
    pub fn new(source: Source) -> Result<Self, Diagnostic> {
        Self::with_parameters(source, &[])
    }

    /// Reads a model, overriding the values of some of its `param` declarations.
    pub fn with_parameters(source: Source, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let text = Text::read(&source, values)?;
        Ok(Self {
            goals: text.goals(Property::default_in(source.language())),
            source,
            text,
            #[cfg(feature = "prover")]
            unanswered: Vec::new(),
        })
    }

    /// The text that it was read from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Gives the model another rule of enabling, or with `None` the paper's. Only an `.spt` file has the choice.
    ///
    /// The rule bears on steps, on transition systems and on the properties of whole graphs. Under another than
    /// the paper's, coherence and the other properties of each derivative are unknown.
    pub fn set_enabling(&mut self, enabling: Option<Enabling>) -> Result<(), Diagnostic> {
        if self.enabling() == enabling {
            return Ok(());
        }
        match &mut self.text {
            Text::Spt(model) => {
                Arc::make_mut(model).enabling = enabling;
                Ok(())
            }
            Text::Ccs(_) | Text::Esterel(_) => {
                Err(Diagnostic::error("immediate enabling is for terms of the calculus")
                    .hint("drop --enabling, or `translate` the file first"))
            }
        }
    }

    /// The rule of enabling, unless it is the paper's.
    pub(crate) fn enabling(&self) -> Option<Enabling> {
        self.native()?.enabling
    }

    /// What is valid, but perhaps not what was meant.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        match &self.text {
            Text::Spt(model) => model.warnings(),
            #[cfg(feature = "prover")]
            Text::Ccs(ccs) if self.is_asked() => ccs.warnings.clone(),
            Text::Ccs(ccs) => ccs.warnings.iter().chain(&ccs.file.skipped).cloned().collect(),
            Text::Esterel(_) => Vec::new(),
        }
    }

    /// The same for a term over the definitions, and for the instances of templates that only it reaches.
    pub fn warnings_about(&self, process: &str) -> Result<Vec<Diagnostic>, Diagnostic> {
        match &self.text {
            Text::Spt(model) => model.warnings_about(process),
            Text::Ccs(_) | Text::Esterel(_) => Ok(Vec::new()),
        }
    }

    /// The property of a goal that names none: `coherent`, or what the file's language has by default.
    pub fn default_property(&self) -> Property {
        Property::default_in(self.source.language())
    }

    /// The model, if it is written in the calculus.
    pub(crate) fn native(&self) -> Option<&Arc<Spt>> {
        match &self.text {
            Text::Spt(model) => Some(model),
            Text::Ccs(_) | Text::Esterel(_) => None,
        }
    }

    /// The values of the parameters, but for those that vary with `for_all`.
    pub(crate) fn fixed_parameters(&self, for_all: &[(String, i64)]) -> BTreeMap<String, i64> {
        self.native().map(|model| model.fixed_parameters(for_all)).unwrap_or_default()
    }
}

#[cfg(feature = "prover")]
impl Model {
    /// The values that override the file's.
    pub(crate) fn settings(&self) -> &[(String, i64)] {
        self.native().map_or(&[], |model| &model.settings)
    }

    /// The same model with other values for some parameters.
    pub(crate) fn instance(&self, values: &[(String, i64)]) -> Result<Self, Diagnostic> {
        let text = match self.native() {
            Some(model) => Text::Spt(Arc::new(model.instance(values)?)),
            None => Text::read(&self.source, values)?,
        };
        Ok(Self { text, ..self.clone() })
    }

    /// The processes, agents or modules that have no parameters.
    pub(crate) fn names(&self) -> Vec<&str> {
        match &self.text {
            Text::Spt(model) => {
                let definitions = model.syntax.file.definitions.iter();
                let plain = definitions.filter(|one| one.integers.is_empty() && one.channels.is_empty());
                plain.map(|one| &*one.name.text).collect()
            }
            Text::Ccs(ccs) => ccs.agents().collect(),
            Text::Esterel(esterel) => esterel.modules().collect(),
        }
    }
}
