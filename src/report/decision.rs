//! A decision, in the user's own names.

use super::invariant::invariant;
use super::notes::advice;
use super::refutation::lock_warning;
use super::{Comparison, Counterexample, Obstacle, Outcome, Violation};
use crate::base::{Stop, Watch, optional};
use crate::engines::{Failure, Finding};
use crate::input::{Goal, Model, Origin, Process, Subjects, Text};
use crate::kernel::{Calculus, Modulo, Task, Verdict, relevant};
use crate::prover::{Decision, Lock};
use crate::syntax::{Diagnostic, assignments};

impl Outcome {
    /// It is an error if Coherer is at fault.
    pub(crate) fn new(
        model: &Model,
        goal: &Goal,
        modulo: Option<Modulo>,
        decision: &Decision,
        watch: &Watch,
    ) -> Result<Self, Diagnostic> {
        let answer = &decision.answer;
        let mut this = Self {
            modulo: relevant(modulo, goal.property),
            enabling: model.enabling(),
            engine: answer.method.name(),
            method: answer.method,
            states: answer.states,
            depth: answer.depth,
            hint: answer.hint.clone(),
            notes: answer.notes.iter().map(ToString::to_string).collect(),
            proof: answer.proof.clone(),
            ..Self::open(goal, model.title(&goal.processes)?, model.fixed_parameters(&goal.for_all))
        };
        if goal.origin == Origin::Guessed {
            this.notes.push(format!("this is the default goal: `{}` of the last agent", goal.property));
        }
        match this.tell(goal, decision, watch) {
            Ok(verdict) => this.verdict = verdict,
            Err(Stop::Fault(what)) => return Err(Diagnostic::fault(&what)),
            Err(stop) => {
                this.obstacle = Obstacle::of(&stop);
                this.reason = Some(stop.to_string());
                this.hint.get_or_insert_with(|| advice(&stop).to_owned());
            }
        }
        this.note_question(goal);
        Ok(this)
    }

    fn tell(&mut self, goal: &Goal, decision: &Decision, watch: &Watch) -> Result<Verdict, Stop> {
        let Decision { answer, task, model, lock } = decision;
        if let Some(lock) = lock {
            self.warnings.extend(optional(warn_of(lock, &self.process, watch))?);
        }
        match (&answer.finding, task) {
            (Finding::Unknown(stop), _) => return Err(stop.clone()),
            (Finding::Fails(failure), Some(task)) => {
                let parameters = model.fixed_parameters(&[]);
                let process = as_written(model, goal, task)?;
                self.counterexample =
                    Some(Counterexample { parameters, ..counterexample(failure, task, process, watch)? });
                return Ok(Verdict::Fails);
            }
            (Finding::Fails(_), None) => return Err(mismatch()),
            (Finding::Holds(_), Some(Task::Congruence { model, terms })) => {
                self.notes = Comparison::new(model, *terms, true, watch)?.laws;
            }
            (Finding::Holds(_), _) if answer.every.is_some() => {
                self.invariant = model
                    .native()
                    .zip(answer.every.as_ref())
                    .map(|(model, every)| super::induction::facts(model, every));
            }
            (Finding::Holds(_), task) => {
                if let (Some(task), Some(clauses)) = (task, &answer.invariant) {
                    self.invariant = as_written(model, goal, task)?.map(|process| invariant(&process.model, clauses));
                }
            }
        }
        Ok(Verdict::Holds)
    }
}

/// The first process of a task, which prints its terms as the goal's file writes them.
fn as_written(model: &Model, goal: &Goal, task: &Task) -> Result<Option<Process>, Stop> {
    let (Some(translation), Text::Ccs(_)) = (task.process(), &model.text) else { return Ok(task.process()) };
    let written = model.subjects_of(goal).and_then(|subjects| match subjects {
        Subjects::Agents(agents) => agents.as_written(&translation),
        Subjects::Processes(..) | Subjects::Modules(_) => Ok(translation),
    });
    written.map(Some).map_err(|error| error.into_stop(Stop::Fault))
}

fn mismatch() -> Stop {
    Stop::Fault("a failure does not fit its goal".into())
}

fn warn_of(Lock { process, trace, instance }: &Lock, title: &str, watch: &Watch) -> Result<Diagnostic, Stop> {
    let watch = watch.allowing(u64::MAX);
    let warning = lock_warning(&Calculus::new(&process.model, process.root, &watch), title, trace)?;
    Ok(match instance {
        Some(values) => warning.note(format!("with {}", assignments(values))),
        None => warning,
    })
}

fn counterexample(
    failure: &Failure,
    task: &Task,
    process: Option<Process>,
    watch: &Watch,
) -> Result<Counterexample, Stop> {
    let unbounded = watch.allowing(u64::MAX);
    let calculus = process.as_ref().map(|process| Calculus::new(&process.model, process.root, &unbounded));
    match failure {
        Failure::Run(refutation) => Counterexample::new(&calculus.ok_or_else(mismatch)?, refutation),
        Failure::Graph(_, told) => Counterexample::of_graph(told, calculus.as_ref()),
        Failure::Behaviour(_, reason) => {
            let Task::Behaviour { behaviour, .. } = task else { return Err(mismatch()) };
            Counterexample::of_behaviour(behaviour, reason, calculus.as_ref())
        }
        Failure::Congruence => {
            let Task::Congruence { model, terms } = task else { return Err(mismatch()) };
            let explanation = Comparison::new(model, *terms, false, watch)?.difference;
            Ok(Counterexample { explanation, ..Counterexample::of(Violation::Congruence) })
        }
        Failure::Instants(instants) => {
            let Task::Instants(module, _) = task else { return Err(mismatch()) };
            Ok(Counterexample::of_instants(module, instants))
        }
    }
}
