//! The one road from a goal to its verdict: classify it, pick the method, and have the kernel confirm a failure.

mod decision;
mod family;
mod for_all;
mod hints;
mod instance;
mod large;
mod timeshare;

pub use decision::{Decision, Lock, Prover};

use crate::base::Stop;
use crate::engines::{Answer, Method};
use crate::input::{Goal, Model};
use crate::kernel::{Modulo, Task, Unfit};
use crate::syntax::{Cause, Diagnostic};

impl Prover<'_> {
    /// It is an error if the goal's process is not valid, or if Coherer is at fault.
    pub fn goal(&self, model: &Model, goal: &Goal, modulo: Option<Modulo>) -> Result<Decision, Diagnostic> {
        // One stored question that is not valid does not keep the others from their answers.
        if let Some(flaw) = goal.question.as_ref().and_then(|question| question.flaw.as_ref()) {
            let place = flaw.place.as_ref().filter(|place| place.file != "<process>");
            let place = place.map(|place| format!("{place}: ")).unwrap_or_default();
            let reason = format!("the question is not valid: {place}{}", flaw.message);
            return Ok(Decision::new(Answer::unsupported(reason, &flaw.hint), None, model));
        }
        match Task::new(model, goal, modulo) {
            Ok(task) => self.task(task, model, goal)?.without_fault(),
            Err(Unfit::Unsupported(error)) if error.cause() == Cause::Input => {
                let place = error.place.map(|place| format!("{place}: ")).unwrap_or_default();
                Ok(Decision::new(Answer::unsupported(place + &error.message, error.hint), None, model))
            }
            Err(Unfit::Unsupported(error) | Unfit::Invalid(error)) if error.cause() == Cause::Resources => {
                Ok(Decision::new(Answer::unknown(Method::None, error.into_stop(Stop::Fault)), None, model))
            }
            Err(Unfit::Unsupported(error) | Unfit::Invalid(error)) => Err(error),
        }
    }

    fn task(&self, task: Task, model: &Model, goal: &Goal) -> Result<Decision, Diagnostic> {
        let answer = match &task {
            Task::States { process, property, modulo } => {
                self.or_by_family((model, goal, *property), |prover| prover.states(process, *property, *modulo))
            }
            Task::Graph { roots, property } => self.graph(roots, *property),
            Task::Behaviour { roots, behaviour } => self.behaviour(roots, behaviour),
            Task::Congruence { model, terms } => self.congruence(model, *terms),
            Task::Instants(module, property) => self.instants(module, *property),
            Task::Family(instances) => {
                return self.family(instances, |prover, model, goal, modulo| prover.goal(model, goal, modulo));
            }
        };
        Ok(Decision::new(self.confirmed(&task, answer), Some(task), model))
    }
}
