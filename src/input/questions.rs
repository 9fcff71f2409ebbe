//! The stored questions of a CCS file, as goals.

use super::{Goal, Model, Origin, Text};
use crate::syntax::questions::{self, Question};
use crate::syntax::{Cause, Diagnostic};
use std::sync::Arc;

impl Model {
    /// Replaces the goals with the questions that a CAAL project or a Workbench file stores, in their order.
    ///
    /// No other file is read: to follow `input`, make the model of [`Source::with_inputs`](crate::Source::with_inputs).
    /// A question that is not valid will be `unknown`. It is an error if there is none.
    pub fn ask_stored_questions(&mut self) -> Result<(), Diagnostic> {
        let mut error = Diagnostic::error(format!("{} stores no question that Coherer answers", self.source.name()));
        let Text::Ccs(ccs) = &self.text else {
            return Err(error.hint("only CAAL projects and Workbench files do: drop --questions"));
        };
        let stored = questions::read(&self.source, &ccs.source, &ccs.file)?;
        if stored.questions.is_empty() {
            error.notes.extend(stored.unanswered.iter().map(ToString::to_string));
            return Err(error.hint("state a goal with --property or --formula, or add a command such as `eq(A, B);`"));
        }
        self.goals = stored.questions.into_iter().map(|question| self.goal_of(question)).collect::<Result<_, _>>()?;
        self.unanswered = stored.unanswered;
        Ok(())
    }

    fn goal_of(&self, mut question: Question) -> Result<Goal, Diagnostic> {
        let processes = question.processes.iter().cloned().map(Some).collect();
        let goal = Goal {
            formula: question.formula.clone(),
            as_of: question.as_of,
            ..Goal::new(question.property, processes, Origin::File)
        };
        question.flaw = question.flaw.or_else(|| self.subjects_of(&goal).err());
        if let Some(error) = question.flaw.take_if(|error| error.cause() != Cause::Input) {
            return Err(error);
        }
        Ok(Goal { question: Some(Arc::new(question)), ..goal })
    }

    /// Whether the goals are the stored questions.
    pub(crate) fn is_asked(&self) -> bool {
        self.goals.iter().any(|goal| goal.question.is_some())
    }

    pub(crate) fn question_count(&self) -> usize {
        match &self.text {
            Text::Ccs(ccs) => questions::count(&self.source, &ccs.file),
            Text::Spt(_) | Text::Esterel(_) => 0,
        }
    }
}
