//! What a goal is about: processes of the calculus, CCS agents or an Esterel module.

use crate::model::ccs::{self, Ccs, Program};
use crate::model::esterel::{self, Circuit};
use crate::model::{NodeId, Spt};
use crate::syntax::formula::Formula;
use crate::syntax::{Diagnostic, Language, Source};
use std::sync::Arc;

/// A process of the calculus.
#[derive(Clone)]
pub struct Process {
    pub model: Arc<Spt>,
    pub root: NodeId,
}

/// Some agents of a CCS file, which are known to be valid.
#[derive(Clone)]
pub struct Agents {
    pub(super) file: Arc<Ccs>,
    pub(super) texts: Vec<String>,
    pub(super) idles: bool,
}

#[derive(Clone)]
pub struct Module {
    pub source: Source,
    pub name: String,
    pub circuit: Circuit,
}

/// The one or two processes of a goal.
#[derive(Clone)]
pub enum Subjects {
    Processes(Arc<Spt>, Vec<NodeId>),
    Agents(Agents),
    Modules(Vec<Module>),
}

impl Agents {
    pub fn program(&self) -> Result<Program, Diagnostic> {
        let mut program = self.file.program(&self.texts.iter().map(String::as_str).collect::<Vec<_>>())?;
        program.idles = self.idles;
        Ok(program)
    }

    /// The same, but only a deadlock has no step. A graph cannot tell a proper end from one.
    pub fn idling(self) -> Self {
        Self { idles: self.file.source.language() != Language::Aut, ..self }
    }

    /// As an `.spt` file, whose places lead back to the agents' own.
    pub fn translation(&self) -> Result<Source, Diagnostic> {
        if self.file.source.language() == Language::Aut {
            return Err(Diagnostic::error("an `.aut` file is a bare graph, and no process of the calculus")
                .hint("Milner's properties, `deadlock-free`, formulas, equivalences, `step` and `lts` do apply"));
        }
        let (text, origins) = ccs::translate(&self.program()?)?;
        Ok(Source::new(self.file.source.name(), &text)?.translated_from(&self.file.source, origins))
    }
}

#[cfg(feature = "prover")]
impl Agents {
    /// The same translation, but its terms are printed as CCS.
    pub fn as_written(&self, translation: &Process) -> Result<Process, Diagnostic> {
        let glossary = Some(Arc::new(ccs::glossary(&self.program()?)?));
        let mut model = Spt::clone(&translation.model);
        model.glossary = glossary;
        Ok(Process { model: Arc::new(model), root: translation.root })
    }
}

impl Module {
    /// Its network of threads, as an `.spt` file.
    pub fn translation(&self) -> Result<Source, Diagnostic> {
        let text = esterel::network(&self.circuit, &self.source, &self.name);
        Source::new(&format!("{}.spt", self.source.name()), &text)
    }
}

impl Process {
    /// The main process of a translation.
    fn translated(source: Source) -> Result<Self, Diagnostic> {
        let model = Spt::new(source)?;
        let root = model.main.ok_or_else(|| Diagnostic::fault("a translation has no main process"))?;
        Ok(Self { model: Arc::new(model), root })
    }
}

impl Subjects {
    /// The first of them as a process of the calculus, by translation if need be.
    pub fn in_calculus(&self) -> Result<Process, Diagnostic> {
        match self {
            Self::Processes(model, roots) => Ok(Process { model: model.clone(), root: roots[0] }),
            Self::Agents(agents) => Process::translated(agents.translation()?),
            Self::Modules(modules) => Process::translated(modules[0].translation()?),
        }
    }

    /// A formula about them.
    pub fn formula(&self, text: &str) -> Result<Formula, Diagnostic> {
        match self {
            Self::Processes(model, _) => model.formula(text),
            Self::Agents(_) | Self::Modules(_) => Formula::parse(text),
        }
    }

    pub fn into_module(self) -> Result<Module, Diagnostic> {
        let source = match self {
            Self::Modules(mut modules) => return Ok(modules.swap_remove(0)),
            Self::Processes(model, _) => model.source().clone(),
            Self::Agents(agents) => agents.file.source.clone(),
        };
        Err(Diagnostic::error(format!("{} is not an Esterel program", source.name()))
            .hint("instants, `constructive` and `single-emission` are about `.strl` files; for a process, try `deadlock-free`"))
    }
}
