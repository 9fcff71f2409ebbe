//! Picks the processes that a goal is about, by their texts, and names them in results.

use super::goal::{Goal, Origin};
use super::subject::{Agents, Module, Subjects};
use super::{Model, Text};
use crate::model::{NodeId, Operator, Spt};
use crate::syntax::formula::Formula;
use crate::syntax::{self, Diagnostic, Property};
use std::sync::Arc;

/// A term of the file's own goals is not written out again, so it meets no limit that the file did not meet.
fn root(model: &mut Arc<Spt>, text: Option<&str>) -> Result<NodeId, Diagnostic> {
    match text {
        None => model.main.ok_or_else(no_main),
        Some(text) => model.term(text).map_or_else(|| Arc::make_mut(model).add_process(text), Ok),
    }
}

fn no_main() -> Diagnostic {
    Diagnostic::error("the model has no main process")
}

impl Text {
    /// An `.spt` model keeps the terms that it has had to write out.
    fn select(&mut self, texts: &[Option<String>]) -> Result<Subjects, Diagnostic> {
        let named = || texts.iter().map(|text| text.clone().ok_or_else(no_main)).collect::<Result<Vec<_>, _>>();
        match self {
            Self::Spt(model) => {
                let roots = texts.iter().map(|text| root(model, text.as_deref())).collect::<Result<_, _>>()?;
                Ok(Subjects::Processes(model.clone(), roots))
            }
            Self::Ccs(ccs) => {
                let agents = Agents { file: ccs.clone(), texts: named()?, idles: false };
                agents.program()?;
                Ok(Subjects::Agents(agents))
            }
            Self::Esterel(esterel) => {
                let module = |name: String| {
                    Ok(Module { circuit: esterel.circuit(&name)?, source: esterel.source.clone(), name })
                };
                named()?.into_iter().map(module).collect::<Result<_, _>>().map(Subjects::Modules)
            }
        }
    }
}

impl Model {
    /// Replaces the file's goals with one: to prove `property` of `process`.
    ///
    /// `process` is a term over the file's definitions. Without it the goal is about the main
    /// process, or else about the process of the file's first goal.
    pub fn set_goal(&mut self, property: Property, process: Option<&str>) -> Result<(), Diagnostic> {
        require_arity(property, 1)?;
        if property == Property::Satisfies {
            return Err(Diagnostic::error("`satisfies` needs a formula").hint("give it with --formula"));
        }
        self.set_goal_of(property, vec![self.choose(process)?])
    }

    /// Replaces the file's goals with one that is about two processes, such as `bisimilar`.
    pub fn set_goal_between(&mut self, property: Property, left: &str, right: &str) -> Result<(), Diagnostic> {
        require_arity(property, 2)?;
        self.set_goal_of(property, vec![Some(left.to_owned()), Some(right.to_owned())])
    }

    /// Replaces the file's goals with one: to prove that `process` satisfies a modal formula.
    ///
    /// The formula is in the syntax of CAAL or of the Workbench. `process` is as for [`Model::set_goal`].
    pub fn set_formula(&mut self, formula: &str, process: Option<&str>) -> Result<(), Diagnostic> {
        let formula = Formula::parse(formula)?.to_string();
        self.native().map(|model| model.formula(&formula)).transpose()?;
        self.set_goal_of(Property::Satisfies, vec![self.choose(process)?])?;
        self.goals[0].formula = Some(formula);
        Ok(())
    }

    fn set_goal_of(&mut self, property: Property, processes: Vec<Option<String>>) -> Result<(), Diagnostic> {
        self.text.select(&processes)?;
        self.goals = vec![Goal::new(property, processes, Origin::Caller)];
        #[cfg(feature = "prover")]
        self.unanswered.clear();
        Ok(())
    }

    /// `process`, or else the text of the one that the file is about. The main process has none.
    pub(crate) fn choose(&self, process: Option<&str>) -> Result<Option<String>, Diagnostic> {
        if process.is_some() || self.native().is_some_and(|model| model.main.is_some()) {
            return Ok(process.map(str::to_owned));
        }
        self.goals.first().map(|goal| goal.processes[0].clone()).ok_or_else(|| self.no_goal())
    }

    /// No selection bears on the meaning of another.
    pub(crate) fn select(&self, texts: &[Option<String>]) -> Result<Subjects, Diagnostic> {
        self.text.clone().select(texts)
    }

    /// The processes of a goal, under the definitions that it sees.
    pub(crate) fn subjects_of(&self, goal: &Goal) -> Result<Subjects, Diagnostic> {
        match (goal.as_of, &self.text) {
            (None, _) => self.select(&goal.processes),
            (Some(statements), Text::Ccs(ccs)) => Text::Ccs(Arc::new(ccs.as_of(statements)?)).select(&goal.processes),
            (Some(_), Text::Spt(_) | Text::Esterel(_)) => {
                Err(Diagnostic::error("only a CCS file replaces definitions"))
            }
        }
    }

    /// `process`, or else the one that the file is about.
    #[cfg(feature = "prover")]
    pub(crate) fn subject(&self, process: Option<&str>) -> Result<Subjects, Diagnostic> {
        self.select(&[self.choose(process)?])
    }

    pub(crate) fn no_goal(&self) -> Diagnostic {
        let end = self.source.text().trim_end().len();
        let error = match self.native() {
            None => Diagnostic::error("the file has no agent without parameters")
                .hint("define one, as in `A = a.A;`, or pass one with --process"),
            Some(model) => {
                let name = model.syntax.file.definitions.last().map_or("NAME", |definition| &definition.name.text);
                Diagnostic::error("the file has no main process and no goal")
                    .hint(format!("end it with a process or with `prove coherent {name};`, or pass `--process {name}`"))
            }
        };
        error.at(self.source.place(end, end))
    }

    /// What results call these processes. A title that is a term is read as the process that it names.
    pub(crate) fn title(&self, texts: &[Option<String>]) -> Result<String, Diagnostic> {
        self.titles(texts, |model| match model.main {
            Some(main) if matches!(model[main].operator, Operator::Call(..)) => Ok(model.print(&main.into(), 200)),
            _ => model.syntax.main_title(model.source()),
        })
    }

    /// The same, but the same for all values of the parameters.
    pub(crate) fn title_as_written(&self, texts: &[Option<String>]) -> Result<String, Diagnostic> {
        self.titles(texts, |model| model.syntax.main_title(model.source()))
    }

    fn titles(
        &self,
        texts: &[Option<String>],
        main: fn(&Spt) -> Result<String, Diagnostic>,
    ) -> Result<String, Diagnostic> {
        let title = |text: &Option<String>| match text {
            Some(text) => syntax::title(text, self.source.language()),
            None => main(self.native().ok_or_else(no_main)?),
        };
        Ok(texts.iter().map(title).collect::<Result<Vec<_>, _>>()?.join(", "))
    }
}

fn require_arity(property: Property, given: usize) -> Result<(), Diagnostic> {
    if property.arity() == given {
        return Ok(());
    }
    let (count, times) = if given == 1 { ("two processes", "twice") } else { ("one process", "once") };
    Err(Diagnostic::error(format!("`{property}` is about {count}")).hint(format!("give --process {times}")))
}
