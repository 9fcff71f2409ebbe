//! Classical CCS: agents with general sums and true relabelling, which the calculus lacks.

#[cfg(feature = "prover")]
mod firings;
#[cfg(feature = "prover")]
mod glossary;
mod ground;
mod program;
mod sorts;
mod steps;
mod translate;

pub use program::{Ccs, Id, Program};
pub use steps::System;
pub use translate::translate;
#[cfg(feature = "prover")]
pub use {firings::Firing, glossary::Glossary, translate::glossary};

use crate::syntax::{Diagnostic, Language, Source, aut, ccs};
use ground::Grounder;

impl Ccs {
    pub fn new(source: &Source) -> Result<Self, Diagnostic> {
        if source.language() == Language::Aut {
            let file = aut::parse_file(source)?;
            return Ok(Self { source: source.clone(), warnings: file.warnings.clone(), file });
        }
        let source = if source.language() == Language::Caal { ccs::unpack(source)? } else { source.clone() };
        let file = ccs::parse_file(&source)?;
        let mut this = Self { source, warnings: file.warnings.clone(), file };
        let warnings = Grounder::new(&this).whole_file()?;
        this.warnings.extend(warnings);
        this.warnings.sort_by_key(|warning| warning.place.as_ref().map(|place| (place.line, place.column)));
        Ok(this)
    }

    /// The file as it is after so many statements.
    pub fn as_of(&self, statements: usize) -> Result<Self, Diagnostic> {
        if self.source.language() == Language::Aut {
            return Err(Diagnostic::error("only a CCS file replaces definitions"));
        }
        let file = ccs::parse_statements(&self.source, statements)?;
        Ok(Self { source: self.source.clone(), warnings: Vec::new(), file })
    }

    /// The agents that have no parameters.
    pub fn agents(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.file.definitions.values().filter(|one| one.parameters.is_empty()).map(|one| &*one.name.text)
    }

    /// The agents that these texts spell.
    pub fn program(&self, agents: &[&str]) -> Result<Program, Diagnostic> {
        Grounder::new(self).agents(agents)
    }
}
